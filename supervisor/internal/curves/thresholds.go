package curves

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// This file implements overspeed and curves.

// verdict is the lowest of each threshold, and the limits that set them.
type verdict struct {
	rule.Speeds
	permitted, warning, emergency *rule.Limit
	// permittedAhead says that the permitted speed is set by a target, not a ceiling.
	permittedAhead bool
}

func (v *verdict) take(l *rule.Limit, speeds rule.Speeds, advisory bool) {
	if speeds.PermittedKmh < v.PermittedKmh {
		v.PermittedKmh, v.permitted = speeds.PermittedKmh, l
	}
	if advisory {
		return
	}
	if speeds.WarningKmh < v.WarningKmh {
		v.WarningKmh, v.warning = speeds.WarningKmh, l
	}
	if speeds.EmergencyKmh < v.EmergencyKmh {
		v.EmergencyKmh, v.emergency = speeds.EmergencyKmh, l
	}
}

// shown leaves out the thresholds that no limit sets.
func (v *verdict) shown() rule.Speeds {
	if v.emergency == nil {
		return rule.Speeds{PermittedKmh: v.PermittedKmh, WarningKmh: v.PermittedKmh, EmergencyKmh: v.PermittedKmh}
	}
	return v.Speeds
}

// enforced reports whether a limit that the train is in may bring a warning or the brake.
func enforced(l *rule.Limit, at *rule.Extent) bool {
	return !l.Advisory && at.MaxFrontM >= l.FromM+l.ToleranceM
}

func (m *Monitor) ceilingSpeeds(kmh float64) rule.Speeds {
	return rule.Speeds{PermittedKmh: kmh, WarningKmh: kmh + m.Params.WarningOverKmh, EmergencyKmh: kmh + m.Params.EmergencyOverKmh}
}

// SpeedsAt returns the thresholds that the train would meet at a place, at steady speed.
func (m *Monitor) SpeedsAt(frontM float64) rule.Speeds {
	var v verdict
	at := train{stepS: m.Motion.StepS()}
	m.place(&at, m.Motion.ExtentAt(frontM))
	m.judge(&at, &v)
	return v.shown()
}

// judge finds the thresholds for a train.
func (m *Monitor) judge(at *train, v *verdict) {
	v.Speeds = m.ceilingSpeeds(math.Inf(1))
	for _, l := range m.ceilings(&at.Extent) {
		if l.Covers(&at.Extent) {
			v.take(l, m.ceilingSpeeds(l.Kmh), !enforced(l, &at.Extent))
		}
	}
	// No threshold of a target is below its permitted curve. So a target need not be
	// worked out if that curve is above the emergency speed of the lowest target.
	if lowest := m.lowestTarget(at, v.EmergencyKmh+at.reserveKmh); lowest != nil {
		lowestSpeeds := m.targetSpeeds(lowest, at)
		boundKmh := v.EmergencyKmh
		if !lowest.advisory {
			boundKmh = min(boundKmh, lowestSpeeds.EmergencyKmh)
		}
		ceiling := v.permitted
		for _, t := range m.near {
			if t == lowest {
				v.take(t.limit, lowestSpeeds, t.advisory)
			} else if t.permittedKmh < boundKmh+at.reserveKmh {
				v.take(t.limit, m.targetSpeeds(t, at), t.advisory)
			}
		}
		v.permittedAhead = v.permitted != ceiling
	}
	v.PermittedKmh = min(v.PermittedKmh, v.WarningKmh)
}

// lowestTarget lists in m.near the targets whose permitted curve is under ceilingKmh,
// and returns the lowest. Curves do not cross. So among the speed targets that are too far off to
// be reached before the brake acts, one hides all those whose curves begin after its own.
func (m *Monitor) lowestTarget(at *train, ceilingKmh float64) (lowest *target) {
	p := &m.Params
	leadS := m.buildUpS + at.stepS + p.WarningLeadS + p.PermittedLeadS
	reachM := at.furthestM + float64(leadS*((ceilingKmh+p.EmergencyOverKmh)/rule.KmhPerMS+float64(at.gainMS2*leadS)))
	hidingFromM, hidingKmh := math.Inf(1), 0.0
	m.near = m.near[:0]
	for i := range m.targets {
		t := &m.targets[i]
		l := t.limit
		far := !l.Stop && t.atM > reachM
		if t.curve.StartM() > hidingFromM && far && l.Kmh < hidingKmh {
			continue
		}
		if t.permittedKmh = m.permittedKmh(t, at); t.permittedKmh < ceilingKmh {
			if m.near = append(m.near, t); lowest == nil || t.permittedKmh < lowest.permittedKmh {
				lowest = t
			}
		}
		if far && !l.Precaution && !t.advisory && t.permittedKmh >= l.Kmh && t.curve.StartM() < hidingFromM {
			hidingFromM, hidingKmh = t.curve.StartM(), t.permittedKmh
		}
	}
	return lowest
}

