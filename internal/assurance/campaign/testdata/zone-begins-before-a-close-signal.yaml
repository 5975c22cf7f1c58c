name: zone begins before a close signal
line:
  length_m: 4701
  speeds:
    - {at_m: 0, kmh: {A: 155, B: 170, C: 170, P: 185}}
    - {at_m: 1901, kmh: 115}
    - {at_m: 3017, kmh: {A: 105, C: 120, P: 135}}
  stations:
    - {name: S4, at_m: 4494, unstaffed: true}
  coded:
    - {from_m: 2032, to_m: 4701}
  signals:
    - {id: 1d, at_m: 115, kind: distant}
    - {id: "1", at_m: 1471, kind: main, permissive: true}
    - {id: "2", at_m: 2238, kind: main, permissive: true}
    - {id: "3", at_m: 2838, kind: main, permissive: true}
    - id: "4"
      at_m: 4038
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
        uncoded: true
      points: {from_m: 4241, to_m: 4292}
      rappel: 60
      release_kmh: 10
train: {length_m: 106, max_kmh: 105, rank: C, brake: passenger, braked_percent: 97}
start: {at_m: 456, kmh: 103}
driver: {kind: lineside, reaction_s: 0.79}
performance: {brake_weakness: 1}
seed: 4750000033251
end: {at_s: 7200, standing_s: 30}
