# Trips and lines in the users' own file formats, each with the first emergency brake that the
# rules ask for. The verdicts are worked out from the rules, not captured from the program.
#
# trip:   P@V runs on to position P m, reaching V km/h at an even rate; wait=S stands;
#         RIC, PRE, SR, AUTH press a key; code=C records a code from here; keys gives an empty
#         key column, and hold=K one with K down; every=S sets the time between samples; gap and
#         resume leave samples out; rough gives whole km/h with noise; reverser=F or R, first
#         given at the start, records the reverser.
# line:   its speed is 140 unless it says otherwise.
# train:  what differs from a passenger train of 160 m, 140 km/h, rank B, 130% braked.
# brake:  the rule (or any of several), and between which positions; left out, there is none.
# brakes: how many episodes there are in all, where that matters.

- line:
    speeds: [{at_m: 0, kmh: 160}]
  trips:
    - name: 5 over the train speed
      trip: 0@140 500@144.9 1500@144.9
    - name: more than 5 over, twice
      trip: 0@140 500@146 900@146 1200@130 2000@146 2200@146
      brake: train-speed 400 440
      brakes: 2
    - name: over from the first sample
      trip: 0@150 500@150
      brake: train-speed 0 0
      brakes: 1

- line:
    speeds: [{at_m: 0, kmh: 140}, {at_m: 3000, kmh: {A: 80, B: 90}}, {at_m: 4000, kmh: 140}]
  trips:
    - name: down to a line speed in time
      trip: 0@140 1500@140 2950@90 4250@90 5000@120
    - name: no braking for a line speed
      trip: 0@140 3500@140
      brake: line-speed 2000 2800
      brakes: 1
    - name: speeds up with the tail in the limit
      trip: 0@90 4000@90 4150@100 4500@110
      brake: line-speed 4050 4100
    - name: sparse samples, down in time
      trip: every=20 0@140 1500@140 2950@90 4250@90 5000@120
    - name: sparse samples, no braking
      trip: every=30 0@140 5000@140
      brake: line-speed 2000 2800
      brakes: 1
    - name: a gap hides the slow stretch
      trip: 0@140 1000@140 gap 1500@140 2950@90 4250@90 5500@140 resume 6500@140
    - name: a gap at steady speed hides nothing
      trip: 0@140 1000@140 gap 5500@140 resume 6500@140
      brake: line-speed 2000 2800
    - name: starts inside the limit
      trip: 3500@100 3900@100
      brake: line-speed 3500 3500
    - name: starts with the tail inside
      trip: 4100@100 4500@100
      brake: line-speed 4100 4100

- line:
    speeds: [{at_m: 0, kmh: {A: 80, B: 90}}]
  train: {rank: P}
  trips:
    - name: a missing rank takes the next lower
      trip: 0@94 500@94 1000@97
      brake: line-speed 650 690

- line:
    speeds: [{at_m: 0, kmh: 200}]
  train: {max_kmh: 200, braked_percent: 160}
  trips:
    - name: 150 without codes
      trip: 0@150 500@154 1500@158
      brake: code-speed 700 800

