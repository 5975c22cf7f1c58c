# What "onboard demo" runs: lawful as far as the last yellow, which the driver ignores.
name: The demo's run to Valdoro
line: valdoro.yaml
train: regional.yaml
start: {kmh: 100}
driver:
  mistakes: [{kind: ignores-yellow, signal: "9"}]
step_s: 0.25
end: {standing_s: 1}
expect:
  brakes: [{rule: approach-speed, from_m: 13900, to_m: 14900}]
  stops: [{before: "1"}, {before: "10"}]
  arrives: true
