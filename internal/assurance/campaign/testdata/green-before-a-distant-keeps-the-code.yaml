name: green before a distant keeps the code
line:
  length_m: 9701
  speeds:
    - {at_m: 0, kmh: 215}
    - {at_m: 2104, kmh: 260}
    - {at_m: 7673, kmh: 300}
  stations:
    - {name: S1, at_m: 2437}
    - {name: S4, at_m: 7275}
    - {name: S6, at_m: 9590}
  coded:
    - {from_m: 0, to_m: 9701, pulses: true}
  signals:
    - {id: 1d, at_m: 353, kind: distant}
    - {id: "1", at_m: 1647, kind: main, route: 100, points: {from_m: 1747, to_m: 2127}}
    - {id: 2d, at_m: 1814, kind: distant}
    - {id: "2", at_m: 3053, kind: main, permissive: true}
    - {id: 3d, at_m: 3917, kind: distant}
    - {id: "3", at_m: 4717, kind: main, permissive: true}
    - {id: 4d, at_m: 4866, kind: distant}
    - {id: "4", at_m: 6232, kind: main, route: 100, points: {from_m: 6418, to_m: 6673}, rappel: 100}
    - {id: "5", at_m: 7443, kind: main}
    - {id: 6d, at_m: 8098, kind: distant}
    - {id: "6", at_m: 8972, kind: main, route: 100, points: {from_m: 9272, to_m: 9433}}
train: {length_m: 40, max_kmh: 200, rank: C, brake: passenger, braked_percent: 113, rotating_mass_percent: 11}
start: {at_m: 1216}
driver: {kind: cab, reaction_s: 2.2}
performance: {brake_weakness: 0.1}
signals:
  - {id: "6", clears_after_stop_s: 4}
events:
  - {at_m: 8831, do: clear, signal: "6"}
seed: 1807
end: {at_s: 7200, standing_s: 30}
