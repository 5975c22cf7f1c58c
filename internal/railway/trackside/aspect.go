package trackside

import (
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// This file has the rules aspect-sequence, short-spacing and short-spacing-1957.

const (
	slowKmh   = 30
	mediumKmh = 60
	fastKmh   = 100
)

// refresh works out a section's signals again, and those before it for as long
// as that changes what they must show.
func (t *Trackside) refresh(section int) {
	t.codeStale = true
	for section >= 0 && t.deriveSection(section) {
		section--
	}
}

// deriveSection sets a section's distants and the main signal that protects it.
// It reports whether the warning of that signal has changed.
func (t *Trackside) deriveSection(section int) bool {
	s, end := t.main(section-1), t.main(section)
	first, last := 0, len(t.signals)
	// The line is taken to be clear beyond its last signal.
	ahead, spacingM := codes.Green, math.Inf(1)
	if s != nil {
		first = t.mains[section-1] + 1
	}
	if end != nil {
		last, ahead = t.mains[section], end.warning
	}
	byDistants := t.deriveDistants(t.signals[first:last], ahead)
	if s == nil {
		return false
	}
	if end != nil {
		spacingM = line.DistanceM(s.AtM, end.AtM)
	}

	aspect, given := s.given(t.clockS)
	if !given {
		aspect = t.mainAspect(s, ahead, spacingM, first < last)
	}
	s.shown.Aspect = s.proved(aspect, t.clockS)
	s.shown.Head = t.headOf(s)
	s.shown.HeadOut = s.HeadOut || t.clockS < s.failedUntilS[line.LampOtherHead]
	s.shown.Route.SpeedKmh = t.routeData(s)
	s.meaning = together(s.shown.Aspect, byDistants)

	before := s.warning
	s.warning = t.warningOf(s, spacingM)
	return s.warning != before
}

// deriveDistants returns the most restrictive warning that they give.
func (t *Trackside) deriveDistants(distants []signal, ahead codes.Aspect) codes.Aspect {
	worst := codes.Green
	for i := range distants {
		s := &distants[i]
		aspect, given := s.given(t.clockS)
		if !given {
			aspect = s.canShow(ahead)
		}
		s.shown.Aspect = s.proved(aspect, t.clockS)
		if aspect = s.shown.Aspect; aspect.Stop() || aspect.Reduced() {
			aspect = codes.Yellow // doubtful-signal
		}
		worst = together(worst, aspect)
	}
	return worst
}

// mainAspect is what a main signal shows when it follows traffic and routes.
func (t *Trackside) mainAspect(s *signal, ahead codes.Aspect, spacingM float64, hasDistant bool) codes.Aspect {
	ontoOccupied := s.route.Track == line.TrackOccupied
	own := t.tail <= s.section && s.section <= t.front
	if s.Kind.Obstacle() || own || t.sections[s.section].others > 0 && !ontoOccupied {
		return codes.Red
	}
	abnormal := ontoOccupied || ahead == codes.Yellow && (spacingM < line.ShortSpacingM || s.route.Track == line.TrackShort)
	aspect := s.canShow(ahead)
	switch {
	case abnormal && t.line.Edition == line.Edition1957:
		aspect = codes.Yellow
	case abnormal:
		aspect = codes.YellowYellow
	case hasDistant:
		aspect = codes.Green
	}
	if s.route.Kmh() > 0 && t.headOf(s) != supervisor.HeadLow {
		return aspect.WithRed()
	}
	return aspect
}

// canShow lowers a warning to one that the signal has: only lights announce
// more than 30.
func (s *signal) canShow(warning codes.Aspect) codes.Aspect {
	if s.Semaphore && warning.AnnouncedKmh() > slowKmh {
		return codes.YellowGreen
	}
	return warning
}

// headOf returns the head that is lit. A diverging route takes a low one where
// the signal has several, and where there is no red to put above the aspect.
func (t *Trackside) headOf(s *signal) supervisor.Head {
	bracket := s.head != line.HeadPlain || s.Semaphore || t.line.Edition == line.Edition1957
	switch {
	case s.head == line.HeadLow, s.head == line.HeadEqual, s.derived && bracket && s.route.Kmh() > 0:
		return supervisor.HeadLow
	case s.head == line.HeadHigh:
		return supervisor.HeadHigh
	default:
		return supervisor.HeadPlain
	}
}

// routeData is the route speed that the signal tells the train, or 0. Without a
// rappel, a semaphore or a signal of an older edition tells none: there the
// driver has only the announcement to go by.
func (t *Trackside) routeData(s *signal) float64 {
	if s.RappelKmh == 0 && (s.Semaphore || t.line.Edition != line.EditionCurrent) {
		return 0
	}
	return lower(s.RappelKmh, s.route.Kmh())
}

// reducedKmh is the speed of the reduction that a signal shows, or 0.
func (t *Trackside) reducedKmh(s *signal) float64 {
	if !s.shown.Aspect.Reduced() && s.shown.Head != supervisor.HeadLow {
		return 0
	}
	kmh := max(lower(s.RappelKmh, s.route.Kmh()), slowKmh)
	if s.shown.Route.SpeedKmh == 0 {
		return min(kmh, mediumKmh)
	}
	return kmh
}

// exitKmh is the speed that a signal imposes whatever it shows, or 0.
func (s *signal) exitKmh() float64 {
	switch {
	case s.TriangleKmh > 0:
		return s.TriangleKmh
	case s.SideTrack:
		return max(s.shown.Route.SpeedKmh, slowKmh)
	default:
		return 0
	}
}

// warningOf returns what the signal before s must show. spacingM is from s to
// the next main signal.
func (t *Trackside) warningOf(s *signal, spacingM float64) codes.Aspect {
	old := t.line.Edition == line.Edition1957
	stopNext, tight := s.meaning.WarnsOfStop(), spacingM < line.FullSpacingM
	switch {
	case s.meaning.Stop(), s.shown.HeadOut, s.meaning.Warning() == codes.YellowYellow:
		return codes.Yellow
	case stopNext && (spacingM < line.ShortSpacingM || s.route.Track != line.TrackFree):
		// It would show yellow-yellow if it could.
		return codes.Yellow
	}

	kmh := lower(t.reducedKmh(s), s.exitKmh())
	switch {
	case old && stopNext && spacingM <= line.Spacing1957M:
		kmh = slowKmh
	case old && stopNext && tight:
		kmh = lower(kmh, mediumKmh)
	}
	switch {
	case kmh >= fastKmh && t.line.Edition == line.EditionCurrent:
		return codes.YellowGreenAlternating
	case kmh >= mediumKmh:
		return codes.YellowGreenFlashing
	case kmh > 0:
		return codes.YellowGreen
	case tight && (stopNext || s.meaning.AnnouncedKmh() > 0):
		return codes.YellowFlashing
	default:
		return codes.Green
	}
}

// restraint orders the warnings: the higher, the more restrictive.
var restraint = [...]int{
	codes.Green: 0, codes.YellowFlashing: 1, codes.YellowGreenAlternating: 2,
	codes.YellowGreenFlashing: 3, codes.YellowGreen: 4, codes.Yellow: 5, codes.YellowYellow: 6,
}

// together returns an aspect with its warning replaced by another, if that one
// is more restrictive.
func together(aspect, warning codes.Aspect) codes.Aspect {
	if aspect.Stop() || restraint[warning] <= restraint[aspect.Warning()] {
		return aspect
	}
	return withWarning(aspect, warning)
}

func withWarning(aspect, warning codes.Aspect) codes.Aspect {
	if aspect.Reduced() {
		return warning.WithRed()
	}
	return warning
}

// lower returns the lower of two speeds, where 0 is none.
func lower(a, b float64) float64 {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}
