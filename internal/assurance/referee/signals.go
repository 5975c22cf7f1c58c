package referee

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/codes"
)

// signalState is what the train has been told of the signals.
type signalState struct {
	// next is the first signal that the front has not passed, and main the first
	// such that is not a distant. Either is len(Signals) if there is none.
	next, main int
	// passedM is the last signal passed.
	passedM float64
	told    told
	// applied is the told that limits were last made from.
	applied told
	// approachKmh and releaseKmh are those of the next main signal, once needed.
	approachKmh, releaseKmh float64
}

// told is what is known of the next main signal.
type told struct {
	// stop supervises it as at stop.
	stop bool
	// warned says that a signal or a code warned of stop, and no code has lifted it.
	warned bool
	// announcedKmh is from a yellow-green aspect, and stood says that the train
	// has stood still since.
	announcedKmh float64
	stood        bool
	// code is the last heard in this section, or AC.
	code codes.Code
	// overridden says that SR is armed, which allows the signal to be passed at
	// the approach speed whatever its release speed.
	overridden bool
	// unplaced says that a code came too near a silent signal. Without signal data
	// the rules take a whole section to lie ahead, so they give no limit before it.
	unplaced bool
}

// warning is what an aspect says of the next main signal.
type warning struct {
	stop, close, short bool
	kmh                float64
}

// read returns an aspect's warning, whether it has red above, and whether it
// lets a train pass at all.
func read(a codes.Aspect) (w warning, reduced, proceed bool) {
	switch a {
	case codes.Green, codes.RedGreen:
		return warning{}, a == codes.RedGreen, true
	case codes.YellowFlashing, codes.RedYellowFlashing:
		return warning{close: true}, a == codes.RedYellowFlashing, true
	case codes.YellowGreen, codes.RedYellowGreen:
		return warning{kmh: 30}, a == codes.RedYellowGreen, true
	case codes.YellowGreenFlashing, codes.RedYellowGreenFlashing:
		return warning{kmh: 60}, a == codes.RedYellowGreenFlashing, true
	case codes.YellowGreenAlternating, codes.RedYellowGreenAlternating:
		return warning{kmh: 100}, a == codes.RedYellowGreenAlternating, true
	case codes.Yellow, codes.RedYellow:
		return warning{stop: true}, a == codes.RedYellow, true
	case codes.YellowYellow, codes.RedYellowYellow:
		return warning{stop: true, short: true}, a == codes.RedYellowYellow, true
	default:
		return warning{stop: true}, false, false
	}
}

// mainFrom returns the first signal from i on that is not a distant.
func (r *Referee) mainFrom(i int) int {
	for i < len(r.course.Signals) && r.course.Signals[i].Kind == Distant {
		i++
	}
	return min(i, len(r.course.Signals))
}

// placeM returns where a signal stands, or infinity if there is no such signal.
func (r *Referee) placeM(i int) float64 {
	if i >= len(r.course.Signals) {
		return math.Inf(1)
	}
	return r.course.Signals[i].AtM
}

// startSignals takes a train on the move to have passed the signals behind it,
// and one at rest to know nothing of its first main signal.
func (r *Referee) startSignals() {
	r.passedM, r.main = r.now.FrontM, r.mainFrom(0)
	moving := !r.standing()
	if moving && r.main == 0 {
		r.promise(r.clearBy(warning{}), false)
	}
	for r.placeM(r.next) < r.now.FrontM {
		if moving {
			r.pass(false)
		} else {
			r.next++
			r.main = r.mainFrom(r.next)
		}
	}
	switch before := r.course.Before; {
	case r.course.SameWay && before.main == r.main:
		r.told.announcedKmh, r.told.stood = before.told.announcedKmh, true
	case !moving && !r.silent(r.main) && !r.course.SameWay:
		r.told.stop = true
	}
	r.applyTold(r.after(0), true)
}

func (r *Referee) silent(i int) bool { return i < len(r.course.Signals) && r.course.Signals[i].Silent }

func (r *Referee) passSignals() {
	for r.placeM(r.next) < r.now.FrontM {
		r.pass(true)
	}
	if r.standing() && r.told.announcedKmh > 0 {
		r.told.stood = true
	}
	if r.told.overridden && !r.overrideArmed() {
		// The release speed is back, however near the signal.
		r.takenBack = r.after(0)
		if r.course.Faults {
			r.takenBack = r.after(messageDelayS)
		}
	}
	r.told.overridden = r.overrideArmed()
	r.applyTold(r.after(0), false)
}

