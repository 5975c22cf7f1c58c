# An invented single line over a pass, 35‰ on both sides, with telephone block.
name: Passo del Lupo
length_m: 19000
block: telephone
speeds:
  - {at_m: 0, kmh: 90}
  - {at_m: 3000, kmh: [70, 75]}
  - {at_m: 14500, kmh: 90}
gradients:
  - {at_m: 0, permille: 4}
  - {at_m: 1500, permille: 35}
  - {at_m: 7000, permille: 0}
  - {at_m: 8800, permille: -35}
  - {at_m: 14500, permille: -6}
stations:
  - {name: Valico, at_m: 8400}
slowdowns:
  - {from_m: 11000, to_m: 11200, kmh: 30}
signals:
  - {id: 1d, at_m: 5800, kind: distant}
  - {id: "1", at_m: 7000, points: {from_m: 7150, to_m: 7250}}
  - {id: "2", at_m: 8500, points: {from_m: 8550, to_m: 8650}}
  - {id: 3d, at_m: 12600, kind: distant}
  - {id: "3", at_m: 13900}
  - {id: 4d, at_m: 15600, kind: distant}
  - {id: "4", at_m: 16800}
