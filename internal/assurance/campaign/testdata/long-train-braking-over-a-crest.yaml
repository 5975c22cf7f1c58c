name: long train braking over a crest
line:
  length_m: 6526
  edition: 1957
  speeds:
    - {at_m: 0, kmh: 85}
    - {at_m: 400, kmh: 120}
    - {at_m: 401, kmh: 160}
    - {at_m: 631, kmh: 140}
    - {at_m: 2532, kmh: 115}
    - {at_m: 3221, kmh: 80}
  gradients:
    - {at_m: -464, permille: 7}
    - {at_m: 506, permille: -21}
    - {at_m: 1370, permille: 20}
    - {at_m: 1390, permille: 27}
    - {at_m: 2851, permille: -28}
    - {at_m: 4086, permille: -19}
    - {at_m: 4473, permille: -30}
    - {at_m: 4493, permille: -30}
    - {at_m: 5198, permille: 15}
    - {at_m: 6519, permille: -5}
  stations:
    - {name: S1, at_m: 2789}
    - {name: S3, at_m: 5133}
    - {name: S4, at_m: 6476}
  coded:
    - {from_m: 3101, to_m: 6526}
  signals:
    - {id: 1d, at_m: 430, kind: distant}
    - {id: "1", at_m: 1803, kind: main, points: {from_m: 1863, to_m: 2063}, head: high}
    - {id: "2", at_m: 3101, kind: main}
    - id: "3"
      at_m: 4453
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 30}
      points: {from_m: 4733, to_m: 5133}
      head: low
    - {id: "4", at_m: 5813, kind: main, route: 60, points: {from_m: 5965, to_m: 6334}, triangle: 60, release_kmh: 10}
train: {length_m: 623, max_kmh: 100, rank: C, brake: freight-p, braked_percent: 55}
start: {at_m: 736, kmh: 76}
driver: {kind: lineside, reaction_s: 0.96}
performance: {brake_weakness: 1}
signals:
  - {id: "2", clears_after_stop_s: 1}
  - {id: "4", clears_after_stop_s: 10}
events:
  - {at_m: 5131, do: clear, signal: "4"}
seed: 75184000526290
end: {at_s: 7200, standing_s: 30}
