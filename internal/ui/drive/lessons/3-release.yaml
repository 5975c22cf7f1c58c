name: The release speed
briefing:
  en: >-
    You have passed a yellow, and signal 1, at km 1+200, is at stop. It will clear as you come near.
    The train learns that only at the signal, so it lets you reach it at the release speed. That is usually 30 km/h,
    but here there are points just beyond, and it is 10, as the yellow disc on the dial shows. Pass the signal at 10 or less.
  it: >-
    Hai superato un giallo, e il segnale 1, al km 1+200, è a via impedita. Si aprirà mentre ti avvicini.
    Il treno lo sa solo al segnale, quindi ti lascia arrivare alla velocità di rilascio. Di solito è 30 km/h,
    ma qui subito dopo ci sono degli scambi, ed è 10, come indica il disco giallo sul tachimetro. Supera il segnale a 10 o meno.
debrief:
  en: When the dial shows the 10, brake as if to stop at the signal. Let the brake go at a walking pace, and give power only once you are past.
  it: Quando il tachimetro mostra il 10, frena come per fermarti al segnale. Sfrena a passo d’uomo, e dai trazione solo dopo averlo superato.
line:
  length_m: 3000
  speeds: [{at_m: 0, kmh: 100}]
  signals:
    - {id: 1d, at_m: 200, kind: distant}
    - {id: "1", at_m: 1200, aspect: red, release_kmh: 10, points: {from_m: 1220, to_m: 1280}}
    - {id: "2", at_m: 2600}
events: [{at_m: 1080, do: clear, signal: "1"}]
start: {at_m: 950, kmh: 28}
end: {at_m: 1210}
expect:
  no_brake: true
  speeds: [{at_m: 1200, max_kmh: 13}]
  arrives: true
