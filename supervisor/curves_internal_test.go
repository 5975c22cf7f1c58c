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
