name: restart just past a permissive signal
line:
  length_m: 5107
  speeds:
    - {at_m: 0, kmh: 145}
    - {at_m: 2948, kmh: 110}
  gradients:
    - {at_m: -924, permille: 9}
    - {at_m: 3685, permille: 13}
  stations:
    - {name: S1, at_m: 2144}
    - {name: S2, at_m: 2766}
    - {name: S4, at_m: 5051}
  coded:
    - {from_m: 0, to_m: 5107}
  slowdowns:
    - {from_m: 1538, to_m: 1631, kmh: 60}
    - {from_m: 1704, to_m: 1812, kmh: 90}
  signals:
    - {id: 1d, at_m: 277, kind: distant}
    - {id: "1", at_m: 1646, kind: main, points: {from_m: 1772, to_m: 2074}}
    - {id: "2", at_m: 2392, kind: main, points: {from_m: 2676, to_m: 2708}, head: high, direction: "1", infill_m: 219}
    - {id: "3", at_m: 2826, kind: main, danger_m: 34, permissive: true}
    - {id: "4", at_m: 4135, kind: main, points: {from_m: 4304, to_m: 4677}}
train: {length_m: 535, max_kmh: 65, rank: C, four_codes: true, brake: freight-p, braked_percent: 43}
start: {at_m: 1103, kmh: 29}
driver: {kind: lineside, reaction_s: 0.42}
performance: {brake_weakness: 0.86}
odometer: {error_percent: -1.08, no_acceleration: true}
signals:
  - {id: "2", clears_after_stop_s: 6}
traffic:
  - {at_m: 4744, length_m: 193, kmh: 55, depart_s: 62}
events:
  - {at_m: 2116, do: clear, signal: "2"}
  - {do: stop, signal: "3"}
faults:
  doubled_percent: 12.98
  late_s: 0.19
  link: commands
  missing_balise_percent: 16
  restarts:
    - {at_m: 2838}
seed: 57222000400558
end: {at_s: 7200, standing_s: 30}
