# Frozen: every release must open this file, and read it the same.
format: 1
name: Alta velocità
length_m: 202
max_kmh: 300
rank: P
emergency:
  build_up_s: 3
  decelerations:
    - {from_kmh: 0, ms2: 1.2}
    - {from_kmh: 200, ms2: 0.9}
service:
  build_up_s: 4.5
  decelerations: [{from_kmh: 0, ms2: 0.7}]
