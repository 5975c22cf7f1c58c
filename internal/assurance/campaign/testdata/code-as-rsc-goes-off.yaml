# A code lifts the approach in the very step in which the driver switches RSC off.
line:
  length_m: 4795
  edition: 1961
  speeds:
    - {at_m: 0, kmh: 160}
    - {at_m: 188, kmh: {A: 145, C: 160}}
    - {at_m: 1881, kmh: 155}
    - {at_m: 2455, kmh: 125}
    - {at_m: 4344, kmh: 80}
    - {at_m: 4513, kmh: 120}
    - {at_m: 4529, kmh: {A: 85, B: 85, C: 90, P: 95}}
  gradients:
    - {at_m: 0, permille: -3}
    - {at_m: 562, permille: -2}
    - {at_m: 902, permille: -5}
    - {at_m: 1080, permille: -15}
    - {at_m: 2152, permille: 6}
    - {at_m: 2172, permille: 5}
    - {at_m: 3104, permille: 8}
    - {at_m: 4196, permille: 11}
    - {at_m: 4353, permille: -1}
  stations:
    - {name: S1, at_m: 2568}
    - {name: S2, at_m: 3579}
    - {name: S3, at_m: 4462, unstaffed: true}
  coded:
    - {from_m: 0, to_m: 1636, unannounced: true}
  slowdowns:
    - {from_m: 1234, to_m: 1395, kmh: 55}
    - {from_m: 1934, to_m: 2059, kmh: 75, stop: pilot}
  signals:
    - {id: 1d, at_m: 330, kind: distant}
    - {id: "1", at_m: 1636, kind: main, points: {from_m: 1926, to_m: 1951}, direction: "1"}
    - {id: "2", at_m: 3221, kind: main, points: {from_m: 3391, to_m: 3626}, direction: "3"}
    - id: "3"
      at_m: 3795
      kind: main
      route:
        junctions:
          - {kmh: 30}
          - {kind: symmetric, kmh: 60}
      points: {from_m: 3975, to_m: 4317}
      release_kmh: 10
      infill_m: 192
train: {length_m: 59, max_kmh: 85, rank: P, brake: passenger, braked_percent: 100, rotating_mass_percent: 7}
start: {at_m: 1440, kmh: 12}
driver:
  kind: cab
  reaction_s: 0.46
  mistakes:
    - {kind: sleeps}
performance: {brake_weakness: 0.39}
signals:
  - {id: "1", clears_after_stop_s: 1}
events:
  - {at_m: 1574, do: clear, signal: "1"}
faults: {missing_balise_percent: 29}
seed: 78400000548805
end: {at_s: 7200, standing_s: 30}
