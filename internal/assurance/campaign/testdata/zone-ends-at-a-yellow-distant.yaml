name: zone ends at a yellow distant
line:
  length_m: 5088
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 105}
    - {at_m: 3286, kmh: 105}
    - {at_m: 3605, kmh: 150}
    - {at_m: 3993, kmh: 115}
  gradients:
    - {at_m: -848, permille: -19}
    - {at_m: 3940, permille: 6}
    - {at_m: 4507, permille: 4}
  stations:
    - {name: S1, at_m: 2369, unstaffed: true}
    - {name: S4, at_m: 4870}
  coded:
    - {from_m: 0, to_m: 600}
  slowdowns:
    - {from_m: 1000, to_m: 1107, kmh: 55}
  signals:
    - {id: 1d, at_m: 600, kind: distant}
    - {id: "1", at_m: 2000, kind: main, points: {from_m: 2204, to_m: 2414}, head: high, release_kmh: 10}
    - {id: "2", at_m: 2577, kind: main, danger_m: 32, infill_m: 200, permissive: true}
    - {id: "3", at_m: 3348, kind: main, danger_m: 128, infill_m: 212, permissive: true}
    - id: "4"
      at_m: 4176
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
      points: {from_m: 4176, to_m: 4252}
train:
  length_m: 324
  max_kmh: 70
  rank: C
  brake: freight-g
  braked_percent: 30
  factors: {kv: 0.82, kr: 0.96, kt: 1.15}
start: {at_m: 472, kmh: 36}
driver: {kind: cab, reaction_s: 1.28}
performance: {brake_weakness: 0.85}
events:
  - {do: stop, signal: "2"}
seed: 44637
end: {at_s: 7200, standing_s: 30}
