name: under power below a ceiling
line:
  length_m: 6446
  dispatcher: true
  speeds:
    - {at_m: 0, kmh: 30}
  gradients:
    - {at_m: -1500, permille: -13}
    - {at_m: -1255, permille: 12}
    - {at_m: -855, permille: -10}
    - {at_m: -713, permille: -3}
    - {at_m: -516, permille: 3}
    - {at_m: -349, permille: 1}
    - {at_m: -329, permille: 2}
    - {at_m: -186, permille: 13}
    - {at_m: -11, permille: 9}
    - {at_m: 27, permille: -7}
    - {at_m: 298, permille: -18}
    - {at_m: 512, permille: -12}
    - {at_m: 684, permille: 7}
    - {at_m: 998, permille: -5}
    - {at_m: 1116, permille: 13}
    - {at_m: 1143, permille: 2}
    - {at_m: 1318, permille: 8}
    - {at_m: 1718, permille: 2}
    - {at_m: 1853, permille: 0}
    - {at_m: 2246, permille: 5}
    - {at_m: 2549, permille: 10}
    - {at_m: 2924, permille: -7}
    - {at_m: 3273, permille: 8}
    - {at_m: 3671, permille: -5}
    - {at_m: 3986, permille: 9}
    - {at_m: 4382, permille: -6}
    - {at_m: 4600, permille: -18}
    - {at_m: 4632, permille: 17}
    - {at_m: 4799, permille: 16}
    - {at_m: 5046, permille: -14}
    - {at_m: 5355, permille: 18}
    - {at_m: 5414, permille: -9}
    - {at_m: 5582, permille: 16}
    - {at_m: 5616, permille: -10}
    - {at_m: 5728, permille: -14}
    - {at_m: 5867, permille: 8}
    - {at_m: 5970, permille: 4}
    - {at_m: 6351, permille: -5}
    - {at_m: 6371, permille: 1}
  stations:
    - {name: S2, at_m: 4448}
    - {name: S3, at_m: 5832}
    - {name: S4, at_m: 6200}
  slowdowns:
    - {from_m: 5828, to_m: 5897, kmh: 45, unmarked: true}
  signals:
    - {id: 1d, at_m: 572, kind: distant}
    - {id: "1", at_m: 1943, kind: main, infill_m: 748}
    - {id: 2d, at_m: 2625, kind: distant}
    - {id: "2", at_m: 3843, kind: main, route: 60, points: {from_m: 3862, to_m: 4262}, rappel: 60, infill_m: 290}
    - {id: "3", at_m: 4613, kind: main, route: 60, points: {from_m: 4776, to_m: 4891}, head: equal, rappel: 60}
    - {id: 4d, at_m: 4949, kind: distant}
    - {id: "4", at_m: 5953, kind: main, points: {from_m: 6235, to_m: 6255}, infill_m: 290}
train: {length_m: 1047, max_kmh: 115, rank: B, four_codes: true, brake: freight-p, braked_percent: 30}
start: {at_m: 1290, kmh: 7}
driver: {kind: lineside, reaction_s: 0.61}
performance: {brake_weakness: 1}
odometer: {no_acceleration: true}
signals:
  - {id: "3", clears_after_stop_s: 7}
events:
  - {at_m: 4519, do: clear, signal: "3"}
seed: 21405000149836
end: {at_s: 7200, standing_s: 30}
