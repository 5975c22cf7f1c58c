// Package limits gathers every speed limit in force or ahead.
//
// The set is derived from a Situation, and this package has no way to reach the parts
// that a Situation is made of. It is derived again, whole, when the Situation differs
// from the last, so no part has to say that it has changed something.
package limits

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/cab"
	"github.com/vialibera/vialibera/supervisor/internal/motion"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rsc"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/special"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Situation is all that limits depend on, besides the known way and the train's own place.
type Situation struct {
	Status
	Expected *signals.Expected
	Imposed  []rule.Limit
}

// Status is the part of a Situation that is compared by value.
type Status struct {
	Cab       cab.Status
	RSC       rsc.Status
	Runs      special.Status
	AnyPassed bool

	train       part.Train
	frame       motion.Frame
	wayRevision uint64
}

// Set is the limits of one train.
type Set struct {
	*part.Common
	Way *way.Known

	all []rule.Limit
	// Some limits are placed from the train's own position, and those behind it are
	// left out. So the set is good only while the front is between these places.
	goodFromM, goodToM float64
	gradients          gradients
	releaseNextKmh     float64

	// These are copies of what the set was derived from.
	status   Status
	expected signals.Expected
	imposed  []rule.Limit

	scratch     braking.Curve
	approachWhy string
}

// All returns the limits, for reading only. Of two that give the same speed, the first is named.
func (s *Set) All() []rule.Limit { return s.all }

// FromM is the place at and behind which limits need no curve.
func (s *Set) FromM() float64 { return s.goodFromM }

// TailLeads reports whether the set is for a train that sets back.
func (s *Set) TailLeads() bool { return s.status.Cab.TailLeads }

// ReleaseKmh is the release speed of the next main signal, if that is supervised as at stop.
func (s *Set) ReleaseKmh() float64 { return s.releaseNextKmh }

// Current reports whether the set still holds in a situation.
func (s *Set) Current(now *Situation) bool {
	s.complete(now)
	frontM := s.Motion.FrontM()
	return len(s.all) > 0 && frontM >= s.goodFromM && frontM <= s.goodToM &&
		now.Status == s.status && *now.Expected == s.expected && slices.Equal(now.Imposed, s.imposed)
}

func (s *Set) complete(now *Situation) {
	now.train, now.frame = s.Train, s.Motion.Frame()
	now.wayRevision, _ = s.Way.Revisions()
}

// Remember notes the situation that the set holds in.
func (s *Set) Remember(now *Situation) {
	s.complete(now)
	s.status, s.expected, s.imposed = now.Status, *now.Expected, append(s.imposed[:0], now.Imposed...)
}

// Derive replaces the set. It leaves out what ends by tailM, and what the train is too slow to exceed.
func (s *Set) Derive(now *Situation, tailM float64) {
	s.Remember(now)
	s.goodFromM, s.goodToM = s.Motion.FrontM()-rule.SamePlaceM, math.Inf(1)
	s.releaseNextKmh = 0
	s.all = now.Cab.AppendLimits(s.all[:0], s.Common, now.RSC.AwaitsFirstCode)
	if now.Cab.Mode == cab.Isolated || s.Train.Model == nil {
		return
	}
	s.refreshGradients()
	var places [signals.Horizon]signals.Ahead
	mains := s.placeMains(&places)
	assumedM, _ := s.expected.Assumed()

	s.all = now.Runs.AppendPermissiveLimits(s.all)
	s.all = now.Runs.AppendOnSightLimit(s.all)
	s.all = append(s.all, s.imposed...)
	s.all = s.expected.AppendRouteTargets(s.all, mains, s.Way.Facts().ElectricBlock)
	s.addApproachLimits(mains)
	s.all = now.Runs.AppendSlowdownLimits(s.all)
	s.addLineSpeeds()
	s.all = now.RSC.AppendCeilings(s.all, mains, assumedM)
	s.addDescentLimits()
	if s.TailLeads() {
		// The train is leaving every stop, and meets the limits behind it (reversing).
		s.goodFromM, tailM = s.Motion.FrontM()-renewalM, math.Inf(-1)
		s.all = slices.DeleteFunc(s.all, func(l rule.Limit) bool { return l.Stop })
	}
	s.all = slices.DeleteFunc(s.all, func(l rule.Limit) bool { return l.Kmh > s.Train.MaxKmh || !l.Stop && l.ToM <= tailM })
}

// expireAt has the set derived again once the front is past a place.
func (s *Set) expireAt(frontM float64) { s.goodToM = min(s.goodToM, frontM) }

// addLineSpeeds implements line-speed and train-speed. The first line speed holds behind its place too.
func (s *Set) addLineSpeeds() {
	speeds := s.Way.Lists().Speeds
	for i := range speeds {
		l := rule.Everywhere(rule.LineSpeed, speeds[i].Kmh[s.Train.Rank], "the line speed")
		if l.NoCurve = i == 0 || l.Kmh >= speeds[i-1].Kmh[s.Train.Rank]; i > 0 {
			l.FromM = speeds[i].FromM
		}
		if i+1 < len(speeds) {
			l.ToM = speeds[i+1].FromM
		}
		s.all = append(s.all, l)
	}
	s.all = append(s.all, rule.Everywhere(rule.TrainSpeed, s.Train.MaxKmh, "the train's own maximum"))
	if t := &s.Train; t.LowerKmh > 0 {
		s.all = append(s.all, rule.Between(rule.TrainSpeed, t.LowerFromM, math.Inf(1), t.LowerKmh, "the train's new maximum"))
	}
}
