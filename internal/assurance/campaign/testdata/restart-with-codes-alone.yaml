name: restart with codes alone
line:
  length_m: 5848
  speeds:
    - {at_m: 0, kmh: {A: 110, C: 130, P: 130}}
    - {at_m: 284, kmh: 155}
    - {at_m: 3603, kmh: 100}
  coded:
    - {from_m: 0, to_m: 5848, codes_only: true}
  slowdowns:
    - {from_m: 1829, to_m: 1960, kmh: 40}
  signals:
    - {id: "1", at_m: 1064, kind: main}
    - {id: "2", at_m: 1964, kind: main}
    - {id: "3", at_m: 2893, kind: main}
    - {id: "4", at_m: 4028, kind: main}
    - {id: "5", at_m: 4928, kind: main}
train:
  length_m: 239
  max_kmh: 100
  rank: P
  brake: passenger
  braked_percent: 148
  factors: {kv: 0.77, kr: 0.99, kt: 1.09}
driver:
  kind: cab
  reaction_s: 1.73
  may_pass: ["2", "4"]
  no_reply: true
  mistakes:
    - {kind: releases-early, by_kmh: 8}
signals:
  - {id: "1", clears_after_stop_s: 8}
events:
  - {do: stop, signal: "2"}
  - {do: stop, signal: "4"}
faults:
  late_percent: 8.1
  doubled_percent: 0.95
  late_s: 0.41
  link: trackside
  restarts:
    - {at_m: 1662}
seed: 57551
end: {at_s: 7200, standing_s: 30}
