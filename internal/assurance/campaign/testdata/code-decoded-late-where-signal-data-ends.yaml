name: code decoded late where signal data ends
line:
  length_m: 4843
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 300}
    - {at_m: 227, kmh: {A: 200, C: 210, P: 225}}
    - {at_m: 3001, kmh: 215}
    - {at_m: 3227, kmh: {A: 205, B: 215, C: 215}}
    - {at_m: 3310, kmh: 215}
  gradients:
    - {at_m: -848, permille: 23}
    - {at_m: 2629, permille: 8}
    - {at_m: 2912, permille: 32}
  coded:
    - {from_m: 0, to_m: 1841, four_codes: true, pulses: true}
    - {from_m: 1841, to_m: 4843, four_codes: true, pulses: true, codes_only: true}
  signals:
    - {id: "1", at_m: 940, kind: main}
    - {id: "2", at_m: 1840, kind: main}
    - {id: "3", at_m: 2993, kind: main}
    - {id: "4", at_m: 4393, kind: main}
train: {length_m: 40, max_kmh: 160, rank: P, four_codes: true, brake: passenger, braked_percent: 188}
start: {at_m: 345, kmh: 47}
driver: {kind: cab, reaction_s: 2.33}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
signals:
  - {id: "3", clears_after_stop_s: 9}
traffic:
  - {at_m: 5001, length_m: 251, kmh: 120, depart_s: 20}
seed: 83076000581534
end: {at_s: 7200, standing_s: 30}
