name: infill green keeps the code
line:
  length_m: 8458
  speeds:
    - {at_m: 0, kmh: 265}
    - {at_m: 3631, kmh: 290}
    - {at_m: 4276, kmh: 265}
    - {at_m: 8276, kmh: 240}
  gradients:
    - {at_m: 0, permille: -25}
    - {at_m: 5000, permille: -16}
    - {at_m: 6736, permille: -5}
  stations:
    - {name: S1, at_m: 3025}
    - {name: S3, at_m: 5766}
  coded:
    - {from_m: 0, to_m: 8458}
  signals:
    - {id: 1d, at_m: 177, kind: distant}
    - {id: "1", at_m: 1577, kind: main, route: 30, points: {from_m: 1587, to_m: 1845}, triangle: 30}
    - {id: "2", at_m: 3214, kind: main, danger_m: 118, infill_m: 109, permissive: true}
    - {id: 3d, at_m: 3769, kind: distant}
    - id: "3"
      at_m: 4571
      kind: main
      route:
        junctions:
          - {kmh: 130}
          - {kind: symmetric, kmh: 130}
      points: {from_m: 4702, to_m: 4796}
      danger_m: 77
      infill_m: 569
    - {id: 4d, at_m: 5177, kind: distant}
    - {id: "4", at_m: 6150, kind: main, permissive: true}
    - {id: 5d, at_m: 6707, kind: distant}
    - {id: "5", at_m: 7750, kind: main, permissive: true}
train:
  length_m: 122
  max_kmh: 255
  rank: C
  brake: passenger
  rotating_mass_percent: 1
  emergency:
    build_up_s: 6
    decelerations:
      - {from_kmh: 0, ms2: 1.45}
      - {from_kmh: 145, ms2: 0.78}
  service:
    build_up_s: 9.63
    decelerations:
      - {from_kmh: 0, ms2: 1.01}
      - {from_kmh: 145, ms2: 0.77}
start: {at_m: 1069}
driver: {kind: cab, reaction_s: 2.5}
performance: {brake_weakness: 0.51}
seed: 22971
end: {at_s: 7200, standing_s: 30}
