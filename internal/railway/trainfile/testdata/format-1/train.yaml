# Frozen: every release must open this file, and read it the same.
format: 1
name: Merci
length_m: 550
max_kmh: 100
rank: A
four_codes: true
brake: freight-g
braked_percent: 70
rotating_mass_percent: 0
factors: {kv: 0.85, kr: 0.95, kt: 1.2}
