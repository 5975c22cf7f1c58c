package referee

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/codes"
)

// stopState follows the stops that must be made, and the keys that let a train
// past a stop signal.
type stopState struct {
	// stoodM is where the train last stood, and stoodS when it first stood
	// before the next main signal.
	stoodM, stoodS float64
	// authorised says that AUTH was pressed there, and noReply NOREPLY.
	authorised, noReply bool
	overrideUntilS      float64
	// pressedAgain counts the presses of SR so near the start of a slowdown that
	// the train may have spent the one before on it already.
	pressedAgain int
	// pilotReached says that SR was armed within the doubt of that start.
	pilotReached bool
	// pilotM is the start of the last slowdown entered with SR.
	pilotM float64
	// onSight runs to the next main signal, or under permissive to a station.
	onSight, permissive bool
	stationM            float64
	// slowdown is the first that the front has not reached.
	slowdown int
	overrun  overrun
}

// overrun is a train that has passed a stop signal with a danger point, and is yet to stand.
type overrun struct {
	signal     *Signal
	kmh, timeS float64
}

// judgeDangerPoint requires a tripped train to stand before the danger point.
func (r *Referee) judgeDangerPoint() {
	o := r.overrun
	if o.signal == nil || r.now.FrontM <= o.signal.AtM+o.signal.DangerM && !r.standing() {
		return
	}
	r.overrun = overrun{}
	// The worst that a train can do at the lowest release speed is to pass under power.
	const format, poweredKmh = "passed signal %s at %.1f km/h, and its danger point at %.1f", 3
	s, lowKmh := o.signal, float64(releaseLowKmh+toleranceKmh)
	outcome := Escape
	switch atOnce := r.now.Emergency && r.brake.sinceS <= o.timeS; {
	case r.now.FrontM <= s.AtM+s.DangerM:
		r.met("release-speed")
		return
	case o.timeS <= r.surpriseDueS() || r.now.Emergency && r.brake.sinceS <= r.surpriseDueS():
		outcome = TooLate
	case !atOnce && r.afterFault():
		// The duty to trip the train bounds this delay.
		outcome = Delayed
	case o.kmh <= lowKmh && !r.course.stopsBeforeDanger(s, o.kmh+poweredKmh*r.longestS+poweredKmh/2, r.longestS):
		outcome = NoOverlap
	}
	r.find(outcome, "release-speed", format, s.ID, o.kmh, r.now.SpeedKmh)
}

// findUntold counts a stop that codes alone did not tell of in time. On a lawful line
// only a mishap, a fault or a run on sight, which has no code, brings that about.
func (r *Referee) findUntold(rule, what string) {
	if r.course.Mishaps || r.course.Faults || r.before.OnSight {
		r.find(Untold, rule, "%s", what)
	} else {
		r.find(Escape, rule, "%s", what)
	}
}

