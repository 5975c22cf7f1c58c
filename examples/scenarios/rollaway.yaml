# The driver lets go of the brake on a 35‰ climb.
name: Rolling back on a climb
line: ../lines/mountain.yaml
start: {at_m: 4000}
driver:
  kind: manual
  actions:
    - {at_s: 5, brake: 0}
    - {after_s: 30, automatic: true}
end: {at_m: 5000}
expect:
  brakes: [{rule: rollaway, from_m: 3990, to_m: 3996}]
  arrives: true
