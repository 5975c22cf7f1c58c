name: permissive run ends on an uncoded route
line:
  length_m: 10234
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 285}
    - {at_m: 230, kmh: {A: 215, C: 225, P: 240}}
    - {at_m: 1865, kmh: 205}
    - {at_m: 2093, kmh: 200}
    - {at_m: 2379, kmh: 265}
    - {at_m: 4915, kmh: {A: 225, C: 245, P: 260}}
  gradients:
    - {at_m: -1179, permille: 21}
    - {at_m: 39, permille: 9}
    - {at_m: 1245, permille: -30}
    - {at_m: 2187, permille: -13}
    - {at_m: 2525, permille: 35}
    - {at_m: 3625, permille: -20}
    - {at_m: 5125, permille: 17}
    - {at_m: 5389, permille: -35}
    - {at_m: 6889, permille: 5}
    - {at_m: 8389, permille: 31}
    - {at_m: 9457, permille: -3}
  stations:
    - {name: S4, at_m: 7129}
  coded:
    - {from_m: 294, to_m: 10234, four_codes: true}
  signals:
    - {id: 1d, at_m: 294, kind: distant}
    - {id: "1", at_m: 1575, kind: main, permissive: true}
    - {id: 2d, at_m: 2132, kind: distant}
    - {id: "2", at_m: 3098, kind: main, permissive: true}
    - {id: "3", at_m: 4445, kind: main, infill_m: 666, permissive: true}
    - {id: 4d, at_m: 4839, kind: distant}
    - id: "4"
      at_m: 6242
      kind: main
      route:
        junctions:
          - {kmh: 60}
        uncoded: true
      points: {from_m: 6328, to_m: 6698}
    - {id: "5", at_m: 7839, kind: main, release_kmh: 10}
    - {id: 6d, at_m: 8122, kind: distant}
    - {id: "6", at_m: 9526, kind: main, danger_m: 158, permissive: true}
train:
  length_m: 210
  max_kmh: 255
  rank: P
  brake: passenger
  rotating_mass_percent: 7
  emergency:
    build_up_s: 3.88
    decelerations:
      - {from_kmh: 0, ms2: 1.47}
      - {from_kmh: 65, ms2: 1.44}
      - {from_kmh: 175, ms2: 0.99}
start: {at_m: 582}
driver:
  kind: cab
  reaction_s: 2.43
  stops:
    - {at_m: 3508, for_s: 2}
performance: {brake_weakness: 1}
signals:
  - {id: "1", clears_after_stop_s: 2}
events:
  - {at_m: 1467, do: clear, signal: "1"}
  - {do: stop, signal: "3"}
seed: 35
end: {at_s: 7200, standing_s: 30}
