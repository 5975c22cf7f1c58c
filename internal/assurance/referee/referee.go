package referee

import (
	"fmt"
	"math"
	"slices"
)

// Referee judges one run. Give it every sample in order, then ask for the verdict.
type Referee struct {
	course   *Course
	lineside Lineside
	verdict  Verdict

	started     bool
	now, before Sample
	// stepS is the last sampling step, and longestS the longest so far. Every deadline allows one.
	stepS, longestS float64
	// furthestM is how far the front has got in the direction selected.
	furthestM float64
	brake     braked

	// fixed has the limits of the line that the train has yet to reach, and
	// left those that it has left. Limits has those of signals ahead and all that it is in.
	fixed, left, limits []limit
	duties              []duty

	signalState
	codeState
	stopState
	cabState
	surprise
	pace
}

// braked is the emergency brake that is on.
type braked struct {
	sinceS float64
	// fromKmh is the speed before it, allowing one step.
	fromKmh float64
	// seenKmh has the last two speeds that reached the supervisor before this step.
	seenKmh [2]float64
	// held says that a trip holds it on until the train stands.
	held bool
}

// New returns the referee of a run.
func New(course *Course, lineside Lineside) *Referee {
	r := &Referee{course: course, lineside: lineside, fixed: fixedLimits(course)}
	// Before the first code there is none to lose.
	r.takenBack.dueS, r.lossOwed = math.Inf(-1), true
	return r
}

// Observe takes the next sample.
func (r *Referee) Observe(s *Sample) {
	if !r.now.Blind {
		r.brake.seenKmh = [2]float64{r.now.SpeedKmh, r.brake.seenKmh[0]}
	}
	r.before, r.now = r.now, *s
	if !r.started {
		r.start()
	}
	r.stepS = r.now.TimeS - r.before.TimeS
	r.longestS = max(r.longestS, r.stepS)
	onset := r.now.Emergency && !r.before.Emergency
	if onset {
		r.brake.sinceS, r.brake.fromKmh = r.now.TimeS, min(r.brake.seenKmh[0], r.brake.seenKmh[1])
	}

	r.watchCab()
	r.watchReversing()
	r.watchStops()
	r.watchNextMain()
	r.passSignals()
	r.hearInfill()
	r.hearCode()
	r.reach(r.now.FrontM)

	r.judgeSpeed()
	r.judgeDuties()
	r.judgeDriver(onset)
}

func (r *Referee) start() {
	r.started = true
	r.before = r.now
	r.before.Emergency = false
	r.brake.seenKmh, r.furthestM = [2]float64{r.now.SpeedKmh, r.now.SpeedKmh}, r.now.FrontM
	r.startStops()
	r.startSignals()
	if before := r.course.Before; before != nil && before.afterFault() {
		r.strike()
	}
}

// Verdict ends the run. Finished says that the train got as far as the line
// let it: to the end, or to a signal that stays at stop.
func (r *Referee) Verdict(finished bool) Verdict {
	r.judgeProgress(finished)
	return r.verdict
}

func (r *Referee) find(outcome Outcome, rule, format string, args ...any) {
	// An isolated unit never brakes, so no brake can be missing or late.
	if r.verdict.Has(outcome) || r.isolated && outcome != FalseBrake && outcome != Unlawful && outcome != Stalled {
		return
	}
	r.verdict.Findings = append(r.verdict.Findings, Finding{
		Outcome: outcome, Rule: rule, TimeS: r.now.TimeS, PositionM: r.now.FrontM, SpeedKmh: r.now.SpeedKmh,
		Message: fmt.Sprintf(format, args...),
	})
}

func (r *Referee) met(rule string) {
	if !slices.Contains(r.verdict.Met, rule) {
		r.verdict.Met = append(r.verdict.Met, rule)
	}
}

func (r *Referee) standing() bool { return r.now.SpeedKmh <= standstillKmh }

// news is when the train can be sure to know of something: delayS after its
// front has reached fromM. The zero news is known already.
type news struct {
	fromM, delayS float64
	pending       bool
	dueS          float64
}

// overdue reports whether the supervisor has had the news for more than a step.
func (r *Referee) overdue(n *news) bool {
	if n.pending && r.now.FrontM >= n.fromM {
		n.pending, n.dueS = false, r.now.TimeS+n.delayS
	}
	return !n.pending && r.now.TimeS > n.dueS+1.5*r.longestS
}

// after returns news that takes a time to arrive.
func (r *Referee) after(delayS float64) news { return news{dueS: r.now.TimeS + delayS} }

// fromBalise returns when the train is sure to know of a trackside point. If its
// message may be lost, that is once the whole confidence interval is past the point,
// plus the time that a message may take. The odometer may read short by the doubt,
// and the interval reaches back as far again.
func (r *Referee) fromBalise(atM float64) news {
	if !r.course.Faults {
		return r.after(0)
	}
	return news{pending: true, fromM: atM + 2*r.doubtM(atM), delayS: messageDelayS}
}

// doubtM is the position doubt at a place close by. It goes on growing past a
// balise whose message is lost.
func (r *Referee) doubtM(atM float64) float64 {
	return doubtM + doubtShare*max(0, atM-r.before.ReferenceM)
}
