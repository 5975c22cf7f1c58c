package curves

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/cab"
	"github.com/vialibera/vialibera/supervisor/internal/limits"
	"github.com/vialibera/vialibera/supervisor/internal/motion"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rsc"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/special"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// monitor returns a monitor of a train at 0 m, with these limits and gradients ahead.
func monitor(t require.TestingT, brakes braking.Train, gradients []braking.Gradient, ahead []rule.Limit, readings ...motion.Reading) *Monitor {
	model, err := braking.NewModel(brakes)
	require.NoError(t, err)
	c := &part.Common{
		Train: part.Train{Model: model, MaxKmh: 150, LengthM: brakes.LengthM, ReleaseMS3: 0.1},
		Params: rule.Params{
			WarningOverKmh: 3, EmergencyOverKmh: 5, WarningLeadS: 3, PermittedLeadS: 2, DoubtM: 5, UncodedKmh: 150, BrakingCounted: true,
		},
	}
	c.Motion.Params = &c.Params
	for i, reading := range readings {
		c.Motion.SetTime(float64(i))
		c.Motion.Take(reading)
	}
	known := new(way.Known)
	known.Merge(&way.Update{Lists: way.Lists{Gradients: gradients}}, 0, 0)
	set := &limits.Set{Common: c, Way: known}
	set.Derive(&limits.Situation{Expected: new(signals.Expected), Imposed: ahead, Status: limits.Status{
		Cab:  cab.Status{Mode: cab.SCMT},
		RSC:  (&rsc.Receiver{Common: c, Way: known}).Status(),
		Runs: (&special.Runs{Common: c, Way: known}).Status(),
	}}, 0)
	m := &Monitor{Common: c, Limits: set}
	m.Build()
	return m
}

func TestTargetsThatAreRuledOutChangeNoThreshold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(low, high int) float64 { return float64(rapid.IntRange(low, high).Draw(t, "")) }
		ahead, gradients, atM := []rule.Limit{rule.StopAt(rule.StopCurve, draw(400, 5000), 30, "")}, []braking.Gradient{}, -200.0
		for range 20 {
			l := rule.Between(rule.Slowdown, atM, atM+draw(20, 500), draw(10, 160), "")
			l.Precaution, l.ToleranceM = draw(0, 9) == 0, max(0, draw(-150, 50))
			ahead, gradients, atM = append(ahead, l), append(gradients, braking.Gradient{FromM: atM, Permille: draw(-30, 30)}), l.ToM
		}
		m := monitor(t, braking.Train{LengthM: draw(40, 700), Kind: braking.Passenger, BrakedPercent: draw(60, 200)}, gradients, ahead)
		for range 50 {
			at := train{gainMS2: max(0, draw(-100, 100)/100)}
			m.place(&at, m.Motion.ExtentAt(draw(0, 3000)))
			if at.countedMS2, at.tractionMS2 = at.gainMS2, at.gainMS2; at.gainMS2 == 0 {
				at.countedMS2 = draw(-40, 0) / 100
			}
			at.coastingMS2 = min(0, at.countedMS2)
			want := verdict{Speeds: m.ceilingSpeeds(math.Inf(1))}
			for _, l := range m.Limits.All() {
				if !l.Stop && l.Covers(&at.Extent) {
					want.take(&l, m.ceilingSpeeds(l.Kmh), !enforced(&l, &at.Extent))
				}
			}
			for i := range m.targets {
				if target := &m.targets[i]; target.limit.Stop || at.MinFrontM < target.atM {
					target.permittedKmh = m.permittedKmh(target, &at)
					want.take(target.limit, m.targetSpeeds(target, &at), target.advisory)
				}
			}
			var got verdict
			m.judge(&at, &got)
			require.InDelta(t, min(want.PermittedKmh, want.WarningKmh), got.PermittedKmh, 1e-9)
			require.InDelta(t, want.WarningKmh, got.WarningKmh, 1e-9)
			require.InDelta(t, want.EmergencyKmh, got.EmergencyKmh, 1e-9)
		}
	})
}

