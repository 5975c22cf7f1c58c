name: braking over a crest
line:
  length_m: 4775
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 125}
    - {at_m: 1023, kmh: {A: 120, B: 125}}
    - {at_m: 3343, kmh: {A: 140, B: 155, C: 170, P: 170}}
  gradients:
    - {at_m: -541, permille: 35}
    - {at_m: -258, permille: 24}
    - {at_m: 134, permille: 22}
    - {at_m: 1028, permille: 5}
    - {at_m: 2375, permille: -35}
    - {at_m: 3362, permille: -10}
    - {at_m: 3499, permille: 20}
    - {at_m: 3638, permille: 31}
    - {at_m: 4006, permille: -24}
    - {at_m: 4552, permille: 21}
  stations:
    - {name: S1, at_m: 2507, unstaffed: true}
  slowdowns:
    - {from_m: 4124, to_m: 4238, kmh: 15}
  signals:
    - {id: 1d, at_m: 174, kind: distant}
    - {id: "1", at_m: 1427, kind: main, points: {from_m: 1526, to_m: 1722}, triangle: 30}
    - {id: "2", at_m: 2626, kind: main}
    - {id: 3d, at_m: 2753, kind: distant}
    - {id: "3", at_m: 4113, kind: main, infill_m: 284, permissive: true}
train: {length_m: 78, max_kmh: 115, rank: A, brake: freight-p, braked_percent: 63, rotating_mass_percent: 18}
start: {kmh: 73}
driver: {kind: lineside, reaction_s: 0.43}
performance: {brake_weakness: 0.98}
signals:
  - {id: "1", clears_after_stop_s: 10}
events:
  - {at_m: 1190, do: clear, signal: "1"}
seed: 63183000442283
end: {at_s: 7200, standing_s: 30}
