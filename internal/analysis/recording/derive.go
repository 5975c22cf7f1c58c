package recording

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/units"
)

// deriver works out speeds from places. It smooths only as much as the noise in
// them demands, so that exact positions keep every peak.
type deriver struct {
	rows   *window
	planar bool
	// noiseM is the scatter of the places, as last measured at noiseAtS.
	noiseM, noiseAtS float64
	// spreadMS is how far a speed may be out, as measured at the same time.
	spreadMS float64
	hasNoise bool

	legs    []leg
	scratch []float64
}

// leg is the movement between two neighbouring places.
type leg struct {
	// fromS and toS count from the current row.
	fromS, toS float64
	velocity   vector
}

func (l leg) seconds() float64 { return l.toS - l.fromS }

const (
	// judgeS is how far each way a leg is compared with others. A flaw must last
	// longer than this to pass for motion.
	judgeS = 6
	// surveyS is how far each way noise is measured, and rest told from creeping.
	surveyS = 15
	// exactM is the noise under which places are taken as exact.
	exactM = 0.05
)

// speedMS returns the speed at the current row, if there are places about it.
func (d *deriver) speedMS() (float64, bool) {
	const remeasureS = 2
	if nowS := d.rows.at(0).timeS; !d.hasNoise || nowS-d.noiseAtS > remeasureS {
		d.collect(surveyS, 12)
		d.noiseM, d.noiseAtS, d.hasNoise = d.measureNoise(), nowS, true
		d.spreadMS = d.measureSpread()
	}
	d.rows.at(0).spreadKmh = d.spreadMS*units.KmhPerMS + d.settlingKmh()
	if d.collect(judgeS, 3); len(d.legs) == 0 {
		return 0, false
	}
	stepS := d.legs[d.here()].seconds()
	halfS := d.smoothingS(stepS)
	if halfS > judgeS {
		d.collect(halfS, 3)
	}
	arriving := slices.IndexFunc(d.legs, func(l leg) bool { return l.toS == 0 })
	recorded := d.legs[max(arriving, 0)]
	d.replaceJumps()
	if arriving >= 0 {
		d.rows.at(0).leapM = recorded.velocity.minus(d.legs[arriving].velocity).length() * recorded.seconds()
	}
	speedMS := d.exactSpeedMS()
	if halfS > stepS {
		speedMS = d.fittedSpeedMS(halfS)
	}
	if (d.planar || d.noiseM > exactM) && d.wanders(speedMS) {
		return 0, true
	}
	return speedMS, true
}

// collect gathers the legs within seconds, and at least atLeast rows, each way.
func (d *deriver) collect(seconds float64, atLeast int) {
	d.legs = d.legs[:0]
	nowS := d.rows.at(0).timeS
	var last *row
	for offset, end := d.rows.reach(-1, seconds, atLeast), d.rows.reach(1, seconds, atLeast); offset <= end; offset++ {
		r := d.rows.at(offset)
		if !r.hasPlace || r.stale {
			continue
		}
		if last != nil {
			d.legs = append(d.legs, leg{last.timeS - nowS, r.timeS - nowS, r.place.minus(last.place).times(1 / (r.timeS - last.timeS))})
		}
		last = r
	}
}

// here returns the index of the leg that leaves the current row, or the last.
func (d *deriver) here() int {
	if i := slices.IndexFunc(d.legs, func(l leg) bool { return l.toS > 0 }); i >= 0 {
		return i
	}
	return len(d.legs) - 1
}

// measureNoise estimates the scatter of places from their third differences,
// which steady acceleration leaves at 0 and noise raises to about three times itself.
func (d *deriver) measureNoise() float64 {
	const fewest = 6
	d.scratch = d.scratch[:0]
	for i := 2; i < len(d.legs); i++ {
		a, b, c := d.legs[i-2], d.legs[i-1], d.legs[i]
		share := (a.seconds() + b.seconds()) / (a.seconds() + 2*b.seconds() + c.seconds())
		expected := a.velocity.plus(c.velocity.minus(a.velocity).times(share))
		d.scratch = append(d.scratch, 2*b.velocity.minus(expected).length()*b.seconds())
	}
	if len(d.scratch) < fewest {
		return 0
	}
	return median(d.scratch) / 3
}

