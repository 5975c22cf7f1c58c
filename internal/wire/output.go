package wire

import (
	"math"

	"github.com/vialibera/vialibera/codes"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// DecisionEncoder converts decisions without allocating. Its zero value is ready.
type DecisionEncoder struct {
	decision      pb.Decision
	speeds        pb.Speeds
	limit, target restrictionEncoder
}

// Decision converts a decision, but for its events. The message is valid until the next call.
func (e *DecisionEncoder) Decision(d *supervisor.Decision) *pb.Decision {
	m := &e.decision
	m.Brake, m.Mode, m.Rule = pb.Brake(d.Brake)+1, pb.Mode(d.Mode)+1, string(d.Rule)
	m.TractionCut, m.Warning, m.CanRearm = d.TractionCut, d.Warning, d.CanRearm
	m.TimeS, m.PositionM, m.DoubtM, m.OdometerM, m.SpeedKmh = d.TimeS, d.PositionM, d.DoubtM, d.OdometerM, d.SpeedKmh
	m.Speeds, m.Limit = setSpeeds(&e.speeds, d.Speeds), e.limit.restriction(&d.Limit)
	m.Target, m.TargetDistanceM = nil, 0
	if d.HasTarget {
		m.Target, m.TargetDistanceM = e.target.restriction(&d.Target), d.TargetDistanceM
	}
	m.Causes = m.Causes[:0]
	for _, rule := range d.Causes {
		m.Causes = append(m.Causes, string(rule))
	}
	m.Scmt, m.Rsc, m.Code = d.SCMT, d.RSC, fromCode(d.Code)
	m.AcknowledgeDue, m.PreArmed, m.OverrideArmed = d.AcknowledgeDue, d.PreArmed, d.OverrideArmed
	m.ApproachLifted, m.VigilanceDue, m.Direction = d.ApproachLifted, d.VigilanceDue, valid(d.Direction)
	m.NeedsTrain, m.NeedsTrack, m.LookAheadM = d.NeedsTrain, d.NeedsTrack, d.LookAheadM
	return m
}

// ToDecision converts a decision. One that is nil, or whose brake is not known, brakes.
func ToDecision(m *pb.Decision) supervisor.Decision {
	if m == nil {
		return supervisor.Decision{TractionCut: true}
	}
	d := supervisor.Decision{
		TimeS: m.TimeS, PositionM: m.PositionM, DoubtM: m.DoubtM, OdometerM: m.OdometerM, SpeedKmh: m.SpeedKmh,
		TractionCut: m.TractionCut, Warning: m.Warning, Rule: supervisor.Rule(m.Rule), CanRearm: m.CanRearm,
		Causes: each(m.Causes, func(name string) supervisor.Rule { return supervisor.Rule(name) }),
		Speeds: toSpeeds(m.Speeds), Limit: ToRestriction(m.Limit),
		Target: ToRestriction(m.Target), TargetDistanceM: m.TargetDistanceM, HasTarget: m.Target != nil,
		SCMT: m.Scmt, RSC: m.Rsc, Code: toCode(m.Code),
		AcknowledgeDue: m.AcknowledgeDue, PreArmed: m.PreArmed, OverrideArmed: m.OverrideArmed,
		ApproachLifted: m.ApproachLifted, VigilanceDue: m.VigilanceDue, Direction: m.Direction,
		NeedsTrain: m.NeedsTrain, NeedsTrack: m.NeedsTrack, LookAheadM: m.LookAheadM,
	}
	if m.Brake == pb.Brake_BRAKE_HELD || m.Brake == pb.Brake_BRAKE_RELEASED {
		d.Brake = supervisor.Brake(m.Brake - 1)
	}
	if m.Mode > 0 && m.Mode <= math.MaxUint8 {
		d.Mode = supervisor.Mode(m.Mode - 1)
	}
	return d
}

// FromEvent converts an event. The caller adds the train, session and number.
func FromEvent(e *supervisor.Event) *pb.Event {
	m := &pb.Event{
		Kind: pb.EventKind(e.Kind), Rule: string(e.Rule), Message: valid(e.Message),
		TimeS: e.TimeS, PositionM: e.PositionM, SpeedKmh: e.SpeedKmh,
	}
	if e.Restriction != (supervisor.Restriction{}) {
		m.Restriction = FromRestriction(e.Restriction)
	}
	if e.Speeds != (supervisor.Speeds{}) {
		m.Speeds = FromSpeeds(e.Speeds)
	}
	return m
}

// ToEvent converts an event. A kind that this release does not know becomes a notice.
func ToEvent(m *pb.Event) supervisor.Event {
	kind := supervisor.EventNotice
	if m.GetKind() > 0 && m.GetKind() < pb.EventKind_EVENT_KIND_NOTICE {
		kind = supervisor.EventKind(m.GetKind())
	}
	return supervisor.Event{
		Kind: kind, Rule: supervisor.Rule(m.GetRule()), Message: m.GetMessage(),
		TimeS: m.GetTimeS(), PositionM: m.GetPositionM(), SpeedKmh: m.GetSpeedKmh(),
		Restriction: ToRestriction(m.GetRestriction()), Speeds: toSpeeds(m.GetSpeeds()),
	}
}

// ToEvents converts a list of events.
func ToEvents(list []*pb.Event) []supervisor.Event { return each(list, ToEvent) }

type restrictionEncoder struct {
	message    pb.Restriction
	origin     pb.Origin
	fromM, toM float64
}

func (e *restrictionEncoder) restriction(r *supervisor.Restriction) *pb.Restriction {
	m := &e.message
	e.fromM, e.toM = r.FromM, r.ToM
	m.FromM, m.ToM = given(&e.fromM, !math.IsInf(r.FromM, -1)), given(&e.toM, !math.IsInf(r.ToM, 1))
	m.Rule, m.Kmh, m.Stop, m.ReleaseKmh, m.FrontOnly = string(r.Rule), r.Kmh, r.Stop, r.ReleaseKmh, r.FrontOnly
	m.Origin = nil
	if r.Origin == (supervisor.Origin{}) {
		return m
	}
	m.Origin = &e.origin
	m.Origin.Signal, m.Origin.PositionM, m.Origin.Aspect, m.Origin.Code = valid(r.Origin.Signal), r.Origin.PositionM, 0, 0
	if r.Origin.Aspect != codes.Dark {
		m.Origin.Aspect = fromAspect(r.Origin.Aspect)
	}
	if r.Origin.Code != codes.AC {
		m.Origin.Code = fromCode(r.Origin.Code)
	}
	return m
}

// FromRestriction converts a restriction. An infinite extent is left out.
func FromRestriction(r supervisor.Restriction) *pb.Restriction {
	return new(restrictionEncoder).restriction(&r)
}

// ToRestriction converts a restriction, which may be nil.
func ToRestriction(m *pb.Restriction) supervisor.Restriction {
	if m == nil {
		return supervisor.Restriction{}
	}
	r := supervisor.Restriction{
		Rule: supervisor.Rule(m.Rule), FromM: math.Inf(-1), ToM: math.Inf(1),
		Kmh: m.Kmh, Stop: m.Stop, ReleaseKmh: m.ReleaseKmh, FrontOnly: m.FrontOnly,
		Origin: supervisor.Origin{
			Signal: m.Origin.GetSignal(), Aspect: toAspect(m.Origin.GetAspect()),
			Code: toCode(m.Origin.GetCode()), PositionM: m.Origin.GetPositionM(),
		},
	}
	if m.FromM != nil {
		r.FromM = *m.FromM
	}
	if m.ToM != nil {
		r.ToM = *m.ToM
	}
	return r
}

// FromSpeeds converts thresholds.
func FromSpeeds(s supervisor.Speeds) *pb.Speeds { return setSpeeds(new(pb.Speeds), s) }

func setSpeeds(m *pb.Speeds, s supervisor.Speeds) *pb.Speeds {
	m.PermittedKmh, m.WarningKmh, m.EmergencyKmh = s.PermittedKmh, s.WarningKmh, s.EmergencyKmh
	return m
}

func toSpeeds(m *pb.Speeds) supervisor.Speeds {
	return supervisor.Speeds{PermittedKmh: m.GetPermittedKmh(), WarningKmh: m.GetWarningKmh(), EmergencyKmh: m.GetEmergencyKmh()}
}
