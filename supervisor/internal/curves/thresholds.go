package curves

import (
	"math"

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

func (v *verdict) take(l *rule.Limit, speeds rule.Speeds) {
	if speeds.PermittedKmh < v.PermittedKmh {
		v.PermittedKmh, v.permitted = speeds.PermittedKmh, l
	}
	if l.Advisory {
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

func (m *Monitor) ceilingSpeeds(kmh float64) rule.Speeds {
	return rule.Speeds{PermittedKmh: kmh, WarningKmh: kmh + m.Params.WarningOverKmh, EmergencyKmh: kmh + m.Params.EmergencyOverKmh}
}

// SpeedsAt returns the thresholds that the train would meet at a place, at steady speed.
func (m *Monitor) SpeedsAt(frontM float64) rule.Speeds {
	var v verdict
	m.judge(&train{Extent: m.Motion.ExtentAt(frontM)}, &v)
	return v.shown()
}

// judge finds the thresholds for a train.
func (m *Monitor) judge(at *train, v *verdict) {
	v.Speeds = m.ceilingSpeeds(math.Inf(1))
	for _, l := range m.ceilings(&at.Extent) {
		if l.Covers(&at.Extent) {
			v.take(l, m.ceilingSpeeds(l.Kmh))
		}
	}
	// No threshold of a target is below its permitted curve. So a target need not be
	// worked out if that curve is above the emergency speed of the lowest target.
	if lowest := m.lowestTarget(at, v.EmergencyKmh); lowest != nil {
		lowestSpeeds := m.targetSpeeds(lowest, at)
		boundKmh := min(v.EmergencyKmh, lowestSpeeds.EmergencyKmh)
		ceiling := v.permitted
		for _, t := range m.near {
			if t == lowest {
				v.take(t.limit, lowestSpeeds)
			} else if t.permittedKmh < boundKmh {
				v.take(t.limit, m.targetSpeeds(t, at))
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
	leadS := m.buildUpS + p.WarningLeadS + p.PermittedLeadS
	reachM := at.MaxFrontM + float64(leadS*((ceilingKmh+p.EmergencyOverKmh)/rule.KmhPerMS+float64(at.gainMS2*leadS)))
	hidingFromM, hidingKmh := math.Inf(1), 0.0
	m.near = m.near[:0]
	for i := range m.targets {
		t := &m.targets[i]
		l := t.limit
		far := !l.Stop && l.FromM > reachM
		if t.curve.StartM() > hidingFromM && far && l.Kmh < hidingKmh {
			continue
		}
		if t.permittedKmh = m.permittedKmh(t, at); t.permittedKmh < ceilingKmh {
			if m.near = append(m.near, t); lowest == nil || t.permittedKmh < lowest.permittedKmh {
				lowest = t
			}
		}
		if far && !l.Precaution && !l.Advisory && t.permittedKmh >= l.Kmh && t.curve.StartM() < hidingFromM {
			hidingFromM, hidingKmh = t.curve.StartM(), t.permittedKmh
		}
	}
	return lowest
}

// permittedKmh is a target's permitted curve. It leaves the driver the same margin
// of speed as a ceiling does, on top of the time to the warning.
func (m *Monitor) permittedKmh(t *target, at *train) float64 {
	if at.MaxFrontM >= t.reachedM {
		return math.Inf(1)
	}
	p := &m.Params
	return float64(t.curve.LimitMS(at.MaxFrontM, t.buildUpS+p.WarningLeadS+p.PermittedLeadS, at.gainMS2)*rule.KmhPerMS) - p.EmergencyOverKmh
}

// targetSpeeds are a target's thresholds. None asks for less than the train may
// do on reaching it, which is the target's speed, or its release speed.
func (m *Monitor) targetSpeeds(t *target, at *train) rule.Speeds {
	l, p := t.limit, &m.Params
	floor, accelerationMS2 := m.ceilingSpeeds(l.Kmh+l.ReleaseKmh), at.countedMS2
	if l.Stop {
		if accelerationMS2 = at.gainMS2; l.ReleaseKmh == 0 {
			floor = rule.Speeds{WarningKmh: p.StandstillKmh, EmergencyKmh: p.StandstillKmh}
		}
	}
	if l.Precaution {
		// Nothing has warned this driver, so he may well be under power. The command
		// would cut it long before half of the build-up had gone by.
		accelerationMS2 -= float64(at.tractionMS2 / 2)
	}
	curveKmh := func(leadS float64) float64 {
		ms := t.curve.LimitMS(at.MaxFrontM, t.buildUpS+leadS, accelerationMS2)
		if t.countsBraking && at.countedMS2 < 0 {
			ms = max(ms, t.toRelease.LimitMS(at.MaxFrontM, m.buildUpS+leadS, at.countedMS2))
		}
		return ms * rule.KmhPerMS
	}
	emergencyKmh, warningKmh := max(floor.EmergencyKmh, curveKmh(0)), curveKmh(p.WarningLeadS)
	const roundingKmh = 1e-6
	if warningKmh <= floor.EmergencyKmh+roundingKmh {
		// The curve has come down to its end, and the ceiling's warning takes over.
		warningKmh = floor.WarningKmh
	}
	return rule.Speeds{PermittedKmh: max(floor.PermittedKmh, t.permittedKmh), WarningKmh: min(warningKmh, emergencyKmh), EmergencyKmh: emergencyKmh}
}

// nextTarget returns the limit ahead that asks for braking soonest, or nil.
func (m *Monitor) nextTarget(v *verdict) *rule.Limit {
	if v.permittedAhead {
		return v.permitted
	}
	for _, t := range m.bySoonest {
		if l := t.limit; m.Motion.MaxFrontM() < t.reachedM && !l.Precaution && (l.Stop || l.Kmh < v.PermittedKmh) {
			return l
		}
	}
	return nil
}
