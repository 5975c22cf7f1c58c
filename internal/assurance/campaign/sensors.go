package campaign

import "github.com/vialibera/vialibera/internal/simulation/vehicle"

// The worst sensors that the promises are made for, besides a speed in whole km/h
// and a distance that is under 2% out.
const (
	mostNoiseKmh     = 0.3
	mostNoiseMS2     = 0.03
	mostCreepPercent = 3
	mostJitterS      = 0.03
)

// chooseSensors draws the step rate and the odometer, for every kind of run alike.
func (p *plot) chooseSensors() {
	// Long steps are the harder test of the supervisor, and short ones cost the most to run.
	switch rate := p.unit(); {
	case rate < 0.6:
		p.StepS = oneOf(p.dice, 1, 0.5, p.hundredths(0.25, 1))
	case rate < 0.96:
		p.StepS = oneOf(p.dice, 0.25, 0.2, 0.1)
	default:
		p.StepS = 1 / oneOf(p.dice, 20.0, 30, 60, p.whole(11, 60))
	}
	if p.chance(0.25) {
		p.UnevenPercent = p.whole(5, 50)
	}

	o := vehicle.Odometer{NoAcceleration: p.chance(0.5), NoBrakeApplied: p.chance(0.4)}
	if p.chance(0.8) {
		// sometimes gives a flaw to a share of the runs, and half of those the worst of it.
		sometimes := func(share, most float64) float64 {
			if !p.chance(share) {
				return 0
			}
			return most * oneOf(p.dice, 100, p.whole(10, 100)) / 100
		}
		if p.chance(0.5) {
			o.ResolutionKmh = oneOf(p.dice, 1, 1, 1, 0.1)
		}
		o.NoiseKmh, o.JitterS = sometimes(0.5, mostNoiseKmh), sometimes(0.3, mostJitterS)
		o.SlidePercent, o.SlipPercent = sometimes(0.25, mostCreepPercent), sometimes(0.25, mostCreepPercent)
		if !o.NoAcceleration {
			o.NoiseMS2 = sometimes(0.5, mostNoiseMS2)
		}
		if p.chance(0.6) {
			const mostErrorPercent = 1.95
			o.ErrorPercent = oneOf(p.dice, -1.0, 1) * p.hundredths(0.1, mostErrorPercent-o.WorstErrorPercent()-0.01)
		}
	}
	p.Odometer = o
}
