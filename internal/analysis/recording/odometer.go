package recording

import (
	"math"

	"github.com/vialibera/vialibera/supervisor"
)

// odometer gives every row a position, and the distance run. Speeds say how far
// the train can have moved; a place that disagrees by more is a fault.
type odometer struct {
	rows   *window
	planar bool
	// broke is told where the positions fall back to stay.
	broke func(Break)
	// counts says that the places are a distance run, which rises also in reverse.
	counts bool
	// topMS is the highest speed so far.
	topMS float64
	// wandered says that this standstill's wander is listed.
	wandered bool

	// offsetM is added to places along the track, after they fell back or were mirrored.
	// shiftM is the part of it that the falls account for.
	offsetM, shiftM float64
	// blindM is the distance that was reckoned from speeds since the last good place.
	// Of that, staleM was run while the place stood still, as a coarse one does.
	blindM, staleM float64
	// backwards says that the last movement was one.
	backwards bool

	// mark is a place on the map, sinceMarkM the distance by the speeds from there,
	// and owedM the correction that the map has asked for and is yet to be made.
	mark, lastPlace   vector
	hasMark           bool
	sinceMarkM, owedM float64
}

const (
	// restKmh is the highest speed at which a train is taken to stand.
	restKmh = 0.5
	// slackM is how far a place may be off without being a jump.
	slackM = 25
	// wanderM is the least drift at rest that is worth listing.
	wanderM = 1
	// noticeableM is the same for a jump.
	noticeableM = 3
)

func newOdometer(read func() (row, error), src *source, broke func(Break)) *odometer {
	return &odometer{rows: newWindow(read), planar: src.planar, counts: src.countsDistance, broke: broke}
}

func (o *odometer) next() (row, error) {
	r, err := o.rows.advance()
	if err != nil {
		return row{}, err
	}
	o.topMS = max(o.topMS, r.speedMS())
	o.wandered = o.wandered && r.speedKmh <= restKmh
	switch last := o.rows.at(-1); {
	case last == nil:
		o.start(r)
	case o.planar:
		movedM := o.acrossMap(last, r)
		r.positionM, r.distanceM = last.positionM+movedM, last.distanceM+movedM
	default:
		o.alongTrack(last, r)
	}
	if r.leapM > noticeableM && r.speedKmh > restKmh {
		r.fault(FaultJump, r.line, "the position jumps by %.0f m; not counted as speed or distance", r.leapM)
	}
	return *r, nil
}

// start places the first row by the first place that those after it agree with.
func (o *odometer) start(r *row) {
	if o.planar {
		o.mark, o.lastPlace, o.hasMark = r.place, r.place, r.hasPlace
		return
	}
	r.positionM = r.place.x
	for offset, ranM := 0, 0.0; o.rows.at(offset+1) != nil; offset++ {
		from, to := o.rows.at(offset), o.rows.at(offset+1)
		if from.hasPlace && (offset > 0 || !o.startsAstray()) {
			r.positionM = from.place.x - ranM
			return
		}
		if ranM += runM(from, to); to.hasPlace {
			r.positionM = to.place.x - ranM
		}
	}
}

// startsAstray reports whether the first place is far beyond those after it,
// which would otherwise be taken for a reset and shift the whole recording.
func (o *odometer) startsAstray() bool {
	first, second := o.rows.at(0), o.rows.at(1)
	if !second.hasPlace || first.place.x-second.place.x <= o.reachM(first, second) {
		return false
	}
	first.fault(FaultJump, first.line, "the first position is %.0f m from the next; ignored", first.place.x-second.place.x)
	return true
}

// reachM is the farthest that the train can have gone between two rows.
func (o *odometer) reachM(from, to *row) float64 {
	// A second is allowed for a coarse clock, and between distant rows the train
	// may have sped up and slowed down again, though not beyond all reason.
	const briskMS2, clockS, reasonMS = 1, 1, 45
	stepS := to.timeS - from.timeS
	fastMS := max(from.speedMS(), to.speedMS())
	meanMS := min(fastMS+briskMS2*stepS/4, max(1.5*o.topMS, reasonMS))
	return slackM + fastMS*clockS + meanMS*stepS
}

func standing(from, to *row) bool { return from.speedKmh <= restKmh && to.speedKmh <= restKmh }

