package driver

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/simulation/human"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// reversal is a move backwards. Every kind of driver makes it as a textbook driver
// of package human would, to whom it is a move forwards with all places negated.
type reversal struct {
	person *person
	// limits are in those negated places. The last is the place to stop at.
	limits []limit
	// movedS is when the train last moved, or the move began.
	movedS float64
}

// setBack begins a move backwards. The driver keeps to every limit that he knows
// of, and to the shunting speed.
func (d *Driver) setBack(timeS, frontM, distanceM float64) {
	r := d.route
	back := &reversal{movedS: timeS, person: &person{driver: human.New(human.Textbook, 0, backwards{newPapers(r.physics)})}}
	for _, l := range append(r.standingLimits(nil), d.lookout.imposed...) {
		back.limits = append(back.limits, limit{rule: l.rule, fromM: -l.toM, toM: -l.fromM, speedMS: l.speedMS})
	}
	back.limits = append(back.limits,
		limit{rule: supervisor.RuleModes, fromM: math.Inf(-1), toM: math.Inf(1), speedMS: r.params.ShuntingKmh / units.KmhPerMS},
		stopAt(distanceM-frontM, call, planned),
	)
	d.reversal = back
	d.panel.setReverser(supervisor.ReverserReverse)
}

// reverse returns the handles for a move backwards, and ends it once the train stands at its end.
func (d *Driver) reverse(timeS float64, m *vehicle.Motion) vehicle.Controls {
	// A train that cannot get going in this time gives the move up.
	const patienceS = 180
	back, p := d.reversal, d.route.physics
	mirrored := vehicle.Motion{FrontM: -m.FrontM, SpeedMS: -m.SpeedMS}
	leftM := back.limits[len(back.limits)-1].fromM - mirrored.FrontM
	hold := vehicle.Controls{Brake: max(0.7, p.Holding(m.FrontM))}
	switch {
	case m.SpeedMS != 0:
		back.movedS = timeS
	case leftM < arrivedM && m.Brake() >= p.Holding(m.FrontM) || timeS > back.movedS+patienceS:
		d.reversal = nil
		d.panel.setReverser(supervisor.ReverserForward)
		d.lookout.rewind(d.route, m.FrontM)
		return hold
	}
	if slidingMS2 := -p.GravityMS2(m.FrontM) - m.Brake()*p.ServiceMS2(0); slidingMS2 > 0 {
		// Traction bears the weight until the brake can.
		hold.Power = min(1, slidingMS2/p.TractionMS2(0))
	}
	if mirrored.SpeedMS < 0 || mirrored.SpeedMS < 0.3 && leftM < arrivedM || d.lamps.Brake != supervisor.BrakeReleased {
		return hold
	}
	d.limits = d.limits[:0]
	for _, l := range back.limits {
		if l.toM > mirrored.FrontM && (!d.conduct.any || d.conduct.now.distort(&l, mirrored.FrontM, p.LengthM)) {
			d.limits = append(d.limits, l)
		}
	}
	c := back.person.drive(human.State{TimeS: timeS, FrontM: mirrored.FrontM, SpeedMS: mirrored.SpeedMS, Brake: m.Brake()}, d.limits)
	if m.SpeedMS == 0 && m.Traction < c.Power {
		// The brake stays on until traction can hold the train on a slope.
		c.Brake = p.Holding(m.FrontM)
	}
	return c
}

// backwards is a train as it is when all places are negated.
type backwards struct{ *papers }

func (b backwards) GravityMS2(frontM float64) float64 { return -b.papers.GravityMS2(-frontM) }

func (b backwards) RulingMS2(fromM, toM float64) float64 {
	steepest := math.Inf(-1)
	for _, g := range b.Gradients {
		if g.FromM > -fromM {
			break
		}
		if g.FromM <= -toM-b.LengthM {
			steepest = math.Inf(-1)
		}
		steepest = max(steepest, g.Permille)
	}
	if math.IsInf(steepest, -1) {
		return b.GravityMS2(fromM)
	}
	return b.Safe.GravityMS2(-steepest)
}
