name: restart forgets override
line:
  length_m: 7332
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 235}
    - {at_m: 1991, kmh: 290}
    - {at_m: 6215, kmh: {A: 205, C: 215}}
  stations:
    - {name: S3, at_m: 6333}
    - {name: S4, at_m: 7176, unstaffed: true}
  coded:
    - {from_m: 6846, to_m: 7332}
  signals:
    - {id: 1d, at_m: 283, kind: distant}
    - {id: "1", at_m: 1668, kind: main, permissive: true}
    - {id: "2", at_m: 4268, kind: main, danger_m: 187, permissive: true}
    - {id: "3", at_m: 5521, kind: main, points: {from_m: 5795, to_m: 5824}, direction: "2", release_kmh: 10}
    - {id: 4d, at_m: 5986, kind: distant}
    - id: "4"
      at_m: 6846
      kind: main
      route:
        junctions:
          - {kind: trailing, kmh: 30}
      points: {from_m: 6886, to_m: 6957}
      release_kmh: 10
train:
  length_m: 316
  max_kmh: 195
  rank: A
  brake: passenger
  emergency:
    build_up_s: 7.54
    decelerations:
      - {from_kmh: 0, ms2: 0.73}
      - {from_kmh: 155, ms2: 1.3}
start: {at_m: 1179, kmh: 28}
driver: {kind: lineside, reaction_s: 1.45}
performance: {brake_weakness: 1}
signals:
  - {id: "1", clears_after_stop_s: 5}
events:
  - {at_m: 1346, do: clear, signal: "1"}
  - {do: stop, signal: "2"}
faults:
  lost_percent: 1.51
  late_s: 0.17
  link: trackside
  restarts:
    - {at_m: 4231}
seed: 96700000676903
end: {at_s: 7200, standing_s: 30}
