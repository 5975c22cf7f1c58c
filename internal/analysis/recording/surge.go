package recording

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
)

// surgeFilter takes out speeds that a train cannot have reached from those before
// them. They may last for many seconds, and the positions may seem to bear them out,
// as when a receiver's fix has fallen behind and catches up. It only ever lowers a speed.
type surgeFilter struct {
	rows   *window
	planar bool
	// judgedToS is the time up to which a surge has been dealt with.
	judgedToS float64
	lag       lag
}

// lag follows a fix from the moment that its speed fell as no train's can.
type lag struct {
	// levelKmh is the speed before that, and behindM how far the fix has fallen behind it.
	levelKmh, behindM float64
	untilS            float64
}

const (
	// A speed may change by scatterKmh more than the train's does, through noise and rounding.
	scatterKmh = 10
	// strongestMS2 is more than any train accelerates.
	strongestMS2 = 2
	// A surge is over within surgeS, and a fix catches up within lagS of falling behind.
	surgeS, lagS = 60, 120
	// backKmh is how near to its earlier level a speed must come, to be back there.
	backKmh     = 3
	underWayKmh = 40
)

func newSurgeFilter(read func() (row, error), planar bool) *surgeFilter {
	return &surgeFilter{rows: newWindow(read), planar: planar, judgedToS: math.Inf(-1), lag: lag{untilS: math.Inf(-1)}}
}

func (f *surgeFilter) next() (row, error) {
	r, err := f.rows.advance()
	if err != nil {
		return row{}, err
	}
	if last := f.rows.at(-1); last != nil && !r.isStep && r.timeS > f.judgedToS {
		f.followLag(last, r)
		if r.speedKmh > last.speedKmh {
			f.judgeRise(last, r)
		}
	}
	return *r, nil
}

func (f *surgeFilter) followLag(last, r *row) {
	l := &f.lag
	if r.timeS > l.untilS && r.speedKmh < last.speedKmh && f.firstImpossible(-1) >= 0 {
		*l = lag{levelKmh: last.speedKmh, untilS: r.timeS + lagS}
	}
	if r.timeS <= l.untilS {
		l.behindM += max(0, l.levelKmh-r.speedKmh) / units.KmhPerMS * (r.timeS - last.timeS)
	}
}

// firstImpossible returns the offset of a row in the next seconds whose speed is too far
// above (+1) or below (-1) the last row's for any train, or -1 if there is none.
func (f *surgeFilter) firstImpossible(direction float64) int {
	const withinS = 10
	last := f.rows.at(-1)
	for offset := 0; ; offset += 1 + offset/4 {
		r := f.rows.at(offset)
		if r == nil || offset > 0 && r.timeS-last.timeS > withinS {
			return -1
		}
		ms2 := float64(hardestMS2)
		switch {
		case direction > 0 && r.spreadKmh > 0:
			// Smoothing has flattened the rise, so it is held to what an engine's power really gives.
			const downhillMS2, wattsPerKg = 0.3, 25
			ms2 = min(strongestMS2, downhillMS2+wattsPerKg/max(last.speedMS(), 1))
		case direction > 0:
			ms2 = strongestMS2
		}
		if direction*(r.speedKmh-last.speedKmh) > scatterKmh+ms2*units.KmhPerMS*(r.timeS-last.timeS) {
			return offset
		}
	}
}

func (f *surgeFilter) judgeRise(last, r *row) {
	lagging := f.planar && r.timeS <= f.lag.untilS
	levelKmh := last.speedKmh
	if r.timeS <= f.lag.untilS {
		levelKmh = max(levelKmh, f.lag.levelKmh)
	}
	if r.speedKmh <= levelKmh {
		return
	}
	peak := f.firstImpossible(+1)
	if peak < 0 {
		// A fix can catch up gently. Then it gains no more than it had lost.
		if lagging && r.speedKmh > f.lag.levelKmh+backKmh && last.speedKmh <= f.lag.levelKmh+backKmh {
			if end := f.returnsAt(0, levelKmh); end > 0 && f.gainedM(end, levelKmh) < 1.25*f.lag.behindM {
				f.flatten(end, levelKmh)
			}
		}
		return
	}
	// The fault may be a dip before the rise, so the level is the highest of the last seconds.
	const recentS = 10
	for offset := -2; f.rows.at(offset) != nil && last.timeS-f.rows.at(offset).timeS <= recentS; offset-- {
		levelKmh = max(levelKmh, f.rows.at(offset).speedKmh)
	}
	top := f.rows.at(peak)
	// Among noisy fixes, a train that sets off is told from one that stands only once it is well under way.
	const unnoticedKmh = 30
	if top.speedKmh <= levelKmh+backKmh || top.spreadKmh > 0 && top.speedKmh < unnoticedKmh {
		return
	}
	end := f.returnsAt(peak, levelKmh)
	if laterKmh := f.laterKmh(); end == 0 && f.planar && laterKmh < top.speedKmh-scatterKmh {
		// The fix lagged too gently to be seen, so the true level is the one after the surge.
		levelKmh, lagging = laterKmh, true
		end = f.returnsAt(peak, levelKmh)
	}
	// With coordinates, a large step that is soon undone is a receiver's, however even it is.
	const largeKmh = 35
	undone := f.planar && end > 0 && max(f.rawKmh(peak), f.rawKmh(peak+1)) > levelKmh+largeKmh
	switch {
	case !lagging && !undone && f.holdsSteady(peak):
		r.fault(FaultSpeed, top.line, "the speed steps from %.0f to %.0f km/h, as no train's can; it is believed, since it then holds steady", last.speedKmh, top.speedKmh)
		f.judgedToS = top.timeS
	case end > 0 && (levelKmh >= underWayKmh || f.rows.at(end).timeS-r.timeS < recentS):
		// From a crawl, a longer surge may be a real run whose start the receiver missed.
		f.flatten(end, levelKmh)
	default:
		f.ramp(top, levelKmh)
	}
}

