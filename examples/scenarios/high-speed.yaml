# From 250 km/h down through every code to a stop at Piana's entry signal.
name: Down through the codes
line: ../lines/main-line.yaml
train: ../trains/high-speed.yaml
performance: {power_kw_per_t: 22}
signals: [{id: entry, clears_after_stop_s: 10}]
expect:
  no_brake: true
  signals:
    - {id: B14, code: 270**}
    - {id: B16, code: 270*}
    - {id: B17, code: 270}
    - {id: B18, code: 180}
    - {id: entry, code: 75}
  speeds: [{at_m: 17000, min_kmh: 235}]
  stops: [{before: entry}]
  arrives: true
