package report

import (
	"math"
	"slices"
	"sort"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	maxSignals  = 10_000
	maxStations = 2000
	// maxSteps bounds the gradients, and the line speeds; the oldest go first.
	maxSteps = 4 * supervisor.MaxWayEntries
	// Two reports of a signal or a station are of the same one if they are this
	// close; odometer error makes them differ.
	samePlaceM, sameNameM = 25, 300
)

// sighting is how much the train learnt of a signal.
type sighting uint8

const (
	announced sighting = iota
	heardByInfill
	passed
)

type signal struct {
	id         string
	positionM  float64
	kind       supervisor.SignalKind
	permissive bool
	sighting   sighting
	// aspect and lowHead count unless the signal was only announced.
	aspect  codes.Aspect
	lowHead bool
}

type station struct {
	name      string
	positionM float64
}

// step is a value that holds from a position up to the next step's.
type step struct{ fromM, value float64 }

// way is the line as the inputs have told it, in the frame of the decisions and
// in order of position. A balise that comes twice changes nothing, and numbers
// that are not finite are passed over, so it needs no word of what was rejected.
type way struct {
	signals           []signal
	signalsLeftOut    int
	stations          []station
	gradients, speeds []step
	// justPassed has the signals first read in the last step.
	justPassed []signal
	lastReadM  float64
	hasRead    bool
}

func (w *way) read(in *supervisor.Input, d *supervisor.Decision, rank supervisor.Rank) {
	w.justPassed = w.justPassed[:0]
	for i := range in.Balises {
		b := &in.Balises[i]
		atM := d.PositionM + b.OdometerM - d.OdometerM
		if b.HasPosition {
			atM = b.PositionM
		}
		if !finite(atM, b.OdometerM) {
			continue
		}
		if b.Signal != nil {
			w.pass(b.Signal, atM)
		}
		if b.Way != nil {
			w.announce(b.Way, atM)
			w.readProfile(b.Way, atM, rank)
		}
	}
	if in.Infill != nil {
		w.hearInfill(&in.Infill.Signal, d.PositionM)
	}
}

func (w *way) pass(s *supervisor.Signal, atM float64) {
	read := signal{
		id: clip(s.ID), positionM: atM, kind: s.Kind, permissive: s.Route.Permissive,
		sighting: passed, aspect: s.Aspect, lowHead: s.Head == supervisor.HeadLow,
	}
	if i := w.find(read); i >= 0 {
		if w.signals[i].sighting == passed {
			return
		}
		w.signals = slices.Delete(w.signals, i, i+1)
	} else if w.hasRead && atM == w.lastReadM {
		return // A repeat of one that was left out.
	}
	w.lastReadM, w.hasRead = atM, true
	w.justPassed = append(w.justPassed, read)
	if !w.insert(read) {
		w.signalsLeftOut++
	}
}

// announce replaces the signals and stations that were expected beyond a balise.
func (w *way) announce(ahead *supervisor.Way, atM float64) {
	if len(ahead.Signals) > 0 || ahead.Complete {
		from := w.firstFrom(atM + samePlaceM)
		kept := slices.DeleteFunc(w.signals[from:], func(s signal) bool { return s.sighting == announced })
		w.signals = w.signals[:from+len(kept)]
	}
	for _, s := range bounded(ahead.Signals) {
		next := signal{id: clip(s.ID), positionM: atM + s.DistanceM, kind: s.Kind, permissive: s.Route.Permissive}
		if finite(next.positionM) && w.find(next) < 0 {
			w.insert(next)
		}
	}
	for _, s := range bounded(ahead.Stations) {
		w.addStation(station{clip(s.Name), atM + s.DistanceM})
	}
}

func (w *way) addStation(s station) {
	if !finite(s.positionM) || len(w.stations) == maxStations {
		return
	}
	i := sort.Search(len(w.stations), func(i int) bool { return w.stations[i].positionM >= s.positionM-sameNameM })
	for ; i < len(w.stations) && w.stations[i].positionM <= s.positionM+sameNameM; i++ {
		if w.stations[i].name == s.name {
			return
		}
	}
	for i > 0 && w.stations[i-1].positionM > s.positionM {
		i--
	}
	w.stations = slices.Insert(w.stations, i, s)
}

