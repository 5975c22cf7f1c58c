package motion

import "github.com/vialibera/vialibera/supervisor/internal/rule"

// sampleS spaces the speeds from which acceleration is derived. Over two such
// gaps, a speed given in whole km/h does not look like a surge.
const sampleS = 0.5

type sample struct{ timeS, speedMS float64 }

type acceleration struct {
	samples     [3]sample // newest first
	ms2, fromMS float64
}

func (a *acceleration) begin(nowS, speedMS float64) {
	first := sample{nowS, speedMS}
	a.samples = [3]sample{first, first, first}
}

func (a *acceleration) take(nowS float64, r Reading, earlierKmh float64) {
	now, base := sample{nowS, r.SpeedKmh / rule.KmhPerMS}, a.samples[2]
	for _, s := range a.samples[:2] {
		if nowS-s.timeS >= 2*sampleS-rule.TimeSlackS {
			base = s
			break
		}
	}
	if nowS-a.samples[0].timeS >= sampleS-rule.TimeSlackS {
		a.samples = [3]sample{now, a.samples[0], a.samples[1]}
	}
	a.ms2, a.fromMS = (now.speedMS-base.speedMS)/max(nowS-base.timeS, sampleS), a.samples[2].speedMS
	if r.HasAcceleration {
		a.ms2, a.fromMS = r.AccelerationMS2, earlierKmh/rule.KmhPerMS
	}
}

// Acceleration returns the rate of change of speed, the earliest speed that it may
// have been measured at, and whether the brake is applied.
func (m *Motion) Acceleration() (ms2, fromMS float64, brakeApplied bool) {
	return m.acceleration.ms2, m.acceleration.fromMS, m.brakeApplied
}
