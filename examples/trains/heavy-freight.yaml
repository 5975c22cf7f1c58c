# As long and as slow to brake as the brake model goes.
name: Merci pesante
length_m: 1500
max_kmh: 80
rank: A
brake: freight-g
braked_percent: 70
