name: infill of a mishap
line:
  length_m: 3702
  block: telephone
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 145}
  gradients:
    - {at_m: -943, permille: 6}
    - {at_m: 83, permille: -6}
    - {at_m: 3401, permille: 6}
  stations:
    - {name: S1, at_m: 2641}
    - {name: S2, at_m: 3134}
    - {name: S3, at_m: 3493}
  signals:
    - {id: 1d, at_m: 107, kind: distant}
    - id: "1"
      at_m: 1366
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
      points: {from_m: 1489, to_m: 1517}
      direction: "2"
    - {id: 2d, at_m: 1605, kind: distant}
    - id: "2"
      at_m: 2786
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 30}
      triangle: 30
      release_kmh: 10
      infill_m: 466
    - {id: "3", at_m: 3231, kind: main, direction: "3"}
train:
  length_m: 69
  max_kmh: 70
  rank: A
  four_codes: true
  brake: passenger
  braked_percent: 235
  rotating_mass_percent: 1
start: {at_m: 1019, kmh: 28}
driver: {kind: lineside, reaction_s: 2.02}
performance: {brake_weakness: 1}
events:
  - {at_m: 1851, do: lamp-failure, signal: "2", lamp: upper, for_s: 131}
seed: 90843000635903
end: {at_s: 7200, standing_s: 30}
