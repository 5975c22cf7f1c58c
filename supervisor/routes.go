package supervisor

import (
	"math"

	"github.com/vialibera/vialibera/codes"
)

// The rules of speed over points.
const (
	RuleAnnouncedSpeed       Rule = "announced-speed"
	RuleConfirmedSpeed       Rule = "confirmed-speed"
	RuleAnnouncementAnnulled Rule = "announcement-annulled"
	RulePointsAfterYellow    Rule = "points-after-yellow"
	RuleRappel               Rule = "rappel"
	RuleExitSpeed            Rule = "exit-speed"
	RuleShortTrack           Rule = "short-track"
	RuleBracketSignal        Rule = "bracket-signal"
	RuleSemaphore            Rule = "semaphore"
)

// The speeds that the signalling rules fix.
const (
	routeLowKmh    = 30.0
	routeMiddleKmh = 60.0
)

// appendRouteLimits appends the limits that a main signal at proceed imposes.
// Those with no end hold to the next main signal.
func (s *Supervisor) appendRouteLimits(dst []limit, r *reading) []limit {
	o := &s.outlook
	points, hasPoints := r.Route.Points.from(r.atM), r.Route.Points != Span{}
	throughM := math.Inf(1)
	if hasPoints {
		throughM = points.ToM
	}
	add := func(rule Rule, fromM, toM, kmh float64, why string, origin Origin) *limit {
		origin.Signal = r.ID
		dst = append(dst, between(rule, fromM, toM, kmh, why))
		l := &dst[len(dst)-1]
		l.Origin, l.atSignal = origin, true
		return l
	}

	if r.Aspect.Warning() == codes.YellowYellow {
		const why = "the short or occupied track beyond"
		add(RuleShortTrack, r.atM, math.Inf(1), routeLowKmh, why, r.origin()).FrontOnly = true
		if hasPoints {
			add(RuleShortTrack, r.atM, throughM, routeLowKmh, why, r.origin())
		}
	}
	if kmh, rule := s.reducedSpeed(r); kmh > 0 {
		why := "the diverging route from"
		if !r.Aspect.Reduced() {
			why = "the diverging route from the low head of"
		}
		add(rule, r.atM, throughM, kmh, why, r.origin())
	} else if hasPoints {
		if kmh := s.announcedAt(&r.Route); kmh > 0 && !annuls(r) {
			add(RuleAnnouncedSpeed, r.atM, throughM, kmh, "the speed announced for the points of", o.warnedAt)
		}
		if o.warnedOfStop && !s.liftsPointsSpeed(r) {
			add(RulePointsAfterYellow, points.FromM, throughM, routeLowKmh, "the points beyond", o.warnedAt)
		}
	}
	return appendExitLimit(dst, r.ID, r.atM, throughM, &r.Route)
}

// appendLimitsPastStop appends the limits beyond a main signal passed at stop.
// The run on sight ends with the front at the next signal, when the tail may
// still be in them. A signal that was not read may have shown any reduction.
func appendLimitsPastStop(dst []limit, r *reading) []limit {
	throughM := math.Inf(1)
	if r.Route.Points != (Span{}) {
		throughM = r.atM + r.Route.Points.ToM
	}
	if r.unread || r.recalled && r.doubt != "" {
		l := between(RuleDoubtfulSignal, r.atM, throughM, routeLowKmh, "the unknown route from")
		l.Origin.Signal, l.atSignal = r.ID, true
		dst = append(dst, l)
	}
	return appendExitLimit(dst, r.ID, r.atM, throughM, &r.Route)
}

// appendExitLimit appends what a signal imposes whatever it shows.
func appendExitLimit(dst []limit, id string, atM, throughM float64, route *Route) []limit {
	var l limit
	switch {
	case route.TriangleKmh > 0:
		l = between(RuleExitSpeed, atM, throughM, route.TriangleKmh, "the triangle on")
	case route.SideTrack && route.Points != Span{}:
		l = between(RuleExitSpeed, atM+route.Points.FromM, throughM, routeLowKmh, "the exit from a side track at")
		if route.SpeedKmh > 0 {
			l.Kmh = route.SpeedKmh
		}
	default:
		return dst
	}
	l.Origin.Signal, l.atSignal = id, true
	return append(dst, l)
}

