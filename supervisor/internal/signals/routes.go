package signals

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file has the rules of speed over the points beyond a main signal.

// middleRouteKmh is the one speed above 30 that a semaphore's low arm can confirm.
const middleRouteKmh = 60.0

// ImposeRoute imposes the limits of a main signal passed at proceed.
func (m *Memory) ImposeRoute(r *Reading) {
	e, name := &m.expected, part.SignalName(r.ID)
	m.imposed = e.appendRouteLimits(m.imposed, r, m.Way.Facts().ElectricBlock)
	kmh, _ := e.reducedSpeed(r)
	if r.LowHead {
		m.Noticef(rule.BracketSignal, "%s shows a low head: %.0f km/h", name, kmh)
	}
	if kmh > 0 && kmh == r.Route.SpeedKmh {
		m.Noticef(rule.Rappel, "%s gives its route speed: %.0f km/h", name, kmh)
	}
	if kmh := e.announcedFor(&r.Route); kmh > 0 && annuls(r) {
		m.Noticef(rule.AnnouncementAnnulled, "the high head of %s annuls the %.0f km/h announced", name, kmh)
	}
	if m.passed.RouteKmh = kmh; r.Aspect.Warning() == codes.YellowYellow {
		m.passed.RouteKmh = rule.LowRouteKmh
	}
}

// ImposeEarlierRoute takes a main signal from before the start whose message comes after
// those of later signals. Its warning is out of date, but the train may still be in its limits.
func (m *Memory) ImposeEarlierRoute(r *Reading) {
	first := len(m.imposed)
	m.imposed = new(Expected).appendRouteLimits(m.imposed, r, m.Way.Facts().ElectricBlock)
	if p := &m.passed; p.AnyMain && p.MainOdometerM >= r.OdometerM {
		for i := first; i < len(m.imposed); i++ {
			m.imposed[i].ToM = min(m.imposed[i].ToM, m.Motion.PlaceOf(p.MainOdometerM))
		}
	}
}

// ImposePastStop imposes the limits of a main signal passed at stop. The run on sight
// ends when the front is at the next signal, and the tail may then still be in them.
// A signal that could not be read may have shown any reduction (doubtful-signal).
func (m *Memory) ImposePastStop(r *Reading) {
	if r.Missing || r.BeforeStart && r.Defect != "" {
		m.Impose(rule.Between(rule.DoubtfulSignal, r.AtM, pointsEndM(&r.Signal), rule.LowRouteKmh, "the unknown route from").Of(r.ID, rule.Origin{}))
	}
	m.imposed = appendExitLimit(m.imposed, &r.Signal, pointsEndM(&r.Signal))
}

// pointsEndM is where a route's speed ends. Without points it holds to the next main signal.
func pointsEndM(s *way.Signal) float64 {
	if !s.Route.HasPoints() {
		return math.Inf(1)
	}
	return s.AtM + s.Route.Points.ToM
}

func (e *Expected) appendRouteLimits(dst []rule.Limit, r *Reading, electricBlock bool) []rule.Limit {
	endM := pointsEndM(&r.Signal)
	add := func(name rule.Name, fromM, toM, kmh float64, why string, origin rule.Origin) {
		dst = append(dst, rule.Between(name, fromM, toM, kmh, why).Of(r.ID, origin))
	}
	if r.Aspect.Warning() == codes.YellowYellow {
		const why = "the short or occupied track beyond"
		add(rule.ShortTrack, r.AtM, math.Inf(1), rule.LowRouteKmh, why, r.Origin())
		dst[len(dst)-1].FrontOnly = true
		if r.Route.HasPoints() {
			add(rule.ShortTrack, r.AtM, endM, rule.LowRouteKmh, why, r.Origin())
		}
	}
	switch kmh, name := e.reducedSpeed(r); {
	case kmh > 0 && r.Aspect.Reduced():
		add(name, r.AtM, endM, kmh, "the diverging route from", r.Origin())
	case kmh > 0:
		add(name, r.AtM, endM, kmh, "the diverging route from the low head of", r.Origin())
	case r.Route.HasPoints():
		if kmh := e.announcedFor(&r.Route); kmh > 0 && !annuls(r) {
			add(rule.AnnouncedSpeed, r.AtM, endM, kmh, "the speed announced for the points of", e.warnedAt)
		}
		liftedByInfill := e.hasInfill && e.lifted && !e.infillShows.Aspect.Reduced() && !e.infillShows.LowHead
		if e.warnedOfStop && !liftedByInfill && !freesPoints(r, electricBlock) {
			add(rule.PointsAfterYellow, r.AtM+r.Route.Points.FromM, endM, cmp.Or(r.Route.SpeedKmh, rule.LowRouteKmh), "the points beyond", e.warnedAt)
		}
	}
	return appendExitLimit(dst, &r.Signal, endM)
}

