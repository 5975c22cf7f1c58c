# An invented main line with automatic block and nine codes. Its block signals
# are permissive.
name: Direttissima
length_m: 30000
speeds:
  - {at_m: 0, kmh: {A: 140, B: 160, C: 200, P: 250}}
gradients:
  - {at_m: 0, permille: 0}
  - {at_m: 9000, permille: 6}
  - {at_m: 17000, permille: -6}
  - {at_m: 24000, permille: 0}
stations:
  - {name: Piana, at_m: 26400}
coded:
  - {from_m: 0, to_m: 30000}
signals:
  - {id: B1, at_m: 1350, permissive: true}
  - {id: B2, at_m: 2700, permissive: true}
  - {id: B3, at_m: 4050, permissive: true}
  - {id: B4, at_m: 5400, permissive: true}
  - {id: B5, at_m: 6750, permissive: true}
  - {id: B6, at_m: 8100, permissive: true}
  - {id: B7, at_m: 9450, permissive: true}
  - {id: B8, at_m: 10800, permissive: true}
  - {id: B9, at_m: 12150, permissive: true}
  - {id: B10, at_m: 13500, permissive: true}
  - {id: B11, at_m: 14850, permissive: true}
  - {id: B12, at_m: 16200, permissive: true}
  - {id: B13, at_m: 17550, permissive: true}
  - {id: B14, at_m: 18900, permissive: true}
  - {id: B15, at_m: 20250, permissive: true}
  - {id: B16, at_m: 21600, permissive: true}
  - {id: B17, at_m: 22950, permissive: true}
  - {id: B18, at_m: 24300, permissive: true}
  - {id: entry, at_m: 25650, points: {from_m: 25800, to_m: 26000}}
  - {id: exit, at_m: 27000, points: {from_m: 27050, to_m: 27250}}
  - {id: B19, at_m: 28350, permissive: true}
