name: Intercity
length_m: 330
max_kmh: 200
rank: C
brake: passenger
braked_percent: 150
rotating_mass_percent: 6