// measureSpread estimates how far a fitted speed may be out. Noise that is new at each
// fix is evened out by the fit. A phone's fix also strays and comes back over many seconds,
// which is not; that shows as places further from a smooth motion than the noise explains.
func (d *deriver) measureSpread() float64 {
	const sigmas, strayS = 3, 1.5
	if !d.planar || d.noiseM <= exactM {
		return 0
	}
	// The velocity is fitted with a straight line, and what that leaves is added up into places.
	var velocities, places fit
	for _, l := range d.legs {
		velocities.add((l.fromS+l.toS)/2, l.velocity)
	}
	var off vector
	offs := make([]vector, len(d.legs))
	for i, l := range d.legs {
		off = off.plus(l.velocity.minus(velocities.at((l.fromS + l.toS) / 2)).times(l.seconds()))
		offs[i] = off
		places.add(l.toS, off)
	}
	squares := 0.0
	for i, l := range d.legs {
		awayM := offs[i].minus(places.at(l.toS)).length()
		squares += awayM * awayM / float64(len(d.legs))
	}
	stepS := d.legs[d.here()].seconds()
	halfS := max(d.smoothingS(stepS), stepS)
	noiseMS := d.noiseM * math.Sqrt(1.5*stepS/(halfS*halfS*halfS))
	strayM := math.Sqrt(max(0, squares-4*d.noiseM*d.noiseM))
	return sigmas*noiseMS/2 + min(strayM, 8*d.noiseM)/max(strayS, stepS)
}

// settlingKmh is the further spread in the first seconds after a gap, while a receiver
// finds its place again.
func (d *deriver) settlingKmh() float64 {
	const settlingS, kmh = 10, 25
	first, next := d.rows.at(d.rows.reach(-1, settlingS, 0)), d.rows.at(d.rows.reach(1, settlingS, 0)+1)
	// Between two gaps there may be too few fixes to show how rough they are.
	if d.planar && first.afterGap && (d.noiseM > exactM || next != nil && next.afterGap) {
		return kmh
	}
	return 0
}

// smoothingS is how far each way a fit must reach to bring the noise in the
// speed down to about half a km/h.
func (d *deriver) smoothingS(stepS float64) float64 {
	const wantedMS, longestS = 0.15, 9
	return min(math.Cbrt(1.5*stepS*d.noiseM*d.noiseM/(wantedMS*wantedMS)), longestS)
}

// replaceJumps gives the usual velocity to legs far from it, but only where the
// velocity changes as no train's can. A real peak is never that abrupt.
func (d *deriver) replaceJumps() {
	abrupt := false
	for i := 1; i < len(d.legs) && !abrupt; i++ {
		a, b := d.legs[i-1], d.legs[i]
		stepS := (a.seconds() + b.seconds()) / 2
		possibleMS := min(1+hardestMS2*stepS, 4+hardestMS2/2*stepS) + 13*d.noiseM/stepS
		abrupt = b.velocity.minus(a.velocity).length() > possibleMS
	}
	if !abrupt {
		return
	}
	usual := vector{d.medianOf(func(l leg) float64 { return l.velocity.x }), d.medianOf(func(l leg) float64 { return l.velocity.y })}
	for i := range d.legs {
		l := &d.legs[i]
		awayS := math.Abs(l.fromS+l.toS) / 2
		if off := l.velocity.minus(usual); off.length() > 1.5+awayS/2+8*d.noiseM/l.seconds() && !d.holdsSteady(i) {
			l.velocity = usual
			d.cancel(i-1, off, usual)
			d.cancel(i+1, off, usual)
		}
	}
}

// holdsSteady reports whether a leg is one of a few, over some seconds, at the
// very same velocity. A receiver's flaws are never so even; a hand-made file is.
func (d *deriver) holdsSteady(i int) bool {
	const sameMS, fewest, shortestS = 0.15, 3, 1.9
	same := func(j int) bool {
		return j >= 0 && j < len(d.legs) && d.legs[j].velocity.minus(d.legs[i].velocity).length() < sameMS
	}
	first, last := i, i
	for same(first - 1) {
		first--
	}
	for same(last + 1) {
		last++
	}
	return last-first+1 >= fewest && d.legs[last].toS-d.legs[first].fromS > shortestS
}

