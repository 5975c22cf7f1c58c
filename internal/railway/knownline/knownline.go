// Package knownline rebuilds the line from what the trackside told a train, for drawing it.
//
// The supervisor's own rules merge the ways, through [supervisor.KnownWay]. This package
// adds what a supervisor soon forgets: the stations, and each signal with what it showed.
package knownline

import (
	"math"
	"slices"
	"sort"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	maxSignals   = 10_000
	maxStations  = 2000
	maxNameRunes = 64
	// Odometry error moves a thing between two reports of it. They are taken for one thing if they are
	// within sameNameM under one name. Without a name they must be within samePlaceM, or within
	// announcedM where a signal is read that was announced from far off.
	samePlaceM, announcedM, sameNameM = 25, 150, 300
)

// Sighting is how much the train learnt of a signal.
type Sighting uint8

// The sightings. The aspect of a signal that was only announced is not known.
const (
	Announced Sighting = iota
	ByInfill
	Passed
)

// Signal is a signal at its place, with what it showed last.
type Signal struct {
	supervisor.Signal
	AtM      float64
	Sighting Sighting
	// FirstAspect stays that of the first passing, if the signal is read again.
	FirstAspect codes.Aspect
}

// Line is the line so far, in any frame of positions that the caller keeps to. Its lists are
// in order of place, have places where a Way has distances, and are for reading only.
// The zero Line is empty.
type Line struct {
	Signals    []Signal
	Stations   []supervisor.Station
	Speeds     []supervisor.LineSpeed
	Gradients  []supervisor.Gradient
	Slowdowns  []supervisor.Slowdown
	CodedZones []supervisor.Span
	// SignalsLeftOut counts the signals that were passed after the list was full.
	SignalsLeftOut int

	way supervisor.KnownWay
	// shiftM is the sum of all shifts. The KnownWay stays in the frame from before them.
	shiftM     float64
	lastPassed Signal
}

// TakeBalise takes a balise that was read at a place. If it gave a signal that had not been
// passed before, that is returned. A way that a supervisor would refuse changes nothing.
func (l *Line) TakeBalise(b *supervisor.Balise, atM float64) (passed Signal, isNew bool) {
	if !(math.Abs(atM) < 1e12) {
		return Signal{}, false
	}
	if b.Signal != nil {
		passed = Signal{clipped(*b.Signal), atM, Passed, b.Signal.Aspect}
		if last := &l.lastPassed; passed.ID != "" && passed.ID == last.ID && passed.Kind == last.Kind && math.Abs(atM-last.AtM) > samePlaceM {
			// The last signal has been sent again from further on. As in a supervisor, none of it is used.
			return Signal{}, false
		}
		isNew, l.lastPassed = l.pass(passed), passed
	}
	if b.Way != nil && l.way.Take(b.Way, atM-l.shiftM) == nil {
		way := l.way.Way()
		l.Speeds, l.Gradients, l.Slowdowns, l.CodedZones = way.Speeds, way.Gradients, way.Slowdowns, way.CodedZones
		l.shiftProfile(l.shiftM)
		l.announce(way.Signals, atM)
		for _, s := range b.Way.Stations {
			s.DistanceM += atM
			l.addStation(s)
		}
	}
	return passed, isNew
}

// TakeInfill gives an aspect to the next main signal beyond the front.
func (l *Line) TakeInfill(s *supervisor.Signal, frontM float64) {
	ahead := l.Signals[l.firstFrom(frontM):]
	i := slices.IndexFunc(ahead, func(s Signal) bool { return s.Kind == supervisor.SignalMain })
	if i < 0 {
		return
	}
	next, shown := &ahead[i], clipped(*s)
	if shown.ID != "" && next.ID != "" && shown.ID != next.ID {
		return
	}
	// An infill may leave out the fixed data, which the announcement gave.
	next.Aspect, next.Head, next.HeadOut, next.Semaphore, next.Direction = shown.Aspect, shown.Head, shown.HeadOut, shown.Semaphore, shown.Direction
	if next.Route.SpeedKmh = shown.Route.SpeedKmh; next.Sighting != Passed {
		next.Sighting, next.FirstAspect = ByInfill, shown.Aspect
	}
}

// PassedBefore returns the signal before a place, and whether the train passed it.
func (l *Line) PassedBefore(atM float64) (Signal, bool) {
	i := l.firstFrom(atM-samePlaceM) - 1
	if i < 0 {
		return Signal{}, false
	}
	return l.Signals[i], l.Signals[i].Sighting == Passed
}

// Forget drops the signals and stations behind a place.
func (l *Line) Forget(behindM float64) {
	l.Signals = slices.Delete(l.Signals, 0, l.firstFrom(behindM))
	l.Stations = slices.DeleteFunc(l.Stations, func(s supervisor.Station) bool { return s.DistanceM < behindM })
}

