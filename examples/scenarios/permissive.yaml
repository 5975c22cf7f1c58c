# A permissive block signal stays at stop. After five minutes the train passes
# it, runs on sight and stops at the next staffed station.
name: A permissive signal at stop
line: ../lines/main-line.yaml
start: {at_m: 18000, kmh: 140}
signals: [{id: B17, aspect: red}]
expect:
  no_brake: true
  signals: [{id: B16, aspect: yellow, code: 180}, {id: B17, code: 75}]
  stops: [{before: B17}, {station: Piana}]
  speeds: [{from_m: 22950, to_m: 26400, max_kmh: 30}]
  arrives: true
