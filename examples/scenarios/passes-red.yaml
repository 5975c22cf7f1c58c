# The driver keeps the approach speed, and creeps past the red. The train is tripped.
name: A red passed at low speed
line: ../lines/valdoro.yaml
start: {kmh: 100}
signals: [{id: "1", aspect: red}]
driver:
  mistakes: [{kind: passes-red, signal: "1"}]
end: {at_m: 3200}
expect:
  brakes: [{rule: signal-passed, from_m: 2100, to_m: 2110}]
  stops: [{from_m: 2100, to_m: 2180}]
  speeds: [{from_m: 2100, to_m: 3200, max_kmh: 30}]
