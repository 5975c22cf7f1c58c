name: Merci
length_m: 550
max_kmh: 100
rank: A
brake: freight-p
braked_percent: 85
