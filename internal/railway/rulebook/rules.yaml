# The one description of each rule. "onboard explain" prints it, and docs/rules.md is made from it:
#
#   go generate ./internal/railway/rulebook
#
# {name} stands for a parameter's default. "does" is what the standing speaks of. "choices" are all ours: what we do
# where the sources are silent, or where following them to the letter would break one of the two promises.

- family: Reading signals
  rules:
    - name: doubtful-signal
      summary: A signal that is dark, wrong or missing means the worst
      standing: "1961 a.58; distant: ours"
      does: >-
        A main signal is taken for `red` if it is unlit, shows only part of an aspect or none that exists, or is not found
        where it was announced. A distant signal in that state is taken for `yellow`.
      choices:
        - A distant that shows `red`, a `red-` aspect or `yellow-yellow` is doubtful too, since no distant can.
        - A missing main signal may have been set for a diverging route, so 30 holds until the tail is off its points.
    - name: bracket-signal
      summary: A low head of a bracket signal reduces speed
      standing: 1961 a.42
      does: >-
        A bracket signal (candeliere) carries a head for each route, in their order from the left. The highest belongs to the
        straight route. Proceed on any other head reduces the speed as `red-` does; so does every head, where all are level.
      choices:
        - The brake names `confirmed-speed`, which gives the value. This rule appears in the log.
    - name: bracket-head-out
      summary: Stop first at a bracket signal with a head out
      standing: 1961 a.58
      does: >-
        If one head of a bracket signal is dark, or an arm is missing, the train must stop in front of it. After that it may
        pass, provided that its own head is at proceed.
      choices:
        - The stop counts within {stop_within_m} m of the signal, and after the main signal before it. Passing without one is a trip.
    - name: semaphore
      summary: Arms count as lights, and a low arm is 30 or 60
      standing: 1952 a.39, 45, 47
      does: >-
        Semaphores are read like light signals, and a line may have both. A low arm means 30, or 60 if a light distant has
        announced 60. The high arm frees the train of a limit only if the distant arm under it, where there is one, is clear.
      choices:
        - A distant arm cannot tell speeds apart, so it announces 30. A route speed or a starred code still sets a low arm's speed.
    - name: direction-indicator
      summary: The route's number is shown, and sets no speed
      standing: 1961 a.51bis
      does: >-
        The number or letter of the route goes into the log, and stays in the cab until the next main signal. It has no effect
        on any limit.

