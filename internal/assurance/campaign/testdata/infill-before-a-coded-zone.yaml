name: infill before a coded zone
line:
  length_m: 8373
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 220, B: 225, C: 235, P: 240}}
    - {at_m: 3917, kmh: {A: 245, P: 260}}
    - {at_m: 6336, kmh: 200}
    - {at_m: 6677, kmh: 230}
    - {at_m: 6912, kmh: 180}
    - {at_m: 6913, kmh: {A: 220, B: 235, C: 245, P: 260}}
    - {at_m: 7301, kmh: 290}
  gradients:
    - {at_m: -675, permille: -9}
    - {at_m: -275, permille: 21}
    - {at_m: 95, permille: -13}
    - {at_m: 130, permille: -2}
    - {at_m: 375, permille: -10}
    - {at_m: 775, permille: -29}
    - {at_m: 826, permille: 29}
    - {at_m: 1028, permille: -18}
    - {at_m: 1305, permille: 18}
    - {at_m: 1527, permille: 23}
    - {at_m: 1624, permille: 19}
    - {at_m: 1989, permille: 0}
    - {at_m: 2009, permille: -10}
    - {at_m: 2162, permille: -3}
    - {at_m: 2325, permille: 23}
    - {at_m: 2725, permille: 24}
    - {at_m: 2983, permille: -22}
    - {at_m: 3383, permille: -33}
    - {at_m: 3724, permille: -8}
    - {at_m: 3799, permille: 6}
    - {at_m: 3943, permille: 33}
    - {at_m: 4219, permille: 15}
    - {at_m: 4478, permille: -25}
    - {at_m: 4698, permille: 35}
    - {at_m: 4794, permille: -14}
    - {at_m: 4814, permille: -27}
    - {at_m: 5162, permille: -20}
    - {at_m: 5317, permille: 14}
    - {at_m: 5389, permille: -15}
    - {at_m: 5761, permille: -11}
    - {at_m: 5868, permille: -35}
    - {at_m: 6252, permille: -35}
    - {at_m: 6633, permille: -27}
    - {at_m: 6664, permille: 8}
    - {at_m: 7064, permille: 35}
    - {at_m: 7361, permille: 6}
    - {at_m: 7585, permille: 19}
    - {at_m: 7605, permille: 7}
    - {at_m: 7817, permille: 28}
    - {at_m: 7874, permille: -35}
    - {at_m: 8050, permille: 15}
    - {at_m: 8187, permille: 9}
  stations:
    - {name: S2, at_m: 4458}
    - {name: S3, at_m: 6056}
    - {name: S5, at_m: 8298, unstaffed: true}
  coded:
    - {from_m: 4198, to_m: 8373}
  signals:
    - {id: 1d, at_m: 595, kind: distant}
    - {id: "1", at_m: 1949, kind: main, permissive: true}
    - {id: "2", at_m: 3358, kind: main, points: {from_m: 3558, to_m: 3627}}
    - id: "3"
      at_m: 5151
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 130}
        uncoded: true
      points: {from_m: 5430, to_m: 5561}
      infill_m: 1460
    - {id: "4", at_m: 6360, kind: main}
    - {id: 5d, at_m: 6460, kind: distant}
    - {id: "5", at_m: 7775, kind: main, head: high}
train:
  length_m: 500
  max_kmh: 210
  rank: B
  brake: passenger
  factors: {kv: 0.87, kr: 1, kt: 1}
  emergency:
    build_up_s: 5.84
    decelerations:
      - {from_kmh: 0, ms2: 1.26}
      - {from_kmh: 80, ms2: 1.18}
start: {at_m: 337, kmh: 65}
driver: {kind: cab, reaction_s: 1.63}
performance: {brake_weakness: 0.74}
signals:
  - {id: "1", clears_after_stop_s: 3}
  - {id: "4", clears_after_stop_s: 3}
events:
  - {at_m: 6088, do: clear, signal: "4"}
seed: 98851000691960
end: {at_s: 7200, standing_s: 30}
