package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

var unwarned = strings.Replace(yellowLine, "aspect: yellow", "aspect: green", 1)

func TestAdviceFitsTheMistake(t *testing.T) {
	thrownBack := strings.Replace(unwarned, "aspect: red", "aspect: {0: green, 100: red}", 1) + "coded: [{from_m: 0, to_m: 6000}]\n"
	const slower = "length_m: 9000\nspeeds: [{at_m: 0, kmh: 120}, {at_m: 3000, kmh: 60}, {at_m: 3500, kmh: 120}]\n"
	for name, c := range map[string]struct {
		drive
		want string
	}{
		"no braking":     {drive{line: yellowLine, run: []float64{0, 100, 3000, 100}}, `^Braking should have begun by 2 2\d\d m, at 100 km/h: 2\d\d m after the yellow signal\. The driver was not braking\. That was the last chance; good practice is to brake from where the yellow comes into sight\.$`},
		"brake released": {drive{line: yellowLine, run: []float64{0, 110, 1800, 110, 2200, 100, 3000, 100}}, `The driver braked from 1 80\d m, but released the brake at 2 20\d m\.$`},
		"late braking":   {drive{line: yellowLine, run: []float64{0, 100, 2400, 100, 3100, 80}}, `The driver began 1\d\d m later\.`},
		"light braking":  {drive{line: yellowLine, run: []float64{0, 100, 1800, 100, 3100, 70}}, `^Full braking should have begun by .* The driver braked from 1 80\d m, but too lightly\.$`},
		"creeping over":  {drive{line: plainLine, run: []float64{0, 99, 1000, 100, 8000, 106}}, `^The train kept to 100 km/h until 1 00\d m, and should have been held to it\.$`},
		"tail not clear": {
			drive{line: slower, run: []float64{0, 55, 3500, 55, 3650, 75}},
			`^The train kept to 60 km/h until 3 53\d m, and should have been held to it until its tail was past 3 500 m, with the front at 3 660 m\.$`,
		},
		"too fast from the start": {drive{line: plainLine, run: []float64{500, 120, 1500, 120}}, `^The train was already too fast when the run began, at 500 m\.$`},
		"red without warning":     {drive{line: unwarned, run: []float64{0, 100, 3300, 100}}, `^The train was told too late to obey\. .* before the red signal\.$`},
		"thrown back":             {drive{line: thrownBack, run: []float64{0, 100, 3000, 100}}, `^The train was told too late to obey\. .* before code 75 was received\.$`},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Regexp(t, c.want, c.record(t).lines(t, "emergency_brake")[0]["advice"])
		})
	}
}

func TestStoppingPointMatchesTheBrakeModel(t *testing.T) {
	// With no warning there is no curve to keep under, so the service brake alone decides.
	// At 130% braked the model gives 0.9·(0.0075·130 + 0.076) m/s², after 3 + 1.5·1.6 + 0.1·1.6² s.
	const speedMS, decelerationMS2, buildUpS = 90 / 3.6, 0.9459, 5.656
	for _, stepS := range []float64{0.1, 7} {
		brake := drive{line: unwarned, run: []float64{0, 90, 3400, 90}, stepS: stepS}.record(t).only(t, "emergency_brake")
		assert.InDelta(t, 3200-speedMS*buildUpS-speedMS*speedMS/2/decelerationMS2, brake["brake_by_m"], 0.1, "a sample every %g s", stepS)
	}
}

// approach drives a simulated train at a steady speed towards a red at 5000 m,
// with the full service brake from a position on.
func approach(t *testing.T, brakes braking.Train, permille, speedKmh, brakeAtM float64) *Report {
	t.Helper()
	physics, err := vehicle.NewPhysics(brakes, vehicle.Performance{}, []braking.Gradient{{Permille: permille}})
	require.NoError(t, err)
	core, err := supervisor.New(supervisor.DefaultParams())
	require.NoError(t, err)
	moving, r := vehicle.New(physics, vehicle.Odometer{}, 0, speedKmh), NewRecorder(Options{})
	in := supervisor.Input{Train: &supervisor.Train{MaxKmh: 140, Brakes: brakes}}
	way := &supervisor.Way{Complete: true, Gradients: []supervisor.Gradient{{DistanceM: -2000, Permille: permille}}}
	way.Signals = []supervisor.SignalAhead{{ID: "1", DistanceM: 5000}}
	in.Balises = []supervisor.Balise{{Signal: &supervisor.Signal{Kind: supervisor.SignalDistant, Aspect: codes.Yellow}, Way: way}}
	for ; moving.SpeedMS > 1; in = (supervisor.Input{TimeS: in.TimeS + 0.1}) {
		in.Odometry = new(moving.Odometry())
		d := core.Step(&in)
		r.Record(&in, d)
		moving.Obey(d)
		controls := physics.Controls(moving.FrontM, moving.SpeedMS, 0)
		if moving.FrontM >= brakeAtM {
			controls = vehicle.Controls{Brake: 1}
		}
		moving.Step(controls, 0.1)
	}
	return r.Report()
}