- line:
    slowdowns: [{from_m: 3000, to_m: 3200}]
  trips:
    - name: a slowdown with no speed is 10
      trip: 0@80 2000@80 2940@10 3450@10 4000@50
    - name: 20 in a slowdown
      trip: 0@80 2000@80 2940@20 3450@20
      brake: slowdown 2850 3000

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: red, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: stops at red
      trip: 0@100 1700@100 2900@28 3100@28 3170@0
    - name: 40 in the last 200 m
      trip: 0@100 1700@100 2950@40 3100@40 3180@0
      brake: approach-speed 2850 3000
    - name: 34 in the last 200 m
      trip: 0@100 1700@100 2950@34 3100@34 3180@0
    - name: stops exactly at the signal
      trip: 0@100 1700@100 2900@28 3100@28 3200@0 wait=20
    - name: creeps past red
      trip: 0@100 1700@100 2900@28 3150@10 3260@10
      brake: signal-passed 3200 3205
      brakes: 1
    - name: SR passes red
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=5 SR wait=2 3260@25 4500@25
    - name: on sight is 30
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=5 SR wait=2 3260@25 4000@25 4300@45
      brake: override|modes 4130 4170
    - name: SR has expired
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=5 SR wait=65 3260@25
      brake: signal-passed 3200 3205
    - name: SR above 30 is refused
      trip: 0@100 1700@100 2900@28 3100@33 SR 3260@33
      brake: signal-passed 3200 3205
    - name: starts past the yellow
      trip: 2100@100 3100@100
      brake: approach-speed 2350 2520
    - name: starts past the yellow, lawfully
      trip: 2100@80 2900@28 3100@28 3170@0
    - name: gentle steady braking
      trip: 0@60 1800@60 2950@30 3100@30 3180@0
    - name: hard steady braking
      trip: 0@140 1800@140 2950@30 3100@30 3180@0
    - name: steady braking, sparse samples
      trip: every=10 0@120 1800@120 2950@30 3100@30 3180@0
    - name: steady braking, rough speeds
      trip: rough 0@120 1800@120 2950@30 3100@30 3180@0
    - name: red passed within one sample
      trip: every=60 0@100 1700@100 2900@28 3600@28
      brake: signal-passed 3200 3205
    - name: red passed within a gap
      trip: 0@100 1700@100 2900@28 3000@28 gap 3100@10 3400@28 resume 3600@28
      brake: signal-passed 3200 3225
    - name: rolls back
      trip: reverser=F 2500@0 wait=3 2495@3 2480@3
      brake: rollaway 2490 2495
    - name: sets back
      trip: reverser=F 2500@0 wait=3 reverser=R 2495@3 2480@3 2475@0 wait=2 reverser=F 2520@10
    - name: moves back, and the file does not say why
      trip: 2500@0 wait=3 2495@3 2480@3
    - name: rolls back 4 m
      trip: reverser=F 2500@0 wait=3 2498@2 2496@0 wait=3

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: {0: red, 400: green}, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: a gap hides the wait at red
      trip: 0@100 1700@100 2900@28 gap 3100@28 3170@0 wait=300 3400@60 4500@100 resume 5000@100
    - name: waits, then leaves on green
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=300 3200@20 4200@100

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: {0: red, 100: green}, points: {from_m: 3500, to_m: 3700}, infill_m: 600}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: infill lifts the approach
      trip: 0@100 1700@100 2700@50 3200@70 4000@100

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: {0: red, 100: green}, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: no infill, no lifting
      trip: 0@100 1700@100 2700@50 3200@70 4000@100
      brake: approach-speed 2750 3000
    - name: green on electric block lifts the points
      trip: 0@100 1700@100 2900@28 3200@28 3700@80

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: {0: red, 100: green}, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
    block: telephone
  trips:
    - name: green on telephone block does not
      trip: 0@100 1700@100 2900@28 3200@28 3700@80
      brake: points-after-yellow 3250 3500
    - name: 30 from the points, not the signal
      trip: 0@100 1700@100 2900@28 3205@28 3280@38 3440@28 3950@28 4500@80

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: {0: red, 100: green}, points: {from_m: 3500, to_m: 3700}, head: high}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
    block: telephone
  trips:
    - name: a high head lifts the points
      trip: 0@100 1700@100 2900@28 3200@28 3700@80

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: red, release_kmh: 10}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: 28 up to a release speed of 10
      trip: 0@100 1700@100 2900@28 3190@28 3199@0
      brake: stop-curve|release-speed 3080 3120
    - name: 9 up to it
      trip: 0@100 1700@100 2900@28 3080@9 3190@9 3198@0

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: red, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
    gradients: [{at_m: 0, permille: -35}]
  train: {length_m: 500, brake: freight-p, braked_percent: 80, max_kmh: 80, rank: A}
  trips:
    - name: 30 is too fast on a steep descent
      trip: 0@40 2000@40 2700@30 3120@30 3190@0
      brake: approach-on-descent|approach-speed 2750 3000
    - name: 10 is not
      trip: 0@40 2000@40 2800@10 3150@10 3170@0

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: red, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  train: {length_m: 600, brake: freight-g, braked_percent: 75, max_kmh: 80, rank: A}
  trips:
    - name: a long freight train brakes steadily
      trip: 0@80 1800@80 2950@30 3000@30 3170@0
    - name: it does not brake
      trip: 0@80 3000@80
      brake: approach-speed|stop-curve 2000 2500

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: dark}
      - {id: A, at_m: 3200, kind: main, aspect: dark, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: a dark distant is yellow
      trip: 0@100 3100@100
      brake: approach-speed|doubtful-signal 2350 2520
    - name: a dark main is red
      trip: 0@100 1700@100 2900@28 3300@28
      brake: signal-passed|doubtful-signal 3200 3205

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: green}
      - {id: A, at_m: 3200, kind: main, aspect: red, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: red without warning
      trip: 0@100 3400@100
      brake: signal-passed 3200 3210
      brakes: 1

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green}
      - {id: A, at_m: 3200, kind: main, aspect: red-green, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: 30 as announced
      trip: 0@120 1800@120 3150@30 3950@30 4800@120
    - name: 30 announced, 38 driven
      trip: 0@120 1800@120 3100@38 3900@38
      brake: announced-speed|confirmed-speed 2900 3200

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green-flashing}
      - {id: A, at_m: 3200, kind: main, aspect: red-green, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: 60 as announced
      trip: 0@120 1800@120 3150@60 3950@60 4800@120
    - name: 60 announced, 68 driven
      trip: 0@120 1800@120 3100@68 3900@68
      brake: announced-speed|confirmed-speed 2900 3200

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green-alternating}
      - {id: A, at_m: 3200, kind: main, aspect: red-green, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: 100 as announced
      trip: 0@120 1800@120 3150@100 3950@100 4800@120
    - name: 100 announced, 108 driven
      trip: 0@120 1800@120 3100@108 3900@108
      brake: announced-speed|confirmed-speed 2900 3200

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green-flashing}
      - {id: A, at_m: 3200, kind: main, aspect: red-green, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: a standstill forgets 60
      trip: 0@100 1800@100 3100@0 wait=10 3200@25 3500@55 3900@55
      brake: confirmed-speed 3250 3290

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green-flashing}
      - {id: A, at_m: 3200, kind: main, aspect: green, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: a plain green annuls nothing
      trip: 0@100 1800@100 3150@60 3250@60 3600@80
      brake: announced-speed 3300 3370

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green-flashing}
      - {id: A, at_m: 3200, kind: main, aspect: green, points: {from_m: 3500, to_m: 3700}, head: high}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: a high head at green annuls
      trip: 0@100 1800@100 3150@60 3250@60 3600@80

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green}
      - {id: A, at_m: 3200, kind: main, aspect: green, points: {from_m: 3500, to_m: 3700}, head: low}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: a low head reduces
      trip: 0@100 1800@100 3150@30 3300@30 3600@60
      brake: confirmed-speed|bracket-signal|announced-speed 3320 3360

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: red-green, points: {from_m: 3500, to_m: 3700}, rappel: 60}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: rappel allows 60
      trip: 0@100 1700@100 2900@28 3200@28 3500@60 3950@60 4500@100
    - name: and no more
      trip: 0@100 1700@100 2900@28 3200@28 3500@60 3700@70
      brake: rappel|confirmed-speed 3580 3620

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-green}
      - {id: A, at_m: 3200, kind: main, aspect: red-green}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: without points, to the next main
      trip: 0@100 1800@100 3150@30 5000@30 5300@60
      brake: confirmed-speed 5020 5060
    - name: and no further
      trip: 0@100 1800@100 3150@30 5820@30 6500@90
    - name: starts past a reduced signal
      trip: 3600@60 4000@60
      brake: confirmed-speed 3600 3600

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: green}
      - {id: A, at_m: 3200, kind: main, aspect: green, points: {from_m: 3500, to_m: 3700}, triangle: 30}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: a triangle whatever it shows
      trip: 0@60 3800@60
      brake: exit-speed 2900 3205
    - name: 30 past a triangle
      trip: 0@60 2500@60 3100@30 3950@30 4500@80

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: green}
      - {id: A, at_m: 3200, kind: main, aspect: green, points: {from_m: 3500, to_m: 3700}, triangle: 60}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: 60 past a triangle so marked
      trip: 0@60 3950@60 4500@80

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: red-yellow-yellow, points: {from_m: 3500, to_m: 3700}, rappel: 60}
      - {id: B, at_m: 5600, kind: main, aspect: red}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: rappel does not raise a short track
      trip: 0@100 1700@100 2900@28 3200@28 3500@55
      brake: short-track|confirmed-speed 3230 3290
    - name: 30 on to the stop
      trip: 0@100 1700@100 2900@28 4500@28 4800@50
      brake: short-track|confirmed-speed 4560 4620
    - name: keeps 30 to the stop
      trip: 0@100 1700@100 2900@28 5450@28 5560@0

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow-flashing}
      - {id: A, at_m: 3200, kind: main, aspect: yellow}
      - {id: B, at_m: 3900, kind: main, aspect: red}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: flashing yellow warns two ahead
      trip: 0@130 3300@130
      brake: early-warning|approach-speed 2500 3100
    - name: braking for it
      trip: 0@130 2000@130 3650@30 3780@30 3870@0

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: green}
      - {id: A, at_m: 3200, kind: main, aspect: green, points: {from_m: 3500, to_m: 3700}}
      - {id: B, at_m: 5600, kind: main, aspect: green}
      - {id: C, at_m: 8000, kind: main, aspect: green}
  trips:
    - name: past the distant at rest, the main is as at stop
      trip: 2300@0 wait=2 3000@70 3300@70
      brake: departure|approach-speed 2650 3000
    - name: at 28 to it
      trip: 2300@0 wait=2 2400@28 3205@28 4000@100
    - name: a green distant says otherwise
      trip: 1500@0 wait=2 3000@100 4000@100

