name: uncoded route after override
line:
  length_m: 3649
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 160}
  gradients:
    - {at_m: -1345, permille: 35}
    - {at_m: -848, permille: -20}
    - {at_m: -267, permille: 30}
    - {at_m: 201, permille: -14}
    - {at_m: 758, permille: -8}
    - {at_m: 1135, permille: -35}
    - {at_m: 2153, permille: 11}
  stations:
    - {name: S2, at_m: 2587, unstaffed: true}
  coded:
    - {from_m: 0, to_m: 3649, four_codes: true}
  slowdowns:
    - {from_m: 2151, to_m: 2298, kmh: 105}
  signals:
    - {id: 1d, at_m: 118, kind: distant}
    - {id: "1", at_m: 1498, kind: main}
    - id: "2"
      at_m: 2129
      kind: main
      route:
        junctions:
          - {kmh: 30}
          - {kind: trailing, kmh: 60}
        uncoded: true
      points: {from_m: 2206, to_m: 2226}
      head: equal
      infill_m: 631
    - {id: "3", at_m: 3045, kind: main, danger_m: 250, infill_m: 752, permissive: true}
train: {length_m: 219, max_kmh: 140, rank: B, brake: passenger, braked_percent: 243}
driver: {kind: cab, reaction_s: 0.58, may_pass: ["1"], no_reply: true}
performance: {brake_weakness: 1}
events:
  - {do: stop, signal: "1"}
seed: 121
end: {at_s: 7200, standing_s: 30}
