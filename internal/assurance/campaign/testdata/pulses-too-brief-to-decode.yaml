name: pulses too brief to decode
line:
  length_m: 6843
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 160}
  gradients:
    - {at_m: -456, permille: 0}
    - {at_m: -56, permille: -6}
    - {at_m: -14, permille: -10}
    - {at_m: 72, permille: -15}
    - {at_m: 472, permille: 2}
    - {at_m: 617, permille: -8}
    - {at_m: 957, permille: 13}
    - {at_m: 1047, permille: -15}
    - {at_m: 1445, permille: -3}
    - {at_m: 1641, permille: 2}
    - {at_m: 1692, permille: -10}
    - {at_m: 1810, permille: -4}
    - {at_m: 2097, permille: 0}
    - {at_m: 2122, permille: 12}
    - {at_m: 2144, permille: 8}
    - {at_m: 2544, permille: -13}
    - {at_m: 2633, permille: 4}
    - {at_m: 2866, permille: -2}
    - {at_m: 3266, permille: 4}
    - {at_m: 3367, permille: 3}
    - {at_m: 3603, permille: 5}
    - {at_m: 3812, permille: 6}
    - {at_m: 4135, permille: 13}
    - {at_m: 4413, permille: -6}
    - {at_m: 4740, permille: -13}
    - {at_m: 4906, permille: 11}
    - {at_m: 5011, permille: 15}
    - {at_m: 5344, permille: 15}
    - {at_m: 5557, permille: -9}
    - {at_m: 5577, permille: 14}
    - {at_m: 5968, permille: 6}
    - {at_m: 6017, permille: 0}
    - {at_m: 6102, permille: 3}
    - {at_m: 6413, permille: 10}
    - {at_m: 6538, permille: 12}
    - {at_m: 6682, permille: 5}
  stations:
    - {name: S1, at_m: 2901}
    - {name: S2, at_m: 4469}
    - {name: S4, at_m: 6520}
  coded:
    - {from_m: 0, to_m: 6843, pulses: true}
  signals:
    - {id: 1d, at_m: 600, kind: distant}
    - id: "1"
      at_m: 1935
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
      points: {from_m: 2157, to_m: 2494}
      danger_m: 215
    - id: "2"
      at_m: 3134
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 60}
          - {kmh: 30}
        uncoded: true
      points: {from_m: 3434, to_m: 3735}
      head: low
      head_out: true
    - {id: "3", at_m: 4551, kind: main, permissive: true}
    - {id: 4d, at_m: 4691, kind: distant}
    - {id: "4", at_m: 5926, kind: main, route: {track: occupied}, points: {from_m: 6142, to_m: 6379}, direction: "4"}
    - {id: end, at_m: 6743, kind: standing-vehicle}
train: {length_m: 176, max_kmh: 80, rank: A, brake: passenger, braked_percent: 180, rotating_mass_percent: 19}
start: {at_m: 1455}
driver:
  kind: lineside
  reaction_s: 1.46
  stops:
    - {at_m: 4618, for_s: 1}
performance: {brake_weakness: 0.03}
events:
  - {at_m: 5940, do: code-drop, for_s: 9.31}
seed: 29780000208462
end: {at_s: 7200, standing_s: 30}
