# The line of the trips in this folder: a signal at stop, which clears after 110 s.
name: Approach to a station
speeds:
  - {at_m: 0, kmh: 120}
signals:
  - {id: 1d, at_m: 1000, kind: distant, aspect: yellow}
  - {id: "1", at_m: 2200, kind: main, aspect: {0: red, 110: green}}
  - {id: "2", at_m: 4200, kind: main, aspect: green}
