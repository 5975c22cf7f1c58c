package driver

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// PlanS is how often the driver thinks again.
	PlanS = 0.5
	// marginMS is how far under a limit he aims.
	marginMS = 1 / units.KmhPerMS
	// settleS is how quickly he closes a gap in speed under power.
	settleS = 3
	// arrivedM is how near a stopping place he does not draw up any further.
	arrivedM = 25
	// creepMS is a speed at which the permitted speed is all but gone.
	creepMS = 2.5
	// stretch is how much longer than a full service application a planned one is.
	stretch = 1.3
	// warnedWithinM and warnedLeastMS2 bound steady braking for a warning. One
	// that is further off, or asks for less, waits for its braking point.
	warnedWithinM  = 2500
	warnedLeastMS2 = 0.04
	// driftingMS2 is the rate under which slowing with the brake off is not braking.
	driftingMS2 = 0.1
	// boardM is how far before a slowdown its warning board stands.
	boardM = 1000
)

// handling turns limits into settings of the handles. The driver picks the
// setting that he would like, then thinks ahead to see whether the service
// brake could still keep every limit after it, and gives way if not.
type handling struct {
	physics *vehicle.Physics
	curves  curves
	// pointLeadS is what he allows for the brake to act at a braking point, and
	// curveLeadS what the permitted curve allows. Both are indexed by toSpeed.
	pointLeadS, curveLeadS           [2]float64
	serviceS, emergencyS, weakestMS2 float64
	// overMS is the tolerance that the supervisor's curves end with.
	overMS float64
	// doubtShare is how fast the position that the cab shows may run ahead.
	doubtShare float64

	// slowing says that he is braking steadily for something.
	slowing bool
	// aimMS is the speed that he holds where nothing ahead asks for less.
	aimMS float64
	bars  []bar
}

// sense is the train as the driver finds it when he plans.
type sense struct {
	*vehicle.Motion
	// curveOffsetM turns the true front into the most advanced one that the
	// supervisor reckons with.
	curveOffsetM float64
	// descentMS2 is the pull of the steepest descent within reach, and
	// steadyGainMS2 is gainMS2 for a train that holds its speed.
	descentMS2, steadyGainMS2 float64
}

func newHandling(physics *vehicle.Physics, maxKmh float64, params *supervisor.Params, stepS float64) handling {
	topMS := maxKmh / units.KmhPerMS
	h := handling{
		physics:    physics,
		curves:     curves{physics: physics, topMS: topMS + 20},
		emergencyS: physics.Safe.BuildUpS(braking.Emergency, true),
		serviceS:   physics.Safe.BuildUpS(braking.Service, false),
		overMS:     params.EmergencyOverKmh / units.KmhPerMS,
	}
	for i, toSpeed := range []bool{false, true} {
		emergencyS := physics.Safe.BuildUpS(braking.Emergency, toSpeed)
		h.pointLeadS[i] = max(emergencyS+2, 0.7*h.serviceS)
		h.curveLeadS[i] = emergencyS + stepS + params.WarningLeadS + params.PermittedLeadS
	}
	steepest := min(0, physics.Profile.LowestPermille(math.Inf(-1), math.Inf(1)))
	h.weakestMS2 = math.Inf(1)
	for speedMS := 0.0; speedMS < topMS+1; speedMS++ {
		h.weakestMS2 = min(h.weakestMS2, max(0.03, 0.7*physics.Safe.DecelerationMS2(braking.Service, speedMS, steepest)))
	}
	return h
}

func toSpeed(targetMS float64) int {
	if targetMS > 0 {
		return 1
	}
	return 0
}

// doubtGrowthM is how much further on the supervisor may think the train is,
// after a distance.
func (h *handling) doubtGrowthM(distanceM float64) float64 {
	return h.doubtShare * min(max(0, distanceM), trackside.ReferenceEveryM)
}

// gainMS2 returns the acceleration to reckon with while an emergency brake
// builds up: what the train has now, and what a steepening descent will add. It
// is negative for a train that is slowing. The pull is that of the worst gradient meanwhile.
func (h *handling) gainMS2(frontM, speedMS, accelerationMS2 float64) (gainMS2, pullMS2 float64) {
	p, aheadM := h.physics, speedMS*h.emergencyS
	hereMS2 := p.GravityMS2(frontM)
	worstMS2 := min(hereMS2, p.GravityMS2(frontM+aheadM/2), p.GravityMS2(frontM+aheadM))
	return min(accelerationMS2+hereMS2-worstMS2, max(accelerationMS2, -worstMS2)), -worstMS2
}