// The advice is right if a driver who follows it is not braked, and it is not needlessly early.
func TestFollowingTheAdviceAvoidsTheBrake(t *testing.T) {
	for _, brakes := range []braking.Train{
		regionale.Brakes,
		{LengthM: 550, Kind: braking.FreightP, BrakedPercent: 85},
		{LengthM: 1500, Kind: braking.FreightG, BrakedPercent: 70},
	} {
		for _, permille := range []float64{-20, -10, 0, 15} {
			for _, speedKmh := range []float64{45, 60, 80} {
				name := fmt.Sprintf("%s at %g km/h on %g‰", brakes.Kind, speedKmh, permille)
				careless := approach(t, brakes, permille, speedKmh, math.Inf(1))
				brake := careless.brakes.items[0]
				require.True(t, brake.advice.hasPlace, name)
				assert.Zero(t, approach(t, brakes, permille, speedKmh, brake.advice.byM).Summary.EmergencyBrakes, name)
				if brakes.Kind == braking.Passenger {
					// Its service brake is quick, so the permitted curve decides.
					over := slices.IndexFunc(careless.trace.samples, func(s sample) bool { return s.speedKmh > s.permittedKmh })
					assert.InDelta(t, careless.trace.samples[over].positionM, brake.advice.byM, 3, name)
				}
			}
		}
	}
}

func TestBrakeAndItsWarningNameOnePlace(t *testing.T) {
	// The dab of the brake lifts the curves for a while after the warning.
	out := drive{line: yellowLine, run: []float64{0, 100, 2400, 100, 2500, 88, 3000, 88}}.record(t)
	assert.Equal(t, out.lines(t, "warning")[0]["brake_by_m"], out.lines(t, "emergency_brake")[0]["brake_by_m"])
}

func TestWarnedRedIsTheDriversFault(t *testing.T) {
	trip := drive{line: yellowLine, run: []float64{0, 100, 3300, 100}}.record(t).lines(t, "emergency_brake")[1]
	assert.Equal(t, "signal-passed", trip["rule"])
	assert.Regexp(t, `^Braking should have begun by .* before the red signal\. The driver was not braking\.$`, trip["advice"])
}

func TestLateBraking(t *testing.T) {
	slowLine := strings.Replace(yellowLine, "kmh: 110", "kmh: 85", 1)
	const forewarned = "length_m: 6000\nspeeds: [{at_m: 0, kmh: 110}]\nsignals:\n  - {id: a, at_m: 700, kind: main, aspect: yellow-flashing}\n" +
		"  - {id: b, at_m: 2000, kind: main, aspect: yellow}\n  - {id: c, at_m: 3100, kind: main, aspect: red}\n"
	brakingFrom := func(line string, atM float64) drive {
		return drive{line: line, run: []float64{0, 80, atM, 80, 2850, 28, 3050, 0}}
	}
	silent := func(d drive) drive {
		d.before = func(in *supervisor.Input, _ *Recorder) { in.Odometry.BrakeApplied = false }
		return d
	}
	sparse := brakingFrom(yellowLine, 1800)
	sparse.stepS = 10
	for name, c := range map[string]struct {
		drive
		dueM float64 // 0 if the braking is in time
	}{
		"at the sighting point":                   {brakingFrom(yellowLine, 1800), 0},
		"past the signal":                         {brakingFrom(yellowLine, 2200), 1800},
		"a slow line, where sight is shorter":     {brakingFrom(slowLine, 1900), 0},
		"late on a slow line":                     {brakingFrom(slowLine, 1930), 1850},
		"after yellow-flashing, sooner":           {brakingFrom(forewarned, 1700), 0},
		"after yellow-flashing, not sooner":       {brakingFrom(forewarned, 1820), 1800},
		"after yellow-flashing, braked and eased": {drive{line: forewarned, run: []float64{0, 100, 800, 100, 1400, 60, 2400, 60, 2850, 28}}, 0},
		"a touch of the brake is not braking":     {drive{line: yellowLine, run: []float64{0, 82, 1750, 82, 1850, 80, 2200, 80, 2850, 28}}, 1800},
		"braked before the signal was in sight":   {drive{line: yellowLine, run: []float64{0, 100, 1000, 100, 1820, 55, 2500, 55, 2850, 28}}, 0},
		"already slow":                            {drive{line: yellowLine, run: []float64{0, 30, 3000, 30}}, 0},
		"the trip starts at the signal":           {drive{line: yellowLine, run: []float64{1950, 60, 2400, 60, 2850, 28}}, 0},
		"in time, told by the speed alone":        {silent(brakingFrom(yellowLine, 1800)), 0},
		"late, told by the speed alone":           {silent(brakingFrom(yellowLine, 2100)), 1800},
		"samples far apart":                       {sparse, 0},
		"never":                                   {drive{line: yellowLine, run: []float64{0, 60, 2300, 60}}, 1800},
	} {
		t.Run(name, func(t *testing.T) {
			out := c.record(t)
			assert.Zero(t, out.Summary.EmergencyBrakes, "advice is no intervention")
			if c.dueM == 0 {
				assert.Empty(t, out.lines(t, kindLateBraking))
				return
			}
			late := out.only(t, kindLateBraking)
			assert.Equal(t, "late-braking", late["rule"])
			assert.InDelta(t, c.dueM, late["brake_by_m"], 0.01)
		})
	}
}

