package wire

import (
	"math"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/codes"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// The field numbers here are those of output.proto. The tests hold these bytes
// against the generated code, field by field.

// Status is a Status message in the core's terms.
type Status struct {
	TrainID       string
	Session, Seq  uint64
	Decision      *supervisor.Decision
	ValidForS     float64
	SentUnixUS    int64
	OdometryStamp supervisor.Stamp
	Clock         pb.Clock
	// Train may be nil.
	Train *pb.Train
	Ended bool
}

// Status appends the fields of a Status.
func (b Buffer) Status(s *Status) Buffer {
	b, start := b.text(1, s.TrainID).number(2, s.Session).number(3, s.Seq).Open(4)
	b = b.Decision(s.Decision).Close(start).double(5, s.ValidForS).number(6, uint64(s.SentUnixUS))
	return b.stamp(7, &s.OdometryStamp).number(8, uint64(s.Clock)).
		text(9, s.Train.GetName()).double(10, s.Train.GetMaxKmh()).double(11, s.Train.GetLengthM()).flag(12, s.Ended)
}

func (b Buffer) stamp(field protowire.Number, s *supervisor.Stamp) Buffer {
	if *s == (supervisor.Stamp{}) {
		return b
	}
	b, start := b.Open(field)
	return b.text(1, s.Source).number(2, s.Session).number(3, s.Seq).Close(start)
}

// Reply appends a Reply that has only a Status, and returns that Status's own bytes too.
func (b Buffer) Reply(s *Status) (reply, status Buffer) {
	b, start := b.Open(1)
	b = b.Status(s)
	size := len(b) - start
	b = b.Close(start)
	return b, b[len(b)-size:]
}

// Decision appends the fields of a Decision. Its events are no part of one.
func (b Buffer) Decision(d *supervisor.Decision) Buffer {
	b = b.number(1, uint64(d.Brake)+1).flag(2, d.TractionCut).flag(3, d.Warning).text(4, string(d.Rule)).number(5, uint64(d.Mode)+1).
		double(6, d.TimeS).double(7, d.PositionM).double(8, d.DoubtM).double(9, d.OdometerM).double(10, d.SpeedKmh)
	b, start := b.Open(11)
	b = b.double(1, d.PermittedKmh).double(2, d.WarningKmh).double(3, d.EmergencyKmh).Close(start).restrictionAs(12, &d.Limit)
	if d.HasTarget {
		b = b.restrictionAs(13, &d.Target).double(14, d.TargetDistanceM)
	}
	for _, rule := range d.Causes {
		b = b.text(16, string(rule))
	}
	return b.flag(17, d.CanRearm).flag(18, d.SCMT).flag(19, d.RSC).number(20, uint64(FromCode(d.Code))).
		flag(21, d.AcknowledgeDue).flag(22, d.PreArmed).flag(23, d.OverrideArmed).flag(24, d.ApproachLifted).
		flag(25, d.VigilanceDue).text(26, d.Direction).flag(27, d.NeedsTrain).flag(28, d.NeedsTrack).double(29, d.LookAheadM).
		double(30, d.ReleaseKmh).flag(31, d.EquipmentFault).flag(32, d.SCMTExcluded).flag(33, d.RSCExcluded).flag(34, d.OtherEnd)
}

func (b Buffer) restrictionAs(field protowire.Number, r *supervisor.Restriction) Buffer {
	b, start := b.Open(field)
	return b.restriction(r).Close(start)
}

func (b Buffer) restriction(r *supervisor.Restriction) Buffer {
	b = b.text(1, string(r.Rule))
	if !math.IsInf(r.FromM, -1) {
		b = b.Given(2, r.FromM)
	}
	if !math.IsInf(r.ToM, 1) {
		b = b.Given(3, r.ToM)
	}
	b = b.double(4, r.Kmh).flag(5, r.Stop).double(6, r.ReleaseKmh).flag(7, r.FrontOnly)
	if r.Origin == (supervisor.Origin{}) {
		return b
	}
	b, start := b.Open(8)
	b = b.text(1, r.Origin.Signal)
	if r.Origin.Aspect != codes.Dark {
		b = b.number(2, uint64(fromAspect(r.Origin.Aspect)))
	}
	if r.Origin.Code != codes.AC {
		b = b.number(3, uint64(FromCode(r.Origin.Code)))
	}
	return b.double(4, r.Origin.PositionM).Close(start)
}

// reread makes a generated message from our own bytes, so that each type is mapped in one place.
func reread[M proto.Message](b Buffer, m M) M {
	_ = proto.Unmarshal(b, m) // They are well formed, and their text is valid.
	return m
}

// FromStatus converts a Status.
func FromStatus(s *Status) *pb.Status { return reread(Buffer(nil).Status(s), new(pb.Status)) }

// FromDecision converts a decision, but for its events.
func FromDecision(d *supervisor.Decision) *pb.Decision {
	return reread(Buffer(nil).Decision(d), new(pb.Decision))
}

// FromRestriction converts a restriction. An infinite extent is left out.
func FromRestriction(r supervisor.Restriction) *pb.Restriction {
	return reread(Buffer(nil).restriction(&r), new(pb.Restriction))
}

// FromSpeeds converts thresholds.
func FromSpeeds(s supervisor.Speeds) *pb.Speeds {
	return &pb.Speeds{PermittedKmh: s.PermittedKmh, WarningKmh: s.WarningKmh, EmergencyKmh: s.EmergencyKmh}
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
