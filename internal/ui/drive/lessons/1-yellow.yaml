name: The yellow and the approach speed
briefing:
  en: >-
    The distant signal ahead is yellow, so signal 1, at km 1+800, is at stop. Brake as you pass the yellow.
    You will see signal 1 turn green, but the train will not know until it gets there:
    be down to 30 km/h for the last 200 m all the same, and then go on past it.
  it: >-
    L’avviso davanti a te è giallo, quindi il segnale 1, al km 1+800, è a via impedita. Frena quando superi il giallo.
    Vedrai il segnale 1 passare al verde, ma il treno lo saprà solo quando lo raggiunge:
    percorri comunque gli ultimi 200 m a 30 km/h, poi prosegui.
debrief:
  en: Begin to brake at the yellow, with two or three notches. Keep to 30 until you have passed signal 1, whatever it shows.
  it: Inizia a frenare al giallo, con due o tre tacche. Resta a 30 finché non hai superato il segnale 1, qualunque sia il suo aspetto.
line:
  length_m: 4000
  speeds: [{at_m: 0, kmh: 120}]
  signals:
    - {id: 1d, at_m: 800, kind: distant}
    - {id: "1", at_m: 1800, aspect: red}
    - {id: "2", at_m: 3500}
events: [{at_m: 1200, do: clear, signal: "1"}]
start: {at_m: 500, kmh: 100}
end: {at_m: 1830}
expect:
  no_brake: true
  speeds: [{from_m: 1600, to_m: 1800, max_kmh: 33}]
  arrives: true