// reachM is how far ahead a limit can matter at a speed.
func (h *handling) reachM(speedMS float64) float64 {
	speedMS = math.Abs(speedMS)
	speedMS = min(speedMS+5+h.physics.TractionMS2(speedMS)*h.curveLeadS[1], max(speedMS, h.curves.topMS))
	return speedMS*(h.serviceS+2*h.curveLeadS[1]) + speedMS*speedMS/(2*h.weakestMS2) + 2*earlyM
}

// rest returns the handles of a train that is to stay where it is, or is about to stall.
func (h *handling) rest(m *vehicle.Motion, limits []limit) (_ vehicle.Controls, resting bool) {
	if m.SpeedMS < 0 || m.SpeedMS < 0.3 && h.arrived(m, limits) {
		h.slowing = false
		return h.hold(m), true
	}
	p := h.physics
	if lackingMS2 := p.GravityMS2(m.FrontM) + vehicle.ResistanceMS2(0) - p.TractionMS2(0); m.SpeedMS <= lackingMS2*h.serviceS {
		// The train is stalling on a climb, and the brake must be on by then.
		return vehicle.Controls{Power: 1, Brake: p.Holding(m.FrontM)}, true
	}
	return vehicle.Controls{}, false
}

// startOnClimb keeps a quick brake on until traction bears the train's weight. An
// air brake takes longer to release than traction takes to build up.
func (h *handling) startOnClimb(m *vehicle.Motion, c vehicle.Controls) vehicle.Controls {
	p := h.physics
	if p.QuickRelease && m.SpeedMS == 0 && m.Traction < c.Power && m.Traction*p.TractionMS2(0) < p.GravityMS2(m.FrontM) {
		c.Brake = max(c.Brake, p.Holding(m.FrontM))
	}
	return c
}

// plan returns the handles for the next PlanS. No limit may be behind the train,
// and one must be in force.
func (h *handling) plan(s sense, limits []limit) vehicle.Controls {
	h.curves.round++
	p := h.physics
	s.descentMS2 = max(0, -p.Safe.GravityMS2(p.Profile.LowestPermille(s.FrontM, s.FrontM+h.reachM(s.SpeedMS))))
	if s.descentMS2 > 0 {
		gainMS2, _ := h.gainMS2(s.FrontM, s.SpeedMS, 0)
		s.steadyGainMS2 = max(0, gainMS2)
	}
	return h.safest(s, limits, h.wish(s, limits))
}

func (h *handling) arrived(m *vehicle.Motion, limits []limit) bool {
	withinM := 1.0
	if m.SpeedMS == 0 {
		withinM = arrivedM
	}
	for i := range limits {
		l := &limits[i]
		// A curve without a release speed lets no train draw right up.
		creeping := l.manner == underCurve && l.fromM-m.FrontM < 2*earlyM+creepMS*h.curveLeadS[0]
		if l.speedMS == 0 && (l.fromM-m.FrontM < withinM || creeping) {
			return true
		}
	}
	return false
}

// hold stops the train and keeps it at rest. On a climb, traction bears the
// weight until the brake can.
func (h *handling) hold(m *vehicle.Motion) vehicle.Controls {
	p := h.physics
	c := vehicle.Controls{Brake: p.Holding(m.FrontM)}
	if m.SpeedMS > 0.3 {
		c.Brake = max(c.Brake, 0.7)
	}
	if slidingMS2 := p.GravityMS2(m.FrontM) - m.Brake()*p.ServiceMS2(0); slidingMS2 > 0 && m.SpeedMS < 1 {
		c.Power = min(1, slidingMS2/p.TractionMS2(0))
	}
	return c
}

// wish returns the handles that the driver would like.
func (h *handling) wish(s sense, limits []limit) vehicle.Controls {
	h.aimMS = math.Inf(1)
	wantedMS2, slowing := math.Inf(1), false
	for i := range limits {
		l := &limits[i]
		if l.fromM <= s.FrontM {
			h.aimMS = min(h.aimMS, aimFor(l))
			if l.manner == timetabled {
				wantedMS2 = min(wantedMS2, max(0, l.speedMS-s.SpeedMS)/h.pointLeadS[0])
			}
			continue
		}
		mostMS2, braked := h.towards(s, l)
		wantedMS2, slowing = min(wantedMS2, mostMS2), slowing || braked
	}
	h.slowing = slowing

	p, aheadM := h.physics, s.FrontM+s.SpeedMS*PlanS
	closeS := float64(settleS)
	if p.GravityMS2(aheadM)+vehicle.ResistanceMS2(s.SpeedMS) < 0 || s.SpeedMS > h.aimMS+2*marginMS {
		// The brake does the work, and would overshoot if hurried.
		closeS = max(closeS, h.serviceS/3)
	}
	return p.Controls(aheadM, s.SpeedMS, min(wantedMS2, (h.aimMS-s.SpeedMS)/closeS))
}

