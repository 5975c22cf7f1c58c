package vehicle

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

// commandLifeS is how long a supervisor's command stands. A train that hears
// no other in that time brakes.
const commandLifeS = 1.0

// Train is a moving train that obeys a supervisor.
type Train struct {
	Motion
	Physics *Physics
	Sensor  *Sensor

	brake, tractionCut bool
	silentS            float64
}

// New returns a train that runs steadily at a place, or stands there braked.
// Its odometer reads its position at the start. For other noise than that of
// seed 0, replace its Sensor.
func New(physics *Physics, odometer Odometer, frontM, speedKmh float64) *Train {
	return &Train{Motion: physics.Steady(frontM, speedKmh/units.KmhPerMS), Physics: physics, Sensor: NewSensor(odometer, frontM, 0)}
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
	t.Sensor.Turn(t.wheel(), dtS)
	t.silentS += dtS
}

// Odometry takes a reading of the train's motion, without a stamp.
func (t *Train) Odometry() supervisor.Odometry { return t.Sensor.Read(t.wheel()) }

func (t *Train) wheel() Wheel {
	return Wheel{
		FrontM: t.FrontM, SpeedMS: t.SpeedMS, AccelerationMS2: t.AccelerationMS2, Braked: t.Brake() > 0,
		Straining: t.Traction > 0 && 2*t.Traction*t.Physics.TractionMS2(math.Abs(t.SpeedMS)) > t.Physics.TractionMS2(0),
	}
}
