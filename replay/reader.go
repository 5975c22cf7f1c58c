package replay

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/vialibera/vialibera/internal/service/journal"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// ErrDamaged is in the chain of an error for bytes that are not what was written.
// The error's text names the file and the offset.
var ErrDamaged = journal.ErrDamaged

// ErrNoHeader is in the chain of an error for a journal that was cut short before it held
// anything, as a kill or a full disk can leave one.
var ErrNoHeader = errors.New("it ends before its header does, so it holds no steps")

// IsJournal tells a journal by its first 8 bytes.
func IsJournal(head []byte) bool { return bytes.HasPrefix(head, []byte(journal.Magic)) }

// Header describes a journal.
type Header struct {
	TrainID string
	// Started is zero for a journal that a Writer made.
	Started time.Time
	// Params has the default for any parameter that is newer than the journal.
	Params supervisor.Params
	// ProductVersion is the release that recorded it.
	ProductVersion string
	// RulesRevision rises whenever a release decides differently on the same inputs.
	RulesRevision int
}

// Step is an input, and the decision that was recorded for it.
type Step struct {
	Input    supervisor.Input
	Decision supervisor.Decision
}

// Reader reads a journal step by step, in constant memory.
type Reader struct {
	header  Header
	first   *pb.JournalHeader
	decoder *journal.Decoder
	file    *os.File
	name    string
	parts   []string // still to be opened

	steps, missing uint64
	load           *Load
	cut            bool
	err            error
}

// NewReader reads a journal from a stream, which may hold the parts of a rotated
// journal one after another.
func NewReader(r io.Reader) (*Reader, error) {
	jr := &Reader{decoder: journal.NewDecoder(r)}
	return jr.start(jr.readHeader())
}

// Open reads a journal from a file. If that is one part of a rotated journal, it
// reads all the parts in the folder, from the earliest. Close the Reader after use.
func Open(path string) (*Reader, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	jr := &Reader{parts: journal.Parts(path)}
	return jr.start(jr.nextPart())
}

func (r *Reader) start(err error) (*Reader, error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = ErrNoHeader
	}
	if err != nil {
		return nil, errors.Join(r.locate(err), r.Close())
	}
	return r, nil
}

// Header describes the journal.
func (r *Reader) Header() Header { return r.header }

// Missing counts the steps so far that were supervised but are not in the journal:
// the disk was full, or a part has been deleted.
func (r *Reader) Missing() uint64 { return r.missing }

// Load returns what was done to the supervisor just before the step that Next last
// returned, which is nearly always nothing: nil. To decide again, apply it first.
func (r *Reader) Load() *Load { return r.load }

// Cut reports, after io.EOF, that the journal had not ended where it stops. Its
// writer was killed or is still at work, or its last part is elsewhere.
func (r *Reader) Cut() bool { return r.cut }

// Close closes the file that Open opened.
func (r *Reader) Close() error {
	f := r.file
	if r.file = nil; f == nil {
		return nil
	}
	return f.Close()
}

// Next returns the next step, which is the caller's to keep. It returns io.EOF at
// the end, and at the cut of a file that was cut short.
func (r *Reader) Next() (*Step, error) {
	for r.err == nil {
		step, err := r.record()
		if errors.Is(err, io.ErrUnexpectedEOF) {
			r.cut, err = true, r.nextPart()
		}
		switch {
		case step != nil:
			return step, nil
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
			r.err = io.EOF
		case err != nil:
			r.err = r.locate(err)
		}
	}
	return nil, r.err
}

func (r *Reader) record() (*Step, error) {
	record, err := r.decoder.Record()
	if err != nil {
		return nil, err
	}
	switch record := record.Record.(type) {
	case *pb.JournalRecord_Step:
		in, decision, err := r.decoder.Step(record.Step)
		if err != nil {
			return nil, err
		}
		r.steps, r.load = r.steps+1, toLoad(record.Step.Load)
		return &Step{in, decision}, nil
	case *pb.JournalRecord_Gap:
		r.missing += record.Gap.Steps
	case *pb.JournalRecord_End:
		return nil, r.afterEnd(record.End.Continues)
	case *pb.JournalRecord_Header:
		return nil, fmt.Errorf("%w: a header stands among the steps", ErrDamaged)
	}
	// A kind of record that a later release added does not change the format's version.
	return nil, nil
}

func (r *Reader) afterEnd(continues bool) error {
	r.cut = continues
	err := r.readHeader()
	switch {
	case errors.Is(err, journal.ErrNotJournal):
		return fmt.Errorf("%w: bytes follow the end", ErrDamaged)
	case errors.Is(err, io.EOF):
		return r.nextPart()
	}
	return err
}

func (r *Reader) nextPart() (err error) {
	if len(r.parts) == 0 {
		return io.EOF
	}
	if err := r.Close(); err != nil {
		return err
	}
	r.name, r.parts, r.decoder = r.parts[0], r.parts[1:], nil
	if r.file, err = os.Open(r.name); err != nil {
		return err
	}
	r.decoder = journal.NewDecoder(r.file)
	return r.readHeader()
}

func (r *Reader) readHeader() error {
	h, err := r.decoder.Header()
	if err != nil {
		return err
	}
	if r.first == nil {
		r.first = h
		if r.header, err = toHeader(h); err != nil {
			return err
		}
	} else if h.TrainId != r.first.TrainId || h.StartedUnixUs != r.first.StartedUnixUs || h.Part == 1 {
		return errors.New("another journal begins here; read them one at a time")
	}
	if h.StepsBefore < r.steps+r.missing {
		return fmt.Errorf("part %d is out of order", h.Part)
	}
	r.missing, r.cut = h.StepsBefore-r.steps, false
	return nil
}

func toHeader(h *pb.JournalHeader) (Header, error) {
	header := Header{TrainID: h.TrainId, Params: supervisor.DefaultParams(), ProductVersion: h.ProductVersion, RulesRevision: int(h.RulesRevision)}
	if h.StartedUnixUs != 0 {
		header.Started = time.UnixMicro(h.StartedUnixUs).UTC()
	}
	if err := json.Unmarshal([]byte(h.ParamsJson), &header.Params); err != nil {
		return header, fmt.Errorf("%w: the header's parameters cannot be read", ErrDamaged)
	}
	return header, nil
}

func (r *Reader) locate(err error) error {
	if r.decoder != nil && !errors.Is(err, journal.ErrNotJournal) {
		err = fmt.Errorf("at byte %d: %w", r.decoder.Offset(), err)
	}
	if r.name != "" && r.decoder != nil {
		err = fmt.Errorf("%s: %w", r.name, err)
	}
	return err
}
