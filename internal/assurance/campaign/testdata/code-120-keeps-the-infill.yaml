name: code 120 keeps the infill
line:
  length_m: 4465
  speeds:
    - {at_m: 0, kmh: 80}
    - {at_m: 2367, kmh: 135}
  gradients:
    - {at_m: -666, permille: 6}
    - {at_m: -300, permille: -4}
    - {at_m: 37, permille: 3}
    - {at_m: 89, permille: 0}
    - {at_m: 169, permille: 2}
    - {at_m: 209, permille: -2}
    - {at_m: 318, permille: 1}
    - {at_m: 338, permille: 0}
    - {at_m: 721, permille: -4}
    - {at_m: 742, permille: 6}
    - {at_m: 1059, permille: 4}
    - {at_m: 1373, permille: -5}
    - {at_m: 1712, permille: 1}
    - {at_m: 2112, permille: -2}
    - {at_m: 2353, permille: -1}
    - {at_m: 2432, permille: 4}
    - {at_m: 2506, permille: -6}
    - {at_m: 2753, permille: -3}
    - {at_m: 2994, permille: -2}
    - {at_m: 3093, permille: -6}
    - {at_m: 3113, permille: -1}
    - {at_m: 3513, permille: 0}
    - {at_m: 3724, permille: 3}
    - {at_m: 4037, permille: -4}
    - {at_m: 4088, permille: -4}
    - {at_m: 4255, permille: -3}
    - {at_m: 4306, permille: -1}
  stations:
    - {name: S1, at_m: 2057}
  coded:
    - {from_m: 0, to_m: 4465, pulses: true}
  signals:
    - {id: 1d, at_m: 555, kind: distant}
    - id: "1"
      at_m: 1833
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 100}
        uncoded: true
      head: low
      rappel: 100
      infill_m: 142
    - {id: "2", at_m: 2199, kind: main, release_kmh: 10, permissive: true}
    - {id: "3", at_m: 3678, kind: main, infill_m: 154, permissive: true}
train: {length_m: 1125, max_kmh: 75, rank: B, four_codes: true, brake: freight-g, braked_percent: 77}
start: {at_m: 1773, kmh: 36}
driver: {kind: lineside, reaction_s: 2.4}
performance: {brake_weakness: 0.74}
odometer: {no_acceleration: true}
seed: 11788
end: {at_s: 7200, standing_s: 30}
