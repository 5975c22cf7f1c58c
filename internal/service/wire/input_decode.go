package wire

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/vialibera/vialibera/braking"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// Received is a decoded input message.
type Received struct {
	// Input's TimeS counts only if HasTime. Call Place before giving it to a supervisor.
	Input   supervisor.Input
	HasTime bool
	// End is the stamp of an End message, and nil for any other.
	End *supervisor.Stamp
	// Notes name what was not understood, and was taken at its most restrictive.
	Notes []string
	// Unplaced has the indexes of the balises that came without an odometer reading.
	Unplaced []int
}

// Place gives the balises that came without an odometer reading that of the
// message's own odometry, or else the latest one.
func (r *Received) Place(latestOdometerM float64) {
	if r.Input.Odometry != nil {
		latestOdometerM = r.Input.Odometry.OdometerM
	}
	for _, i := range r.Unplaced {
		r.Input.Balises[i].OdometerM = latestOdometerM
	}
	r.Unplaced = nil
}

// NewMessage returns an empty message of the type that a topic carries, or nil.
func NewMessage(topic Topic) proto.Message {
	if kind, ok := topicMessages[topic]; ok {
		return kind.ProtoReflect().Type().New().Interface()
	}
	return nil
}

var topicMessages = map[Topic]proto.Message{
	TopicTrain: (*pb.Train)(nil), TopicOdometry: (*pb.Odometry)(nil), TopicDriver: (*pb.Driver)(nil), TopicEnd: (*pb.End)(nil),
	TopicSignal: (*pb.Signal)(nil), TopicLine: (*pb.Line)(nil), TopicInfill: (*pb.Infill)(nil),
	TopicCode: (*pb.Code)(nil), TopicPulses: (*pb.Pulses)(nil), TopicStep: (*pb.Step)(nil),
	TopicOutlook: (*pb.OutlookRequest)(nil), TopicStatus: (*pb.Status)(nil),
	TopicIntervention: (*pb.Event)(nil), TopicLog: (*pb.Event)(nil),
}

var errTopic = errors.New("no such subject; inputs go to in.train.{data,odometry,driver,end}, in.track.{signal,line,infill,code,pulses} and in.step")

// DecodeInput decodes a message on an input topic, in either form. It checks the
// message's shape; the supervisor checks its numbers.
func DecodeInput(topic Topic, data []byte) (Received, error) {
	if r, ok := decodeOdometry(topic, data); ok {
		return r, nil
	}
	return decodeAny(topic, data)
}

func decodeAny(topic Topic, data []byte) (Received, error) {
	m := NewMessage(topic)
	if m == nil {
		return Received{}, errTopic
	}
	notes, err := Unmarshal(data, m)
	if err != nil {
		return Received{}, err
	}
	d := decoder{Received: Received{Notes: notes}}
	d.message(m)
	return d.result()
}

// DecodeStep converts a whole step.
func DecodeStep(m *pb.Step) (Received, error) {
	var d decoder
	d.step(m)
	return d.result()
}

// DecodeTrain converts train data.
func DecodeTrain(m *pb.Train) (*supervisor.Train, error) {
	var d decoder
	train := d.train(m)
	return train, d.err
}

// decoder keeps the first fault, so that conversions read as plain lists of fields.
type decoder struct {
	Received
	err error
}

func (d *decoder) result() (Received, error) {
	if d.err != nil {
		return Received{}, d.err
	}
	return d.Received, nil
}

func (d *decoder) fail(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf(format, args...)
	}
}

// known refuses fields of a later schema: one of them might restrict the train.
func (d *decoder) known(m proto.Message) {
	if r := m.ProtoReflect(); r.IsValid() && len(r.GetUnknown()) > 0 {
		d.fail("it has a field that %s does not have in this release", r.Descriptor().Name())
	}
}

// enum returns the number of a value that the schema has, and 0 for any other.
func (d *decoder) enum(e protoreflect.Enum) uint8 {
	if n := e.Number(); n != 0 && e.Descriptor().Values().ByNumber(n) == nil {
		d.fail("%d is not a %s", n, e.Descriptor().Name())
		return 0
	}
	return uint8(e.Number())
}

// shifted converts an enum whose first value is also what unspecified means.
func (d *decoder) shifted(e protoreflect.Enum) uint8 { return max(d.enum(e), 1) - 1 }

func (d *decoder) message(m proto.Message) {
	in := &d.Input
	switch m := m.(type) {
	case *pb.Odometry:
		in.Odometry = d.odometry(m)
	case *pb.Step:
		d.step(m)
	case *pb.Train:
		in.Train = d.train(m)
	case *pb.Driver:
		in.Driver = d.driver(m)
	case *pb.End:
		d.known(m)
		d.End = new(d.stamp(m.GetStamp()))
	case *pb.Signal:
		d.signal(m)
	case *pb.Line:
		d.line(m)
	case *pb.Infill:
		in.Infill = d.infill(m)
	case *pb.Code:
		in.Code = d.code(m)
	case *pb.Pulses:
		in.Pulses = d.pulses(m)
	default:
		d.err = errTopic
	}
}

