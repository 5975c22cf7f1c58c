name: A descent
briefing:
  en: >-
    From km 0+300 the line falls 25 m in every kilometre, and its speed is 60 km/h. The train will gather speed by itself,
    and the air brake takes some seconds to act. Keep to 60 or less as far as km 1+500, without a warning.
  it: >-
    Dal km 0+300 la linea scende di 25 m ogni chilometro, e la sua velocità è 60 km/h. Il treno accelera da solo,
    e il freno ad aria impiega qualche secondo ad agire. Non superare i 60 fino al km 1+500, senza allarmi.
debrief:
  en: Set the first notch of the brake as the descent begins, well under the limit. Cutting the power is not enough here.
  it: Inserisci la prima tacca del freno all’inizio della discesa, ben sotto il limite. Qui togliere la trazione non basta.
line:
  length_m: 3000
  speeds: [{at_m: 0, kmh: 60}]
  gradients: [{at_m: 0, permille: 0}, {at_m: 300, permille: -25}]
start: {at_m: 200, kmh: 52}
end: {at_m: 1500}
expect:
  no_brake: true
  no_warning: true
  arrives: true
