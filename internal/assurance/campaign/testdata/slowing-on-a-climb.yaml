name: slowing on a climb
line:
  length_m: 7270
  block: telephone
  speeds:
    - {at_m: 0, kmh: 40}
    - {at_m: 3154, kmh: 80}
    - {at_m: 7112, kmh: 55}
  gradients:
    - {at_m: -530, permille: 35}
    - {at_m: 806, permille: 8}
    - {at_m: 3715, permille: 16}
  stations:
    - {name: S1, at_m: 3519}
    - {name: S3, at_m: 5937}
  signals:
    - {id: 1d, at_m: 457, kind: distant}
    - {id: "1", at_m: 1822, kind: main, points: {from_m: 2085, to_m: 2121}}
    - {id: "2", at_m: 4422, kind: main, release_kmh: 10}
    - {id: "3", at_m: 5223, kind: main, points: {from_m: 5391, to_m: 5470}, head: high}
    - {id: 4d, at_m: 5364, kind: distant}
    - {id: "4", at_m: 6651, kind: main}
train:
  length_m: 730
  max_kmh: 105
  rank: C
  brake: freight-g
  braked_percent: 73
  factors: {kv: 0.76, kr: 1, kt: 1.29}
start: {at_m: 647, kmh: 38}
driver: {kind: lineside, reaction_s: 1.13}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
signals:
  - {id: "4", clears_after_stop_s: 10}
seed: 652
end: {at_s: 7200, standing_s: 30}
