package trackside

import (
	"math"
	"sort"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	mostLookAheadM = 50_000
	// mainsAhead serves every code: four main signals, and the one after.
	mainsAhead = 5
	// beyondM is described past the look-ahead, for the gradients before a
	// signal that the train will be warned of there.
	beyondM = 2000
	// behindM is described behind the tail, for the doubt about where that is.
	behindM = 300
)

// extent returns a train's length, and how far ahead it must know the line to
// stop from its top speed on the steepest descent.
func extent(l *line.Line, train supervisor.Train) (lengthM, lookAheadM float64) {
	const longM, farM, reserveKmh, reserveS = 1500, 10_000, 10, 15
	model, err := braking.NewModel(train.Brakes)
	if err != nil || !(train.MaxKmh > 0) {
		return longM, farM
	}
	steepest := 0.0
	for _, g := range l.Gradients {
		steepest = min(steepest, g.Permille)
	}
	topMS := (train.MaxKmh + reserveKmh) / units.KmhPerMS
	stopM, err := model.DistanceM(braking.Emergency, topMS, 0, steepest)
	if err != nil {
		// The supervisor keeps the train slow there, or stops it before.
		return train.Brakes.LengthM, farM
	}
	leadS := model.BuildUpS(braking.Emergency, true) + reserveS
	return train.Brakes.LengthM, min(stopM+float64(topMS*leadS), mostLookAheadM)
}

// window is the stretch that a balise describes.
type window struct{ baliseM, fromM, toM float64 }

func (w window) span(fromM, toM float64) supervisor.Span {
	return supervisor.Span{FromM: fromM - w.baliseM, ToM: toM - w.baliseM}
}

// describe fills in the way from a balise, in the memory that way has.
func (t *Trackside) describe(way *supervisor.Way, atM float64, ahead int) {
	w := window{atM, atM - t.lengthM - behindM, atM + ReferenceEveryM + t.lookAheadM + beyondM}
	way.Complete, way.Block, way.Dispatcher = true, supervisor.BlockElectric, t.line.Dispatcher
	way.AuthorityOnly = t.line.Dispatcher && t.line.Edition == line.EditionCurrent
	if t.line.Block == line.Telephone {
		way.Block = supervisor.BlockTelephone
	}
	way.Signals, way.MoreSignals = t.appendSignals(way.Signals[:0], atM, ahead)
	way.Speeds = t.appendSpeeds(way.Speeds[:0], w)
	way.Gradients = t.appendGradients(way.Gradients[:0], w)
	way.Slowdowns = t.appendSlowdowns(way.Slowdowns[:0], w)
	way.CodedZones = t.appendZones(way.CodedZones[:0], w)
	way.Stations = t.appendStations(way.Stations[:0], w)
}

func (t *Trackside) appendSignals(dst []supervisor.SignalAhead, atM float64, i int) (_ []supervisor.SignalAhead, more bool) {
	for mains := 0; i < len(t.signals) && mains < mainsAhead && len(dst) < supervisor.MaxWayEntries; i++ {
		s := &t.signals[i]
		if s.silent {
			break
		}
		dst = append(dst, supervisor.SignalAhead{ID: s.shown.ID, Kind: s.shown.Kind, DistanceM: s.AtM - atM, Route: s.shown.Route})
		if s.Kind != line.Distant {
			mains++
		}
	}
	return dst, i < len(t.signals)
}

// stride returns how many entries must be merged into one, at their most
// restrictive, for a list to fit in a Way with one to spare.
func stride(first, last int) int { return (last-first)/(supervisor.MaxWayEntries-1) + 1 }

func (t *Trackside) appendSpeeds(dst []supervisor.LineSpeed, w window) []supervisor.LineSpeed {
	first, last := t.line.SpeedIndex(w.fromM), t.line.SpeedIndex(w.toM)
	for i, n := first, stride(first, last); i <= last; i += n {
		speed := t.line.Speeds[i]
		for _, merged := range t.line.Speeds[i+1 : min(i+n, last+1)] {
			for rank := len(speed.Kmh) - 1; rank >= 0; rank-- {
				speed.Kmh[rank] = min(speed.Kmh.For(supervisor.Rank(rank)), merged.Kmh.For(supervisor.Rank(rank)))
			}
		}
		dst = append(dst, supervisor.LineSpeed{DistanceM: speed.AtM - w.baliseM, Kmh: speed.Kmh})
	}
	dst[0].DistanceM = w.fromM - w.baliseM
	return dst
}

func (t *Trackside) appendGradients(dst []supervisor.Gradient, w window) []supervisor.Gradient {
	first, last := t.line.GradientIndex(w.fromM), t.line.GradientIndex(w.toM)
	if first < 0 {
		dst, first = append(dst, supervisor.Gradient{}), 0
	}
	for i, n := first, stride(first, last); i <= last; i += n {
		gradient := t.line.Gradients[i]
		for _, merged := range t.line.Gradients[i+1 : min(i+n, last+1)] {
			gradient.Permille = min(gradient.Permille, merged.Permille)
		}
		dst = append(dst, supervisor.Gradient{DistanceM: gradient.AtM - w.baliseM, Permille: gradient.Permille})
	}
	dst[0].DistanceM = w.fromM - w.baliseM
	return dst
}

// indexSlowdowns makes them searchable by their ends, though they may overlap.
func (t *Trackside) indexSlowdowns() {
	endM := math.Inf(-1)
	for _, s := range t.line.Slowdowns {
		endM = max(endM, s.ToM)
		t.slowdownEndsM = append(t.slowdownEndsM, endM)
	}
}

func (t *Trackside) appendSlowdowns(dst []supervisor.Slowdown, w window) []supervisor.Slowdown {
	for _, s := range t.line.Slowdowns[sort.SearchFloat64s(t.slowdownEndsM, w.fromM):] {
		if s.FromM > w.toM || len(dst) == supervisor.MaxWayEntries {
			break
		}
		if s.ToM >= w.fromM {
			dst = append(dst, supervisor.Slowdown{Span: w.span(s.FromM, s.ToM), Kmh: s.Kmh, Stop: s.Stop, Unmarked: s.Unmarked})
		}
	}
	return dst
}

// appendZones joins zones that touch, since RSC stays on between them.
func (t *Trackside) appendZones(dst []supervisor.Span, w window) []supervisor.Span {
	zones := t.line.Coded
	for _, zone := range zones[sort.Search(len(zones), func(i int) bool { return zones[i].ToM >= w.fromM }):] {
		if zone.FromM > w.toM || len(dst) == supervisor.MaxWayEntries {
			break
		}
		span := w.span(zone.FromM, zone.ToM)
		switch last := len(dst) - 1; {
		case zone.Unannounced:
		case last >= 0 && dst[last].ToM == span.FromM:
			dst[last].ToM = span.ToM
		default:
			dst = append(dst, span)
		}
	}
	return dst
}

func (t *Trackside) appendStations(dst []supervisor.Station, w window) []supervisor.Station {
	stations := t.line.Stations
	for _, s := range stations[sort.Search(len(stations), func(i int) bool { return stations[i].AtM >= w.fromM }):] {
		if s.AtM > w.toM || len(dst) == supervisor.MaxWayEntries {
			break
		}
		dst = append(dst, supervisor.Station{Name: s.Name, DistanceM: s.AtM - w.baliseM, Unstaffed: s.Unstaffed})
	}
	return dst
}
