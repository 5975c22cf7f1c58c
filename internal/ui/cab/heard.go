package cab

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	maxSources = 16
	// sameSignalM is how far a signal may be read from where it was announced.
	sameSignalM = 150
)

// heardLine pieces the lineside together from what the trackside tells the
// train. Places are odometer readings, the one frame that every balise has.
type heardLine struct {
	rank   supervisor.Rank
	stamps map[string]supervisor.Stamp

	signals   []placed[Signal]
	speeds    []placed[line.RankKmh]
	gradients []placed[float64]
	slowdowns []placed[supervisor.Slowdown]
	coded     []placed[struct{}]
	stations  []placed[string]
}

// placed is a thing at a place, or over a stretch.
type placed[T any] struct {
	fromM, toM float64
	thing      T
}

// hear takes an input that reached the train at an odometer reading.
func (h *heardLine) hear(in *supervisor.Input, odometerM float64) {
	if in.Train != nil {
		h.rank = in.Train.Rank
	}
	for i := range in.Balises {
		if b := &in.Balises[i]; plausible(b.OdometerM) && h.isNew(b.Stamp) {
			h.balise(b)
		}
	}
	if infill := in.Infill; infill != nil && h.isNew(infill.Stamp) {
		if infill.HasOdometer {
			odometerM = infill.OdometerM
		}
		h.infill(infill.Signal, odometerM)
	}
}

// isNew drops duplicates and stale messages, so that an old green cannot cover a newer red.
func (h *heardLine) isNew(stamp supervisor.Stamp) bool {
	if stamp.Seq == 0 {
		return true
	}
	last := h.stamps[stamp.Source]
	if cmp.Or(cmp.Compare(stamp.Session, last.Session), cmp.Compare(stamp.Seq, last.Seq)) <= 0 {
		return false
	}
	if h.stamps == nil || len(h.stamps) >= maxSources {
		h.stamps = make(map[string]supervisor.Stamp)
	}
	h.stamps[stamp.Source] = stamp
	return true
}

func (h *heardLine) balise(b *supervisor.Balise) {
	if b.Signal != nil {
		h.signals = slices.DeleteFunc(h.signals, func(s placed[Signal]) bool { return math.Abs(s.fromM-b.OdometerM) < sameSignalM })
		h.signals = tidy(append(h.signals, placed[Signal]{b.OdometerM, b.OdometerM, ShownSignal(b.Signal, 0)}))
	}
	if b.Way == nil {
		return
	}
	h.signals = replace(h.signals, b, b.Way.Signals, func(s supervisor.SignalAhead) (placed[Signal], bool) {
		return placed[Signal]{s.DistanceM, s.DistanceM, unknownSignal(s, 0)}, true
	})
	h.speeds = replace(h.speeds, b, b.Way.Speeds, func(s supervisor.LineSpeed) (placed[line.RankKmh], bool) {
		return placed[line.RankKmh]{s.DistanceM, s.DistanceM, s.Kmh}, plausible(s.Kmh[:]...)
	})
	h.gradients = replace(h.gradients, b, b.Way.Gradients, func(g supervisor.Gradient) (placed[float64], bool) {
		return placed[float64]{g.DistanceM, g.DistanceM, g.Permille}, plausible(g.Permille)
	})
	h.slowdowns = replace(h.slowdowns, b, b.Way.Slowdowns, func(s supervisor.Slowdown) (placed[supervisor.Slowdown], bool) {
		return placed[supervisor.Slowdown]{s.Span.FromM, s.Span.ToM, s}, plausible(s.Kmh)
	})
	h.coded = replace(h.coded, b, b.Way.CodedZones, func(s supervisor.Span) (placed[struct{}], bool) {
		return placed[struct{}]{fromM: s.FromM, toM: s.ToM}, true
	})
	h.stations = replace(h.stations, b, b.Way.Stations, func(s supervisor.Station) (placed[string], bool) {
		return placed[string]{s.DistanceM, s.DistanceM, clip(s.Name)}, true
	})
}

func (h *heardLine) infill(signal supervisor.Signal, odometerM float64) {
	i := slices.IndexFunc(h.signals, func(s placed[Signal]) bool {
		return s.fromM >= odometerM && s.thing.Kind == kindNames[supervisor.SignalMain]
	})
	if i < 0 {
		return
	}
	announced := &h.signals[i].thing
	if signal.ID != "" && announced.ID != "" && clip(signal.ID) != announced.ID {
		return
	}
	shown := ShownSignal(&signal, 0)
	shown.ID = cmp.Or(shown.ID, announced.ID)
	shown.TriangleKmh = cmp.Or(shown.TriangleKmh, announced.TriangleKmh)
	shown.Permissive = shown.Permissive || announced.Permissive
	*announced = shown
}

// replace takes one list of a balise's way, as supervisor.Way describes: it
// stands for what was known from the balise on, or from its own first entry if
// that is further back. place gives an entry's distances, and whether it is usable.
func replace[E, T any](known []placed[T], b *supervisor.Balise, entries []E, place func(E) (placed[T], bool)) []placed[T] {
	if len(entries) == 0 && !b.Way.Complete {
		return known
	}
	var told []placed[T]
	for _, entry := range entries {
		if p, ok := place(entry); ok && plausible(p.fromM, p.toM) {
			told = append(told, placed[T]{p.fromM + b.OdometerM, p.toM + b.OdometerM, p.thing})
		}
	}
	known = slices.DeleteFunc(known, func(p placed[T]) bool {
		return p.toM > b.OdometerM || (len(told) > 0 && p.fromM > told[0].fromM-1)
	})
	return tidy(append(known, told...))
}

// tidy sorts a list, and bounds it by dropping what is farthest behind.
func tidy[T any](list []placed[T]) []placed[T] {
	slices.SortStableFunc(list, func(a, b placed[T]) int { return cmp.Compare(a.fromM, b.fromM) })
	return slices.Delete(list, 0, max(len(list)-supervisor.MaxWayEntries, 0))
}

// plausible reports whether numbers from the bus are finite, and stay so when added.
func plausible(numbers ...float64) bool {
	return !slices.ContainsFunc(numbers, func(n float64) bool { return !(math.Abs(n) < 1e12) })
}

// lineside returns what is in view of a train whose front is at that position and odometer reading.
func (h *heardLine) lineside(positionM, odometerM float64) *Lineside {
	if !plausible(positionM, odometerM) {
		return nil
	}
	l := &Lineside{FrontM: positionM}
	// Whole metres, or rounding would seem to the page to be a new line at every step.
	at := func(m float64) float64 { return math.Round(m + (positionM - odometerM)) }
	span := func(fromM, toM float64) Span { return Span{at(fromM), at(toM)} }
	for _, s := range h.signals {
		s.thing.AtM = at(s.fromM)
		l.Signals = append(l.Signals, s.thing)
	}
	for _, s := range h.speeds {
		l.Speeds = append(l.Speeds, Speed{at(s.fromM), s.thing.For(h.rank)})
	}
	for _, g := range h.gradients {
		l.Gradients = append(l.Gradients, Gradient{at(g.fromM), g.thing})
	}
	for _, s := range h.slowdowns {
		l.Slowdowns = append(l.Slowdowns, Slowdown{span(s.fromM, s.toM), s.thing.Kmh, s.thing.Unmarked})
	}
	for _, zone := range h.coded {
		l.Coded = append(l.Coded, span(zone.fromM, zone.toM))
	}
	for _, s := range h.stations {
		l.Stations = append(l.Stations, Station{s.thing, at(s.fromM)})
	}
	return l.Visible()
}
