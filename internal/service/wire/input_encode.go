package wire

import (
	"iter"
	"math/bits"
	"strings"
	"unicode/utf8"

	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// StepEncoder converts inputs, and does not allocate for the parts that come at
// every step: odometry and code. Its zero value is ready.
type StepEncoder struct {
	step                     pb.Step
	odometry                 pb.Odometry
	code                     pb.Code
	odometryStamp, codeStamp pb.Stamp
}

// Step converts an input, but for Restart and Lost, which no sender can give. The
// message points into in and e, and is valid until either changes.
func (e *StepEncoder) Step(in *supervisor.Input) *pb.Step {
	m := &e.step
	m.TimeS, m.Odometry, m.Code = &in.TimeS, nil, nil
	if o := in.Odometry; o != nil {
		m.Odometry = &e.odometry
		m.Odometry.Stamp = SetStamp(&e.odometryStamp, o.Stamp)
		m.Odometry.TimeS, m.Odometry.OdometerM, m.Odometry.SpeedKmh = nil, &o.OdometerM, &o.SpeedKmh
		m.Odometry.AccelerationMs2, m.Odometry.BrakeApplied = given(&o.AccelerationMS2, o.HasAcceleration), o.BrakeApplied
		m.Odometry.OtherEnd = o.OtherEnd
	}
	if c := in.Code; c != nil {
		m.Code = &e.code
		m.Code.Stamp = SetStamp(&e.codeStamp, c.Stamp)
		m.Code.Code, m.Code.OdometerM = FromCode(c.Code), given(&c.OdometerM, c.HasOdometer)
	}
	m.Train, m.Balises = FromTrain(in.Train), each(in.Balises, fromBalise)
	m.Infill, m.Pulses, m.Driver = fromInfill(in.Infill), fromPulses(in.Pulses), fromDriver(in.Driver)
	return m
}

// Messages yields an input's parts, each for its own topic. The odometry comes
// last, so that the decision that follows it has taken all the others in.
func (e *StepEncoder) Messages(in *supervisor.Input) iter.Seq2[Topic, proto.Message] {
	return func(yield func(Topic, proto.Message) bool) {
		m := e.Step(in)
		if m.Odometry != nil {
			m.Odometry.TimeS = m.TimeS
		}
		more := true
		offer := func(topic Topic, part proto.Message) {
			more = more && (!part.ProtoReflect().IsValid() || yield(topic, part))
		}
		offer(TopicTrain, m.Train)
		for _, b := range m.Balises {
			offer(TopicSignal, b.GetSignal())
			offer(TopicLine, b.GetLine())
		}
		offer(TopicInfill, m.Infill)
		offer(TopicCode, m.Code)
		offer(TopicPulses, m.Pulses)
		offer(TopicDriver, m.Driver)
		offer(TopicOdometry, m.Odometry)
	}
}

func given(value *float64, has bool) *float64 {
	if has {
		return value
	}
	return nil
}

// valid mends text that protobuf would refuse to encode.
func valid(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	return strings.ToValidUTF8(s, "\uFFFD")
}

// SetStamp fills m and returns it, or returns nil for the zero stamp.
func SetStamp(m *pb.Stamp, s supervisor.Stamp) *pb.Stamp {
	if s == (supervisor.Stamp{}) {
		return nil
	}
	m.Source, m.Session, m.Seq = valid(s.Source), s.Session, s.Seq
	return m
}

func fromStamp(s supervisor.Stamp) *pb.Stamp { return SetStamp(new(pb.Stamp), s) }
func fromAspect(a codes.Aspect) pb.Aspect    { return pb.Aspect(a) + 1 }

// FromCode converts a code.
func FromCode(c codes.Code) pb.RscCode { return pb.RscCode(c) + 1 }

// FromTrain converts train data, which may be nil.
func FromTrain(t *supervisor.Train) *pb.Train {
	if t == nil {
		return nil
	}
	b := t.Brakes
	m := &pb.Train{
		Stamp: fromStamp(t.Stamp), Name: valid(t.Name), MaxKmh: t.MaxKmh, Rank: pb.Rank(t.Rank) + 1, FourCodes: t.FourCodes,
		LengthM: b.LengthM, Brake: pb.BrakeKind(b.Kind), BrakedPercent: b.BrakedPercent,
		RotatingMassPercent: given(new(b.RotatingMassPercent), b.HasRotatingMass),
		BrakeReleaseS:       b.ReleaseS, Adhesion: b.Adhesion,
		Emergency: fromTable(b.Emergency), Service: fromTable(b.Service),
	}
	if b.Kv != 0 || b.Kr != 0 || b.Kt != 0 {
		m.Factors = &pb.BrakeFactors{Kv: b.Kv, Kr: b.Kr, Kt: b.Kt}
	}
	return m
}

func fromTable(t braking.Table) *pb.BrakeTable {
	if len(t.Bands) == 0 && t.BuildUpS == 0 {
		return nil
	}
	return &pb.BrakeTable{BuildUpS: t.BuildUpS, Decelerations: each(t.Bands, func(b braking.Band) *pb.BrakeBand {
		return &pb.BrakeBand{FromKmh: b.FromKmh, Ms2: b.DecelerationMS2}
	})}
}

func fromDriver(d *supervisor.Driver) *pb.Driver {
	if d == nil {
		return nil
	}
	return &pb.Driver{
		Stamp: fromStamp(d.Stamp), Press: fromKeys(d.Press), Hold: fromKeys(d.Hold),
		Cab: pb.Cab(d.Cab), Reverser: pb.Reverser(d.Reverser), Selection: pb.Selection(d.Selection), Exclusion: pb.Exclusion(d.Exclusion),
	}
}

func fromKeys(keys supervisor.Keys) (list []pb.Key) {
	for ; keys != 0; keys &= keys - 1 {
		list = append(list, pb.Key(bits.TrailingZeros16(uint16(keys))+1))
	}
	return list
}

func fromBalise(b supervisor.Balise) *pb.Balise {
	stamp, positionM, way := fromStamp(b.Stamp), given(&b.PositionM, b.HasPosition), fromWay(b.Way)
	s := b.Signal
	if s == nil {
		return &pb.Balise{Message: &pb.Balise_Line{Line: &pb.Line{Stamp: stamp, OdometerM: &b.OdometerM, PositionM: positionM, PostsBreak: b.PostsBreak, Way: way}}}
	}
	return &pb.Balise{Message: &pb.Balise_Signal{Signal: &pb.Signal{
		Stamp: stamp, OdometerM: &b.OdometerM, PositionM: positionM, PostsBreak: b.PostsBreak, Way: way,
		Id: valid(s.ID), Kind: pb.SignalKind(s.Kind) + 1, Aspect: fromAspect(s.Aspect), Head: pb.Head(s.Head),
		HeadOut: s.HeadOut, Semaphore: s.Semaphore, Direction: valid(s.Direction), Route: fromRoute(s.Route),
	}}}
}

func fromInfill(i *supervisor.Infill) *pb.Infill {
	if i == nil {
		return nil
	}
	s := &i.Signal
	return &pb.Infill{
		Stamp: fromStamp(i.Stamp), OdometerM: given(&i.OdometerM, i.HasOdometer),
		Id: valid(s.ID), Aspect: fromAspect(s.Aspect), Head: pb.Head(s.Head),
		HeadOut: s.HeadOut, Semaphore: s.Semaphore, Direction: valid(s.Direction), Route: fromRoute(s.Route),
	}
}

func fromPulses(p *supervisor.Pulses) *pb.Pulses {
	if p == nil {
		return nil
	}
	return &pb.Pulses{Stamp: fromStamp(p.Stamp), Edges: each(p.Edges, func(e codes.Edge) *pb.Edge {
		return &pb.Edge{TimeS: e.TimeS, Carrier: pb.Carrier(e.Carrier) + 1, On: e.On}
	})}
}

func fromRoute(r supervisor.Route) *pb.Route {
	if r == (supervisor.Route{}) {
		return nil
	}
	m := &pb.Route{
		SpeedKmh: r.SpeedKmh, TriangleKmh: r.TriangleKmh, SideTrack: r.SideTrack,
		Permissive: r.Permissive, ReleaseKmh: r.ReleaseKmh, DangerM: r.DangerM, Starting: r.Starting,
	}
	if r.Points != (supervisor.Span{}) {
		m.Points = fromSpan(r.Points)
	}
	return m
}

func fromSpan(s supervisor.Span) *pb.Span { return &pb.Span{FromM: s.FromM, ToM: s.ToM} }

func fromWay(w *supervisor.Way) *pb.Way {
	if w == nil {
		return nil
	}
	return &pb.Way{
		Complete: w.Complete, MoreSignals: w.MoreSignals, Block: pb.Block(w.Block), Dispatcher: w.Dispatcher, AuthorityOnly: w.AuthorityOnly,
		CodedZones: each(w.CodedZones, fromSpan),
		Signals: each(w.Signals, func(s supervisor.SignalAhead) *pb.SignalAhead {
			return &pb.SignalAhead{Id: valid(s.ID), Kind: pb.SignalKind(s.Kind) + 1, DistanceM: s.DistanceM, Route: fromRoute(s.Route)}
		}),
		Speeds: each(w.Speeds, func(s supervisor.LineSpeed) *pb.LineSpeed {
			return &pb.LineSpeed{
				DistanceM: s.DistanceM, Kmh: s.Kmh[supervisor.RankA], RankBKmh: s.Kmh[supervisor.RankB],
				RankCKmh: s.Kmh[supervisor.RankC], RankPKmh: s.Kmh[supervisor.RankP],
			}
		}),
		Gradients: each(w.Gradients, func(g supervisor.Gradient) *pb.Gradient {
			return &pb.Gradient{DistanceM: g.DistanceM, Permille: g.Permille}
		}),
		Slowdowns: each(w.Slowdowns, func(s supervisor.Slowdown) *pb.Slowdown {
			return &pb.Slowdown{FromM: s.Span.FromM, ToM: s.Span.ToM, Kmh: s.Kmh, Stop: pb.SlowdownStop(s.Stop), Unmarked: s.Unmarked}
		}),
		Stations: each(w.Stations, func(s supervisor.Station) *pb.Station {
			return &pb.Station{Name: valid(s.Name), DistanceM: s.DistanceM, Unstaffed: s.Unstaffed}
		}),
	}
}
