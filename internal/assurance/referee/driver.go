package referee

import "slices"

// A driver who claims to be lawful is held to it, and to getting on: a train
// that breaks the rules or crawls says nothing about false brakes.
const (
	// lawfulKmh is how far over a limit a lawful driver may stray.
	lawfulKmh = 1
	// A cab driver who is at full brake, or over the permitted speed, within startleS of a mishap is caught out by it.
	startleS = 1
	// A train dawdles when it is under dawdleShare of its permitted speed, is
	// neither gaining nor losing speed, and has power to spare.
	dawdleShare = 0.5
	steadyKmhS  = 0.05
	// A run is a crawl if it dawdles for over crawlS and crawlShare of its time.
	crawlS     = 60
	crawlShare = 0.5
)

// pace is how a run has been driven.
type pace struct {
	// lowest is the lowest limit that the train is in.
	lowest             *limit
	movingS, dawdlingS float64
	caughtOut          bool
	// heededS is when a cab driver was last under the permitted speed, or braking for it.
	heededS float64
}

// judgeDriver looks for false brakes. Onset says that the brake has just come on.
func (r *Referee) judgeDriver(onset bool) {
	if r.course.Driver == Erring || r.afterFault() {
		return
	}
	forgiven := r.forgivenToM > 0 && r.now.FrontM <= r.forgivenToM
	// A mishap can take the permitted speed down past him in one step, or faster than his brake builds up.
	dropped := r.course.Mishaps && r.before.PermittedKmh-r.now.PermittedKmh > 2*lawfulKmh
	sudden := r.course.Mishaps && r.now.TimeS <= r.takenBack.dueS+startleS
	r.caughtOut = dropped || sudden || r.caughtOut && (r.now.FullBrake || r.now.SpeedKmh > r.now.PermittedKmh && r.now.SpeedKmh < r.before.SpeedKmh)
	if r.caughtOut || r.now.Emergency || forgiven {
		r.heededS = r.now.TimeS
	}
	switch {
	case onset && r.course.Train.QuickRelease && r.course.Driver == ByLineside && r.onACurve():
		r.find(QuickBraked, r.now.Rule, "braked at %.1f km/h, with %.1f permitted", r.now.SpeedKmh, r.before.PermittedKmh)
	case onset && forgiven && r.forgivenBrakes > 0 && !slices.Contains(fixedRules, r.now.Rule):
		r.forgivenBrakes--
		r.find(ForcedBrake, r.now.Rule, "braked at %.1f km/h after a mishap", r.now.SpeedKmh)
	case onset:
		r.find(FalseBrake, r.now.Rule, "braked at %.1f km/h, with %.1f permitted", r.now.SpeedKmh, r.before.PermittedKmh)
	case forgiven || r.now.Emergency:
	case r.lowest != nil && r.now.SpeedKmh > r.lowest.kmh+lawfulKmh && r.overdue(&r.lowest.news):
		r.find(Unlawful, r.lowest.rule, "%.1f km/h, limit %.0f", r.now.SpeedKmh, r.lowest.kmh)
	case r.course.Driver == ByCab && !r.isolated && !r.now.Reversing && !r.caughtOut && r.ignoresPermitted():
		r.find(Unlawful, "", "%.1f km/h, with %.1f permitted", r.now.SpeedKmh, r.now.PermittedKmh)
	}
	if !r.standing() {
		r.movingS += r.stepS
		change := r.now.SpeedKmh - r.before.SpeedKmh
		steady := max(change, -change) < steadyKmhS*r.stepS
		if steady && !r.now.FullPower && r.now.SpeedKmh < dawdleShare*r.now.PermittedKmh && !r.slowForAReason() {
			r.dawdlingS += r.stepS
		}
	}
}

// ignoresPermitted reports whether a cab driver stays over the permitted speed without
// braking in full. That speed falls when the train gains speed or its readings waver,
// and can do so faster than any brake follows. A driver whom it overtakes is lawful if he
// brakes at once, so an emergency brake for him is still a false one.
func (r *Referee) ignoresPermitted() bool {
	if r.now.FullBrake || r.now.SpeedKmh <= r.now.PermittedKmh+lawfulKmh {
		r.heededS = r.now.TimeS
	}
	return r.now.TimeS > r.heededS+startleS+r.longestS
}

// fixedRules are those whose brakes no mishap accounts for.
var fixedRules = []string{"line-speed", "train-speed", "slowdown", "vigilance"}

// onACurve reports whether the train is over the permitted speed of a target ahead,
// and within every limit that it is in.
func (r *Referee) onACurve() bool {
	return r.now.SpeedKmh > r.now.PermittedKmh && (r.lowest == nil || r.now.SpeedKmh <= r.lowest.kmh+lawfulKmh)
}

// slowForAReason reports whether the train is drawing up to a stop, is down to
// the speed of the next signal, or may be keeping to 30 on a route whose higher
// speed he has not been told.
func (r *Referee) slowForAReason() bool {
	if r.told.stop && r.placeM(r.main)-r.now.FrontM < approachM {
		return true
	}
	return slices.ContainsFunc(r.limits, func(l limit) bool {
		if l.owner == ownerNextSignal {
			return r.now.SpeedKmh > l.kmh-2*lawfulKmh
		}
		return r.course.Driver == ByLineside && l.entered && (l.rule == "rappel" || l.rule == "exit-speed" || l.owner == ownerUncodedRoute)
	})
}

func (r *Referee) judgeProgress(finished bool) {
	switch {
	case r.course.Driver == Erring || r.struck:
	case !finished:
		r.find(Stalled, "", "the train did not get to the end")
	case r.dawdlingS > max(crawlS, crawlShare*r.movingS):
		r.find(Stalled, "", "the train crawled for %.0f s of %.0f", r.dawdlingS, r.movingS)
	}
}
