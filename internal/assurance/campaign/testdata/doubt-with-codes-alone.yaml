name: doubt with codes alone
line:
  length_m: 5323
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 115}
    - {at_m: 4028, kmh: {A: 85, B: 90, C: 90, P: 90}}
    - {at_m: 4174, kmh: 145}
  gradients:
    - {at_m: -1500, permille: -8}
    - {at_m: -1121, permille: 14}
    - {at_m: -1018, permille: -7}
    - {at_m: 481, permille: -1}
    - {at_m: 1114, permille: 4}
    - {at_m: 1720, permille: 12}
    - {at_m: 1740, permille: 20}
    - {at_m: 1793, permille: -6}
    - {at_m: 2438, permille: 18}
    - {at_m: 3831, permille: -9}
    - {at_m: 4067, permille: -2}
    - {at_m: 4324, permille: 17}
  coded:
    - {from_m: 0, to_m: 1920}
    - {from_m: 1920, to_m: 5323, codes_only: true}
  slowdowns:
    - {from_m: 2093, to_m: 2211, kmh: 115, stop: pilot}
    - {from_m: 3226, to_m: 3405, kmh: 80, stop: first}
  signals:
    - {id: "1", at_m: 1019, kind: main}
    - {id: "2", at_m: 1919, kind: main}
    - {id: "3", at_m: 2819, kind: main}
    - {id: "4", at_m: 3973, kind: main}
    - {id: "5", at_m: 4873, kind: main}
train: {length_m: 158, max_kmh: 110, rank: P, brake: freight-p, braked_percent: 34, rotating_mass_percent: 2}
start: {at_m: 1043, kmh: 45}
driver:
  kind: cab
  reaction_s: 0.39
  may_pass: ["4"]
  mistakes:
    - {kind: holds-keys, from_m: 1360}
    - {kind: overspeeds, by_kmh: 4}
    - {kind: sleeps}
performance: {brake_weakness: 1}
events:
  - {do: stop, signal: "4"}
seed: 96671000676699
end: {at_s: 7200, standing_s: 30}
