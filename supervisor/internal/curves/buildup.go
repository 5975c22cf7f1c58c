package curves

import (
	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// This file works out what the train will do while an emergency brake that is
// commanded now builds up. That includes braking-counted.

// train is a train to be judged: the real one, or one imagined further on.
type train struct {
	rule.Extent
	// gainMS2 is the acceleration kept through the build-up, and is never negative.
	// countedMS2 is the same with a brake that is already applied counted.
	gainMS2, countedMS2 float64
	// tractionMS2 is the part of the gain that ends when traction is cut.
	tractionMS2 float64
}

// trainNow makes at the real train.
func (m *Monitor) trainNow(at *train) {
	if at.Extent = m.Motion.Extent(); len(m.targets) == 0 {
		return
	}
	model, profile := m.Train.Model, m.Limits.Profile()
	frontM, speedMS := m.Motion.FrontM(), m.Motion.SpeedKmh()/rule.KmhPerMS
	nowMS2, _, brakeApplied := m.Motion.Acceleration()
	reachM := float64(speedMS * m.buildUpS)
	here := profile.MeanPermille(frontM)
	// This is Simpson's mean of the gradients that the train meets meanwhile.
	meanwhile := (here + float64(4*profile.MeanPermille(frontM+float64(reachM/2))) + profile.MeanPermille(frontM+reachM)) / 6
	pullMS2 := -model.GravityMS2(min(here, meanwhile))
	steeperMS2 := pullMS2 + model.GravityMS2(here)

	// The command cuts traction, so only gravity can add to what the train does now.
	expect := func(nowMS2 float64) float64 { return min(nowMS2+steeperMS2, max(nowMS2, pullMS2)) }
	at.gainMS2 = max(0, expect(nowMS2))
	at.countedMS2, at.tractionMS2 = at.gainMS2, max(0, at.gainMS2-max(0, pullMS2))
	if m.Params.BrakingCounted && nowMS2 < 0 {
		// Without the brake, only what a climb takes off is sure to last.
		countedMS2 := max(expect(nowMS2), pullMS2)
		if brakeApplied {
			countedMS2 = m.atMostSafe(expect(nowMS2+m.fadeMS2(speedMS, nowMS2+model.GravityMS2(here))), speedMS, reachM)
		}
		at.countedMS2 = min(at.gainMS2, countedMS2)
	}
}

// atMostSafe limits the slowing that is counted through a build-up of reachM to the safe
// deceleration. A descent lowers that only from the quarter in which the train may meet it.
func (m *Monitor) atMostSafe(accelerationMS2, speedMS, reachM float64) float64 {
	const parts = 4
	safeMS2 := 0.0
	for part := parts; part > 0; part-- {
		lowest := m.Limits.Profile().LowestPermille(m.Motion.FrontM(), m.Motion.MaxFrontM()+float64(reachM*float64(part)/parts))
		partMS2 := m.Train.Model.DecelerationMS2(braking.Emergency, speedMS, lowest)
		if part == parts && partMS2 >= -accelerationMS2 {
			return accelerationMS2 // No earlier part is worse.
		}
		safeMS2 += float64(partMS2 / parts)
	}
	return max(accelerationMS2, -safeMS2)
}

// fadeMS2 is how much of its own deceleration a brake loses if it is weaker at a lower
// speed. The deceleration was measured a moment ago, and must last through the build-up.
func (m *Monitor) fadeMS2(speedMS, brakeMS2 float64) float64 {
	nowMS2, measuredAtMS, _ := m.Motion.Acceleration()
	level := func(ms float64) float64 { return m.Train.Model.DecelerationMS2(braking.Emergency, max(0, ms), 0) }
	now := level(speedMS)
	lostMS, mean := float64(nowMS2*m.buildUpS), now
	if level(speedMS+lostMS) < now {
		const parts = 16
		for part := range parts {
			mean -= float64(max(0, now-level(speedMS+float64(lostMS*float64(part+1)/parts))) / parts)
		}
	}
	return max(0, float64(-brakeMS2*(1-mean/max(now, level(measuredAtMS)))))
}
