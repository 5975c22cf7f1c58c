name: steady braking to a slowdown stop
line:
  length_m: 6996
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 295, B: 300, C: 300}}
    - {at_m: 2357, kmh: 300}
    - {at_m: 5030, kmh: 275}
    - {at_m: 5319, kmh: 200}
    - {at_m: 6995, kmh: 265}
  stations:
    - {name: S2, at_m: 3988, unstaffed: true}
    - {name: S4, at_m: 6745, unstaffed: true}
  coded:
    - {from_m: 0, to_m: 6996, pulses: true}
  slowdowns:
    - {from_m: 1096, to_m: 1255, kmh: 110, stop: pilot}
  signals:
    - {id: 1d, at_m: 294, kind: distant}
    - {id: "1", at_m: 1494, kind: main}
    - {id: 2d, at_m: 1906, kind: distant}
    - {id: "2", at_m: 3243, kind: main, points: {from_m: 3523, to_m: 3555}, head: high, danger_m: 213}
    - {id: "3", at_m: 4590, kind: main}
    - id: "4"
      at_m: 6065
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 30}
      head: low
      danger_m: 33
train:
  length_m: 490
  max_kmh: 250
  rank: P
  brake: passenger
  rotating_mass_percent: 8
  emergency:
    build_up_s: 7.81
    decelerations:
      - {from_kmh: 0, ms2: 0.97}
      - {from_kmh: 50, ms2: 1.24}
      - {from_kmh: 160, ms2: 1.48}
      - {from_kmh: 205, ms2: 1.09}
      - {from_kmh: 245, ms2: 1.18}
start: {at_m: 256, kmh: 8}
driver: {kind: lineside, reaction_s: 0.45}
performance: {brake_weakness: 0.76}
odometer: {no_acceleration: true}
signals:
  - {id: "2", clears_after_stop_s: 8}
events:
  - {at_m: 1822, do: clear, signal: "2"}
seed: 59
end: {at_s: 7200, standing_s: 30}
