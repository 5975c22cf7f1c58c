# The decoder bridges half a second without pulses, so the route is not an uncoded one.
line:
  length_m: 4999
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 85}
    - {at_m: 1307, kmh: {A: 150, B: 155, C: 170, P: 175}}
    - {at_m: 3894, kmh: 65}
    - {at_m: 3895, kmh: 90}
    - {at_m: 4077, kmh: 130}
  stations:
    - {name: S2, at_m: 3326}
    - {name: S3, at_m: 4569}
  coded:
    - {from_m: 0, to_m: 4999, pulses: true}
  signals:
    - {id: 1d, at_m: 411, kind: distant}
    - {id: "1", at_m: 1775, kind: main, infill_m: 325, permissive: true}
    - {id: "2", at_m: 2496, kind: main, route: 30, points: {from_m: 2696, to_m: 2904}, triangle: 30}
    - {id: 3d, at_m: 2969, kind: distant}
    - id: "3"
      at_m: 4075
      kind: main
      route:
        junctions:
          - {kmh: 30}
          - {kind: trailing, kmh: 60}
      points: {from_m: 4078, to_m: 4107}
      release_kmh: 10
train: {length_m: 198, max_kmh: 65, rank: P, brake: passenger, braked_percent: 86}
start: {at_m: 191}
driver: {kind: cab, reaction_s: 2.27}
performance: {brake_weakness: 1}
events:
  - {at_m: 3697, do: code-drop, for_s: 0.53}
seed: 84046000588327
end: {at_s: 7200, standing_s: 30}
