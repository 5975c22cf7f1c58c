name: restart in a permissive run
line:
  length_m: 4170
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 100}
    - {at_m: 400, kmh: 80}
    - {at_m: 1557, kmh: {A: 145, B: 160, C: 160, P: 175}}
    - {at_m: 2889, kmh: 40}
    - {at_m: 2890, kmh: {A: 95, C: 105}}
  gradients:
    - {at_m: -1130, permille: 0}
    - {at_m: 2355, permille: -5}
  stations:
    - {name: S2, at_m: 3444}
    - {name: S3, at_m: 3932}
  signals:
    - {id: 1d, at_m: 389, kind: distant}
    - {id: "1", at_m: 1589, kind: main, permissive: true}
    - id: "2"
      at_m: 2893
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
      points: {from_m: 3047, to_m: 3378}
      rappel: 60
    - {id: "3", at_m: 3694, kind: main, route: 60, head: low}
train: {length_m: 40, max_kmh: 105, rank: A, brake: freight-g, braked_percent: 122, rotating_mass_percent: 11}
start: {at_m: 1253}
driver:
  kind: cab
  reaction_s: 2.5
  mistakes:
    - {kind: misses-ric}
performance: {brake_weakness: 1}
events:
  - {do: stop, signal: "1"}
faults:
  restarts:
    - {at_m: 2323}
seed: 684
end: {at_s: 7200, standing_s: 30}
