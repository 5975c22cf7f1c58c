name: full brake after a mishap
line:
  length_m: 7098
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 300}
    - {at_m: 93, kmh: 275}
    - {at_m: 540, kmh: {A: 230, B: 235, C: 245, P: 255}}
    - {at_m: 3955, kmh: {A: 230, B: 245, C: 255, P: 255}}
  gradients:
    - {at_m: -202, permille: -18}
    - {at_m: 836, permille: -6}
    - {at_m: 4355, permille: 24}
  stations:
    - {name: S1, at_m: 2611}
    - {name: S4, at_m: 6971, unstaffed: true}
  coded:
    - {from_m: 0, to_m: 7098}
  signals:
    - {id: 1d, at_m: 121, kind: distant}
    - {id: "1", at_m: 1454, kind: main, points: {from_m: 1547, to_m: 1674}, release_kmh: 10}
    - {id: 2d, at_m: 1773, kind: distant}
    - {id: "2", at_m: 2799, kind: main, danger_m: 79}
    - {id: "3", at_m: 4484, kind: main}
    - id: "4"
      at_m: 6163
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
          - {kind: trailing, kmh: 130}
      points: {from_m: 6417, to_m: 6536}
      direction: "1"
train:
  length_m: 900
  max_kmh: 170
  rank: B
  four_codes: true
  brake: passenger
  braked_percent: 204
  rotating_mass_percent: 11
start: {at_m: 1291, kmh: 3}
driver: {kind: cab, reaction_s: 0.8}
performance: {brake_weakness: 1}
signals:
  - {id: "2", clears_after_stop_s: 4}
  - {id: "4", clears_after_stop_s: 1}
events:
  - {at_m: 1948, do: clear, signal: "2"}
  - {at_m: 5515, do: clear, signal: "4"}
  - {at_m: 2509, do: stop, signal: "3", for_s: 128}
seed: 49660000347622
end: {at_s: 7200, standing_s: 30}
