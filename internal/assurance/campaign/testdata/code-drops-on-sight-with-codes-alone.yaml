name: code drops on sight with codes alone
line:
  length_m: 4138
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 55}
    - {at_m: 1001, kmh: 140}
    - {at_m: 2094, kmh: {A: 145, B: 145}}
    - {at_m: 3922, kmh: 150}
  gradients:
    - {at_m: -1421, permille: 28}
    - {at_m: 3045, permille: 35}
  coded:
    - {from_m: 0, to_m: 4138, codes_only: true}
  slowdowns:
    - {from_m: 3398, to_m: 3578, stop: pilot}
  signals:
    - {id: "1", at_m: 1400, kind: main}
    - {id: "2", at_m: 2300, kind: main}
    - {id: "3", at_m: 3200, kind: main}
train: {length_m: 284, max_kmh: 95, rank: B, brake: passenger, braked_percent: 250}
start: {at_m: 1401, kmh: 93}
driver:
  kind: lineside
  reaction_s: 2.23
  mistakes:
    - {kind: overspeeds, by_kmh: 13}
    - {kind: releases-early, from_m: 2110, by_kmh: 11}
    - {kind: brakes-late, by_m: 800}
performance: {brake_weakness: 0.44}
events:
  - {at_m: 3833, do: code-drop, for_s: 0.5}
seed: 97826000684784
end: {at_s: 7200, standing_s: 30}
