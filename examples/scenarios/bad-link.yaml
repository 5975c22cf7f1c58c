# Messages come late, twice and out of order, the odometer is out, and the
# supervisor restarts. Only the restart stops the train.
name: A bad link
line: ../lines/valdoro.yaml
start: {kmh: 100}
driver: cab
odometer: {error_percent: 1.5}
faults:
  late_percent: 1
  reordered_percent: 1
  doubled_percent: 1
  late_s: 0.3
  restarts: [{at_m: 3800}]
seed: 7
expect:
  brakes: [{rule: input-lost, from_m: 3800, to_m: 3810}]
  arrives: true
