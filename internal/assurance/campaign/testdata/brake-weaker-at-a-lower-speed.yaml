name: brake weaker at a lower speed
line:
  length_m: 10303
  speeds:
    - {at_m: 0, kmh: {A: 255, B: 260, P: 285}}
    - {at_m: 296, kmh: 300}
    - {at_m: 5505, kmh: 295}
    - {at_m: 5506, kmh: {A: 280, B: 285, P: 310}}
    - {at_m: 5794, kmh: {A: 295, B: 295}}
    - {at_m: 7395, kmh: 200}
  gradients:
    - {at_m: -102, permille: -5}
    - {at_m: 4640, permille: 2}
    - {at_m: 5895, permille: -2}
    - {at_m: 6524, permille: -5}
  stations:
    - {name: S3, at_m: 5847}
    - {name: S6, at_m: 10208}
  coded:
    - {from_m: 0, to_m: 3064}
  slowdowns:
    - {from_m: 8636, to_m: 8790, kmh: 55}
  signals:
    - {id: 1d, at_m: 185, kind: distant}
    - {id: "1", at_m: 1458, kind: main, permissive: true}
    - {id: 2d, at_m: 2047, kind: distant}
    - {id: "2", at_m: 3064, kind: main, infill_m: 290}
    - {id: 3d, at_m: 3164, kind: distant}
    - {id: "3", at_m: 4618, kind: main, route: 60, points: {from_m: 4918, to_m: 5039}, head: low, rappel: 60}
    - {id: 4d, at_m: 5026, kind: distant}
    - {id: "4", at_m: 6192, kind: main}
    - {id: "5", at_m: 7744, kind: main, infill_m: 560, permissive: true}
    - {id: "6", at_m: 9377, kind: main}
train:
  length_m: 410
  max_kmh: 250
  rank: A
  brake: passenger
  rotating_mass_percent: 6
  emergency:
    build_up_s: 3.55
    decelerations:
      - {from_kmh: 0, ms2: 0.63}
      - {from_kmh: 90, ms2: 1.31}
      - {from_kmh: 130, ms2: 0.74}
start: {at_m: 767}
driver:
  kind: lineside
  reaction_s: 2.03
  mistakes:
    - {kind: releases-early, by_kmh: 19}
    - {kind: overspeeds, by_kmh: 10}
    - {kind: misses-ric}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
signals:
  - {id: "4", clears_after_stop_s: 7}
  - {id: "6", clears_after_stop_s: 6}
events:
  - {do: stop, signal: "1"}
  - {at_m: 6007, do: clear, signal: "4"}
  - {at_m: 8791, do: clear, signal: "6"}
seed: 30045
end: {at_s: 7200, standing_s: 30}
