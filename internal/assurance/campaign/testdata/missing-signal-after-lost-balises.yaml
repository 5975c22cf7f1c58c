# The doubt grows past balises whose messages are lost, so a missing signal is known later.
line:
  length_m: 5161
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 110, C: 125, P: 140}}
    - {at_m: 984, kmh: {A: 30, B: 30, P: 60}}
    - {at_m: 1522, kmh: {A: 130, B: 130, C: 135, P: 150}}
  gradients:
    - {at_m: -1214, permille: 5}
    - {at_m: -956, permille: 2}
    - {at_m: -898, permille: -6}
    - {at_m: -742, permille: -5}
    - {at_m: -722, permille: 4}
    - {at_m: -371, permille: -2}
    - {at_m: -198, permille: 0}
    - {at_m: 80, permille: -4}
    - {at_m: 437, permille: 3}
    - {at_m: 658, permille: 3}
    - {at_m: 854, permille: -4}
    - {at_m: 1083, permille: 4}
    - {at_m: 1296, permille: -1}
    - {at_m: 1336, permille: 3}
    - {at_m: 1365, permille: 6}
    - {at_m: 1385, permille: -1}
    - {at_m: 1416, permille: -6}
    - {at_m: 1742, permille: -6}
    - {at_m: 1832, permille: -5}
    - {at_m: 1892, permille: 3}
    - {at_m: 2194, permille: 2}
    - {at_m: 2237, permille: 5}
    - {at_m: 2637, permille: 1}
    - {at_m: 2781, permille: 3}
    - {at_m: 3058, permille: -4}
    - {at_m: 3377, permille: -1}
    - {at_m: 3713, permille: -5}
    - {at_m: 4113, permille: -2}
    - {at_m: 4214, permille: 4}
    - {at_m: 4243, permille: 3}
    - {at_m: 4566, permille: 6}
    - {at_m: 4774, permille: 2}
    - {at_m: 4831, permille: -5}
    - {at_m: 4884, permille: 3}
    - {at_m: 5002, permille: -3}
  coded:
    - {from_m: 0, to_m: 5161, pulses: true}
  signals:
    - {id: 1d, at_m: 571, kind: distant}
    - {id: "1", at_m: 1776, kind: main, permissive: true}
    - {id: "2", at_m: 4376, kind: main, release_kmh: 10}
train: {length_m: 146, max_kmh: 180, rank: A, brake: passenger, braked_percent: 130, rotating_mass_percent: 18}
start: {at_m: 1276, kmh: 26}
driver:
  kind: cab
  reaction_s: 0.36
  mistakes:
    - {kind: sleeps}
    - {kind: ignores-yellow, from_m: 5161}
    - {kind: passes-red}
performance: {brake_weakness: 1}
odometer: {error_percent: -0.75, no_acceleration: true}
signals:
  - {id: "2", clears_after_stop_s: 4}
faults:
  lost_percent: 20
  late_s: 0.47
  link: trackside
  missing_balise_percent: 10
  outages:
    - {at_m: 1896, for_s: 0.2}
seed: 27504000282738
end: {at_s: 7200, standing_s: 30}
