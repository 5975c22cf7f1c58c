# A short diesel railcar with four-code (RS4) equipment.
name: Automotrice
length_m: 48
max_kmh: 110
rank: B
four_codes: true
brake: passenger
braked_percent: 115
