name: code returns with codes alone
line:
  length_m: 4404
  speeds:
    - {at_m: 0, kmh: 65}
    - {at_m: 1772, kmh: 125}
    - {at_m: 2012, kmh: {A: 35, B: 35, C: 35, P: 45}}
    - {at_m: 4260, kmh: 125}
  gradients:
    - {at_m: -226, permille: 1}
    - {at_m: -132, permille: 1}
    - {at_m: -34, permille: 2}
    - {at_m: 256, permille: -5}
    - {at_m: 494, permille: -2}
    - {at_m: 800, permille: -5}
    - {at_m: 966, permille: 4}
    - {at_m: 986, permille: -4}
    - {at_m: 1027, permille: -2}
    - {at_m: 1408, permille: -3}
    - {at_m: 1440, permille: -2}
    - {at_m: 1460, permille: -4}
    - {at_m: 1760, permille: 2}
    - {at_m: 2037, permille: 1}
    - {at_m: 2261, permille: -3}
    - {at_m: 2574, permille: 3}
    - {at_m: 2974, permille: 0}
    - {at_m: 3251, permille: -3}
    - {at_m: 3466, permille: -3}
    - {at_m: 3647, permille: -3}
    - {at_m: 3867, permille: -1}
    - {at_m: 4067, permille: 5}
    - {at_m: 4259, permille: 3}
  coded:
    - {from_m: 0, to_m: 4404, codes_only: true}
  signals:
    - {id: "1", at_m: 1032, kind: main}
    - {id: "2", at_m: 1944, kind: main}
    - {id: "3", at_m: 3042, kind: main}
    - {id: "4", at_m: 3954, kind: main}
train:
  length_m: 892
  max_kmh: 115
  rank: A
  brake: freight-g
  braked_percent: 43
  factors: {kv: 0.76, kr: 0.98, kt: 1.07}
start: {kmh: 9}
driver:
  kind: cab
  reaction_s: 2.34
  may_pass: ["1"]
  no_reply: true
  mistakes:
    - {kind: rides-warning, from_m: 1563}
    - {kind: misses-ric}
    - {kind: passes-red}
performance: {brake_weakness: 0.13}
signals:
  - {id: "2", clears_after_stop_s: 6}
events:
  - {do: stop, signal: "1"}
  - {at_m: 1899, do: clear, signal: "2"}
faults:
  outages:
    - {at_m: 408, for_s: 4.56}
seed: 6061
end: {at_s: 7200, standing_s: 30}
