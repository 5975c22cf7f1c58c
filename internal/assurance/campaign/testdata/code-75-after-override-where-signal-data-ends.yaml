name: code 75 after override where signal data ends
line:
  length_m: 6336
  speeds:
    - {at_m: 0, kmh: 80}
    - {at_m: 1, kmh: 135}
    - {at_m: 1156, kmh: 155}
    - {at_m: 4132, kmh: 160}
  gradients:
    - {at_m: -4, permille: 2}
    - {at_m: 16, permille: -3}
    - {at_m: 138, permille: -1}
    - {at_m: 621, permille: 3}
    - {at_m: 753, permille: 5}
    - {at_m: 1644, permille: -1}
    - {at_m: 2690, permille: 4}
    - {at_m: 2823, permille: -6}
    - {at_m: 4316, permille: -6}
    - {at_m: 4345, permille: 0}
    - {at_m: 5356, permille: -6}
  coded:
    - {from_m: 0, to_m: 2408, four_codes: true}
    - {from_m: 2408, to_m: 6336, four_codes: true, codes_only: true}
  signals:
    - {id: "1", at_m: 1385, kind: main}
    - {id: "2", at_m: 2407, kind: main}
    - {id: "3", at_m: 3552, kind: main}
    - {id: "4", at_m: 4452, kind: main}
    - {id: "5", at_m: 5609, kind: main}
train: {length_m: 825, max_kmh: 70, rank: P, four_codes: true, brake: freight-g, braked_percent: 139}
start: {at_m: 193}
driver: {kind: lineside, reaction_s: 0.52, may_pass: ["2", "4"]}
performance: {brake_weakness: 1}
signals:
  - {id: "3", clears_after_stop_s: 8}
events:
  - {do: stop, signal: "2"}
  - {at_m: 1791, do: clear, signal: "3"}
  - {do: stop, signal: "4"}
seed: 85818000600728
end: {at_s: 7200, standing_s: 30}
