package supervisor

import (
	"github.com/vialibera/vialibera/supervisor/internal/cab"
	"github.com/vialibera/vialibera/supervisor/internal/curves"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// decide fills in the decision from the state of the parts.
func (u *unit) decide(display *curves.Display, canRearm bool) {
	d, m := &u.decision, &u.Motion
	d.TimeS, d.PositionM, d.DoubtM = m.InputTimeS(), m.OnLine(m.FrontM()), m.DoubtM()
	d.OdometerM, d.SpeedKmh = m.OdometerM(), m.SpeedKmh()
	d.Mode, d.CanRearm = Mode(u.cab.Mode()), canRearm
	u.commandBrake(d)

	d.Speeds = Speeds(display.Speeds)
	d.Limit.set(display.Limit, m.OnLine(0))
	if d.HasTarget = display.Target != nil; d.HasTarget {
		d.Target.set(display.Target, m.OnLine(0))
		d.TargetDistanceM = display.TargetDistanceM
	} else {
		d.Target, d.TargetDistanceM = Restriction{}, 0
	}

	d.SCMT, d.RSC, d.Code = u.way.Facts().Given, u.rsc.On(), u.rsc.Lamp()
	d.AcknowledgeDue, d.PreArmed = u.rsc.AcknowledgementLamps()
	d.OverrideArmed, d.ApproachLifted = u.runs.Override().Running, u.signals.Expected().Lifted()
	d.VigilanceDue, d.Direction = u.cab.VigilanceOverdueS() > 0, u.signals.Passed().Direction
	d.SCMTExcluded, d.RSCExcluded = u.cab.Exclusion() == cab.ExcludeSCMT, u.cab.Exclusion() == cab.ExcludeRSC
	d.ReleaseKmh, d.EquipmentFault, d.OtherEnd = u.limits.ReleaseKmh(), u.scmt.EquipmentFault(), m.OtherEnd()
	d.NeedsTrain, d.NeedsTrack = u.Train.Model == nil, !d.SCMT && !d.SCMTExcluded || u.link.NeedsTrack()
	d.LookAheadM = u.limits.LookAheadM()

	d.Events = d.Events[:0]
	for i := range u.Events {
		e := &u.Events[i]
		d.Events = append(d.Events, Event{
			Kind: EventKind(e.Kind), Rule: Rule(e.Rule), TimeS: e.TimeS, PositionM: e.PositionM, SpeedKmh: e.SpeedKmh,
			Speeds: Speeds(e.Speeds), Message: e.Message,
		})
		d.Events[i].Restriction.set(&e.Limit, 0)
	}
}

// commandBrake derives brake, traction and lamps from one state, so that they agree.
func (u *unit) commandBrake(d *Decision) {
	d.Causes, d.Warning = d.Causes[:0], u.brake.Warning() != ""
	for _, cause := range u.brake.Causes() {
		d.Causes = append(d.Causes, Rule(cause))
	}
	switch {
	case len(d.Causes) > 0:
		d.Brake, d.Rule = BrakeEmergency, d.Causes[0]
	case d.Mode == ModeStandby:
		d.Brake, d.Rule = BrakeHeld, RuleModes
	case !u.Motion.Started() && d.Mode != ModeIsolated:
		d.Brake, d.Rule = BrakeHeld, RuleInputLost
	default:
		d.Brake, d.Rule = BrakeReleased, Rule(u.brake.Warning())
	}
	d.TractionCut = d.Brake != BrakeReleased || d.Warning && d.Mode != ModeIsolated
}

// set fills in a restriction from a limit, adding offsetM to its places. It goes field
// by field because copying whole structures is a tenth of the cost of a step.
func (r *Restriction) set(l *rule.Limit, offsetM float64) {
	r.Rule, r.FromM, r.ToM, r.Kmh = Rule(l.Rule), l.FromM+offsetM, l.ToM+offsetM, l.Kmh
	r.Stop, r.ReleaseKmh, r.FrontOnly = l.Stop, l.ReleaseKmh, l.FrontOnly
	if r.Origin = Origin(l.Origin); l.Origin.Told() {
		r.Origin.PositionM += offsetM
	}
}
