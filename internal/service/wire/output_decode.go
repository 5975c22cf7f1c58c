package wire

import (
	"google.golang.org/protobuf/proto"

	"math"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// DecodeOutput returns the *pb.Status or *pb.Event in a message, or nil if it
// cannot be read. The command then expires, which is all that a train can do.
func DecodeOutput(subject string, data []byte) proto.Message {
	_, topic, _ := ParseSubject(subject)
	m := NewMessage(topic)
	if m == nil || proto.Unmarshal(data, m) != nil {
		return nil
	}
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
		SCMT: m.Scmt, RSC: m.Rsc, Code: ToCode(m.Code),
		AcknowledgeDue: m.AcknowledgeDue, PreArmed: m.PreArmed, OverrideArmed: m.OverrideArmed,
		ApproachLifted: m.ApproachLifted, VigilanceDue: m.VigilanceDue, Direction: m.Direction,
		NeedsTrain: m.NeedsTrain, NeedsTrack: m.NeedsTrack, LookAheadM: m.LookAheadM,
		ReleaseKmh: m.ReleaseKmh, EquipmentFault: m.EquipmentFault, SCMTExcluded: m.ScmtExcluded, RSCExcluded: m.RscExcluded, OtherEnd: m.OtherEnd,
	}
	if m.Brake == pb.Brake_BRAKE_HELD || m.Brake == pb.Brake_BRAKE_RELEASED {
		d.Brake = supervisor.Brake(m.Brake - 1)
	}
	if m.Mode > 0 && m.Mode <= math.MaxUint8 {
		d.Mode = supervisor.Mode(m.Mode - 1)
	}
	return d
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
			Code: ToCode(m.Origin.GetCode()), PositionM: m.Origin.GetPositionM(),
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

func toSpeeds(m *pb.Speeds) supervisor.Speeds {
	return supervisor.Speeds{PermittedKmh: m.GetPermittedKmh(), WarningKmh: m.GetWarningKmh(), EmergencyKmh: m.GetEmergencyKmh()}
}