// pass takes the front past the next signal. A signal passed before the run
// began is not live: it leaves its limits, and trips nobody.
func (r *Referee) pass(live bool) {
	i := r.next
	s, shown := &r.course.Signals[i], r.lineside.Shown(i)
	w, reduced, proceed := read(shown.Aspect)
	n := r.fromBalise(s.AtM)
	if s.Silent {
		// If code 75 was too brief to be heard, its end is only a loss of code.
		if n = r.fromCode(); r.codeDelayS() > 0 {
			n.dueS += codeLossS
		}
	}
	r.next++
	r.passedM = s.AtM
	if shown.Missing && live {
		r.strike()
	}
	if s.Kind == Distant {
		if !s.Silent {
			// A doubtful distant counts as yellow.
			if reduced || shown.Missing && live {
				w = warning{stop: true}
			}
			if shown.Missing && r.clearBy(w).before(r.promised) {
				r.takenBack = n
			}
			r.warn(w, n)
		}
		return
	}
	proceed = proceed && s.Kind == Main
	if r.told.unplaced {
		r.takenBack = n
		r.forgive(s.AtM + sectionM)
		if r.told.stop {
			r.findUntold("code-speed", "code 75 began less than a section before signal "+s.ID)
		}
	}
	if live {
		r.confirm(i, shown, n)
		r.reach(math.Nextafter(s.AtM, math.Inf(1)))
	}
	r.drop(ownerNextSignal)
	r.main = r.mainFrom(r.next)
	disregarded := r.passMain(s, shown, proceed, live, n)
	if proceed && !disregarded {
		r.route(s, shown, n)
	}
	if !disregarded {
		r.exit(s, shown, n)
	}
	r.leaveSection(s, r.divergingKmh(s, shown))
	r.told, r.approachKmh, r.releaseKmh = told{}, 0, 0
	switch {
	case s.Silent:
	case !proceed || disregarded:
		r.told.stop = true
	case r.next == r.main || w != warning{}:
		r.warn(w, n)
	}
	r.applyTold(n, true)
}

// warn takes what an aspect says of the next main signal.
func (r *Referee) warn(w warning, n news) {
	r.told.stop, r.told.warned = w.stop, w.stop
	r.told.announcedKmh, r.told.stood = w.kmh, false
	r.told.code = codes.AC
	if r.promise(r.clearBy(w), w != warning{}) {
		r.surprised(n)
	}
	r.applyTold(n, false)
}

// hearInfill takes the next main signal's aspect over its last metres.
func (r *Referee) hearInfill() {
	if r.main == len(r.course.Signals) {
		return
	}
	s := &r.course.Signals[r.main]
	if s.InfillM == 0 || s.Kind != Main || s.Silent || r.now.FrontM < s.AtM-s.InfillM || r.disregards(s) {
		return
	}
	// An infill that is lost leaves no trace, so the signal itself is the news.
	n := r.fromBalise(s.AtM)
	shown := r.lineside.Shown(r.main)
	if r.confirm(r.main, shown, n) && r.course.Driver == ByLineside && s.AtM-r.now.FrontM > sightM {
		// An infill tells the train of a mishap, but he learns of it only from the signal.
		r.forgive(s.AtM)
	}
	_, reduced, proceed := read(shown.Aspect)
	// The code holds against a signal at proceed.
	r.told.stop = !proceed || r.received == codes.Code75
	r.told.warned = r.told.warned && (r.told.stop || reduced)
	r.applyTold(n, false)
}

