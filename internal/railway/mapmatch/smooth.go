package mapmatch

import "math"

// The fixes that are averaged lie within so many seconds, and so many fixes, to each side.
const smoothingS, smoothingFixes = 5, 12

// smooth sets each AtM from a parabola through the positions around it. A parabola is a
// steady acceleration, so the train's real motion is kept. Where it misses a position by
// more than the noise explains, there is a jump, and that is left as it is to be seen.
func (t *trace) smooth(places []Place) {
	var timesS, rawM []float64
	var indexes []int
	for i, p := range places {
		if p.OK {
			timesS, rawM, indexes = append(timesS, t.fixes[i].TimeS), append(rawM, p.RawM), append(indexes, i)
		}
	}
	mostMissM := 4 * noiseM(timesS, rawM)
	for i, index := range indexes {
		from, to := i, i+1
		for from > max(i-smoothingFixes, 0) && timesS[i]-timesS[from-1] <= smoothingS {
			from--
		}
		for to < min(i+1+smoothingFixes, len(indexes)) && timesS[to]-timesS[i] <= smoothingS {
			to++
		}
		if atM, missM := parabola(timesS[from:to], rawM[from:to], i-from); missM <= mostMissM {
			places[index].AtM = atM
		}
	}
}

// noiseM estimates the standard deviation of the positions, from how far each lies from
// the straight between its neighbours.
func noiseM(timesS, rawM []float64) float64 {
	var missesM []float64
	for i := 1; i+1 < len(rawM); i++ {
		if spanS := timesS[i+1] - timesS[i-1]; spanS > 0 && spanS <= 2*smoothingS {
			share := (timesS[i] - timesS[i-1]) / spanS
			// The neighbours' own noise is in the miss too.
			scale := math.Sqrt(1 + share*share + (1-share)*(1-share))
			missesM = append(missesM, math.Abs(rawM[i-1]+share*(rawM[i+1]-rawM[i-1])-rawM[i])/scale)
		}
	}
	return deviationPerMedian * quantile(missesM, 0.5)
}

// parabola fits one by least squares. It returns its value at one of the points, and its
// worst miss, which is infinite if the points are too few to average.
func parabola(timesS, rawM []float64, at int) (valueM, missM float64) {
	const leastPoints = 5
	var s [5]float64 // the sums of the powers of time
	var y [3]float64 // the same, weighted by position
	for i := range timesS {
		power := 1.0
		for k := range s {
			if s[k] += power; k < len(y) {
				y[k] += power * (rawM[i] - rawM[at])
			}
			power *= timesS[i] - timesS[at]
		}
	}
	determinant := func(a, b, c [3]float64) float64 {
		return a[0]*(b[1]*c[2]-b[2]*c[1]) - a[1]*(b[0]*c[2]-b[2]*c[0]) + a[2]*(b[0]*c[1]-b[1]*c[0])
	}
	c0, c1, c2 := [3]float64(s[0:3]), [3]float64(s[1:4]), [3]float64(s[2:5])
	whole := determinant(c0, c1, c2)
	if len(timesS) < leastPoints || whole < 1e-6 {
		return 0, math.Inf(1)
	}
	offset, speed, curve := determinant(y, c1, c2)/whole, determinant(c0, y, c2)/whole, determinant(c0, c1, y)/whole
	for i := range timesS {
		dt := timesS[i] - timesS[at]
		missM = max(missM, math.Abs(rawM[at]+offset+speed*dt+curve*dt*dt-rawM[i]))
	}
	return rawM[at] + offset, missM
}
