# A code lifts the approach in the very step in which the driver cuts RSC out.
line:
  length_m: 4925
  speeds:
    - {at_m: 0, kmh: 125}
    - {at_m: 4000, kmh: {A: 30, B: 45, P: 50}}
    - {at_m: 4264, kmh: 55}
    - {at_m: 4463, kmh: 80}
    - {at_m: 4615, kmh: 140}
  gradients:
    - {at_m: -655, permille: -12}
    - {at_m: 4345, permille: -33}
  stations:
    - {name: S1, at_m: 2059}
    - {name: S2, at_m: 3229}
    - {name: S3, at_m: 3948}
    - {name: S4, at_m: 4758, unstaffed: true}
  coded:
    - {from_m: 1938, to_m: 4925}
  slowdowns:
    - {from_m: 1444, to_m: 1552, kmh: 15}
  signals:
    - {id: 1d, at_m: 391, kind: distant}
    - id: "1"
      at_m: 1666
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 30}
          - {kmh: 30}
      points: {from_m: 1948, to_m: 2088}
      triangle: 30
      infill_m: 983
    - id: "2"
      at_m: 2152
      kind: main
      route:
        junctions:
          - {kmh: 60}
          - {kmh: 30}
      points: {from_m: 2393, to_m: 2690}
      danger_m: 53
      starting: true
    - id: "3"
      at_m: 3352
      kind: main
      route:
        junctions:
          - {kmh: 100}
          - {kmh: 60}
        uncoded: true
      points: {from_m: 3560, to_m: 3679}
      direction: "2"
    - id: "4"
      at_m: 4211
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
        uncoded: true
      points: {from_m: 4415, to_m: 4681}
      rappel: 60
      starting: true
train:
  length_m: 233
  max_kmh: 140
  rank: C
  four_codes: true
  brake: passenger
  braked_percent: 179
  factors: {kv: 0.89, kr: 1, kt: 1.06}
start: {at_m: 215, kmh: 76}
driver:
  kind: textbook
  reaction_s: 1.74
  stops:
    - {at_m: 2921, for_s: 9, exclusion: rsc}
  mistakes:
    - {kind: ignores-yellow}
    - {kind: releases-early, from_m: 216, by_kmh: 21}
    - {kind: forgets-approach}
performance: {brake_weakness: 1}
odometer: {noise_kmh: 0.267, no_acceleration: true, no_brake_applied: true}
signals:
  - {id: "3", clears_after_stop_s: 1}
events:
  - {at_m: 3352, do: clear, signal: "3"}
seed: 367000002576
step_s: 0.5
end: {at_s: 7200, standing_s: 30}
