package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// ErrNotJournal says that a file does not begin as a journal does.
var ErrNotJournal = errors.New("not a Vialibera journal")

// Decoder reads the records of a journal file, or of several in a row.
type Decoder struct {
	frames frameReader
	start  int64
	motion motion
	state  *pb.Decision
}

// NewDecoder returns a decoder. Call Header first.
func NewDecoder(r io.Reader) *Decoder {
	return &Decoder{frames: frameReader{in: bufio.NewReaderSize(r, 16<<10)}}
}

// Offset is where the record last read, or tried, begins.
func (d *Decoder) Offset() int64 { return d.start }

// Header reads the start of a file. It returns io.EOF if nothing is left, and
// io.ErrUnexpectedEOF if the file was cut short.
func (d *Decoder) Header() (*pb.JournalHeader, error) {
	d.start = d.frames.offset
	magic, err := d.frames.in.Peek(len(Magic))
	switch {
	case string(magic) != Magic[:len(magic)]:
		return nil, ErrNotJournal
	case len(magic) > 0 && errors.Is(err, io.EOF):
		return nil, io.ErrUnexpectedEOF
	case err != nil:
		return nil, err
	}
	n, _ := d.frames.in.Discard(len(Magic)) // Peek has shown that they are there.
	d.frames.offset, d.frames.checksum = d.frames.offset+int64(n), 0
	record, err := d.Record()
	if err != nil {
		return nil, err
	}
	header := record.GetHeader()
	switch {
	case header == nil:
		return nil, fmt.Errorf("%w: the first record is not a header", ErrDamaged)
	case header.FormatVersion != FormatVersion:
		return nil, fmt.Errorf("it is in journal format %d, from release %.40q; this release reads format %d",
			header.FormatVersion, header.ProductVersion, FormatVersion)
	}
	return header, nil
}

// Record reads the next record. It returns io.ErrUnexpectedEOF if there is no whole one.
func (d *Decoder) Record() (*pb.JournalRecord, error) {
	d.start = d.frames.offset
	record := new(pb.JournalRecord)
	if err := d.frames.next(record); err != nil {
		return nil, err
	}
	if record.GetHeader() != nil || record.GetGap() != nil {
		d.motion, d.state = motion{}, nil
	}
	return record, nil
}

// Step expands a step. It must be given every step, in order.
func (d *Decoder) Step(m *pb.JournalStep) (in supervisor.Input, decision supervisor.Decision, err error) {
	received, err := wire.DecodeStep(m.Input)
	if err != nil {
		return in, decision, fmt.Errorf("this release cannot read the step: %w", err)
	}
	in = received.Input
	in.Lost = m.Lost
	if r := m.Restart; r != nil {
		in.Restart = &supervisor.Restart{Tripped: r.Tripped, PermissiveRun: r.PermissiveRun, OnSight: r.OnSight, OnSightCode: wire.ToCode(r.OnSightCode)}
	}
	if m.Decision != nil {
		d.state = m.Decision
	}
	if d.state == nil {
		return in, decision, fmt.Errorf("%w: a step has no decision", ErrDamaged)
	}
	decision = wire.ToDecision(d.state)
	decision.Events = wire.ToEvents(m.Events)
	d.motion.foresee(&in)
	if m.Motion != nil {
		for i, field := range motionFields(m.Motion) {
			if field != nil {
				d.motion[i] = *field
			}
		}
	}
	for i, number := range motionNumbers(&decision) {
		*number = d.motion[i]
	}
	return in, decision, nil
}

func motionFields(m *pb.JournalMotion) [len(motion{})]*float64 {
	return [...]*float64{
		m.TimeS, m.PositionM, m.DoubtM, m.OdometerM, m.SpeedKmh,
		m.PermittedKmh, m.WarningKmh, m.EmergencyKmh, m.TargetDistanceM, m.LookAheadM,
	}
}
