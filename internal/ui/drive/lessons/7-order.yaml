name: A red, with an order
briefing:
  en: >-
    Signal 1, at km 1+200, has failed at stop, and the dispatcher has ordered you to pass it. Stop close before it,
    press SR (the X key), and pass it within 60 s. Then run on sight, at 30 km/h or less, to km 1+400.
  it: >-
    Il segnale 1, al km 1+200, è guasto a via impedita, e il regolatore ti ha ordinato di superarlo. Fermati poco prima,
    premi SR (il tasto X) e superalo entro 60 s. Poi marcia a vista, a non più di 30 km/h, fino al km 1+400.
debrief:
  en: An order does not reach the train. Stop first, press SR and see it light, and only then move. Stay under 30 beyond the signal.
  it: L’ordine non arriva al treno. Prima fermati, premi SR e controlla che si accenda, e solo allora muoviti. Oltre il segnale resta sotto i 30.
line:
  length_m: 3000
  speeds: [{at_m: 0, kmh: 100}]
  signals:
    - {id: 1d, at_m: 200, kind: distant}
    - {id: "1", at_m: 1200, aspect: red}
    - {id: "2", at_m: 2600}
driver: {may_pass: ["1"]}
start: {at_m: 1020, kmh: 25}
end: {at_m: 1400}
expect:
  no_brake: true
  stops: [{before: "1"}]
  speeds: [{from_m: 1200, to_m: 1400, max_kmh: 33}]
  arrives: true