// appendExitLimit implements exit-speed, which a signal imposes whatever it shows.
func appendExitLimit(dst []rule.Limit, s *way.Signal, endM float64) []rule.Limit {
	var l rule.Limit
	switch route := &s.Route; {
	case route.TriangleKmh > 0:
		l = rule.Between(rule.ExitSpeed, s.AtM, endM, route.TriangleKmh, "the triangle on")
	case route.SideTrack && route.HasPoints():
		l = rule.Between(rule.ExitSpeed, s.AtM+route.Points.FromM, endM, cmp.Or(route.SpeedKmh, rule.LowRouteKmh), "the exit from a side track at")
	default:
		return dst
	}
	return append(dst, l.Of(s.ID, rule.Origin{}))
}

// reducedSpeed implements confirmed-speed: it is what red above a warning, a low head
// or a low arm imposes, and otherwise 0.
func (e *Expected) reducedSpeed(r *Reading) (float64, rule.Name) {
	kmh := max(rule.LowRouteKmh, e.announcedFor(&r.Route))
	switch {
	case !r.Aspect.Reduced() && !r.LowHead:
		return 0, ""
	case r.Aspect.Warning() == codes.YellowYellow:
		return rule.LowRouteKmh, rule.ConfirmedSpeed
	case r.Route.SpeedKmh > 0 || e.starredKmh > 0:
		return cmp.Or(r.Route.SpeedKmh, e.starredKmh), rule.ConfirmedSpeed
	case !r.Semaphore || !r.LowHead:
		return kmh, rule.ConfirmedSpeed
	case kmh == middleRouteKmh:
		return kmh, rule.Semaphore
	default:
		return rule.LowRouteKmh, rule.Semaphore
	}
}

// announcedFor is the speed that stands announced for the next main signal, or 0.
// After a standstill the signal would confirm no more than its own route speed.
func (e *Expected) announcedFor(route *way.Route) float64 {
	switch {
	case e.announcedKmh == 0 || e.annulled:
		return 0
	case e.starredKmh > 0:
		return e.starredKmh
	case e.stoodSince:
		return min(e.announcedKmh, max(rule.LowRouteKmh, route.SpeedKmh))
	default:
		return e.announcedKmh
	}
}

// annuls reports whether a signal annuls an announced speed (announcement-annulled).
func annuls(r *Reading) bool { return r.HighHead && r.Aspect == codes.Green }

// freesPoints reports whether a signal that was warned as at stop lifts points-after-yellow.
func freesPoints(r *Reading, electricBlock bool) bool {
	return r.Aspect.Transit() && (r.HighHead || electricBlock) && (!r.Semaphore || r.Aspect == codes.Green)
}

// Ahead is a main signal ahead, where it is announced or taken to be.
type Ahead struct {
	way.Signal
	Expectation
	Announced bool
	// OwnDistant says that its distant signal is yet to come.
	OwnDistant bool
	// PastZone says that the codes end by that distant signal, so no code will overrule its warning.
	PastZone bool
}

// AppendRouteTargets appends the speeds at the signals ahead, so that the train is down to each in time.
func (e *Expected) AppendRouteTargets(dst []rule.Limit, mains []Ahead, electricBlock bool) []rule.Limit {
	for i := range mains {
		m := &mains[i]
		endM := m.AtM + m.Route.Points.ToM
		if !m.Announced {
			endM = math.Inf(1)
		}
		target := rule.Between(m.Rule, m.AtM, endM, m.Kmh, "the speed announced for").Of(m.ID, m.Origin)
		if i == 0 && e.hasInfill && m.Demand != Stop {
			r := Reading{Signal: way.Signal{ID: e.infill.ID, AtM: m.AtM, Route: cmp.Or(e.infill.Route, m.Route)}, Display: e.infillShows}
			dst = e.appendRouteLimits(dst, &r, electricBlock)
			// If the signal has no points, an announced speed binds only at the signal itself.
			if kmh, _ := e.reducedSpeed(&r); kmh == 0 && !annuls(&r) && m.Demand != Reduce {
				target.Rule, target.Kmh = rule.AnnouncedSpeed, e.announcedFor(&r.Route)
			}
		}
		if kmh := e.announcedFor(&m.Route); i == 0 && target.Rule == rule.AnnouncedSpeed && e.stoodSince && kmh < target.Kmh {
			target.Rule, target.Kmh, target.Why = rule.ConfirmedSpeed, kmh, "the standstill has annulled the speed announced for"
		}
		if target.Kmh > 0 {
			dst = append(dst, target)
		}
		dst = appendExitLimit(dst, &m.Signal, endM)
	}
	return dst
}
