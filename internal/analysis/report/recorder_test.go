package report

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

// cruise feeds a recorder steps of 0.1 s at a noisy 100 km/h, with no supervisor behind them.
type cruise struct {
	in    supervisor.Input
	d     supervisor.Decision
	noise *rand.Rand
}

func newCruise() *cruise {
	return &cruise{in: supervisor.Input{Odometry: &supervisor.Odometry{}}, noise: rand.New(rand.NewPCG(1, 2))}
}

func (c *cruise) next() *supervisor.Decision {
	atM := c.d.PositionM + 100/units.KmhPerMS/10
	c.d = supervisor.Decision{
		TimeS: c.d.TimeS + 0.1, PositionM: atM, OdometerM: atM, SpeedKmh: 99 + 2*c.noise.Float64(),
		Mode: supervisor.ModeSCMT, Brake: supervisor.BrakeReleased, Limit: supervisor.Restriction{Rule: supervisor.RuleLineSpeed, Kmh: 140},
		Speeds: supervisor.Speeds{PermittedKmh: 140, WarningKmh: 143, EmergencyKmh: 145},
	}
	return &c.d
}

const stepsPer1000Km = 360_000

func TestThinningKeepsPeaksAndDips(t *testing.T) {
	r, c := NewRecorder(Options{}), newCruise()
	var peaksM, dipsM, codesM []float64
	for i := range stepsPer1000Km {
		switch d := c.next(); i % 1009 {
		case 100:
			d.SpeedKmh, peaksM = 120, append(peaksM, d.PositionM)
		case 400:
			d.EmergencyKmh, dipsM = 144, append(dipsM, d.PositionM)
		case 700:
			d.RSC, d.Code, codesM = true, codes.Code75, append(codesM, d.PositionM)
		}
		if i == 36_000 {
			c.d.Events = []supervisor.Event{{Kind: supervisor.EventEmergencyBrake}}
		}
		r.Record(&c.in, &c.d)
	}
	report := r.Report()
	where := func(is func(sample) bool) (positionsM []float64) {
		for _, s := range report.trace.samples {
			if is(s) {
				positionsM = append(positionsM, s.positionM)
			}
		}
		return positionsM
	}
	assert.Equal(t, peaksM, where(func(s sample) bool { return s.speedKmh == 120 }))
	assert.Equal(t, dipsM, where(func(s sample) bool { return s.emergencyKmh == 144 }))
	assert.Equal(t, codesM, where(func(s sample) bool { return s.rsc }))
	about := func(atM float64) int {
		return len(where(func(s sample) bool { return math.Abs(s.positionM-atM) < 1000 }))
	}
	assert.Greater(t, about(200_000), 20)
	assert.Greater(t, about(100_000), 4*about(200_000), "the run is finer about an emergency brake")
	assert.InDelta(t, 1e6, report.Summary.DistanceM, 5)
}

func TestMemoryIsBounded(t *testing.T) {
	heapMB := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / 1e6
	}
	before := heapMB()
	r, c := NewRecorder(Options{}), newCruise()
	kinds := []supervisor.EventKind{supervisor.EventWarning, supervisor.EventEmergencyBrake, supervisor.EventNotice, supervisor.EventPassedAtStop, supervisor.EventRejected}
	const steps = 100_000
	for i := range steps {
		d := c.next()
		d.Code, d.RSC = codes.Code(i%10), true
		d.Events = []supervisor.Event{{Kind: kinds[i%len(kinds)], TimeS: d.TimeS, Message: strings.Repeat("x", 2000)}}
		c.in.Balises = []supervisor.Balise{{
			OdometerM: d.OdometerM, Signal: &supervisor.Signal{ID: seconds(d.TimeS).String(), Aspect: codes.Green},
			Way: &supervisor.Way{Stations: []supervisor.Station{{Name: seconds(d.TimeS).String()}}},
		}}
		// The bound on gradients is that of supervisor.KnownWay, and is tested there.
		if i%1000 == 0 {
			c.in.Balises[0].Way.Gradients = []supervisor.Gradient{{Permille: float64(i % 7)}}
		}
		r.Record(&c.in, d)
	}
	assert.Less(t, heapMB()-before, 20.0)

	report := r.Report()
	assert.Equal(t, steps/len(kinds), report.Summary.EmergencyBrakes)
	var page strings.Builder
	require.NoError(t, report.WriteHTML(&page))
	assert.Contains(t, page.String(), "19 000 more are left out")
	assert.Contains(t, page.String(), "90 000 signals are not drawn")
}

