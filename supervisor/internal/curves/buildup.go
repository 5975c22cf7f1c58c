package curves

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// This file works out what the train will do while an emergency brake that is
// commanded now builds up. That includes braking-counted.

const (
	// tractionCutS is the time in which a command takes traction away.
	tractionCutS = 0.5
	// A driver who is braking may let go, and apply power, before the next step. That is allowed
	// for over changeOfMindS at most. Over a whole second it would use up all that parts a lawful
	// approach from the emergency curve, and every steady driver would be braked.
	changeOfMindS = 0.25
)

// train is a train to be judged: the real one, or one imagined further on.
type train struct {
	rule.Extent
	// The leading end is between these places, as the curves have them.
	leastM, furthestM float64
	// speedKmh is the reading, at the most that it can stand for if it is rounded. Ceilings go
	// by that. Curves go by the estimate, so their thresholds are moved by overreadKmh.
	speedKmh, overreadKmh float64
	// stepS is the time to the next decision, which is the next chance to brake.
	stepS float64
	// coastingMS2 is the most that the train will accelerate, once traction is cut and
	// until the brake has built up. surgeMS is the most that traction will add before.
	coastingMS2, surgeMS float64
	// reserveKmh is the most that all these can put a threshold below its permitted curve.
	reserveKmh float64
	// countedMS2 is the acceleration if traction went on through the build-up, and tractionMS2
	// is traction's part in it. gainMS2 is the same, but never negative.
	countedMS2, tractionMS2, gainMS2 float64
}

func (m *Monitor) place(at *train, extent rule.Extent) {
	at.Extent, at.leastM, at.furthestM = extent, extent.MinFrontM, extent.MaxFrontM
	if m.Limits.TailLeads() {
		at.leastM, at.furthestM = m.Train.LengthM-extent.MaxFrontM, -extent.MinTailM
	}
}

// leadM is the best estimate of the leading end, as the curves have it.
func (m *Monitor) leadM() float64 {
	if m.Limits.TailLeads() {
		return m.Train.LengthM - m.Motion.FrontM()
	}
	return m.Motion.FrontM()
}

// trainNow makes at the real train.
func (m *Monitor) trainNow(at *train) {
	const roundingKmh = 1e-6
	e := m.Motion.Estimate()
	m.place(at, m.Motion.Extent())
	at.speedKmh, at.stepS = m.Motion.HighestKmh(), m.Motion.StepS()
	if overKmh := at.speedKmh - float64(e.SpeedMS*rule.KmhPerMS); math.Abs(overKmh) > roundingKmh {
		at.overreadKmh = overKmh
	}
	if len(m.targets) == 0 {
		return
	}
	model, profile, frontM := m.Train.Model, m.Limits.Profile(), m.leadM()
	reachM := float64(e.SpeedMS * (m.buildUpS + at.stepS))
	here := profile.MeanPermille(frontM)
	// This is Simpson's mean of the gradients that the train meets meanwhile.
	meanwhile := (here + float64(4*profile.MeanPermille(frontM+float64(reachM/2))) + profile.MeanPermille(frontM+reachM)) / 6
	pullMS2 := -model.GravityMS2(min(here, meanwhile))

	measuredAt := here
	if e.AgeS > 0 {
		measuredAt = profile.MeanPermille(frontM - float64(e.SpeedMS*e.AgeS))
	}
	brakeMS2 := max(0, -model.GravityMS2(measuredAt)-e.CoastingMS2)
	at.coastingMS2 = pullMS2 - m.lastingMS2(brakeMS2, e.SpeedMS, at.stepS)
	switch {
	case at.coastingMS2 >= 0:
	case !m.Params.BrakingCounted:
		at.coastingMS2 = 0
	case m.Motion.BrakeOff():
		// Without the air brake, only what a climb takes off is sure to last.
		at.coastingMS2 = max(at.coastingMS2, min(0, pullMS2))
	default:
		at.coastingMS2 = m.atMostSafe(at, at.coastingMS2, e.SpeedMS, reachM)
	}

	// Traction is whatever the acceleration has beyond gravity and the brake.
	drivingMS2 := e.AccelerationMS2 + brakeMS2 + model.GravityMS2(here)
	risingS := at.stepS
	if brakeMS2 > 0 {
		risingS = min(risingS, changeOfMindS)
	}
	at.surgeMS = float64(max(0, drivingMS2+e.ErrorMS2)*(at.stepS+tractionCutS/2)) + float64(m.Train.TractionMS3*risingS*(risingS+tractionCutS)/2)

	at.reserveKmh = max(0, -at.overreadKmh) + float64(rule.KmhPerMS*(at.surgeMS+float64(max(0, at.coastingMS2)*(m.buildUpS+at.stepS+m.Params.WarningLeadS+m.Params.PermittedLeadS))))
	at.countedMS2 = at.coastingMS2
	if sureMS2 := e.SteadyMS2; sureMS2 > max(0, at.coastingMS2) {
		at.countedMS2, at.tractionMS2 = sureMS2, max(0, sureMS2-max(0, pullMS2))
	}
	at.gainMS2 = max(0, at.countedMS2)
}

// lastingMS2 is how much of a brake's deceleration is sure to last through the build-up.
func (m *Monitor) lastingMS2(brakeMS2, speedMS, stepS float64) float64 {
	if brakeMS2 == 0 {
		return 0
	}
	brakeMS2 = float64(brakeMS2 * m.unfaded(speedMS))
	// An air brake releases until the command comes, and a quick one throughout.
	releaseS, leadS := min(stepS, changeOfMindS), m.buildUpS+stepS
	if m.Train.QuickBrake {
		releaseS = leadS
	}
	releaseS = min(releaseS, brakeMS2/m.Train.ReleaseMS3)
	return max(0, brakeMS2-float64(m.Train.ReleaseMS3*releaseS*(1-releaseS/(2*leadS))))
}

// atMostSafe limits the slowing that is counted through a build-up of reachM to the safe
// deceleration. A descent lowers that only from the quarter in which the train may meet it.
func (m *Monitor) atMostSafe(at *train, accelerationMS2, speedMS, reachM float64) float64 {
	const parts = 4
	safeMS2 := 0.0
	for part := parts; part > 0; part-- {
		lowest := m.Limits.CurveProfile().LowestPermille(m.leadM(), at.furthestM+float64(reachM*float64(part)/parts))
		partMS2 := m.Train.Model.DecelerationMS2(braking.Emergency, speedMS, lowest)
		if part == parts && partMS2 >= -accelerationMS2 {
			return accelerationMS2 // No earlier part is worse.
		}
		safeMS2 += float64(partMS2 / parts)
	}
	return max(accelerationMS2, -safeMS2)
}

// unfaded is the share of its deceleration that a brake keeps, if it is weaker at a lower
// speed. The deceleration was measured a moment ago, and must last through the build-up.
func (m *Monitor) unfaded(speedMS float64) float64 {
	nowMS2, measuredAtMS := m.Motion.Estimate().CoastingMS2, m.Motion.Estimate().FromMS
	level := func(ms float64) float64 { return m.Train.Model.DecelerationMS2(braking.Emergency, max(0, ms), 0) }
	now := level(speedMS)
	lostMS, mean := float64(nowMS2*m.buildUpS), now
	if level(speedMS+lostMS) < now {
		const parts = 16
		for part := range parts {
			mean -= float64(max(0, now-level(speedMS+float64(lostMS*float64(part+1)/parts))) / parts)
		}
	}
	return mean / max(now, level(measuredAtMS))
}
