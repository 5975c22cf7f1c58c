package campaign

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// The shares of the runs.
const (
	lawfulShare    = 0.5
	faultShare     = 0.2
	mishapShare    = 0.1
	vigilanceShare = 0.15
	// selectorShare of the runs have a stretch of shunting or isolation.
	selectorShare = 0.06
	// These are of the runs that allow the move.
	setBackShare, legShare, exclusionShare = 0.2, 0.08, 0.05
)

// plot draws what happens in one run.
type plot struct {
	dice
	*scenario.Scenario
	brakes *braking.Model
	// ahead indexes the signals that the run comes to.
	ahead []int
}

// scenario draws the run of a seed.
func (o *Options) scenario(seed uint64) (*scenario.Scenario, error) {
	d := newDice(seed)
	p := plot{dice: d, Scenario: &scenario.Scenario{Name: fmt.Sprintf("campaign run %d", seed), Line: o.Line, Train: o.Train}}
	p.Seed = seed
	if err := p.cast(); err != nil {
		return nil, err
	}
	p.chooseSensors()
	p.chooseStretch(o.Line != nil)
	p.holdSignals()
	p.addTraffic()
	if d.chance(mishapShare) {
		p.addMishap()
	}
	p.chooseDriver()
	if err := p.chooseStartSpeed(); err != nil {
		return nil, err
	}
	if d.chance(legShare) && o.Line == nil {
		p.addLeg()
	}
	if d.chance(faultShare) {
		p.addFaults()
	}
	if p.Params = o.Params; o.Params == nil && d.chance(vigilanceShare) {
		p.Params = new(trainfile.Params(supervisor.DefaultParams()))
		p.Params.Vigilance = true
	}
	return p.Scenario, nil
}

// cast draws the train and the line, unless they are given, so that the one can
// be driven on the other.
func (p *plot) cast() (err error) {
	// Brakes strong enough for the line are the rule, so a few draws find some.
	const mostDraws = 100
	given := p.Train != nil
	for range mostDraws {
		if !given {
			p.Train = new(newTrain(p.dice))
		}
		if p.brakes, err = braking.NewModel(p.Train.Data().Brakes); err != nil {
			return err
		}
		if given || p.Line == nil || steepest(p.Line) <= p.drivablePermille() {
			break
		}
	}
	if p.Line == nil {
		p.Line = newLine(p.dice, p.Train.MaxKmh, p.drivablePermille())
	}
	p.Performance.BrakeWeakness = oneOf(p.dice, 1, 1, p.hundredths(0, 1))
	return nil
}

func steepest(l *line.Line) (permille float64) {
	for _, g := range l.Gradients {
		permille = max(permille, math.Abs(g.Permille))
	}
	return permille
}

// drivablePermille returns the steepest gradient that leaves the service brake a
// fifth of its force at any speed, to slow the train going down or hold it going up.
func (p *plot) drivablePermille() float64 {
	const spentShare = 0.8
	weakestMS2 := math.Inf(1)
	for kmh := 0.0; kmh <= p.Train.MaxKmh; kmh += 5 {
		weakestMS2 = min(weakestMS2, p.brakes.DecelerationMS2(braking.Service, kmh/units.KmhPerMS, 0))
	}
	return math.Floor(spentShare * weakestMS2 / -p.brakes.GravityMS2(-1))
}

// chooseStretch keeps a run to a few kilometres, wherever they are on a user's line.
func (p *plot) chooseStretch(anywhere bool) {
	const stretchM, longestS, standingS = 6000, 7200, 30
	l := p.Line
	p.End = scenario.End{AtS: longestS, StandingS: standingS}
	endM := l.EndM()
	if anywhere {
		firstM := l.Speeds[0].AtM
		p.Start.AtM = p.whole(firstM, endM-min(stretchM, (endM-firstM))/2)
	} else {
		p.Start.AtM = p.whole(0, l.Signals[1].AtM-60)
		if p.chance(0.15) {
			p.Start.AtM = p.whole(0, l.Signals[2].AtM-60)
		}
	}
	p.moveStartBack()
	if anywhere {
		endM = min(endM, p.Start.AtM+stretchM)
		p.End.AtM = endM
	}
	for i := range l.Signals {
		if s := &l.Signals[i]; s.AtM >= p.Start.AtM && s.AtM < endM && !s.Kind.Obstacle() && l.SignalIndex(s.Name()) == i {
			p.ahead = append(p.ahead, i)
		}
	}
}