- family: Approach and release
  rules:
    - name: stop-curve
      summary: After a warning of stop, keep able to stop at the signal
      standing: "Y"
      does: >-
        Once a stop has been warned of, the train must at all times be able to stop at the next main signal.
      choices:
        - A signal whose place is not told is taken to be {warning_distance_m} m from its warning, or 350 m from `yellow-yellow`.
        - Most trains meet the curve towards `approach-speed` first, so that is the rule that a late driver sees.
    - name: approach-speed
      summary: "{approach_kmh} over the last {approach_m} m before a signal warned as at stop"
      standing: "Y; the tolerance: ours"
      does: >-
        The last {approach_m} m before a signal that was warned as at stop are run at {approach_kmh} at most (velocità di
        approccio). It makes no difference that the driver can see that the signal has cleared. The source says "about" that
        distance, so the warning and the brake allow {approach_tolerance_m} m more. The permitted speed does not.
      choices:
        - It ends when the front reaches the signal, whose own aspect then governs. If the signal's place is not told, it lasts until the signal is read.
        - Of two distants for one main signal, the stricter counts.
    - name: approach-on-descent
      summary: A lower approach speed where a descent needs it
      standing: "Y; method: ours"
      does: >-
        Where the approach runs downhill, its speed is lowered by {approach_step_kmh} at a time until this train's service brake
        can stop it within the {approach_m} m, but not under {approach_lowest_kmh}. The sum has the build-up time and kv in it, and no
        position doubt.
      choices:
        - The release speed is lowered with it.
    - name: release-speed
      summary: The stop curve leaves enough speed to reach the signal
      standing: "public; last sentence: ours"
      does: >-
        The train learns that a signal has cleared only by passing it, so the stop curve ends at a release speed (velocità di
        rilascio) and not at 0. That is {release_kmh}, or 10 if the signal's data asks for it. If the data places the signal's danger
        point, and a train that passes unbraked would run past it once tripped, the release speed is {release_low_kmh}.
      choices:
        - A signal's data can lower the release speed to any value, and never raises it.
        - The danger point is checked at {emergency_over_kmh} over the release speed, with the trip {longest_step_s} s late and the pull of any descent. If even {release_low_kmh} leaves no room, nothing lower is tried.
        - The cab has a sign for a release speed of 10.
    - name: approach-lifted
      summary: A code or an infill ends the approach early
      standing: "Y"
      does: >-
        Two things end the stop curve and the approach speed before the signal: a code above `75`, and an infill message that
        the signal is at proceed. The demands of that code or aspect take their place, and a sign lights in the cab.
      choices:
        - Against a code, an infill lifts nothing. Nor does one from a signal with a head out, until the train has stopped there.
        - Before a coded zone, an infill promises no more than a plain `120` or `180` would.
        - An infill of stop brings the approach back, or begins one.
    - name: early-warning
      summary: After yellow-flashing, the signal after next is as at stop
      standing: "1961 a.41, Y; method: ours"
      does: >-
        `yellow-flashing` says that the next two main signals stand close together. The second is supervised as at stop until
        the train hears otherwise. If its place is not told, it is taken to be {early_warning_m} m beyond the first.
    - name: departure
      summary: A signal of which there is no news is as at stop
      standing: "Y; last sentence: ours"
      does: >-
        A train that leaves past a stop signal, or from a track with no signal, has had no warning of the next main signal. It is
        supervised as at stop until a distant, a code or an infill gives news of it. The same holds for the first main signal of a run
        that starts at rest, though without `points-after-yellow`.
      choices:
        - It also holds after isolation, and for a signal that the train has set back behind.
    - name: late-braking
      where: report
      summary: Advice, where braking for a yellow began late
      standing: "Y"
      does: >-
        A driver should start braking for `yellow` as it comes into sight: 200 m before it, or 150 m where the line speed is under 90.
        After `yellow-flashing` he should start earlier. The report notes where he did not; the train is never braked for it.
      choices:
        - The driver has 3 s to react, or half the service brake's build-up if that is longer. Braking counts once it has taken off 5 km/h.
    - name: signal-passed
      summary: Passing a stop signal trips the train
      standing: public
      does: >-
        A stop signal that is read trips the train: the emergency brake holds until it stands. Doubt about the position trips no train.
        An announced signal counts as missing only when even the rearmost possible front is past it, and {message_delay_s} s more have
        been left for its message.
      choices:
        - A missing balise brakes the train in the same way. It is told as an equipment fault, with the last good balise and the distance since, as the real unit does.
        - After RF the train runs on sight to the next main signal.
        - A signal from before the start of the run imposes its limits, and does not trip.
    - name: signal-repeated
      summary: A signal that is sent again moves nothing and lifts nothing
      standing: ours
      does: >-
        A signal that is sent again keeps its place, and nothing of its message is used. It is known by its odometer reading, by its name, or
        because it answers a request for the way where no signal is announced.
      choices:
        - A signal at a place where one is announced is always new. So is a stop that a moving train receives, unless its name says otherwise.
        - The request for the way stays open until a balise gives the way from where the train is.
    - name: short-track
      summary: 30 from yellow-yellow, and a stop at a buffer
      standing: "1961 a.41, Y; 5: ours"
      does: >-
        `yellow-yellow`, under a red or not, sets 30 across the points and up to the stop. No code lifts it. An announced buffer stop
        or standing vehicle is a place to stop at, with a release speed of {release_buffer_kmh}.
      choices:
        - A train that is surely past a buffer stop is tripped.
    - name: override
      summary: The SR key passes one stop signal
      standing: "public; starting signal: Y, public; 60 s: ours"
      does: >-
        SR (supero rosso) is accepted at up to {override_kmh}, and lets the train pass one stop signal in the next {override_s} s. From
        there to the next main signal it runs on sight, at {on_sight_kmh}. This is also how a call-on signal (chiamata, avanzamento,
        avvio) is passed. Past a starting signal whose points are given, the run on sight ends when the tail has left them.
      choices:
        - SR is spent as well by code `75` at a signal that shows proceed. A trip cancels it, and a tripped train is refused it.
        - With codes alone the train cannot tell a signal, so it runs on sight until a different code, above `75`, is heard. Under one unchanging code that can be far.
        - On a line that has neither signals nor codes nothing could end a run on sight, so there is none.
    - name: permissive-signal
      summary: Passing a stop signal marked P, and the run that follows
      standing: "1952 a.48; public"
      does: >-
        SR serves at a stop signal with a P only once the train has stopped in front of it and the dispatcher has agreed (AUTH). The
        train then runs on sight to the next main signal, whose aspect binds. Where there is no dispatcher, as by default, or he does not answer, a wait of
        {permissive_wait_s} s takes the place of AUTH. After that wait the train runs on sight to the next staffed station, and stops there; a station is
        staffed unless marked. On the way it ignores other P signals and their codes, and logs those at stop. On a line of the current edition that
        has a dispatcher, no reply means no passing.
      choices:
        - A stop counts from {stop_within_m} m before the signal. At the station it counts from as far before, but not at its home signal, to {station_overrun_m} m beyond.
        - The NOREPLY key says that the dispatcher has not answered. The wait runs from the stop, and drawing up to the signal does not start it again.
        - If the trackside announces no stations, the run ends with the first stop beyond a signal that has no P.

