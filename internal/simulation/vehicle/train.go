package vehicle

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

// commandLifeS is how long a supervisor's command stands. A train that hears
// no other in that time brakes.
const commandLifeS = 1.0

// Odometer is how a train measures its motion. The zero value is exact.
type Odometer struct {
	// ErrorPercent is how much it overstates distance, as worn wheels do.
	ErrorPercent float64 `yaml:"error_percent,omitempty" range:"-50 50"`
	// NoAcceleration leaves the supervisor to derive it from the speeds.
	NoAcceleration bool `yaml:"no_acceleration,omitempty"`
}

// Train is a moving train that obeys a supervisor.
type Train struct {
	Motion
	Physics *Physics

	odometer           Odometer
	startM             float64
	brake, tractionCut bool
	silentS            float64
}

// New returns a train that runs steadily at a place, or stands there braked.
// Its odometer reads its position at the start.
func New(physics *Physics, odometer Odometer, frontM, speedKmh float64) *Train {
	return &Train{Motion: physics.Steady(frontM, speedKmh/units.KmhPerMS), Physics: physics, odometer: odometer, startM: frontM}
}

// Obey takes the supervisor's command, which stands for commandLifeS.
func (t *Train) Obey(d *supervisor.Decision) {
	t.brake, t.tractionCut, t.silentS = d.Brake != supervisor.BrakeReleased, d.TractionCut, 0
}

// Unsupervised reports whether the train is braking for want of a command.
func (t *Train) Unsupervised() bool { return t.silentS >= commandLifeS }

// Step moves the train on by dtS. The supervisor's command overrules the handles.
func (t *Train) Step(c Controls, dtS float64) {
	c.Emergency = c.Emergency || t.brake || t.Unsupervised()
	if t.tractionCut {
		c.Power = 0
	}
	t.Physics.Step(&t.Motion, c, dtS)
	t.silentS += dtS
}

// OdometerM returns the odometer's reading.
func (t *Train) OdometerM() float64 {
	return t.FrontM + (t.FrontM-t.startM)*t.odometer.ErrorPercent/100
}

// Odometry returns what the train reports of itself, without a stamp.
func (t *Train) Odometry() supervisor.Odometry {
	o := supervisor.Odometry{OdometerM: t.OdometerM(), SpeedKmh: math.Abs(t.SpeedMS) * units.KmhPerMS, BrakeApplied: t.Brake() > 0}
	if !t.odometer.NoAcceleration {
		o.HasAcceleration = true
		if t.SpeedMS != 0 {
			o.AccelerationMS2 = t.AccelerationMS2 * math.Copysign(1, t.SpeedMS)
		}
	}
	return o
}
