package referee

import (
	"math"
	"slices"
)

// rereadM is how far the front must go back before a signal is ahead of it again.
const rereadM = 5

// watchReversing follows a train that is driven backwards, with its tail leading.
func (r *Referee) watchReversing() {
	if r.now.Reversing != r.before.Reversing {
		r.furthestM = r.now.FrontM
		if r.drop(ownerReverser); r.now.Reversing {
			r.add(limit{rule: "reversing", fromM: math.Inf(-1), toM: math.Inf(1), kmh: shuntingKmh, owner: ownerReverser, news: r.after(0)})
		}
	}
	if !r.now.Reversing {
		return
	}
	lengthM := r.course.Train.LengthM
	r.left = slices.DeleteFunc(r.left, func(l limit) bool {
		if r.now.FrontM-lengthM >= l.toM {
			return false
		}
		if kmh := min(r.before.SpeedKmh, r.now.SpeedKmh); kmh > l.kmh+toleranceKmh && l.kmh < shuntingKmh {
			r.find(Escape, l.rule, "the tail came back to %.0f m at %.1f km/h, limit %.0f", l.toM, kmh, l.kmh)
		}
		r.limits = append(r.limits, l)
		return true
	})
	for i := range r.limits {
		l := &r.limits[i]
		l.entered = l.entered && l.fromM < r.now.FrontM
	}
	for r.next > 0 && r.now.FrontM < r.placeM(r.next-1)-rereadM {
		r.unpass()
	}
}

// unpass puts the last signal ahead of the train again. All that it imposed goes, and
// nothing has warned the train of the next main signal.
func (r *Referee) unpass() {
	r.next--
	atM := r.placeM(r.next)
	r.limits = slices.DeleteFunc(r.limits, func(l limit) bool { return !l.fixed && l.fromM >= atM })
	if main := r.mainFrom(r.next); main != r.main {
		r.main, r.told, r.approachKmh, r.releaseKmh = main, told{stop: true}, 0, 0
		r.onSight, r.permissive, r.promised = false, false, horizon{signal: main}
		r.applyTold(r.after(0), true)
	}
}

// judgeRollaway asks for the brake when the train moves against the reverser.
func (r *Referee) judgeRollaway() {
	forwards := 1.0
	if r.now.Reversing {
		forwards = -1
	}
	rolledM := forwards * (r.furthestM - r.now.FrontM)
	switch {
	case rolledM < 0 || r.now.Emergency:
		r.furthestM = r.now.FrontM
	case rolledM > rollawayM+1 && forwards*(r.before.FrontM-r.now.FrontM) > 0 && !r.before.Emergency:
		r.find(Escape, "rollaway", "rolled away %.1f m, and no emergency brake", rolledM)
	}
}
