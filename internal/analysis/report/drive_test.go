package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

var regionale = supervisor.Train{
	Name: "Regionale", MaxKmh: 140, Rank: supervisor.RankB,
	Brakes: braking.Train{LengthM: 160, Kind: braking.Passenger, BrakedPercent: 130},
}

// yellowLine warns at 2000 m of a red at 3200 m.
const yellowLine = `
length_m: 6000
speeds: [{at_m: 0, kmh: 110}]
signals:
  - {id: 1d, at_m: 2000, kind: distant, aspect: yellow}
  - {id: "1", at_m: 3200, kind: main, aspect: red}
`

const plainLine = "length_m: 9000\nspeeds: [{at_m: 0, kmh: 100}]\n"

// drive is a recorded run past the real trackside and supervisor.
type drive struct {
	line string
	// run has pairs of position and speed, with steady acceleration between them.
	run []float64
	// stepS is 0.1 unless set.
	stepS   float64
	options Options
	// before may change each input, and add to the recorder.
	before func(*supervisor.Input, *Recorder)
}

// outcome is all that a drive wrote.
type outcome struct {
	*Report
	json, csv bytes.Buffer
}

func (d drive) record(t testing.TB) *outcome {
	t.Helper()
	l, err := line.Parse("line.yaml", []byte(d.line))
	require.NoError(t, err)
	track, err := trackside.New(l, trackside.Options{Train: regionale})
	require.NoError(t, err)
	out := &outcome{}
	o := d.options
	o.Params, o.JSON = supervisor.DefaultParams(), &out.json
	o.Params.Recorded = true
	if d.run[len(d.run)-2] < 50_000 {
		o.CSV = &out.csv
	}
	core, err := supervisor.New(o.Params)
	require.NoError(t, err)
	recorder := NewRecorder(o)

	var due bool
	train := &regionale
	d.walk(func(timeS, frontM, speedKmh, accelerationMS2 float64) {
		in := supervisor.Input{TimeS: timeS, Train: train, Odometry: &supervisor.Odometry{
			OdometerM: frontM, SpeedKmh: speedKmh, BrakeApplied: accelerationMS2 < -0.1,
		}}
		if due {
			in.Driver = &supervisor.Driver{Press: supervisor.KeyRIC}
		}
		track.Step(trackside.Motion{TimeS: timeS, FrontM: frontM, OdometerM: frontM, SpeedKmh: speedKmh}, &in)
		if d.before != nil {
			d.before(&in, recorder)
		}
		decision := core.Step(&in)
		track.Hear(decision)
		recorder.Record(&in, decision)
		train, due = nil, decision.AcknowledgeDue
	})
	out.Report, err = recorder.Finish()
	require.NoError(t, err)
	return out
}

func (d drive) walk(step func(timeS, frontM, speedKmh, accelerationMS2 float64)) {
	stepS := d.stepS
	if stepS == 0 {
		stepS = 0.1
	}
	n, startS := 0, 0.0
	for leg := d.run; len(leg) >= 4; leg = leg[2:] {
		fromMS, toMS := leg[1]/units.KmhPerMS, leg[3]/units.KmhPerMS
		takesS := 2 * (leg[2] - leg[0]) / (fromMS + toMS)
		a := (toMS - fromMS) / takesS
		for ; float64(n)*stepS < startS+takesS; n++ {
			s := float64(n)*stepS - startS
			step(float64(n)*stepS, leg[0]+fromMS*s+a*s*s/2, math.Max(0, fromMS+a*s)*units.KmhPerMS, a)
		}
		startS += takesS
	}
	step(startS+1e-6, d.run[len(d.run)-2], d.run[len(d.run)-1], 0)
}

// lines returns the JSON lines of one kind, or of every kind for "".
func (o *outcome) lines(t testing.TB, event string) []map[string]any {
	t.Helper()
	var found []map[string]any
	for text := range strings.Lines(o.json.String()) {
		var object map[string]any
		require.NoError(t, json.Unmarshal([]byte(text), &object), text)
		if event == "" || object["event"] == event {
			found = append(found, object)
		}
	}
	return found
}

func (o *outcome) only(t testing.TB, event string) map[string]any {
	t.Helper()
	found := o.lines(t, event)
	require.Len(t, found, 1, o.json.String())
	return found[0]
}

func textOf(t testing.TB, r *Report) string {
	t.Helper()
	var b strings.Builder
	require.NoError(t, r.WriteText(&b))
	return b.String()
}

