name: one stop for two slowdowns
line:
  length_m: 9126
  speeds:
    - {at_m: 0, kmh: 150}
    - {at_m: 308, kmh: 255}
    - {at_m: 309, kmh: 225}
    - {at_m: 2921, kmh: 260}
    - {at_m: 6404, kmh: 295}
    - {at_m: 8522, kmh: 225}
  gradients:
    - {at_m: -628, permille: -14}
    - {at_m: 67, permille: -9}
    - {at_m: 1488, permille: 13}
    - {at_m: 2394, permille: -14}
    - {at_m: 2460, permille: 14}
    - {at_m: 2877, permille: 15}
    - {at_m: 3631, permille: 2}
    - {at_m: 4551, permille: -15}
    - {at_m: 5543, permille: -15}
    - {at_m: 7043, permille: 14}
    - {at_m: 8207, permille: 15}
    - {at_m: 9070, permille: 15}
  stations:
    - {name: S2, at_m: 5124}
  coded:
    - {from_m: 0, to_m: 9126}
  slowdowns:
    - {from_m: 2050, to_m: 2185, kmh: 10, stop: pilot}
    - {from_m: 2070, to_m: 2177, kmh: 40, stop: first}
  signals:
    - {id: 1d, at_m: 596, kind: distant}
    - {id: "1", at_m: 1996, kind: main, danger_m: 182, permissive: true}
    - {id: 2d, at_m: 2408, kind: distant}
    - {id: "2", at_m: 3651, kind: main}
    - {id: "3", at_m: 5197, kind: main}
    - {id: "4", at_m: 6794, kind: main}
    - {id: "5", at_m: 8300, kind: main, permissive: true}
train:
  length_m: 500
  max_kmh: 180
  rank: C
  brake: passenger
  emergency:
    build_up_s: 1.15
    decelerations:
      - {from_kmh: 0, ms2: 1.29}
      - {from_kmh: 110, ms2: 1.06}
start: {at_m: 382, kmh: 120}
driver: {kind: cab, reaction_s: 0.66}
performance: {brake_weakness: 0.38}
events:
  - {do: stop, signal: "1"}
  - {do: stop, signal: "5"}
seed: 44834
end: {at_s: 7200, standing_s: 30}
