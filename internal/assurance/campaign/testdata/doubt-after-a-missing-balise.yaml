name: doubt after a missing balise
line:
  length_m: 5577
  speeds:
    - {at_m: 0, kmh: 130}
    - {at_m: 441, kmh: {A: 80, B: 85, C: 95, P: 110}}
    - {at_m: 456, kmh: 90}
    - {at_m: 808, kmh: {A: 120, B: 135}}
  gradients:
    - {at_m: 0, permille: -2}
    - {at_m: 2535, permille: 4}
  slowdowns:
    - {from_m: 3300, to_m: 3487, kmh: 115, stop: first}
  signals:
    - {id: 1d, at_m: 232, kind: distant}
    - {id: "1", at_m: 1458, kind: main, danger_m: 181, permissive: true}
    - {id: "2", at_m: 2657, kind: main}
    - {id: 3d, at_m: 3207, kind: distant}
    - {id: "3", at_m: 4577, kind: main, infill_m: 106, permissive: true}
train:
  length_m: 512
  max_kmh: 185
  rank: C
  brake: passenger
  braked_percent: 138
  rotating_mass_percent: 18
  factors: {kv: 0.84, kr: 0.94, kt: 1}
start: {at_m: 77}
driver:
  kind: cab
  reaction_s: 2.4
  may_pass: ["2"]
  mistakes:
    - {kind: sleeps}
performance: {brake_weakness: 1}
events:
  - {do: stop, signal: "2"}
  - {at_m: 178, do: stop, signal: 1d, for_s: 5}
faults: {missing_balise_percent: 36}
seed: 42516000297616
end: {at_s: 7200, standing_s: 30}
