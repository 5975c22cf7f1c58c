name: on sight from a piloted slowdown
line:
  length_m: 7433
  speeds:
    - {at_m: 0, kmh: 175}
    - {at_m: 4000, kmh: {A: 240, B: 240, C: 250, P: 260}}
    - {at_m: 7308, kmh: {A: 165, B: 165}}
  gradients:
    - {at_m: -453, permille: 8}
    - {at_m: -344, permille: 28}
    - {at_m: 56, permille: -33}
    - {at_m: 431, permille: 18}
    - {at_m: 466, permille: 23}
    - {at_m: 486, permille: 32}
    - {at_m: 539, permille: -20}
    - {at_m: 778, permille: 9}
    - {at_m: 1003, permille: 10}
    - {at_m: 1057, permille: 32}
    - {at_m: 1355, permille: -35}
    - {at_m: 1446, permille: -35}
    - {at_m: 1846, permille: -5}
    - {at_m: 2152, permille: -33}
    - {at_m: 2467, permille: 5}
    - {at_m: 2657, permille: -8}
    - {at_m: 2677, permille: -10}
    - {at_m: 2760, permille: 1}
    - {at_m: 3001, permille: 10}
    - {at_m: 3303, permille: 31}
    - {at_m: 3632, permille: 34}
    - {at_m: 3697, permille: 35}
    - {at_m: 3987, permille: -11}
    - {at_m: 4230, permille: 30}
    - {at_m: 4434, permille: -19}
    - {at_m: 4557, permille: 10}
    - {at_m: 4671, permille: 7}
    - {at_m: 4765, permille: -35}
    - {at_m: 4922, permille: 10}
    - {at_m: 4975, permille: -1}
    - {at_m: 5236, permille: -9}
    - {at_m: 5329, permille: -24}
    - {at_m: 5424, permille: -6}
    - {at_m: 5805, permille: -7}
    - {at_m: 6205, permille: -21}
    - {at_m: 6563, permille: -25}
    - {at_m: 6767, permille: 19}
    - {at_m: 6885, permille: -35}
    - {at_m: 6912, permille: -20}
    - {at_m: 7042, permille: 9}
    - {at_m: 7104, permille: -30}
  stations:
    - {name: S3, at_m: 4898, unstaffed: true}
  coded:
    - {from_m: 5231, to_m: 7433}
  slowdowns:
    - {from_m: 6499, to_m: 6555, kmh: 105, stop: pilot}
  signals:
    - {id: 1d, at_m: 100, kind: distant}
    - {id: "1", at_m: 1346, kind: main, danger_m: 250, permissive: true}
    - {id: "2", at_m: 2590, kind: main, danger_m: 141, infill_m: 295, permissive: true}
    - {id: "3", at_m: 3809, kind: main, route: {track: short}, points: {from_m: 4109, to_m: 4448}, side_track: true}
    - {id: "4", at_m: 5130, kind: main, release_kmh: 10, permissive: true}
    - {id: 5d, at_m: 5231, kind: distant}
    - {id: "5", at_m: 6433, kind: main, release_kmh: 10}
train: {length_m: 142, max_kmh: 165, rank: C, four_codes: true, brake: passenger, braked_percent: 189}
start: {at_m: 654, kmh: 121}
driver: {kind: cab, reaction_s: 0.5}
performance: {brake_weakness: 0.75}
signals:
  - {id: "2", clears_after_stop_s: 2}
seed: 198
end: {at_s: 7200, standing_s: 30}
