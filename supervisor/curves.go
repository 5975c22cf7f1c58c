package supervisor

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
)

// The rules that turn limits into thresholds.
const (
	RuleOverspeed      Rule = "overspeed"
	RuleCurves         Rule = "curves"
	RuleBrakingCounted Rule = "braking-counted"
)

// target is a limit ahead, with its emergency braking curve.
type target struct {
	limit    int // index in limits.all
	curve    braking.Curve
	buildUpS float64
	// From reachedM on, a speed target is a ceiling. A stop stays a target.
	reachedM float64
	// leastKmh is that of the train last judged, or infinite if another target hid this one.
	leastKmh float64
	// toRelease ends at the release speed, and is used if countsBraking.
	toRelease     braking.Curve
	countsBraking bool
}

func (s *Supervisor) buildTargets() {
	ls, p := &s.limits, &s.params
	ls.speedBuildUpS = s.model.BuildUpS(braking.Emergency, true)
	topMS := (s.train.MaxKmh + curveHeadroomKmh) / kmhPerMS
	for i := range ls.all {
		l := &ls.all[i]
		if !l.Stop && (l.noTarget || l.FromM <= ls.goodFromM || l.Kmh >= s.train.MaxKmh) {
			continue
		}
		// Growing in place keeps the curves' buffers.
		ls.targets = slices.Grow(ls.targets, 1)[:len(ls.targets)+1]
		t := &ls.targets[len(ls.targets)-1]
		t.limit, t.countsBraking, t.buildUpS, t.reachedM = i, false, ls.speedBuildUpS, l.FromM
		if !l.Stop {
			t.curve.Build(s.model, braking.Emergency, &s.way.profile, l.FromM, (l.Kmh+p.EmergencyOverKmh)/kmhPerMS, topMS)
			continue
		}
		t.buildUpS, t.reachedM = s.model.BuildUpS(braking.Emergency, false), math.Inf(1)
		t.curve.Build(s.model, braking.Emergency, &s.way.profile, l.FromM, 0, topMS)
		if l.ReleaseKmh > 0 && !s.approachKeepsClear(t, l) {
			t.countsBraking = true
			t.toRelease.Build(s.model, braking.Emergency, &s.way.profile, l.FromM, (l.ReleaseKmh+p.EmergencyOverKmh)/kmhPerMS, topMS)
		}
	}
}

// approachKeepsClear reports whether a lawful approach passes under a stop
// curve. Where it does not, every driver who brakes steadily would meet that
// curve, so the release speed is taken as a speed target and braking counted.
func (s *Supervisor) approachKeepsClear(t *target, l *limit) bool {
	p := &s.params
	frontM := l.FromM - p.ApproachM + s.doubtAt(l.FromM-s.motion.correctionM)
	return l.atSignal && t.curve.LimitMS(frontM, t.buildUpS, 0) >= (p.ApproachKmh+p.EmergencyOverKmh)/kmhPerMS
}

// view is a train to be judged: the real one, or one imagined further on.
type view struct {
	extent
	speedKmh float64
	// gainMS2 is the acceleration kept through the build-up. It is never negative;
	// countedMS2 is the same with a brake already applied counted.
	gainMS2, countedMS2 float64
	// tractionMS2 is the part of the gain that ends when traction is cut.
	tractionMS2 float64
}

// verdict is the lowest of each threshold, and the limits that set them.
type verdict struct {
	Speeds
	permitted, warning, emergency *limit
}

func (v *verdict) take(l *limit, speeds Speeds) {
	if speeds.PermittedKmh < v.PermittedKmh {
		v.PermittedKmh, v.permitted = speeds.PermittedKmh, l
	}
	if l.advisory {
		return
	}
	if speeds.WarningKmh < v.WarningKmh {
		v.WarningKmh, v.warning = speeds.WarningKmh, l
	}
	if speeds.EmergencyKmh < v.EmergencyKmh {
		v.EmergencyKmh, v.emergency = speeds.EmergencyKmh, l
	}
}

func (s *Supervisor) ceilingSpeeds(kmh float64) Speeds {
	return Speeds{kmh, kmh + s.params.WarningOverKmh, kmh + s.params.EmergencyOverKmh}
}