// moveStartBack avoids the places where the rules leave a starting train in the dark.
func (p *plot) moveStartBack() {
	l := p.Line
	// On an uncoded route, only a train that saw it begin can tell that the code is not lost.
	for i := len(l.Signals) - 1; i >= 0; i-- {
		if s := &l.Signals[i]; s.Route.Uncoded && s.AtM < p.Start.AtM && p.Start.AtM <= nextMainM(l, i) {
			p.Start.AtM = s.AtM - 100
		}
	}
	// With codes alone, a train takes the section that it starts in for a whole one.
	if zone := l.ZoneAt(p.Start.AtM); zone != nil && zone.CodesOnly {
		sectionM := zone.FromM
		for _, s := range l.Signals {
			if s.Kind == line.Main && s.AtM < p.Start.AtM {
				sectionM = max(sectionM, s.AtM+1)
			}
		}
		p.Start.AtM = sectionM
	}
}

// somewhere returns a place on the run.
func (p *plot) somewhere() float64 {
	endM := p.End.AtM
	if endM == 0 {
		endM = p.Line.EndM()
	}
	return max(1, p.whole(p.Start.AtM+1, endM))
}

// before returns a place on the run up to so far before a signal.
func (p *plot) before(s *line.Signal, mostM float64) float64 {
	return max(1, p.whole(max(p.Start.AtM+1, s.AtM-mostM), s.AtM))
}

// holdSignals puts some main signals at stop from the start. Each clears as the
// train comes, or once it stands, or never.
func (p *plot) holdSignals() {
	for _, i := range p.ahead {
		s := &p.Line.Signals[i]
		if s.Kind != line.Main || len(s.Aspect) > 0 || s.ClearsAfterStopS > 0 || !p.chance(0.28) {
			continue
		}
		if p.chance(0.25) {
			p.Events = append(p.Events, line.Event{Do: line.Stop, Signal: s.Name()})
			if !s.Permissive && p.chance(0.6) {
				p.Driver.MayPass = append(p.Driver.MayPass, s.Name())
			}
			p.Driver.NoReply = p.chance(0.2)
			continue
		}
		p.Signals = append(p.Signals, scenario.SignalSetting{ID: s.Name(), ClearsAfterStopS: p.whole(1, 10)})
		if p.chance(0.7) {
			p.Events = append(p.Events, line.Event{Do: line.Clear, Signal: s.Name(), AtM: p.before(s, oneOf(p.dice, 300.0, 2000))})
		}
	}
}

// addTraffic sends another train ahead, from beyond a main signal.
func (p *plot) addTraffic() {
	l := p.Line
	if len(p.ahead) == 0 || l.Signals[len(l.Signals)-1].Kind.Obstacle() || !p.chance(0.2) {
		return
	}
	s := &l.Signals[oneOf(p.dice, p.ahead...)]
	if s.Kind != line.Main {
		return
	}
	other := line.OtherTrain{LengthM: p.whole(40, 600), Kmh: p.round(40, 160), DepartS: p.whole(0, 90)}
	other.AtM = s.AtM + other.LengthM + p.whole(100, 500)
	if p.chance(0.3) {
		other.Stops = []line.Halt{{AtM: other.AtM + p.whole(0, 2000), ForS: p.whole(10, 60)}}
	}
	p.Traffic = append(p.Traffic, other)
}

