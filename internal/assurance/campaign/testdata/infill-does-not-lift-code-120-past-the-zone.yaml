name: infill does not lift code 120 past the zone
line:
  length_m: 6977
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 110}
    - {at_m: 3827, kmh: 160}
  gradients:
    - {at_m: -1450, permille: -4}
    - {at_m: -314, permille: -34}
    - {at_m: -187, permille: 34}
    - {at_m: 902, permille: 25}
    - {at_m: 1200, permille: 7}
    - {at_m: 2392, permille: -14}
    - {at_m: 3355, permille: 25}
    - {at_m: 4527, permille: -21}
    - {at_m: 5959, permille: 26}
  stations:
    - {name: S1, at_m: 3305}
    - {name: S2, at_m: 4853}
    - {name: S3, at_m: 5882}
    - {name: S4, at_m: 6528, unstaffed: true}
  coded:
    - {from_m: 0, to_m: 5055}
  signals:
    - {id: 1d, at_m: 538, kind: distant}
    - {id: "1", at_m: 1753, kind: main, points: {from_m: 1906, to_m: 2306}, triangle: 30, infill_m: 164}
    - {id: "2", at_m: 3863, kind: main, points: {from_m: 4050, to_m: 4178}}
    - {id: 3d, at_m: 4056, kind: distant}
    - id: "3"
      at_m: 5378
      kind: main
      points: {from_m: 5594, to_m: 5763}
      direction: "2"
      side_track: true
      infill_m: 250
    - {id: "4", at_m: 5977, kind: main, points: {from_m: 5977, to_m: 6211}, head: high, head_out: true}
train: {length_m: 467, max_kmh: 125, rank: B, brake: freight-p, braked_percent: 100, rotating_mass_percent: 10}
start: {at_m: 1639}
driver: {kind: cab, reaction_s: 0.3, may_pass: ["1"], no_reply: true}
performance: {brake_weakness: 1}
signals:
  - {id: "4", clears_after_stop_s: 2}
events:
  - {do: stop, signal: "1"}
  - {at_m: 5693, do: clear, signal: "4"}
seed: 11490
end: {at_s: 7200, standing_s: 30}
