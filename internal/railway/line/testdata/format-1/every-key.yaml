# Frozen: every release must open this file, and read it the same.
format: 1
name: Valle Alta
length_m: 24000
block: telephone
edition: current
dispatcher: true
speeds:
  - {at_m: 0, kmh: 140}
  - {at_m: 5000, kmh: {A: 90, B: 95, C: 100, P: 130}}
  - {at_m: 7000, kmh: [110, 100]}
gradients: [{at_m: 0, permille: -5}, {at_m: 3000.5, permille: 12.5}]
stations:
  - {name: Borgo, at_m: 2900}
  - {name: Città Vecchia, at_m: 9400, unstaffed: true}
coded:
  - {from_m: 0, to_m: 8000}
  - {from_m: 8000, to_m: 12000, four_codes: true, pulses: true}
  - {from_m: 14000, to_m: 18000, codes_only: true, unannounced: true}
slowdowns:
  - {from_m: 6000, to_m: 6300, kmh: 30}
  - {from_m: 12500, to_m: 12600, stop: first, unmarked: true}
  - {from_m: 13000, to_m: 13100, kmh: 20, stop: pilot}
signals:
  - {id: 1d, at_m: 1000, kind: distant, aspect: yellow, semaphore: true}
  - id: "1"
    at_m: 2200
    kind: main
    aspect: {0: red, 95: red-green}
    points: {from_m: 2300, to_m: 2500}
    head: high
    rappel: 60
    triangle: 30
    release_kmh: 10
    infill_m: 400
    permissive: true
  - {id: "2", at_m: 3400, head: low, head_out: true, direction: B, side_track: true, danger_m: 80, points: {from_m: 3450, to_m: 3550}}
  - {id: "3", at_m: 6500, route: 100, clears_after_stop_s: 20}
  - {id: "4", at_m: 9000, head: equal, route: {junctions: [{kind: symmetric, kmh: 60}, {kind: trailing, kmh: 30}], uncoded: true}}
  - {id: "5", at_m: 20000, route: {track: occupied}}
  - {id: wagon, at_m: 20700, kind: standing-vehicle}
  - {id: "6", at_m: 22000, route: {junctions: [30], track: short}}
  - {id: end, at_m: 22400, kind: buffer-stop}
traffic:
  - {name: Merci, at_m: 7000, length_m: 450, kmh: 60, depart_s: 30, stops: [{at_m: 9400, for_s: 120}]}
events:
  - {at_s: 200, do: clear, signal: "1"}
  - {at_m: 4000, do: stop, signal: "4", for_s: 60}
  - {after_stop_s: 15, do: show, signal: "5", aspect: yellow-yellow}
  - {at_s: 10, do: set-route, signal: "3", route: straight, direction: "1"}
  - {at_s: 20, do: lamp-failure, signal: "2", lamp: other-head}
  - {at_s: 50, do: repair, signal: "2"}
  - {do: balise-missing, signal: 1d}
  - {at_m: 5000, do: code-drop, for_s: 0.5}
