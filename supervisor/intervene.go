package supervisor

import "slices"

// superviseSpeed judges the train against its limits, and intervenes.
func (s *Supervisor) superviseSpeed() {
	train := s.viewNow()
	v := s.judge(&train)
	s.showSpeeds(&v)

	b, speedKmh := &s.brake, s.motion.speedKmh
	if speedKmh > v.EmergencyKmh && s.cab.mode != ModeIsolated {
		// The lowest limit is named first, and then the others are latched too.
		s.brakeForSpeed(v.emergency, v.Speeds)
		s.latchOtherCauses(&train)
	}
	s.superviseJumped()

	if !b.warningHold.pending(s.nowS) {
		b.warning = RuleNone
	}
	switch {
	case speedKmh > v.WarningKmh:
		if rule := s.ruleOf(v.warning, v.Speeds); s.warn(rule) {
			s.describe(s.event(EventWarning, rule, s.remark(v.warning, speedKmh)), v.warning, v.Speeds)
		}
	case s.vigilanceOverdueS() > s.params.VigilanceWarningS:
		if s.warn(RuleVigilance) {
			s.event(EventWarning, RuleVigilance, "the driver must act now")
		}
	case speedKmh <= v.PermittedKmh && b.warning == RuleNone:
		b.warned = RuleNone
	}
}

func (s *Supervisor) latchOtherCauses(train *view) {
	ls := &s.limits
	for i := range ls.all {
		l := &ls.all[i]
		if speeds := s.ceilingSpeeds(l.Kmh); !l.Stop && !l.advisory && l.covers(&train.extent) && train.speedKmh > speeds.EmergencyKmh {
			s.brakeForSpeed(l, speeds)
		}
	}
	latched := RuleNone // most targets in a row are of one rule
	for i := range ls.targets {
		t := &ls.targets[i]
		l := &ls.all[t.limit]
		if l.Rule == latched || slices.Contains(s.brake.causes, l.Rule) {
			latched = l.Rule
			continue
		}
		if t.leastKmh = s.leastKmh(t, train); train.speedKmh <= t.leastKmh {
			continue
		}
		if speeds := s.targetSpeeds(t, train); train.speedKmh > speeds.EmergencyKmh {
			s.brakeForSpeed(l, speeds)
		}
	}
}

// superviseJumped finds limits that one long step has carried the whole train
// through. It did at least the lower of its two speeds there.
func (s *Supervisor) superviseJumped() {
	ls, m := &s.limits, &s.motion
	swept, had := ls.swept, ls.hasSwept
	ls.swept, ls.hasSwept = m.extent, m.started
	if !had || m.minFrontM <= swept.maxFrontM {
		return
	}
	for i := range ls.all {
		l := &ls.all[i]
		jumped := !l.Stop && l.FromM > swept.maxFrontM && l.FromM <= m.maxFrontM && !l.covers(&m.extent)
		if speeds := s.ceilingSpeeds(l.Kmh); jumped && min(m.speedKmh, m.earlierKmh) > speeds.EmergencyKmh {
			s.brakeForSpeed(l, speeds)
		}
	}
}

func (s *Supervisor) brakeForSpeed(l *limit, speeds Speeds) {
	if rule := s.ruleOf(l, speeds); !slices.Contains(s.brake.causes, rule) {
		s.describe(s.brakeFor(rule, untilSlowed, s.remark(l, s.motion.speedKmh)), l, speeds)
	}
}

// ruleOf names the release speed where the stop curve has come down to it.
func (s *Supervisor) ruleOf(l *limit, speeds Speeds) Rule {
	if l.Rule == RuleStopCurve && speeds.EmergencyKmh <= l.ReleaseKmh+s.params.EmergencyOverKmh {
		return RuleReleaseSpeed
	}
	return l.Rule
}

func (s *Supervisor) describe(e *Event, l *limit, speeds Speeds) {
	e.Restriction, e.Speeds = s.shown(l.Restriction), speeds
}

func (s *Supervisor) showSpeeds(v *verdict) {
	d := &s.decision
	d.Speeds = v.shownSpeeds()
	d.Limit = s.shown(v.permitted.Restriction)
	d.Target, d.TargetDistanceM, d.HasTarget = Restriction{}, 0, false
	if l := s.chooseTarget(v); l != nil {
		d.Target, d.TargetDistanceM, d.HasTarget = s.shown(l.Restriction), max(0, l.FromM-s.motion.frontM), true
	}
}
