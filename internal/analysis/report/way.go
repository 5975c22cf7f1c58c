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

// way is the line as the inputs have told it, in the frame of the decisions and in order of position.
type way struct {
	line knownline.Line
	// justPassed has the signals first read in the last step.
	justPassed []signal
}

func (w *way) read(in *supervisor.Input, d *supervisor.Decision) {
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
}

func isRepeatedSignal(e supervisor.Event) bool {
	return e.Kind == supervisor.EventRejected && e.Rule == supervisor.RuleSignalRepeated
}

func (w *way) signals() []signal { return convert(w.line.Signals, signalOf) }

func (w *way) stations() []station {
	return convert(w.line.Stations, func(s *supervisor.Station) station { return station{s.Name, s.DistanceM} })
}

func convert[From, To any](list []From, entry func(*From) To) (converted []To) {
	for i := range list {
		converted = append(converted, entry(&list[i]))
	}
	return converted
}

// passedBefore returns the signal before a position, if the train read it.
func (w *way) passedBefore(positionM float64) (signal, bool) {
	s, read := w.line.PassedBefore(positionM)
	return signalOf(&s), read
}

// speedAt returns the line speed at a position, or NaN if none is known.
func (w *way) speedAt(positionM float64, rank supervisor.Rank) float64 {
	speeds := w.line.Speeds
	if i := sort.Search(len(speeds), func(i int) bool { return speeds[i].DistanceM > positionM }); i > 0 {
		return speeds[i-1].For(rank)
	}
	return math.NaN()
}

// gradientAt returns the gradient at a position, or NaN if none is known.
func (w *way) gradientAt(positionM float64) float64 {
	gradients := w.line.Gradients
	if i := sort.Search(len(gradients), func(i int) bool { return gradients[i].DistanceM > positionM }); i > 0 {
		return gradients[i-1].Permille
	}
	return math.NaN()
}

// profile returns the known gradients as a train feels them, with the assumed
// one where none is known.
func (w *way) profile(lengthM, unknownPermille float64) *braking.Profile {
	gradients := convert(w.line.Gradients, func(g *supervisor.Gradient) braking.Gradient {
		return braking.Gradient{FromM: g.DistanceM, Permille: g.Permille}
	})
	if len(gradients) == 0 {
		gradients = []braking.Gradient{{Permille: unknownPermille}}
	}
	var profile braking.Profile
	profile.Set(gradients, lengthM)
	return &profile
}
