name: zone begins after a diverging route
line:
  length_m: 4441
  edition: 1961
  speeds:
    - {at_m: 0, kmh: 105}
    - {at_m: 1023, kmh: {A: 80, B: 85, C: 85, P: 95}}
    - {at_m: 2448, kmh: {A: 120, B: 120, C: 135}}
  gradients:
    - {at_m: 0, permille: -26}
    - {at_m: 3015, permille: -2}
  stations:
    - {name: S1, at_m: 3718}
    - {name: S2, at_m: 4304, unstaffed: true}
  coded:
    - {from_m: 1741, to_m: 4441, pulses: true}
  slowdowns:
    - {from_m: 2062, to_m: 2238, kmh: 20}
  signals:
    - {id: 1d, at_m: 189, kind: distant}
    - {id: "1", at_m: 1433, kind: main, route: 30, points: {from_m: 1456, to_m: 1476}, danger_m: 47}
    - id: "2"
      at_m: 3916
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
          - {kmh: 30}
        uncoded: true
      points: {from_m: 4131, to_m: 4301}
      triangle: 30
train: {length_m: 40, max_kmh: 65, rank: P, brake: passenger, braked_percent: 196}
start: {at_m: 103, kmh: 63}
driver:
  kind: cab
  reaction_s: 2.39
  stops:
    - {at_m: 2380, for_s: 3}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
signals:
  - {id: "2", clears_after_stop_s: 4}
events:
  - {at_m: 3773, do: clear, signal: "2"}
seed: 3817
end: {at_s: 7200, standing_s: 30}
