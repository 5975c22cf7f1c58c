package driver

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/simulation/human"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// person seats a driver of package human in the cab. All that he is given is the
// speeds and places that the rules set, and the feel and the papers of his train.
type person struct {
	driver *human.Driver
	limits []human.Limit
}

func newPerson(spec *Spec, physics *vehicle.Physics) *person {
	return &person{driver: human.New(human.Style(spec.Kind-Textbook), spec.Character, newPapers(physics))}
}

func (p *person) drive(s human.State, limits []limit) vehicle.Controls {
	p.limits = p.limits[:0]
	for i := range limits {
		l := &limits[i]
		known := human.Limit{FromM: l.fromM, SpeedMS: l.speedMS}
		switch {
		case l.manner == warned, l.manner == boarded && l.fromM+earlyM-s.FrontM < boardM+longSightM:
			known.Notice = human.Warned
		case l.manner == lastMoment:
			known.Notice = human.Possible
		case l.manner == underCurve:
			// To him a release speed is a speed like any other.
			known.FromM -= earlyM
		}
		if l.rule == supervisor.RuleApproachSpeed {
			// The approach is the one speed that he need not be early for.
			known.FromM += earlyM
		}
		p.limits = append(p.limits, known)
	}
	h := p.driver.Drive(s, p.limits)
	return vehicle.Controls{Power: h.Power, Brake: h.Brake}
}

func lowestInForceMS(limits []limit, frontM float64) float64 {
	lowestMS := math.Inf(1)
	for i := range limits {
		if limits[i].fromM <= frontM {
			lowestMS = min(lowestMS, limits[i].speedMS)
		}
	}
	return lowestMS
}

// papers adds to the feel of a train the figures of its brake sheet and gradient profile.
type papers struct {
	*vehicle.Physics
	applyS float64
}

func newPapers(physics *vehicle.Physics) *papers {
	return &papers{physics, max(physics.Safe.BuildUpS(braking.Service, false), physics.Safe.BuildUpS(braking.Emergency, false))}
}

func (p *papers) ApplyS() float64 { return p.applyS }

func (p *papers) RatedMS2(speedMS float64) float64 {
	return p.Safe.DecelerationMS2(braking.Service, speedMS, 0)
}

func (p *papers) RulingMS2(fromM, toM float64) float64 {
	return p.Safe.GravityMS2(p.Profile.LowestPermille(fromM, toM))
}
