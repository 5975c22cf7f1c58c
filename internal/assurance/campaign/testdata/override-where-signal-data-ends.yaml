name: override where signal data ends
line:
  length_m: 3498
  edition: 1961
  speeds:
    - {at_m: 0, kmh: {A: 115, B: 115, C: 120, P: 125}}
    - {at_m: 350, kmh: 110}
  coded:
    - {from_m: 0, to_m: 1923}
    - {from_m: 1923, to_m: 3498, codes_only: true}
  signals:
    - {id: "1", at_m: 1022, kind: main}
    - {id: "2", at_m: 1922, kind: main}
    - {id: "3", at_m: 3048, kind: main}
train:
  length_m: 40
  max_kmh: 85
  rank: C
  four_codes: true
  brake: freight-g
  braked_percent: 116
  rotating_mass_percent: 0
start: {at_m: 356, kmh: 69}
driver: {kind: cab, reaction_s: 0.76, may_pass: ["2"]}
performance: {brake_weakness: 1}
signals:
  - {id: "3", clears_after_stop_s: 6}
events:
  - {do: stop, signal: "2"}
  - {at_m: 2010, do: clear, signal: "3"}
seed: 5544000038809
end: {at_s: 7200, standing_s: 30}
