package supervisor

import (
	"math"
)

// The rules of the line's and the train's own speeds.
const (
	RuleLineSpeed        Rule = "line-speed"
	RuleTrainSpeed       Rule = "train-speed"
	RuleSlowdown         Rule = "slowdown"
	RuleSlowdownStop     Rule = "slowdown-stop"
	RuleSlowdownUnmarked Rule = "slowdown-unmarked"
)

func (s *Supervisor) addLineLimits() {
	speeds := s.way.speeds
	earlierKmh := 0.0
	for i := range speeds {
		l := everywhere(RuleLineSpeed, speeds[i].For(s.train.Rank), "the line speed")
		if i > 0 {
			l.FromM = speeds[i].DistanceM
		}
		if i+1 < len(speeds) {
			l.ToM = speeds[i+1].DistanceM
		}
		l.noTarget = l.Kmh >= earlierKmh
		earlierKmh = l.Kmh
		s.add(l)
	}
	s.add(everywhere(RuleTrainSpeed, s.train.MaxKmh, "the train's own maximum"))
}

func (s *Supervisor) addSlowdownLimits() {
	for i := range s.way.slowdowns {
		slowdown := &s.way.slowdowns[i]
		l := between(RuleSlowdown, slowdown.Span.FromM, slowdown.Span.ToM, slowdown.Kmh, "a slowdown")
		if l.Kmh == 0 {
			l.Kmh = s.params.SlowdownKmh
		}
		if slowdown.Unmarked {
			l.Rule, l.why = RuleSlowdownUnmarked, "a notified slowdown, which holds without its boards"
		}
		s.add(l)
		switch {
		case !s.owesStop(slowdown):
		case slowdown.Stop == SlowdownPilot && s.override.armed.running:
			s.add(between(RuleOverride, l.FromM, math.Inf(1), s.params.OnSightKmh, "running on sight"))
		default:
			s.add(stopAt(RuleSlowdownStop, l.FromM, min(l.Kmh, s.params.ReleaseKmh), "the stop before a slowdown", Origin{}))
		}
	}
}

// owesStop is false for a slowdown that the train was in when supervision began.
func (s *Supervisor) owesStop(slowdown *Slowdown) bool {
	served, m := &s.way.served[slowdown.Stop], &s.motion
	// Without positions on the line, one told again may seem to have moved.
	sameM := m.doubtM
	if m.onLine {
		sameM = samePlaceM
	}
	return slowdown.Stop != SlowdownNoStop && m.started &&
		slowdown.Span.FromM >= m.startOdometerM+m.correctionM &&
		(!served.any || slowdown.Span.FromM > served.atM+sameM)
}

// watchSlowdowns deals with the next slowdown that demands a stop.
func (s *Supervisor) watchSlowdowns() {
	for i := range s.way.slowdowns {
		slowdown := &s.way.slowdowns[i]
		if !s.owesStop(slowdown) {
			continue
		}
		if s.serveSlowdown(slowdown) {
			served := &s.way.served[slowdown.Stop]
			served.atM, served.any, s.limits.stale = slowdown.Span.FromM, true, true
		}
		return
	}
}

// serveSlowdown reports whether the stop has been made, excused or punished.
func (s *Supervisor) serveSlowdown(slowdown *Slowdown) bool {
	m, startM := &s.motion, slowdown.Span.FromM
	pilot := slowdown.Stop == SlowdownPilot
	switch {
	case !pilot && m.hasStood && s.justBefore(m.stoodM, startM):
		s.event(EventNotice, RuleSlowdownStop, "the stop before the slowdown is made")
	case pilot && s.override.armed.running && m.maxFrontM >= startM:
		s.spendOverride(RuleSlowdownStop, "the start of the slowdown")
		// A signal between here and the start must not end the run on sight.
		s.override.sinceOdometerM = startM - m.correctionM
	case m.minFrontM <= startM:
		return false
	case pilot:
		s.trip(RuleSlowdownStop, "entered a slowdown whose start is a stop signal")
	default:
		s.brakeFor(RuleSlowdownStop, untilStandstill, "entered a slowdown without the stop that it demands")
	}
	return true
}
