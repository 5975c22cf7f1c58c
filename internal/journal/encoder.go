package journal

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/version"
	"github.com/vialibera/vialibera/internal/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// FormatVersion rises only for a change that older readers would misread.
	FormatVersion = 1
	// RulesRevision must rise whenever a release decides differently on the same
	// inputs. It lets verify tell a corrected rule from a fault.
	RulesRevision = 1
)

// Encoder appends the records of one journal to a buffer. It does not allocate in
// a steady step. On an error it leaves the buffer as it was.
type Encoder struct {
	header   *pb.JournalHeader
	checksum uint32

	// What the reader knows of the step before.
	motion motion
	state  []byte

	input    wire.StepEncoder
	decision wire.DecisionEncoder
	record   pb.JournalRecord
	oneof    pb.JournalRecord_Step
	step     pb.JournalStep
	changes  pb.JournalMotion
	scratch  []byte
	steps    uint64
}

// NewEncoder starts a journal. The start may be zero.
func NewEncoder(trainID string, started time.Time, params supervisor.Params) (*Encoder, error) {
	paramsJSON, err := json.Marshal(params)
	if err != nil {
		return nil, err
	}
	e := &Encoder{header: &pb.JournalHeader{
		FormatVersion: FormatVersion, RulesRevision: RulesRevision, ProductVersion: version.String(),
		TrainId: trainID, ParamsJson: string(paramsJSON),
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

// Step records an input and the decision that followed. After an error, the next
// record must be a Gap.
func (e *Encoder) Step(dst []byte, in *supervisor.Input, d *supervisor.Decision) (_ []byte, err error) {
	m := &e.step
	m.Input, m.Restart, m.Lost = e.input.Step(in), nil, strings.ToValidUTF8(in.Lost, "\uFFFD")
	if in.Restart != nil {
		m.Restart = &pb.JournalRestart{Tripped: in.Restart.Tripped, PermissiveRun: in.Restart.PermissiveRun}
	}
	m.Events = nil
	for i := range d.Events {
		m.Events = append(m.Events, wire.FromEvent(&d.Events[i]))
	}

	still := *d
	m.Motion = e.takeMotion(in, &still)
	m.Decision = e.decision.Decision(&still)
	if e.scratch, err = (proto.MarshalOptions{}).MarshalAppend(e.scratch[:0], m.Decision); err != nil {
		return dst, err
	}
	if bytes.Equal(e.scratch, e.state) {
		m.Decision = nil
	}
	e.state, e.scratch = e.scratch, e.state

	e.oneof.Step, e.record.Record = m, &e.oneof
	if dst, err = appendFrame(dst, &e.checksum, &e.record); err == nil {
		e.steps++
	}
	return dst, err
}

// takeMotion moves the changing numbers out of d, and returns those that a reader
// could not foresee.
func (e *Encoder) takeMotion(in *supervisor.Input, d *supervisor.Decision) (changes *pb.JournalMotion) {
	e.motion.foresee(in)
	fields := motionFields(&e.changes)
	for i, number := range motionNumbers(d) {
		*fields[i] = nil
		if math.Float64bits(*number) != math.Float64bits(e.motion[i]) {
			e.motion[i], *fields[i], changes = *number, &e.motion[i], &e.changes
		}
		*number = 0
	}
	return changes
}

// motion has the numbers of a JournalMotion, in the order of the two lists below.
type motion [10]float64

func (m *motion) foresee(in *supervisor.Input) {
	m[0] = in.TimeS
	if in.Odometry != nil {
		m[1], m[2] = in.Odometry.OdometerM, in.Odometry.SpeedKmh
	}
}

func motionNumbers(d *supervisor.Decision) [len(motion{})]*float64 {
	return [...]*float64{
		&d.TimeS, &d.OdometerM, &d.SpeedKmh, &d.PositionM, &d.DoubtM,
		&d.PermittedKmh, &d.WarningKmh, &d.EmergencyKmh, &d.TargetDistanceM, &d.LookAheadM,
	}
}

func motionFields(m *pb.JournalMotion) [len(motion{})]**float64 {
	return [...]**float64{
		&m.TimeS, &m.OdometerM, &m.SpeedKmh, &m.PositionM, &m.DoubtM,
		&m.PermittedKmh, &m.WarningKmh, &m.EmergencyKmh, &m.TargetDistanceM, &m.LookAheadM,
	}
}
