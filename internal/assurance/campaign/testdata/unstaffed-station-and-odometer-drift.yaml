name: unstaffed station and odometer drift
line:
  length_m: 4471
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 110}
    - {at_m: 2791, kmh: 150}
  gradients:
    - {at_m: -0, permille: 2}
    - {at_m: 603, permille: 4}
    - {at_m: 1080, permille: -11}
    - {at_m: 2148, permille: 25}
    - {at_m: 3648, permille: 16}
    - {at_m: 4123, permille: 30}
  stations:
    - {name: S3, at_m: 4180, unstaffed: true}
  coded:
    - {from_m: 3889, to_m: 4471}
  signals:
    - {id: 1d, at_m: 231, kind: distant}
    - {id: "1", at_m: 1437, kind: main, permissive: true}
    - {id: "2", at_m: 2518, kind: main, permissive: true}
    - {id: "3", at_m: 3889, kind: main, points: {from_m: 4070, to_m: 4337}, infill_m: 334}
train: {length_m: 273, max_kmh: 60, rank: A, brake: passenger, braked_percent: 191}
start: {at_m: 65, kmh: 58}
driver: {kind: cab, reaction_s: 1.7}
performance: {brake_weakness: 1}
odometer: {error_percent: 0.76}
events:
  - {do: stop, signal: "1"}
seed: 38
end: {at_s: 7200, standing_s: 30}
