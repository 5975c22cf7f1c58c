# The entry signal (protezione) is at stop, so its distant shows yellow.
name: Stop at the entry signal
line:
  edition: "1961"
  length_m: 4000
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: entry, at_m: 2200, aspect: red, points: {from_m: 2350, to_m: 2500}}
    - {id: exit, at_m: 3400}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: yellow}
    - {id: entry, aspect: red}
  speeds: [{from_m: 2000, to_m: 2200, max_kmh: 30}]
  stops: [{before: entry}]
  arrives: false
