# The built-in line of "onboard drive" and "onboard demo". It is invented.
# No aspect is given: each follows from the routes and from the signal after it.
name: Valdoro line
length_m: 15120
speeds:
  - {at_m: 0, kmh: 120}
  - {at_m: 6400, kmh: {A: 130, B: 140}}
gradients:
  - {at_m: 0, permille: 0}
  - {at_m: 3300, permille: 8}
  - {at_m: 5000, permille: 0}
  - {at_m: 7200, permille: -10}
  - {at_m: 9000, permille: -3}
  - {at_m: 12000, permille: 0}
stations:
  - {name: Fratte, at_m: 2950}
  - {name: Valdoro, at_m: 15040}
coded:
  - {from_m: 6400, to_m: 13900}
slowdowns:
  - {from_m: 4400, to_m: 4600, kmh: 80}
signals:
  # Fratte. The entry signal stays red until the train has stopped before it,
  # and then lets it into the loop at 30.
  - {id: 1d, at_m: 900, kind: distant}
  - {id: "1", at_m: 2100, clears_after_stop_s: 5, route: 30, points: {from_m: 2180, to_m: 2300}}
  - {id: "2", at_m: 3300}
  # A junction taken at 60, under a bracket signal. The codes begin beyond it.
  - {id: 3d, at_m: 4900, kind: distant}
  - {id: "3", at_m: 6100, route: 60, head: low, points: {from_m: 6200, to_m: 6350}}
  - {id: "4", at_m: 7500}
  - {id: "5", at_m: 8850}
  # A crossover taken at 100.
  - {id: "6", at_m: 10200, route: 100, rappel: 100, points: {from_m: 10300, to_m: 10550}}
  - {id: "7", at_m: 11450}
  - {id: "8", at_m: 12700}
  # Valdoro, where the exit signal stays red.
  - {id: "9", at_m: 13900, points: {from_m: 14000, to_m: 14150}}
  - {id: "10", at_m: 15100, aspect: red}
