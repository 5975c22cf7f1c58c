name: override for a pilot and a permissive signal
line:
  length_m: 4986
  edition: 1961
  speeds:
    - {at_m: 0, kmh: 95}
  stations:
    - {name: S1, at_m: 2513, unstaffed: true}
    - {name: S2, at_m: 3492}
    - {name: S4, at_m: 4815}
  slowdowns:
    - {from_m: 3575, to_m: 3620, kmh: 90, stop: pilot}
  signals:
    - {id: 1d, at_m: 381, kind: distant}
    - {id: "1", at_m: 1707, kind: main, points: {from_m: 1777, to_m: 2040}}
    - {id: "2", at_m: 2992, kind: main, route: 30, points: {from_m: 3292, to_m: 3441}}
    - {id: "3", at_m: 3578, kind: main, permissive: true}
    - {id: "4", at_m: 4202, kind: main, danger_m: 112, infill_m: 257}
train: {length_m: 942, max_kmh: 100, rank: C, brake: freight-g, braked_percent: 72, rotating_mass_percent: 19}
start: {at_m: 766, kmh: 61}
driver:
  kind: cab
  reaction_s: 0.86
  stops:
    - {at_m: 4275, for_s: 3}
  mistakes:
    - {kind: forgets-approach}
    - {kind: forgets-tail, from_m: 2913}
performance: {brake_weakness: 0.94}
signals:
  - {id: "2", clears_after_stop_s: 4}
events:
  - {at_m: 2844, do: clear, signal: "2"}
  - {do: stop, signal: "3"}
faults:
  lost_percent: 1.18
  doubled_percent: 8.15
  late_s: 0.53
  outages:
    - {at_m: 4552, for_s: 6.19, link: trackside}
seed: 59312000415186
end: {at_s: 7200, standing_s: 30}
