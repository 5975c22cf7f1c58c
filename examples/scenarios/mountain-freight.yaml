# 1500 m of freight over a pass, with the weakest brake that its data allows. It
# is stopped on the climb and on the descent.
name: Heavy freight over the pass
line: ../lines/mountain.yaml
train: ../trains/heavy-freight.yaml
performance: {brake_weakness: 1}
signals:
  - {id: "1", clears_after_stop_s: 30}
  - {id: "3", clears_after_stop_s: 30}
expect:
  no_brake: true
  stops: [{before: "1"}, {before: "3"}]
  arrives: true