- family: Route speeds
  rules:
    - name: announced-speed
      summary: The 30, 60 or 100 of a yellow-green aspect
      standing: 1961 a.41
      does: >-
        A yellow-green aspect names a speed for the next main signal. The train must be down to it there, and keep to it across that
        signal's points.
      choices:
        - If that signal shows no reduction and its points are not given, the limit ends at the signal.
        - Code `75` for that signal annuls the speed, since the route may then change.
    - name: confirmed-speed
      summary: The reduced speed from a signal with red above, or a low head
      standing: 1961 a.41, 43; Y
      does: >-
        A `red-` aspect or a low head reduces the speed from the signal on. To what is settled by the first of these that the train
        has: a `rappel`; code `120*` or `120**` before the signal; an announced speed, with no standstill since; else 30.
        `red-yellow-yellow` is 30 in every case.
      choices:
        - After a standstill the train is braked in good time for the speed that the signal will then confirm, which is its route speed or 30.
    - name: announcement-annulled
      summary: What cancels an announced speed
      standing: "1961 a.41; code: ours"
      does: >-
        `green` on the high head of a bracket signal cancels an announced speed, and `green` on a plain signal leaves it standing.
        A `180` or `270` code before the signal cancels it too.
    - name: points-after-yellow
      summary: 30 over the points of a signal that was warned as at stop
      standing: "Y"
      does: >-
        When a signal warned as at stop turns out to be at proceed, with no red above, its route is unknown, and its points are taken at 30.
        The limit starts at the first points. A transit aspect removes it, on a high head or wherever the line has electric block, which
        is a line file's default. So does a code above `75` before the signal, or an infill of proceed with no red above. `yellow` and `yellow-yellow` do not.
      choices:
        - Until the trackside says which block the line has, it is taken for telephone block.
        - Code `75` is a warning of stop in this sense. An infill of stop is not.
    - name: rappel
      summary: A speed indicator gives the reduced speed
      standing: Y; 1961 a.43
      does: >-
        The indicator under a signal gives its reduced speed: 60 with one bar lit, 100 with two. A route speed in the signal's data does
        the same. `red-yellow-yellow` stays at 30 with either. It also replaces the 30 of `points-after-yellow`.
      choices:
        - It gives a reduction its value, and imposes none alone. The brake names `confirmed-speed`.
    - name: exit-speed
      summary: Leaving a side track, or past a triangle
      standing: 1961 a.51
      does: >-
        The exit points of any track but the straight one are taken at 30, or at the route speed if there is one. A triangle on a signal
        means 30, or the 60 written on it, from the signal to the end of its points, with any aspect.
    - name: tail-clear
      summary: A limit holds until the tail has left it
      standing: ours
      does: >-
        The whole train must be out of a limit before it speeds up. If a signal's points are not given, a reduction by `red-`, a low head
        or a triangle runs to the next main signal; a signal that shows none is taken to have no points.
      choices:
        - The approach speed and a run on sight are about what lies ahead, so they end with the front at the signal.
        - The brake names the limit's own rule, and its message says that the tail is not clear.

