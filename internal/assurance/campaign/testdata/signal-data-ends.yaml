name: signal data ends
line:
  length_m: 3820
  edition: 1961
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 155}
    - {at_m: 2972, kmh: 125}
  gradients:
    - {at_m: -450, permille: -3}
    - {at_m: 1814, permille: 6}
  coded:
    - {from_m: 0, to_m: 2117, four_codes: true}
    - {from_m: 2117, to_m: 3820, four_codes: true, codes_only: true}
  signals:
    - {id: "1", at_m: 1216, kind: main}
    - {id: "2", at_m: 2116, kind: main}
    - {id: "3", at_m: 3204, kind: main}
train:
  length_m: 610
  max_kmh: 135
  rank: A
  four_codes: true
  brake: freight-p
  braked_percent: 72
  factors: {kv: 0.77, kr: 0.97, kt: 1.06}
start: {at_m: 1568, kmh: 39}
driver: {kind: cab, reaction_s: 1.32}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
seed: 2660
end: {at_s: 7200, standing_s: 30}
