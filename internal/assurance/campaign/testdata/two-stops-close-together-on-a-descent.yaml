name: two stops close together on a descent
line:
  length_m: 4087
  edition: 1957
  speeds:
    - {at_m: 0, kmh: 160}
    - {at_m: 1, kmh: 150}
    - {at_m: 3588, kmh: 150}
  gradients:
    - {at_m: -1500, permille: -14}
    - {at_m: -550, permille: 23}
    - {at_m: 678, permille: 18}
    - {at_m: 990, permille: 9}
    - {at_m: 1687, permille: 23}
    - {at_m: 2808, permille: -20}
  stations:
    - {name: S1, at_m: 2468, unstaffed: true}
    - {name: S2, at_m: 3035}
    - {name: S3, at_m: 3593}
  signals:
    - {id: 1d, at_m: 268, kind: distant}
    - {id: "1", at_m: 1544, kind: main, points: {from_m: 1589, to_m: 1630}, head: high, infill_m: 229}
    - {id: "2", at_m: 2744, kind: main, route: 60, points: {from_m: 2769, to_m: 3013}, head: equal}
    - id: "3"
      at_m: 3098
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 30}
      triangle: 30
      infill_m: 328
train: {length_m: 955, max_kmh: 115, rank: A, brake: freight-p, braked_percent: 83}
start: {at_m: 920}
driver: {kind: cab, reaction_s: 0.8}
performance: {brake_weakness: 0.97}
signals:
  - {id: "3", clears_after_stop_s: 7}
events:
  - {at_m: 2932, do: clear, signal: "3"}
seed: 975
end: {at_s: 7200, standing_s: 30}