// permittedKmh is a target's permitted curve. It leaves the driver the same margin
// of speed as a ceiling does, on top of the time to the warning.
func (m *Monitor) permittedKmh(t *target, at *train) float64 {
	if at.leastM >= t.atM && !t.limit.Stop {
		return math.Inf(1)
	}
	p := &m.Params
	return float64(t.curve.LimitMS(at.furthestM, t.buildUpS+at.stepS+p.WarningLeadS+p.PermittedLeadS, at.gainMS2)*rule.KmhPerMS) - p.EmergencyOverKmh
}

// targetSpeeds are a target's thresholds.
func (m *Monitor) targetSpeeds(t *target, at *train) rule.Speeds {
	l, p := t.limit, &m.Params
	// The curves ask for no less than the train may do on reaching the target.
	floor, arrival, accelerationMS2 := m.ceilingSpeeds(l.Kmh+l.ReleaseKmh), &t.curve, at.countedMS2
	if l.Stop {
		if arrival, accelerationMS2 = &t.toRelease, at.gainMS2; l.ReleaseKmh == 0 {
			floor = rule.Speeds{WarningKmh: p.StandstillKmh, EmergencyKmh: p.StandstillKmh}
		}
	}
	if l.Precaution {
		// Nothing has warned this driver, so he may well be under power. The command
		// would cut it long before half of the build-up had gone by.
		accelerationMS2 -= float64(at.tractionMS2 / 2)
	}
	curveKmh := func(leadS float64) float64 {
		ms := t.curve.LimitMS(at.furthestM, t.buildUpS+at.stepS+leadS, accelerationMS2)
		if t.countsBraking && at.countedMS2 < 0 {
			ms = max(ms, t.toRelease.LimitMS(at.furthestM, m.buildUpS+at.stepS+leadS, at.countedMS2))
		}
		return ms * rule.KmhPerMS
	}
	s := rule.Speeds{PermittedKmh: max(floor.PermittedKmh, t.permittedKmh), WarningKmh: curveKmh(p.WarningLeadS), EmergencyKmh: max(floor.EmergencyKmh, curveKmh(0))}
	const roundingKmh = 1e-6
	if s.WarningKmh <= floor.EmergencyKmh+roundingKmh {
		// The curve has come down to its end, and the ceiling's warning takes over.
		s.WarningKmh = floor.WarningKmh
	}
	if !l.Stop || l.ReleaseKmh > 0 {
		// Whatever the curves allow, gravity and traction must not carry the train in too fast.
		if kmh := m.arrivalKmh(t, arrival, at, 0); kmh < s.EmergencyKmh-roundingKmh {
			s.EmergencyKmh = kmh
		}
		if at.coastingMS2 > 0 {
			// A train that gathers speed by itself needs the same notice as on any curve.
			warningKmh, permittedKmh := m.arrivalKmh(t, arrival, at, p.WarningLeadS), m.arrivalKmh(t, arrival, at, p.WarningLeadS+p.PermittedLeadS)
			s.WarningKmh = min(s.WarningKmh, warningKmh)
			s.PermittedKmh = min(s.PermittedKmh, permittedKmh-min(p.EmergencyOverKmh, float64(permittedKmh/2)))
		}
	}
	s.EmergencyKmh = max(s.EmergencyKmh+at.overreadKmh, min(s.EmergencyKmh, p.StandstillKmh))
	s.WarningKmh = min(max(0, s.WarningKmh+at.overreadKmh), s.EmergencyKmh)
	return s
}

// arrivalKmh is the highest speed from which the train is sure to reach a target within
// the tolerance, if it is braked extraS after the next step.
func (m *Monitor) arrivalKmh(t *target, curve *braking.Curve, at *train, extraS float64) float64 {
	// Any train may go on towards any speed target at a crawl.
	const crawlKmh = 3
	// The curves lengthen the build-up towards a speed, as a margin. This sum has its own margins.
	leadS, frontM := m.Train.Model.BuildUpS(braking.Emergency, false)+at.stepS+extraS, at.furthestM
	if at.coastingMS2 > 0 {
		// A train that gains speed is at its fastest when the brake begins to hold. So of
		// all the places where it may be, the worst has it reach the target just then.
		leadM := float64(leadS * (curve.SpeedMS(t.atM) - float64(at.coastingMS2*leadS/2)))
		frontM = min(max(t.atM-leadM, at.leastM), at.furthestM)
	}
	return max(crawlKmh, float64((curve.LimitMS(frontM, leadS, at.coastingMS2)-at.surgeMS)*rule.KmhPerMS))
}

// display returns what the cab shows. Its target is the limit ahead that sets the permitted
// speed, or else the one that asks for braking soonest.
func (m *Monitor) display(v *verdict, at *train) Display {
	d := Display{Speeds: v.shown(), Limit: v.permitted}
	for _, t := range m.bySoonest {
		l := t.limit
		setsPermitted := v.permittedAhead && l == v.permitted && l.Kmh <= v.PermittedKmh
		if (l.Stop || at.furthestM < t.atM) && (setsPermitted || d.Target == nil && !l.Precaution && (l.Stop || l.Kmh < v.PermittedKmh)) {
			if d.Target, d.TargetDistanceM = l, max(0, t.atM-m.leadM()); setsPermitted || !v.permittedAhead {
				break
			}
		}
	}
	return d
}