// addMishap has the trackside take back what it has shown, for a time.
func (p *plot) addMishap() {
	if len(p.ahead) == 0 {
		return
	}
	s := &p.Line.Signals[oneOf(p.dice, p.ahead...)]
	e := line.Event{Do: line.Stop, Signal: s.Name(), AtM: p.before(s, oneOf(p.dice, 400.0, 3000)), ForS: p.whole(5, 150)}
	switch kind := p.unit(); {
	case kind < 0.3 && s != &p.Line.Signals[len(p.Line.Signals)-1]:
		// Not the last signal, which would warn of one that is not there.
		e.Do, e.Lamp = line.FailLamp, line.Lamp(p.index(int(line.LampLower)+1))
		if s.Head != line.HeadPlain && p.chance(0.5) {
			e.Lamp = line.LampOtherHead
		}
	case kind < 0.55 && len(p.Line.Coded) > 0:
		e = line.Event{Do: line.DropCode, AtM: p.somewhere(), ForS: p.hundredths(0.1, oneOf(p.dice, 2.0, 20))}
	}
	p.Events = append(p.Events, e)
}

func (p *plot) chooseDriver() {
	p.Driver.Kind = oneOf(p.dice, driver.Cab, driver.Cab, driver.Cab, driver.Lineside, driver.Textbook, driver.Late, driver.Gentle, driver.Notched)
	if p.Driver.Kind > driver.Textbook {
		p.Driver.Character = p.whole(0, 1000) / 1000
	}
	p.Driver.ReactionS, p.Driver.UsesPRE = p.hundredths(0.3, 2.5), p.chance(0.2)
	if p.chance(0.15) {
		p.Driver.Stops = []driver.Stop{{AtM: p.somewhere(), ForS: p.whole(1, 15)}}
	}
	if p.chance(selectorShare) {
		p.addSelection()
	}
	if len(p.Line.Coded) > 0 && p.chance(exclusionShare) {
		p.addExclusion()
	}
	if p.chance(setBackShare) {
		p.addSetBack()
	}
	if p.chance(lawfulShare) {
		return
	}
	for range oneOf(p.dice, 1, 1, 2, 3) {
		p.Driver.Mistakes = append(p.Driver.Mistakes, p.mistake())
	}
}

// addSelection has the driver stop to select shunting or isolation, and stop again
// further on to go back to normal.
func (p *plot) addSelection() {
	first := driver.Stop{AtM: p.somewhere(), ForS: p.whole(3, 10), Selection: oneOf(p.dice, supervisor.SelectionShunting, supervisor.SelectionIsolated)}
	second := driver.Stop{AtM: first.AtM + p.whole(100, 1500), ForS: p.whole(3, 10), Selection: supervisor.SelectionNormal}
	p.Driver.Stops = append(p.Driver.Stops, first, second)
}

func (p *plot) mistake() driver.Mistake {
	m := driver.Mistake{Kind: driver.MistakeKind(p.index(int(driver.PassesRed) + 1))}
	switch m.Kind {
	case driver.BrakesLate:
		m.ByM = p.whole(20, 800)
	case driver.Overspeeds, driver.ReleasesEarly:
		m.ByKmh = p.whole(3, 40)
	default:
	}
	if p.chance(0.3) {
		m.FromM = p.somewhere()
	}
	return m
}

// addFaults breaks the equipment in one way, or in several at once.
func (p *plot) addFaults() {
	f := &p.Faults
	share := func() float64 { return p.hundredths(0.1, oneOf(p.dice, 2.0, 20)) }
	faults := []func(){
		func() { f.LostPercent = share() },
		func() { f.LatePercent = share() },
		func() { f.ReorderedPercent = share() },
		func() { f.DoubledPercent = share() },
		func() { f.MissingBalisePercent = p.whole(10, 50) },
		func() { f.Restarts = append(f.Restarts, scenario.Moment{AtM: p.somewhere()}) },
		func() {
			f.Outages = append(f.Outages, scenario.Outage{Moment: scenario.Moment{AtM: p.somewhere()}, ForS: p.hundredths(0.2, 8), Link: p.link()})
		},
	}
	for range oneOf(p.dice, 1, 1, 2, 4) {
		oneOf(p.dice, faults...)()
	}
	if f.LostPercent+f.LatePercent+f.ReorderedPercent+f.DoubledPercent > 0 {
		f.Link, f.LateS = p.link(), p.hundredths(0.1, 0.9)
	}
}

func (p *plot) link() scenario.Link {
	return oneOf(p.dice, scenario.AllLinks, scenario.TracksideLink, scenario.TracksideLink, scenario.TrainLink, scenario.CommandLink)
}
