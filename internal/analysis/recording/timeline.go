package recording

import "math"

// timeline makes times rise strictly, and marks gaps and stale places.
type timeline struct {
	rows     *window
	regularS float64
}

func newTimeline(read func() (row, error), regularS float64) *timeline {
	return &timeline{rows: newWindow(read), regularS: max(regularS, 3)}
}

func (t *timeline) next() (row, error) {
	r, err := t.rows.advance()
	if err != nil {
		return row{}, err
	}
	if last := t.rows.at(-1); last != nil {
		const unusual = 4
		if stepS := r.timeS - last.timeS; stepS > t.regularS && stepS > unusual*t.usualStepS() {
			r.afterGap = true
			r.fault(FaultGap, r.line, "no samples for %.0f s", stepS)
		}
		r.stale = !r.afterGap && !interpolated(last, r) && r.hasPlace && last.hasPlace && r.place == last.place && t.repeatsOnTheMove()
	}
	return *r, nil
}

// usualStepS is the longer of the usual steps before and after the current one,
// so that a change of rate is no gap. With too few rows to tell it is infinite.
func (t *timeline) usualStepS() float64 {
	const side, fewest = 7, 3
	usualS := 0.0
	for _, first := range []int{-side, 1} {
		steps := make([]float64, 0, side)
		for offset := first; offset < first+side; offset++ {
			if from, to := t.rows.at(offset-1), t.rows.at(offset); from != nil && to != nil {
				steps = append(steps, to.timeS-from.timeS)
			}
		}
		if len(steps) >= fewest {
			usualS = max(usualS, median(steps))
		}
	}
	if usualS == 0 {
		return math.Inf(1)
	}
	return usualS
}

// repeatsOnTheMove reports whether the current place, which equals the last, is
// from a receiver that is slower than the logger or has lost the sky.
func (t *timeline) repeatsOnTheMove() bool {
	const movingKmh, longestS = 5, 3
	r, last := t.rows.at(0), t.rows.at(-1)
	if r.hasSpeed && last.hasSpeed {
		return min(r.speedKmh, last.speedKmh) > movingKmh
	}
	// No train stops dead, or sets off at speed.
	for _, direction := range []int{1, -1} {
		near := r
		for offset := direction; ; offset += direction {
			far := t.rows.at(offset)
			if far == nil || !far.hasPlace {
				break
			}
			if far.place != r.place {
				stepS := math.Abs(far.timeS - near.timeS)
				if far.place.minus(r.place).length()/stepS > 2+hardestMS2*stepS {
					return true
				}
				break
			}
			if near = far; math.Abs(far.timeS-r.timeS) > longestS {
				break
			}
		}
	}
	return false
}
