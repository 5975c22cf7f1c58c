package limits

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file has the rules of approaching a signal that is, or may be, at stop.

// addApproachLimits supervises the first two main signals that are at stop, or that
// lawfully may be (braking-ceiling). The train must be able to obey a warning whenever
// it comes, so the curves are the same before and after it.
func (s *Set) addApproachLimits(mains []signals.Ahead) {
	if s.TailLeads() {
		return
	}
	found := 0
	for i := range mains {
		m := &mains[i]
		if s.status.Runs.PermissiveRun && m.Route.Permissive {
			continue
		}
		if m.Demand != signals.Stop {
			if !s.mayBeAtStop(mains, i) {
				continue
			}
			m.Rule, m.Origin = rule.BrakingCeiling, rule.Origin{}
		}
		s.addAsAtStop(m, i == 0)
		// Should this one clear at the last moment, the next may be too close behind it to stop at.
		closeBehind := i+1 < len(mains) && mains[i+1].AtM-m.AtM < rule.ShortestSpacingM
		if found++; found >= 2 && !closeBehind || !m.Announced {
			break
		}
	}
	if last := len(mains) - 1; last >= 0 && mains[last].Kind == way.Obstacle {
		m := &mains[last]
		end := rule.StopAt(rule.ShortTrack, m.AtM, s.Params.ReleaseBufferKmh, "the end of the track").Of(m.ID, m.Origin)
		end.AtSignal = false
		s.all = append(s.all, end)
	}
}

// mayBeAtStop reports whether a signal that is not warned of as at stop may yet be.
func (s *Set) mayBeAtStop(mains []signals.Ahead, i int) bool {
	m, runs := &mains[i], &s.status.Runs
	switch {
	case m.PastZone && !m.Green:
		// Its distant may show yellow though it is at proceed, as before yellow-yellow, and no code will correct that.
		return true
	case i == 0 && runs.OverrideArmed && runs.PilotComesFirst(&m.Signal):
		// It will count as at stop from the moment that SR is spent on the slowdown.
		return true
	case m.Demand == signals.Reduce, m.Demand == signals.Proceed && m.Direct:
		return false
	case m.OwnDistant:
		return true
	case m.Demand == signals.Proceed:
		return false
	case i == 0:
		return true
	}
	// The signal before this one was warned of by green. That would have been yellow-flashing,
	// if this one were at stop and closer behind it than the warning distance. Under codes
	// it proves nothing, since a 180 would have this one supervised as at stop.
	before := &mains[i-1]
	afterGreen := before.Green && (before.Direct || !before.OwnDistant) && !s.status.RSC.CodedBefore(before.AtM)
	return !afterGreen || !m.Announced || m.AtM-before.AtM >= s.Params.WarningDistanceM-rule.SamePlaceM
}

// addAsAtStop implements approach-speed and stop-curve.
func (s *Set) addAsAtStop(m *signals.Ahead, nextMain bool) {
	p, runs, kmh := &s.Params, &s.status.Runs, s.approachKmh(m.AtM)
	if s.approachWhy == "" {
		s.approachWhy = "the last " + part.Metres(p.ApproachM) + " before"
	}
	approach := rule.Between(rule.ApproachSpeed, m.AtM-p.ApproachM, m.AtM, kmh, s.approachWhy).Of(m.ID, m.Origin)
	stop := rule.StopAt(rule.StopCurve, m.AtM, min(kmh, s.releaseKmh(&m.Signal)), "the stop at").Of(m.ID, m.Origin)
	approach.FrontOnly, approach.ToleranceM = true, min(p.ApproachToleranceM, p.ApproachM)
	if kmh < p.ApproachKmh {
		approach.Rule = rule.ApproachOnDescent
	}
	if !m.Announced {
		approach.ToM = math.Inf(1)
	}
	s.all = append(s.all, unwarned(approach, m.Rule))
	if nextMain && m.Kind == way.Main && m.Rule != rule.BrakingCeiling {
		s.releaseNextKmh = stop.ReleaseKmh
	}
	// SR takes away the stop at the next main signal, unless it will be spent before.
	if m.Kind == way.Main && (!nextMain || !runs.OverrideArmed || runs.PilotComesFirst(&m.Signal)) {
		s.all = append(s.all, unwarned(stop, m.Rule))
	}
}

// unwarned names the rule that has a signal supervised as at stop, where no yellow has said so.
func unwarned(l rule.Limit, name rule.Name) rule.Limit {
	switch l.Rule = cmp.Or(name, l.Rule); name {
	case rule.BrakingCeiling:
		l.Why, l.Precaution = "this train could not obey a warning of stop at", true
	case rule.Departure:
		l.Why = "there is no news yet of"
	case rule.InputLost:
		l.Why = "there is no sure news of"
	default:
	}
	return l
}

// approachKmh implements approach-on-descent: it lowers the approach speed until the
// service brake stops the train within the approach distance.
func (s *Set) approachKmh(signalM float64) float64 {
	p := &s.Params
	kmh, fromM := p.ApproachKmh, signalM-p.ApproachM
	if s.Profile().LowestPermille(fromM, signalM) >= 0 {
		return kmh
	}
	s.scratch.Build(s.Train.Model, braking.Service, s.Profile(), signalM, 0, 2*kmh/rule.KmhPerMS)
	stoppableKmh := s.scratch.LimitMS(fromM, s.Train.Model.BuildUpS(braking.Service, false), 0) * rule.KmhPerMS
	for kmh > stoppableKmh && kmh > p.ApproachLowestKmh {
		kmh = max(kmh-p.ApproachStepKmh, p.ApproachLowestKmh)
	}
	return kmh
}

// releaseKmh implements release-speed.
func (s *Set) releaseKmh(signal *way.Signal) float64 {
	p, route := &s.Params, &signal.Route
	kmh := min(p.ReleaseKmh, cmp.Or(route.ReleaseKmh, p.ReleaseKmh))
	if route.DangerM == 0 {
		return kmh
	}
	// A train passes unbraked at a little over the release speed. It is tripped at the
	// next step, and on a descent gains speed until the brake has built up.
	model, dangerM, passingMS := s.Train.Model, signal.AtM+route.DangerM, (kmh+p.EmergencyOverKmh)/rule.KmhPerMS
	pullMS2 := max(0, -model.GravityMS2(s.Profile().LowestPermille(signal.AtM, dangerM)))
	leadS := model.BuildUpS(braking.Emergency, false) + p.LongestStepS
	s.scratch.Build(model, braking.Emergency, s.Profile(), dangerM, 0, 2*passingMS+float64(pullMS2*leadS))
	if s.scratch.LimitMS(signal.AtM, leadS, pullMS2) < passingMS {
		return min(kmh, p.ReleaseLowKmh)
	}
	return kmh
}
