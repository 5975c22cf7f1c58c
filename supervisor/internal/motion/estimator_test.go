package motion

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

const testReleaseMS3 = 0.04

// follow gives the estimator 40 s of a train that slows from 30 m/s by 0.5 m/s², and
// whose brake lets go from releaseS on. sense spoils each reading. From 20 s on, check
// gets the estimate with the true speed and acceleration.
func follow(hertz, releaseS float64, sense func(timeS float64, r *Reading), check func(e *Estimate, speedMS, ms2 float64)) *Motion {
	m := &Motion{Params: &rule.Params{LongestStepS: 1}}
	m.SetTrain(100, testReleaseMS3)
	for step := range int(40 * hertz) {
		timeS := float64(step) / hertz
		sinceS := min(max(0, timeS-releaseS), 12)
		speedMS := 30 - 0.5*timeS + testReleaseMS3*sinceS*sinceS/2
		r := Reading{OdometerM: 30*timeS - 0.25*timeS*timeS + testReleaseMS3*sinceS*sinceS*sinceS/6, SpeedKmh: speedMS * 3.6}
		sense(timeS, &r)
		m.SetTime(timeS)
		if m.Take(r); timeS >= 20 {
			check(m.Estimate(), speedMS, -0.5+testReleaseMS3*sinceS)
		}
	}
	return m
}

func TestSteadyBrakingIsFoundThroughEveryKindOfSensor(t *testing.T) {
	var random *rand.Rand
	for name, sense := range map[string]func(float64, *Reading){
		"exact":      func(float64, *Reading) {},
		"whole km/h": func(_ float64, r *Reading) { r.SpeedKmh = math.Round(r.SpeedKmh) },
		"noisy":      func(_ float64, r *Reading) { r.SpeedKmh += 0.3 * random.NormFloat64() },
		"noisy, with a worn wheel": func(_ float64, r *Reading) {
			r.SpeedKmh, r.OdometerM = r.SpeedKmh+0.3*random.NormFloat64(), 1.015*r.OdometerM
		},
		"sliding": func(timeS float64, r *Reading) {
			if timeS > 8 && math.Mod(timeS, 4) < 1 {
				r.SpeedKmh *= 0.9
			}
		},
	} {
		for _, hertz := range []float64{1, 2, 10, 60} {
			random = rand.New(rand.NewPCG(1, uint64(hertz)))
			astray := 0.0
			m := follow(hertz, math.Inf(1), sense, func(e *Estimate, speedMS, _ float64) {
				assert.InDelta(t, speedMS+0.1, e.SpeedMS, 0.35, "%s at %v Hz", name, hertz)
				assert.InDelta(t, -0.46, e.CoastingMS2, 0.15, "%s at %v Hz", name, hertz)
				if math.Abs(e.CoastingMS2+0.46) > 0.07 {
					astray++
				}
			})
			// The estimate allows for one deviation of random noise, so that takes it astray now and then.
			if strings.HasPrefix(name, "noisy") {
				assert.LessOrEqual(t, astray/(20*hertz), 0.05, "%s at %v Hz", name, hertz)
			} else {
				assert.Zero(t, astray, "%s at %v Hz", name, hertz)
			}
			assert.Equal(t, name == "sliding", m.Slippery(), "%s at %v Hz", name, hertz)
			assert.InDelta(t, 1/hertz, m.StepS(), 1e-9)
		}
	}
}

func TestABrakeThatLetsGoIsNeverCountedForMoreThanIsLeft(t *testing.T) {
	for _, hertz := range []float64{1, 2, 10, 60} {
		follow(hertz, 29, func(float64, *Reading) {}, func(e *Estimate, _, ms2 float64) {
			assert.GreaterOrEqual(t, e.CoastingMS2, ms2-1e-6, "%v Hz", hertz)
		})
	}
}

func TestRoundedSpeedsStandForUpToHalfAStepMore(t *testing.T) {
	m := follow(10, math.Inf(1), func(_ float64, r *Reading) { r.SpeedKmh = math.Round(r.SpeedKmh) }, func(*Estimate, float64, float64) {})
	assert.InDelta(t, m.SpeedKmh()+0.5, m.HighestKmh(), 1e-9)
}