- family: Line speeds and slowdowns
  rules:
    - name: line-speed
      summary: The line's speed for the train's rank
      standing: "1952 a.33; ranks: public"
      does: >-
        The line has a speed for each rank (rango) of train: A, B, C and P. A rank that is left out has the speed of the one below, and
        of two figures on a board the smaller is A's. The front must be down to a lower speed where it begins.
    - name: train-speed
      summary: The train's own maximum
      standing: public
      does: The maximum speed in the train data is a ceiling everywhere.
    - name: braking-ceiling
      summary: Never too fast for the worst aspect that may come
      standing: ours
      does: >-
        The train is kept slow enough to obey, with its own brake and on the gradients ahead, the most restrictive aspect that could
        lawfully come next. What counts is the distance from where it would be warned, by signal or code, to the signal concerned. That is
        {warning_distance_m} m if signals follow at unknown places; a line with no signals has no such ceiling. Before a descent on which
        its brake cannot hold it, the train is stopped and told why.
      choices:
        - The first two main signals that may be at stop, and any within 350 m behind them, are supervised as at stop until there is news of them. The curve is thus the same before and after a warning.
        - "`green` also clears the signal after next if that is under {warning_distance_m} m further, since a stop there would have shown `yellow-flashing`. Under codes it does not, because the next code may be `180`."
        - Nothing has warned the driver, who may be under power, so only half of what traction adds is kept through the build-up. The brake command cuts it sooner than that.
        - A descent that the brake holds only at low speed is a limit, 10 under that speed.
    - name: slowdown
      summary: A temporary limit, {slowdown_kmh} unless told otherwise
      standing: 1952 a.30, 32
      does: >-
        A slowdown (rallentamento) runs from its start board to its end board, at {slowdown_kmh} or at the speed on its plate or notice.
        Its warning board is 1000 m ahead of it, and the train is notified in time to brake.
    - name: slowdown-stop
      summary: A slowdown that must be stopped at first
      standing: 1952 a.32
      does: >-
        Some slowdowns require a stop before them, and the train then moves off unaided. If a pilot or the consent of the works agent is
        needed, the start is a stop signal, passed with SR.
      choices:
        - The stop counts within {stop_within_m} m of the start. A train that begins its run inside the slowdown owes none.
        - Beyond a pilot's board the next main signal is as at stop. The cab shows that from when SR is pressed.
        - SR is spent on whichever comes first, the board or a stop signal.
    - name: slowdown-unmarked
      summary: A notified slowdown holds without its boards
      standing: 1952 a.32
      does: >-
        The notice alone makes a slowdown binding. Boards may be faulty or absent, as they are on station tracks and minor lines, and
        their absence is no reason to stop.

