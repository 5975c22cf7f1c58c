# A lawful run over the built-in line: a red, routes at 30, 60 and 100, a
# slowdown, codes and two stations.
name: A lawful run to Valdoro
line: ../lines/valdoro.yaml
train: ../trains/regional.yaml
start: {kmh: 100}
driver:
  kind: lineside
  stops: [{station: Fratte, for_s: 20}, {station: Valdoro, for_s: 1}]
end: {standing_s: 1}
expect:
  no_brake: true
  no_warning: true
  arrives: true
  signals:
    - {id: 1d, aspect: yellow}
    - {id: 3d, aspect: yellow-green-flashing}
    - {id: "5", aspect: yellow-green-alternating, code: 180*}
    - {id: "6", aspect: red-green, code: 120*}
  stops: [{before: "1"}, {station: Fratte}, {station: Valdoro}]
  speeds:
    - {from_m: 2100, to_m: 2460, max_kmh: 30}
    - {from_m: 4400, to_m: 4760, min_kmh: 70, max_kmh: 80}
    - {from_m: 6100, to_m: 6510, min_kmh: 50, max_kmh: 60}
    - {from_m: 10200, to_m: 10710, min_kmh: 90, max_kmh: 100}
