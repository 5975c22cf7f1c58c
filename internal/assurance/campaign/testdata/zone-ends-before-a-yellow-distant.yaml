name: zone ends before a yellow distant
line:
  length_m: 11150
  speeds:
    - {at_m: 0, kmh: 200}
    - {at_m: 2323, kmh: 290}
    - {at_m: 2915, kmh: {A: 295, C: 300, P: 305}}
    - {at_m: 3037, kmh: {A: 295, C: 305, P: 305}}
    - {at_m: 4267, kmh: {A: 220, B: 235, P: 250}}
    - {at_m: 5439, kmh: 250}
    - {at_m: 6172, kmh: 285}
    - {at_m: 7545, kmh: 125}
    - {at_m: 8002, kmh: 205}
  gradients:
    - {at_m: 0, permille: -1}
    - {at_m: 5000, permille: 6}
    - {at_m: 6647, permille: 5}
    - {at_m: 9052, permille: 6}
    - {at_m: 10091, permille: -4}
  stations:
    - {name: S2, at_m: 5064}
    - {name: S3, at_m: 7473}
    - {name: S6, at_m: 11100}
  coded:
    - {from_m: 0, to_m: 2901}
  signals:
    - {id: 1d, at_m: 313, kind: distant}
    - {id: "1", at_m: 1589, kind: main, permissive: true}
    - {id: 2d, at_m: 3233, kind: distant}
    - id: "2"
      at_m: 4033
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 30}
        track: short
      points: {from_m: 4140, to_m: 4241}
    - {id: "3", at_m: 5521, kind: main, head: high}
    - {id: 4d, at_m: 6630, kind: distant}
    - {id: "4", at_m: 7835, kind: main, permissive: true}
    - {id: "5", at_m: 9062, kind: main, permissive: true}
    - {id: 6d, at_m: 9324, kind: distant}
    - {id: "6", at_m: 10662, kind: main, direction: "3"}
train:
  length_m: 292
  max_kmh: 160
  rank: A
  brake: passenger
  rotating_mass_percent: 9
  emergency:
    build_up_s: 1.55
    decelerations:
      - {from_kmh: 0, ms2: 1.39}
      - {from_kmh: 85, ms2: 0.84}
start: {kmh: 109}
driver: {kind: cab, reaction_s: 1.14}
performance: {brake_weakness: 1}
signals:
  - {id: "1", clears_after_stop_s: 2}
  - {id: "3", clears_after_stop_s: 1}
  - {id: "4", clears_after_stop_s: 9}
  - {id: "6", clears_after_stop_s: 1}
events:
  - {at_m: 62, do: clear, signal: "1"}
  - {at_m: 3521, do: clear, signal: "3"}
  - {at_m: 7017, do: clear, signal: "4"}
  - {at_m: 10601, do: clear, signal: "6"}
seed: 26537000185761
end: {at_s: 7200, standing_s: 30}
