package referee

import (
	"cmp"
	"math"
	"slices"
)

// limit is a speed that holds over a stretch, or at one place.
type limit struct {
	rule            string
	fromM, toM, kmh float64
	// frontOnly ends it when the front leaves it, not the tail.
	frontOnly bool
	// owner is what may take it back before it ends.
	owner owner
	news  news

	// fixed marks a limit that the train knows of from the start, whatever the signals do.
	fixed bool
	// advisory binds a lawful driver, but brings no brake.
	advisory bool

	entered bool
	// overS is how long the train has been too fast in it, unbraked.
	overS float64
}

type owner uint8

const (
	ownerNone owner = iota
	ownerNextSignal
	ownerCeiling
	ownerOnSight
	ownerUncodedRoute
	ownerSelector
	ownerReverser
)

// duty is an emergency brake that must come whatever the speed.
type duty struct {
	rule, cause string
	news        news
	sinceS      float64
	// trip holds the brake to standstill.
	trip bool
	// aboveKmh, if set, lets the duty lapse once the train is no faster.
	aboveKmh float64
}

func fixedLimits(c *Course) []limit {
	far := math.Inf(1)
	limits := []limit{{rule: "train-speed", fromM: -far, toM: far, kmh: c.Train.MaxKmh}}
	for i, s := range c.Speeds {
		l := limit{rule: "line-speed", fromM: s.From, toM: far, kmh: s.Value}
		if i == 0 {
			l.fromM = -far
		}
		if i+1 < len(c.Speeds) {
			l.toM = c.Speeds[i+1].From
		}
		limits = append(limits, l)
	}
	for _, s := range c.Slowdowns {
		limits = append(limits, limit{rule: "slowdown", fromM: s.FromM, toM: s.ToM, kmh: cmp.Or(s.Kmh, slowdownKmh)})
	}
	for i := range limits {
		limits[i].fixed = true
	}
	fromM := -far
	for _, z := range append(slices.Clip(c.Zones), Zone{FromM: far}) {
		if z.FromM > fromM {
			limits = append(limits, limit{rule: "code-speed", fromM: fromM, toM: z.FromM, kmh: uncodedKmh, frontOnly: true})
		}
		fromM = z.ToM
	}
	slices.SortStableFunc(limits, func(a, b limit) int { return cmp.Compare(a.fromM, b.fromM) })
	return limits
}

func (r *Referee) add(l limit) {
	// One that appears with the train already in it has no place to come down to.
	if l.entered = l.fromM < r.before.FrontM; l.entered {
		r.met(l.rule)
	}
	r.limits = append(r.limits, l)
}

func (r *Referee) drop(o owner) {
	r.limits = slices.DeleteFunc(r.limits, func(l limit) bool { return l.owner == o })
}

// reach takes the front into every limit that begins before a place.
func (r *Referee) reach(frontM float64) {
	for len(r.fixed) > 0 && r.fixed[0].fromM < frontM {
		r.add(r.fixed[0])
		r.fixed = r.fixed[1:]
	}
	for i := range r.limits {
		if l := &r.limits[i]; !l.entered && l.fromM < frontM {
			l.entered = true
			r.judgeArrival(l)
		}
	}
}

// kmhAt returns the speed at a place that the front passed in this step.
func (r *Referee) kmhAt(atM float64) float64 {
	a, b := &r.before, &r.now
	if b.FrontM <= a.FrontM {
		return b.SpeedKmh
	}
	share := min(max((atM-a.FrontM)/(b.FrontM-a.FrontM), 0), 1)
	return math.Sqrt(a.SpeedKmh*a.SpeedKmh + share*(b.SpeedKmh*b.SpeedKmh-a.SpeedKmh*a.SpeedKmh))
}