// eventful has every kind of finding, signal and band within 14 km.
func eventful() drive {
	return drive{
		options: Options{Title: "R 21457 Fratte to Lancusi"},
		line: `
length_m: 15000
speeds: [{at_m: 0, kmh: 120}, {at_m: 9300, kmh: 90}]
gradients: [{at_m: 0, permille: 0}, {at_m: 1500, permille: -8}, {at_m: 4200, permille: 4.5}, {at_m: 8000, permille: 14}, {at_m: 11000, permille: -3}]
stations: [{name: Fratte, at_m: 400}, {name: Pellezzano, at_m: 5300}, {name: Lancusi, at_m: 13600}]
coded: [{from_m: 0, to_m: 3600}]
signals:
  - {id: "11", at_m: 900, kind: main, aspect: green}
  - {id: "13", at_m: 2250, kind: main, aspect: green}
  - {id: "15", at_m: 3600, kind: main, aspect: yellow-green-flashing}
  - {id: "17", at_m: 4950, kind: main, aspect: red-green, points: {from_m: 5050, to_m: 5250}}
  - {id: 19d, at_m: 7000, kind: distant, aspect: yellow-green-alternating}
  - {id: "19", at_m: 8300, kind: main, aspect: red-green, points: {from_m: 8400, to_m: 8500}}
  - {id: "21", at_m: 11400, kind: main, aspect: yellow-flashing, permissive: true}
  - {id: "23", at_m: 12700, kind: main, aspect: yellow}
  - {id: "25", at_m: 13800, kind: main, aspect: red}
`,
		run: []float64{
			0, 100, 700, 118, 1500, 122, 2200, 117, 3900, 117, 4900, 58, 5150, 58, 5500, 74, 6400, 95, 8700, 95, 9200, 88,
			9900, 88, 10400, 94, 10900, 88, 13260, 88, 13620, 28, 13690, 28, 13770, 0,
		},
		before: func(in *supervisor.Input, r *Recorder) {
			if in.TimeS == 0 {
				r.Describe("Line", "Valle dell'Irno")
				r.Note("The file has no keys, so the driver is taken to acknowledge in time.")
			}
			if in.TimeS == 250 {
				r.Fault(Fault{Kind: "gap", TimeS: in.TimeS, PositionM: in.Odometry.OdometerM, Line: 2501, Message: "no samples for 12 s"})
			}
		},
	}
}

// long is so many kilometres of coded line, with an overspeed every 50 km.
func long(km int) drive {
	var b strings.Builder
	fmt.Fprintf(&b, "length_m: %d\ncoded: [{from_m: 0, to_m: %[1]d}]\nspeeds:\n", km*1000+5000)
	run := []float64{0, 120}
	for at := 0; at < km*1000; at += 10_000 {
		fmt.Fprintf(&b, "  - {at_m: %d, kmh: 135}\n  - {at_m: %d, kmh: 90}\n", at, at+9000)
		m, peakKmh := float64(at), 130.0
		if at%50_000 == 20_000 {
			peakKmh = 143
		}
		run = append(run, m+300, 88, m+2000, 128, m+4000, peakKmh, m+6500, 128, m+8500, 88, m+10_000, 88)
	}
	b.WriteString("gradients:\n")
	for at := 0; at < km*1000; at += 1700 {
		fmt.Fprintf(&b, "  - {at_m: %d, permille: %.0f}\n", at, 9*math.Sin(float64(at)/9000))
	}
	b.WriteString("signals:\n")
	for at := 1350; at < km*1000+5000; at += 1350 {
		fmt.Fprintf(&b, "  - {id: S%d, at_m: %d, kind: main, aspect: green}\n", at/1350, at)
	}
	return drive{line: b.String(), run: run, stepS: 0.2, options: Options{Title: "A long way"}}
}

// hostile is a name that every output must keep as text.
const hostile = "=1+1</script><img src=x onerror=alert(1)>\x1b[2J\u009b\u202e;@SUM(1)"

// faultRidden has hostile names wherever a user's file can put one, and a flood of faults.
func faultRidden() drive {
	d := drive{line: yellowLine, run: []float64{0, 100, 3400, 100}, options: Options{Title: hostile, Trip: hostile}}
	d.before = func(in *supervisor.Input, r *Recorder) {
		if in.Train != nil {
			named := *in.Train
			named.Name, in.Train = hostile, &named
			r.Describe(hostile, hostile)
			r.Note(hostile)
			r.Fault(Fault{Kind: hostile, Message: hostile})
		}
		rename(in)
		r.Fault(Fault{Kind: "repeated-time", TimeS: in.TimeS, PositionM: in.Odometry.OdometerM, Line: int(in.TimeS*10) + 2, Message: "the time repeats"})
		if in.TimeS == 100 {
			r.Fault(Fault{Kind: "jump", TimeS: in.TimeS, PositionM: in.Odometry.OdometerM, Message: "a jump of 2 900 m"})
		}
	}
	return d
}

// rename gives signal 1 and a station the hostile name, which no line file would accept.
func rename(in *supervisor.Input) {
	for i := range in.Balises {
		b := &in.Balises[i]
		if b.Signal != nil && b.Signal.ID == "1" {
			named := *b.Signal
			named.ID, b.Signal = hostile, &named
		}
		if b.Way == nil {
			continue
		}
		b.Way.Stations = []supervisor.Station{{Name: hostile, DistanceM: 3300 - b.PositionM}}
		for j := range b.Way.Signals {
			if s := &b.Way.Signals[j]; s.ID == "1" {
				s.ID = hostile
			}
		}
	}
}
