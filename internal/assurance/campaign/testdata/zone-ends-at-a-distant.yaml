name: zone ends at a distant
line:
  length_m: 6438
  edition: 1957
  speeds:
    - {at_m: 0, kmh: 155}
    - {at_m: 125, kmh: 55}
    - {at_m: 288, kmh: {A: 155, B: 160, C: 165, P: 170}}
    - {at_m: 534, kmh: {A: 160, B: 175, C: 185, P: 195}}
    - {at_m: 535, kmh: 120}
  coded:
    - {from_m: 0, to_m: 548}
  signals:
    - {id: 1d, at_m: 548, kind: distant}
    - {id: "1", at_m: 1753, kind: main, permissive: true}
    - {id: "2", at_m: 2353, kind: main, danger_m: 151}
    - {id: 3d, at_m: 2593, kind: distant}
    - {id: "3", at_m: 3903, kind: main, infill_m: 1211, permissive: true}
    - {id: 4d, at_m: 4373, kind: distant}
    - {id: "4", at_m: 5670, kind: main, permissive: true}
train: {length_m: 989, max_kmh: 70, rank: B, brake: freight-p, braked_percent: 95, rotating_mass_percent: 3}
start: {at_m: 344, kmh: 32}
driver: {kind: cab, reaction_s: 2.49}
performance: {brake_weakness: 1}
signals:
  - {id: "2", clears_after_stop_s: 2}
events:
  - {at_m: 2118, do: clear, signal: "2"}
seed: 2547
end: {at_s: 7200, standing_s: 30}