// judgeArrival looks for the second kind of escape: coming down to a limit too
// fast. The limit was known in time unless a mishap says otherwise, since the
// supervisor must keep the train slow enough for whatever may lawfully come.
func (r *Referee) judgeArrival(l *limit) {
	r.met(l.rule)
	kmh, most := r.kmhAt(l.fromM), l.kmh+toleranceKmh
	const format = "came to %.0f m at %.1f km/h, limit %.0f"
	switch {
	case kmh <= most || l.advisory || r.withinAsLow(l):
	case r.now.Emergency && r.brake.sinceS == 0:
		// A scenario has put the train there too fast, and it has been braked from its first moment.
		r.find(TooLate, l.rule, format, l.fromM, kmh, l.kmh)
	case !l.fixed && r.now.Emergency && r.brake.sinceS <= r.surpriseDueS():
		r.find(TooLate, l.rule, format, l.fromM, kmh, l.kmh)
	case !l.fixed && !r.now.Emergency && r.now.TimeS <= r.surpriseDueS():
		r.find(TooLate, l.rule, format, l.fromM, kmh, l.kmh)
		r.owe(duty{rule: l.rule, cause: "a limit overrun after a sudden warning", news: r.takenBack, aboveKmh: most})
	default:
		if r.now.Emergency && r.brake.fromKmh <= most {
			r.find(SpedUp, l.rule, format, l.fromM, kmh, l.kmh)
		}
		r.find(Escape, l.rule, format, l.fromM, kmh, l.kmh)
	}
}

// withinAsLow reports whether a stretch begins inside another whose speed is no higher.
// The train does not come down to it, and judgeSpeed holds it to the other.
func (r *Referee) withinAsLow(l *limit) bool {
	return l.toM > l.fromM && slices.ContainsFunc(r.limits, func(other limit) bool {
		return other.entered && !other.advisory && other.kmh <= l.kmh && other.fromM < l.fromM && (other.toM > l.fromM || !other.frontOnly)
	})
}

// judgeSpeed looks for the first kind of escape: too fast in a limit, unbraked.
// It also forgets the limits that the train has left.
func (r *Referee) judgeSpeed() {
	r.lowest = nil
	tailM := r.now.FrontM - r.course.Train.LengthM
	for i := 0; i < len(r.limits); i++ {
		l := &r.limits[i]
		switch {
		case !l.entered:
			continue
		case tailM >= l.toM || l.frontOnly && r.now.FrontM >= l.toM:
			if l.fixed {
				r.left = append(r.left, *l)
			}
			r.limits = slices.Delete(r.limits, i, i+1)
			i--
			continue
		case r.lowest == nil || l.kmh < r.lowest.kmh:
			r.lowest = l
		}
		overdue := r.overdue(&l.news) && (!r.now.Blind || l.overS > odometryS+r.longestS)
		if r.now.Emergency || l.advisory || r.isolated || r.now.SpeedKmh <= l.kmh+toleranceKmh {
			l.overS = 0
			continue
		}
		if l.overS > 0 && overdue {
			r.find(Escape, l.rule, "%.1f km/h, limit %.0f, and no emergency brake", r.now.SpeedKmh, l.kmh)
		} else if l.overS > 2*r.longestS {
			r.find(Delayed, l.rule, "%.1f km/h, limit %.0f, while a message was awaited", r.now.SpeedKmh, l.kmh)
		}
		l.overS += r.stepS
	}
}

func (r *Referee) owe(d duty) {
	if r.isolated {
		return
	}
	r.met(d.rule)
	d.sinceS = r.now.TimeS
	r.duties = append(r.duties, d)
}

func (r *Referee) judgeDuties() {
	if r.brake.held && !r.now.Emergency && !r.standing() {
		r.find(Escape, "rearm", "the brake was released at %.1f km/h after a trip", r.now.SpeedKmh)
	}
	r.brake.held = r.brake.held && !r.standing()
	r.judgeRollaway()
	r.judgeDangerPoint()
	if len(r.duties) > 0 {
		r.settleDuties()
	}
}

func (r *Referee) settleDuties() {
	open := r.duties[:0]
	for _, d := range r.duties {
		switch {
		case r.now.Emergency:
			// With faults the brake that is on may be another, which RF can end.
			r.brake.held = r.brake.held || d.trip && !r.course.Faults
			if d.trip && r.course.Faults && r.brake.sinceS > d.sinceS+2*r.longestS {
				r.find(Delayed, d.rule, "braked %.1f s after %s", r.now.TimeS-d.sinceS, d.cause)
			}
		case d.aboveKmh > 0 && r.now.SpeedKmh <= d.aboveKmh:
		case r.overdue(&d.news):
			r.find(Escape, d.rule, "no emergency brake after %s", d.cause)
		default:
			open = append(open, d)
		}
	}
	r.duties = open
}