func TestSteadyStepDoesNotAllocate(t *testing.T) {
	r, c := NewRecorder(Options{JSON: io.Discard}), newCruise()
	for range maxSamples {
		r.Record(&c.in, c.next())
	}
	assert.Zero(t, testing.AllocsPerRun(1000, func() { r.Record(&c.in, c.next()) }))
}

func TestSignalsAreListedOnce(t *testing.T) {
	d := drive{line: yellowLine, run: []float64{0, 30, 3100, 30}, before: func(in *supervisor.Input, _ *Recorder) {
		in.Balises = append(in.Balises, in.Balises...)
	}}
	assert.Equal(t, []drawnSignal{
		{ID: "1d", PositionM: 2000, Kind: "distant", Aspect: "yellow", Passed: true},
		{ID: "1", PositionM: 3200, Kind: "main"},
	}, d.record(t).chart().Signals)

	d.line = strings.Replace(yellowLine, "aspect: red", "aspect: red, infill_m: 400", 1)
	assert.Equal(t, drawnSignal{ID: "1", PositionM: 3200, Kind: "main", Aspect: "red"}, d.record(t).chart().Signals[1])
}

func TestRunBeforeTheFirstPositionMovesOntoTheLine(t *testing.T) {
	core, err := supervisor.New(supervisor.DefaultParams())
	require.NoError(t, err)
	r := NewRecorder(Options{})
	step := func(in supervisor.Input) { r.Record(&in, core.Step(&in)) }
	step(supervisor.Input{TimeS: 1000, Train: &regionale})
	for i := range 100 {
		in := supervisor.Input{TimeS: 1000 + float64(i)/2, Odometry: &supervisor.Odometry{OdometerM: 700_000 + 2.5*float64(i), SpeedKmh: 18}}
		if i == 10 {
			r.Fault(Fault{Kind: "gap", TimeS: in.TimeS, PositionM: in.Odometry.OdometerM})
		}
		if i == 40 {
			in.Balises = []supervisor.Balise{{OdometerM: in.Odometry.OdometerM, PositionM: 5100, HasPosition: true}}
		}
		step(in)
	}
	report := r.Report()
	chart := report.document().Chart
	assert.InDelta(t, 247.5, report.Summary.DistanceM, 0.01)
	assert.InDelta(t, 5000, chart.PositionM[0], 0.01)
	assert.True(t, slices.IsSorted(chart.PositionM))
	assert.InDelta(t, 5025, chart.Marks[0].PositionM, 0.01)
}

func TestReportDoesNotChangeAsTheTripGoesOn(t *testing.T) {
	var early *Report
	var before, after bytes.Buffer
	d := eventful()
	d.before = func(in *supervisor.Input, r *Recorder) {
		r.Describe("Place", text.Metres(in.Odometry.OdometerM))
		if early == nil && in.Odometry.OdometerM > 13_200 {
			early = r.Report()
			require.NoError(t, early.WriteHTML(&before))
		}
	}
	assert.Equal(t, 2, d.record(t).Summary.EmergencyBrakes)
	require.NoError(t, early.WriteHTML(&after))
	assert.Equal(t, before.String(), after.String())
	assert.Contains(t, before.String(), "The brake was still commanded at the end.")
}

func TestTotalsCanBeReplaced(t *testing.T) {
	d := drive{line: plainLine, run: []float64{0, 90, 900, 90}, before: func(_ *supervisor.Input, r *Recorder) { r.SetTotals(850, 40) }}
	assert.Equal(t, Summary{DistanceM: 850, DurationS: 40, MaxSpeedKmh: 90}, d.record(t).Summary)
}

