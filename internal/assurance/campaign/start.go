package campaign

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// chooseStartSpeed starts most runs on the move, which is how a short run gets
// to a high speed. A train cannot answer for a speed that it had before it was
// supervised, so that speed is one that the cab permits while a service brake
// builds up, and from which that brake can meet every limit ahead.
func (p *plot) chooseStartSpeed() error {
	if p.chance(0.2) {
		return nil
	}
	const marginKmh = 2
	share := oneOf(p.dice, 1, 1, p.hundredths(0.3, 1))
	p.Start.Kmh = marginKmh
	kmh, err := p.fastestStartKmh()
	p.Start.Kmh = max(0, math.Floor(kmh*share)-marginKmh)
	if zone := p.Line.ZoneAt(p.Start.AtM); err == nil && zone != nil && zone.Pulses && p.Start.Kmh > 0 {
		// How far the train runs before a code is decoded depends on its speed.
		kmh, err = p.fastestStartKmh()
		p.Start.Kmh = max(0, min(p.Start.Kmh, math.Floor(kmh)-marginKmh))
	}
	return err
}

// fastestStartKmh tries the start as it stands.
func (p *plot) fastestStartKmh() (float64, error) {
	// The cab driver is the quickest to set up, and only the first moments count.
	trial := *p.Scenario
	trial.Driver = driver.Spec{Kind: driver.Cab}
	world, err := scenario.NewWorld(&trial)
	if err != nil {
		return 0, err
	}
	loop, err := scenario.NewLoop(world, supervisor.DefaultParams())
	if err != nil {
		return 0, err
	}
	_, decision := loop.Tick()
	if p.unwarned(world) {
		return 0, nil
	}
	kmh := p.safeStartKmh(loop, decision.PermittedKmh)
	// A code in pulses is not known at first.
	if zone := p.Line.ZoneAt(p.Start.AtM); zone != nil && zone.Pulses {
		for decision.TimeS < 3 && world.Outcome() == scenario.Running {
			_, decision = loop.Tick()
		}
		kmh = p.safeStartKmh(loop, kmh)
	}
	return kmh, nil
}

// unwarned reports whether the train starts before a first main signal that
// needs a warning and has none. On the move it would be told that all is clear.
func (p *plot) unwarned(world *scenario.World) bool {
	l, track := p.Line, world.Trackside
	if len(l.Signals) == 0 || track.Next() > 0 || l.Signals[0].Kind == line.Distant || l.ZoneAt(p.Start.AtM) != nil {
		return false
	}
	return track.Shown(0).Aspect != codes.Green || track.Shown(0).Head == supervisor.HeadLow || track.Shown(0).HeadOut
}

// safeStartKmh lowers a speed for the limits that the supervisor has ahead.
func (p *plot) safeStartKmh(loop *scenario.Loop, kmh float64) float64 {
	const reactionS, earlyM, looks = 10, 100, 20
	leadS := reactionS + p.brakes.BuildUpS(braking.Service, true)
	aheadM := earlyM + kmh/units.KmhPerMS*leadS
	for look := range looks {
		kmh = min(kmh, loop.Supervisor.SpeedsAt(p.Start.AtM+aheadM*float64(look+1)/looks).PermittedKmh)
	}
	// A descent that begins meanwhile adds to the speed.
	profile := &loop.Train.Physics.Profile
	steeper := profile.MeanPermille(p.Start.AtM) - profile.LowestPermille(p.Start.AtM, p.Start.AtM+aheadM)
	kmh += units.KmhPerMS * p.brakes.GravityMS2(-steeper) * p.brakes.BuildUpS(braking.Service, false) / 2
	var curve braking.Curve
	for _, r := range loop.Supervisor.AppendRestrictions(nil) {
		if r.FromM >= p.Start.AtM {
			curve.Build(p.brakes, braking.Service, profile, r.FromM-earlyM, r.Kmh/units.KmhPerMS, math.Inf(1))
			kmh = min(kmh, units.KmhPerMS*curve.LimitMS(p.Start.AtM, leadS, 0))
		}
	}
	return kmh
}
