# Straight into the station. The exit signal is at stop, from 600 to under
# 1200 m beyond the entry signal, so the distant gives an early warning.
name: Straight entry, short spacing
line:
  edition: "1961"
  length_m: 4000
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: entry, at_m: 2200, points: {from_m: 2350, to_m: 2500}}
    - {id: exit, at_m: 2900, aspect: red}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: yellow-flashing}
    - {id: entry, aspect: yellow}
  speeds: [{at_m: 2200, max_kmh: 80}, {from_m: 2700, to_m: 2900, max_kmh: 30}]
  stops: [{before: exit}]