func aimFor(l *limit) float64 { return max(0, l.speedMS-marginMS) }

// towards returns the highest acceleration that a limit ahead leaves, and
// whether the driver is braking for it.
func (h *handling) towards(s sense, l *limit) (mostMS2 float64, braked bool) {
	speedMS, aimMS, distanceM := s.SpeedMS, aimFor(l), l.fromM-s.FrontM
	var allowedMS, leadS float64
	switch l.manner {
	case lastMoment:
		return math.Inf(1), false
	case underCurve:
		leadS = h.curveLeadS[toSpeed(l.curveMS)]
		allowedMS = h.curves.to(braking.Emergency, l.curveM, l.curveMS).LimitMS(s.FrontM+s.curveOffsetM, leadS, s.steadyGainMS2) - h.overMS - marginMS
	default:
		leadS = h.pointLeadS[toSpeed(l.speedMS)]
		curve := h.curves.to(braking.Service, l.fromM, aimMS)
		allowedMS = min(curve.LimitMS(s.FrontM, leadS, s.steadyGainMS2), curve.LimitMS(l.fromM-distanceM/stretch, leadS/stretch, 0))
		if speedMS > aimMS && h.due(l, speedMS, allowedMS, distanceM) {
			steadyMS2 := h.steadyMS2(s.Motion, aimMS, distanceM)
			// No deceleration is steady that the brake could not keep up at the end.
			// Nor is one that the safe model, with the worst gradient under the train, denies it there.
			p := h.physics
			lowest := p.Profile.LowestPermille(l.fromM-p.LengthM, l.fromM)
			keptMS2 := min(p.ServiceMS2(aimMS)+p.GravityMS2(l.fromM), p.Safe.DecelerationMS2(braking.Emergency, aimMS, lowest))
			l.steady = l.steady && (s.Brake() > 0 || steadyMS2 >= driftingMS2) && steadyMS2 <= keptMS2 && !h.fades(speedMS, aimMS)
			return -steadyMS2, true
		}
	}
	// Speed gathered now is still being gathered while a brake builds up.
	mostMS2 = max(0, (allowedMS-speedMS)/leadS)
	if l.manner == timetabled {
		return mostMS2, false
	}
	return max(mostMS2, (aimMS-speedMS)/settleS), false
}

// fades reports whether the brake is much weaker at a lower speed.
func (h *handling) fades(fromMS, toMS float64) bool {
	return h.physics.ServiceMS2(toMS) < firmBrake*h.physics.ServiceMS2(fromMS)
}

// due reports whether it is time to brake for a limit. A driver who is braking
// already does not let go for a small gain.
func (h *handling) due(l *limit, speedMS, allowedMS, distanceM float64) bool {
	leastMS2, slackMS := warnedLeastMS2, 0.0
	if h.slowing {
		leastMS2, slackMS = leastMS2/2, 1
	}
	heeded := l.manner == warned && distanceM < warnedWithinM || l.manner == boarded && distanceM < boardM+longSightM-earlyM
	l.steady = heeded && speedMS*speedMS-l.speedMS*l.speedMS > 2*leastMS2*distanceM
	return l.steady || speedMS+slackMS >= allowedMS
}

// steadyMS2 returns the constant deceleration that ends at a speed after a
// distance, given that the brake takes time to reach it.
func (h *handling) steadyMS2(m *vehicle.Motion, toMS, distanceM float64) float64 {
	energy := (m.SpeedMS*m.SpeedMS - toMS*toMS) / 2
	level := h.physics.Controls(m.FrontM, m.SpeedMS, -energy/distanceM).Brake
	steadyMS2 := energy / max(distanceM/2, distanceM-m.SpeedMS*h.physics.LagS(m, level))
	if toMS == 0 {
		return steadyMS2
	}
	// He sets the brake for a worse gradient that is close, or that lasts to the end.
	const looks = 4
	p, closeM := h.physics, min(distanceM, m.SpeedMS*h.emergencyS)
	hereMS2 := p.GravityMS2(m.FrontM)
	worstMS2, meanMS2 := hereMS2, 0.0
	for i := range looks {
		share := (float64(i) + 0.5) / looks
		worstMS2 = min(worstMS2, p.GravityMS2(m.FrontM+share*closeM))
		meanMS2 += p.GravityMS2(m.FrontM+share*distanceM) / looks
	}
	return steadyMS2 + hereMS2 - min(worstMS2, meanMS2)
}
