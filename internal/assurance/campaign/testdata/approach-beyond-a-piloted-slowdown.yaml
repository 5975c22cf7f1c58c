name: approach beyond a piloted slowdown
line:
  length_m: 3419
  block: telephone
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 45}
    - {at_m: 1502, kmh: 125}
    - {at_m: 1824, kmh: 120}
    - {at_m: 2018, kmh: 160}
  gradients:
    - {at_m: -796, permille: -34}
    - {at_m: -280, permille: -23}
  stations:
    - {name: S1, at_m: 2299}
    - {name: S2, at_m: 3065}
  slowdowns:
    - {from_m: 1466, to_m: 1666, kmh: 110, stop: pilot}
    - {from_m: 2287, to_m: 2429, kmh: 80}
  signals:
    - {id: 1d, at_m: 516, kind: distant}
    - id: "1"
      at_m: 1819
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 60}
          - {kind: symmetric, kmh: 60}
      points: {from_m: 1938, to_m: 2313}
      triangle: 30
    - {id: "2", at_m: 2419, kind: main, points: {from_m: 2436, to_m: 2669}}
train: {length_m: 1001, max_kmh: 130, rank: P, four_codes: true, brake: freight-p, braked_percent: 100}
start: {at_m: 305, kmh: 24}
driver: {kind: cab, reaction_s: 0.3}
performance: {brake_weakness: 1}
events:
  - {do: stop, signal: "2"}
seed: 1530020271930
end: {at_s: 7200, standing_s: 30}
