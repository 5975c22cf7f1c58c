name: steady braking over a short descent
line:
  length_m: 9636
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 260}
    - {at_m: 1927, kmh: 255}
    - {at_m: 2164, kmh: 215}
    - {at_m: 5809, kmh: 270}
  gradients:
    - {at_m: -438, permille: 11}
    - {at_m: 3941, permille: 26}
    - {at_m: 4126, permille: -29}
    - {at_m: 4193, permille: 1}
    - {at_m: 4997, permille: 11}
  stations:
    - {name: S5, at_m: 8471, unstaffed: true}
    - {name: S6, at_m: 9486}
  coded:
    - {from_m: 7389, to_m: 9636}
  signals:
    - {id: 1d, at_m: 251, kind: distant}
    - {id: "1", at_m: 1451, kind: main, danger_m: 241, permissive: true}
    - {id: "2", at_m: 2733, kind: main}
    - {id: "3", at_m: 4533, kind: main, permissive: true}
    - {id: 4d, at_m: 5149, kind: distant}
    - {id: "4", at_m: 5981, kind: main, permissive: true}
    - {id: 5d, at_m: 6159, kind: distant}
    - {id: "5", at_m: 7389, kind: main, points: {from_m: 7485, to_m: 7696}, head: high, head_out: true, direction: "4"}
    - {id: 6d, at_m: 7758, kind: distant}
    - id: "6"
      at_m: 9156
      kind: main
      route:
        junctions:
          - {kmh: 60}
          - {kmh: 130}
        uncoded: true
      points: {from_m: 9320, to_m: 9420}
      danger_m: 76
train:
  length_m: 458
  max_kmh: 300
  rank: P
  brake: passenger
  factors: {kv: 0.93, kr: 0.9, kt: 1.28}
  emergency:
    build_up_s: 7.88
    decelerations:
      - {from_kmh: 0, ms2: 0.6}
      - {from_kmh: 160, ms2: 1.01}
      - {from_kmh: 225, ms2: 1.49}
start: {at_m: 1669, kmh: 110}
driver: {kind: lineside, reaction_s: 1.55}
performance: {brake_weakness: 1}
signals:
  - {id: "3", clears_after_stop_s: 3}
  - {id: "4", clears_after_stop_s: 3}
traffic:
  - at_m: 5070
    length_m: 189
    kmh: 155
    depart_s: 11
    stops:
      - {at_m: 6247, for_s: 25}
events:
  - {at_m: 4424, do: clear, signal: "3"}
  - {at_m: 5840, do: clear, signal: "4"}
seed: 7480000052364
end: {at_s: 7200, standing_s: 30}
