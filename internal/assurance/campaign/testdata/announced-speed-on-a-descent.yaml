name: announced speed on a descent
line:
  length_m: 5208
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 85}
    - {at_m: 158, kmh: {A: 150, B: 155, C: 170}}
    - {at_m: 196, kmh: 135}
    - {at_m: 1893, kmh: {A: 140, C: 170}}
    - {at_m: 2027, kmh: 125}
  gradients:
    - {at_m: -94, permille: -32}
    - {at_m: 797, permille: 12}
    - {at_m: 2025, permille: 1}
    - {at_m: 2973, permille: 1}
    - {at_m: 3292, permille: -33}
    - {at_m: 4562, permille: -35}
    - {at_m: 4604, permille: -33}
  stations:
    - {name: S1, at_m: 2184, unstaffed: true}
    - {name: S2, at_m: 2994}
    - {name: S4, at_m: 5065, unstaffed: true}
  coded:
    - {from_m: 1925, to_m: 5208}
  slowdowns:
    - {from_m: 1035, to_m: 1184, kmh: 55}
  signals:
    - {id: 1d, at_m: 559, kind: distant}
    - {id: "1", at_m: 1925, kind: main, route: 60, points: {from_m: 2016, to_m: 2036}, rappel: 60}
    - id: "2"
      at_m: 2314
      kind: main
      route:
        junctions:
          - {kmh: 30}
        track: short
      points: {from_m: 2386, to_m: 2406}
      infill_m: 135
    - {id: "3", at_m: 3599, kind: main}
    - id: "4"
      at_m: 4755
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 100}
      points: {from_m: 4796, to_m: 5116}
      head: equal
train: {length_m: 1254, max_kmh: 110, rank: C, brake: freight-p, braked_percent: 94, rotating_mass_percent: 0}
start: {at_m: 434}
driver: {kind: lineside, reaction_s: 2.29}
performance: {brake_weakness: 1}
signals:
  - {id: "1", clears_after_stop_s: 7}
events:
  - {at_m: 592, do: clear, signal: "1"}
seed: 79057000553401
end: {at_s: 7200, standing_s: 30}