- line:
    signals:
      - {id: 1d, at_m: 4000, kind: distant, aspect: green}
      - {id: A, at_m: 4700, kind: main, aspect: green}
      - {id: 2d, at_m: 7000, kind: distant, aspect: green}
      - {id: B, at_m: 8500, kind: main, aspect: green}
  trips:
    - name: too fast for a short warning distance
      trip: 0@140 5000@140
      brake: braking-ceiling 2500 4000
    - name: slow enough for it
      trip: 0@80 5000@80

- line:
    signals:
      - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
      - {id: A, at_m: 3200, kind: main, aspect: red, permissive: true}
      - {id: B, at_m: 5600, kind: main, aspect: red, permissive: true}
      - {id: C, at_m: 8000, kind: main, aspect: green}
    stations: [{name: Fratte, at_m: 6500}]
  trips:
    - name: permissive, 4 minutes
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=240 SR wait=2 3300@25
      brake: signal-passed|permissive-signal 3200 3205
    - name: permissive, no stop
      trip: 0@100 1700@100 2900@28 3100@20 SR 3300@20
      brake: signal-passed|permissive-signal 3200 3205
    - name: permissive, with authority
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=10 AUTH wait=2 SR wait=2 3300@25 4000@25
    - name: the next P is disregarded
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=310 SR wait=2 3300@28 6380@28 6480@0 wait=5
    - name: the station must be stopped at
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=310 SR wait=2 3300@28 7000@28
      brake: permissive-signal 6300 6700
    - name: SR is never assumed
      trip: 0@100 1700@100 2900@28 3100@28 3170@0 wait=400 3300@25
      brake: signal-passed|permissive-signal 3200 3205

