name: override with codes alone
line:
  length_m: 5773
  edition: 1961
  speeds:
    - {at_m: 0, kmh: {A: 125, C: 145}}
    - {at_m: 451, kmh: 105}
    - {at_m: 1673, kmh: 155}
    - {at_m: 4720, kmh: {A: 85, C: 100, P: 105}}
    - {at_m: 5013, kmh: 85}
  gradients:
    - {at_m: -1420, permille: -15}
    - {at_m: 1114, permille: 1}
    - {at_m: 4607, permille: 9}
    - {at_m: 4627, permille: -9}
  coded:
    - {from_m: 0, to_m: 1917, codes_only: true}
    - {from_m: 1917, to_m: 5773}
  signals:
    - {id: "1", at_m: 1016, kind: main}
    - {id: "2", at_m: 1916, kind: main}
    - {id: "3", at_m: 2816, kind: main}
    - {id: "4", at_m: 4092, kind: main}
    - {id: "5", at_m: 5276, kind: main}
train: {length_m: 750, max_kmh: 110, rank: B, brake: freight-p, braked_percent: 71}
start: {kmh: 9}
driver:
  kind: lineside
  reaction_s: 0.82
  stops:
    - {at_m: 4425, for_s: 15}
  may_pass: ["1"]
performance: {brake_weakness: 0.12}
signals:
  - {id: "4", clears_after_stop_s: 6}
traffic:
  - {at_m: 2266, length_m: 54, kmh: 145, depart_s: 52}
events:
  - {do: stop, signal: "1"}
  - {at_m: 2570, do: clear, signal: "4"}
seed: 4883
end: {at_s: 7200, standing_s: 30}
