name: new code after the last signal
line:
  length_m: 3626
  speeds:
    - {at_m: 0, kmh: 140}
    - {at_m: 1, kmh: {A: 110, B: 110}}
    - {at_m: 2582, kmh: 65}
    - {at_m: 2982, kmh: {A: 160, B: 170, C: 170, P: 180}}
  gradients:
    - {at_m: -964, permille: 6}
  coded:
    - {from_m: 0, to_m: 2127, four_codes: true}
    - {from_m: 2127, to_m: 3626, four_codes: true, codes_only: true}
  slowdowns:
    - {from_m: 1000, to_m: 1055, kmh: 65, stop: pilot}
  signals:
    - {id: "1", at_m: 1090, kind: main}
    - {id: "2", at_m: 2126, kind: main}
    - {id: "3", at_m: 3176, kind: main}
train: {length_m: 447, max_kmh: 200, rank: B, brake: passenger, braked_percent: 198}
start: {at_m: 1914, kmh: 22}
driver:
  kind: cab
  reaction_s: 1.25
  mistakes:
    - {kind: passes-red, from_m: 2015}
odometer: {error_percent: -0.5}
traffic:
  - at_m: 3655
    length_m: 355
    kmh: 115
    depart_s: 90
    stops:
      - {at_m: 3749, for_s: 52}
seed: 21443000150104
end: {at_s: 7200, standing_s: 30}
