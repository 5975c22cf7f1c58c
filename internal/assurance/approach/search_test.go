package approach

import (
	"flag"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/simulation/human"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
)

var triesFlag = flag.Int("tries", 0, "approaches for each brake, sensor and step rate of the search (default: a few, for a third of them)")

// genes describe an erring run. Each is from 0 to 1, so that the search needs to
// know nothing of what they mean.
type genes [setupGenes + phases*phaseGenes]float64

const setupGenes, phases, phaseGenes = 11, 6, 3

// phase is one thing that an erring driver does. After the last he begins again.
type phase struct {
	handles human.Handles
	// It lasts for forS. One without the brake first waits until the train is
	// within nearKmh of the emergency speed in the cab, if nearKmh is positive.
	forS, nearKmh float64
}

// cell is a kind of brake, sensor and step rate.
type cell struct {
	kind               braking.Kind
	releaseS, adhesion float64
	odometer           vehicle.Odometer
	hertz              float64
	// fast keeps a climb to trains that come down from speed. Otherwise nearly every
	// climb ends at the easiest peak, a slow train that speeds up into the limit.
	fast bool
}

// express turns genes into a run.
func (c *cell) express(g genes) (*setup, [phases]phase) {
	rest := g[:]
	gene := func(low, high float64) float64 {
		value := low + (high-low)*rest[0]
		rest = rest[1:]
		return value
	}
	s := stock{kind: c.kind, releaseS: c.releaseS, adhesion: c.adhesion, strength: 1, maxKmh: 100, abrupt: gene(0, 1) > 0.3}
	if c.kind == braking.Passenger {
		s.maxKmh, s.lengthM, s.brakedPercent = 150, gene(50, 400), gene(90, 200)
	} else {
		s.lengthM, s.brakedPercent = gene(200, 750), gene(60, 120)
	}
	s.permille = math.Round(gene(-25, 15))
	run := &setup{stock: s.fitted(), odometer: c.odometer, hertz: c.hertz, uneven: c.odometer.JitterS > 0, lineKmh: s.maxKmh}
	run.odometer.ErrorPercent *= math.Copysign(1, gene(-2, 1))
	run.seed = uint64(gene(0, 50))
	run.goal = [...]goal{
		{kind: redSignal, dangerM: math.Round(gene(60, 300))}, {kind: slowdown, kmh: 10}, {kind: slowdown, kmh: 30},
		{kind: divergingRoute, kmh: 30}, {kind: divergingRoute, kmh: 60}, {kind: lowerLineSpeed, kmh: 80},
	}[int(gene(0, 5.999))]

	// The train starts where the emergency brake still has room, with a little to spare.
	slowestKmh, fastestKmh := 0.0, max(run.goal.kmh, 30)+10
	if c.fast {
		slowestKmh, fastestKmh = fastestKmh, s.maxKmh
	}
	run.startKmh = gene(slowestKmh, fastestKmh)
	speedMS, pullMS2 := run.startKmh/kmhPerMS, -min(0, run.stock.GravityMS2(0))
	leadS := 1.3*run.stock.emergency.BuildUpS + 3
	speedMS += pullMS2 * leadS
	run.startM = goalM - gene(20, 400) - speedMS*leadS - speedMS*speedMS/(2*(run.stock.emergency.MS2(s.maxKmh)-pullMS2))
	if run.goal.kind == redSignal {
		run.startM -= goalM - approachM
	}
	run.stock.lagging = gene(0, 1) > 0.5

	var script [phases]phase
	for i := range script {
		handle, lasting := gene(-1.3, 1.3), gene(0, 1)
		script[i] = phase{
			handles: human.Handles{Power: min(max(handle, 0), 1), Brake: min(max(-handle, 0), 1)},
			forS:    0.2 + 40*lasting*lasting*lasting, nearKmh: gene(-15, 25),
		}
	}
	if c.fast {
		// He runs up to the curve and brakes, and the rest is free.
		script[0].handles.Brake, script[0].nearKmh, script[0].forS = 0, 2+math.Abs(script[0].nearKmh), script[0].forS/20
		script[1].handles = human.Handles{Brake: max(0.3, script[1].handles.Power, script[1].handles.Brake)}
	}
	return run, script
}

