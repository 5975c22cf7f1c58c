name: restart on sight with codes alone
line:
  length_m: 3341
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 225}
    - {at_m: 1875, kmh: 240}
    - {at_m: 1876, kmh: {A: 275, P: 305}}
  gradients:
    - {at_m: 0, permille: -6}
  coded:
    - {from_m: 0, to_m: 3341, codes_only: true}
  slowdowns:
    - {from_m: 1423, to_m: 1594, kmh: 90, unmarked: true}
    - {from_m: 1995, to_m: 2194, stop: pilot}
  signals:
    - {id: "1", at_m: 1091, kind: main}
    - {id: "2", at_m: 1991, kind: main}
    - {id: "3", at_m: 2891, kind: main}
train:
  length_m: 177
  max_kmh: 205
  rank: B
  brake: passenger
  rotating_mass_percent: 14
  emergency:
    build_up_s: 3.47
    decelerations:
      - {from_kmh: 0, ms2: 1.32}
      - {from_kmh: 145, ms2: 1.47}
start: {at_m: 1092, kmh: 61}
driver: {kind: lineside, reaction_s: 0.84}
performance: {brake_weakness: 0.12}
signals:
  - {id: "3", clears_after_stop_s: 10}
traffic:
  - at_m: 3444
    length_m: 57
    kmh: 115
    depart_s: 47
    stops:
      - {at_m: 3514, for_s: 26}
events:
  - {at_m: 2781, do: clear, signal: "3"}
faults:
  restarts:
    - {at_m: 1275}
    - {at_m: 2370}
seed: 17268000120880
end: {at_s: 7200, standing_s: 30}
