# Straight into the station. The exit signal (partenza) is at stop, 1200 m or
# more beyond the entry signal, so one yellow is warning enough.
name: Straight entry, long spacing
line:
  edition: "1961"
  length_m: 4000
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: entry, at_m: 2200, points: {from_m: 2350, to_m: 2500}}
    - {id: exit, at_m: 3500, aspect: red}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: green}
    - {id: entry, aspect: yellow}
  speeds: [{at_m: 2000, min_kmh: 105}, {from_m: 3300, to_m: 3500, max_kmh: 30}]
  stops: [{before: exit}]
