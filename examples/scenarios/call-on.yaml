# The entry signal has failed. With an order to pass it, the driver stops,
# presses SR and runs on sight to the next main signal.
name: Past a dark signal with SR
line: ../lines/valdoro.yaml
start: {kmh: 100}
events: [{do: lamp-failure, signal: "1"}]
driver: {may_pass: ["1"]}
end: {at_m: 4000}
expect:
  no_brake: true
  signals: [{id: 1d, aspect: yellow}, {id: "1", aspect: dark}]
  stops: [{before: "1"}]
  speeds: [{from_m: 2100, to_m: 3300, max_kmh: 30}, {at_m: 3900, min_kmh: 80}]