// The yellow comes into sight at 1 800 m, and 3 s at 80 km/h is 67 m.
func TestLateBrakingBites(t *testing.T) {
	out := drive{line: yellowLine, run: []float64{0, 80, 1880, 80, 2850, 28}}.record(t)
	assert.InDelta(t, 1800, out.only(t, kindLateBraking)["brake_by_m"], 0.01)
}

func TestLateBrakingSpares(t *testing.T) {
	out := drive{line: yellowLine, run: []float64{0, 80, 1860, 80, 2850, 28}}.record(t)
	assert.Empty(t, out.lines(t, kindLateBraking))
}

func TestNearMisses(t *testing.T) {
	for name, c := range map[string]struct {
		run       []float64
		misses    int
		marginKmh float64
	}{
		"at the limit":          {[]float64{0, 100, 3000, 100}, 0, 5},
		"two over":              {[]float64{0, 95, 1000, 102, 2000, 95}, 1, 3},
		"hovering is one":       {[]float64{0, 99, 100, 101, 200, 99, 300, 102.5, 400, 99, 2000, 95}, 1, 2.5},
		"far apart are two":     {[]float64{0, 95, 1000, 102, 2000, 95, 3000, 101, 4000, 95}, 2, 3},
		"still over at the end": {[]float64{0, 95, 1000, 102}, 1, 3},
		"a warning is not one":  {[]float64{0, 90, 1000, 90, 1200, 104, 1400, 90, 3000, 90}, 0, 15},
	} {
		t.Run(name, func(t *testing.T) {
			out := drive{line: plainLine, run: c.run}.record(t)
			assert.Len(t, out.lines(t, kindNearMiss), c.misses)
			assert.Equal(t, c.misses, out.Summary.NearMisses)
			assert.InDelta(t, c.marginKmh, out.only(t, "summary")["least_margin_kmh"], 0.1)
		})
	}
}

func TestStartOnTheMoveHasNoMarginToThePreparationSpeed(t *testing.T) {
	r := NewRecorder(Options{Params: supervisor.DefaultParams()})
	r.Record(&supervisor.Input{}, &supervisor.Decision{
		Mode: supervisor.ModePreparation, Brake: supervisor.BrakeReleased, SpeedKmh: 100,
		Speeds: supervisor.Speeds{PermittedKmh: 30, WarningKmh: 143, EmergencyKmh: 145},
	})
	report, err := r.Finish()
	require.NoError(t, err)
	require.Empty(t, report.closestText())
}

func TestLateAcknowledgementIsANearMiss(t *testing.T) {
	coded := strings.Replace(yellowLine, "kind: distant", "kind: main", 1) + "coded: [{from_m: 0, to_m: 6000}]\n"
	for steps, misses := range map[int]int{10: 0, 27: 1} {
		waited := 0
		out := drive{line: coded, run: []float64{0, 30, 2500, 30}, before: func(in *supervisor.Input, _ *Recorder) {
			if in.Driver == nil {
				waited = 0
			} else if waited++; waited < steps {
				in.Driver = nil
			}
		}}.record(t)
		require.Zero(t, out.Summary.EmergencyBrakes)
		require.Len(t, out.lines(t, kindNearMiss), misses)
		if misses > 0 {
			assert.Equal(t, "code 75 acknowledged after 2.7 s of the 3 s allowed", out.only(t, kindNearMiss)["message"])
		}
	}
}