// arrival is the worst that a run achieved.
type arrival struct {
	// overKmh is the speed over the limit where it begins. A train that stands short
	// of it gets less the further off it is, which gives the search a slope to climb.
	overKmh float64
	where   string
}

// attempt makes a run.
func (c *cell) attempt(t *testing.T, g genes, trace bool) arrival {
	const (
		longestS = 240
		// The emergency brake allows the approach to begin this much later.
		toleranceM = 50
	)
	s, script := c.express(g)
	r := newRig(t, s, trace)
	if r.braked() {
		// No supervisor can answer for a speed that the train had before it was supervised.
		return arrival{math.Inf(-1), "a start that was too fast"}
	}
	worst := arrival{math.Inf(-1), "nowhere"}
	check := func(before *train, where string, atM, limitKmh float64) {
		if kmh, passed := r.passing(before, atM); passed && kmh-limitKmh > worst.overKmh {
			worst = arrival{kmh - limitKmh, where}
		}
	}
	lastM := goalM + s.goal.dangerM
	checksDanger := s.goal.kind == redSignal && s.stock.stopsFromLowRelease(s.goal.dangerM, s.hertz)
	for step, endS := 0, math.NaN(); r.frontM < lastM && r.timeS < longestS && (r.speedMS > 0 || !r.braked()); {
		p := &script[step%phases]
		waiting := p.handles.Brake == 0 && p.nearKmh > 0 && r.speedMS*kmhPerMS < r.decision.EmergencyKmh-p.nearKmh
		switch {
		case math.IsNaN(endS) && !waiting:
			endS = r.timeS + p.forS
		case r.timeS >= endS:
			step, endS = step+1, math.NaN()
		}
		before := r.train
		r.tick(p.handles)
		if s.goal.kind != redSignal {
			check(&before, "the limit", goalM, s.goal.kmh)
			continue
		}
		check(&before, "the approach", approachM+toleranceM, s.stock.approachMS()*kmhPerMS)
		check(&before, "the signal", goalM, s.stock.approachMS()*kmhPerMS)
		if checksDanger {
			// No speed at all is allowed there.
			check(&before, "the danger point", lastM, -toleranceKmh)
		}
	}
	switch {
	case math.IsInf(worst.overKmh, -1):
		worst.overKmh = -100 - (goalM-r.frontM)/10
	case checksDanger && r.frontM > goalM && r.frontM < lastM && toleranceKmh-(lastM-r.frontM)/10 > worst.overKmh:
		worst = arrival{toleranceKmh - (lastM-r.frontM)/10, fmt.Sprintf("a stand %.1f m short of the danger point", lastM-r.frontM)}
	}
	return worst
}

// toleranceKmh is how far over a limit the first promise lets a train arrive.
const toleranceKmh = 5

// stopsFromLowRelease reports whether a danger point leaves room for a train that
// is tripped just over the lowest release speed, under full power. The rules have
// no lower speed to offer one that does not.
func (s *stock) stopsFromLowRelease(dangerM, hertz float64) bool {
	t := s.steady(0, (10+toleranceKmh)/kmhPerMS)
	t.traction, t.brake = 1, 0
	const dtS = 0.1
	for timeS := 0.0; t.speedMS > 0 && t.frontM < dangerM; timeS += dtS {
		t.step(human.Handles{Power: 1}, timeS > 1/hertz, dtS)
	}
	return t.frontM < dangerM
}