// cancel replaces a leg that makes up for its neighbour's being off, since one
// wild place spoils both the leg to it and the leg from it.
func (d *deriver) cancel(i int, off, usual vector) {
	if i >= 0 && i < len(d.legs) && d.legs[i].velocity.minus(usual).plus(off).length() < off.length()/2 {
		d.legs[i].velocity = usual
	}
}

func (d *deriver) medianOf(value func(leg) float64) float64 {
	d.scratch = d.scratch[:0]
	for _, l := range d.legs {
		d.scratch = append(d.scratch, value(l))
	}
	// Of two middle values the smaller is taken, since a jump adds speed.
	slices.Sort(d.scratch)
	low, high := d.scratch[(len(d.scratch)-1)/2], d.scratch[len(d.scratch)/2]
	if math.Abs(low) < math.Abs(high) {
		return low
	}
	return high
}

// exactSpeedMS finds the speed where two legs meet. It is never above the mean
// speed of both, and the fastest leg of a peak keeps its own.
func (d *deriver) exactSpeedMS() float64 {
	i := d.here()
	speed := func(i int) float64 { return d.legs[max(0, min(i, len(d.legs)-1))].velocity.length() }
	// towards carries the trend of legs far and near on to the current row.
	towards := func(far, near int) float64 {
		if far < 0 || far >= len(d.legs) {
			return speed(near)
		}
		farS, nearS := (d.legs[far].fromS+d.legs[far].toS)/2, (d.legs[near].fromS+d.legs[near].toS)/2
		return speed(near) - nearS*(speed(near)-speed(far))/(nearS-farS)
	}
	switch {
	case d.legs[i].toS <= 0:
		return max(0, min(towards(i-1, i), speed(i)))
	case d.legs[i].fromS < 0:
		return speed(i)
	case i == 0:
		return max(0, min(towards(1, 0), speed(0)))
	}
	before, after := speed(i-1), speed(i)
	switch {
	case before == 0 || after == 0:
		return 0
	case before > after && before > speed(i-2), after > before && after > speed(i+1):
		return max(before, after)
	}
	return max(min(before, after), min((towards(i-2, i-1)+towards(i+1, i))/2, max(before, after)))
}

// fittedSpeedMS fits a steady motion to the places within halfS each way. At the
// end of a recording the fit reaches as much further the other way as it can.
func (d *deriver) fittedSpeedMS(halfS float64) float64 {
	fromS, toS := -halfS, halfS
	if shortS := d.legs[0].fromS - fromS; shortS > 0 {
		toS += shortS
	} else if shortS := toS - d.legs[len(d.legs)-1].toS; shortS > 0 {
		fromS -= shortS
	}
	var f fit
	var place vector
	for _, l := range d.legs {
		if middleS := (l.fromS + l.toS) / 2; middleS < fromS || middleS > toS {
			continue
		}
		if f.n == 0 {
			f.add(l.fromS, place)
		}
		place = place.plus(l.velocity.times(l.seconds()))
		f.add(l.toS, place)
	}
	if f.n == 0 {
		return d.exactSpeedMS()
	}
	return f.slope().length()
}

// wanders reports whether a low speed is only that of a fix that drifts about a
// standing train: it gets nowhere, in the seconds before or in those after.
func (d *deriver) wanders(speedMS float64) bool {
	const stillMS, briskMS, driftM = 0.3, 5, 8
	if speedMS < stillMS || speedMS > briskMS {
		return speedMS < stillMS
	}
	d.collect(surveyS, 1)
	d.replaceJumps()
	var moved [2]vector
	var pathM, spanS [2]float64
	for _, l := range d.legs {
		side := 0
		if l.toS > 0 {
			side = 1
		}
		moved[side] = moved[side].plus(l.velocity.times(l.seconds()))
		pathM[side] += l.velocity.length() * l.seconds()
		spanS[side] += l.seconds()
	}
	near, aimless := true, false
	for side := range moved {
		netM := moved[side].length()
		near = near && netM <= driftM+4*d.noiseM
		aimless = aimless || spanS[side] > surveyS/2 && netM < pathM[side]/3
	}
	return near && spanS[0]+spanS[1] > surveyS/2 || aimless && speedMS < 1+d.noiseM/2
}
