name: pilot just beyond a permissive signal
line:
  length_m: 4012
  speeds:
    - {at_m: 0, kmh: 130}
    - {at_m: 3829, kmh: 160}
  gradients:
    - {at_m: -220, permille: 17}
    - {at_m: 639, permille: -15}
    - {at_m: 1433, permille: 14}
    - {at_m: 2510, permille: 3}
    - {at_m: 2711, permille: 3}
    - {at_m: 2906, permille: 11}
    - {at_m: 3742, permille: -21}
    - {at_m: 4004, permille: -6}
  stations:
    - {name: S2, at_m: 3197}
    - {name: S3, at_m: 3921, unstaffed: true}
  slowdowns:
    - {from_m: 1602, to_m: 1699, kmh: 115, stop: pilot}
  signals:
    - {id: 1d, at_m: 298, kind: distant}
    - {id: "1", at_m: 1600, kind: main, permissive: true}
    - {id: "2", at_m: 2400, kind: main, route: 60, points: {from_m: 2529, to_m: 2929}, direction: "4", rappel: 60}
    - {id: "3", at_m: 3365, kind: main, points: {from_m: 3416, to_m: 3580}}
train: {length_m: 1131, max_kmh: 110, rank: P, brake: freight-g, braked_percent: 36}
start: {at_m: 883}
driver: {kind: cab, reaction_s: 2.25}
performance: {brake_weakness: 1}
signals:
  - {id: "1", clears_after_stop_s: 10}
  - {id: "2", clears_after_stop_s: 9}
events:
  - {at_m: 2253, do: clear, signal: "2"}
seed: 81524000570670
end: {at_s: 7200, standing_s: 30}
