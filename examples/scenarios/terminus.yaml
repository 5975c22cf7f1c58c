# A train runs into a terminus, stops before the buffers, changes ends and leaves
# again. A line has signals for one direction, so the way back is a second line:
# the same track, measured from the other end.
name: Into a terminus, and out again
line:
  length_m: 3000
  speeds: [{at_m: 0, kmh: 100}, {at_m: 2200, kmh: 60}]
  gradients: [{at_m: 0, permille: -5}, {at_m: 2000, permille: 0}]
  stations: [{name: Capolinea, at_m: 2850}]
  signals:
    - {id: entry-d, at_m: 900, kind: distant}
    - {id: entry, at_m: 2100, route: {track: short}, points: {from_m: 2250, to_m: 2450}}
    - {id: buffers, at_m: 2950, kind: buffer-stop}
start: {kmh: 95}
expect:
  no_brake: true
  signals: [{id: entry-d, aspect: yellow}, {id: entry, aspect: yellow-yellow}]
  stops: [{before: buffers}]
then:
  - change_ends: true
    line:
      length_m: 3000
      speeds: [{at_m: 0, kmh: 60}, {at_m: 800, kmh: 100}]
      gradients: [{at_m: 1000, permille: 5}]
      signals:
        - {id: exit, at_m: 480, side_track: true, points: {from_m: 550, to_m: 750}, clears_after_stop_s: 20}
    expect:
      arrives: true
      stops: [{before: exit}]
      speeds: [{from_m: 550, to_m: 910, max_kmh: 30}, {at_m: 2800, min_kmh: 90}]
