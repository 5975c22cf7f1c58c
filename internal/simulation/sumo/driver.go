package sumo

import (
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// Driver is how a train is driven. Every kind acknowledges codes, and rearms at standstill.
type Driver uint8

// The drivers.
const (
	// Cab is SUMO's driver, kept under the permitted speed as a scenario's driver of that name is.
	Cab Driver = iota
	// Native is SUMO's driver as it is: it stops at red, but knows no approach speed.
	Native
	// Reckless is SUMO's driver in speed mode 6, which ignores red.
	Reckless
)

// DriverNames is indexed by Driver.
var DriverNames = []string{"cab", "sumo", "reckless"}

// ParseDriver reads a driver's name.
func ParseDriver(name string) (Driver, error) {
	i := slices.Index(DriverNames, strings.ToLower(name))
	if i < 0 {
		return 0, yamlfile.Unknown("driver", name, DriverNames)
	}
	return Driver(i), nil
}

// The bits of SUMO's speed mode.
const (
	heedSafeSpeed = 1 << iota
	heedAccel
	heedDecel
	heedRightOfWay
	heedRed

	recklessMode = heedAccel | heedDecel
	heedAll      = heedSafeSpeed | heedAccel | heedDecel | heedRightOfWay | heedRed
)

// controls is our hold on a vehicle in SUMO.
type controls struct {
	driver Driver
	// ownMode is its speed mode without us, and mode the one that it has.
	ownMode, mode int
	held          bool
}

// noteMode takes a speed mode that we did not set for the vehicle's own.
func (v *sumoVehicle) noteMode() {
	if v.reportedMode != v.mode || v.journeys == 0 {
		v.ownMode, v.mode = v.reportedMode, v.reportedMode
	}
}

// hold keeps the vehicle under a speed for the next step, or if unbounded lets it go.
func (v *sumoVehicle) hold(conn *traci.Conn, mode int, speedMS float64) {
	// SUMO takes any speed that is set for a standing train as an order to cut its stop short.
	// Above SUMO's own figure for standing, the hold stays: it lets a train that SUMO
	// brakes too weakly downhill stop where its driver means to.
	const restingMS = 0.1
	holding := speedMS != unbounded && (v.speedMS > restingMS || speedMS <= v.speedMS)
	if holding {
		// A set speed is an upper bound only if SUMO heeds the safe speed. Heeding decel
		// would bar both our brake and its driver's own from being any stronger.
		mode = (mode | heedSafeSpeed | heedAccel) &^ heedDecel
	}
	conn.Tolerate(&v.gone, func() {
		if mode != v.mode {
			conn.SetInt(traci.SpeedMode, v.id, mode)
		}
		if holding {
			conn.SetDouble(traci.Speed, v.id, max(speedMS, 0))
		} else if v.held {
			conn.SetDouble(traci.Speed, v.id, -1)
		}
	})
	v.mode, v.held = mode, holding
}

// abandon leaves a vehicle braking to a stop, as a train does that hears no supervisor.
func (v *sumoVehicle) abandon(conn *traci.Conn) {
	conn.Tolerate(&v.gone, func() {
		conn.SetInt(traci.SpeedMode, v.id, v.ownMode|heedAll)
		conn.SetDouble(traci.Speed, v.id, 0)
	})
}

// cab is the state of the driver and the brake on a journey.
type cab struct {
	keys supervisor.Keys
	// soberToM is how far a driver who has been braked drives lawfully: past the
	// next signal. Otherwise a reckless one would creep over it at the release speed.
	soberToM float64

	braking bool
	motion  vehicle.Motion
	// slowingMS2 is what the train had when the brake was commanded, and keeps.
	slowingMS2 float64
}

// obey works the keys, and gives SUMO the train's speed for the next step.
func (t *journey) obey(conn *traci.Conn, stepS float64, protect bool) {
	d := t.decision
	if t.keys = 0; d.AcknowledgeDue {
		t.keys |= supervisor.KeyRIC
	}
	if d.Brake == supervisor.BrakeEmergency && d.CanRearm && (t.speedMS == 0 || !protect) {
		t.keys |= supervisor.KeyRF
		t.soberToM = t.path.postM(t.nextPost)
	}
	mode, speedMS := t.ownMode, unbounded
	if t.driver == Reckless {
		mode = recklessMode
	}
	if protect {
		sober := t.frontM <= t.soberToM
		if sober {
			mode |= heedAll
		}
		speedMS = t.allowedMS(stepS, sober || t.driver == Cab && mode&heedRed != 0)
	}
	t.hold(conn, mode, speedMS)
}

func (t *journey) allowedMS(stepS float64, lawful bool) float64 {
	if t.decision.Brake != supervisor.BrakeReleased {
		return t.brakedMS(stepS)
	}
	t.braking = false
	speedMS := unbounded
	if lawful {
		speedMS = t.lawfulMS(stepS)
	}
	if t.decision.TractionCut {
		speedMS = min(speedMS, t.speedMS-stepS*(vehicle.ResistanceMS2(t.speedMS)+t.physics.GravityMS2(t.frontM)))
	}
	return speedMS
}

// brakedMS runs the emergency brake for a step, from its delay to its full force.
func (t *journey) brakedMS(stepS float64) float64 {
	if !t.braking {
		t.braking, t.slowingMS2 = true, max(-t.accelerationMS2, 0)
		t.motion = t.physics.Steady(t.frontM, t.speedMS)
		t.motion.Traction = t.physics.Controls(t.frontM, t.speedMS, t.accelerationMS2).Power
	}
	if t.speedMS == 0 {
		return 0
	}
	t.motion.FrontM, t.motion.SpeedMS = t.frontM, t.speedMS
	t.physics.Step(&t.motion, vehicle.Controls{Emergency: true}, stepS)
	if t.slowingMS2 > 0 {
		return min(t.motion.SpeedMS, t.speedMS-t.slowingMS2*stepS)
	}
	return t.motion.SpeedMS
}

// lawfulMS keeps under the permitted speed, and brakes for the cab's target early
// and gently enough to stay there. Stopping at a red is left to SUMO's driver.
func (t *journey) lawfulMS(stepS float64) float64 {
	const (
		gentleShare, leastMS2 = 0.7, 0.05
		earlyS                = 6
		// No train gains speed faster, so a bound further up needs no order.
		briskMS2 = 3
	)
	d := t.decision
	serviceMS2 := t.physics.Safe.DecelerationMS2(braking.Service, t.speedMS, t.physics.Profile.MeanPermille(t.frontM))
	speedMS := d.PermittedKmh / units.KmhPerMS
	if d.HasTarget {
		targetMS := max(d.Target.Kmh, d.Target.ReleaseKmh) / units.KmhPerMS
		gentleMS2 := max(gentleShare*min(t.decelMS2, serviceMS2), leastMS2)
		roomM := max(d.TargetDistanceM-d.DoubtM-t.speedMS*(earlyS+stepS), 0)
		curveMS := math.Sqrt(targetMS*targetMS + 2*gentleMS2*roomM)
		// The supervisor counts on an acceleration lasting until the brake bites, so ease off before the curve.
		easeS := t.physics.Safe.BuildUpS(braking.Emergency, true) + earlyS + stepS
		speedMS = min(speedMS, curveMS, t.speedMS+max(curveMS-t.speedMS, 0)*stepS/easeS)
	}
	if speedMS > t.speedMS+briskMS2*stepS {
		return unbounded
	}
	return max(speedMS, t.speedMS-stepS*max(t.decelMS2, serviceMS2))
}