func (o *odometer) wander(r *row, driftM float64) {
	if driftM > wanderM && !o.wandered {
		o.wandered = true
		r.fault(FaultWander, r.line, "the position wanders while the train stands; not counted as distance")
	}
}

// alongTrack takes the recorded position wherever the train can have got there.
func (o *odometer) alongTrack(last, r *row) {
	positionM, counted := o.judgePlace(last, r)
	movedM := math.Abs(positionM - last.positionM)
	if !counted || r.leapM > noticeableM && movedM > runM(last, r) {
		movedM = runM(last, r)
	}
	r.positionM, r.shiftM, r.distanceM = positionM, o.shiftM, last.distanceM+movedM
}

// judgePlace returns r's position, and whether the train really ran all the way there.
func (o *odometer) judgePlace(last, r *row) (positionM float64, counted bool) {
	ranM := runM(last, r)
	if r.Reverser != supervisor.ReverserUnchanged && !r.hasPlace && r.speedKmh > restKmh {
		o.backwards = r.Reverser == supervisor.ReverserReverse
	}
	if o.counts && r.Reverser == supervisor.ReverserReverse && last.hasPlace && r.hasPlace && r.place.x > last.place.x {
		o.offsetM, o.backwards = o.offsetM-2*(r.place.x-last.place.x), true
		return r.place.x + o.offsetM, true
	}
	reckonedM := last.positionM + ranM
	if o.backwards {
		reckonedM = last.positionM - ranM
	}
	doubtM := o.blindM/10 + o.staleM
	o.blindM += ranM
	if !r.hasPlace {
		return reckonedM, true
	}
	if r.stale || o.staleM > 0 && last.hasPlace && r.place == last.place {
		o.staleM += ranM
		return reckonedM, true
	}
	o.staleM = 0
	placeM := r.place.x + o.offsetM
	stepM := placeM - last.positionM
	switch {
	case interpolated(last, r):
	case math.Abs(stepM) > o.reachM(last, r)+doubtM:
		return o.jump(last, r, reckonedM)
	case standing(last, r) && math.Abs(stepM) <= slackM && !creeps(last, r, stepM):
		o.wander(r, math.Abs(stepM))
		return last.positionM, true
	case stepM < 0 && !o.reverses():
		if stepM < -slackM-doubtM {
			return o.jump(last, r, reckonedM)
		}
		// Noise, or a fix that is catching up: wait for it.
		return last.positionM, true
	case stepM > 2*ranM+slackM/5+doubtM && o.returns(last):
		r.fault(FaultJump, r.line, "the position jumps by %.0f m and comes back; ignored", placeM-reckonedM)
		return reckonedM, true
	}
	o.blindM, o.backwards = 0, stepM < 0 || stepM == 0 && o.backwards
	return placeM, true
}

// creeps reports whether a step at next to no speed is as long as the speeds say.
func creeps(last, r *row, stepM float64) bool {
	const roundingM = 0.011
	ranM := runM(last, r)
	return ranM > 0 && math.Abs(stepM) <= 2*ranM+roundingM
}

// reverses reports whether the train really runs backwards here: for some
// seconds the places fall, and by as much as the speeds say.
func (o *odometer) reverses() bool {
	const seconds, shuntingKmh = 4, 10
	var ranM, fellM, roseM float64
	for offset, end := 0, o.rows.reach(1, seconds, 0); offset <= end; offset++ {
		from, to := o.rows.at(offset-1), o.rows.at(offset)
		if !from.hasPlace || !to.hasPlace {
			continue
		}
		ranM += runM(from, to)
		fellM += max(0, from.place.x-to.place.x)
		roseM += max(0, to.place.x-from.place.x)
	}
	// Noise moves the place both ways, and further than the speeds allow.
	pathM := fellM + roseM
	if fellM == 0 || pathM > 1.5*ranM+0.1 {
		return false
	}
	// A short move back may be followed at once by one forward, if it is slow and exact.
	brief := o.rows.at(0).speedKmh < shuntingKmh && math.Abs(pathM-ranM) < ranM/10+0.1
	return o.backwards || brief || fellM > ranM/2 && fellM > 4*roseM
}

