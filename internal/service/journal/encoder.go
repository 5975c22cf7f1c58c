package journal

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"time"
	"unique"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// FormatVersion rises only for a change that older readers would misread.
	FormatVersion = 1
	// RulesRevision must rise whenever a release decides differently on the same
	// inputs. It lets verify tell a corrected rule from a fault.
	RulesRevision = 2
)

// Encoder appends the records of one journal to a buffer. It does not allocate in
// a steady step. On an error it leaves the buffer as it was.
type Encoder struct {
	header   *pb.JournalHeader
	checksum uint32
	steps    uint64

	// What the reader knows of the step before.
	motion motion
	state  []byte
}

// NewEncoder starts a journal. The start may be zero.
func NewEncoder(trainID string, started time.Time, params supervisor.Params) (*Encoder, error) {
	paramsJSON, err := json.Marshal(params)
	if err != nil {
		return nil, err
	}
	e := &Encoder{header: &pb.JournalHeader{
		FormatVersion: FormatVersion, RulesRevision: RulesRevision, ProductVersion: ProgramVersion(),
		TrainId: trainID, ParamsJson: unique.Make(string(paramsJSON)).Value(),
	}}
	if !started.IsZero() {
		e.header.StartedUnixUs = started.UnixMicro()
	}
	return e, nil
}

// Begin starts the journal's next file.
func (e *Encoder) Begin(dst []byte) ([]byte, error) {
	e.header.Part++
	e.header.StepsBefore, e.checksum = e.steps, 0
	e.forget()
	return appendFrame(append(dst, Magic...), &e.checksum, &pb.JournalRecord{Record: &pb.JournalRecord_Header{Header: e.header}})
}

// End closes a file.
func (e *Encoder) End(dst []byte, continues bool) ([]byte, error) {
	return appendFrame(dst, &e.checksum, &pb.JournalRecord{Record: &pb.JournalRecord_End{End: &pb.JournalEnd{Continues: continues}}})
}

// Gap stands for steps that were not recorded.
func (e *Encoder) Gap(dst []byte, steps uint64) ([]byte, error) {
	e.steps += steps
	e.forget()
	return appendFrame(dst, &e.checksum, &pb.JournalRecord{Record: &pb.JournalRecord_Gap{Gap: &pb.JournalGap{Steps: steps}}})
}

func (e *Encoder) forget() { e.motion, e.state = motion{}, e.state[:0] }

// The numbers of the fields that Step writes itself, as wire.Buffer explains.
const (
	recordStep   = 1
	stepInput    = 1
	stepDecision = 4
	stepMotion   = 5
)

// Step records an input and the decision that followed, with the load that came before
// them, if any. After an error, the next record must be a Gap.
func (e *Encoder) Step(dst []byte, load *pb.JournalLoad, in *supervisor.Input, d *supervisor.Decision) (_ []byte, err error) {
	b, step := wire.Buffer(openFrame(dst)).Open(recordStep)
	b, input := b.Open(stepInput)
	if b, err = b.Step(in); err != nil {
		return dst, err
	}
	still := *d
	b = e.appendState(e.takeMotion(b.Close(input), in, &still), &still)
	if load != nil || in.Restart != nil || in.Lost != "" || len(d.Events) > 0 {
		if b, err = (proto.MarshalOptions{}).MarshalAppend(b, rareParts(load, in, d)); err != nil {
			return dst, err
		}
	}
	if dst, err = closeFrame(dst, b.Close(step), &e.checksum); err == nil {
		e.steps++
	}
	return dst, err
}

func rareParts(load *pb.JournalLoad, in *supervisor.Input, d *supervisor.Decision) *pb.JournalStep {
	m := &pb.JournalStep{Load: load, Lost: strings.ToValidUTF8(in.Lost, "\uFFFD")}
	if r := in.Restart; r != nil {
		m.Restart = &pb.JournalRestart{Tripped: r.Tripped, PermissiveRun: r.PermissiveRun, OnSight: r.OnSight, OnSightCode: wire.FromCode(r.OnSightCode)}
	}
	for i := range d.Events {
		m.Events = append(m.Events, wire.FromEvent(&d.Events[i]))
	}
	return m
}

// takeMotion moves the changing numbers out of d, and appends those that a reader
// could not foresee.
func (e *Encoder) takeMotion(b wire.Buffer, in *supervisor.Input, d *supervisor.Decision) wire.Buffer {
	e.motion.foresee(in)
	b, start := b.Open(stepMotion)
	for i, number := range motionNumbers(d) {
		if math.Float64bits(*number) != math.Float64bits(e.motion[i]) {
			b = b.Given(protowire.Number(i+1), *number)
		}
		e.motion[i], *number = *number, 0
	}
	return b.Close(start)
}

// appendState appends the rest of a decision, if it has changed.
func (e *Encoder) appendState(b wire.Buffer, d *supervisor.Decision) wire.Buffer {
	before := len(b)
	b, start := b.Open(stepDecision)
	if b = b.Decision(d); bytes.Equal(b[start:], e.state) {
		return b[:before]
	}
	e.state = append(e.state[:0], b[start:]...)
	return b.Close(start)
}

// motion has the numbers of a JournalMotion, in the order of its fields.
type motion [10]float64

func (m *motion) foresee(in *supervisor.Input) {
	m[0] = in.TimeS
	if in.Odometry != nil {
		m[3], m[4] = in.Odometry.OdometerM, in.Odometry.SpeedKmh
	}
}

func motionNumbers(d *supervisor.Decision) [len(motion{})]*float64 {
	return [...]*float64{
		&d.TimeS, &d.PositionM, &d.DoubtM, &d.OdometerM, &d.SpeedKmh,
		&d.PermittedKmh, &d.WarningKmh, &d.EmergencyKmh, &d.TargetDistanceM, &d.LookAheadM,
	}
}