// laterKmh is the usual speed over the second half of the time in which a surge ends, or +Inf if there is none.
func (f *surgeFilter) laterKmh() float64 {
	var speeds []float64
	for offset := 1; f.rows.at(offset) != nil && f.rows.at(offset).timeS-f.rows.at(0).timeS <= surgeS; offset++ {
		if r := f.rows.at(offset); r.timeS-f.rows.at(0).timeS > surgeS/2 {
			speeds = append(speeds, r.speedKmh)
		}
	}
	if speeds == nil {
		return math.Inf(1)
	}
	return median(speeds)
}

// holdsSteady reports whether the rise through a row ends in a speed that stays exactly as
// it is for some seconds. A receiver's flaws are never so even; a hand-made file's steps are.
func (f *surgeFilter) holdsSteady(offset int) bool {
	const sameKmh, shortestS, longestRiseS = 0.5, 1.9, 10
	top := f.rows.at(offset)
	levelKmh, sinceS := f.rawKmh(offset), top.timeS
	for top.spreadKmh == 0 && sinceS-top.timeS <= longestRiseS {
		offset++
		r := f.rows.at(offset)
		if r == nil {
			return false
		}
		switch kmh := f.rawKmh(offset); {
		case kmh < levelKmh-sameKmh:
			return false
		case kmh > levelKmh+sameKmh:
			levelKmh, sinceS = kmh, r.timeS
		case r.timeS-sinceS > shortestS:
			return true
		}
	}
	return false
}

// rawKmh is a row's recorded speed, or else that of the step to it. A derived speed blurs the ends of a step.
func (f *surgeFilter) rawKmh(offset int) float64 {
	last, r := f.rows.at(offset-1), f.rows.at(offset)
	if r.hasSpeed || !r.hasPlace || !last.hasPlace {
		return r.speedKmh
	}
	return r.place.minus(last.place).length() / (r.timeS - last.timeS) * units.KmhPerMS
}

// returnsAt returns the offset of the first row after one at which the speed is back
// at a level, or 0 if there is none in time.
func (f *surgeFilter) returnsAt(after int, levelKmh float64) int {
	for offset := after + 1; ; offset++ {
		switch r := f.rows.at(offset); {
		case r == nil || r.timeS-f.rows.at(0).timeS > surgeS:
			return 0
		case r.speedKmh <= levelKmh+backKmh:
			return offset
		}
	}
}

// gainedM is how much further than at a level the rows before end take the train.
func (f *surgeFilter) gainedM(end int, levelKmh float64) (metres float64) {
	for offset := range end {
		r := f.rows.at(offset)
		metres += max(0, r.speedKmh-levelKmh) / units.KmhPerMS * (r.timeS - f.rows.at(offset-1).timeS)
	}
	return metres
}

// flatten holds the rows before end to a level.
func (f *surgeFilter) flatten(end int, levelKmh float64) {
	first, topKmh := f.rows.at(0), 0.0
	if first.timeS <= f.lag.untilS {
		// The train did run the distance that the fix had lost.
		first.caughtUpM = min(f.gainedM(end, levelKmh), f.lag.behindM)
		f.lag.behindM -= first.caughtUpM
	}
	for offset := range end {
		r := f.rows.at(offset)
		topKmh = max(topKmh, r.speedKmh)
		r.speedKmh, r.doubt = min(r.speedKmh, levelKmh), doubtSurge
	}
	f.judgedToS = f.rows.at(end - 1).timeS
	first.fault(FaultSpeed, first.line, "the speed surges to %.0f km/h for %.0f s, as no train's can; it is taken to have stayed at %.0f",
		topKmh, f.rows.at(end).timeS-first.timeS, levelKmh)
}

const doubtSurge = "the speed rose here as no train's can"

// ramp deals with a speed that stays up. Either it or the one before is wrong, so the
// train is taken to reach it no sooner than a brisk one could.
func (f *surgeFilter) ramp(top *row, levelKmh float64) {
	const briskMS2 = 1
	last, first := f.rows.at(-1), f.rows.at(0)
	first.fault(FaultSpeed, top.line, "the speed leaps from %.0f to %.0f km/h, as no train's can; it is taken to rise at %d m/s²", last.speedKmh, top.speedKmh, briskMS2)
	for offset, topS := 0, top.timeS; f.rows.at(offset) != nil; offset++ {
		r := f.rows.at(offset)
		mostKmh := levelKmh + briskMS2*units.KmhPerMS*(r.timeS-last.timeS)
		if r.timeS > topS && r.speedKmh <= mostKmh {
			return
		}
		r.speedKmh, r.doubt, f.judgedToS = min(r.speedKmh, mostKmh), doubtSurge, r.timeS
	}
}