// climb tries random runs, and then small changes to the worst so far.
func (c *cell) climb(t *testing.T, random *rand.Rand, tries int) (worst genes, found arrival) {
	found.overKmh = math.Inf(-1)
	for try := range tries {
		g, reach := worst, oneOf(random, 0.02, 0.1, 0.3)
		for i := range g {
			switch {
			case try < tries/4:
				g[i] = random.Float64()
			case random.IntN(6) == 0:
				g[i] = min(max(g[i]+reach*random.NormFloat64(), 0), 1)
			}
		}
		if a := c.attempt(t, g, false); a.overKmh >= found.overKmh {
			worst, found = g, a
		}
	}
	return worst, found
}

// search requires the worst arrival that it finds to be within the tolerance.
func (c *cell) search(t *testing.T, tries int) {
	const climbTries = 200
	// The search at full size holds the promise, and fails where docs/safety.md says it
	// falls short. The quick one guards against anything worse than it finds today.
	boundKmh := float64(toleranceKmh)
	if *triesFlag == 0 {
		boundKmh += 0.5
	}
	name := fnv.New64a()
	_, _ = name.Write([]byte(t.Name()))
	random := rand.New(rand.NewPCG(*seedFlag, name.Sum64()))
	// One climb finds one peak, so a long search starts afresh several times.
	climbs := max(2, tries/climbTries)
	var (
		worst genes
		fast  bool
		found = arrival{overKmh: math.Inf(-1)}
	)
	for climb := range climbs {
		c.fast = climb%2 == 0
		if g, a := c.climb(t, random, tries/climbs); a.overKmh > found.overKmh {
			worst, fast, found = g, c.fast, a
		}
	}
	c.fast = fast
	if *traceFlag {
		c.attempt(t, worst, true)
	}
	run, _ := c.express(worst)
	if t.Logf("worst: %+.2f km/h at %s: %v", found.overKmh, found.where, run); found.overKmh > boundKmh {
		t.Fail()
	}
	assert.Greater(t, found.overKmh, -100.0, "no run got as far as a limit")
}

func TestSearchFindsNoArrivalOverTheTolerance(t *testing.T) {
	type named[T any] struct {
		name  string
		value T
	}
	brakes := []named[cell]{
		{"passenger", cell{kind: braking.Passenger}},
		{"freight-p", cell{kind: braking.FreightP}},
		{"freight-g", cell{kind: braking.FreightG}},
		{"release-1s", cell{kind: braking.Passenger, releaseS: 1}},
		{"release-8s", cell{kind: braking.FreightP, releaseS: 8}},
		{"wet-rails", cell{kind: braking.Passenger, adhesion: 0.06}},
	}
	sensors := []named[vehicle.Odometer]{
		{"exact", vehicle.Odometer{}},
		{"speed-only", vehicle.Odometer{NoAcceleration: true, NoBrakeApplied: true}},
		{"whole-kmh", vehicle.Odometer{ResolutionKmh: 1, NoAcceleration: true}},
		{"noisy", vehicle.Odometer{NoiseKmh: 0.3, NoiseMS2: 0.03, ErrorPercent: 1.5}},
		{"everything", vehicle.Odometer{
			ResolutionKmh: 1, NoiseKmh: 0.3, ErrorPercent: 1, SlidePercent: 3, SlipPercent: 3, JitterS: 0.03,
			NoAcceleration: true, NoBrakeApplied: true,
		}},
		{"slide-10", vehicle.Odometer{SlidePercent: 10, NoAcceleration: true}},
	}
	const quickTries = 40
	for b, brake := range brakes {
		for s, sensor := range sensors {
			for h, hertz := range []float64{1, 2, 10, 60} {
				tries := *triesFlag
				if tries == 0 && (b+s+h)%3 != 0 {
					continue
				} else if tries == 0 {
					tries = quickTries
				}
				c := brake.value
				c.odometer, c.hertz = sensor.value, hertz
				t.Run(fmt.Sprintf("%s/%s/%gHz", brake.name, sensor.name, hertz), func(t *testing.T) { c.search(t, tries) })
			}
		}
	}
}