// judge finds the thresholds for a train.
func (s *Supervisor) judge(train *view) verdict {
	ls := &s.limits
	v := verdict{Speeds: s.ceilingSpeeds(math.Inf(1))}
	for i := range ls.all {
		if l := &ls.all[i]; !l.Stop && l.covers(&train.extent) {
			v.take(l, s.ceilingSpeeds(l.Kmh))
		}
	}
	// No threshold of a target is below its least speed, so the lowest target
	// rules out most of the others.
	if lowest := s.lowestTarget(train, v.EmergencyKmh); lowest != nil {
		lowestSpeeds := s.targetSpeeds(lowest, train)
		boundKmh := min(v.EmergencyKmh, lowestSpeeds.EmergencyKmh)
		for i := range ls.targets {
			if t := &ls.targets[i]; t == lowest {
				v.take(&ls.all[t.limit], lowestSpeeds)
			} else if t.leastKmh < boundKmh {
				v.take(&ls.all[t.limit], s.targetSpeeds(t, train))
			}
		}
	}
	v.PermittedKmh = min(v.PermittedKmh, v.WarningKmh)
	return v
}

// lowestTarget sets each target's least speed, and returns the lowest one that
// is under ceilingKmh. Curves do not cross, so of the speed targets too far off
// to be reached within the lead, one hides those whose curves begin after its own.
func (s *Supervisor) lowestTarget(train *view, ceilingKmh float64) (lowest *target) {
	ls, p := &s.limits, &s.params
	leadS := ls.speedBuildUpS + p.WarningLeadS + p.PermittedLeadS
	reachM := train.maxFrontM + float64(leadS*((ceilingKmh+p.EmergencyOverKmh)/kmhPerMS+float64(train.gainMS2*leadS)))
	hidingFromM, hidingKmh := math.Inf(1), 0.0
	for i := range ls.targets {
		t := &ls.targets[i]
		l := &ls.all[t.limit]
		far := !l.Stop && l.FromM > reachM
		if far && t.curve.StartM() > hidingFromM && l.Kmh < hidingKmh {
			t.leastKmh = math.Inf(1)
			continue
		}
		if t.leastKmh = s.leastKmh(t, train); t.leastKmh < ceilingKmh && (lowest == nil || t.leastKmh < lowest.leastKmh) {
			lowest = t
		}
		if far && !l.unsure && !l.advisory && t.leastKmh >= l.Kmh && t.curve.StartM() < hidingFromM {
			hidingFromM, hidingKmh = t.curve.StartM(), t.leastKmh
		}
	}
	return lowest
}

// leastKmh is a target's permitted curve. It leaves the driver the same margin
// of speed as a ceiling does, on top of the time to the warning.
func (s *Supervisor) leastKmh(t *target, train *view) float64 {
	p := &s.params
	if train.maxFrontM >= t.reachedM {
		return math.Inf(1)
	}
	leadS := t.buildUpS + p.WarningLeadS + p.PermittedLeadS
	return float64(t.curve.LimitMS(train.maxFrontM, leadS, train.gainMS2)*kmhPerMS) - p.EmergencyOverKmh
}

// targetSpeeds are a target's thresholds. None asks for less than the train may
// do on reaching it: the target's speed, or its release speed.
func (s *Supervisor) targetSpeeds(t *target, train *view) Speeds {
	l := &s.limits.all[t.limit]
	floor := s.ceilingSpeeds(l.Kmh + l.ReleaseKmh)
	accelerationMS2 := train.countedMS2
	if l.Stop {
		accelerationMS2 = train.gainMS2
		if l.ReleaseKmh == 0 {
			floor = Speeds{WarningKmh: s.params.StandstillKmh, EmergencyKmh: s.params.StandstillKmh}
		}
	}
	if l.unsure {
		// Nothing has warned this driver, so he may well be under power. The command
		// would cut it long before half of the build-up had gone by.
		accelerationMS2 -= float64(train.tractionMS2 / 2)
	}
	at := func(leadS float64) float64 {
		ms := t.curve.LimitMS(train.maxFrontM, t.buildUpS+leadS, accelerationMS2)
		if t.countsBraking && train.countedMS2 < 0 {
			ms = max(ms, t.toRelease.LimitMS(train.maxFrontM, s.limits.speedBuildUpS+leadS, train.countedMS2))
		}
		return ms * kmhPerMS
	}
	emergencyKmh, warningKmh := max(floor.EmergencyKmh, at(0)), at(s.params.WarningLeadS)
	const roundingKmh = 1e-6
	if warningKmh <= floor.EmergencyKmh+roundingKmh {
		// The curve has come down to its end, and the ceiling's warning takes over.
		warningKmh = floor.WarningKmh
	}
	return Speeds{max(floor.PermittedKmh, t.leastKmh), min(warningKmh, emergencyKmh), emergencyKmh}
}

