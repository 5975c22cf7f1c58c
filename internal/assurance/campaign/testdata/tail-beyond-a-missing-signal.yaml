name: tail beyond a missing signal
line:
  length_m: 4867
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 160}
    - {at_m: 1, kmh: 155}
    - {at_m: 812, kmh: 40}
    - {at_m: 1852, kmh: 95}
    - {at_m: 2252, kmh: {A: 80, B: 95, C: 110, P: 125}}
    - {at_m: 2313, kmh: 35}
    - {at_m: 2314, kmh: 140}
    - {at_m: 4546, kmh: 140}
  gradients:
    - {at_m: -813, permille: 4}
    - {at_m: 220, permille: -30}
    - {at_m: 432, permille: 11}
    - {at_m: 481, permille: 35}
    - {at_m: 1981, permille: 31}
    - {at_m: 2956, permille: -15}
    - {at_m: 4456, permille: -19}
  stations:
    - {name: S1, at_m: 2040, unstaffed: true}
    - {name: S3, at_m: 3946}
    - {name: S4, at_m: 4753, unstaffed: true}
  signals:
    - {id: 1d, at_m: 233, kind: distant}
    - {id: "1", at_m: 1619, kind: main, direction: "3", side_track: true}
    - {id: "2", at_m: 2303, kind: main, permissive: true}
    - {id: "3", at_m: 3609, kind: main, points: {from_m: 3846, to_m: 3944}, triangle: 30}
    - {id: "4", at_m: 3996, kind: main, points: {from_m: 4235, to_m: 4409}, direction: "4"}
train:
  length_m: 268
  max_kmh: 160
  rank: P
  brake: passenger
  factors: {kv: 0.87, kr: 1, kt: 1.27}
  emergency:
    build_up_s: 5.35
    decelerations:
      - {from_kmh: 0, ms2: 0.95}
      - {from_kmh: 110, ms2: 1.18}
      - {from_kmh: 150, ms2: 1.35}
  service:
    build_up_s: 8.72
    decelerations:
      - {from_kmh: 0, ms2: 0.79}
      - {from_kmh: 110, ms2: 0.86}
      - {from_kmh: 150, ms2: 1.35}
start: {at_m: 547, kmh: 29}
driver:
  kind: cab
  reaction_s: 1.15
  stops:
    - {at_m: 3038, for_s: 1}
  mistakes:
    - {kind: misses-ric}
    - {kind: holds-keys}
    - {kind: sleeps, from_m: 2013}
performance: {brake_weakness: 1}
traffic:
  - at_m: 2383
    length_m: 457
    kmh: 85
    depart_s: 12
    stops:
      - {at_m: 2415, for_s: 45}
faults: {missing_balise_percent: 13}
seed: 2304
end: {at_s: 7200, standing_s: 30}
