package braking_test

import (
	"math"

	"github.com/vialibera/vialibera/braking"
)

// This file is the plain way to the same answers: the published formulas as
// they are written, a search of every gradient, and small steps through time.

func nominalMS2(percent, kmh float64) float64 {
	cubic := func(a3, a2, a1, a0 float64) float64 {
		return a3*percent*percent*percent + a2*percent*percent + a1*percent + a0
	}
	switch {
	case kmh <= 16.85*math.Pow(percent, 0.428):
		return 0.0075*percent + 0.076
	case kmh <= 100:
		return cubic(-6.30e-7, 6.10e-5, 4.72e-3, 0.0663)
	case kmh <= 120:
		return cubic(2.73e-7, -4.54e-6, 5.14e-3, 0.1300)
	case kmh <= 150:
		return cubic(5.58e-8, -6.76e-6, 5.81e-3, 0.0479)
	case kmh <= 180:
		return cubic(3.00e-8, -3.85e-6, 5.52e-3, 0.0480)
	default:
		return cubic(3.23e-9, 1.66e-6, 5.06e-3, 0.0559)
	}
}

// overlaps calls visit with each gradient that touches the stretch, and the length they share.
func overlaps(gradients []braking.Gradient, fromM, toM float64, visit func(permille, lengthM float64)) {
	if len(gradients) == 0 {
		visit(0, toM-fromM)
	}
	for i, g := range gradients {
		beginM, endM := g.FromM, inf
		if i == 0 {
			beginM = -inf
		}
		if i+1 < len(gradients) {
			endM = gradients[i+1].FromM
		}
		if beginM <= toM && endM > fromM {
			visit(g.Permille, min(endM, toM)-max(beginM, fromM))
		}
	}
}

func lowestBetween(gradients []braking.Gradient, fromM, toM float64) float64 {
	lowest := inf
	overlaps(gradients, fromM, toM, func(permille, _ float64) { lowest = min(lowest, permille) })
	return lowest
}

// reference is a train on a line. It asks the model for decelerations only;
// TestDecelerationFollowsTheConversion checks those.
type reference struct {
	model     *braking.Model
	effort    braking.Effort
	lengthM   float64
	gradients []braking.Gradient
	stepS     float64
}

// arrivalMS runs a train that keeps an acceleration for leadS and then brakes.
// It returns its speed at the target, or 0 if it stops short.
func (r reference) arrivalMS(frontM, speedMS, leadS, accelerationMS2, targetM float64) float64 {
	for {
		stepS := r.stepS
		if leadS > 0 {
			stepS = min(stepS, leadS)
			leadS -= stepS
		} else {
			accelerationMS2 = -r.model.DecelerationMS2(r.effort, speedMS, lowestBetween(r.gradients, frontM-r.lengthM, frontM))
		}
		nextMS := max(0, speedMS+accelerationMS2*stepS)
		frontM += (speedMS + nextMS) / 2 * stepS
		speedMS = nextMS
		if frontM >= targetM || speedMS == 0 && accelerationMS2 < 0 {
			return speedMS
		}
	}
}
