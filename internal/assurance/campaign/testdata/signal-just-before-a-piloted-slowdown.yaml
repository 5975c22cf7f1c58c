name: signal just before a piloted slowdown
line:
  length_m: 6069
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: {A: 115, C: 130, P: 145}}
    - {at_m: 792, kmh: 55}
    - {at_m: 4792, kmh: 150}
    - {at_m: 4857, kmh: {A: 110, C: 120}}
  gradients:
    - {at_m: -1070, permille: -2}
    - {at_m: 148, permille: 5}
    - {at_m: 4323, permille: 0}
  stations:
    - {name: S2, at_m: 3762}
    - {name: S3, at_m: 5063}
    - {name: S4, at_m: 5682}
  slowdowns:
    - {from_m: 3594, to_m: 3620, kmh: 25, stop: pilot}
  signals:
    - {id: 1d, at_m: 592, kind: distant}
    - {id: "1", at_m: 1992, kind: main}
    - {id: "2", at_m: 3587, kind: main, points: {from_m: 3675, to_m: 3715}}
    - id: "3"
      at_m: 3937
      kind: main
      route:
        junctions:
          - {kmh: 60}
          - {kmh: 60}
    - {id: 4d, at_m: 4106, kind: distant}
    - id: "4"
      at_m: 5321
      kind: main
      route:
        junctions:
          - {kind: symmetric, kmh: 60}
        track: short
      direction: "2"
      rappel: 60
      triangle: 30
    - {id: end, at_m: 5969, kind: buffer-stop}
train:
  length_m: 61
  max_kmh: 70
  rank: P
  brake: passenger
  braked_percent: 172
  factors: {kv: 0.96, kr: 0.95, kt: 1.21}
start: {at_m: 1667, kmh: 53}
driver:
  kind: lineside
  reaction_s: 2.24
  mistakes:
    - {kind: forgets-tail}
performance: {brake_weakness: 0.79}
odometer: {no_acceleration: true}
seed: 9429
end: {at_s: 7200, standing_s: 30}