- line:
    coded: [{from_m: 0, to_m: 12000}]
    signals:
      - {id: B0, at_m: 500, kind: main, aspect: green}
      - {id: B1, at_m: 1850, kind: main, aspect: yellow}
      - {id: B2, at_m: 3200, kind: main, aspect: red}
      - {id: B3, at_m: 4550, kind: main, aspect: red}
      - {id: B4, at_m: 5900, kind: main, aspect: red}
  trips:
    - name: codes are acknowledged without a key column
      trip: 0@100 1900@100 2950@28 3100@28 3170@0
    - name: not with an empty one
      trip: keys 0@100 1900@100 2950@28 3100@28 3170@0
      brake: code-acknowledgement 575 600
      brakes: 2
    - name: RIC in time
      trip: 0@100 540@100 RIC 1890@100 RIC 1900@100 2950@28 3100@28 3170@0
    - name: RIC too early
      trip: 0@100 450@100 RIC 1000@100
      brake: code-acknowledgement 575 600
    - name: PRE ahead
      trip: 0@100 250@100 PRE 1600@100 PRE 1900@100 2950@28 3100@28 3170@0
    - name: PRE too far ahead
      trip: 0@100 100@100 PRE 1000@100
      brake: code-acknowledgement 575 600
    - name: RIC held down
      trip: 0@100 400@100 hold=RIC 1000@100
      brake: code-acknowledgement 575 600
    - name: 75 to AC trips at the signal
      trip: code=270 0@100 500@100 code=180 1850@100 code=75 2950@28 3191@28 code=AC 3250@28
      brake: code-trip 3191 3200
    - name: 75 to AC well before the signal is a lost code
      trip: code=270 0@100 500@100 code=180 1850@100 code=75 2950@28 3100@28 code=AC 3150@28
      brake: code-lost 3105 3120
    - name: sparse recorded codes hold
      trip: every=10 code=270 0@100 500@100 code=180 1850@100 code=75 2950@28 3100@28 3170@0
    - name: starts inside a 75 section
      trip: 2000@80 2950@28 3100@28 3170@0
    - name: starts at rest inside it
      trip: 2500@0 wait=5 2600@28 3100@28 3170@0

