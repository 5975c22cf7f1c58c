package referee

import (
	"math"

	"github.com/vialibera/vialibera/codes"
)

// surprise keeps what aspects and codes have promised. A lawful sequence never
// takes a promise back, so a warning is too late only when one is.
type surprise struct {
	// promised is the furthest that the train has been told it may run.
	promised horizon
	// takenBack is the news of the last promise to be taken back.
	takenBack news
	// forgivenToM excuses a lawful driver, who had no room, as far as that.
	forgivenToM float64
	// forgivenBrakes is how many more brakes that excuses.
	forgivenBrakes int
	// seenClearM is the place of the next main signal while it is in sight, at proceed.
	seenClearM float64
}

// horizon says that the main signals before one are clear, and that this one
// may be passed at kmh: 0 if it may be at stop.
type horizon struct {
	signal int
	kmh    float64
}

func (h horizon) before(o horizon) bool {
	return h.signal < o.signal || h.signal == o.signal && h.kmh < o.kmh
}

// ahead returns the horizon with so many main signals clear.
func (r *Referee) ahead(mains int, kmh float64) horizon {
	i := r.main
	for range mains {
		i = r.mainFrom(i + 1)
	}
	return horizon{i, kmh}
}

// clearBy returns what an aspect promises. Green vouches for the signal after
// next too if that is close, since yellow-flashing would have told of it.
func (r *Referee) clearBy(w warning) horizon {
	if w.stop || w.kmh > 0 {
		return r.ahead(0, w.kmh)
	}
	h := r.ahead(1, 0)
	if !w.close && r.placeM(h.signal)-r.placeM(r.main) < plainSpacingM {
		return r.ahead(2, 0)
	}
	return h
}

// promise takes a promise, and reports whether it takes back an earlier one.
// Only a promise that is exact, and says "so far and no further", can.
func (r *Referee) promise(h horizon, exact bool) bool {
	if r.promised.before(h) {
		r.promised = h
	}
	if !exact || !h.before(r.promised) || h.signal == len(r.course.Signals) {
		return false
	}
	r.promised = h
	return r.course.Mishaps
}

// confirm holds what a main signal shows against what was promised of it, and
// reports whether that is a surprise.
func (r *Referee) confirm(i int, shown Shown, n news) bool {
	s := &r.course.Signals[i]
	w, reduced, proceed := read(shown.Aspect)
	h, exact := horizon{signal: i}, true
	switch {
	case s.Kind != Main:
		return false
	case !proceed || shown.HeadOut && !r.stoodBefore(s.AtM):
	case w.short:
		h.kmh = reducedKmh
	case reduced || shown.LowHead:
		h.kmh = r.confirmedKmh(s, shown)
	default:
		// Its own warning is news only once it is passed, or heard by infill.
		h = r.ahead(1, w.kmh)
		exact = w.stop || w.kmh > 0
	}
	takenBack := r.promise(h, exact)
	if takenBack {
		r.surprised(n)
	}
	return takenBack
}

// watchNextMain excuses a lawful driver who sees a signal put back to stop in
// front of him, though the train has been promised nothing.
func (r *Referee) watchNextMain() {
	if !r.course.Mishaps || r.main == len(r.course.Signals) {
		return
	}
	shown := r.lineside.Shown(r.main)
	_, _, proceed := read(shown.Aspect)
	proceed = proceed && (!shown.HeadOut || r.stoodBefore(r.placeM(r.main)))
	if atM := r.placeM(r.main); !proceed && r.seenClearM == atM && !r.hasRoom(atM, 0) {
		r.forgive(atM)
	}
	r.seenClearM = math.NaN()
	if atM := r.placeM(r.main); proceed && atM-r.now.FrontM <= sightM {
		r.seenClearM = atM
	}
}

// surprised notes that the promise that stands has just replaced a better one.
func (r *Referee) surprised(n news) {
	r.takenBack = n
	atM := r.placeM(r.promised.signal)
	targetM := atM
	if r.promised.kmh == 0 {
		targetM -= approachM
	}
	if !r.hasRoom(targetM, r.promised.kmh) {
		r.forgive(atM)
	}
}

// forgive excuses a lawful driver up to a place, and until the tail has left it. One
// mishap can bring two brakes: when the train learns of it, and at the signal.
func (r *Referee) forgive(toM float64) {
	r.forgivenBrakes = 2
	r.forgivenToM = max(r.forgivenToM, toM+r.course.Train.LengthM)
}

// hasRoom reports whether a driver could still come down to a speed by a place
// with the service brake, clear of the supervisor's curves and its doubt.
func (r *Referee) hasRoom(atM, kmh float64) bool {
	const (
		reactionS   = 5
		towardsRate = 1.2
		mostDoubtM  = doubtM + doubtShare*referenceM
	)
	b := r.course.Train.ServiceBrake()
	b.BuildUpS = towardsRate*max(b.BuildUpS, r.course.Train.EmergencyBrake().BuildUpS) + reactionS + max(0, r.takenBack.dueS-r.now.TimeS)
	return r.course.slows(b, r.now.FrontM, r.now.SpeedKmh, atM-mostDoubtM, kmh)
}

// surpriseDueS returns the time by which the brake must be on to have come at
// once after the last surprise.
func (r *Referee) surpriseDueS() float64 {
	if r.overdue(&r.takenBack); r.takenBack.pending {
		return math.Inf(1)
	}
	return r.takenBack.dueS + 1.5*r.longestS
}

// clearByCode returns what a code promises.
func (r *Referee) clearByCode(code codes.Code) horizon {
	switch code {
	case codes.Code270Star2:
		return r.ahead(4, 0)
	case codes.Code270Star:
		return r.ahead(3, 0)
	case codes.Code270:
		return r.ahead(2, 0)
	case codes.Code180Star:
		return r.ahead(1, 100)
	case codes.Code180:
		return r.ahead(1, 0)
	default:
		return r.ahead(0, r.told.codeKmh())
	}
}
