name: restart beyond a missing signal
line:
  length_m: 3925
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 160}
    - {at_m: 995, kmh: 100}
    - {at_m: 1008, kmh: 155}
    - {at_m: 1366, kmh: {A: 130, B: 140, C: 145, P: 160}}
    - {at_m: 1405, kmh: 75}
    - {at_m: 1450, kmh: {A: 160, B: 175}}
    - {at_m: 2155, kmh: 155}
  gradients:
    - {at_m: -60, permille: 6}
    - {at_m: 1204, permille: -6}
    - {at_m: 2013, permille: 2}
    - {at_m: 3333, permille: 6}
    - {at_m: 3838, permille: -1}
  stations:
    - {name: S1, at_m: 2516}
    - {name: S2, at_m: 3874}
  coded:
    - {from_m: 0, to_m: 3925, unannounced: true}
  signals:
    - {id: 1d, at_m: 172, kind: distant}
    - id: "1"
      at_m: 1462
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
          - {kmh: 30}
      points: {from_m: 1484, to_m: 1873}
      direction: "4"
    - {id: 2d, at_m: 2092, kind: distant}
    - id: "2"
      at_m: 3074
      kind: main
      route:
        junctions:
          - {kmh: 30}
          - {kind: symmetric, kmh: 60}
        uncoded: true
      points: {from_m: 3101, to_m: 3279}
      head: low
      direction: "2"
      danger_m: 230
train:
  length_m: 1396
  max_kmh: 70
  rank: B
  brake: freight-p
  braked_percent: 89
  factors: {kv: 0.98, kr: 0.96, kt: 1.21}
start: {at_m: 349}
driver:
  kind: cab
  reaction_s: 2.33
  mistakes:
    - {kind: misses-ric}
    - {kind: ignores-yellow}
    - {kind: releases-early, by_kmh: 3}
performance: {brake_weakness: 0.78}
traffic:
  - {at_m: 2241, length_m: 449, kmh: 130, depart_s: 56}
faults:
  lost_percent: 1.84
  late_s: 0.31
  missing_balise_percent: 43
  restarts:
    - {at_m: 3355}
seed: 2915
end: {at_s: 7200, standing_s: 30}
