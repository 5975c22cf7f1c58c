package supervisor

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
)

// RuleTailClear holds a limit until the tail has left it.
const RuleTailClear Rule = "tail-clear"

// curveHeadroomKmh takes the curves above the train's maximum, by as much as it
// can gain while the brake builds up.
const curveHeadroomKmh = 60.0

// limit is a restriction with the words for it. A rule builds these and hands
// them to add; it never deals with a curve.
type limit struct {
	Restriction
	// why names the limit. If atSignal, the signal's name follows it.
	why      string
	atSignal bool
	// advisory limits lower the permitted speed, and never intervene.
	advisory bool
	// unsure limits guard against news that has not come, and are shown as the
	// target only while they set the permitted speed.
	unsure bool
	// noTarget marks one that the train need not brake for.
	noTarget bool
}

func between(rule Rule, fromM, toM, kmh float64, why string) limit {
	return limit{Restriction: Restriction{Rule: rule, FromM: fromM, ToM: toM, Kmh: kmh}, why: why}
}

func everywhere(rule Rule, kmh float64, why string) limit {
	return between(rule, math.Inf(-1), math.Inf(1), kmh, why)
}

func stopAt(rule Rule, atM, releaseKmh float64, why string, origin Origin) limit {
	l := between(rule, atM, atM, 0, why)
	l.Stop, l.ReleaseKmh, l.Origin = true, releaseKmh, origin
	return l
}

// limits is every limit in force or ahead. It is replaced whole, between two
// decisions, so no decision sees a part of an update.
type limits struct {
	all     []limit
	targets []target
	stale   bool
	// The set is good while the front is between these places.
	goodFromM, goodToM float64
	// swept is where the train was at the last decision.
	swept    extent
	hasSwept bool

	speedBuildUpS float64

	scratch braking.Curve
	pending []limit
}

// refreshBy has the limits derived again once the front is past a place.
func (l *limits) refreshBy(frontM float64) { l.goodToM = min(l.goodToM, frontM) }

// add supervises a limit. Of two that give the same speed, the first is named.
func (s *Supervisor) add(l limit) {
	if s.model != nil && l.Kmh > s.train.MaxKmh || !l.Stop && l.ToM <= s.sweptTailM() {
		return
	}
	s.limits.all = append(s.limits.all, l)
}

func (s *Supervisor) sweptTailM() float64 {
	if s.limits.hasSwept {
		return min(s.motion.minTailM, s.limits.swept.minTailM)
	}
	return s.motion.minTailM
}

func (s *Supervisor) refreshLimits() {
	ls, frontM := &s.limits, s.motion.frontM
	if !ls.stale && frontM >= ls.goodFromM && frontM <= ls.goodToM {
		return
	}
	ls.stale, ls.goodFromM, ls.goodToM = false, frontM-samePlaceM, math.Inf(1)
	ls.all, ls.targets = ls.all[:0], ls.targets[:0]
	behindM := s.sweptTailM() - keptBehindM
	s.way.forget(behindM)
	s.imposed = slices.DeleteFunc(s.imposed, func(l limit) bool { return l.ToM < behindM })

	s.addLinkLimits()
	if !s.addModeLimits() {
		return
	}
	if s.way.profileStale {
		s.refreshProfile()
	}
	var places [horizon]mainAhead
	mains := s.placeMains(&places)

	s.addPermissiveLimits()
	s.addOnSightLimits()
	for _, l := range s.imposed {
		s.add(l)
	}
	s.addRouteTargets(mains)
	s.addApproachLimits(mains)
	s.addSlowdownLimits()
	s.addLineLimits()
	s.addCodeLimits(mains)
	s.addDescentLimits()
	s.buildTargets()
}

// covers reports whether any part of the train that counts may be in a limit.
func (l *limit) covers(at *extent) bool {
	if l.FrontOnly {
		return l.FromM <= at.maxFrontM && at.minFrontM < l.ToM
	}
	return l.FromM <= at.maxFrontM && at.minTailM < l.ToM
}

// AppendRestrictions appends the restrictions under and ahead of the train, in
// the frame of Decision.PositionM.
func (s *Supervisor) AppendRestrictions(dst []Restriction) []Restriction {
	for i := range s.limits.all {
		if l := &s.limits.all[i]; l.Stop || l.FromM > s.motion.maxFrontM || l.covers(&s.motion.extent) {
			dst = append(dst, s.shown(l.Restriction))
		}
	}
	return dst
}

// shown converts a restriction to the frame of decisions.
func (s *Supervisor) shown(r Restriction) Restriction {
	r.FromM, r.ToM, r.Origin = s.onLine(r.FromM), s.onLine(r.ToM), s.shownOrigin(r.Origin)
	return r
}

func (s *Supervisor) shownOrigin(o Origin) Origin {
	if o.told() {
		o.PositionM = s.onLine(o.PositionM)
	}
	return o
}

func (o *Origin) told() bool { return o.Aspect != 0 || o.Code != 0 }
