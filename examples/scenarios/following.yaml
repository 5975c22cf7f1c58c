# An intercity catches up with a freight train. Aspects and codes follow from
# where the freight is.
name: Behind a slower train
line: ../lines/main-line.yaml
train: ../trains/intercity.yaml
start: {kmh: 160}
driver: cab
traffic: [{name: Merci, at_m: 9000, length_m: 550, kmh: 80}]
expect:
  no_brake: true
  no_warning: true
  speeds: [{at_m: 4000, min_kmh: 170}, {from_m: 20000, to_m: 26000, max_kmh: 140}]
  arrives: true
