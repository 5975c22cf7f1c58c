package cab

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/internal/railway/knownline"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	maxSources = 16
	// keptBehindM of signals and stations stay known, for a train that sets back.
	keptBehindM = 5000
)

// trackData is the line as the trackside has told it to the train, for a cab that has no
// simulator to ask. Places are odometer readings, the one frame that every balise has.
type trackData struct {
	line   knownline.Line
	rank   supervisor.Rank
	stamps map[string]supervisor.Stamp
	// otherEnd is the end that the train was driven from when the line was told.
	otherEnd bool
}

// face forgets the line if the train has changed ends, since its odometer then starts afresh.
func (t *trackData) face(otherEnd bool) {
	if otherEnd != t.otherEnd {
		t.line, t.otherEnd = knownline.Line{}, otherEnd
	}
}

// take takes an input that reached the train at an odometer reading.
func (t *trackData) take(in *supervisor.Input, odometerM float64) {
	if in.Train != nil {
		t.rank = in.Train.Rank
	}
	for i := range in.Balises {
		if b := &in.Balises[i]; t.isNew(b.Stamp) {
			t.line.Forget(odometerM - keptBehindM)
			t.line.TakeBalise(b, b.OdometerM)
		}
	}
	if infill := in.Infill; infill != nil && t.isNew(infill.Stamp) {
		if infill.HasOdometer {
			odometerM = infill.OdometerM
		}
		t.line.TakeInfill(&infill.Signal, odometerM)
	}
}

// isNew drops duplicates and stale messages, so that an old green cannot cover a newer red.
func (t *trackData) isNew(stamp supervisor.Stamp) bool {
	if stamp.Seq == 0 {
		return true
	}
	last := t.stamps[stamp.Source]
	if cmp.Or(cmp.Compare(stamp.Session, last.Session), cmp.Compare(stamp.Seq, last.Seq)) <= 0 {
		return false
	}
	if t.stamps == nil || len(t.stamps) >= maxSources {
		t.stamps = make(map[string]supervisor.Stamp)
	}
	t.stamps[stamp.Source] = stamp
	return true
}

// lineside returns what is in view of a train whose front is at that position and odometer reading.
func (t *trackData) lineside(positionM, odometerM float64) *Lineside {
	if !(math.Abs(positionM)+math.Abs(odometerM) < 1e12) {
		return nil // JSON cannot carry NaN or an infinity.
	}
	l := &Lineside{FrontM: positionM}
	// Places are whole metres. Otherwise rounding would move them a little at every step, and the page would redraw them all.
	at := func(m float64) float64 { return math.Round(m + (positionM - odometerM)) }
	span := func(s supervisor.Span) Span { return Span{at(s.FromM), at(s.ToM)} }
	for _, s := range t.line.Signals {
		if s.Sighting == knownline.Announced {
			l.Signals = append(l.Signals, unknownSignal(&s.Signal, at(s.AtM)))
		} else {
			l.Signals = append(l.Signals, ShownSignal(&s.Signal, at(s.AtM)))
		}
	}
	for _, s := range t.line.Speeds {
		l.Speeds = append(l.Speeds, Speed{at(s.DistanceM), s.For(t.rank)})
	}
	for _, g := range t.line.Gradients {
		l.Gradients = append(l.Gradients, Gradient{at(g.DistanceM), g.Permille})
	}
	for _, s := range t.line.Slowdowns {
		l.Slowdowns = append(l.Slowdowns, Slowdown{span(s.Span), s.Kmh, s.Unmarked})
	}
	for _, zone := range t.line.CodedZones {
		l.Coded = append(l.Coded, span(zone))
	}
	for _, s := range t.line.Stations {
		l.Stations = append(l.Stations, Station{s.Name, at(s.DistanceM)})
	}
	return l.Visible()
}