// EndAt drops all that lies beyond a place, where the train has changed ends.
func (l *Line) EndAt(atM float64) {
	l.TakeBalise(&supervisor.Balise{Way: &supervisor.Way{Complete: true}}, atM)
	l.Signals, l.lastPassed = l.Signals[:l.firstFrom(atM)], Signal{}
	l.Stations = slices.DeleteFunc(l.Stations, func(s supervisor.Station) bool { return s.DistanceM > atM+sameNameM })
}

// Shift moves everything, for a caller whose frame of positions changes.
func (l *Line) Shift(byM float64) {
	l.shiftM += byM
	l.lastPassed.AtM += byM
	l.shiftProfile(byM)
	for i := range l.Signals {
		l.Signals[i].AtM += byM
	}
	for i := range l.Stations {
		l.Stations[i].DistanceM += byM
	}
}

func (l *Line) shiftProfile(byM float64) {
	if byM == 0 {
		return
	}
	shift := func(s *supervisor.Span) { s.FromM, s.ToM = s.FromM+byM, s.ToM+byM }
	for i := range l.Speeds {
		l.Speeds[i].DistanceM += byM
	}
	for i := range l.Gradients {
		l.Gradients[i].DistanceM += byM
	}
	for i := range l.Slowdowns {
		shift(&l.Slowdowns[i].Span)
	}
	for i := range l.CodedZones {
		shift(&l.CodedZones[i])
	}
}

// pass notes a signal that was read, and reports whether this is its first reading.
func (l *Line) pass(s Signal) bool {
	i := l.find(&s)
	switch {
	case i >= 0 && l.Signals[i].Sighting == Passed:
		l.Signals[i].Signal = s.Signal
		return false
	case i >= 0:
		l.Signals = slices.Delete(l.Signals, i, i+1)
	case l.SignalsLeftOut > 0 && s.AtM == l.lastPassed.AtM:
		return false
	}
	if !l.insert(s) {
		l.SignalsLeftOut++
	}
	return true
}

// announce replaces the signals that were only announced beyond a balise.
func (l *Line) announce(ahead []supervisor.SignalAhead, atM float64) {
	from := l.firstFrom(atM + samePlaceM)
	kept := slices.DeleteFunc(l.Signals[from:], func(s Signal) bool { return s.Sighting == Announced })
	l.Signals = l.Signals[:from+len(kept)]
	for _, s := range ahead {
		next := Signal{Signal: clipped(supervisor.Signal{ID: s.ID, Kind: s.Kind, Route: s.Route}), AtM: s.DistanceM + l.shiftM}
		if l.find(&next) < 0 {
			l.insert(next)
		}
	}
}

// find returns the index of the nearest known signal that s is another report of, or -1.
func (l *Line) find(s *Signal) int {
	found, nearestM := -1, math.Inf(1)
	for i := l.firstFrom(s.AtM - sameNameM); i < len(l.Signals) && l.Signals[i].AtM <= s.AtM+sameNameM; i++ {
		old := &l.Signals[i]
		apartM := math.Abs(old.AtM - s.AtM)
		same := old.ID == s.ID
		if old.ID == "" || s.ID == "" {
			same = apartM <= samePlaceM || apartM <= announcedM && s.Sighting == Passed && old.Sighting != Passed
		}
		if same && old.Kind == s.Kind && apartM < nearestM {
			found, nearestM = i, apartM
		}
	}
	return found
}

func (l *Line) firstFrom(atM float64) int {
	return sort.Search(len(l.Signals), func(i int) bool { return l.Signals[i].AtM >= atM })
}

func (l *Line) insert(s Signal) bool {
	if len(l.Signals) == maxSignals {
		return false
	}
	l.Signals = slices.Insert(l.Signals, l.firstFrom(s.AtM), s)
	return true
}

func (l *Line) addStation(s supervisor.Station) {
	s.Name = clip(s.Name)
	firstFrom := func(atM float64) int {
		return sort.Search(len(l.Stations), func(i int) bool { return l.Stations[i].DistanceM >= atM })
	}
	near := l.Stations[firstFrom(s.DistanceM-sameNameM):firstFrom(s.DistanceM+sameNameM)]
	if len(l.Stations) < maxStations && !slices.ContainsFunc(near, func(old supervisor.Station) bool { return old.Name == s.Name }) {
		l.Stations = slices.Insert(l.Stations, firstFrom(s.DistanceM), s)
	}
}

// clipped bounds a signal's names, and drops a route with a number that no page could be given.
func clipped(s supervisor.Signal) supervisor.Signal {
	s.ID, s.Direction = clip(s.ID), clip(s.Direction)
	if r := &s.Route; !(math.Abs(r.Points.FromM)+math.Abs(r.Points.ToM)+math.Abs(r.SpeedKmh)+math.Abs(r.TriangleKmh) < 1e12) {
		s.Route = supervisor.Route{}
	}
	return s
}

func clip(name string) string { return text.Shorten(name, maxNameRunes) }
