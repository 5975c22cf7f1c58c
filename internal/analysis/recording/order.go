package recording

import (
	"io"
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
)

// orderer drops or repairs rows whose time does not follow the last one's.
// Where the time and the train both go back, a save was loaded, and it ends the run.
type orderer struct {
	rows   *window
	planar bool
	// reloaded says that the run has ended, and that the next row begins another.
	reloaded bool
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
		o.reloaded = o.reloaded || o.reloadsNext()
		read, err := (*row)(nil), io.EOF
		if !o.reloaded {
			read, err = o.rows.advance()
		}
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

// resume begins the run after a reload, and reports whether there is one. Its times
// stay on the file's count, which a line's aspects refer to, unless they are before its start.
func (o *orderer) resume() bool {
	if !o.reloaded {
		return false
	}
	*o = orderer{rows: o.rows, planar: o.planar, shiftS: max(0, -o.rows.at(1).timeS)}
	return true
}

// reloadsNext reports whether the next row goes back in time, to a train that is
// elsewhere or at another speed, and the rows after it go on from there.
func (o *orderer) reloadsNext() bool {
	const clockS = 3
	k, r := &o.kept, o.rows.at(1)
	if !o.hasKept || r == nil || r.timeS+o.shiftS > k.timeS-sameTimeS || r.timeS >= o.rows.at(0).timeS || !o.goesOnFrom(1) {
		return false
	}
	// A save begins with the row at which it was made. Two exports that overlap agree to their end.
	offset := 1
	for o.rows.at(offset) != nil && o.isCopy(offset) {
		offset++
	}
	if own := o.rows.at(offset); own == nil || own.timeS+o.shiftS > k.timeS {
		return false
	}
	if !k.hasPlace || !r.hasPlace {
		return k.hasSpeed && r.hasSpeed && (offset > 1 || math.Abs(r.speedKmh-k.speedKmh) > scatterKmh+hardestMS2*units.KmhPerMS)
	}
	if !o.planar && r.place.x < k.place.x-slackM {
		return true
	}
	// After a clock was set back, the step to the next row is as long as those about it.
	stepM := max(o.rows.at(2).place.minus(r.place).length(), clockS*k.speedMS())
	return r.place.minus(k.place).length() > 2*stepM+slackM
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
	case o.isCopy(0):
		r.fault(FaultRepeatedTime, r.line, "the row repeats an earlier one; skipped")
		r.Keys = 0
	case o.goesOnFrom(0):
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

// isCopy reports whether the row at an offset repeats one that has been read, as
// where two exports overlap.
func (o *orderer) isCopy(at int) bool {
	r := o.rows.at(at)
	for offset := min(at-1, 0); o.rows.at(offset) != nil; offset-- {
		if old := o.rows.at(offset); old.timeS == r.timeS && old.speedKmh == r.speedKmh && old.place.minus(r.place).length() < 0.5 {
			return true
		}
	}
	return false
}

// goesOnFrom reports whether the rows go on from the earlier time of the one at an offset.
func (o *orderer) goesOnFrom(at int) bool {
	const rows = 3
	for offset := at + 1; offset <= at+rows; offset++ {
		r := o.rows.at(offset)
		if r == nil || r.timeS < o.rows.at(offset-1).timeS+sameTimeS || r.timeS+o.shiftS > o.kept.timeS {
			return false
		}
	}
	return true
}
