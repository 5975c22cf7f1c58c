name: green vouches for nothing with codes
line:
  length_m: 4820
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 120, B: 120, C: 120, P: 120}}
  gradients:
    - {at_m: -866, permille: -22}
    - {at_m: -519, permille: -35}
    - {at_m: -193, permille: 0}
    - {at_m: 158, permille: -22}
    - {at_m: 450, permille: -26}
    - {at_m: 557, permille: -12}
    - {at_m: 843, permille: 0}
    - {at_m: 940, permille: -24}
    - {at_m: 1122, permille: 35}
    - {at_m: 1155, permille: 30}
    - {at_m: 1504, permille: -35}
    - {at_m: 1645, permille: 5}
    - {at_m: 1665, permille: -29}
    - {at_m: 1830, permille: 11}
    - {at_m: 1901, permille: -8}
    - {at_m: 1982, permille: -33}
    - {at_m: 2378, permille: -28}
    - {at_m: 2621, permille: 12}
    - {at_m: 2815, permille: 19}
    - {at_m: 3215, permille: -33}
    - {at_m: 3599, permille: -35}
    - {at_m: 3930, permille: 9}
    - {at_m: 4056, permille: -18}
    - {at_m: 4199, permille: -24}
    - {at_m: 4528, permille: -22}
    - {at_m: 4610, permille: -27}
  stations:
    - {name: S1, at_m: 2093}
    - {name: S4, at_m: 4446}
  coded:
    - {from_m: 0, to_m: 4820}
  signals:
    - {id: 1d, at_m: 600, kind: distant}
    - {id: "1", at_m: 1833, kind: main, points: {from_m: 1929, to_m: 2072}, release_kmh: 10, infill_m: 164}
    - {id: "2", at_m: 2259, kind: main, permissive: true}
    - {id: "3", at_m: 3035, kind: main, danger_m: 133, permissive: true}
    - id: "4"
      at_m: 3836
      kind: main
      route: 30
      points: {from_m: 3967, to_m: 4023}
      side_track: true
      release_kmh: 10
train:
  length_m: 727
  max_kmh: 100
  rank: C
  brake: freight-g
  braked_percent: 100
  factors: {kv: 0.95, kr: 0.99, kt: 1.27}
start: {at_m: 900, kmh: 96}
driver: {kind: cab, reaction_s: 0.79}
performance: {brake_weakness: 1}
seed: 64582
end: {at_s: 7200, standing_s: 30}
