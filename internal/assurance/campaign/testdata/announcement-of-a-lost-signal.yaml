name: announcement of a lost signal
line:
  length_m: 3720
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 120, B: 125, C: 125}}
  gradients:
    - {at_m: -599, permille: 14}
    - {at_m: -199, permille: 35}
    - {at_m: -151, permille: 23}
    - {at_m: -66, permille: 1}
    - {at_m: 173, permille: 15}
    - {at_m: 293, permille: -13}
    - {at_m: 418, permille: -28}
    - {at_m: 694, permille: 25}
    - {at_m: 958, permille: -17}
    - {at_m: 1339, permille: 35}
    - {at_m: 1581, permille: -26}
    - {at_m: 1839, permille: -30}
    - {at_m: 1988, permille: 17}
    - {at_m: 2175, permille: 22}
    - {at_m: 2469, permille: -11}
    - {at_m: 2601, permille: 25}
    - {at_m: 2863, permille: -8}
    - {at_m: 3054, permille: 34}
    - {at_m: 3127, permille: -27}
    - {at_m: 3321, permille: -17}
    - {at_m: 3374, permille: 26}
    - {at_m: 3675, permille: 35}
  stations:
    - {name: S1, at_m: 2667}
    - {name: S2, at_m: 3407}
  signals:
    - {id: 1d, at_m: 575, kind: distant}
    - id: "1"
      at_m: 1944
      kind: main
      route:
        junctions:
          - {kmh: 30}
          - {kmh: 60}
      points: {from_m: 2013, to_m: 2413}
      semaphore: true
    - {id: "2", at_m: 2955, kind: main, points: {from_m: 3124, to_m: 3514}, triangle: 60, release_kmh: 10}
train: {length_m: 511, max_kmh: 90, rank: P, brake: freight-g, braked_percent: 98}
start: {at_m: 463}
driver:
  kind: cab
  reaction_s: 1.42
  mistakes:
    - {kind: ignores-yellow, from_m: 2012}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
traffic:
  - {at_m: 4008, length_m: 600, kmh: 100, depart_s: 39}
faults: {lost_percent: 15.49, late_s: 0.31, link: trackside}
seed: 50973000356812
end: {at_s: 7200, standing_s: 30}
