name: start beyond a diverging signal
line:
  length_m: 4383
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 160, B: 160, P: 180}}
    - {at_m: 3532, kmh: 160}
  gradients:
    - {at_m: -272, permille: 11}
    - {at_m: 458, permille: 1}
    - {at_m: 1792, permille: 5}
    - {at_m: 1812, permille: 1}
    - {at_m: 3142, permille: -12}
  stations:
    - {name: S1, at_m: 2707, unstaffed: true}
    - {name: S2, at_m: 4165, unstaffed: true}
  coded:
    - {from_m: 0, to_m: 4383, pulses: true}
  signals:
    - {id: 1d, at_m: 553, kind: distant}
    - id: "1"
      at_m: 1868
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
      points: {from_m: 1868, to_m: 1933}
    - {id: 2d, at_m: 2583, kind: distant}
    - {id: "2", at_m: 3383, kind: main, route: {track: short}, points: {from_m: 3576, to_m: 3763}}
train: {length_m: 64, max_kmh: 125, rank: B, brake: freight-g, braked_percent: 50}
start: {at_m: 2393, kmh: 25}
driver:
  kind: lineside
  reaction_s: 1.86
  stops:
    - {at_m: 4383, for_s: 11}
events:
  - {at_m: 2394, do: code-drop, for_s: 19.37}
seed: 14707000102951
end: {at_s: 7200, standing_s: 30}
