name: two uncoded routes in a row
line:
  length_m: 4501
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 100}
    - {at_m: 119, kmh: 120}
  gradients:
    - {at_m: -0, permille: -2}
    - {at_m: 995, permille: -6}
    - {at_m: 2388, permille: -11}
    - {at_m: 3300, permille: 6}
    - {at_m: 4205, permille: -14}
    - {at_m: 4364, permille: -9}
    - {at_m: 4384, permille: -8}
  stations:
    - {name: S1, at_m: 2370, unstaffed: true}
    - {name: S2, at_m: 3525}
    - {name: S3, at_m: 4284}
  coded:
    - {from_m: 0, to_m: 4501}
  slowdowns:
    - {from_m: 2847, to_m: 2983, kmh: 120}
  signals:
    - {id: 1d, at_m: 295, kind: distant}
    - {id: "1", at_m: 1615, kind: main, points: {from_m: 1915, to_m: 2304}}
    - id: "2"
      at_m: 3124
      kind: main
      route:
        junctions:
          - {kmh: 60}
          - {kmh: 30}
        uncoded: true
      triangle: 30
    - id: "3"
      at_m: 3841
      kind: main
      route:
        junctions:
          - {kmh: 30}
          - {kind: trailing, kmh: 60}
        uncoded: true
      points: {from_m: 3861, to_m: 3924}
      direction: "4"
train: {length_m: 773, max_kmh: 195, rank: C, brake: passenger, braked_percent: 69}
start: {at_m: 171, kmh: 65}
driver: {kind: cab, reaction_s: 2.5}
performance: {brake_weakness: 1}
signals:
  - {id: "2", clears_after_stop_s: 4}
  - {id: "3", clears_after_stop_s: 10}
seed: 27
end: {at_s: 7200, standing_s: 30}
