// Package vehicle simulates a train: traction, resistance, gradients, an air
// brake and an odometer. It does no I/O and reads no clock.
package vehicle

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/braking"
)

const (
	tractionRiseS = 3
	tractionFallS = 0.5
	// climbReserveMS2 is what a train's default traction has to spare on the
	// steepest climb of its line.
	climbReserveMS2 = 0.12
)

// Performance is how the train really behaves, where its train data is silent.
// The zero value suits its brake position, and has the nominal brake.
type Performance struct {
	// AccelerationMS2 is the most that adhesion allows. By default the train
	// gets locomotives enough to start on the steepest climb of its line.
	AccelerationMS2 float64 `yaml:"acceleration_ms2,omitempty" range:"0.01 2"`
	// PowerKWPerT limits the acceleration at speed.
	PowerKWPerT float64 `yaml:"power_kw_per_t,omitempty" range:"0.1 100"`
	// BrakeWeakness runs from 0, the nominal brake, to 1, exactly as weak and
	// as slow as the safe model allows.
	BrakeWeakness float64 `yaml:"brake_weakness,omitempty" range:"0 1"`
}

// Controls are the handles and the supervisor's commands.
type Controls struct {
	// Power and Brake run from 0 to 1. Brake 1 is a full service application.
	Power, Brake float64
	// Reverse makes traction pull backwards.
	Reverse bool
	// Emergency cuts traction too.
	Emergency bool
}

// Motion is the state of a train. A copy can be stepped to see what would happen.
type Motion struct {
	FrontM float64
	// SpeedMS is negative when the train runs backwards, and AccelerationMS2,
	// the mean over the last step, is its rate of change.
	SpeedMS, AccelerationMS2 float64
	// Traction is the share of the available tractive effort in use.
	Traction float64

	service, emergency application
}

// Brake returns how far the brake has applied, from 0 to 1.
func (m *Motion) Brake() float64 {
	return m.service.level + (1-m.service.level)*m.emergency.level
}

// Physics is what does not change about a train on a line.
type Physics struct {
	// Safe is the brake that the supervisor counts on.
	Safe    *braking.Model
	Profile braking.Profile
	// Gradients are those that Profile was made of.
	Gradients []braking.Gradient
	LengthM   float64
	// QuickRelease says that the service brake is no air brake: it lets go when the
	// driver says so, even under an emergency command.
	QuickRelease bool

	// gripMS2 is the most that the rails let any brake give.
	gripMS2 float64
	// strength is the real deceleration over the safe one.
	strength                 float64
	service, emergency       valve
	adhesionMS2, powerKWPerT float64
}

// NewPhysics puts a train on a line's gradients.
func NewPhysics(brakes braking.Train, performance Performance, gradients []braking.Gradient) (*Physics, error) {
	safe, err := braking.NewModel(brakes)
	if err != nil {
		return nil, err
	}
	const gravityMS2 = 9.81
	gripMS2, factor := gravityMS2*cmp.Or(brakes.Adhesion, math.Inf(1)), cmp.Or(brakes.Kv, 0.9)*cmp.Or(brakes.Kr, 1)
	brakes.Kv, brakes.Kr, brakes.Kt = 1, 1, 1
	nominal, err := braking.NewModel(brakes)
	if err != nil {
		return nil, err
	}
	p := &Physics{Safe: safe, Gradients: gradients, LengthM: brakes.LengthM, QuickRelease: brakes.ReleaseS > 0, gripMS2: gripMS2}
	p.Profile.Set(gradients, brakes.LengthM)

	// A factor on the bold side of 1 promises more than the nominal brake, and
	// the train keeps that promise.
	weakness := performance.BrakeWeakness
	best := max(1, 1/factor)
	p.strength = best + (1-best)*weakness
	slowestS := safe.BuildUpS(braking.Emergency, false)
	quickestS := min(slowestS, nominal.BuildUpS(braking.Emergency, false))
	releaseS := releaseTimeS(brakes)
	p.emergency = newValve(quickestS+(slowestS-quickestS)*weakness, releaseS)
	p.service = newValve(safe.BuildUpS(braking.Service, false), releaseS)

	adhesionMS2, powerKWPerT := 0.3, 4.0
	if brakes.Kind != braking.FreightP && brakes.Kind != braking.FreightG {
		adhesionMS2, powerKWPerT = 0.8, 16
	}
	for _, g := range gradients {
		adhesionMS2 = max(adhesionMS2, safe.GravityMS2(g.Permille)+climbReserveMS2)
	}
	p.adhesionMS2 = cmp.Or(performance.AccelerationMS2, adhesionMS2)
	p.powerKWPerT = cmp.Or(performance.PowerKWPerT, powerKWPerT)
	return p, nil
}

