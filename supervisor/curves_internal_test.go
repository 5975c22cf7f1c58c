package supervisor

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/braking"
)

func TestTargetsThatAreRuledOutChangeNoThreshold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(low, high int) float64 { return float64(rapid.IntRange(low, high).Draw(t, "")) }
		way := &Way{Complete: true, Signals: []SignalAhead{{DistanceM: draw(400, 5000)}}}
		atM := -200.0
		for range 20 {
			way.Speeds = append(way.Speeds, LineSpeed{DistanceM: atM, Kmh: [4]float64{draw(10, 160)}})
			way.Gradients = append(way.Gradients, Gradient{DistanceM: atM, Permille: draw(-30, 30)})
			atM += draw(20, 500)
		}
		s, err := New(DefaultParams())
		require.NoError(t, err)
		s.Step(&Input{
			Train:    &Train{MaxKmh: 150, Brakes: braking.Train{LengthM: draw(40, 700), Kind: braking.Passenger, BrakedPercent: draw(60, 200)}},
			Odometry: &Odometry{SpeedKmh: 50},
			Balises:  []Balise{{Way: way}},
		})
		for range 50 {
			train := view{extent: s.extentAt(draw(0, 3000)), gainMS2: max(0, draw(-100, 100)/100)}
			train.countedMS2, train.tractionMS2 = train.gainMS2, train.gainMS2
			if train.gainMS2 == 0 {
				train.countedMS2 = draw(-40, 0) / 100
			}
			want := verdict{Speeds: s.ceilingSpeeds(math.Inf(1))}
			for i := range s.limits.all {
				if l := &s.limits.all[i]; !l.Stop && l.covers(&train.extent) {
					want.take(l, s.ceilingSpeeds(l.Kmh))
				}
			}
			for i := range s.limits.targets {
				target := &s.limits.targets[i]
				if target.leastKmh = s.leastKmh(target, &train); train.maxFrontM < target.reachedM {
					want.take(&s.limits.all[target.limit], s.targetSpeeds(target, &train))
				}
			}
			got := s.judge(&train)
			require.InDelta(t, min(want.PermittedKmh, want.WarningKmh), got.PermittedKmh, 1e-9)
			require.InDelta(t, want.WarningKmh, got.WarningKmh, 1e-9)
			require.InDelta(t, want.EmergencyKmh, got.EmergencyKmh, 1e-9)
		}
	})
}

func TestANearCurveSparesTheWorkOnThoseBehindIt(t *testing.T) {
	slowdown := func(atM, kmh float64) Slowdown { return Slowdown{Span: Span{atM, atM + 10}, Kmh: kmh} }
	stop := Slowdown{Span: Span{2000, 2010}, Kmh: 140, Stop: SlowdownStopFirst}
	for name, c := range map[string]struct {
		way    Way
		hidden []float64
	}{
		"behind a near one":             {Way{Slowdowns: []Slowdown{slowdown(1200, 40), slowdown(1800, 60), slowdown(2000, 30)}}, []float64{1800, 2000}},
		"not one whose curve is sooner": {Way{Slowdowns: []Slowdown{slowdown(1200, 100), slowdown(1250, 30), slowdown(1300, 60)}}, []float64{1300}},
		"not behind one within reach":   {Way{Slowdowns: []Slowdown{slowdown(300, 40), slowdown(2000, 60)}}, nil},
		"not one above that curve":      {Way{Slowdowns: []Slowdown{slowdown(800, 40), slowdown(2000, 130)}}, nil},
		"not a stop":                    {Way{Slowdowns: []Slowdown{slowdown(1200, 40), stop}}, nil},
		"not behind an unwarned signal": {Way{Signals: []SignalAhead{{DistanceM: 1400}}, Slowdowns: []Slowdown{slowdown(2000, 60)}}, nil},
	} {
		c.way.Complete = true
		s, err := New(DefaultParams())
		require.NoError(t, err)
		s.Step(&Input{
			Train:    &Train{MaxKmh: 140, Brakes: braking.Train{LengthM: 200, Kind: braking.Passenger, BrakedPercent: 130}},
			Odometry: &Odometry{SpeedKmh: 50},
			Balises:  []Balise{{Way: &c.way}},
		})
		var hidden []float64
		for _, target := range s.limits.targets {
			if math.IsInf(target.leastKmh, 1) && !math.IsInf(s.leastKmh(&target, &view{extent: s.motion.extent}), 1) {
				hidden = append(hidden, s.limits.all[target.limit].FromM)
			}
		}
		require.Equal(t, c.hidden, hidden, name)
	}
}
