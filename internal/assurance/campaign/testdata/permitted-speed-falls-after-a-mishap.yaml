name: permitted speed falls after a mishap
line:
  length_m: 4785
  edition: 1957
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 70}
    - {at_m: 77, kmh: 65}
  stations:
    - {name: S1, at_m: 1940}
    - {name: S2, at_m: 3177}
    - {name: S4, at_m: 4304}
  coded:
    - {from_m: 0, to_m: 4785, unannounced: true}
  slowdowns:
    - {from_m: 1097, to_m: 1277}
  signals:
    - {id: 1d, at_m: 460, kind: distant}
    - {id: "1", at_m: 1677, kind: main, points: {from_m: 1747, to_m: 1796}, danger_m: 68}
    - {id: "2", at_m: 2118, kind: main, points: {from_m: 2221, to_m: 2615}, release_kmh: 10, infill_m: 50}
    - {id: "3", at_m: 3247, kind: main, permissive: true}
    - id: "4"
      at_m: 3847
      kind: main
      route:
        junctions:
          - {kmh: 30}
        track: occupied
      points: {from_m: 3853, to_m: 4063}
      head: low
    - {id: end, at_m: 4685, kind: standing-vehicle}
train: {length_m: 182, max_kmh: 195, rank: B, brake: passenger, braked_percent: 164}
start: {at_m: 1214, kmh: 1}
driver: {kind: cab, reaction_s: 1.98}
performance: {brake_weakness: 0.98}
signals:
  - {id: "1", clears_after_stop_s: 1}
events:
  - {at_m: 2618, do: stop, signal: "3", for_s: 25}
seed: 26313000184194
end: {at_s: 7200, standing_s: 30}
