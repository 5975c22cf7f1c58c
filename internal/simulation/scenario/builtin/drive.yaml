# What "onboard drive" starts with: a yellow close ahead, and a signal that
# clears once it is passed. The approach speed holds all the same.
name: Driving to Valdoro
line: valdoro.yaml
train: regional.yaml
start: {at_m: 680, kmh: 100}
signals:
  - {id: "1", aspect: red, route: {}}
events:
  - {at_m: 1150, do: clear, signal: "1"}
driver:
  stops: [{station: Fratte, for_s: 10}, {station: Valdoro, for_s: 1}]
end: {standing_s: 1}
expect:
  no_brake: true
  arrives: true
