line:
  length_m: 1500
  speeds: [{at_m: 0, kmh: 100}]
  coded: [{from_m: 0, to_m: 1500}]
  signals:
    - {id: 1d, at_m: 100, kind: distant}
    - {id: "1", at_m: 1300, clears_after_stop_s: 2}
start: {kmh: 90}
step_s: 0.5
expect:
  no_brake: true
  arrives: true
  stops: [{before: "1"}]