- line:
    coded: [{from_m: 0, to_m: 12000}]
    signals:
      - {id: B0, at_m: 500, kind: main, aspect: green}
      - {id: B1, at_m: 1850, kind: main, aspect: green}
      - {id: B2, at_m: 3200, kind: main, aspect: green}
      - {id: B3, at_m: 4550, kind: main, aspect: green}
      - {id: B4, at_m: 5900, kind: main, aspect: green}
      - {id: B5, at_m: 7250, kind: main, aspect: green}
      - {id: B6, at_m: 8600, kind: main, aspect: green}
      - {id: B7, at_m: 9950, kind: main, aspect: green}
  trips:
    - name: half a second without code
      trip: code=270 0@108 1005@108 code=AC 1020@108 code=270 2000@108
    - name: three seconds without
      trip: code=270 0@108 1005@108 code=AC 1095@108 code=270 3000@108
      brake: code-lost 1030 1060
      brakes: 1
    - name: 75 before a green signal holds
      trip: code=270 0@100 1900@100 code=75 3100@100
      brake: approach-speed|code-speed|stop-curve 2350 2520
    - name: 120 asks 30 at the next signal
      trip: code=270 0@100 1900@100 code=120 3100@100
      brake: code-speed|announced-speed 2550 2750
    - name: 120* asks 100
      trip: code=270 0@100 1900@100 code=120* 3150@100
    - name: 120** asks 130
      trip: code=270 0@130 1900@130 code=120** 3150@130
    - name: leaves at rest on a code
      trip: 700@0 wait=5 1850@110 2500@120

