# The one source of docs/glossary.md and of the words that "onboard explain" knows.
# A term is found by its name, by its Italian, and by each name under "also".
- group: The two systems
  terms:
    - name: SCMT
      italian: sistema di controllo della marcia del treno
      meaning: Italy's train protection. Balises tell the train of signals and limits, and the train brakes itself if its driver does not.
      rules: [curves, overspeed]
    - name: RSC
      italian: ripetizione segnali continua
      also: [cab signalling, BACC, RS4, RS9]
      meaning: Cab signalling. A code in the rails tells all the time what the next signal shows. The key of this name switches it on or off.
      rules: [code-speed, coded-zone]
    - name: balise
      italian: punto informativo
      also: [boa, beacon, balise group]
      meaning: A beacon between the rails, which gives the train a message as it passes. Here one balise stands for a whole group.
    - name: infill
      meaning: A message that gives the next signal's aspect before the train reaches it.
      rules: [approach-lifted]
    - name: code
      italian: codice
      meaning: A current in the rails, switched on so many times a minute. The rate, such as 75 or 270, is its name.
      rules: [code-speed, code-lost]
    - name: way
      meaning: "What a balise says of the line ahead: signals, speeds, gradients, slowdowns, coded zones and stations."

- group: The line
  terms:
    - name: aspect
      italian: aspetto
      meaning: What a signal shows, such as `yellow`.
    - name: main signal
      italian: segnale di 1ª categoria
      also: [main, signal, segnale]
      meaning: A signal that can stop a train. The track from one to the next is a section.
      rules: [signal-passed]
    - name: distant signal
      italian: avviso
      also: [distant]
      meaning: A signal that only warns of the next main signal.
      rules: [stop-curve]
    - name: starting signal
      italian: segnale di partenza
      also: [starting]
      meaning: The main signal at which a train leaves a station.
      rules: [override]
    - name: points
      italian: scambi
      also: [switch, turnout, scambio, diverging route]
      meaning: Where tracks fork. A diverging route over them is taken at 30, 60 or 100 km/h.
      rules: [announced-speed, confirmed-speed]
    - name: danger point
      meaning: The first place beyond a signal at stop where a train could hit something.
      rules: [release-speed]
    - name: slowdown
      italian: rallentamento
      meaning: A temporary speed limit, marked by boards.
      rules: [slowdown]
    - name: rank
      italian: rango
      meaning: A train's class, A, B, C or P, which selects its line speed.
      rules: [line-speed]
    - name: kilometre post
      italian: progressiva chilometrica
      also: [post, posts, chainage, progressiva]
      meaning: A place on the line. 12+345 is 12 345 m from its origin.
    - name: trackside
      italian: terra
      meaning: "All that is on the ground and sends to the train: signals, balises and coded rails."
    - name: dispatcher
      italian: regolatore della circolazione
      also: [regolatore]
      meaning: The person who directs the trains, and can order a signal to be passed at stop.
      rules: [permissive-signal]

- group: Supervision
  terms:
    - name: supervisor
      meaning: The onboard unit of one train, which makes every decision.
    - name: permitted speed
      italian: velocità ammessa
      meaning: The highest speed that is lawful here and now. The warning and emergency speeds lie a little above it.
      rules: [overspeed]
    - name: target
      italian: obiettivo
      meaning: A lower limit or a stop ahead. Its braking curve gives the speed from which it can still be met.
      rules: [curves]
    - name: approach speed
      italian: velocità di approccio
      meaning: The low speed over the last stretch before a signal that was warned as at stop.
      rules: [approach-speed]
    - name: release speed
      italian: velocità di rilascio
      meaning: The speed at which a train may reach a signal that may be at stop, to read that it has cleared.
      rules: [release-speed]
    - name: intervention
      also: [warning, emergency brake, traction cut]
      meaning: A warning, which cuts traction, or an emergency brake.
      rules: [overspeed, rearm]
    - name: train trip
      also: [trip, tripped]
      meaning: The forced stop of a train that has passed a signal at stop. A journey is never called a trip here, but a run.
      rules: [signal-passed, code-trip]
    - name: on sight
      italian: marcia a vista
      meaning: Running slowly enough to stop short of anything on the track.
      rules: [override]
    - name: shunting
      italian: manovra
      meaning: Moving slowly about a station, forwards or backwards.
      rules: [modes]
    - name: odometry
      italian: odometria
      also: [odometer, odometry error, confidence interval]
      meaning: The train's own measure of distance and speed. Its error grows from each balise on, so the front is known only within a confidence interval.
      rules: [position-doubt]
    - name: braked percentage
      italian: percentuale di massa frenata
      also: [massa frenata, braked weight]
      meaning: The railways' measure of how well a train brakes. More is better.

- group: The keys
  terms:
    - name: RIC
      italian: riconoscimento
      meaning: Acknowledges a more restrictive code.
      rules: [code-acknowledgement]
    - name: PRE
      italian: prericonoscimento
      meaning: Acknowledges the next code ahead of time.
      rules: [code-acknowledgement]
    - name: SR
      italian: supero rosso
      meaning: Lets one signal at stop be passed. The driver needs an order for that, which the unit cannot check.
      rules: [override]
    - name: RF
      italian: riarmo freno
      meaning: Releases the emergency brake once its cause has gone.
      rules: [rearm]
    - name: AUTH
      meaning: Says that the dispatcher allows a permissive signal, one with a P, to be passed at stop.
      rules: [permissive-signal]
    - name: NOREPLY
      also: [no reply]
      meaning: Says that the dispatcher does not answer.
      rules: [permissive-signal]
    - name: VIGILANCE
      italian: vigilante
      meaning: Shows that the driver is alert.
      rules: [vigilance]

- group: Files
  terms:
    - name: recording
      meaning: A run's times and speeds, as a logger or a game wrote them.
    - name: journal
      meaning: Every input and decision of a supervisor, from which a run can be repeated exactly.
    - name: snapshot
      meaning: A supervisor's whole state at one instant, to save and load.
    - name: scenario
      also: [lesson]
      meaning: A line, a train and a driver to simulate, and what must happen. With a briefing it is a lesson.