// applyTold makes the limits before the next main signal anew, if what is known
// of it has changed.
func (r *Referee) applyTold(n news, force bool) {
	if r.told == r.applied && !force {
		return
	}
	if r.applied.stop && r.told.stop && !force {
		// The approach that stands is no fresh news.
		for _, l := range r.limits {
			if l.owner == ownerNextSignal {
				n = l.news
			}
		}
	}
	r.applied = r.told
	r.drop(ownerNextSignal)
	if r.main == len(r.course.Signals) || r.told.unplaced {
		return
	}
	s := &r.course.Signals[r.main]
	before := func(rule string, lengthM, kmh float64) {
		r.add(limit{rule: rule, fromM: s.AtM - lengthM, toM: s.AtM, kmh: kmh, frontOnly: true, owner: ownerNextSignal, news: n})
	}
	if s.Kind == Obstacle {
		before("short-track", 0, releaseEndKmh)
	}
	if r.told.stop && !r.disregards(s) {
		if r.approachKmh == 0 {
			r.approachKmh, r.releaseKmh = r.course.approachKmh(s.AtM), r.course.releaseKmh(s)
		}
		// The gradient before a silent signal is as unknown as its place.
		rule, kmh := "approach-speed", float64(approachKmh)
		if r.approachKmh < approachKmh && !s.Silent {
			rule, kmh = "approach-on-descent", r.approachKmh
		}
		before(rule, approachM-approachToleranceM, kmh)
		before(rule, approachM, kmh)
		r.limits[len(r.limits)-1].advisory = true
		if !r.told.overridden {
			before("release-speed", 0, r.releaseKmh)
		}
	}
	if kmh := r.told.codeKmh(); kmh > 0 {
		before("code-speed", 0, kmh)
	}
}

// route makes the limits beyond a main signal passed at proceed.
func (r *Referee) route(s *Signal, shown Shown, n news) {
	w, reduced, _ := read(shown.Aspect)
	reduced = reduced || shown.LowHead
	hasPoints := s.PointsToM > 0
	nextM := r.placeM(r.main)
	endM := nextM
	if hasPoints {
		endM = s.PointsToM
	}
	impose := func(rule string, fromM, toM, kmh float64) {
		r.add(limit{rule: rule, fromM: fromM, toM: toM, kmh: kmh, news: n})
	}
	announcedKmh := r.told.announcedKmh
	switch {
	case reduced:
		impose(r.confirmedRule(s, shown), s.AtM, endM, r.confirmedKmh(s, shown))
	case announcedKmh > 0 && (!shown.HighHead || shown.Aspect != codes.Green):
		impose("announced-speed", s.AtM, max(s.AtM, s.PointsToM), announcedKmh)
		r.limits[len(r.limits)-1].frontOnly = !hasPoints
	}
	lifted := !w.stop && (shown.HighHead || !r.course.TelephoneBlock)
	if hasPoints && r.told.warned && !reduced && !lifted {
		impose("points-after-yellow", s.PointsFromM, s.PointsToM, cmp.Or(shown.RouteKmh, reducedKmh))
	}
	if w.short {
		r.add(limit{rule: "short-track", fromM: s.AtM, toM: nextM, kmh: reducedKmh, frontOnly: true, news: n})
		if hasPoints {
			impose("short-track", s.PointsFromM, s.PointsToM, reducedKmh)
		}
	}
}

// exit makes the limits that a main signal imposes whatever it shows.
func (r *Referee) exit(s *Signal, shown Shown, n news) {
	if s.PointsToM > 0 && s.SideTrack {
		r.add(limit{rule: "exit-speed", fromM: s.PointsFromM, toM: s.PointsToM, kmh: cmp.Or(shown.RouteKmh, reducedKmh), news: n})
	}
	if s.TriangleKmh > 0 {
		r.add(limit{rule: "exit-speed", fromM: s.AtM, toM: cmp.Or(s.PointsToM, r.placeM(r.main)), kmh: s.TriangleKmh, news: n})
	}
}

// divergingKmh is the reduced speed that a main signal shows, or 0.
func (r *Referee) divergingKmh(s *Signal, shown Shown) float64 {
	if w, reduced, proceed := read(shown.Aspect); !proceed || !reduced && !shown.LowHead && !w.short {
		return 0
	}
	return r.confirmedKmh(s, shown)
}

// confirmedKmh is the speed that red above, or a low head, imposes.
func (r *Referee) confirmedKmh(s *Signal, shown Shown) float64 {
	t := &r.told
	switch w, _, _ := read(shown.Aspect); {
	case w.short:
		return reducedKmh
	case shown.RouteKmh > 0:
		return shown.RouteKmh
	case t.code == codes.Code120Star || t.code == codes.Code120Star2:
		return t.codeKmh()
	case t.announcedKmh == 0 || t.stood:
		return reducedKmh
	case s.Semaphore && t.announcedKmh != 60:
		return reducedKmh
	}
	return t.announcedKmh
}

func (r *Referee) confirmedRule(s *Signal, shown Shown) string {
	switch {
	case shown.RouteKmh > 0:
		return "rappel"
	case s.Semaphore:
		return "semaphore"
	case shown.LowHead:
		return "bracket-signal"
	}
	return "confirmed-speed"
}
