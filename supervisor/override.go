package supervisor

import "fmt"

// RuleOverride lets the driver pass one stop signal, and run on sight.
const RuleOverride Rule = "override"

// override is the SR key, and the run on sight (marcia a vista) that follows it.
type override struct {
	armed deadline
	// forPermissive says that SR was pressed after the stop and the wait or authority.
	forPermissive bool
	// spentOnCode says that SR has passed the end of code 75, and so serves no later signal.
	spentOnCode bool

	// onSight is the rule that sent the train on sight, at sinceOdometerM.
	onSight        Rule
	sinceOdometerM float64
}

func (s *Supervisor) pressOverride() {
	next := s.way.nextMain()
	obstacle := s.permissiveObstacle()
	switch {
	case s.brake.tripped:
		s.refuseKey(KeySR, RuleOverride, "the train is tripped")
	case s.motion.speedKmh > s.params.OverrideKmh:
		s.refuseKey(KeySR, RuleOverride, fmt.Sprintf("%.0f km/h is above %.0f", s.motion.speedKmh, s.params.OverrideKmh))
	case next != nil && next.Route.Permissive && !s.permissive.running && obstacle != "" && !s.pilotComesFirst(next):
		s.refuseKey(KeySR, RulePermissiveSignal, signalName(next.ID)+" is permissive, and "+obstacle)
	default:
		s.override.armed, s.override.forPermissive = deadlineAt(s.nowS+s.params.OverrideS), obstacle == ""
		s.override.spentOnCode, s.limits.stale = false, true
		s.acceptKey(KeySR, RuleOverride, fmt.Sprintf("one stop signal may be passed within %.0f s", s.params.OverrideS))
	}
}

// pilotComesFirst reports whether SR would be spent on a pilot's slowdown before a
// signal is read. It is spent as soon as the train may be at the board.
func (s *Supervisor) pilotComesFirst(next *SignalAhead) bool {
	for i := range s.way.slowdowns {
		if slowdown := &s.way.slowdowns[i]; slowdown.Stop == SlowdownPilot && s.owesStop(slowdown) {
			return slowdown.Span.FromM < next.DistanceM+s.doubtAt(next.DistanceM-s.motion.correctionM)
		}
	}
	return false
}

func (s *Supervisor) watchOverride() {
	o := &s.override
	if o.armed.overdue(s.nowS) {
		o.armed = deadline{}
		s.limits.stale = true
		s.event(EventNotice, RuleOverride, "SR has run out")
	}
	if o.onSight != RuleNone && s.way.lastSignalListed && !s.passed.anyMain && s.way.nextMain() == nil && !s.rsc.on {
		s.endOnSight() // a line without signals has nothing else to end it
	}
}

// useOverride reports whether SR covers a stop signal just read.
func (s *Supervisor) useOverride(r *reading) bool {
	if !s.override.armed.pending(s.nowS) {
		return false
	}
	if !r.Route.Permissive {
		s.spendOverride(RuleOverride, signalName(r.ID)).Restriction.Origin = s.shownOrigin(r.origin())
		return true
	}
	if !s.override.forPermissive || !s.stoodBefore(r.atM) {
		s.tripAt(RulePermissiveSignal, r, "passed at stop without the stop, and the wait or authority, that SR needs there")
		return true
	}
	s.spendOverride(RulePermissiveSignal, "permissive "+signalName(r.ID)).Restriction.Origin = s.shownOrigin(r.origin())
	s.beginPermissiveRun(r.atM)
	return true
}

func (s *Supervisor) spendOverride(rule Rule, what string) *Event {
	s.override.armed = deadline{}
	s.goOnSight(RuleOverride)
	return s.event(EventPassedAtStop, rule, what+" passed at stop with SR")
}

// goOnSight holds the train to the on-sight speed as far as the next main
// signal, which may be at stop.
func (s *Supervisor) goOnSight(rule Rule) {
	s.override.onSight, s.override.sinceOdometerM = rule, s.motion.odometerM
	s.presumeStop(RuleDeparture)
}

// endOnSightAt ends a run on sight at a main signal at proceed, unless that run
// began beyond the signal and only the messages came the other way round.
func (s *Supervisor) endOnSightAt(r *reading) {
	if r.recalled || r.odometerM <= s.override.sinceOdometerM && s.override.onSight != RuleNone {
		return
	}
	s.endOnSight()
	if s.params.Recorded {
		s.brake.tripped = false
	}
}

func (s *Supervisor) endOnSight() {
	s.override.onSight = RuleNone
	s.limits.stale = true
}

func (s *Supervisor) onSight() bool { return s.override.onSight != RuleNone || s.permissive.running }

func (s *Supervisor) addOnSightLimits() {
	if rule := s.override.onSight; rule != RuleNone {
		s.add(everywhere(rule, s.params.OnSightKmh, "running on sight"))
	}
}
