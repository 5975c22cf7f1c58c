package recording

import "math"

// pauseCutter takes out the time for which a simulator was paused while its log's
// clock ran on. Such rows repeat one place and one speed. A receiver that has lost
// the sky repeats them too, but its place then leaps to where the train has got to.
type pauseCutter struct {
	rows *window
	// cutS is the time taken out so far.
	cutS float64
}

func (p *pauseCutter) next() (row, error) {
	read, err := p.rows.advance()
	if err != nil {
		return row{}, err
	}
	r, earlierCutS := *read, p.cutS
	if p.pausesHere() {
		first, endS := p.rows.at(1).line, r.timeS
		for next := p.rows.at(1); next != nil && frozen(&r, next); next = p.rows.at(1) {
			r.absorb(next)
			endS = next.timeS
			p.rows.current++
		}
		r.fault(FaultPause, first, "the place and the speed stand still for %.0f s, as in a paused game; that time is left out", endS-r.timeS)
		p.cutS += endS - r.timeS
	}
	if earlierCutS > 0 {
		r.timeS = math.Round((r.timeS-earlierCutS)*1e5) / 1e5
	}
	return r, nil
}

func frozen(r, later *row) bool {
	return later.hasPlace && later.hasSpeed && later.place == r.place && later.speedKmh == r.speedKmh
}

// pausesHere reports whether the rows after the current one are a pause.
func (p *pauseCutter) pausesHere() bool {
	const movingKmh, leastM = 3, 5
	before, r := p.rows.at(-1), p.rows.at(0)
	if !r.hasPlace || !r.hasSpeed || r.speedKmh < movingKmh || r.isStep || before != nil && frozen(r, before) {
		return false
	}
	n := 0
	for next := p.rows.at(1); next != nil && frozen(r, next); next = p.rows.at(n + 1) {
		n++
	}
	if n == 0 {
		return false
	}
	last, after := p.rows.at(n), p.rows.at(n+1)
	missedM := r.speedMS() * (last.timeS - r.timeS)
	// excessM is how much further the place moves in a step than the speed accounts for.
	excessM := func(from, to *row) float64 {
		if !from.hasPlace || !to.hasPlace {
			return math.Inf(1)
		}
		return to.place.minus(from.place).length() - r.speedMS()*(to.timeS-from.timeS)
	}
	switch {
	case missedM < leastM:
		return false
	case after == nil:
		// With nothing to follow, only places that moved finely before tell a pause from coarse ones.
		return before != nil && excessM(before, r) < leastM
	default:
		return excessM(last, after) < missedM/3 && (before == nil || excessM(before, r) < max(leastM, missedM/3))
	}
}
