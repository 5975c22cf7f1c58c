name: restart forgets a standstill
line:
  length_m: 3410
  block: telephone
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 135, B: 150, P: 160}}
    - {at_m: 1690, kmh: 110}
  gradients:
    - {at_m: -60, permille: -3}
    - {at_m: 279, permille: 12}
    - {at_m: 318, permille: -9}
    - {at_m: 625, permille: -6}
    - {at_m: 760, permille: 0}
    - {at_m: 1050, permille: 4}
    - {at_m: 1450, permille: -15}
    - {at_m: 1622, permille: -9}
    - {at_m: 1790, permille: -15}
    - {at_m: 1861, permille: 7}
    - {at_m: 2027, permille: 11}
    - {at_m: 2155, permille: 2}
    - {at_m: 2255, permille: 10}
    - {at_m: 2396, permille: 4}
    - {at_m: 2423, permille: -6}
    - {at_m: 2463, permille: 13}
    - {at_m: 2670, permille: 2}
    - {at_m: 3014, permille: -7}
  stations:
    - {name: S1, at_m: 2724}
    - {name: S2, at_m: 3339}
  signals:
    - {id: 1d, at_m: 304, kind: distant}
    - {id: "1", at_m: 1653, kind: main, route: 60, points: {from_m: 1922, to_m: 2024}, semaphore: true}
    - id: "2"
      at_m: 2852
      kind: main
      route:
        junctions:
          - {kmh: 60}
          - {kind: trailing, kmh: 60}
      points: {from_m: 2992, to_m: 3226}
      triangle: 60
train: {length_m: 1418, max_kmh: 135, rank: A, brake: freight-g, braked_percent: 130}
start: {at_m: 1019, kmh: 22}
driver:
  kind: cab
  reaction_s: 0.8
  stops:
    - {at_m: 1072, for_s: 3}
  mistakes:
    - {kind: holds-keys}
    - {kind: ignores-yellow}
    - {kind: forgets-approach}
performance: {brake_weakness: 1}
faults:
  restarts:
    - {at_m: 1468}
seed: 62223
end: {at_s: 7200, standing_s: 30}
