# Frozen: every release must open this file, and read it the same. It has every
# key of format 1. Do not edit it; add another file for a later format.
format: 1
name: Every key
line:
  length_m: 9000
  dispatcher: true
  speeds: [{at_m: 0, kmh: 100}]
  stations: [{name: Fratte, at_m: 2900}]
  coded: [{from_m: 0, to_m: 9000}]
  signals:
    - {id: 1d, at_m: 1000, kind: distant}
    - {id: "1", at_m: 2200, points: {from_m: 2300, to_m: 2400}}
    - {id: "2", at_m: 3500}
    - {id: "3", at_m: 4800, permissive: true}
    - {id: "4", at_m: 6100}
train: {length_m: 160, max_kmh: 140, rank: B, brake: passenger, braked_percent: 130}
params: {vigilance: true}
start: {at_m: 100, kmh: 80}
driver:
  kind: cab
  reaction_s: 1.5
  max_kmh: 90
  stops: [{station: Fratte, for_s: 10}, {at_m: 7000}]
  may_pass: ["2"]
  no_reply: true
  mistakes:
    - holds-keys
    - {kind: brakes-late, signal: "1", by_m: 100}
    - {kind: overspeeds, from_m: 7500, to_m: 8000, by_kmh: 2}
  actions:
    - {at_s: 5, press: PRE, hold: [SR, AUTH]}
    - {after_s: 1, release: SR+AUTH}
    - {at_m: 8500, power: 0.5, brake: 0.1, cab: "on", reverser: forward, selection: normal}
    - {after_s: 2, automatic: true}
performance: {acceleration_ms2: 0.7, power_kw_per_t: 12, brake_weakness: 0.5}
odometer: {error_percent: -1, no_acceleration: true}
signals:
  - {id: "1", route: 60, clears_after_stop_s: 5}
  - {id: "2", aspect: {0: red, 900: green}}
traffic: [{at_m: 6500, length_m: 200, kmh: 60}]
events: [{at_m: 8000, do: code-drop, for_s: 0.5}]
faults:
  lost_percent: 0.1
  late_percent: 0.2
  reordered_percent: 0.3
  doubled_percent: 0.4
  late_s: 0.5
  link: trackside
  missing_balise_percent: 1
  outages: [{at_s: 20, for_s: 0.3, link: commands}]
  restarts: [{at_m: 6300}]
seed: 42
step_s: 0.2
end: {at_m: 8900, at_s: 3600, standing_s: 90}
expect:
  no_brake: false
  no_warning: false
  arrives: true
  within_s: 3000
  brakes: [code-acknowledgement, {rule: input-lost, from_m: 6200, to_m: 6400}]
  warnings: [{from_m: 100}]
  signals: [{id: 1d, aspect: yellow, code: 75}]
  stops: [{before: "1"}, {station: Fratte}, {from_m: 6900, to_m: 7100}]
  speeds: [{at_m: 2300, max_kmh: 60}, {from_m: 200, to_m: 300, min_kmh: 70}]