- family: RSC codes
  rules:
    - name: code-speed
      summary: What each code demands
      standing: "public; 900, 150: ours"
      does: >-
        `75` is a warning of stop. `120`, `120*` and `120**` ask for the announced speed or 30, {route_120_star_kmh} and
        {route_120_star2_kmh} at the next signal. `180` prepares for a stop or a reduction at the signal after, and `180*` for
        {route_120_star_kmh} there. `270`, `270*` and `270**` allow {ceiling_270_kmh}, {ceiling_270_star_kmh} and {ceiling_270_star2_kmh}.
        A code is fresher than any aspect behind the train, so it takes effect anywhere in a section, for better or worse. It speaks of
        signals ahead only, and frees the train of no limit that it is already in. With no signal data, sections count as {section_m} m.
        Above {uncoded_kmh} the line must be coded and RSC at work.
      choices:
        - "`180` does not say which warning the next signal gives, so the signal after it is supervised as at stop."
        - No train could obey a lower ceiling at once, so it holds from the next signal. The {uncoded_kmh} holds from the end of the coded zone.
        - For {decode_hold_s} s beyond a main signal, an unchanged code is still that of the section left. A lower code heard at a signal waits {message_delay_s} s for the signal's message.
        - With no signal data, a lower code begins a new section. A higher one is taken for the same signal clearing, unless it follows a `120` that has run its length.
    - name: code-acknowledgement
      summary: RIC within {acknowledge_s} s of a more restrictive code
      standing: "public; PRE: ours"
      does: >-
        The driver answers each more restrictive code with RIC (riconoscimento) within {acknowledge_s} s, or the train is braked. PRE,
        pressed up to {pre_s} s beforehand, answers the next one. A key acts as it goes down, so holding it answers nothing.
        A RIC that is still due lapses when a less restrictive code follows.
      choices:
        - A second change does not restart the time. The first code after none needs no key. RF is accepted only after the RIC.
        - A key that comes in the step in which time runs out still counts.
    - name: code-trip
      summary: Code 75 that ends is a stop signal passed
      standing: public
      does: >-
        When `75` is followed by no code, the train has entered an occupied section and is tripped, whatever the signal shows.
        An armed SR prevents this.
      choices:
        - It does not apply at the end of a coded zone, or to a train on sight that has balises to tell it of a stop signal.
        - Where the next signal is surely further off than the train can run in {code_loss_s} s, and the last is well behind, the loss is `code-lost`.
    - name: code-lost
      summary: No code in a coded zone
      standing: "public; times: ours"
      does: >-
        Losing any other code in a coded zone for more than {code_loss_s} s brakes the train. A code that has not been repeated for
        {code_repeat_s} s has ended. After `120`, a diverging route with no code is expected: the driver presses RIC, and the route's
        speed stays in force.
      choices:
        - If a code returns, RF is accepted on the move. If none does, the train stops, and goes on sight until a code or the next main signal.
        - The speed of an uncoded route holds until a code returns. A train that starts on such a route has not seen it begin, and is braked.
    - name: coded-zone
      summary: Where RSC is on
      standing: ours
      does: >-
        RSC turns itself on and off at the borders of the zones that the trackside announces. Elsewhere the driver does it, with the
        RSC key.
      choices:
        - Within the position doubt of a border, a code is used and its absence is no fault. A first code has the time of a decoding and a loss to come.
        - The key cannot turn RSC off inside an announced zone.
    - name: four-code-equipment
      summary: RS4 equipment hears no stars
      standing: public
      does: >-
        Four-code equipment (RS4) has no receiver for the second carrier. To it `270**` and `270*` are `270`, `180*` is `180`, and
        both starred `120` codes are `120`.
    - name: code-decoding
      summary: Codes from raw pulses
      standing: public
      does: >-
        A code can be given as the on and off edges of its carriers. It is recognised once several periods have had halves of
        30/code s, give or take {decode_tolerance_s} s. During a change the old code stays in force, for up to {decode_hold_s} s; whatever is
        not a code by then is `AC`. Noise cannot turn a code into a more permissive one.
      choices:
        - A second with no edge of the 50 Hz carrier is `AC` at once.

