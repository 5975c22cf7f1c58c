name: stop at the home signal of the station
line:
  length_m: 9858
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 265, B: 270, C: 285, P: 295}}
    - {at_m: 51, kmh: 225}
    - {at_m: 65, kmh: 300}
    - {at_m: 1020, kmh: 275}
    - {at_m: 4398, kmh: {A: 220, B: 230, C: 240, P: 240}}
    - {at_m: 4677, kmh: 185}
    - {at_m: 5018, kmh: 250}
  gradients:
    - {at_m: -802, permille: -3}
    - {at_m: -511, permille: 2}
    - {at_m: -181, permille: -4}
    - {at_m: 9, permille: 6}
    - {at_m: 152, permille: 2}
    - {at_m: 341, permille: 5}
    - {at_m: 717, permille: 4}
    - {at_m: 1007, permille: 2}
    - {at_m: 1210, permille: 6}
    - {at_m: 1230, permille: -5}
    - {at_m: 1630, permille: -1}
    - {at_m: 1767, permille: -4}
    - {at_m: 2167, permille: 2}
    - {at_m: 2567, permille: -2}
    - {at_m: 2885, permille: -5}
    - {at_m: 2975, permille: 1}
    - {at_m: 3343, permille: -2}
    - {at_m: 3621, permille: -2}
    - {at_m: 3912, permille: -6}
    - {at_m: 4005, permille: 6}
    - {at_m: 4222, permille: 6}
    - {at_m: 4304, permille: 3}
    - {at_m: 4336, permille: 2}
    - {at_m: 4669, permille: -1}
    - {at_m: 4738, permille: -5}
    - {at_m: 4928, permille: 6}
    - {at_m: 5020, permille: 1}
    - {at_m: 5040, permille: -5}
    - {at_m: 5255, permille: -3}
    - {at_m: 5644, permille: 1}
    - {at_m: 5960, permille: -1}
    - {at_m: 6054, permille: -4}
    - {at_m: 6454, permille: -2}
    - {at_m: 6530, permille: 5}
    - {at_m: 6634, permille: 2}
    - {at_m: 6675, permille: 1}
    - {at_m: 6820, permille: -1}
    - {at_m: 7092, permille: 4}
    - {at_m: 7219, permille: -4}
    - {at_m: 7591, permille: -4}
    - {at_m: 7725, permille: 5}
    - {at_m: 7969, permille: 2}
    - {at_m: 8144, permille: -3}
    - {at_m: 8452, permille: -6}
    - {at_m: 8639, permille: -6}
    - {at_m: 8802, permille: 0}
    - {at_m: 9137, permille: 2}
    - {at_m: 9245, permille: -4}
    - {at_m: 9553, permille: -3}
    - {at_m: 9701, permille: -1}
    - {at_m: 9814, permille: -2}
    - {at_m: 9849, permille: -3}
  stations:
    - {name: S2, at_m: 3826, unstaffed: true}
    - {name: S4, at_m: 7091}
    - {name: S6, at_m: 9670}
  coded:
    - {from_m: 2638, to_m: 9858}
  signals:
    - {id: 1d, at_m: 102, kind: distant}
    - {id: "1", at_m: 1311, kind: main, infill_m: 352}
    - {id: 2d, at_m: 1415, kind: distant}
    - {id: "2", at_m: 2638, kind: main, points: {from_m: 2938, to_m: 2958}, triangle: 60}
    - {id: "3", at_m: 4167, kind: main, release_kmh: 10}
    - id: "4"
      at_m: 5927
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 60}
      rappel: 60
      danger_m: 238
    - {id: 5d, at_m: 6322, kind: distant}
    - {id: "5", at_m: 7727, kind: main, infill_m: 156, permissive: true}
    - id: "6"
      at_m: 9458
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 130}
      points: {from_m: 9500, to_m: 9620}
train: {length_m: 121, max_kmh: 160, rank: P, brake: passenger, braked_percent: 250}
start: {at_m: 285, kmh: 148}
driver: {kind: cab, reaction_s: 0.31}
performance: {brake_weakness: 0.17}
odometer: {no_acceleration: true}
signals:
  - {id: "6", clears_after_stop_s: 10}
events:
  - {do: stop, signal: "5"}
seed: 7718
end: {at_s: 7200, standing_s: 30}
