package campaign

import (
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// addSetBack has the driver stop and reverse, no further than the trackside describes
// the line behind. The simulated driver does not reverse under codes or through a
// slowdown's stop, and a train's default traction is only enough for the climbs ahead.
func (p *plot) addSetBack() {
	const mostM, mostPermille = 250, 15
	l := p.Line
	stops := slices.ContainsFunc(l.Slowdowns, func(s line.Slowdown) bool { return s.Stop != supervisor.SlowdownNoStop })
	if len(l.Coded) == 0 && !stops && steepest(l) <= mostPermille {
		p.Driver.Stops = append(p.Driver.Stops, driver.Stop{AtM: p.somewhere(), ForS: p.whole(3, 10), SetBackM: p.whole(30, mostM)})
	}
}

// addExclusion has the driver stop, cut RSC out, and go on under SCMT alone. The
// lineside driver is left out, because his timetable counts on the codes.
func (p *plot) addExclusion() {
	codesAlone := slices.ContainsFunc(p.Line.Coded, func(z line.CodedZone) bool { return z.CodesOnly })
	if !codesAlone && p.Driver.Kind != driver.Lineside {
		p.Driver.Stops = append(p.Driver.Stops, driver.Stop{AtM: p.somewhere(), ForS: p.whole(3, 10), Exclusion: supervisor.ExclusionRSC})
	}
}

// addLeg ends the run early, and has the train change ends, split or join there and go on.
func (p *plot) addLeg() {
	const onwardsM = 1500
	endM := p.Line.EndM()
	if len(p.Traffic) > 0 || p.Start.AtM+onwardsM >= endM {
		return
	}
	p.End.AtM, p.End.StandingS = p.whole(p.Start.AtM+onwardsM, endM), 5
	leg := scenario.Leg{LegScript: scenario.LegScript{End: scenario.End{AtS: p.End.AtS, StandingS: 30}}}
	if leg.ChangeEnds = p.chance(0.6); leg.ChangeEnds {
		leg.End.AtM = min(endM, endM-p.End.AtM+p.Train.LengthM+onwardsM)
	} else {
		// Vehicles come off at the front, or at the tail.
		shorter := *p.Train
		shorter.LengthM = p.whole(40, p.Train.LengthM)
		leg.Train, leg.FrontMovesM = &shorter, oneOf(p.dice, 0, shorter.LengthM-p.Train.LengthM)
	}
	if len(p.Driver.Mistakes) > 0 {
		leg.Driver = &driver.Spec{Kind: p.Driver.Kind, Mistakes: []driver.Mistake{p.mistake()}}
	}
	p.Then = []scenario.Leg{leg}
}