- family: Interventions and modes
  rules:
    - name: overspeed
      summary: A warning at over {warning_over_kmh} too fast, the brake at over {emergency_over_kmh}
      standing: public
      does: >-
        A train more than {warning_over_kmh} above a ceiling is warned, and its traction is cut. More than {emergency_over_kmh} above, it is
        emergency-braked.
      choices:
        - The intervention names the rule that set the ceiling. A warning lasts {warning_hold_s} s at least.
        - A limit that one long step has jumped is judged by the lower of that step's two speeds.
    - name: curves
      summary: Where the warning and the brake come before a target
      standing: ours
      does: >-
        The emergency brake comes at the last step from which, after its build-up, it can still stop the train at a stop, or have it no
        more than {emergency_over_kmh} over a lower speed where that begins. The warning comes {warning_lead_s} s earlier. A train that is
        gaining speed is expected to go on doing so until the brake has built up.
      choices:
        - The permitted speed is {emergency_over_kmh} under a curve that is {permitted_lead_s} s earlier again. It falls when the train accelerates towards a target.
        - The next step is expected as late as the latest of the last ones, up to {longest_step_s} s.
        - A train within {emergency_over_kmh} of a target's speed, or of the release speed, is braked only if gravity or traction would carry it in faster. The brake is taken to do nothing until its build-up is over.
        - Train data may give the adhesion to expect, which caps the safe deceleration.
        - A descent shorter than half the train counts as the steepest mean over half its length.
        - The build-up allows for a descent that gets steeper. Where no gradient is given, it is taken as {unknown_gradient_permille}‰.
    - name: braking-counted
      summary: A brake already applied counts towards a lower speed
      standing: ours
      does: >-
        On the way to a lower speed, a train that is already braking is credited with its present deceleration, up to the safe one,
        during the build-up. On the way to a stop it is credited with nothing. Otherwise almost every driver who brakes evenly down to the
        approach speed would be emergency-braked. Only what is sure to last is counted. An air brake stops releasing at the command. A brake
        whose data gives its release time goes on releasing through the build-up.
      choices:
        - A train too slow-braking to stop from the approach speed within the approach distance would meet the stop curve however lawfully it was driven. Its braking is counted towards the release speed. So is any train's before a stop that has no approach speed.
        - The deceleration is estimated from the speeds and the odometer, less its noise and what the brake can have released since. An air brake is taken to need 6 s to release from full on a passenger train, 15 s in freight-p and 35 s in freight-g.
        - If the train never says that its brake is applied, braking is inferred from the motion. If the train says that its brake is off, only what a climb takes off is counted. Where the brake is weaker at a lower speed, the credit is cut to match.
        - A descent within the build-up lowers the safe deceleration from the quarter of it in which the train may get there.
    - name: position-doubt
      summary: Positions are doubted, to the safe side
      standing: ours
      does: >-
        The front may be further on, and the tail further back, than the odometer says: by {doubt_m} m and {doubt_percent}% of the run
        since the last balise. Limits begin sooner and end later by that much. Our trackside has a balise at each signal, and never more than
        1 km between two.
      choices:
        - A balise that gives its position corrects a drift of up to the doubt. A larger difference, or one that the balise or the line file states, is a break in the kilometre posts, and moves nothing.
        - A small break cannot be told from drift. So until the way is given again, limits take the nearer reading and missing signals the farther.
        - A wheel slide of up to 1 s is bridged and logged, and the distance that it lost is added ahead.
    - name: rearm
      summary: The RF key releases the emergency brake
      standing: public
      does: >-
        The emergency brake stays on until the driver presses RF (riarmo freno). The key is accepted when no cause is left, and after a trip
        only with the train standing. If it is refused, the reason is given.
      choices:
        - Each cause is latched by itself. An overspeed has gone at the permitted speed.
        - A rollaway, a missed stop, a lost trackside message and a restart also need a standstill.
    - name: input-lost
      summary: The supervisor can no longer follow the train
      standing: ours
      does: >-
        The train is braked after {odometry_timeout_s} s of wall-clock time without odometry, on odometry that is physically impossible, and
        when a trackside message is lost for good.
      choices:
        - Impossible is a change of speed beyond 5 m/s², or an odometer that the speed does not account for. A jump of the odometer carries the train past no limit.
        - A balise is lost if it is malformed, or if a gap in its source's numbers is not filled within {message_delay_s} s. A gap among codes or odometry is only logged.
        - After a loss every known limit stays, the next main signal is as at stop, and {preparation_kmh} holds until the trackside gives the way again.
        - After a restart the train is stopped, and runs on sight to the next main signal. A trip outlasts it, and so does a run on sight after a trip, SR or a permissive signal.
    - name: rollaway
      summary: Movement that the driver has not selected
      standing: ours
      does: >-
        The train is braked when it moves over {rollaway_m} m against the reverser, or as far either way with the cab off or with no
        train data.
      choices:
        - With the reverser in neutral both directions count. Switching the cab off on the move brakes at once.
    - name: vigilance
      summary: The driver must show signs of life (off by default)
      standing: public
      does: >-
        When it is turned on, a driver above {vigilance_above_kmh} must do something every {vigilance_s} s. If not, he is warned
        {vigilance_warning_s} s later, and braked {vigilance_brake_s} s after that.
    - name: modes
      summary: The kinds of supervision, and their ceilings
      standing: public; ours
      does: >-
        In `standby` the brake is held until there is valid train data. `preparation`, before any trackside data, allows {preparation_kmh};
        `shunting` {shunting_kmh}; `on-sight` {on_sight_kmh}. `scmt`, `rsc` and `scmt+rsc` are full supervision by balises, codes or both.
        `tripped` lasts until RF. `isolated` is chosen at standstill: its ceiling is {isolated_kmh}, and the unit warns and logs but never brakes.
      choices:
        - The selector moves at standstill only. Signals are still supervised when shunting. Running backwards has the shunting speed.
        - A supervisor that starts on a moving train waits {startup_s} s for its data before it intervenes for the want of it.
    - name: reversing
      summary: Setting back, the tail leads
      standing: ours
      does: >-
        With the reverser back, limits behind the tail have curves, and the stops ahead of the front are no targets. A signal that is
        passed again replaces all that its earlier reading imposed.
      choices:
        - The way is remembered for 500 m behind the tail. Signals that face the other way are not known.
    - name: new-front
      summary: Changing ends, splitting and joining
      standing: ours
      does: >-
        At standstill the train may change ends, split or join. What is known of speeds, gradients and slowdowns is kept, and a trip is never lifted.
        After a change of ends the train has {preparation_kmh} until the way is given, and the next main signal is as at stop.
      choices:
        - Once the length has changed at standstill, the odometer may jump by as much.
        - Of train data given on the move, a weaker brake and a greater length hold at once, and a lower maximum from where the service brake can have met it. The rest holds from the next standstill.
    - name: exclusion
      summary: SCMT or RSC is cut out, and the other goes on
      standing: public
      does: >-
        The driver may cut out SCMT, at standstill only, or RSC, also on the move. The other goes on supervising. Each is logged and shown,
        and can be undone on the move.
      choices:
        - RSC cannot be cut out above {uncoded_kmh}. With SCMT cut out, balises still give positions, gradients and coded zones, and a line without codes allows {preparation_kmh}.

