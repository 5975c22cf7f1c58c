# A pilot's board stands 18 m beyond a red. SR must pass the signal, and not be spent on the board.
line:
  length_m: 3844
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 155}
  gradients:
    - {at_m: -1500, permille: -26}
    - {at_m: -1459, permille: 13}
    - {at_m: -1069, permille: -5}
    - {at_m: -943, permille: -4}
    - {at_m: -673, permille: -28}
    - {at_m: -640, permille: -12}
    - {at_m: -537, permille: -18}
    - {at_m: -408, permille: -14}
    - {at_m: -294, permille: 10}
    - {at_m: -31, permille: -11}
    - {at_m: 262, permille: 28}
    - {at_m: 282, permille: 32}
    - {at_m: 650, permille: -14}
    - {at_m: 824, permille: -29}
    - {at_m: 973, permille: 5}
    - {at_m: 1373, permille: -1}
    - {at_m: 1417, permille: -29}
    - {at_m: 1636, permille: -12}
    - {at_m: 1675, permille: -30}
    - {at_m: 1742, permille: 11}
    - {at_m: 1989, permille: 35}
    - {at_m: 2228, permille: 29}
    - {at_m: 2248, permille: 6}
    - {at_m: 2517, permille: -35}
    - {at_m: 2828, permille: -35}
    - {at_m: 2906, permille: 24}
    - {at_m: 3098, permille: 14}
    - {at_m: 3207, permille: -18}
    - {at_m: 3339, permille: -16}
    - {at_m: 3622, permille: 7}
    - {at_m: 3650, permille: 16}
    - {at_m: 3705, permille: -19}
  stations:
    - {name: S1, at_m: 1823, unstaffed: true}
    - {name: S2, at_m: 2564}
  slowdowns:
    - {from_m: 1448, to_m: 1544, kmh: 75, stop: pilot}
    - {from_m: 3180, to_m: 3341, kmh: 20}
  signals:
    - {id: 1d, at_m: 179, kind: distant}
    - id: "1"
      at_m: 1430
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
          - {kind: symmetric, kmh: 30}
      points: {from_m: 1559, to_m: 1808}
      triangle: 60
      release_kmh: 10
    - id: "2"
      at_m: 1926
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 30}
          - {kind: symmetric, kmh: 30}
      points: {from_m: 2075, to_m: 2223}
      semaphore: true
      danger_m: 136
    - {id: "3", at_m: 2897, kind: main, permissive: true}
train:
  length_m: 137
  max_kmh: 115
  rank: B
  brake: passenger
  braked_percent: 90
  factors: {kv: 0.89, kr: 1, kt: 1.23}
start: {at_m: 779, kmh: 11}
driver:
  kind: lineside
  reaction_s: 1.21
  stops:
    - {at_m: 2365, for_s: 1}
  may_pass: ["1"]
performance: {brake_weakness: 1}
events:
  - {do: stop, signal: "1"}
seed: 74840000523885
end: {at_s: 7200, standing_s: 30}
