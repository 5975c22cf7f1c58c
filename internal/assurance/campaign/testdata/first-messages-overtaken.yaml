name: first messages overtaken
line:
  length_m: 3470
  block: telephone
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 110}
    - {at_m: 1169, kmh: 140}
  gradients:
    - {at_m: -89, permille: 8}
    - {at_m: 186, permille: -3}
    - {at_m: 1184, permille: -6}
    - {at_m: 2567, permille: -17}
  stations:
    - {name: S1, at_m: 2243}
  slowdowns:
    - {from_m: 1057, to_m: 1244}
  signals:
    - {id: 1d, at_m: 338, kind: distant}
    - id: "1"
      at_m: 1725
      kind: main
      points: {from_m: 1860, to_m: 1880}
      semaphore: true
      direction: "3"
      release_kmh: 10
    - {id: "2", at_m: 2502, kind: main, danger_m: 54, infill_m: 266}
train: {length_m: 113, max_kmh: 85, rank: P, brake: passenger, braked_percent: 226}
start: {at_m: 1332, kmh: 6}
driver:
  kind: cab
  reaction_s: 1.63
  mistakes:
    - {kind: ignores-yellow}
performance: {brake_weakness: 1}
signals:
  - {id: "1", clears_after_stop_s: 4}
  - {id: "2", clears_after_stop_s: 10}
traffic:
  - {at_m: 3341, length_m: 379, kmh: 130, depart_s: 19}
faults: {late_percent: 1.28, reordered_percent: 0.95, doubled_percent: 2.63, late_s: 0.42}
seed: 22746
end: {at_s: 7200, standing_s: 30}