- family: Trackside
  where: trackside
  rules:
    - name: aspect-sequence
      summary: Every signal gives a true warning of the next
      standing: 1961, Y
      does: >-
        No signal promises more than the next one gives. The signal before `yellow-yellow` or `red-yellow-yellow` is always `yellow`. A
        route that diverges, through trailing or symmetric points too, is shown by `red-` or a low head, at the lower speed if there are
        two junctions.
    - name: short-spacing
      summary: The aspects before signals that stand close together
      standing: 1961 a.41
      does: >-
        A stop 1200 m or more beyond the signal before it has a plain `yellow`. From 600 m, that `yellow` is preceded by `yellow-flashing`,
        as is the warning of a reduction so close. From 350 m, and onto a short or occupied track, the train gets `yellow-yellow` and need
        not stop first. A layout with less than 350 m is refused.
      choices:
        - It is `onboard line check` that refuses it. The file still loads, so that a trip over it can be replayed.
    - name: short-spacing-1957
      summary: The same, in the older editions
      standing: "1957"
      does: >-
        The 1957 edition knows no `red-`, no `yellow-yellow` and no 100. Ahead of the `yellow` it shows `yellow-green-flashing` if the stop
        is more than 800 m and less than 1200 m on, `yellow-green` from 600 to 800 m, and a further `yellow` below that. The 1961 edition lacks
        the 100 and the rappel.
    - name: lamp-failure
      summary: A failed lamp never gives a better aspect
      standing: "ours; head: 1957"
      does: >-
        The interlocking proves each lamp. If one is out or a flasher sticks, the signal drops to a stricter aspect or to dark:
        `red-green` cannot lose its red and read as `green`. The paired-light head of 1957 shows clear as an upper green over an unlit lower lamp.
    - name: code-from-aspect
      summary: The code in a section follows the signal at its end
      standing: public
      does: >-
        Each section carries the code that stands for the aspect of the signal at its end. A train shorts the rails, so behind it in the
        same section there is `AC`.