// viewNow is the real train, with the acceleration to expect of it until an
// emergency brake commanded now has built up.
func (s *Supervisor) viewNow() view {
	m := &s.motion
	train := view{extent: m.extent, speedKmh: m.speedKmh}
	if len(s.limits.targets) == 0 {
		return train
	}
	profile, speedMS := &s.way.profile, m.speedKmh/kmhPerMS
	reachM := float64(speedMS * s.limits.speedBuildUpS)
	here := profile.MeanPermille(m.frontM)
	// Simpson's mean of the gradients that the train meets meanwhile.
	meanwhile := (here + float64(4*profile.MeanPermille(m.frontM+float64(reachM/2))) + profile.MeanPermille(m.frontM+reachM)) / 6
	pullMS2 := -s.model.GravityMS2(min(here, meanwhile))
	steeperMS2 := pullMS2 + s.model.GravityMS2(here)

	// The command cuts traction, so only gravity can add to what the train does now.
	expect := func(nowMS2 float64) float64 { return min(nowMS2+steeperMS2, max(nowMS2, pullMS2)) }
	train.gainMS2 = max(0, expect(m.accelerationMS2))
	train.countedMS2, train.tractionMS2 = train.gainMS2, max(0, train.gainMS2-max(0, pullMS2))
	if s.params.BrakingCounted && m.accelerationMS2 < 0 {
		// Without the brake, only what a climb takes off is sure to last.
		countedMS2 := max(expect(m.accelerationMS2), pullMS2)
		if m.brakeApplied {
			fadeMS2 := s.fadeMS2(speedMS, m.accelerationMS2+s.model.GravityMS2(here))
			countedMS2 = s.atMostSafe(expect(m.accelerationMS2+fadeMS2), speedMS, reachM)
		}
		train.countedMS2 = min(train.gainMS2, countedMS2)
	}
	return train
}

// atMostSafe limits the slowing that is counted through a build-up of reachM to the
// safe deceleration. A descent limits only the parts from where the train may meet it.
func (s *Supervisor) atMostSafe(accelerationMS2, speedMS, reachM float64) float64 {
	const parts = 4
	m, safeMS2 := &s.motion, 0.0
	for part := parts; part > 0; part-- {
		lowest := s.way.profile.LowestPermille(m.frontM, m.maxFrontM+float64(reachM*float64(part)/parts))
		partMS2 := s.model.DecelerationMS2(braking.Emergency, speedMS, lowest)
		if part == parts && partMS2 >= -accelerationMS2 {
			return accelerationMS2 // No earlier part is worse.
		}
		safeMS2 += float64(partMS2 / parts)
	}
	return max(accelerationMS2, -safeMS2)
}

// fadeMS2 is how much of its own deceleration a brake loses where it is weaker
// at a lower speed: between the speed that it was measured at, which may be a
// moment ago, and its speeds through the build-up.
func (s *Supervisor) fadeMS2(speedMS, brakeMS2 float64) float64 {
	m := &s.motion
	level := func(ms float64) float64 { return s.model.DecelerationMS2(braking.Emergency, max(0, ms), 0) }
	now := level(speedMS)
	measured := max(now, level(m.measuredFromMS))
	lostMS, mean := float64(m.accelerationMS2*s.limits.speedBuildUpS), now
	if level(speedMS+lostMS) < now {
		const parts = 16
		for part := range parts {
			mean -= float64(max(0, now-level(speedMS+float64(lostMS*float64(part+1)/parts))) / parts)
		}
	}
	return max(0, float64(-brakeMS2*(1-mean/measured)))
}

// SpeedsAt returns the thresholds that the train would meet at a position
// ahead, at steady speed and with nothing new learnt on the way.
func (s *Supervisor) SpeedsAt(positionM float64) Speeds {
	train := view{extent: s.extentAt(positionM - s.motion.lineOffsetM)}
	v := s.judge(&train)
	return v.shownSpeeds()
}

// shownSpeeds leaves out thresholds that no limit sets.
func (v *verdict) shownSpeeds() Speeds {
	if v.emergency == nil {
		return Speeds{v.PermittedKmh, v.PermittedKmh, v.PermittedKmh}
	}
	return v.Speeds
}

// chooseTarget returns the limit ahead that asks for braking soonest. Curves do
// not cross, so that is the one whose curve begins first.
func (s *Supervisor) chooseTarget(v *verdict) *limit {
	ls := &s.limits
	var chosen *limit
	startM := math.Inf(1)
	for i := range ls.targets {
		t := &ls.targets[i]
		l := &ls.all[t.limit]
		if s.motion.maxFrontM >= t.reachedM {
			continue
		}
		if l == v.permitted {
			return l
		}
		if !l.unsure && (l.Stop || l.Kmh < v.PermittedKmh) && t.curve.StartM() < startM {
			chosen, startM = l, t.curve.StartM()
		}
	}
	return chosen
}
