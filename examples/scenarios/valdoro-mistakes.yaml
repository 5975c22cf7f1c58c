# The built-in line, with two mistakes that the supervisor catches.
name: Two mistakes on the way to Valdoro
line: ../lines/valdoro.yaml
train: ../trains/regional.yaml
start: {kmh: 100}
driver:
  stops: [{station: Valdoro, for_s: 1}]
  mistakes:
    - {kind: ignores-yellow, signal: 3d}
    - {kind: misses-ric, signal: "8"}
end: {standing_s: 1}
expect:
  brakes:
    - {rule: announced-speed, from_m: 4900, to_m: 6100}
    - {rule: code-acknowledgement, from_m: 12700, to_m: 12900}
  arrives: true