func TestANearCurveSparesTheWorkOnThoseBehindIt(t *testing.T) {
	limit := func(atM, kmh float64) rule.Limit { return rule.Between(rule.Slowdown, atM, atM+10, kmh, "") }
	precaution := limit(1200, 30)
	precaution.Precaution = true
	for name, c := range map[string]struct {
		ahead  []rule.Limit
		hidden []float64
	}{
		"behind a near one":             {[]rule.Limit{limit(1200, 40), limit(1800, 60), limit(2000, 30)}, []float64{1800, 2000}},
		"not one whose curve is sooner": {[]rule.Limit{limit(1200, 100), limit(1250, 30), limit(1300, 60)}, []float64{1300}},
		"not behind one within reach":   {[]rule.Limit{limit(300, 40), limit(2000, 60)}, nil},
		"not one above that curve":      {[]rule.Limit{limit(800, 40), limit(2000, 130)}, nil},
		"not a stop":                    {[]rule.Limit{limit(1200, 40), rule.StopAt(rule.SlowdownStop, 2000, 30, "")}, nil},
		"not behind a precaution":       {[]rule.Limit{precaution, limit(2000, 60)}, nil},
	} {
		m := monitor(t, braking.Train{LengthM: 200, Kind: braking.Passenger, BrakedPercent: 130}, nil, c.ahead)
		m.SpeedsAt(0)
		var hidden []float64
		for _, target := range m.targets {
			if target.permittedKmh == 0 {
				hidden = append(hidden, target.limit.FromM)
			}
		}
		assert.Equal(t, c.hidden, hidden, name)
	}
}

func TestBrakingIsCountedAtTheWeakerOfItsBands(t *testing.T) {
	brakes := braking.Train{LengthM: 200, Kv: 1, Kt: 1, Emergency: braking.Table{
		Bands: []braking.Band{{DecelerationMS2: 0.5}, {FromKmh: 72, DecelerationMS2: 1}, {FromKmh: 108, DecelerationMS2: 2}}, BuildUpS: 4,
	}}
	// The build-up takes off 3.2 m/s, so from 21.6 m/s half of it is in the weakest band.
	for _, c := range []struct{ earlierMS, nowMS, wantMS2 float64 }{{26, 25, 0}, {22, 21.6, 0.2}, {31, 29, 0.4}, {31, 21.6, 0.5}} {
		m := monitor(t, brakes, nil, nil,
			motion.Reading{SpeedKmh: c.earlierMS * 3.6}, motion.Reading{SpeedKmh: c.nowMS * 3.6, AccelerationMS2: -0.8, HasAcceleration: true})
		assert.InDelta(t, c.wantMS2, 0.8*(1-m.unfaded(c.nowMS)), 1e-9, "%+v", c)
	}
}

// At 31 m/s the brake gave 2 m/s², and at 29 it gives 1, so half of its share is lost. On 10‰ down that share is 0.8 + 0.0981.
func TestABrakeThatFadesIsCountedLess(t *testing.T) {
	brakes := braking.Train{LengthM: 200, HasRotatingMass: true, Kv: 1, Kt: 1, Emergency: braking.Table{
		Bands: []braking.Band{{DecelerationMS2: 1}, {FromKmh: 108, DecelerationMS2: 2}}, BuildUpS: 4,
	}}
	m := monitor(t, brakes, []braking.Gradient{{Permille: -10}}, []rule.Limit{rule.Between(rule.Slowdown, 3000, 3100, 30, "")},
		motion.Reading{SpeedKmh: 31 * 3.6}, motion.Reading{SpeedKmh: 29 * 3.6, AccelerationMS2: -0.8, HasAcceleration: true, BrakeApplied: true})
	var at train
	m.trainNow(&at)
	assert.InDelta(t, -0.8+0.8981/2, at.countedMS2, 1e-9)
}
