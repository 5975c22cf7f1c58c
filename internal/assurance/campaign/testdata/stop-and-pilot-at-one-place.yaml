name: stop and pilot at one place
line:
  length_m: 2763
  block: telephone
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 160}
    - {at_m: 1163, kmh: 100}
    - {at_m: 1164, kmh: 100}
    - {at_m: 1193, kmh: 160}
  gradients:
    - {at_m: -209, permille: -2}
    - {at_m: -183, permille: 6}
    - {at_m: -64, permille: -2}
    - {at_m: 46, permille: -6}
    - {at_m: 218, permille: -2}
    - {at_m: 512, permille: -4}
    - {at_m: 895, permille: 6}
    - {at_m: 1197, permille: 0}
    - {at_m: 1217, permille: 3}
    - {at_m: 1444, permille: 6}
    - {at_m: 1843, permille: 3}
    - {at_m: 2169, permille: -3}
    - {at_m: 2381, permille: 3}
    - {at_m: 2528, permille: -2}
  stations:
    - {name: S1, at_m: 1693}
    - {name: S2, at_m: 2326}
  slowdowns:
    - {from_m: 1000, to_m: 1143, stop: first}
    - {from_m: 1000, to_m: 1165, kmh: 35, stop: pilot}
  signals:
    - {id: 1d, at_m: 189, kind: distant}
    - {id: "1", at_m: 1402, kind: main, points: {from_m: 1554, to_m: 1706}, head: high, infill_m: 517}
    - id: "2"
      at_m: 1983
      kind: main
      route:
        junctions:
          - {kmh: 60}
        track: occupied
      points: {from_m: 2031, to_m: 2120}
      release_kmh: 10
    - {id: end, at_m: 2663, kind: standing-vehicle}
train: {length_m: 40, max_kmh: 60, rank: A, brake: freight-g, braked_percent: 92, rotating_mass_percent: 0}
start: {at_m: 886}
driver: {kind: cab, reaction_s: 2.06}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
seed: 48640000340484
end: {at_s: 7200, standing_s: 30}
