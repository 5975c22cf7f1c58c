package line

import (
	"math"
	"slices"
	"sort"

	"github.com/vialibera/vialibera/supervisor"
)

// EndM returns where the line ends: its length, or without one 1000 m past the
// last thing on it.
func (l *Line) EndM() float64 {
	const runOutM = 1000
	if l.LengthM > 0 {
		return l.LengthM
	}
	lastM := 0.0
	for p := range l.places() {
		lastM = max(lastM, p.atM)
	}
	return lastM + runOutM
}

// SpeedIndex returns the index of the speed in force at a position.
func (l *Line) SpeedIndex(atM float64) int {
	return max(sort.Search(len(l.Speeds), func(i int) bool { return l.Speeds[i].AtM > atM })-1, 0)
}

// SpeedAt returns the line speed for a rank at a position.
func (l *Line) SpeedAt(atM float64, rank supervisor.Rank) float64 {
	return l.Speeds[l.SpeedIndex(atM)].Kmh.For(rank)
}

// GradientIndex returns the index of the gradient at a position, or -1 before
// the first.
func (l *Line) GradientIndex(atM float64) int {
	return sort.Search(len(l.Gradients), func(i int) bool { return l.Gradients[i].AtM > atM }) - 1
}

// GradientAt returns the gradient at a position, in ‰.
func (l *Line) GradientAt(atM float64) float64 {
	if i := l.GradientIndex(atM); i >= 0 {
		return l.Gradients[i].Permille
	}
	return 0
}

// ZoneAt returns the coded zone that a position is in, or nil.
func (l *Line) ZoneAt(atM float64) *CodedZone {
	i := sort.Search(len(l.Coded), func(i int) bool { return l.Coded[i].ToM > atM })
	if i < len(l.Coded) && l.Coded[i].FromM <= atM {
		return &l.Coded[i]
	}
	return nil
}

// SignalIndex returns the index of the signal with that id, or -1.
func (l *Line) SignalIndex(id string) int {
	return slices.IndexFunc(l.Signals, func(s Signal) bool { return s.Name() == id })
}

// MaxKmh is the highest speed that a file or a parameter can give, so a limit of
// that speed binds no train.
const MaxKmh = 600

// The distances between main signals at which the aspects change.
const (
	// FullSpacingM and more needs no early warning.
	FullSpacingM = 1200
	// Spacing1957M and less is announced at 30, not 60, in the 1957 edition.
	Spacing1957M = 800
	// Under ShortSpacingM, a stop is announced by yellow-yellow.
	ShortSpacingM = 600
	// Under LeastSpacingM, the layout is refused.
	LeastSpacingM = 350
)

// DistanceM returns the distance between two positions to the millimetre, so
// that 1200 m written with decimals is not found to be a hair less.
func DistanceM(fromM, toM float64) float64 { return math.Round((toM-fromM)*1000) / 1000 }

// BorderAfterM returns the first border of a coded zone beyond a position, or +Inf.
func (l *Line) BorderAfterM(atM float64) float64 {
	i := sort.Search(len(l.Coded), func(i int) bool { return l.Coded[i].ToM > atM })
	switch {
	case i == len(l.Coded):
		return math.Inf(1)
	case l.Coded[i].FromM > atM:
		return l.Coded[i].FromM
	default:
		return l.Coded[i].ToM
	}
}