func (w *way) hearInfill(s *supervisor.Signal, frontM float64) {
	for i := w.firstFrom(frontM); i < len(w.signals); i++ {
		next := &w.signals[i]
		if next.kind != supervisor.SignalMain {
			continue
		}
		if next.sighting != passed && (s.ID == "" || next.id == "" || s.ID == next.id) {
			next.sighting, next.aspect, next.lowHead = heardByInfill, s.Aspect, s.Head == supervisor.HeadLow
		}
		return
	}
}

// passedBefore returns the signal before a position, if the train read it.
func (w *way) passedBefore(positionM float64) (signal, bool) {
	i := w.firstFrom(positionM-samePlaceM) - 1
	if i < 0 {
		return signal{}, false
	}
	return w.signals[i], w.signals[i].sighting == passed
}

func (w *way) firstFrom(positionM float64) int {
	return sort.Search(len(w.signals), func(i int) bool { return w.signals[i].positionM >= positionM })
}

// find returns the index of the known signal that s is another report of, or -1.
func (w *way) find(s signal) int {
	for i := w.firstFrom(s.positionM - sameNameM); i < len(w.signals) && w.signals[i].positionM <= s.positionM+sameNameM; i++ {
		old := &w.signals[i]
		nameless := s.id == "" || old.id == ""
		if old.kind == s.kind && (nameless && math.Abs(old.positionM-s.positionM) <= samePlaceM || !nameless && old.id == s.id) {
			return i
		}
	}
	return -1
}

func (w *way) insert(s signal) bool {
	if len(w.signals) == maxSignals {
		return false
	}
	w.signals = slices.Insert(w.signals, w.firstFrom(s.positionM), s)
	return true
}

func (w *way) readProfile(ahead *supervisor.Way, atM float64, rank supervisor.Rank) {
	for _, g := range bounded(ahead.Gradients) {
		w.gradients = addStep(w.gradients, step{atM + g.DistanceM, g.Permille})
	}
	for _, s := range bounded(ahead.Speeds) {
		w.speeds = addStep(w.speeds, step{atM + s.DistanceM, s.For(rank)})
	}
}

// addStep adds a step in place of all that were known from its position on.
func addStep(steps []step, s step) []step {
	if !finite(s.fromM, s.value) {
		return steps
	}
	for len(steps) > 0 && steps[len(steps)-1].fromM >= s.fromM {
		steps = steps[:len(steps)-1]
	}
	if len(steps) == maxSteps {
		steps = slices.Delete(steps, 0, maxSteps/4)
	}
	return append(steps, s)
}

// valueAt returns the value that holds at a position, or NaN if none is known.
func valueAt(steps []step, positionM float64) float64 {
	i := sort.Search(len(steps), func(i int) bool { return steps[i].fromM > positionM })
	if i == 0 {
		return math.NaN()
	}
	return steps[i-1].value
}

func (w *way) gradientAt(positionM float64) float64 { return valueAt(w.gradients, positionM) }

// profile returns the known gradients as a train feels them, with the assumed
// one where none is known.
func (w *way) profile(lengthM, unknownPermille float64) *braking.Profile {
	gradients := []braking.Gradient{{Permille: unknownPermille}}
	if len(w.gradients) > 0 {
		gradients = gradients[:0]
	}
	for _, g := range w.gradients {
		gradients = append(gradients, braking.Gradient{FromM: g.fromM, Permille: g.value})
	}
	var profile braking.Profile
	profile.Set(gradients, lengthM)
	return &profile
}

func (w *way) shift(offsetM float64) {
	for i := range w.signals {
		w.signals[i].positionM += offsetM
	}
	for i := range w.stations {
		w.stations[i].positionM += offsetM
	}
	for _, steps := range [][]step{w.gradients, w.speeds} {
		for i := range steps {
			steps[i].fromM += offsetM
		}
	}
}

// bounded returns a way's list, or none if it is one that the supervisor refuses as too long.
func bounded[T any](entries []T) []T {
	if len(entries) > supervisor.MaxWayEntries {
		return nil
	}
	return entries
}
