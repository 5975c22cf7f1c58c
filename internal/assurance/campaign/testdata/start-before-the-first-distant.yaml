name: start before the first distant
line:
  length_m: 4455
  speeds:
    - {at_m: 0, kmh: 130}
    - {at_m: 602, kmh: 150}
    - {at_m: 709, kmh: 145}
    - {at_m: 4378, kmh: 100}
  gradients:
    - {at_m: -835, permille: -35}
    - {at_m: 3535, permille: 25}
  stations:
    - {name: S1, at_m: 2480}
    - {name: S2, at_m: 3491}
    - {name: S3, at_m: 3847}
    - {name: S4, at_m: 4201}
  slowdowns:
    - {from_m: 3787, to_m: 3886, kmh: 90}
  signals:
    - {id: 1d, at_m: 600, kind: distant}
    - {id: "1", at_m: 1865, kind: main, route: 30, points: {from_m: 2165, to_m: 2521}, head: low}
    - {id: "2", at_m: 2665, kind: main, route: 30, triangle: 60, infill_m: 239}
    - {id: "3", at_m: 3546, kind: main, points: {from_m: 3703, to_m: 3854}}
    - id: "4"
      at_m: 3930
      kind: main
      points: {from_m: 4207, to_m: 4304}
      head: high
      head_out: true
      danger_m: 94
      infill_m: 340
train:
  length_m: 354
  max_kmh: 240
  rank: B
  brake: passenger
  rotating_mass_percent: 10
  factors: {kv: 0.88, kr: 0.98, kt: 1.14}
  emergency:
    build_up_s: 7.29
    decelerations:
      - {from_kmh: 0, ms2: 0.87}
      - {from_kmh: 160, ms2: 1.5}
start: {at_m: 209, kmh: 62}
driver: {kind: lineside, reaction_s: 1.01}
performance: {brake_weakness: 1}
traffic:
  - at_m: 4518
    length_m: 120
    kmh: 135
    depart_s: 33
    stops:
      - {at_m: 4662, for_s: 56}
events:
  - {at_m: 2498, do: stop, signal: "2", for_s: 120}
seed: 3020020282360
end: {at_s: 7200, standing_s: 30}
