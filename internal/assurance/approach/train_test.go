package approach

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/assurance/referee"
	"github.com/vialibera/vialibera/internal/simulation/human"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

const kmhPerMS = 3.6

// stock is a train on an even gradient, as its data and its builder describe it.
type stock struct {
	kind                           braking.Kind
	lengthM, maxKmh, brakedPercent float64
	// releaseS and adhesion are 0 unless the train data gives them.
	releaseS, adhesion float64
	permille           float64

	// strength is the real brake over the one that the data promises.
	strength float64
	// lagging makes the service brake close on its setting ever more slowly, and not
	// at a steady rate. Abrupt makes the emergency brake do nothing at all until its
	// build-up time is over, which is the worst that the data allows.
	lagging, abrupt bool

	emergency, service referee.Effort
}

// fitted returns the stock with its brakes, by the referee's arithmetic.
func (s stock) fitted() *stock {
	kinds := map[braking.Kind]referee.Brake{braking.FreightP: referee.FreightP, braking.FreightG: referee.FreightG}
	data := referee.Train{LengthM: s.lengthM, Brake: kinds[s.kind], BrakedPercent: s.brakedPercent, Adhesion: s.adhesion}
	s.emergency, s.service = data.EmergencyBrake(), data.ServiceBrake()
	return &s
}

func (s *stock) String() string {
	return fmt.Sprintf("%v %.0f m %.0f%% on %+.0f‰ (strength %.2f, release %.1f s, adhesion %.2f, lagging %t, abrupt %t)",
		s.kind, s.lengthM, s.brakedPercent, s.permille, s.strength, s.releaseS, s.adhesion, s.lagging, s.abrupt)
}

func (s *stock) data() supervisor.Train {
	return supervisor.Train{MaxKmh: s.maxKmh, Brakes: braking.Train{
		LengthM: s.lengthM, Kind: s.kind, BrakedPercent: s.brakedPercent, ReleaseS: s.releaseS, Adhesion: s.adhesion,
	}}
}

// These make it a human.Train.

func (s *stock) ServiceMS2(speedMS float64) float64 { return s.strength * s.RatedMS2(speedMS) }
func (s *stock) RatedMS2(speedMS float64) float64   { return s.service.MS2(speedMS * kmhPerMS) }
func (s *stock) ApplyS() float64                    { return max(s.service.BuildUpS, s.emergency.BuildUpS) }
func (s *stock) RulingMS2(_, _ float64) float64     { return s.GravityMS2(0) }

func (s *stock) GravityMS2(float64) float64 {
	const rotatingMass = 1.04
	return 9.81 * s.permille / 1000 / rotatingMass
}

func (s *stock) TractionMS2(speedMS float64) float64 {
	if s.kind == braking.Passenger {
		return min(1, 18/max(speedMS, 1))
	}
	return min(0.35, 5/max(speedMS, 1))
}

// letGoS is how long the service brake takes to release from full.
func (s *stock) letGoS() float64 {
	switch {
	case s.releaseS > 0:
		return s.releaseS
	case s.kind == braking.FreightG:
		return 45
	case s.kind == braking.FreightP:
		return 18
	}
	return 6
}

// train is stock in motion. It never runs backwards.
type train struct {
	*stock
	frontM, speedMS, accelerationMS2 float64
	// traction and brake are how far each has taken effect, from 0 to 1.
	traction, brake float64
	// askedS is how long the service brake has been asked for, and commandedS the emergency brake.
	askedS, commandedS float64
}

// steady returns a train that holds its speed.
func (s *stock) steady(frontM, speedMS float64) train {
	t := train{stock: s, frontM: frontM, speedMS: speedMS}
	if neededMS2 := s.GravityMS2(0) + resistanceMS2(speedMS); neededMS2 > 0 {
		t.traction = min(1, neededMS2/s.TractionMS2(speedMS))
	} else {
		t.brake, t.askedS = min(1, -neededMS2/s.ServiceMS2(speedMS)), math.Inf(1)
	}
	return t
}

func resistanceMS2(speedMS float64) float64 { return 0.015 + 3e-5*speedMS*speedMS }

// step moves the train on by a short time.
func (t *train) step(h human.Handles, emergency bool, dtS float64) {
	const tractionRiseS, tractionFallS = 2, 0.5
	if emergency {
		h.Power = 0
		t.commandedS += dtS
		if t.releaseS == 0 {
			// An air brake's pipe is empty, so nothing releases.
			h.Brake = max(h.Brake, t.brake)
		}
	}
	t.traction += min(max(h.Power-t.traction, -dtS/tractionFallS), dtS/tractionRiseS)
	t.workBrake(h.Brake, dtS)

	// A brake's figure is a total, with the resistance in it.
	dragMS2 := resistanceMS2(t.speedMS)
	if t.brake > 0 {
		dragMS2 += t.brake * max(0, t.ServiceMS2(t.speedMS)-dragMS2)
	}
	if level := t.emergencyLevel(dtS); level > 0 {
		dragMS2 += level * max(0, t.strength*t.emergency.MS2(t.speedMS*kmhPerMS)-dragMS2)
	}
	speedMS := max(0, t.speedMS+dtS*(t.traction*t.TractionMS2(t.speedMS)-t.GravityMS2(0)-dragMS2))
	t.frontM += dtS * (t.speedMS + speedMS) / 2
	t.speedMS, t.accelerationMS2 = speedMS, (speedMS-t.speedMS)/dtS
}

func (t *train) workBrake(setting, dtS float64) {
	buildUpS := t.service.BuildUpS
	if t.askedS += dtS; setting == 0 && t.brake == 0 {
		t.askedS = 0
	}
	switch {
	case setting <= t.brake:
		t.brake = max(setting, t.brake-dtS/t.letGoS())
	case t.askedS < 0.2*buildUpS:
	case t.lagging:
		t.brake += (setting - t.brake) * dtS / (0.4 * buildUpS)
	default:
		t.brake = min(setting, t.brake+dtS/(1.6*buildUpS))
	}
}

// emergencyLevel returns how far the emergency brake has applied, as a mean over the last dtS.
func (t *train) emergencyLevel(dtS float64) float64 {
	buildUpS := t.emergency.BuildUpS
	level := (t.commandedS - dtS/2 - buildUpS/2) / buildUpS
	if t.abrupt {
		level = (t.commandedS - buildUpS) / dtS
	}
	return min(max(level, 0), 1)
}

func (t *train) wheel() vehicle.Wheel {
	return vehicle.Wheel{
		FrontM: t.frontM, SpeedMS: t.speedMS, AccelerationMS2: t.accelerationMS2,
		Braked:    t.brake > 0 || t.commandedS > t.emergency.BuildUpS/2,
		Straining: 2*t.traction*t.TractionMS2(t.speedMS) > t.TractionMS2(0),
	}
}
