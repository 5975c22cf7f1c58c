// Package scmt reads balises and infill, as the SCMT equipment does (sistema di
// controllo della marcia del treno), and passes what they say to the other parts.
package scmt

import (
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/link"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rsc"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
	"github.com/vialibera/vialibera/supervisor/internal/special"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Reader is the balise reader of one train.
type Reader struct {
	*part.Common
	Way     *way.Known
	Signals *signals.Memory
	Brake   *brake.Brake
	Link    *link.Link
	Runs    *special.Runs
	RSC     *rsc.Receiver

	// missingAt runs once the train is surely past the next signal announced.
	missingAt         part.Deadline
	restarted, cutOut bool
	// answered says that a signal has been sent again since the way was asked for, showing answer.
	answered bool
	answer   codes.Aspect
	// goodM is the place of the last balise that was read.
	goodM float64
	// faulty says that the train has been tripped for a missing balise.
	faulty bool
}

// Balise is a trackside point whose place has been found.
type Balise struct {
	// AtM is its place. The odometry was up to DoubtM out when it was read, at OdometerM.
	AtM, DoubtM, OdometerM float64
	// Latest is false if the message of a later balise has come before this one.
	Latest bool
}

// Locate finds a balise's place, and makes it the position reference if it is the latest.
func (r *Reader) Locate(odometerM, positionM float64, hasPosition, postsBreak bool) Balise {
	m := &r.Motion
	r.Link.NoteBalise()
	b := Balise{m.PlaceOf(odometerM), m.DoubtAt(odometerM), odometerM, r.Link.TrackLost() || r.Signals.Passed().SetBack || m.IsLatestReference(odometerM)}
	if b.Latest {
		b.AtM = m.TakeReference(odometerM, positionM, hasPosition, postsBreak)
	}
	return b
}

// Read takes what a balise says. Its signal and its update may each be nil.
func (r *Reader) Read(b Balise, stamp link.Stamp, signal *signals.Reading, update *way.Update) {
	if r.cutOut {
		if update != nil && b.Latest {
			r.Way.Merge(update, b.AtM, b.DoubtM)
			r.Way.KeepForRSC()
			r.Link.RegainTrack()
		}
		return
	}
	defer func() { r.goodM = b.AtM }()
	if signal != nil && !r.readSignal(signal, b) {
		r.Way.NoteBalise(false)
		// The message fills its gap in the numbers, but what it shows can no longer be taken in order.
		if r.Link.Overtaken(stamp) && b.OdometerM >= r.Motion.StartOdometerM() {
			r.Link.LoseTrack("the message of " + part.SignalName(signal.ID) + " came after that of a later signal")
		}
		return
	}
	r.Way.NoteBalise(signal != nil || update != nil)
	if update != nil && b.Latest {
		alone := r.RSC.Alone() && signal == nil
		if r.Way.Merge(update, b.AtM, b.DoubtM); alone {
			r.RSC.RegainSignals()
		}
		r.Link.RegainTrack()
		r.Motion.NoteWayGiven()
		r.answered = false
	}
}

// ReadInfill takes an infill, unless it is of another signal than the next main one.
// late says that it was received before the last main signal was passed.
func (r *Reader) ReadInfill(in *signals.Infill, late bool) {
	next, passed, receiver := r.Way.NextMain(), r.Signals.Passed(), r.RSC.Status()
	other := next != nil && (next.Kind == way.Obstacle || next.ID != "" && in.ID != "" && next.ID != in.ID)
	behind := passed.AnyMain && !passed.SetBack && (late || in.ID != "" && in.ID == passed.ID)
	switch {
	case r.cutOut:
	case other || behind || in.Kind != way.Main:
		r.Reject("infill", part.SignalName(in.ID)+" is not the next main signal")
	case !r.Runs.Disregards(next):
		in.Stood, in.Code = r.Runs.StoodAtNextMain(), r.RSC.Code()
		in.CodesToCome = !receiver.On && next != nil && receiver.CodedBefore(next.AtM)
		r.Signals.TakeInfill(in)
	}
}

// CutOut cuts the reader out, or in again (exclusion). While it is out, balises give only
// their position, the gradients and the coded zones.
func (r *Reader) CutOut(out bool) {
	if out && !r.cutOut {
		r.Way.KeepForRSC()
		r.Signals.CutOutSCMT()
		r.Link.RegainTrack()
	}
	r.cutOut = out
}

// EquipmentFault reports whether the train is tripped because a balise was missing.
func (r *Reader) EquipmentFault() bool { return r.faulty && r.Brake.Tripped() }

// Turn is called when the train changes ends.
func (r *Reader) Turn() { r.answered, r.goodM = false, r.Motion.FrontM() }

// Restart notes that this supervisor has taken over from one that died.
func (r *Reader) Restart() { r.restarted = true }

// Snapshot saves or loads the reader.
func (r *Reader) Snapshot(c *snapshot.Codec) {
	r.missingAt.Snapshot(c)
	c.Bool(&r.restarted, &r.cutOut, &r.answered, &r.faulty)
	c.Number(&r.goodM)
	snapshot.Choice(c, math.MaxUint8, &r.answer)
}
