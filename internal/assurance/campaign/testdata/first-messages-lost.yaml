name: first messages lost
line:
  length_m: 5146
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 120}
    - {at_m: 3465, kmh: 50}
  stations:
    - {name: S1, at_m: 3202}
    - {name: S2, at_m: 4645, unstaffed: true}
    - {name: S3, at_m: 4879, unstaffed: true}
  coded:
    - {from_m: 1461, to_m: 5146}
  signals:
    - {id: 1d, at_m: 506, kind: distant}
    - {id: "1", at_m: 1904, kind: main, route: 100, rappel: 100}
    - {id: 2d, at_m: 2860, kind: distant}
    - {id: "2", at_m: 4096, kind: main, route: 100, points: {from_m: 4096, to_m: 4272}, side_track: true}
    - {id: "3", at_m: 4696, kind: main, route: {track: short}, points: {from_m: 4725, to_m: 4885}, infill_m: 103}
    - {id: end, at_m: 5046, kind: buffer-stop}
train:
  length_m: 500
  max_kmh: 180
  rank: C
  four_codes: true
  brake: passenger
  emergency:
    build_up_s: 2.02
    decelerations:
      - {from_kmh: 0, ms2: 0.61}
      - {from_kmh: 40, ms2: 1.5}
start: {at_m: 2523, kmh: 98}
driver:
  kind: cab
  reaction_s: 0.99
  mistakes:
    - {kind: rides-warning}
performance: {brake_weakness: 1}
signals:
  - {id: "3", clears_after_stop_s: 10}
faults:
  lost_percent: 18.02
  late_s: 0.29
  link: trackside
  outages:
    - {at_m: 4921, for_s: 6.73}
seed: 15850
end: {at_s: 7200, standing_s: 30}
