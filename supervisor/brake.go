package supervisor

import (
	"fmt"
	"slices"
)

// RuleRearm says when the emergency brake may be released.
const RuleRearm Rule = "rearm"

// until tells when a cause of the brake has gone.
type until uint8

const (
	// untilSlowed: when the train is down to the permitted speed.
	untilSlowed until = iota
	untilStandstill
	// untilCleared: when its rule says so.
	untilCleared
)

type hold struct {
	rule  Rule
	until until
}

// sameTripS is the time within which a signal and its code trip the train once.
const sameTripS = 5.0

// brake latches each cause on its own, so that no rule can undo another's.
type brake struct {
	causes []Rule
	// holds are the causes that are still there.
	holds    []hold
	tripped  bool
	trippedS float64

	rearmAsked bool
	// warning is the rule that warns now, and warned the one last reported.
	warning, warned Rule
	warningHold     deadline
}

func (s *Supervisor) held(rule Rule, u until) bool {
	return slices.Contains(s.brake.holds, hold{rule, u})
}

// clear says that a cause which holds untilCleared has gone.
func (s *Supervisor) clear(rule Rule) {
	s.brake.holds = slices.DeleteFunc(s.brake.holds, func(h hold) bool { return h == hold{rule, untilCleared} })
}

// brakeFor latches a cause. It returns its event, or nil if it is nothing new.
func (s *Supervisor) brakeFor(rule Rule, u until, why string) *Event {
	b := &s.brake
	if s.held(rule, u) {
		return nil
	}
	if u != untilSlowed {
		b.holds = append(b.holds, hold{rule, u})
	}
	if s.cab.selection == SelectionIsolated {
		return s.event(EventNotice, rule, why+"; not braked, since the unit is isolated")
	}
	if slices.Contains(b.causes, rule) {
		return nil
	}
	b.causes = append(b.causes, rule)
	if len(b.causes) > 1 {
		return s.event(EventCause, rule, why)
	}
	return s.event(EventEmergencyBrake, rule, why)
}

// trip brakes the train to a standstill, after which it runs on sight. A trip
// is reported as such even if the brake is on already.
func (s *Supervisor) trip(rule Rule, why string) *Event {
	b := &s.brake
	if s.cab.selection == SelectionIsolated {
		return s.brakeFor(rule, untilSlowed, why)
	}
	kind := EventEmergencyBrake
	if b.tripped && s.nowS-b.trippedS <= sameTripS {
		kind = EventCause
	}
	b.tripped, b.trippedS = true, s.nowS
	s.override.armed = deadline{}
	if !slices.Contains(b.causes, rule) {
		b.causes = append(b.causes, rule)
	}
	s.goOnSight(RuleModes)
	return s.event(kind, rule, why)
}

// rearmObstacle returns the cause that keeps the brake on, if there is one.
func (s *Supervisor) rearmObstacle() (rule Rule, u until, found bool) {
	b := &s.brake
	slackKmh := 0.0
	if s.params.Recorded {
		// A recorded driver does not slow for the brake, and his next fault
		// must not hide in this episode.
		slackKmh = s.params.WarningOverKmh
	}
	switch {
	case len(b.holds) > 0:
		return b.holds[0].rule, b.holds[0].until, true
	case s.standing():
		return RuleNone, untilSlowed, false
	case b.tripped:
		return b.causes[0], untilStandstill, true
	default:
		return s.decision.Limit.Rule, untilSlowed, s.motion.speedKmh > s.decision.PermittedKmh+slackKmh
	}
}

func (s *Supervisor) watchRearm() {
	b, d := &s.brake, &s.decision
	b.holds = slices.DeleteFunc(b.holds, s.gone)
	asked := b.rearmAsked
	b.rearmAsked, d.CanRearm = false, false
	if len(b.causes) == 0 {
		if asked {
			s.refuseKey(KeyRF, RuleRearm, "the emergency brake is not on")
		}
		return
	}
	rule, u, found := s.rearmObstacle()
	// A brake is commanded for one decision at least, whatever comes with it.
	found = found || s.brakedInThisStep()
	switch {
	case !found && (asked || s.params.Recorded):
		s.releaseBrake(RuleRearm, "every cause has gone, and the brake is released")
		s.watchMode()
		s.refreshLimits()
		s.superviseSpeed()
	case asked:
		s.refuseKey(KeyRF, RuleRearm, s.explainObstacle(rule, u))
	default:
		d.CanRearm = !found
	}
}

// gone reports whether a hold has ended by itself. A recorded train does not
// stop or press a key for the brake's sake, so only a lasting fault holds it.
func (s *Supervisor) gone(h hold) bool {
	if s.params.Recorded && h.rule != RuleRollaway && h.until == untilStandstill {
		return true
	}
	return h.until == untilStandstill && s.standing()
}

func (s *Supervisor) brakedInThisStep() bool {
	return slices.ContainsFunc(s.decision.Events, func(e Event) bool { return e.Kind == EventEmergencyBrake })
}

func (s *Supervisor) explainObstacle(rule Rule, u until) string {
	switch {
	case rule == RuleNone:
		return "the brake has only just come on"
	case u == untilStandstill:
		return fmt.Sprintf("the train must first stand still (%s)", rule)
	case u == untilCleared:
		return fmt.Sprintf("the cause is still there (%s)", rule)
	default:
		return fmt.Sprintf("%.0f km/h is above the permitted %.0f (%s)", s.motion.speedKmh, s.decision.PermittedKmh, rule)
	}
}

func (s *Supervisor) releaseBrake(rule Rule, why string) {
	b := &s.brake
	if len(b.causes) > 0 {
		s.event(EventRearmed, rule, why)
	}
	b.causes, b.holds, b.tripped = b.causes[:0], b.holds[:0], false
}

// warn reports a warning once, until the train is back under the permitted speed.
func (s *Supervisor) warn(rule Rule) (isNew bool) {
	b := &s.brake
	if b.warning == RuleNone {
		b.warningHold = deadlineAt(s.nowS + s.params.WarningHoldS)
	}
	b.warning = rule
	isNew = rule != b.warned && len(b.causes) == 0
	b.warned = rule
	return isNew
}

// commandBrake derives brake, traction and lamps from one state, so that they agree.
func (s *Supervisor) commandBrake(d *Decision) {
	b := &s.brake
	d.Causes, d.Warning = b.causes, b.warning != RuleNone
	switch {
	case len(b.causes) > 0:
		d.Brake, d.Rule = BrakeEmergency, b.causes[0]
	case d.Mode == ModeStandby:
		d.Brake, d.Rule = BrakeHeld, RuleModes
	case !s.motion.started && d.Mode != ModeIsolated:
		d.Brake, d.Rule = BrakeHeld, RuleInputLost
	default:
		d.Brake, d.Rule = BrakeReleased, b.warning
	}
	d.TractionCut = d.Brake != BrakeReleased || d.Warning && d.Mode != ModeIsolated
}
