name: A red, with no order
briefing:
  en: >-
    Signal 1, at km 1+200, is at stop, and you have no order to pass it. The SR key would let you by,
    because the train cannot know whether you have one. Stop before the signal, wait until it clears, and go on past it.
  it: >-
    Il segnale 1, al km 1+200, è a via impedita, e non hai l’ordine di superarlo. Il tasto SR ti lascerebbe passare,
    perché il treno non può sapere se lo hai. Fermati prima del segnale, aspetta che si apra e prosegui.
debrief:
  en: Stop short of a red, and wait for it to clear. Never press SR without an order, since the track beyond may be occupied.
  it: Fermati prima del rosso e aspetta che si apra. Non premere mai SR senza un ordine, perché oltre il binario può essere occupato.
line:
  length_m: 3000
  speeds: [{at_m: 0, kmh: 100}]
  signals:
    - {id: 1d, at_m: 200, kind: distant}
    - {id: "1", at_m: 1200, clears_after_stop_s: 15}
    - {id: "2", at_m: 2600}
start: {at_m: 1020, kmh: 25}
end: {at_m: 1310}
expect:
  no_brake: true
  stops: [{before: "1"}]
  arrives: true
