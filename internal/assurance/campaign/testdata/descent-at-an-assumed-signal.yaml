name: descent at an assumed signal
line:
  length_m: 6261
  edition: 1961
  speeds:
    - {at_m: 0, kmh: 160}
    - {at_m: 1171, kmh: 125}
    - {at_m: 3598, kmh: {A: 85, P: 100}}
    - {at_m: 3782, kmh: 145}
    - {at_m: 3798, kmh: 85}
    - {at_m: 3893, kmh: 160}
  gradients:
    - {at_m: -1276, permille: 11}
    - {at_m: -670, permille: 8}
    - {at_m: 3156, permille: -30}
    - {at_m: 3862, permille: 22}
  coded:
    - {from_m: 0, to_m: 6261, four_codes: true, codes_only: true}
  signals:
    - {id: "1", at_m: 1389, kind: main}
    - {id: "2", at_m: 2289, kind: main}
    - {id: "3", at_m: 3611, kind: main}
    - {id: "4", at_m: 4911, kind: main}
    - {id: "5", at_m: 5811, kind: main}
train: {length_m: 1082, max_kmh: 105, rank: B, brake: freight-g, braked_percent: 61}
start: {at_m: 1390}
driver:
  kind: lineside
  reaction_s: 1.27
  stops:
    - {at_m: 1739, for_s: 13}
performance: {brake_weakness: 1}
signals:
  - {id: "3", clears_after_stop_s: 9}
seed: 55008000385058
end: {at_s: 7200, standing_s: 30}
