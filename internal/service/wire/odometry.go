package wire

import (
	"math"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/supervisor"
)

// Nearly every input is one binary Odometry, alone or in a Step, and taking it
// through the generated messages makes most of a fleet's garbage. This reads and
// writes that one shape, with its fields in order. Anything else, faulty or not,
// is left to the general code, and a fuzz test holds the two equal.

// Step appends the fields of a Step.
func (b Buffer) Step(in *supervisor.Input) (Buffer, error) {
	o := in.Odometry
	if o == nil || in.Train != nil || len(in.Balises) > 0 || in.Infill != nil || in.Code != nil || in.Pulses != nil || in.Driver != nil {
		encoder := stepEncoders.Get().(*StepEncoder)
		defer stepEncoders.Put(encoder)
		return proto.MarshalOptions{}.MarshalAppend(b, encoder.Step(in))
	}
	b, start := b.Given(1, in.TimeS).Open(3)
	b = b.stamp(1, &o.Stamp).Given(3, o.OdometerM).Given(4, o.SpeedKmh)
	if o.HasAcceleration {
		b = b.Given(5, o.AccelerationMS2)
	}
	return b.flag(6, o.BrakeApplied).flag(7, o.OtherEnd).Close(start), nil
}

// stepEncoders are shared, so that a fleet keeps one in the processor's cache.
var stepEncoders = sync.Pool{New: func() any { return new(StepEncoder) }}

// decodeOdometry reports whether the data had that shape.
func decodeOdometry(topic Topic, data []byte) (r Received, ok bool) {
	f := fields(data)
	if topic == TopicStep {
		r.Input.TimeS, r.HasTime = f.double(1)
		odometry, found := f.bytes(3)
		if !found || len(f) > 0 {
			return Received{}, false
		}
		f = odometry
	} else if topic != TopicOdometry {
		return Received{}, false
	}

	stamp, _ := f.bytes(1)
	source, _ := stamp.bytes(1)
	o := supervisor.Odometry{Stamp: supervisor.Stamp{Session: stamp.number(2), Seq: stamp.number(3)}}
	if timeS, hasTime := f.double(2); !r.HasTime {
		r.Input.TimeS, r.HasTime = timeS, hasTime
	}
	var hasOdometer, hasSpeed bool
	o.OdometerM, hasOdometer = f.double(3)
	o.SpeedKmh, hasSpeed = f.double(4)
	o.AccelerationMS2, o.HasAcceleration = f.double(5)
	o.BrakeApplied, o.OtherEnd = f.number(6) != 0, f.number(7) != 0
	if len(f) > 0 || len(stamp) > 0 || !hasOdometer || !hasSpeed || len(source) > maxSourceLen || !utf8.Valid(source) || MayBeJSON(data) {
		return Received{}, false
	}
	o.Stamp.Source = sourceName(source)
	r.Input.Odometry = new(o)
	return r, true
}

// lastSource is the name last decoded. A fleet's trains mostly use one name, and
// comparing a string with itself reads no memory that has left the cache.
var lastSource atomic.Pointer[string]

func sourceName(source []byte) string {
	if last := lastSource.Load(); last != nil && *last == string(source) {
		return *last
	}
	name := string(source)
	lastSource.Store(&name)
	return name
}

// fields is what is left of a message. Each method takes the next field only if
// it is the one asked for, and whole.
type fields []byte

func (f fields) next(number protowire.Number, kind protowire.Type) (value []byte, found bool) {
	if len(f) == 0 || uint64(f[0]) != protowire.EncodeTag(number, kind) {
		return nil, false
	}
	return f[1:], true
}

func (f *fields) bytes(number protowire.Number) (fields, bool) {
	rest, found := f.next(number, protowire.BytesType)
	value, size := protowire.ConsumeBytes(rest)
	if !found || size < 0 {
		return nil, false
	}
	*f = rest[size:]
	return value, true
}

func (f *fields) double(number protowire.Number) (float64, bool) {
	rest, found := f.next(number, protowire.Fixed64Type)
	value, size := protowire.ConsumeFixed64(rest)
	if !found || size < 0 {
		return 0, false
	}
	*f = rest[size:]
	return math.Float64frombits(value), true
}

func (f *fields) number(number protowire.Number) uint64 {
	rest, found := f.next(number, protowire.VarintType)
	value, size := protowire.ConsumeVarint(rest)
	if !found || size < 0 {
		return 0
	}
	*f = rest[size:]
	return value
}
