# Neither branch is straight, so the bracket signal's heads are of equal height
# and each confirms the 60 km/h announced.
name: Symmetric junction
line:
  edition: "1961"
  length_m: 4000
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: junction, at_m: 2200, head: equal, route: {junctions: [{kind: symmetric, kmh: 60}]}, points: {from_m: 2350, to_m: 2500}}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: yellow-green-flashing}
    - {id: junction, aspect: green}
  speeds: [{from_m: 2200, to_m: 2660, min_kmh: 50, max_kmh: 60}]
  arrives: true
