# A signal is thrown back to red in front of the train. The code drops at once,
# and the brake follows, because the train is already inside the curve.
name: A signal thrown back
line: ../lines/main-line.yaml
start: {kmh: 140}
events: [{at_m: 4500, do: stop, signal: B4, for_s: 90}]
end: {at_m: 8000}
expect:
  brakes: [{from_m: 4500, to_m: 4520}]
  stops: [{before: B4}]
  arrives: true