func (d *decoder) step(m *pb.Step) {
	if m == nil {
		return
	}
	d.known(m)
	in := &d.Input
	in.Train = d.train(m.Train)
	in.Odometry = d.odometry(m.Odometry)
	if m.TimeS != nil {
		in.TimeS, d.HasTime = *m.TimeS, true
	}
	for _, b := range m.Balises {
		d.known(b)
		switch {
		case b.GetSignal() != nil:
			d.signal(b.GetSignal())
		case b.GetLine() != nil:
			d.line(b.GetLine())
		default:
			d.fail("a balise has neither signal nor line")
		}
	}
	in.Infill = d.infill(m.Infill)
	in.Code = d.code(m.Code)
	in.Pulses = d.pulses(m.Pulses)
	in.Driver = d.driver(m.Driver)
}

// maxSourceLen bounds what the supervisor and every Status must carry for a sender.
const maxSourceLen = 128

func (d *decoder) stamp(m *pb.Stamp) supervisor.Stamp {
	d.known(m)
	if len(m.GetSource()) > maxSourceLen {
		d.fail("stamp.source has %d bytes; the limit is %d", len(m.GetSource()), maxSourceLen)
	}
	return ToStamp(m)
}

// ToStamp converts a stamp, which may be nil.
func ToStamp(m *pb.Stamp) supervisor.Stamp {
	return supervisor.Stamp{Source: m.GetSource(), Session: m.GetSession(), Seq: m.GetSeq()}
}

func (d *decoder) train(m *pb.Train) *supervisor.Train {
	if m == nil {
		return nil
	}
	d.known(m)
	d.known(m.Factors)
	return &supervisor.Train{
		Stamp: d.stamp(m.Stamp), Name: m.Name, MaxKmh: m.MaxKmh,
		Rank: supervisor.Rank(d.shifted(m.Rank)), FourCodes: m.FourCodes,
		Brakes: braking.Train{
			LengthM: m.LengthM, Kind: braking.Kind(d.enum(m.Brake)), BrakedPercent: m.BrakedPercent,
			RotatingMassPercent: m.GetRotatingMassPercent(), HasRotatingMass: m.RotatingMassPercent != nil,
			Kv: m.Factors.GetKv(), Kr: m.Factors.GetKr(), Kt: m.Factors.GetKt(),
			Emergency: d.table(m.Emergency), Service: d.table(m.Service),
			ReleaseS: m.BrakeReleaseS, Adhesion: m.Adhesion,
		},
	}
}

func (d *decoder) table(m *pb.BrakeTable) braking.Table {
	d.known(m)
	return braking.Table{BuildUpS: m.GetBuildUpS(), Bands: each(m.GetDecelerations(), func(b *pb.BrakeBand) braking.Band {
		d.known(b)
		return braking.Band{FromKmh: b.FromKmh, DecelerationMS2: b.Ms2}
	})}
}

func (d *decoder) odometry(m *pb.Odometry) *supervisor.Odometry {
	if m == nil {
		return nil
	}
	d.known(m)
	// An absent speed must not read as a standstill.
	if m.OdometerM == nil || m.SpeedKmh == nil {
		d.fail("odometry needs both odometer_m and speed_kmh, even where they are 0")
	}
	d.Input.TimeS, d.HasTime = m.GetTimeS(), m.TimeS != nil
	stamp := d.stamp(m.Stamp)
	stamp.Source = sourceName([]byte(stamp.Source))
	return &supervisor.Odometry{
		Stamp: stamp, OdometerM: m.GetOdometerM(), SpeedKmh: m.GetSpeedKmh(),
		AccelerationMS2: m.GetAccelerationMs2(), HasAcceleration: m.AccelerationMs2 != nil,
		BrakeApplied: m.BrakeApplied, OtherEnd: m.OtherEnd,
	}
}

func (d *decoder) driver(m *pb.Driver) *supervisor.Driver {
	if m == nil {
		return nil
	}
	d.known(m)
	return &supervisor.Driver{
		Stamp: d.stamp(m.Stamp), Press: d.keys(m.Press), Hold: d.keys(m.Hold),
		Cab:       supervisor.Cab(d.enum(m.Cab)),
		Reverser:  supervisor.Reverser(d.enum(m.Reverser)),
		Selection: supervisor.Selection(d.enum(m.Selection)),
		Exclusion: supervisor.Exclusion(d.enum(m.Exclusion)),
	}
}

func (d *decoder) keys(list []pb.Key) (keys supervisor.Keys) {
	for _, key := range list {
		n := d.enum(key)
		if n == 0 {
			d.fail("%d is not a Key", key)
			return 0
		}
		keys |= 1 << (n - 1)
	}
	return keys
}

// each converts a list, and keeps an empty one nil.
func each[From, To any](list []From, convert func(From) To) []To {
	if len(list) == 0 {
		return nil
	}
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}
