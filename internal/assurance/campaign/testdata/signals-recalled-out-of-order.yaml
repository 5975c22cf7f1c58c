name: signals recalled out of order
line:
  length_m: 6962
  block: telephone
  speeds:
    - {at_m: 0, kmh: {A: 80, B: 80, P: 95}}
    - {at_m: 384, kmh: 125}
    - {at_m: 671, kmh: 80}
    - {at_m: 1501, kmh: 160}
    - {at_m: 1502, kmh: {A: 160, C: 180, P: 185}}
    - {at_m: 1581, kmh: {A: 160, B: 165, C: 170, P: 170}}
    - {at_m: 3909, kmh: {A: 160, B: 175, C: 185, P: 190}}
    - {at_m: 3910, kmh: {A: 95, C: 125, P: 135}}
    - {at_m: 4267, kmh: {A: 110, B: 120, C: 135, P: 140}}
    - {at_m: 4758, kmh: 155}
  gradients:
    - {at_m: -283, permille: -25}
    - {at_m: 1173, permille: -18}
    - {at_m: 1582, permille: -15}
    - {at_m: 5837, permille: -35}
  stations:
    - {name: S1, at_m: 2564, unstaffed: true}
    - {name: S3, at_m: 6512}
    - {name: S4, at_m: 6859}
  signals:
    - {id: 1d, at_m: 330, kind: distant}
    - {id: "1", at_m: 1567, kind: main, points: {from_m: 1818, to_m: 2080}}
    - {id: "2", at_m: 2659, kind: main}
    - id: "3"
      at_m: 3962
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
      triangle: 30
      release_kmh: 10
      infill_m: 330
    - {id: 4d, at_m: 5308, kind: distant}
    - {id: "4", at_m: 6562, kind: main, route: 100, points: {from_m: 6594, to_m: 6793}, rappel: 100, infill_m: 306}
train: {length_m: 787, max_kmh: 110, rank: A, brake: freight-g, braked_percent: 69}
start: {at_m: 2482, kmh: 1}
driver: {kind: cab, reaction_s: 1.76}
performance: {brake_weakness: 0.99}
signals:
  - {id: "2", clears_after_stop_s: 8}
traffic:
  - {at_m: 7328, length_m: 440, kmh: 130, depart_s: 3}
faults:
  lost_percent: 8.82
  doubled_percent: 1.78
  late_s: 0.88
  link: trackside
  outages:
    - {at_m: 6715, for_s: 2.92}
  restarts:
    - {at_m: 6421}
seed: 34999000244995
end: {at_s: 7200, standing_s: 30}
