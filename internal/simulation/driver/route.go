package driver

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	longSightM, shortSightM = 200, 150
	// fastLineKmh is the line speed from which signals are seen from longSightM.
	fastLineKmh = 90
	// lowRouteKmh is the route speed where nothing gives a higher one.
	lowRouteKmh = 30
)

// route is the driver's knowledge of the line, as it applies to his train.
type route struct {
	line    *line.Line
	data    *supervisor.Train
	params  *supervisor.Params
	physics *vehicle.Physics
	mains   []mainSignal
	sightM  []float64 // by signal
	// authorised says that a dispatcher will let him pass a permissive signal at stop.
	authorised bool
	// limits are those that no aspect changes, in order of their start.
	limits []limit
}

// mainSignal is a main signal or an obstacle.
type mainSignal struct {
	*line.Signal
	index                   int
	approachKmh, releaseKmh float64
	// afterDistant says that a distant, not the main signal before, warns of it.
	afterDistant bool
}

func newRoute(s *Setting) *route {
	r := &route{line: s.Line, data: &s.Train, params: &s.Params, physics: s.Physics}
	for i := range s.Line.Signals {
		signal := &s.Line.Signals[i]
		sightM := float64(shortSightM)
		if s.Line.SpeedAt(signal.AtM, s.Train.Rank) >= fastLineKmh {
			sightM = longSightM
		}
		r.sightM = append(r.sightM, sightM)
		if signal.Kind != line.Distant {
			r.mains = append(r.mains, mainSignal{
				Signal: signal, index: i,
				approachKmh: r.approachKmh(signal.AtM), releaseKmh: r.releaseKmh(signal),
				afterDistant: i > 0 && s.Line.Signals[i-1].Kind == line.Distant,
			})
		}
	}
	return r
}

// mainFrom returns the number of the first main signal at or after a signal.
func (r *route) mainFrom(signal int) int {
	return sort.Search(len(r.mains), func(i int) bool { return r.mains[i].index >= signal })
}

// mainM returns the place of a main signal, which is infinite beyond either end.
func (r *route) mainM(main int) float64 {
	switch {
	case main < 0:
		return math.Inf(-1)
	case main >= len(r.mains):
		return math.Inf(1)
	}
	return r.mains[main].AtM
}

// stoppingM is the safe model's distance to rest, build-up included.
func (r *route) stoppingM(effort braking.Effort, kmh, permille float64) float64 {
	speedMS := kmh / units.KmhPerMS
	// Where the brake cannot hold the train the distance is infinite, which is the answer.
	distanceM, _ := r.physics.Safe.DistanceM(effort, speedMS, 0, permille)
	return distanceM + speedMS*r.physics.Safe.BuildUpS(effort, false)
}

func (r *route) approachKmh(signalM float64) float64 {
	p := r.params
	kmh, permille := p.ApproachKmh, r.physics.Profile.LowestPermille(signalM-p.ApproachM, signalM)
	for permille < 0 && kmh > p.ApproachLowestKmh && r.stoppingM(braking.Service, kmh, permille) > p.ApproachM {
		kmh = max(kmh-p.ApproachStepKmh, p.ApproachLowestKmh)
	}
	return kmh
}

func (r *route) releaseKmh(s *line.Signal) float64 {
	p := r.params
	kmh := cmp.Or(s.ReleaseKmh, p.ReleaseKmh)
	switch {
	case s.Kind.Obstacle():
		return p.ReleaseBufferKmh
	case s.DangerM > 0 && r.overrunM(s, kmh+p.EmergencyOverKmh) > s.DangerM:
		return min(kmh, p.ReleaseLowKmh)
	}
	return kmh
}

// overrunM is how far beyond a signal a train stands that passes it at a speed, is
// tripped a long step later, and gains speed on a descent until its brake has built up.
func (r *route) overrunM(s *line.Signal, kmh float64) float64 {
	safe, permille := r.physics.Safe, r.physics.Profile.LowestPermille(s.AtM, s.AtM+s.DangerM)
	leadS, speedMS := safe.BuildUpS(braking.Emergency, false)+r.params.OdometryTimeoutS, kmh/units.KmhPerMS
	gainedMS := leadS * max(0, -safe.GravityMS2(permille))
	// Where the brake cannot hold the train the distance is infinite, which is the answer.
	distanceM, _ := safe.DistanceM(braking.Emergency, speedMS+gainedMS, 0, permille)
	return distanceM + leadS*(speedMS+gainedMS/2)
}

// routeKmh is the speed that a signal's own data gives its diverging route. The
// older editions have no such data.
func (r *route) routeKmh(s *line.Signal) float64 {
	if r.line.Edition != line.EditionCurrent {
		return cmp.Or(s.RappelKmh, lowRouteKmh)
	}
	return cmp.Or(s.RappelKmh, s.Route.Kmh(), lowRouteKmh)
}

// stretchOf returns a limit that holds until the tail has left a stretch.
func (r *route) stretchOf(rule supervisor.Rule, fromM, toM, kmh float64) limit {
	return limit{rule: rule, fromM: fromM - earlyM, toM: toM + r.physics.LengthM + earlyM, speedMS: kmh / units.KmhPerMS, tail: true}
}