// returns reports whether the places soon come back to where the speeds, from
// last, put the train, and in doing so fall behind the current place's course.
func (o *odometer) returns(last *row) bool {
	const soonS, soonRows = 30, 3
	r := o.rows.at(0)
	ranM := runM(last, r)
	offM := r.place.x + o.offsetM - (last.positionM + ranM)
	for offset := 1; ; offset++ {
		later := o.rows.at(offset)
		if later == nil || offset > soonRows && later.timeS-r.timeS > soonS {
			return false
		}
		from := o.rows.at(offset - 1)
		ranM += runM(from, later)
		if !later.hasPlace || later.stale {
			continue
		}
		// It must come back in a leap too: a slow drift back is only a rough speed.
		leapM := later.place.x - from.place.x - runM(from, later)
		stillOffM := later.place.x + o.offsetM - (last.positionM + ranM)
		if math.Abs(stillOffM) < math.Abs(offM)/4 && (!from.hasPlace || math.Abs(leapM) > max(math.Abs(offM)/4, runM(from, later)/2)) {
			return true
		}
	}
}

// jump deals with a place that the train cannot have reached. If the places stay
// ahead they are the truth about where it is on the line, and are followed. If
// they stay behind, the count was reset.
func (o *odometer) jump(last, r *row, reckonedM float64) (positionM float64, counted bool) {
	const farthestM = 100_000
	offM := r.place.x + o.offsetM - reckonedM
	switch {
	case o.returns(last):
		r.fault(FaultJump, r.line, "the position jumps by %.0f m and comes back; ignored", offM)
		return reckonedM, true
	case offM > 0 && offM < farthestM:
		r.fault(FaultJump, r.line, "the position jumps ahead by %.0f m; followed, but not counted as distance", offM)
		r.afterJump, o.blindM, o.backwards = true, 0, false
		return r.place.x + o.offsetM, false
	}
	r.fault(FaultJump, r.line, "the position jumps by %.0f m and goes on from there; not counted as distance", offM)
	o.offsetM -= offM
	o.shiftM -= offM
	o.broke(Break{AtM: reckonedM, FallM: -offM})
	o.blindM = 0
	return reckonedM, true
}

// acrossMap returns the distance between two rows that have places on a map.
// Adding up short steps would add up their noise, so the speeds give each step
// and the map corrects their sum over longer stretches.
func (o *odometer) acrossMap(last, r *row) float64 {
	const stretchM, mostShare, sparseS, nearSlackM = 100, 0.25, 3, 12
	ranM := runM(last, r)
	if standing(last, r) {
		ranM = 0
	}
	o.sinceMarkM += ranM
	o.owedM += r.caughtUpM
	if r.hasPlace && !r.stale {
		stepM := r.place.minus(o.lastPlace).length()
		direct := o.hasMark && last.hasPlace && !last.stale
		o.lastPlace = r.place
		sparse := r.timeS-last.timeS > sparseS
		switch {
		case direct && r.leapM > noticeableM && stepM <= 2*ranM+nearSlackM:
			o.setMark(r)
		case direct && (stepM > o.reachM(last, r) || !sparse && stepM > 2*ranM+nearSlackM):
			r.fault(FaultJump, r.line, "the position jumps by %.0f m in %.3g s; not counted as speed or distance", stepM, r.timeS-last.timeS)
			o.setMark(r)
		case direct && sparse && (stepM > slackM || ranM > slackM):
			// Between distant rows the map knows more than two speeds do.
			o.setMark(r)
			if r.afterGap || stepM > ranM || stepM < ranM*(1-mostShare) {
				return stepM
			}
			return ranM
		case !o.hasMark:
			o.setMark(r)
		case o.sinceMarkM >= stretchM:
			if offM := r.place.minus(o.mark).length() - o.sinceMarkM; math.Abs(offM) < mostShare*o.sinceMarkM {
				o.owedM += offM
			}
			o.setMark(r)
		case standing(last, r):
			o.wander(r, stepM*2)
		}
	}
	paidM := max(-mostShare*ranM, min(o.owedM, mostShare*ranM))
	o.owedM -= paidM
	return ranM + paidM
}

func (o *odometer) setMark(r *row) { o.mark, o.hasMark, o.sinceMarkM = r.place, true, 0 }