func (r *Referee) startStops() {
	r.stoodM, r.stoodS, r.overrideUntilS, r.pilotM = math.Inf(-1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for r.slowdown < len(r.course.Slowdowns) && r.course.Slowdowns[r.slowdown].FromM < r.now.FrontM {
		r.slowdown++
	}
}

// stoodBefore reports whether the train has made a stop that counts for a place.
// The supervisor cannot tell the distance better than its doubt.
func (r *Referee) stoodBefore(atM float64) bool {
	return r.stoodM >= atM-stopWithinM-doubtM-doubtShare*referenceM
}

func (r *Referee) overrideArmed() bool { return r.now.TimeS <= r.overrideUntilS }

// disregards reports whether a signal means nothing to a train that has passed
// a permissive one at stop.
func (r *Referee) disregards(s *Signal) bool { return r.permissive && s.Permissive }

func (r *Referee) watchStops() {
	if r.standing() {
		r.stoodM = r.now.FrontM
		if r.stoodBefore(r.placeM(r.main)) {
			r.stoodS = min(r.stoodS, r.now.TimeS)
		}
	}
	if r.now.Restarted {
		r.overrideUntilS, r.authorised, r.noReply = math.Inf(-1), false, false
	}
	keys := r.now.Keys
	r.authorised = r.authorised || keys.AUTH
	r.noReply = r.noReply || keys.NoReply
	if keys.SR && r.now.SpeedKmh <= overrideKmh {
		if (r.overrideArmed() || r.pilotReached) && r.slowdown < len(r.course.Slowdowns) {
			s := &r.course.Slowdowns[r.slowdown]
			if s.Pilot && s.FromM-r.now.FrontM <= 2*r.doubtM(s.FromM) {
				r.pressedAgain++
			}
		}
		r.overrideUntilS = r.now.TimeS + overrideS + r.longestS
	}
	r.watchStation()
	for ; r.slowdown < len(r.course.Slowdowns); r.slowdown++ {
		s := &r.course.Slowdowns[r.slowdown]
		if s.FromM >= r.now.FrontM {
			r.pilotReached = r.pilotReached || s.Pilot && r.overrideArmed() && s.FromM-r.now.FrontM <= 2*r.doubtM(s.FromM)
			break
		}
		r.enterSlowdown(s)
		r.pilotReached = false
	}
}

// enterSlowdown judges the stop before a slowdown. The train knows its place
// only within its doubt, as if the start board's message had gone astray.
func (r *Referee) enterSlowdown(s *Slowdown) {
	switch {
	case !s.StopFirst && !s.Pilot, s.Pilot && s.FromM == r.pilotM:
	case s.StopFirst && r.stoodBefore(s.FromM):
		r.met("slowdown-stop")
	case s.Pilot && (r.overrideArmed() || r.pilotReached):
		r.met("slowdown-stop")
		untilS := r.overrideUntilS
		r.goOnSight("override", s.FromM, r.after(0))
		if r.pilotM = s.FromM; r.pressedAgain > 0 {
			r.overrideUntilS = untilS
			r.pressedAgain--
		}
	default:
		r.add(limit{rule: "slowdown-stop", fromM: s.FromM, toM: s.FromM, kmh: releaseKmh, frontOnly: true})
		r.owe(duty{rule: "slowdown-stop", cause: "a slowdown's stop was passed", news: r.unmarked(s.FromM), aboveKmh: standstillKmh})
	}
}

// unmarked returns the news of having passed a place that has no balise.
func (r *Referee) unmarked(atM float64) news {
	return news{pending: true, fromM: atM + 2*r.doubtM(atM)}
}

// watchStation ends the run on sight after a permissive signal.
func (r *Referee) watchStation() {
	switch {
	case !r.permissive:
		return
	case r.standing() && r.stoodBefore(r.stationM) && r.placeM(r.main) >= r.stationM:
	case r.now.FrontM > r.stationM+stationOverrunM:
		r.owe(duty{rule: "permissive-signal", cause: "the staffed station was passed", news: r.unmarked(r.stationM + stationOverrunM), aboveKmh: standstillKmh})
	default:
		return
	}
	r.onSight, r.permissive = false, false
	r.drop(ownerOnSight)
}

// passMain judges the passing of a main signal, and reports whether the train
// had to disregard it.
func (r *Referee) passMain(s *Signal, shown Shown, proceed, live bool, n news) (disregarded bool) {
	if r.disregards(s) {
		return true
	}
	if !r.permissive {
		r.onSight = false
		r.drop(ownerOnSight)
	}
	switch {
	case !live:
	case s.Kind == Obstacle:
		r.owe(duty{rule: "short-track", cause: "the end of the track was reached", news: r.unmarked(s.AtM)})
	case !proceed:
		r.passAtStop(s, n)
	case shown.HeadOut && !r.stoodBefore(s.AtM):
		r.owe(duty{rule: "bracket-head-out", cause: "a signal with a head out was passed without a stop", news: n})
	}
	r.stoodS, r.authorised, r.noReply = math.Inf(1), false, false
	return false
}

func (r *Referee) passAtStop(s *Signal, n news) {
	rule := "override"
	switch {
	case r.isolated && !r.overrideArmed():
		// Nothing trips an isolated unit, so no run on sight follows.
		return
	case s.Silent && r.received != codes.Code75 && !r.overrideArmed():
		r.findUntold("signal-passed", "signal "+s.ID+" was passed at stop, with no code 75 before it")
		return
	case !r.overrideArmed() || s.Permissive && !r.mayPassPermissive():
		r.add(limit{rule: "release-speed", fromM: s.AtM, toM: s.AtM, kmh: r.course.releaseKmh(s), frontOnly: true})
		// A code 75 that was never heard ends as any other code does, with no trip.
		trip := !s.Silent || r.now.TimeS-r.receivedS >= r.codeDelayS()
		r.owe(duty{rule: "signal-passed", cause: "signal " + cmp.Or(s.ID, "without a name") + " was passed at stop", news: n, trip: trip})
		if s.DangerM > 0 {
			r.overrun = overrun{s, r.kmhAt(s.AtM), r.now.TimeS}
		}
	case s.Permissive && r.authorised:
		rule = "permissive-signal"
	case s.Starting && !s.Permissive && s.PointsToM > 0:
		r.goOnSight(rule, s.AtM, n)
		r.limits[len(r.limits)-1].toM = s.PointsToM
		return
	case s.Permissive:
		rule, r.permissive, r.stationM = "permissive-signal", true, math.Inf(1)
		for _, atM := range r.course.StaffedM {
			if atM > s.AtM {
				r.stationM = atM
				break
			}
		}
	}
	r.goOnSight(rule, s.AtM, n)
}

// goOnSight spends SR, if it is armed.
func (r *Referee) goOnSight(rule string, fromM float64, n news) {
	r.overrideUntilS, r.onSight = math.Inf(-1), true
	r.add(limit{rule: rule, fromM: fromM, toM: math.Inf(1), kmh: onSightKmh, owner: ownerOnSight, news: n})
}

func (r *Referee) mayPassPermissive() bool {
	if r.now.TimeS < r.stoodS {
		return false
	}
	waited := r.now.TimeS >= r.stoodS+permissiveWaitS
	return r.authorised || waited && (!r.course.Dispatcher || r.noReply && r.course.OldEdition)
}