// hearsCodesAt reports whether RSC is on at a place. He switches it off before an unannounced zone ends.
func (r *route) hearsCodesAt(atM float64) bool {
	zone := r.line.ZoneAt(atM)
	return zone != nil && (!zone.Unannounced || atM < zone.ToM-switchOffM+earlyM/2)
}

// uncodedRoute returns the limit of a diverging route without a code, which ends with RSC too.
func (r *route) uncodedRoute(fromM, toM, kmh float64) limit {
	if zone := r.line.ZoneAt(fromM); zone != nil && r.line.ZoneAt(zone.ToM+1) == nil {
		toM = min(toM, zone.ToM+2*earlyM)
	}
	return r.stretchOf(supervisor.RuleCodeLost, fromM, toM, kmh)
}

// throughPoints returns a limit from a main signal through its points, or to
// the next main signal if it has none.
func (r *route) throughPoints(rule supervisor.Rule, main int, kmh float64) limit {
	s := &r.mains[main]
	return r.stretchOf(rule, s.AtM, cmp.Or(s.Points.ToM, r.mainM(main+1)), kmh)
}

// standingLimits returns the limits that no aspect changes, in order of their start.
func (r *route) standingLimits(timetable []linecheck.Ceiling) []limit {
	var limits []limit
	for i, s := range r.line.Speeds {
		fromM, toM := s.AtM, math.Inf(1)
		if i == 0 {
			fromM = math.Inf(-1)
		}
		if i+1 < len(r.line.Speeds) {
			toM = r.line.Speeds[i+1].AtM
		}
		limits = append(limits, r.stretchOf(supervisor.RuleLineSpeed, fromM, toM, s.Kmh.For(r.data.Rank)))
	}
	for _, s := range r.line.Slowdowns {
		l := r.stretchOf(supervisor.RuleSlowdown, s.FromM, s.ToM, cmp.Or(s.Kmh, r.params.SlowdownKmh))
		if !s.Unmarked {
			l.manner = boarded
		}
		limits = append(limits, l)
	}
	for main, s := range r.mains {
		if s.TriangleKmh > 0 {
			limits = append(limits, r.throughPoints(supervisor.RuleExitSpeed, main, s.TriangleKmh))
		}
		if s.SideTrack && s.Points.ToM != 0 {
			limits = append(limits, r.stretchOf(supervisor.RuleExitSpeed, s.Points.FromM, s.Points.ToM, r.routeKmh(s.Signal)))
		}
	}
	limits = r.appendUncoded(limits)
	limits = r.appendTimetable(limits, timetable)
	slices.SortStableFunc(limits, func(a, b limit) int { return cmp.Compare(a.fromM, b.fromM) })
	return limits
}

// appendUncoded adds the ceiling of the stretches without codes.
func (r *route) appendUncoded(limits []limit) []limit {
	uncoded := func(fromM, toM float64) limit {
		return limit{rule: supervisor.RuleCodedZone, fromM: fromM - earlyM, toM: toM + earlyM, speedMS: r.params.UncodedKmh / units.KmhPerMS}
	}
	fromM := math.Inf(-1)
	for _, zone := range r.line.Coded {
		if zone.FromM > fromM {
			limits = append(limits, uncoded(fromM, zone.FromM))
		}
		fromM = zone.ToM
		if zone.Unannounced {
			fromM -= switchOffM
		}
	}
	return append(limits, uncoded(fromM, math.Inf(1)))
}

// timetable returns the speeds that this train's brake sets on this line.
func (r *route) timetable() ([]linecheck.Ceiling, error) {
	ceilings, err := linecheck.Timetable(r.line, *r.data, *r.params)
	if err != nil || len(r.line.Coded) == 0 {
		return ceilings, err
	}
	// The code before a diverging route says nothing of the signals beyond, and
	// the route may have no code at all. The lights must then do.
	uncoded := *r.line
	uncoded.Coded = nil
	byLights, err := linecheck.Timetable(&uncoded, *r.data, *r.params)
	for _, c := range byLights {
		main := sort.Search(len(r.mains), func(i int) bool { return r.mains[i].AtM > c.FromM }) - 1
		switch {
		case main < 0 || c.Signal < 0:
		case r.mains[main].Route.Uncoded || r.mainM(main) == c.FromM && main > 0 && r.mains[main-1].Route.Uncoded:
			ceilings = append(ceilings, c)
		case r.mainM(main) == c.FromM:
			c.Reduced = true
			ceilings = append(ceilings, c)
		}
	}
	return ceilings, err
}

func (r *route) appendTimetable(limits []limit, timetable []linecheck.Ceiling) []limit {
	for _, c := range timetable {
		l := limit{
			rule: supervisor.RuleBrakingCeiling, manner: timetabled, ifCode: c.Code, ifReduced: c.Reduced,
			fromM: c.FromM - earlyM, toM: c.ToM + 1, speedMS: c.Kmh / units.KmhPerMS,
		}
		switch {
		case c.Signal < 0 && c.Kmh == 0:
			l = released(supervisor.RuleBrakingCeiling, c.FromM, 0)
			l.toM = c.ToM
		case c.Signal < 0:
			l.manner, l.toM = planned, c.ToM+earlyM
		case r.line.ZoneAt(c.FromM) != nil:
			// It holds until the next section's code has had time to show.
			l.toM += l.speedMS * (r.params.DecodeHoldS + PlanS)
		}
		limits = append(limits, l)
	}
	return limits
}