// TractionMS2 returns the acceleration that full power gives at a speed.
func (p *Physics) TractionMS2(speedMS float64) float64 {
	if speedMS*p.adhesionMS2 <= p.powerKWPerT {
		return p.adhesionMS2
	}
	return p.powerKWPerT / speedMS
}

// ServiceMS2 returns the deceleration of the full service brake on the level.
func (p *Physics) ServiceMS2(speedMS float64) float64 {
	return p.brakeMS2(braking.Service, speedMS)
}

func (p *Physics) brakeMS2(effort braking.Effort, speedMS float64) float64 {
	return min(p.strength*p.Safe.DecelerationMS2(effort, speedMS, 0), p.gripMS2)
}

// GravityMS2 returns how much the gradient under the train slows it.
func (p *Physics) GravityMS2(frontM float64) float64 {
	return p.Safe.GravityMS2(p.Profile.MeanPermille(frontM))
}

// ResistanceMS2 returns the deceleration from rolling and from the air.
func ResistanceMS2(speedMS float64) float64 { return 0.012 + 4e-5*speedMS*speedMS }

// Steady returns a train that holds its speed at a place, as far as its
// traction and brake can. At rest, its brake is on.
func (p *Physics) Steady(frontM, speedMS float64) Motion {
	m := Motion{FrontM: frontM, SpeedMS: speedMS}
	c := p.Controls(frontM, speedMS, 0)
	if speedMS == 0 {
		c = Controls{Brake: p.Holding(frontM)}
	}
	m.Traction, m.service.level = c.Power, c.Brake
	return m
}

// Holding returns the brake setting that keeps the train at rest at a place.
func (p *Physics) Holding(frontM float64) float64 {
	const reserve = 0.2
	return min(1, reserve+math.Abs(p.GravityMS2(frontM))/p.ServiceMS2(0))
}

// Controls returns the setting that comes nearest to an acceleration, once
// traction and brake have followed it.
func (p *Physics) Controls(frontM, speedMS, accelerationMS2 float64) Controls {
	resistance := ResistanceMS2(speedMS)
	needed := accelerationMS2 + p.GravityMS2(frontM) + resistance
	if needed >= 0 {
		return Controls{Power: min(1, needed/p.TractionMS2(speedMS))}
	}
	return Controls{Brake: min(1, -needed/max(0.01, p.ServiceMS2(speedMS)-resistance))}
}

// Step moves the train on by dtS under the controls.
func (p *Physics) Step(m *Motion, c Controls, dtS float64) {
	speedMS := math.Abs(m.SpeedMS)
	if c.Emergency {
		c.Power = 0
	}
	var traction float64
	m.Traction, traction = slew(m.Traction, c.Power, 1.0/tractionRiseS, 1/tractionFallS, dtS)
	pull := traction * p.TractionMS2(speedMS)
	if c.Reverse {
		pull = -pull
	}
	pull -= p.GravityMS2(m.FrontM + m.SpeedMS*dtS/2)
	m.advance(pull, p.dragMS2(m, c, speedMS, dtS), dtS)
}

// dragMS2 works the brake for a step, and returns all that opposes the motion.
// The brake model's decelerations are totals, so the brake takes over from the
// resistance as it applies and does not add to it.
func (p *Physics) dragMS2(m *Motion, c Controls, speedMS, dtS float64) float64 {
	drag := ResistanceMS2(speedMS)
	emergency := 0.0
	if c.Emergency {
		emergency = 1
		if !p.QuickRelease {
			// An emergency command empties the brake pipe, so nothing releases.
			c.Brake = max(c.Brake, m.service.level)
		}
	}
	if level := p.service.follow(&m.service, c.Brake, dtS); level > 0 {
		drag += level * max(0, p.ServiceMS2(speedMS)-drag)
	}
	if level := p.emergency.follow(&m.emergency, emergency, dtS); level > 0 {
		drag += level * max(0, p.brakeMS2(braking.Emergency, speedMS)-drag)
	}
	return drag
}

// advance applies a pull, and a drag that can stop the train but not move it.
func (m *Motion) advance(pullMS2, dragMS2, dtS float64) {
	before := m.SpeedMS
	heading := math.Copysign(1, cmp.Or(before, pullMS2))
	acceleration := pullMS2 - heading*dragMS2
	after, movingS := before+acceleration*dtS, dtS
	if after*heading <= 0 {
		after, movingS = 0, 0
		if before != 0 {
			movingS = -before / acceleration
		}
	}
	m.FrontM += (before + after) / 2 * movingS
	m.SpeedMS, m.AccelerationMS2 = after, (after-before)/dtS
}
