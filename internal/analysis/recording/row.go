package recording

import (
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/units"
)

const (
	secondsPerDay = 86400
	earthRadiusM  = 6371008.8
)

// vector is a place or a movement. Along a track only x is used. As degrees, x
// is the longitude.
type vector struct{ x, y float64 }

func (v vector) plus(w vector) vector   { return vector{v.x + w.x, v.y + w.y} }
func (v vector) minus(w vector) vector  { return vector{v.x - w.x, v.y - w.y} }
func (v vector) times(k float64) vector { return vector{v.x * k, v.y * k} }
func (v vector) length() float64        { return math.Sqrt(v.x*v.x + v.y*v.y) }

// metresBetween returns the movement east and north between places in degrees.
func metresBetween(from, to vector) vector {
	const radians = math.Pi / 180
	east := math.Remainder(to.x-from.x, 360) * math.Cos((from.y+to.y)/2*radians)
	return vector{east, to.y - from.y}.times(earthRadiusM * radians)
}

// row is a sample on its way through the stages.
type row struct {
	line    int
	vehicle string
	// clockS is the time of day, which no stage changes.
	timeS, clockS float64
	// place and speedKmh are in the file's units until the source is settled.
	place              vector
	speedKmh           float64
	hasPlace, hasSpeed bool
	// degrees is the place on the earth, where the file has one.
	degrees vector
	// spreadKmh is how much too high a derived speed may be.
	spreadKmh float64
	Controls
	faults []Fault
	// doubt, if set, is why the speed or the position may be wrong.
	doubt string
	// unplaced, if set, is why the position is not known at all.
	unplaced string

	// isStep marks a row of our own export, and estimated one that lay between samples.
	isStep, estimated bool
	// accelerationMS2 is what such a row says, if hasAcceleration.
	accelerationMS2 float64
	hasAcceleration bool
	// stale marks a place that only repeats the last one, on the move.
	stale bool
	// leapM is how much of the step to here was left out of a derived speed.
	leapM float64
	// caughtUpM is distance that the train ran while its fix lagged, and that the speeds lack.
	caughtUpM           float64
	afterGap, afterJump bool
	// shiftM is what was added to the file's position.
	positionM, shiftM float64
	distanceM         float64
	// recordedM is the distance that a file gives beside its coordinates, if hasDistance.
	recordedM   float64
	hasDistance bool
}

func (r *row) speedMS() float64 { return r.speedKmh / units.KmhPerMS }

// window lets a stage look at the rows about the current one.
type window struct {
	read func() (row, error)
	// ring is made a block at a time, so that a short file takes little memory.
	ring    [2 * windowRows / blockRows]*[blockRows]row
	current int
	count   int
	err     error
}

// windowRows is how far a window reaches each way.
const windowRows, blockRows = 1024, 32

func newWindow(read func() (row, error)) *window { return &window{read: read, current: -1} }

// advance moves on by one row. An error that was met in looking ahead comes
// only after the rows before it.
func (w *window) advance() (*row, error) {
	if w.at(1) == nil {
		return nil, w.err
	}
	w.current++
	return w.at(0), nil
}

// at returns the row at an offset from the current one, or nil.
func (w *window) at(offset int) *row {
	i := w.current + offset
	if i < 0 || offset <= -windowRows || offset >= windowRows {
		return nil
	}
	for w.count <= i {
		if w.err != nil {
			return nil
		}
		var r row
		if r, w.err = w.read(); w.err == nil {
			*w.slot(w.count) = r
			w.count++
		}
	}
	return w.slot(i)
}

func (w *window) slot(i int) *row {
	block := &w.ring[i/blockRows%len(w.ring)]
	if *block == nil {
		*block = new([blockRows]row)
	}
	return &(*block)[i%blockRows]
}

// reach returns the offset of the farthest row within seconds of the current
// one, in a direction of +1 or -1. It goes at least atLeast rows if there are
// any, and never across a gap.
func (w *window) reach(direction int, seconds float64, atLeast int) int {
	nowS := w.at(0).timeS
	for offset := 0; ; offset += direction {
		r := w.at(offset + direction)
		if r == nil || w.at(max(offset, offset+direction)).afterGap ||
			offset*direction >= atLeast && math.Abs(r.timeS-nowS) > seconds+1e-6 {
			return offset
		}
	}
}

// median reorders values, of which there must be some.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// Fault is a flaw in a recording.
type Fault struct {
	// Kind is one of the Fault constants.
	Kind string
	Line int
	// Message says what was found and what was done about it.
	Message string
}

// The kinds of fault.
const (
	FaultGap          = "gap"
	FaultRepeatedTime = "repeated-time"
	FaultTimeOrder    = "time-order"
	FaultJump         = "jump"
	FaultWander       = "wander"
	FaultSpeed        = "speed-spike"
	FaultMissing      = "missing-value"
	FaultPause        = "pause"
	FaultCutShort     = "cut-short"
)

// fault lists a flaw, unless the row has one of that kind.
func (r *row) fault(kind string, line int, format string, args ...any) {
	if r.faultIndex(kind) < 0 {
		r.faults = append(r.faults, Fault{Kind: kind, Line: line, Message: fmt.Sprintf(format, args...)})
	}
	switch kind {
	case FaultJump:
		r.doubt = "the position jumps here"
	case FaultSpeed:
		r.doubt = "the speed changes here as no train's can"
	}
}

func (r *row) faultIndex(kind string) int {
	return slices.IndexFunc(r.faults, func(f Fault) bool { return f.Kind == kind })
}

// absorb keeps what must not be lost with a row that is dropped.
func (r *row) absorb(dropped *row) {
	r.Keys |= dropped.Keys
	if !r.HasCode {
		r.Code, r.HasCode = dropped.Code, dropped.HasCode
	}
	for _, f := range dropped.faults {
		r.fault(f.Kind, f.Line, "%s", f.Message)
	}
}

// gatherFaults returns the current row's faults. Each takes in those of its
// kind that follow closely, so that one bad stretch is one entry.
func gatherFaults(w *window) []Fault {
	const closeS = 5
	faults := w.at(0).faults
	for i := range faults {
		f := &faults[i]
		more, lastLine, lastS := 0, 0, w.at(0).timeS
		for offset := 1; f.Kind != FaultGap; offset++ {
			r := w.at(offset)
			if r == nil || r.timeS-lastS > closeS {
				break
			}
			if j := r.faultIndex(f.Kind); j >= 0 {
				more, lastLine, lastS = more+1, r.faults[j].Line, r.timeS
				r.faults = slices.Delete(r.faults, j, j+1)
			}
		}
		if more > 0 {
			f.Message += fmt.Sprintf(" (and %d more, to line %d)", more, lastLine)
		}
	}
	return faults
}
