name: signal data returns with pulses
line:
  length_m: 6026
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 260}
    - {at_m: 174, kmh: 205}
    - {at_m: 175, kmh: 260}
    - {at_m: 1632, kmh: 200}
    - {at_m: 4013, kmh: 230}
  gradients:
    - {at_m: -556, permille: 35}
    - {at_m: -536, permille: -13}
    - {at_m: -151, permille: 24}
    - {at_m: 737, permille: -35}
    - {at_m: 2157, permille: 14}
    - {at_m: 2198, permille: -9}
    - {at_m: 3519, permille: 2}
    - {at_m: 3873, permille: 4}
    - {at_m: 4730, permille: -7}
    - {at_m: 5871, permille: -16}
  coded:
    - {from_m: 0, to_m: 2228, pulses: true, codes_only: true}
    - {from_m: 2228, to_m: 6026, pulses: true}
  signals:
    - {id: "1", at_m: 1137, kind: main}
    - {id: "2", at_m: 2227, kind: main}
    - {id: "3", at_m: 3127, kind: main}
    - {id: "4", at_m: 4027, kind: main}
    - {id: "5", at_m: 5165, kind: main}
train:
  length_m: 480
  max_kmh: 300
  rank: A
  brake: passenger
  emergency:
    build_up_s: 8
    decelerations:
      - {from_kmh: 0, ms2: 1.3}
      - {from_kmh: 80, ms2: 0.94}
      - {from_kmh: 165, ms2: 1.17}
start: {at_m: 1138, kmh: 71}
driver: {kind: cab, reaction_s: 1.62}
performance: {brake_weakness: 1}
signals:
  - {id: "5", clears_after_stop_s: 2}
traffic:
  - {at_m: 3705, length_m: 478, kmh: 65, depart_s: 31}
events:
  - {at_m: 4999, do: clear, signal: "5"}
seed: 56546000395823
end: {at_s: 7200, standing_s: 30}
