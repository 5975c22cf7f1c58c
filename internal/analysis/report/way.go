package report

import (
	"math"
	"slices"
	"sort"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/knownline"
	"github.com/vialibera/vialibera/supervisor"
)

const announced, passed = knownline.Announced, knownline.Passed

type signal struct {
	id         string
	positionM  float64
	kind       supervisor.SignalKind
	permissive bool
	// points are measured from the signal. The zero Span means that none were given.
	points   supervisor.Span
	sighting knownline.Sighting
	// aspect and lowHead count unless the signal was only announced.
	aspect  codes.Aspect
	lowHead bool
}

func signalOf(s *knownline.Signal) signal {
	return signal{s.ID, s.AtM, s.Kind, s.Route.Permissive, s.Route.Points, s.Sighting, s.FirstAspect, s.Head == supervisor.HeadLow}
}

type station struct {
	name      string
	positionM float64
}

// step is a value that holds from a position up to the next step's.
type step struct{ fromM, value float64 }

// way is the line as the inputs have told it, in the frame of the decisions and in order of position.
type way struct {
	line knownline.Line
	rank supervisor.Rank

	signals           []signal
	signalsLeftOut    int
	stations          []station
	gradients, speeds []step
	slowdowns         []supervisor.Slowdown
	// justPassed has the signals first read in the last step.
	justPassed []signal
}

func (w *way) read(in *supervisor.Input, d *supervisor.Decision, rank supervisor.Rank) {
	w.justPassed = w.justPassed[:0]
	for i := range in.Balises {
		b := &in.Balises[i]
		if b.Signal != nil && len(in.Balises) == 1 && slices.ContainsFunc(d.Events, isRepeatedSignal) {
			continue
		}
		atM := d.PositionM + b.OdometerM - d.OdometerM
		if b.HasPosition && finite(atM) {
			atM = b.PositionM
		}
		if s, isNew := w.line.TakeBalise(b, atM); isNew {
			w.justPassed = append(w.justPassed, signalOf(&s))
		}
	}
	if in.Infill != nil {
		w.line.TakeInfill(&in.Infill.Signal, d.PositionM)
	}
	if len(in.Balises) > 0 || in.Infill != nil || rank != w.rank {
		w.rank = rank
		w.refresh()
	}
}

func isRepeatedSignal(e supervisor.Event) bool {
	return e.Kind == supervisor.EventRejected && e.Rule == supervisor.RuleSignalRepeated
}

func (w *way) shift(offsetM float64) {
	w.line.Shift(offsetM)
	w.refresh()
}

func (w *way) refresh() {
	l := &w.line
	w.signalsLeftOut, w.slowdowns = l.SignalsLeftOut, l.Slowdowns
	w.signals = refill(w.signals, l.Signals, signalOf)
	w.stations = refill(w.stations, l.Stations, func(s *supervisor.Station) station { return station{s.Name, s.DistanceM} })
	w.gradients = refill(w.gradients, l.Gradients, func(g *supervisor.Gradient) step { return step{g.DistanceM, g.Permille} })
	w.speeds = refill(w.speeds, l.Speeds, func(s *supervisor.LineSpeed) step { return step{s.DistanceM, s.For(w.rank)} })
}

// refill makes one list from another, in the memory of dst.
func refill[From, To any](dst []To, list []From, entry func(*From) To) []To {
	dst = dst[:0]
	for i := range list {
		dst = append(dst, entry(&list[i]))
	}
	return dst
}

// passedBefore returns the signal before a position, if the train read it.
func (w *way) passedBefore(positionM float64) (signal, bool) {
	s, read := w.line.PassedBefore(positionM)
	return signalOf(&s), read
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
	gradients := refill(nil, w.gradients, func(g *step) braking.Gradient { return braking.Gradient{FromM: g.fromM, Permille: g.value} })
	if len(gradients) == 0 {
		gradients = []braking.Gradient{{Permille: unknownPermille}}
	}
	var profile braking.Profile
	profile.Set(gradients, lengthM)
	return &profile
}