- line:
    speeds: [{at_m: 0, kmh: 250}]
    coded: [{from_m: 0, to_m: 12000}]
    signals:
      - {id: B0, at_m: 500, kind: main, aspect: green}
      - {id: B1, at_m: 1850, kind: main, aspect: green}
      - {id: B2, at_m: 3200, kind: main, aspect: green}
      - {id: B3, at_m: 4550, kind: main, aspect: green}
      - {id: B4, at_m: 5900, kind: main, aspect: green}
      - {id: B5, at_m: 7250, kind: main, aspect: green}
      - {id: B6, at_m: 8600, kind: main, aspect: green}
      - {id: B7, at_m: 9950, kind: main, aspect: green}
  train: {max_kmh: 200, braked_percent: 200, rank: P}
  trips:
    - name: 270 allows 180
      trip: code=270 0@170 3000@170
    - name: and no more
      trip: code=270 0@170 3000@190
      brake: code-speed|braking-ceiling 800 2300
    - name: derived codes allow 200
      trip: 0@200 4000@200

- line:
    coded: [{from_m: 1000, to_m: 4000}]
    signals:
      - {id: B0, at_m: 500, kind: main, aspect: green}
      - {id: B1, at_m: 1850, kind: main, aspect: green}
      - {id: B2, at_m: 3200, kind: main, aspect: green}
      - {id: B3, at_m: 4550, kind: main, aspect: green}
      - {id: B4, at_m: 5900, kind: main, aspect: green}
      - {id: B5, at_m: 7250, kind: main, aspect: green}
  trips:
    - name: through a zone, derived codes
      trip: 0@100 6000@100
    - name: through a zone, recorded codes
      trip: code=AC 0@100 1000@100 code=270 4000@100 code=AC 6000@100
    - name: through a zone, sparse recorded codes
      trip: every=10 code=AC 0@100 1000@100 code=270 4000@100 code=AC 6000@100

- line: {}
  trips:
    - name: codes alone, lawful
      trip: code=270 0@100 1000@100 code=180 1900@90 code=75 2550@28 2700@28 2760@0
    - name: codes alone, 75 ignored
      trip: code=270 0@100 1000@100 code=180 1900@100 code=75 2700@100
      brake: approach-speed|code-speed|stop-curve 1900 2200
    - name: codes alone, 75 to AC
      trip: code=75 0@25 300@25 code=AC 400@25
      brake: code-trip 300 310
    - name: codes alone, lost for good
      trip: code=270 0@100 1000@100 code=AC 4000@100
      brake: code-lost 1020 1070
      brakes: 1
    - name: no code ever
      trip: code=AC 0@100 2000@100

- line:
    coded: [{from_m: 0, to_m: 12000}]
    signals:
      - {id: B0, at_m: 500, kind: main, aspect: green}
      - {id: B1, at_m: 1850, kind: main, aspect: yellow-green-flashing}
      - {id: B2, at_m: 3200, kind: main, aspect: red-green, points: {from_m: 3300, to_m: 3500}}
      - {id: B3, at_m: 4550, kind: main, aspect: green}
      - {id: B4, at_m: 5900, kind: main, aspect: green}
      - {id: B5, at_m: 7250, kind: main, aspect: green}
  trips:
    - name: a code never lifts the limit that the train is in
      trip: 0@100 1900@100 3150@60 3300@60 3600@85
      brake: confirmed-speed|announced-speed 3330 3380
    - name: 60 through it
      trip: 0@100 1900@100 3150@60 3750@60 4500@100

- line:
    coded: [{from_m: 0, to_m: 12000}]
    signals:
      - {id: B0, at_m: 500, kind: main, aspect: green}
      - {id: B1, at_m: 1850, kind: main, aspect: green}
      - {id: B2, at_m: 3200, kind: main, aspect: {0: green, 75: red}}
      - {id: B3, at_m: 4550, kind: main, aspect: green}
      - {id: B4, at_m: 5900, kind: main, aspect: green}
  trips:
    - name: a signal thrown back in mid-section
      trip: 0@100 3150@100
      brake: approach-speed|stop-curve|code-speed 2350 2520
