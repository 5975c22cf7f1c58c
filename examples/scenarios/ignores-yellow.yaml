# The driver runs past the yellow at full speed. He is braked in time, rearms,
# and goes on when the signal clears.
name: A driver ignores a yellow
line: ../lines/valdoro.yaml
train: ../trains/regional.yaml
start: {kmh: 100}
driver:
  mistakes: [{kind: ignores-yellow, signal: 1d}]
end: {at_m: 3000}
expect:
  brakes: [{rule: approach-speed, from_m: 900, to_m: 1500}]
  stops: [{before: "1"}]
  speeds: [{from_m: 1900, to_m: 2100, max_kmh: 35}]
  arrives: true
