name: override for a pilot before a red
line:
  length_m: 10783
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 150}
    - {at_m: 1729, kmh: 200}
    - {at_m: 1922, kmh: 300}
    - {at_m: 5922, kmh: 190}
    - {at_m: 5923, kmh: 260}
  gradients:
    - {at_m: -192, permille: 7}
    - {at_m: 2060, permille: -18}
    - {at_m: 3292, permille: -32}
    - {at_m: 8148, permille: -5}
    - {at_m: 8722, permille: -35}
    - {at_m: 8742, permille: 18}
    - {at_m: 9039, permille: -29}
  stations:
    - {name: S1, at_m: 2508, unstaffed: true}
    - {name: S4, at_m: 8188, unstaffed: true}
    - {name: S5, at_m: 9715}
    - {name: S6, at_m: 10680}
  coded:
    - {from_m: 0, to_m: 10783}
  slowdowns:
    - {from_m: 4946, to_m: 4979, kmh: 55, stop: pilot}
  signals:
    - {id: 1d, at_m: 472, kind: distant}
    - {id: "1", at_m: 1784, kind: main, points: {from_m: 1784, to_m: 2057}, head: high}
    - {id: "2", at_m: 3019, kind: main, permissive: true}
    - {id: 3d, at_m: 3726, kind: distant}
    - {id: "3", at_m: 4965, kind: main, release_kmh: 10, permissive: true}
    - {id: 4d, at_m: 5877, kind: distant}
    - id: "4"
      at_m: 7359
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 100}
        uncoded: true
      points: {from_m: 7596, to_m: 7803}
      infill_m: 290
    - {id: 5d, at_m: 7476, kind: distant}
    - id: "5"
      at_m: 8685
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 100}
        uncoded: true
      points: {from_m: 8782, to_m: 8944}
      danger_m: 114
      infill_m: 932
    - {id: 6d, at_m: 8939, kind: distant}
    - id: "6"
      at_m: 10276
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 130}
      points: {from_m: 10576, to_m: 10733}
      direction: "2"
train: {length_m: 217, max_kmh: 155, rank: A, brake: passenger, braked_percent: 129}
start: {at_m: 689}
driver:
  kind: cab
  reaction_s: 1.31
  mistakes:
    - {kind: forgets-approach, from_m: 7865}
performance: {brake_weakness: 1}
signals:
  - {id: "2", clears_after_stop_s: 10}
events:
  - {at_m: 2906, do: clear, signal: "2"}
  - {do: stop, signal: "3"}
seed: 29653
end: {at_s: 7200, standing_s: 30}
