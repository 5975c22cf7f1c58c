name: infill of a warning before a coded zone
line:
  length_m: 4869
  edition: 1961
  speeds:
    - {at_m: 0, kmh: 120}
    - {at_m: 846, kmh: 130}
    - {at_m: 2022, kmh: {A: 110, B: 120, C: 120, P: 130}}
    - {at_m: 4454, kmh: 120}
    - {at_m: 4768, kmh: 30}
    - {at_m: 4855, kmh: {A: 150, B: 165, P: 180}}
  gradients:
    - {at_m: -490, permille: -6}
    - {at_m: -470, permille: 6}
    - {at_m: -245, permille: -2}
    - {at_m: 4554, permille: -4}
  stations:
    - {name: S2, at_m: 3825}
    - {name: S3, at_m: 4724, unstaffed: true}
  coded:
    - {from_m: 1227, to_m: 3598}
  signals:
    - {id: 1d, at_m: 114, kind: distant}
    - {id: "1", at_m: 1314, kind: main, release_kmh: 10, infill_m: 179}
    - {id: "2", at_m: 2339, kind: main, route: 60, points: {from_m: 2617, to_m: 2692}}
    - id: "3"
      at_m: 4318
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 60}
      points: {from_m: 4449, to_m: 4819}
      triangle: 30
train:
  length_m: 68
  max_kmh: 75
  rank: P
  four_codes: true
  brake: freight-g
  braked_percent: 51
  rotating_mass_percent: 20
start: {at_m: 400, kmh: 73}
driver: {kind: cab, reaction_s: 1.11}
performance: {brake_weakness: 0.59}
signals:
  - {id: "3", clears_after_stop_s: 7}
events:
  - {at_m: 3839, do: clear, signal: "3"}
seed: 19433000136035
end: {at_s: 7200, standing_s: 30}
