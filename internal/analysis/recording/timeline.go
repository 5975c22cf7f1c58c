package recording

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
)

// timeline makes times rise strictly, and marks gaps and stale places.
type timeline struct {
	rows     *window
	regularS float64
}

func newTimeline(src *source) *timeline {
	o := &orderer{rows: newWindow(src.next)}
	return &timeline{rows: newWindow(o.next), regularS: max(src.regularS, 3)}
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

// orderer drops or repairs rows whose time does not follow the last one's.
type orderer struct {
	rows *window
	// kept is the last good row. It is held back, to take in those dropped after it.
	kept    row
	hasKept bool
	// early takes in the rows that are dropped before any is kept.
	early  row
	firstS float64
	// shiftS is added to the file's times, after its clock was set back.
	shiftS float64
}

func (o *orderer) next() (row, error) {
	for {
		read, err := o.rows.advance()
		if err != nil {
			if o.hasKept {
				o.hasKept = false
				return o.kept, nil
			}
			return row{}, err
		}
		r := *read
		r.timeS += o.shiftS
		switch {
		case !o.accept(&r):
			if o.hasKept {
				o.kept.absorb(&r)
			} else {
				o.early.absorb(&r)
			}
		case !o.hasKept:
			r.absorb(&o.early)
			o.kept, o.hasKept, o.firstS = r, true, r.timeS
		case r.timeS-o.firstS > maxDurationS:
			return row{}, refuse(r.line, "this is more than %d days after the first sample, which is the limit; check the time and its unit, or split the recording", maxDurationS/secondsPerDay)
		default:
			r, o.kept = o.kept, r
			return r, nil
		}
	}
}

// sameTimeS is the least step that counts as one.
const sameTimeS = 5e-5

// accept reports whether r is to be kept, and lists a fault on it if not.
func (o *orderer) accept(r *row) bool {
	stepS := r.timeS - o.kept.timeS
	switch {
	case !r.hasPlace && !r.hasSpeed && r.faultIndex(FaultSpeed) < 0:
		// A row for a key or a code alone is no flaw, and keeps its own time.
		if o.hasKept && stepS > sameTimeS && (r.Keys != 0 || r.HasCode) && !o.isAhead() {
			return true
		}
		if r.Keys == 0 && !r.HasCode && r.faults == nil {
			r.fault(FaultMissing, r.line, "no position and no speed; the row is skipped")
		}
	case !o.hasKept:
		return true
	case math.Abs(stepS) <= sameTimeS && r.isStep:
		// An instant may take several steps, and the last knows most of it.
		r.absorb(&o.kept)
		r.HasCode = !r.NoRSC
		o.kept = *r
	case math.Abs(stepS) <= sameTimeS:
		r.fault(FaultRepeatedTime, r.line, "the time repeats; the rows are taken as one")
		o.merge(r)
	case stepS > 0 && o.isAhead():
		r.fault(FaultTimeOrder, r.line, "the time is ahead of the rows that follow; the row is skipped")
	case stepS > 0:
		return true
	case o.isCopy():
		r.fault(FaultRepeatedTime, r.line, "the row repeats an earlier one; skipped")
		r.Keys = 0
	case o.clockWasSetBack():
		r.fault(FaultTimeOrder, r.line, "the clock goes back by %.6g s; later times are moved to follow on", -stepS)
		shiftS := o.rows.at(1).timeS - o.rows.at(0).timeS - stepS
		o.shiftS += shiftS
		r.timeS += shiftS
		return true
	default:
		r.fault(FaultTimeOrder, r.line, "the time goes back by %.6g s; the row is skipped", -stepS)
	}
	return false
}

// merge takes in a row with the same time as the kept one. A coarse clock must
// not hide a peak, so the higher speed stands if a train could have reached it.
func (o *orderer) merge(r *row) {
	k := &o.kept
	if r.hasSpeed && (!k.hasSpeed || r.speedKmh > k.speedKmh && r.speedKmh-k.speedKmh < hardestMS2*units.KmhPerMS) {
		k.speedKmh, k.hasSpeed = r.speedKmh, true
	}
	if r.hasPlace && !k.hasPlace {
		k.place, k.hasPlace = r.place, true
	}
	if r.HasCode {
		k.Code, k.HasCode = r.Code, true
	}
}

// isAhead reports whether the next two rows lie between the kept one and this.
func (o *orderer) isAhead() bool {
	for offset := 1; offset <= 2; offset++ {
		r := o.rows.at(offset)
		if r == nil || r.timeS >= o.rows.at(0).timeS || r.timeS+o.shiftS <= o.kept.timeS {
			return false
		}
	}
	return true
}

// isCopy reports whether the row was seen before, as where two exports overlap.
func (o *orderer) isCopy() bool {
	r := o.rows.at(0)
	for offset := -1; o.rows.at(offset) != nil; offset-- {
		if old := o.rows.at(offset); old.timeS == r.timeS && old.speedKmh == r.speedKmh && old.place.minus(r.place).length() < 0.5 {
			return true
		}
	}
	return false
}

// clockWasSetBack reports whether the rows go on from this earlier time.
func (o *orderer) clockWasSetBack() bool {
	const rows = 3
	for offset := 1; offset <= rows; offset++ {
		r := o.rows.at(offset)
		if r == nil || r.timeS < o.rows.at(offset-1).timeS+sameTimeS || r.timeS+o.shiftS > o.kept.timeS {
			return false
		}
	}
	return true
}
