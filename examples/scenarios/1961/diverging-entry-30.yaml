# Into the loop at 30 km/h, and a stop at the exit signal. The distant announces
# the speed, and the red above the entry signal's yellow confirms it.
name: Diverging entry at 30
line:
  edition: "1961"
  length_m: 4000
  speeds: [{at_m: 0, kmh: 110}]
  signals:
    - {id: distant, at_m: 1000, kind: distant}
    - {id: entry, at_m: 2200, route: 30, points: {from_m: 2350, to_m: 2500}}
    - {id: exit, at_m: 3400, aspect: red}
train: ../../trains/regional.yaml
start: {kmh: 110}
expect:
  no_brake: true
  signals:
    - {id: distant, aspect: yellow-green}
    - {id: entry, aspect: red-yellow}
  speeds: [{at_m: 2200, min_kmh: 20}, {from_m: 2200, to_m: 2660, max_kmh: 30}]
  stops: [{before: exit}]