// reducedSpeed is what red-, a low head or a low arm imposes, and else 0.
func (s *Supervisor) reducedSpeed(r *reading) (float64, Rule) {
	o := &s.outlook
	low := r.Head >= HeadLow // an unknown head too
	switch {
	case !r.Aspect.Reduced() && !low:
		return 0, RuleNone
	case r.Aspect.Warning() == codes.YellowYellow:
		return routeLowKmh, RuleConfirmedSpeed
	case r.Route.SpeedKmh > 0:
		return r.Route.SpeedKmh, RuleConfirmedSpeed
	case o.codeKmh > 0:
		return o.codeKmh, RuleConfirmedSpeed
	}
	kmh := max(routeLowKmh, s.announcedAt(&r.Route))
	if r.Semaphore && low {
		if kmh != routeMiddleKmh {
			kmh = routeLowKmh
		}
		return kmh, RuleSemaphore
	}
	return kmh, RuleConfirmedSpeed
}

// announcedAt is the speed that stands announced for the next main signal, or 0.
// After a standstill the signal would confirm no more than its own route speed.
func (s *Supervisor) announcedAt(route *Route) float64 {
	switch o := &s.outlook; {
	case o.announcedKmh == 0 || o.annulled:
		return 0
	case o.codeKmh > 0:
		return o.codeKmh
	case o.stoodSince:
		return min(o.announcedKmh, max(routeLowKmh, route.SpeedKmh))
	default:
		return o.announcedKmh
	}
}

// annuls reports whether a signal annuls an announced speed.
func annuls(r *reading) bool { return r.Head == HeadHigh && r.Aspect == codes.Green }

// liftsPointsSpeed reports whether a signal that was warned as at stop frees its points.
func (s *Supervisor) liftsPointsSpeed(r *reading) bool {
	if r.Semaphore && r.Aspect != codes.Green {
		return false
	}
	return r.Aspect.Transit() && (r.Head == HeadHigh || s.way.electricBlock)
}

// logRoute says which rule settled the speed at a signal, where it is not the obvious one.
func (s *Supervisor) logRoute(r *reading) {
	name := signalName(r.ID)
	kmh, _ := s.reducedSpeed(r)
	if r.Head >= HeadLow {
		s.noticef(RuleBracketSignal, "%s shows a low head: %.0f km/h", name, kmh)
	}
	if kmh > 0 && kmh == r.Route.SpeedKmh {
		s.noticef(RuleRappel, "%s gives its route speed: %.0f km/h", name, kmh)
	}
	if kmh := s.announcedAt(&r.Route); kmh > 0 && annuls(r) {
		s.noticef(RuleAnnouncementAnnulled, "the high head of %s annuls the %.0f km/h announced", name, kmh)
	}
}

// endOpenLimits ends, at a place, the imposed limits that were given no end.
func (s *Supervisor) endOpenLimits(atM float64) {
	for i := range s.imposed {
		if l := &s.imposed[i]; math.IsInf(l.ToM, 1) {
			l.ToM = atM
		}
	}
}

// addRouteTargets brakes the train in time for the speeds at signals ahead.
func (s *Supervisor) addRouteTargets(mains []mainAhead) {
	o := &s.outlook
	pending := s.limits.pending[:0]
	for i := range mains {
		m := &mains[i]
		throughM := m.DistanceM + m.Route.Points.ToM
		if !m.listed {
			throughM = math.Inf(1)
		}
		target := between(m.rule, m.DistanceM, throughM, m.kmh, "the speed announced for")
		target.Origin, target.atSignal = m.originHere(), true

		if i == 0 && o.hasInfill && m.demand != demandStop {
			r := reading{Signal: o.infill, atM: m.DistanceM}
			if r.Route == (Route{}) {
				r.Route = m.Route
			}
			pending = s.appendRouteLimits(pending, &r)
			// Without points the announced speed binds only at the signal itself.
			if kmh, _ := s.reducedSpeed(&r); kmh == 0 && !annuls(&r) && m.demand != demandSpeed {
				target.Rule, target.Kmh = RuleAnnouncedSpeed, s.announcedAt(&r.Route)
			}
		}
		if i == 0 && target.Rule == RuleAnnouncedSpeed && o.stoodSince {
			if kmh := s.announcedAt(&m.Route); kmh < target.Kmh {
				target.Rule, target.Kmh, target.why = RuleConfirmedSpeed, kmh, "the standstill has annulled the speed announced for"
			}
		}
		if target.Kmh > 0 {
			pending = append(pending, target)
		}
		pending = appendExitLimit(pending, m.ID, m.DistanceM, throughM, &m.Route)
	}
	for _, l := range pending {
		s.add(l)
	}
	s.limits.pending = pending
}
