# One signal covers two junctions in a row, both set for the branch. The lower
# of their speeds holds until the tail has left the second.
name: Two junctions in a row
line:
  edition: "1961"
  length_m: 4000
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: junction, at_m: 2200, route: {junctions: [60, 30]}, points: {from_m: 2350, to_m: 2800}}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: yellow-green}
    - {id: junction, aspect: red-green}
  speeds: [{from_m: 2200, to_m: 2960, min_kmh: 20, max_kmh: 30}, {at_m: 3600, min_kmh: 90}]
  arrives: true
