name: infill after the stop for a head out
line:
  length_m: 5904
  edition: 1957
  speeds:
    - {at_m: 0, kmh: 95}
  gradients:
    - {at_m: -456, permille: -29}
    - {at_m: 260, permille: 11}
    - {at_m: 725, permille: -9}
    - {at_m: 1513, permille: 3}
    - {at_m: 2339, permille: 21}
    - {at_m: 3109, permille: 23}
    - {at_m: 3571, permille: 35}
    - {at_m: 4850, permille: -35}
  stations:
    - {name: S4, at_m: 5825}
  coded:
    - {from_m: 0, to_m: 5490, four_codes: true}
  slowdowns:
    - {from_m: 5704, to_m: 5904, stop: first}
  signals:
    - {id: 1d, at_m: 552, kind: distant}
    - {id: "1", at_m: 1928, kind: main, permissive: true}
    - {id: "2", at_m: 3091, kind: main, release_kmh: 10, permissive: true}
    - {id: "3", at_m: 4291, kind: main, permissive: true}
    - id: "4"
      at_m: 5490
      kind: main
      route: 30
      points: {from_m: 5750, to_m: 5821}
      head: equal
      head_out: true
      release_kmh: 10
      infill_m: 255
train: {length_m: 120, max_kmh: 200, rank: B, brake: passenger, braked_percent: 223}
start: {kmh: 93}
driver: {kind: lineside, reaction_s: 0.5}
performance: {brake_weakness: 0.02}
signals:
  - {id: "2", clears_after_stop_s: 7}
events:
  - {do: stop, signal: "1"}
seed: 45833
end: {at_s: 7200, standing_s: 30}
