# The train joins from the branch (bivio preso di calcio). Before 1961 its signal
# showed a plain green; now the red above it imposes the speed.
name: Trailing junction
line:
  edition: "1961"
  length_m: 4000
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: junction, at_m: 2200, route: {junctions: [{kind: trailing, kmh: 30}]}, points: {from_m: 2350, to_m: 2500}}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: yellow-green}
    - {id: junction, aspect: red-green}
  speeds: [{from_m: 2200, to_m: 2660, min_kmh: 20, max_kmh: 30}]
  arrives: true
