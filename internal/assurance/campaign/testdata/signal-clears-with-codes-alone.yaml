name: signal clears with codes alone
line:
  length_m: 6697
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 190}
    - {at_m: 1510, kmh: 105}
    - {at_m: 2178, kmh: 165}
    - {at_m: 3041, kmh: {A: 240, B: 250, C: 250, P: 260}}
    - {at_m: 5319, kmh: {A: 250, B: 260, C: 260}}
    - {at_m: 5353, kmh: 200}
  gradients:
    - {at_m: -1042, permille: -10}
    - {at_m: -216, permille: 15}
    - {at_m: 391, permille: -3}
    - {at_m: 1097, permille: -4}
    - {at_m: 1117, permille: -6}
    - {at_m: 2152, permille: -11}
    - {at_m: 2610, permille: -7}
    - {at_m: 4078, permille: 15}
    - {at_m: 4216, permille: 2}
    - {at_m: 4425, permille: 8}
    - {at_m: 5479, permille: 11}
    - {at_m: 5802, permille: -8}
  coded:
    - {from_m: 0, to_m: 2068, four_codes: true, codes_only: true}
    - {from_m: 2068, to_m: 6697, four_codes: true}
  signals:
    - {id: "1", at_m: 1167, kind: main}
    - {id: "2", at_m: 2067, kind: main}
    - {id: "3", at_m: 3465, kind: main}
    - {id: "4", at_m: 4771, kind: main}
    - {id: "5", at_m: 5824, kind: main}
train: {length_m: 475, max_kmh: 155, rank: B, four_codes: true, brake: passenger, braked_percent: 69}
start: {kmh: 28}
driver: {kind: cab, reaction_s: 0.74, no_reply: true}
performance: {brake_weakness: 0.73}
signals:
  - {id: "2", clears_after_stop_s: 7}
  - {id: "3", clears_after_stop_s: 6}
  - {id: "4", clears_after_stop_s: 1}
traffic:
  - {at_m: 1685, length_m: 129, kmh: 120, depart_s: 80}
events:
  - {at_m: 972, do: clear, signal: "2"}
  - {at_m: 2420, do: clear, signal: "3"}
  - {at_m: 3331, do: clear, signal: "4"}
  - {do: stop, signal: "5"}
seed: 45908
end: {at_s: 7200, standing_s: 30}
