package supervisor_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor"
)

// crowdedWay has 32 targets over 50 gradient segments, all within 3 km.
func crowdedWay(spacingM float64) *supervisor.Way {
	way := &supervisor.Way{Complete: true, Speeds: []supervisor.LineSpeed{{DistanceM: -200, Kmh: [4]float64{140}}}}
	for i := range 32 {
		way.Speeds = append(way.Speeds, supervisor.LineSpeed{DistanceM: 900 + spacingM*float64(i), Kmh: [4]float64{135 - 4*float64(i)}})
	}
	for i := range 50 {
		way.Gradients = append(way.Gradients, supervisor.Gradient{DistanceM: -200 + 64*float64(i), Permille: float64(i*7%41 - 20)})
	}
	return way
}

// crowded returns a supervisor on that way, and a step that moves it a little.
func crowded(tb testing.TB, spacingM, frontM, kmh, accelerationMS2 float64) (*supervisor.Supervisor, func() *supervisor.Decision) {
	tb.Helper()
	s, err := supervisor.New(supervisor.DefaultParams())
	require.NoError(tb, err)
	odometry := &supervisor.Odometry{OdometerM: frontM, SpeedKmh: kmh, AccelerationMS2: accelerationMS2, HasAcceleration: true, BrakeApplied: accelerationMS2 < 0}
	s.Step(&supervisor.Input{
		Train:    &supervisor.Train{MaxKmh: 140, Brakes: braking.Train{LengthM: 40, Kind: braking.Passenger, BrakedPercent: 130}},
		Odometry: odometry,
		Balises:  []supervisor.Balise{{Way: crowdedWay(spacingM)}},
	})
	ahead := 0
	for _, r := range s.AppendRestrictions(nil) {
		if r.FromM > frontM {
			ahead++
		}
	}
	require.Equal(tb, 32, ahead)
	in := &supervisor.Input{Odometry: odometry}
	return s, func() *supervisor.Decision {
		// Steps this small keep every target ahead, however many are taken.
		in.TimeS += 1e-8
		odometry.OdometerM += 1e-8 * kmh / 3.6
		return s.Step(in)
	}
}

var crowdedCases = []struct {
	name                                   string
	spacingM, frontM, kmh, accelerationMS2 float64
}{
	{"clear", 65, 0, 100, 0}, {"steady", 65, 800, 100, 0}, {"braking", 65, 800, 125, -0.5}, {"emergency", 65, 800, 160, -0.9},
	// Each of these targets has a curve that begins before the last one's, so none hides another.
	{"close", 10, 0, 100, 0},
}

func BenchmarkStep(b *testing.B) {
	for _, c := range crowdedCases {
		b.Run(c.name, func(b *testing.B) {
			_, step := crowded(b, c.spacingM, c.frontM, c.kmh, c.accelerationMS2)
			b.ReportAllocs()
			for b.Loop() {
				step()
			}
		})
	}
}

// BenchmarkStepAt10Hz has the estimator's work in it, which steps as short as those above do not.
func BenchmarkStepAt10Hz(b *testing.B) {
	s, _ := crowded(b, 65, 0, 0, 0)
	in := &supervisor.Input{Odometry: new(supervisor.Odometry)}
	b.ReportAllocs()
	for b.Loop() {
		in.TimeS += 0.1
		s.Step(in)
	}
}

func BenchmarkNewLineData(b *testing.B) {
	s, _ := crowded(b, 65, 0, 100, 0)
	in := &supervisor.Input{Balises: []supervisor.Balise{{Way: crowdedWay(65)}}}
	b.ReportAllocs()
	for b.Loop() {
		s.Step(in)
	}
}

func TestASteadyStepDoesNotAllocate(t *testing.T) {
	for _, c := range crowdedCases {
		_, step := crowded(t, c.spacingM, c.frontM, c.kmh, c.accelerationMS2)
		require.Zero(t, testing.AllocsPerRun(100, func() { step() }), c.name)
	}
}

func TestALastingFaultDoesNotAllocate(t *testing.T) {
	p := play(t, `params vigilance=true
		at 0m 36km/h  coded -100..9000m; code 270; signal 0 green; ahead signal 1 9000m triangle=30
		code 180
		after 61s     odometry off
		after 2s      expect emergency code-acknowledgement; expect causes code-acknowledgement vigilance input-lost`)
	// A balise has every limit derived again, in the memory that they had.
	in := &supervisor.Input{TimeS: p.timeS, Balises: []supervisor.Balise{p.baliseAt(600)}}
	require.Zero(t, testing.AllocsPerRun(10, func() { p.supervisor.Step(in) }))
}
