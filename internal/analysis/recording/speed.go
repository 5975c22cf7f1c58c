package recording

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
)

// hardestMS2 is more than any train accelerates or brakes.
const hardestMS2 = 3

// speedometer gives every row a speed: the recorded one, unless it is a spike
// that no train could make and that the positions do not bear out.
type speedometer struct {
	rows    *window
	deriver deriver
}

func newSpeedometer(read func() (row, error), planar bool) *speedometer {
	rows := newWindow(read)
	return &speedometer{rows: rows, deriver: deriver{rows: rows, planar: planar}}
}

func (s *speedometer) next() (row, error) {
	r, err := s.rows.advance()
	if err != nil {
		return row{}, err
	}
	if r.hasSpeed && !interpolated(s.rows.at(-1), r) {
		s.dropSpike()
	}
	if !r.hasSpeed {
		r.speedKmh = s.missingKmh()
	}
	return *r, nil
}

// dropSpike takes the speed from a short run of rows, starting here, that leaps
// away from the speeds on both sides.
func (s *speedometer) dropSpike() {
	const longestRun = 3
	before := s.rows.at(-1)
	for run := 1; run <= longestRun; run++ {
		first, last, after := s.rows.at(0), s.rows.at(run-1), s.rows.at(run)
		if last == nil || !last.hasSpeed || after != nil && !after.hasSpeed {
			return
		}
		// The longer the run, or with one side to judge by, the more it takes.
		marginKmh := 10.0
		if run > 1 || before == nil || after == nil {
			marginKmh = 60
		}
		from, to := leap(before, first, marginKmh), leap(after, last, marginKmh)
		switch {
		case before == nil && after == nil, before != nil && from == 0:
			return
		case before != nil && after != nil && from != to, after != nil && to == 0, s.borneOut(run):
			continue
		case (before == nil || after == nil) && from+to < 0:
			// A hand-made file may well begin or end with a standstill.
			return
		}
		first.fault(FaultSpeed, first.line, "the speed leaps to %.0f km/h, as no train can; ignored", first.speedKmh)
		for offset := range run {
			s.rows.at(offset).hasSpeed = false
		}
		return
	}
}

// leap returns +1 or -1 if r's speed is impossibly far above or below its neighbour's.
func leap(neighbour, r *row, marginKmh float64) int {
	if neighbour == nil {
		return 0
	}
	change := r.speedKmh - neighbour.speedKmh
	if math.Abs(change) <= marginKmh+hardestMS2*units.KmhPerMS*math.Abs(r.timeS-neighbour.timeS) {
		return 0
	}
	return int(math.Copysign(1, change))
}

// borneOut reports whether the places about a run agree better with its speeds
// than with those beside it.
func (s *speedometer) borneOut(run int) bool {
	low, high := -1, run
	before, after := s.rows.at(low), s.rows.at(high)
	if before == nil {
		low, before = 0, after
	}
	if after == nil {
		high, after = run-1, before
	}
	from, to := s.rows.at(low), s.rows.at(high)
	if !from.hasPlace || !to.hasPlace || from.stale || to.stale {
		return false
	}
	withM := 0.0
	for offset := low; offset < high; offset++ {
		withM += runM(s.rows.at(offset), s.rows.at(offset+1))
	}
	withoutM := (before.speedMS() + after.speedMS()) / 2 * (to.timeS - from.timeS)
	movedM := to.place.minus(from.place).length()
	return math.Abs(movedM-withM) < math.Abs(movedM-withoutM)
}

// runM is the distance between two rows by their speeds.
func runM(from, to *row) float64 {
	return (from.speedMS() + to.speedMS()) / 2 * (to.timeS - from.timeS)
}

// missingKmh finds a speed for a row that has none: between recorded speeds
// close by, or else from the places, or else between whatever there is.
func (s *speedometer) missingKmh() float64 {
	const closeS = 5
	r, before, after := s.rows.at(0), s.rows.at(-1), s.nextRecorded(closeS)
	if after == nil {
		if speedMS, ok := s.deriver.speedMS(); ok {
			return min(speedMS*units.KmhPerMS, maxSpeedKmh)
		}
		after = s.nextRecorded(math.Inf(1))
	}
	switch {
	case before == nil && after == nil:
		return 0
	case before == nil:
		return after.speedKmh
	case after == nil:
		return before.speedKmh
	}
	return before.speedKmh + (after.speedKmh-before.speedKmh)*(r.timeS-before.timeS)/(after.timeS-before.timeS)
}

func (s *speedometer) nextRecorded(withinS float64) *row {
	for offset := 1; ; offset++ {
		r := s.rows.at(offset)
		if r == nil || r.timeS-s.rows.at(0).timeS > withinS {
			return nil
		}
		if r.hasSpeed {
			return r
		}
	}
}

// fit is a least-squares line through values over time.
type fit struct {
	n, t, tt float64
	v, tv    vector
}

func (f *fit) add(t float64, v vector) {
	f.n, f.t, f.tt = f.n+1, f.t+t, f.tt+t*t
	f.v, f.tv = f.v.plus(v), f.tv.plus(v.times(t))
}

// at returns the fitted value at a time.
func (f *fit) at(t float64) vector { return f.v.times(1 / f.n).plus(f.slope().times(t - f.t/f.n)) }

func (f *fit) slope() vector {
	spread := f.n*f.tt - f.t*f.t
	if spread <= 0 {
		return vector{}
	}
	return f.tv.times(f.n).minus(f.v.times(f.t)).times(1 / spread)
}
