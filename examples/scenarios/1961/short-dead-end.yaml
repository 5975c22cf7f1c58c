# Into a short bay that ends at a buffer stop. Two yellows under the red warn of
# it, after a yellow at the distant, and the train need not stop outside first.
name: Short dead-end track
line:
  edition: "1961"
  length_m: 2750
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: entry, at_m: 2200, route: {junctions: [30], track: short}, points: {from_m: 2350, to_m: 2500}}
    - {id: buffer, at_m: 2750, kind: buffer-stop}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: yellow}
    - {id: entry, aspect: red-yellow-yellow}
  speeds: [{from_m: 2000, to_m: 2500, min_kmh: 20}, {from_m: 2000, to_m: 2750, max_kmh: 30}]
  stops: [{before: buffer}]
  arrives: true