// The recorder sees inputs that the supervisor rejects, so it must bear any.
func TestAnyInputGivesWellFormedOutput(t *testing.T) {
	wild := rapid.OneOf(rapid.Float64Range(-100, 3000), rapid.Float64Range(0, 150), rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e300, -1e300, 0}))
	rapid.Check(t, func(t *rapid.T) {
		number := func() float64 { return wild.Draw(t, "number") }
		params := supervisor.DefaultParams()
		params.Recorded = rapid.Bool().Draw(t, "recorded")
		core, err := supervisor.New(params)
		require.NoError(t, err)
		var lines bytes.Buffer
		r := NewRecorder(Options{JSON: &lines, CSV: io.Discard, Params: params})
		for i := range rapid.IntRange(0, 30).Draw(t, "steps") {
			in := supervisor.Input{TimeS: float64(i), Train: &regionale, Odometry: &supervisor.Odometry{OdometerM: number(), SpeedKmh: number()}}
			if rapid.Bool().Draw(t, "balise") {
				in.TimeS = rapid.SampledFrom([]float64{in.TimeS, in.TimeS, number()}).Draw(t, "time")
				in.Balises = []supervisor.Balise{{
					OdometerM: in.Odometry.OdometerM, PositionM: number(), HasPosition: rapid.Bool().Draw(t, "placed"),
					Signal: &supervisor.Signal{Kind: supervisor.SignalKind(rapid.IntRange(0, 3).Draw(t, "kind")), Aspect: codes.Aspect(rapid.IntRange(0, 17).Draw(t, "aspect"))},
					Way: &supervisor.Way{
						Signals: []supervisor.SignalAhead{{DistanceM: number()}}, Stations: []supervisor.Station{{DistanceM: number()}},
						Gradients: []supervisor.Gradient{{DistanceM: number(), Permille: number()}}, Speeds: []supervisor.LineSpeed{{Kmh: [4]float64{number()}}},
					},
				}}
			}
			r.Record(&in, core.Step(&in))
		}
		report, err := r.Finish()
		require.NoError(t, err)
		for line := range strings.Lines(lines.String()) {
			require.True(t, json.Valid([]byte(line)), line)
		}
		_, err = json.Marshal(report.document().Chart)
		require.NoError(t, err)
		require.NoError(t, report.WriteText(io.Discard))
	})
}

func BenchmarkRecord(b *testing.B) {
	for name, o := range map[string]Options{"report": {}, "csv": {CSV: io.Discard}} {
		b.Run(name, func(b *testing.B) {
			r, c := NewRecorder(o), newCruise()
			b.ReportAllocs()
			for b.Loop() {
				r.Record(&c.in, c.next())
			}
		})
	}
}

func BenchmarkWriteHTML400Km(b *testing.B) {
	report := long(400).record(b).Report
	var page bytes.Buffer
	for b.Loop() {
		page.Reset()
		require.NoError(b, report.WriteHTML(&page))
	}
	b.ReportMetric(float64(page.Len())/1e6, "MB/page")
}

func TestSignalPassedAtStopIsListed(t *testing.T) {
	out := drive{line: yellowLine, run: []float64{2500, 25, 3300, 25}, before: func(in *supervisor.Input, _ *Recorder) {
		if in.TimeS == 90 {
			in.Driver = &supervisor.Driver{Press: supervisor.KeySR}
		}
	}}.record(t)
	assert.Zero(t, out.Summary.EmergencyBrakes)
	assert.Subset(t, out.only(t, "passed_at_stop"), map[string]any{"signal": "1", "aspect": "red", "rule": "override"})
	assert.Contains(t, textOf(t, out.Report), "1 stop signal lawfully passed")
	tables := out.document().Tables
	require.Len(t, tables, 1)
	assert.Equal(t, "signal 1 passed at stop with SR", tables[0].Rows[0].Message)
}
