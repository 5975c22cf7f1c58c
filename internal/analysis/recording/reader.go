// Package recording reads recordings of trains as streams of clean samples.
//
// A format's reader yields rows as the file has them. They then pass through these
// stages, each of which sees a bounded window of rows:
//
//	fleet        sorts them by vehicle
//	source       settles the units
//	orderer      makes the times rise, and ends a run where a save was loaded
//	pauseCutter  takes out the pauses of a game
//	timeline     marks gaps, and places that only repeat the last
//	speedometer  gives each row a speed
//	surgeFilter  lowers the speeds that no train could have reached
//	odometer     gives each row a position; with a track to match, locateAll does
//
// What a stage repairs it lists as a Fault. Sound rows pass through unchanged.
package recording

import (
	"fmt"
	"io"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// Options say what a file cannot say for itself.
type Options struct {
	// Columns are from ParseColumns, and apply to CSV and workbooks.
	Columns Columns
	// Vehicle is the id of the only one to read, in a file with several.
	Vehicle string
	// FromPosts, if set, turns a reading of the kilometre posts into a position on the
	// line. Where the posts repeat, it takes the one nearest to expectedM.
	FromPosts func(readingM, expectedM float64) float64
	// Locate, if set, gives the positions of a run that has coordinates.
	Locate Locator
}

// Sample is the train at one instant. Times rise, and every number is finite.
type Sample struct {
	// Line is the line of the file.
	Line  int
	TimeS float64
	// ClockS is the time of day in seconds since midnight, if Info.HasClock.
	ClockS float64
	// PositionM is the file's own if Info.Placed, and otherwise counts from 0.
	PositionM float64
	// ShiftM was added to the file's position, so that it follows on where the file's fell back.
	ShiftM float64
	// NextBreak is the next such place, if it is known yet.
	NextBreak *Break
	// Latitude and Longitude are in degrees, if HasFix.
	Latitude, Longitude float64
	HasFix              bool
	// DistanceM is the distance run since the first sample, without jumps.
	DistanceM float64
	SpeedKmh  float64
	// SpreadKmh is how much too high a speed that was worked out from rough fixes may be.
	SpreadKmh float64
	// AccelerationMS2 is what the train itself reported, if HasAcceleration. Only our own CSV has it.
	AccelerationMS2 float64
	HasAcceleration bool
	// AfterGap says that samples are missing before this one, and AfterJump that
	// the position leapt to here.
	AfterGap, AfterJump bool
	// Estimated says that an earlier replay put this sample between two others.
	Estimated bool
	Controls
	// Faults are the flaws that begin at this sample or just before it.
	Faults []Fault
	// Doubt, if set, is why the speed or the position may be wrong about here.
	Doubt string
	// Unplaced, if set, is why a located run's position here is no ground for a verdict.
	Unplaced string
}

// Break is a place where a file's positions fall back, and go on from there.
type Break struct {
	// AtM is in the frame of Sample.PositionM.
	AtM, FallM float64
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
	// Reverser is from its own column or from the sign of the speed, if the row says.
	Reverser supervisor.Reverser
	// LimitKmh is the lowest limit in force, or 0 if the file gives none here.
	LimitKmh float64
}

// Info describes one run of a recording.
type Info struct {
	// Format names the kind of file and, for CSV, the columns in use.
	Format string
	// Vehicle is the id, if the file gives one; Several says that others are read too.
	Vehicle string
	Several bool
	// Attempt counts a vehicle's runs from 1. A new one begins where a save was loaded.
	Attempt int
	// Placed says that the positions are along the line. Falling says that the
	// file's count down, so that Sample.PositionM counts from 0 instead.
	Placed, Falling bool
	// OnEarth says that the file has coordinates, and Located that Options.Locate placed them.
	OnEarth, Located                bool
	HasKeys, HasLimits, HasReverser bool
	// Exported says that the file is the CSV of a report, from a simulation or an earlier replay.
	Exported bool
	// HasClock says that the file gives the time of day, in Zone if that is set.
	HasClock bool
	Zone     string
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

// Reader yields the samples of a file, run after run.
type Reader struct {
	options Options
	fleet   *fleet
	src     *source
	order   *orderer
	info    Info
	rows    *window
	// breaks are those in the rows that have been read ahead.
	breaks []Break
	// doubt is that of a recent row, at doubtS.
	doubt  string
	doubtS float64
}

// NewReader tells the format of r from its content, and reads as far ahead as
// it takes to settle the units. r is not packed: see Unpack.
func NewReader(r io.Reader, o Options) (*Reader, error) {
	src, err := openSource(r, o)
	if err != nil {
		return nil, err
	}
	reader := &Reader{options: o, src: src, fleet: newFleet(src.read, o.Vehicle)}
	src.read, src.fromPosts = reader.fleet.next, o.FromPosts
	return reader, reader.beginVehicle()
}

// NextRun moves on to the file's next run, once Next has given io.EOF. It returns
// io.EOF if there is none.
func (r *Reader) NextRun() error {
	switch {
	case r.order.resume():
		return r.beginRun(r.info.Attempt + 1)
	case r.fleet.nextVehicle():
		return r.beginVehicle()
	}
	return io.EOF
}

func (r *Reader) beginVehicle() error {
	if err := r.src.settle(); err != nil {
		return err
	}
	r.order = &orderer{rows: newWindow(r.src.next), planar: r.src.planar}
	return r.beginRun(1)
}

func (r *Reader) beginRun(attempt int) (err error) {
	r.info, r.breaks, r.doubt = r.src.describe(), nil, ""
	r.info.Vehicle, r.info.Several, r.info.Attempt = r.fleet.current, r.fleet.several(), attempt
	rows := (&pauseCutter{rows: newWindow(r.order.next)}).next
	rows = newTimeline(rows, r.src.regularS).next
	rows = newSpeedometer(rows, r.src.planar).next
	rows = newSurgeFilter(rows, r.src.planar).next
	if r.info.Located = r.info.OnEarth && r.options.Locate != nil; r.info.Located {
		r.info.Placed = true
		rows, err = locateAll(rows, r.options.Locate)
	} else {
		rows = newOdometer(rows, r.src, func(b Break) { r.breaks = append(r.breaks, b) }).next
	}
	r.rows = newWindow(rows)
	return err
}

// Info describes the current run.
func (r *Reader) Info() Info { return r.info }

// Next returns the next sample, or io.EOF after the run's last.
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
		Line: row.line, TimeS: row.timeS, ClockS: row.clockS,
		PositionM: row.positionM, ShiftM: row.shiftM, NextBreak: r.nextBreak(row), DistanceM: row.distanceM,
		Latitude: row.degrees.y, Longitude: row.degrees.x, HasFix: r.info.OnEarth && row.hasPlace && !row.stale && row.doubt == "",
		SpeedKmh: row.speedKmh, SpreadKmh: row.spreadKmh, AccelerationMS2: row.accelerationMS2, HasAcceleration: row.hasAcceleration,
		AfterGap: row.afterGap, AfterJump: row.afterJump, Estimated: row.estimated,
		Controls: row.Controls, Faults: gatherFaults(r.rows), Doubt: r.doubtAt(row), Unplaced: row.unplaced,
	}, nil
}

// nextBreak looks as far ahead as the window reaches.
func (r *Reader) nextBreak(current *row) *Break {
	if last := r.rows.at(-1); last != nil && last.shiftM != current.shiftM && len(r.breaks) > 0 {
		r.breaks = r.breaks[1:]
	}
	if r.rows.at(windowRows - 1); len(r.breaks) == 0 {
		return nil
	}
	return &r.breaks[0]
}

// doubtAt returns the doubt of the current row, the next, or one shortly before.
func (r *Reader) doubtAt(current *row) string {
	const lastsS = 5
	for _, near := range []*row{r.rows.at(1), current} {
		if near != nil && near.doubt != "" && near.timeS-current.timeS < lastsS {
			r.doubt, r.doubtS = near.doubt, near.timeS
		}
	}
	if current.timeS-r.doubtS > lastsS {
		r.doubt = ""
	}
	return r.doubt
}
