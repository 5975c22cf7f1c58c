name: infill does not lift code 120
line:
  length_m: 9201
  speeds:
    - {at_m: 0, kmh: 265}
    - {at_m: 222, kmh: 300}
    - {at_m: 4209, kmh: 265}
    - {at_m: 4600, kmh: {A: 295, B: 300, C: 305, P: 305}}
  stations:
    - {name: S1, at_m: 2644}
    - {name: S3, at_m: 5835, unstaffed: true}
    - {name: S6, at_m: 9128, unstaffed: true}
  coded:
    - {from_m: 0, to_m: 8748}
  signals:
    - {id: 1d, at_m: 444, kind: distant}
    - {id: "1", at_m: 1820, kind: main, direction: "4"}
    - {id: "2", at_m: 3050, kind: main, permissive: true}
    - {id: 3d, at_m: 3303, kind: distant}
    - id: "3"
      at_m: 4771
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
      points: {from_m: 4898, to_m: 5160}
      direction: "2"
      triangle: 60
      infill_m: 313
    - {id: "4", at_m: 6063, kind: main, permissive: true}
    - {id: "5", at_m: 7263, kind: main, release_kmh: 10}
    - {id: 6d, at_m: 7525, kind: distant}
    - id: "6"
      at_m: 8748
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
      points: {from_m: 9034, to_m: 9102}
train: {length_m: 158, max_kmh: 185, rank: P, four_codes: true, brake: passenger, braked_percent: 176}
start: {at_m: 1182, kmh: 15}
driver: {kind: cab, reaction_s: 1.06}
performance: {brake_weakness: 0.34}
signals:
  - {id: "1", clears_after_stop_s: 6}
  - {id: "2", clears_after_stop_s: 4}
  - {id: "3", clears_after_stop_s: 2}
  - {id: "6", clears_after_stop_s: 4}
events:
  - {at_m: 1576, do: clear, signal: "1"}
  - {at_m: 2969, do: clear, signal: "2"}
  - {at_m: 4660, do: clear, signal: "3"}
  - {at_m: 8718, do: clear, signal: "6"}
seed: 73
end: {at_s: 7200, standing_s: 30}
