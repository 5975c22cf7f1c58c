package supervisor

import "fmt"

// RulePermissiveSignal lets a train pass a stop signal marked P.
const RulePermissiveSignal Rule = "permissive-signal"

// permissive follows a train's stop at a signal, and its run on sight from a
// permissive one to the next staffed station.
type permissive struct {
	// The last standstill in this section, and when the wait began.
	stood    bool
	stoodAtM float64
	sinceS   float64
	// waiting says that the wait began in front of the signal, so that drawing
	// up to it does not begin it again.
	waiting    bool
	authorised bool
	noReply    bool

	running bool
	// resumed marks a run taken over at a restart, until fromM can be set.
	resumed bool
	fromM   float64
	// pastHome says that a signal without a P has been passed on this run.
	pastHome   bool
	station    Station
	hasStation bool
}

func (s *Supervisor) stoodBefore(signalM float64) bool {
	return s.permissive.stood && s.justBefore(s.permissive.stoodAtM, signalM)
}

// noteStandstill is called at every step in which the train stands.
func (s *Supervisor) noteStandstill() {
	p, m := &s.permissive, &s.motion
	if !p.stood || !p.waiting && m.frontM > p.stoodAtM+s.params.RollawayM {
		p.sinceS, p.authorised, p.noReply = s.nowS, false, false
	}
	p.stood, p.stoodAtM = true, m.frontM
	m.hasStood, m.stoodM = true, m.frontM
	if next := s.way.nextMain(); next != nil {
		p.waiting = s.stoodBefore(next.DistanceM)
	}
	if o := &s.outlook; o.announcedKmh > 0 && !o.stoodSince {
		o.stoodSince, s.limits.stale = true, true
	}
}

func (p *permissive) leaveSignal(r *reading) {
	p.stood, p.waiting = false, false
	p.pastHome = p.pastHome || !r.Route.Permissive
}

func (s *Supervisor) stoodAtNextMain() bool {
	next := s.way.nextMain()
	return s.permissive.stood && (next == nil || s.stoodBefore(next.DistanceM))
}

// permissiveObstacle says why SR would not yet count at a permissive signal.
func (s *Supervisor) permissiveObstacle() string {
	p := &s.permissive
	leftS := p.sinceS + s.params.PermissiveWaitS - s.nowS
	switch {
	case !s.stoodAtNextMain():
		return "the train must first stop in front of it"
	case p.authorised:
		return ""
	case s.way.dispatcher && !p.noReply:
		return "it needs the dispatcher's authority (AUTH), or NOREPLY and the wait"
	case leftS > timeSlackS:
		return fmt.Sprintf("%.0f s of the wait remain", leftS)
	}
	return ""
}

// pressDispatcherKey takes AUTH or NOREPLY.
func (s *Supervisor) pressDispatcherKey(key Keys) {
	switch {
	case !s.stoodAtNextMain():
		s.refuseKey(key, RulePermissiveSignal, "the train must first stop in front of the signal")
	case key == KeyAUTH:
		s.permissive.authorised = true
		s.acceptKey(key, RulePermissiveSignal, "the dispatcher's authority is noted")
	default:
		s.permissive.noReply = true
		s.acceptKey(key, RulePermissiveSignal, "the wait counts in place of the dispatcher's authority")
	}
}

func (s *Supervisor) beginPermissiveRun(atM float64) {
	p := &s.permissive
	p.running, p.fromM, p.pastHome, p.hasStation = true, atM, false, false
	s.endOnSight() // this run takes its place
}

// disregard passes a permissive signal during the run.
func (s *Supervisor) disregard(r *reading) {
	if r.Aspect.Stop() {
		if p := &s.permissive; r.recalled {
			// After a restart this shows that the run had not ended here, so no station before it ends it.
			p.fromM, p.hasStation = max(p.fromM, r.atM), false
		}
		e := s.event(EventPassedAtStop, RulePermissiveSignal, "permissive "+signalName(r.ID)+" passed at stop, on sight")
		e.Restriction.Origin = s.shownOrigin(r.origin())
	}
}

// disregardsNextMain reports whether news of the next main signal is to be ignored.
func (s *Supervisor) disregardsNextMain() bool {
	if !s.permissive.running {
		return false
	}
	next := s.way.nextMain()
	return next != nil && next.Route.Permissive
}

func (s *Supervisor) watchPermissiveRun() {
	if s.standing() {
		s.noteStandstill()
	}
	p, m := &s.permissive, &s.motion
	if !p.running || !m.started {
		return
	}
	if p.resumed {
		// The train may be just past its station.
		p.resumed, p.fromM = false, max(p.fromM, m.frontM-s.params.StationOverrunM)
	}
	s.findStation()
	switch {
	case s.standing() && p.hasStation && s.atStation() && m.frontM > p.fromM,
		// A trackside that announces no stations leaves only the signals to tell one by.
		s.standing() && !p.hasStation && p.pastHome && !s.way.complete:
		s.event(EventNotice, RulePermissiveSignal, "the run on sight ends with this stop")
	case p.hasStation && m.minFrontM > p.station.DistanceM+s.params.StationOverrunM:
		s.brakeFor(RulePermissiveSignal, untilStandstill, "did not stop at "+p.station.Name+" after passing a permissive signal")
	default:
		return
	}
	p.running = false
	s.rsc.applied, s.limits.stale = false, true
	if r := &s.rsc; r.on && r.silent && !r.diverted {
		// The section entered at stop has no code, which is no loss.
		s.goOnSight(RuleCodeLost)
	}
}

// atStation is false for a stop at the station's home signal.
func (s *Supervisor) atStation() bool {
	stationM, next := s.permissive.station.DistanceM, s.way.nextMain()
	return s.justBefore(s.motion.frontM, stationM) && (next == nil || next.DistanceM >= stationM)
}

func (s *Supervisor) findStation() {
	p := &s.permissive
	if p.hasStation {
		return
	}
	for _, station := range s.way.stations {
		if !station.Unstaffed && station.DistanceM > p.fromM {
			p.station, p.hasStation, s.limits.stale = station, true, true
			return
		}
	}
}

func (s *Supervisor) addPermissiveLimits() {
	p := &s.permissive
	if !p.running {
		return
	}
	s.add(everywhere(RulePermissiveSignal, s.params.OnSightKmh, "running on sight after a permissive signal"))
	if p.hasStation {
		s.add(stopAt(RulePermissiveSignal, p.station.DistanceM+s.params.StationOverrunM, s.params.OnSightKmh,
			"the stop at the next staffed station", Origin{}))
	}
}
