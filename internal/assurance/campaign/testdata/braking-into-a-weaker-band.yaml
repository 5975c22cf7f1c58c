name: braking into a weaker band
line:
  length_m: 6144
  speeds:
    - {at_m: 0, kmh: 270}
    - {at_m: 661, kmh: 275}
    - {at_m: 868, kmh: 255}
    - {at_m: 4076, kmh: 295}
    - {at_m: 4242, kmh: 285}
    - {at_m: 6130, kmh: {A: 220, B: 235, P: 245}}
  gradients:
    - {at_m: -1232, permille: -22}
    - {at_m: -832, permille: -31}
    - {at_m: -744, permille: -9}
    - {at_m: -451, permille: 20}
    - {at_m: -396, permille: -22}
    - {at_m: -261, permille: -10}
    - {at_m: -125, permille: 22}
    - {at_m: 135, permille: -31}
    - {at_m: 253, permille: -5}
    - {at_m: 434, permille: 12}
    - {at_m: 536, permille: 31}
    - {at_m: 897, permille: 1}
    - {at_m: 1119, permille: 12}
    - {at_m: 1217, permille: 19}
    - {at_m: 1369, permille: 22}
    - {at_m: 1420, permille: -20}
    - {at_m: 1462, permille: -31}
    - {at_m: 1802, permille: 22}
    - {at_m: 2029, permille: -7}
    - {at_m: 2324, permille: -2}
    - {at_m: 2681, permille: -28}
    - {at_m: 2701, permille: 30}
    - {at_m: 3101, permille: 4}
    - {at_m: 3281, permille: 31}
    - {at_m: 3489, permille: -26}
    - {at_m: 3589, permille: -10}
    - {at_m: 3933, permille: -4}
    - {at_m: 4283, permille: 8}
    - {at_m: 4540, permille: 1}
    - {at_m: 4625, permille: 20}
    - {at_m: 4924, permille: -21}
    - {at_m: 5047, permille: -28}
    - {at_m: 5336, permille: -21}
    - {at_m: 5356, permille: -17}
    - {at_m: 5728, permille: 18}
    - {at_m: 5926, permille: 9}
  coded:
    - {from_m: 0, to_m: 6144}
  signals:
    - {id: 1d, at_m: 373, kind: distant}
    - {id: "1", at_m: 1576, kind: main, permissive: true}
    - {id: "2", at_m: 2816, kind: main, release_kmh: 10, permissive: true}
    - {id: "3", at_m: 4016, kind: main, danger_m: 160}
    - {id: "4", at_m: 5313, kind: main}
train:
  length_m: 260
  max_kmh: 300
  rank: P
  brake: passenger
  emergency:
    build_up_s: 6.25
    decelerations:
      - {from_kmh: 0, ms2: 0.61}
      - {from_kmh: 125, ms2: 1.44}
      - {from_kmh: 285, ms2: 1.06}
start: {at_m: 467, kmh: 132}
driver: {kind: lineside, reaction_s: 0.69, may_pass: ["3"]}
performance: {brake_weakness: 1}
events:
  - {do: stop, signal: "3"}
seed: 32871000230101
end: {at_s: 7200, standing_s: 30}
