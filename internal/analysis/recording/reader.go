// Package recording reads recordings as a stream of clean samples.
//
// A format's reader yields rows as the file has them. Three stages follow, each
// of which sees a bounded window of rows: timeline puts them in order of time,
// speedometer gives each a speed, and odometer gives each a position. What a
// stage repairs it lists as a Fault. Sound rows pass through unchanged.
package recording

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// Options say what a file cannot say for itself.
type Options struct {
	// Columns are from ParseColumns, and apply to CSV.
	Columns Columns
	// Vehicle is the id of the one to follow in SUMO output.
	Vehicle string
}

// Sample is the train at one instant. Times rise, and every number is finite.
type Sample struct {
	// Line is the line of the file.
	Line  int
	TimeS float64
	// PositionM is the file's own if Info.Placed, and otherwise counts from 0.
	PositionM float64
	// DistanceM is the distance run since the first sample, without jumps.
	DistanceM float64
	SpeedKmh  float64
	// AccelerationMS2 is the trend of the speeds about this sample.
	AccelerationMS2 float64
	// AfterGap says that samples are missing before this one, and AfterJump that
	// the position leapt to here.
	AfterGap, AfterJump bool
	// Estimated says that an earlier replay put this sample between two others.
	Estimated bool
	Controls
	// Faults are the flaws that begin at this sample or just before it.
	Faults []Fault
}

// Controls are what a recording may hold besides motion.
type Controls struct {
	Code    codes.Code
	HasCode bool
	// NoRSC says that the last code no longer holds: the train was not listening.
	NoRSC bool
	// Keys are down at this sample.
	Keys supervisor.Keys
	// Brake is the recorded state of the brake, if HasBrake.
	Brake, HasBrake bool
	// LimitKmh is the lowest limit in force, or 0 if the file gives none here.
	LimitKmh float64
}

// Info describes a recording.
type Info struct {
	// Format names the kind of file and, for CSV, the columns in use.
	Format string
	// Placed says that the file gives positions along the track. Falling says
	// that they count down, so that Sample.PositionM counts from 0 instead.
	Placed, Falling    bool
	HasKeys, HasLimits bool
	// Notes tell what was concluded from the content, such as a unit.
	Notes []string
}

// Error is a reason to refuse a file.
type Error struct {
	// Line is 0 where the cause is the file as a whole.
	Line  int
	Cause string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Cause
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
}

func refuse(line int, format string, args ...any) error {
	return &Error{Line: line, Cause: fmt.Sprintf(format, args...)}
}

// quote shows a piece of the file in a message.
func quote(s string) string { return `"` + text.Printable(text.Shorten(s, 60)) + `"` }

// Reader yields the samples of one recording in bounded memory.
type Reader struct {
	info Info
	rows *window
}

// NewReader tells the format of r from its content, and reads as far ahead as
// it takes to settle the units. r is not packed: see Unpack.
func NewReader(r io.Reader, o Options) (*Reader, error) {
	src, err := openSource(r, o)
	if err != nil {
		return nil, err
	}
	if err := src.settle(); err != nil {
		return nil, err
	}
	rows := newTimeline(src).next
	rows = newSpeedometer(rows, src.planar).next
	rows = newOdometer(rows, src).next
	return &Reader{info: src.Info, rows: newWindow(rows)}, nil
}

// Info describes the recording.
func (r *Reader) Info() Info { return r.info }

// Next returns the next sample, or io.EOF after the last.
func (r *Reader) Next() (Sample, error) {
	row, err := r.rows.advance()
	if err != nil {
		return Sample{}, err
	}
	// Our own CSV rounds positions, so on replay the train may enter a coded zone one row
	// early. That row gets the "no code" of the next, not a code from the trackside.
	if next := r.rows.at(1); row.NoRSC && next != nil && next.HasCode && next.Code == codes.AC {
		row.NoRSC, row.HasCode = false, true
	}
	return Sample{
		Line: row.line, TimeS: row.timeS,
		PositionM: row.positionM, DistanceM: row.distanceM,
		SpeedKmh: row.speedKmh, AccelerationMS2: acceleration(r.rows),
		AfterGap: row.afterGap, AfterJump: row.afterJump, Estimated: row.estimated,
		Controls: row.Controls, Faults: gatherFaults(r.rows),
	}, nil
}

// headBytes is how far into a file its header is looked for.
const headBytes = 64 << 10

// foreignFormats are files that people try, by their first bytes, with what to do instead.
var foreignFormats = []struct{ magic, cause string }{
	{"PK\x03\x04", "this is a ZIP archive or a spreadsheet; unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "this is an Excel workbook; save the sheet as CSV"},
	{gzipMagic, "this file is packed twice; unpack it with gunzip"},
	{"\xfd7zXZ", "this is packed with xz; unpack it, or use gzip"},
	{"\x28\xb5\x2f\xfd", "this is packed with zstd; unpack it, or use gzip"},
	{"BZh9", "this is packed with bzip2; unpack it, or use gzip"},
	{"%PDF", "this is a PDF; " + knownFormats},
}

const knownFormats = "a recording is CSV, GPX, a Zusi 3 result, SUMO floating-car output or a journal"

func openSource(r io.Reader, o Options) (*source, error) {
	raw := bufio.NewReader(r)
	magic, err := peek(raw, 8)
	if err != nil {
		return nil, err
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(magic, []byte(f.magic)) {
			return nil, refuse(0, "%s", f.cause)
		}
	}
	in := bufio.NewReaderSize(text.NewReader(raw), headBytes)
	head, err := peek(in, headBytes)
	start := bytes.TrimSpace(head)
	switch {
	case err != nil:
		return nil, err
	case len(start) == 0 && len(head) < headBytes:
		return nil, refuse(0, "the file is empty")
	case isBinary(head):
		return nil, refuse(0, "this is not text; %s", knownFormats)
	case bytes.HasPrefix(start, []byte("<")):
		return openXML(in, o)
	case bytes.HasPrefix(start, []byte("{")), bytes.HasPrefix(start, []byte("[{")):
		return nil, refuse(0, "this is JSON; %s", knownFormats)
	}
	return openCSV(in, head, o.Columns)
}

// isBinary allows text a stray control character.
func isBinary(head []byte) bool {
	head = head[:min(len(head), 1024)]
	controls := 0
	for _, b := range head {
		if b < ' ' && b != '\t' && b != '\n' {
			controls++
		}
	}
	return controls > len(head)/20
}

// peek returns up to n bytes; a shorter file is no error.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}
