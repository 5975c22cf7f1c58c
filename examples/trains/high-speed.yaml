# Above 200 km/h a train gives its own brake. These figures are invented.
name: Alta velocità
length_m: 200
max_kmh: 250
rank: P
brake: passenger
emergency:
  build_up_s: 3
  decelerations:
    - {from_kmh: 0, ms2: 1.2}
    - {from_kmh: 170, ms2: 1.0}
    - {from_kmh: 230, ms2: 0.85}
service:
  build_up_s: 4
  decelerations:
    - {from_kmh: 0, ms2: 1.0}
    - {from_kmh: 170, ms2: 0.8}
