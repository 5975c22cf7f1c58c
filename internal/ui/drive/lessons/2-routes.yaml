name: Routes at 100, 60 and 30
briefing:
  en: >-
    Three diverging routes follow, and the signal before each announces its speed with yellow and green:
    flashing in turn for 100, flashing together for 60, and steady for 30. Be down to that speed at the next signal,
    which confirms it with a red light on top, and keep it over the points.
  it: >-
    Seguono tre itinerari deviati, e il segnale precedente ne annuncia la velocità con il giallo e il verde:
    lampeggianti alternati per 100, lampeggianti insieme per 60, fissi per 30. Raggiungi quella velocità al segnale successivo,
    che la conferma con una luce rossa in alto, e mantienila sugli scambi.
debrief:
  en: Watch how the yellow and green flash, and brake as you pass them. The speed holds from the next signal, not from the points.
  it: Guarda come lampeggiano il giallo e il verde, e frena quando li superi. La velocità vale dal segnale successivo, non dagli scambi.
line:
  length_m: 6000
  speeds: [{at_m: 0, kmh: 120}]
  signals:
    - {id: 1d, at_m: 300, kind: distant}
    - {id: "1", at_m: 1500, route: 100, points: {from_m: 1550, to_m: 1650}}
    - {id: "2", at_m: 2700, route: 60, points: {from_m: 2750, to_m: 2850}}
    - {id: "3", at_m: 3900, route: 30, points: {from_m: 3920, to_m: 3960}}
    - {id: "4", at_m: 5500}
start: {kmh: 115}
end: {at_m: 3980}
expect:
  no_brake: true
  speeds:
    - {from_m: 1500, to_m: 1650, max_kmh: 103}
    - {from_m: 2700, to_m: 2850, max_kmh: 63}
    - {from_m: 3900, to_m: 3960, max_kmh: 33}
  arrives: true
