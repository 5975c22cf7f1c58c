name: Codes and RIC
briefing:
  en: >-
    The rails here carry a code, which the top row of the desk shows. 270 says that the next signal is green,
    180 that it is yellow, and 75 that it is at stop. Each time the code falls, press RIC (the space bar) within 3 s.
    Then stop before signal 3, at km 3+300, and stay there.
  it: >-
    Qui il binario porta un codice, che la fila superiore del banco mostra. 270 dice che il prossimo segnale è verde,
    180 che è giallo, 75 che è a via impedita. Ogni volta che il codice scende, premi RIC (la barra spaziatrice) entro 3 s.
    Poi fermati prima del segnale 3, al km 3+300, e resta fermo.
debrief:
  en: The code changes as you pass a signal, so have a finger on RIC there. Under 75, brake for 30 km/h at 200 m before the red, and then for the stop.
  it: Il codice cambia quando superi un segnale, quindi tieni un dito su RIC. Con il 75, frena per essere a 30 km/h a 200 m dal rosso, poi fermati.
line:
  length_m: 4000
  speeds: [{at_m: 0, kmh: 100}]
  coded: [{from_m: 0, to_m: 4000}]
  signals:
    - {id: "1", at_m: 500}
    - {id: "2", at_m: 1900}
    - {id: "3", at_m: 3300, aspect: red}
start: {at_m: 200, kmh: 90}
end: {standing_s: 10}
expect:
  no_brake: true
  stops: [{before: "3"}]
