package supervisor

import (
	"math"

	"github.com/vialibera/vialibera/braking"
)

// The rules of approaching a signal that is, or may be, at stop.
const (
	RuleStopCurve         Rule = "stop-curve"
	RuleApproachSpeed     Rule = "approach-speed"
	RuleApproachOnDescent Rule = "approach-on-descent"
	RuleReleaseSpeed      Rule = "release-speed"
	RuleBrakingCeiling    Rule = "braking-ceiling"
)

// addApproachLimits supervises the first main signal that is at stop, or that
// may lawfully be: the train must then be able to obey its warning whenever
// that comes, and the curves are the same before and after.
func (s *Supervisor) addApproachLimits(mains []mainAhead) {
	found := 0
	for i := range mains {
		m := &mains[i]
		if s.permissive.running && m.Route.Permissive {
			continue
		}
		if m.demand != demandStop {
			if !s.mayBeAtStop(mains, i) {
				continue
			}
			m.rule, m.origin = RuleBrakingCeiling, Origin{}
		}
		s.addAsAtStop(m, i == 0)
		// Should the first clear at the last moment, the next may be close behind it.
		found++
		closeBehind := i+1 < len(mains) && mains[i+1].DistanceM-m.DistanceM < shortestSpacingM
		if found >= 2 && !closeBehind || !m.listed {
			break
		}
	}
	if last := len(mains) - 1; last >= 0 && mains[last].Kind == SignalObstacle {
		m := &mains[last]
		s.add(stopAt(RuleShortTrack, m.DistanceM, s.params.ReleaseBufferKmh, "the end of the track", m.originHere()))
	}
}

func (s *Supervisor) mayBeAtStop(mains []mainAhead, i int) bool {
	m := &mains[i]
	switch {
	case m.pastZone && !m.green:
		// A signal at proceed may be warned of by yellow, as yellow-yellow is.
		return true
	case i == 0 && s.override.armed.running && s.pilotComesFirst(&m.SignalAhead):
		// It will count as at stop from the moment that SR is spent on the slowdown.
		return true
	case m.demand == demandSpeed, m.demand == demandNone && m.direct:
		return false
	case m.ownDistant:
		return true
	case m.demand == demandNone:
		return false
	case i == 0:
		return true
	}
	// Green would have been yellow-flashing, were a stop this close behind the next signal.
	// Codes undo that: a 180 before the next signal has this one supervised as at stop.
	before := &mains[i-1]
	vouched := before.green && (before.direct || !before.ownDistant) && !s.codedBefore(before.DistanceM)
	return !vouched || !m.listed || m.DistanceM-before.DistanceM >= s.params.WarningDistanceM-samePlaceM
}

// reasons says why a signal is supervised as at stop, where no yellow says so.
var reasons = map[Rule]string{
	RuleBrakingCeiling: "this train could not obey a warning of stop at",
	RuleDeparture:      "there is no news yet of",
	RuleInputLost:      "there is no sure news of",
}

func (s *Supervisor) addAsAtStop(m *mainAhead, nextMain bool) {
	approachKmh := s.approachKmh(m.DistanceM)
	approach := limit{
		Restriction: Restriction{
			Rule: RuleApproachSpeed, FromM: m.DistanceM - s.params.ApproachM, ToM: m.DistanceM,
			Kmh: approachKmh, FrontOnly: true, Origin: m.originHere(),
		},
		why: whyApproach, atSignal: true,
	}
	if approachKmh < s.params.ApproachKmh {
		approach.Rule = RuleApproachOnDescent
	}
	if !m.listed {
		approach.ToM = math.Inf(1)
	}
	stop := stopAt(RuleStopCurve, m.DistanceM, min(approachKmh, s.releaseKmh(m)), "the stop at", m.originHere())
	stop.atSignal = true
	if m.rule != RuleNone {
		approach.Rule, stop.Rule = m.rule, m.rule
	}
	if why, ok := reasons[m.rule]; ok {
		approach.why, stop.why = why, why
	}
	approach.unsure, stop.unsure = m.rule == RuleBrakingCeiling, m.rule == RuleBrakingCeiling
	s.add(approach)
	if m.Kind == SignalMain && (!nextMain || !s.override.armed.running || s.pilotComesFirst(&m.SignalAhead)) {
		s.add(stop)
	}
}

// approachKmh lowers the approach speed on a descent until the service brake
// stops the train within the approach distance.
func (s *Supervisor) approachKmh(signalM float64) float64 {
	p := &s.params
	kmh, fromM := p.ApproachKmh, signalM-p.ApproachM
	if s.way.profile.LowestPermille(fromM, signalM) >= 0 {
		return kmh
	}
	stoppableKmh := s.stoppableKmh(braking.Service, fromM, signalM, kmh)
	for kmh > stoppableKmh && kmh > p.ApproachLowestKmh {
		kmh = max(kmh-p.ApproachStepKmh, p.ApproachLowestKmh)
	}
	return kmh
}

func (s *Supervisor) releaseKmh(m *mainAhead) float64 {
	p := &s.params
	kmh := p.ReleaseKmh
	if m.Route.ReleaseKmh > 0 {
		kmh = min(kmh, m.Route.ReleaseKmh)
	}
	if m.Route.DangerM > 0 && s.stoppableKmh(braking.Emergency, m.DistanceM, m.DistanceM+m.Route.DangerM, kmh) < kmh {
		kmh = min(kmh, p.ReleaseLowKmh)
	}
	return kmh
}

// stoppableKmh is the highest steady speed at fromM from which the train stops
// by toM. It is exact up to upToKmh.
func (s *Supervisor) stoppableKmh(effort braking.Effort, fromM, toM, upToKmh float64) float64 {
	curve := &s.limits.scratch
	curve.Build(s.model, effort, &s.way.profile, toM, 0, 2*upToKmh/kmhPerMS)
	return curve.LimitMS(fromM, s.model.BuildUpS(effort, false), 0) * kmhPerMS
}

// addDescentLimits keeps the train off descents that its brake cannot hold.
func (s *Supervisor) addDescentLimits() {
	segments := s.way.profile.Segments()
	for i, segment := range segments {
		// Twice the tolerance, so that the brake still holds when it comes on.
		kmh := s.model.HoldKmh(segment.Permille) - float64(2*s.params.EmergencyOverKmh)
		fromM, toM := segment.FromM, math.Inf(1)
		if i+1 < len(segments) {
			toM = segments[i+1].FromM
		}
		switch {
		case kmh >= s.train.MaxKmh || toM <= s.motion.minFrontM:
		case kmh > 0:
			l := between(RuleBrakingCeiling, fromM, toM, kmh, "a descent that this train's brake cannot hold any faster")
			l.FrontOnly = true
			s.add(l)
		default:
			fromM = max(fromM, s.motion.minTailM)
			s.add(stopAt(RuleBrakingCeiling, fromM, 0, "a descent that this train's brake cannot hold", Origin{}))
			s.limits.refreshBy(toM + s.motion.doubtM)
			return
		}
	}
}
