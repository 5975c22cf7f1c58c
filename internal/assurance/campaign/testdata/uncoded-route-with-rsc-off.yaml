name: uncoded route with rsc off
line:
  length_m: 3502
  edition: 1961
  speeds:
    - {at_m: 0, kmh: 125}
    - {at_m: 2302, kmh: {A: 135, B: 135, C: 135}}
    - {at_m: 2481, kmh: 125}
    - {at_m: 2874, kmh: {A: 155, P: 180}}
    - {at_m: 3265, kmh: 160}
  gradients:
    - {at_m: 0, permille: 2}
    - {at_m: 732, permille: 5}
    - {at_m: 1696, permille: 6}
    - {at_m: 2686, permille: 4}
  stations:
    - {name: S1, at_m: 2461}
    - {name: S2, at_m: 3374}
  coded:
    - {from_m: 0, to_m: 1536, four_codes: true, unannounced: true}
  signals:
    - {id: 1d, at_m: 164, kind: distant}
    - id: "1"
      at_m: 1429
      kind: main
      route:
        junctions:
          - {kmh: 30}
        track: short
        uncoded: true
      points: {from_m: 1459, to_m: 1695}
      head: low
    - {id: 2d, at_m: 1536, kind: distant}
    - {id: "2", at_m: 2986, kind: main, points: {from_m: 3094, to_m: 3395}, semaphore: true, release_kmh: 10}
train:
  length_m: 300
  max_kmh: 210
  rank: A
  brake: passenger
  rotating_mass_percent: 1
  emergency:
    build_up_s: 8
    decelerations:
      - {from_kmh: 0, ms2: 1.2}
      - {from_kmh: 50, ms2: 1.4}
      - {from_kmh: 145, ms2: 1.5}
start: {at_m: 1238}
driver: {kind: lineside, reaction_s: 1.44}
performance: {brake_weakness: 1}
seed: 6886000048204
end: {at_s: 7200, standing_s: 30}
