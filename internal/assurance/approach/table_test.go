package approach

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/simulation/human"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

var runsFlag = flag.Int("runs", 12, "lawful runs for each row of the table and each kind of train")

var kinds = []braking.Kind{braking.Passenger, braking.FreightP, braking.FreightG}

// drawStock draws an everyday train of a kind.
func drawStock(random *rand.Rand, kind braking.Kind) stock {
	s := stock{kind: kind, lengthM: between(random, 200, 750), maxKmh: 100, brakedPercent: between(random, 60, 110)}
	switch kind {
	case braking.Passenger:
		s.lengthM, s.maxKmh, s.brakedPercent = between(random, 50, 400), 150, between(random, 100, 170)
	case braking.FreightP:
		s.maxKmh = 120
	default:
	}
	s.permille = oneOf(random, 0, math.Round(between(random, -15, 15)))
	s.strength, s.lagging = oneOf(random, 1, between(random, 1, 1.15)), random.IntN(2) == 0
	return s
}

func drawGoal(random *rand.Rand) goal {
	g := goal{kind: goalKind(random.IntN(int(goalKinds))), kmh: oneOf(random, 30.0, 60)}
	if g.kind >= lowerLineSpeed {
		g.kmh = oneOf(random, 10.0, 20, 30, 40, 50, 60, 80)
	}
	return g
}

// lawfulRun is an approach by a lawful driver.
type lawfulRun struct {
	setup
	style     human.Style
	character float64
}

func (l *lawfulRun) String() string {
	return fmt.Sprintf("%s driver; %v", [...]string{"textbook", "late", "gentle", "notched"}[l.style], &l.setup)
}

// drawLawful draws a run with exact sensors. A row then changes what it is about.
func drawLawful(seed uint64, kind braking.Kind) *lawfulRun {
	random := rand.New(rand.NewPCG(seed, uint64(kind)))
	l := &lawfulRun{style: human.Style(random.IntN(4)), character: random.Float64()}
	l.seed, l.stock, l.goal = seed, drawStock(random, kind).fitted(), drawGoal(random)
	l.hertz = oneOf(random, 1.0, 1, 2, 2, 4, 5, 10, 10, 20, 30, 60)
	l.odometer.NoAcceleration = random.IntN(3) > 0
	topKmh := l.stock.timetableKmh()
	l.lineKmh = oneOf(random, topKmh, math.Round(between(random, 40, topKmh)))
	if !l.goal.warnedOfStop() && l.goal.kmh >= l.lineKmh {
		l.goal.kmh = 30
	}
	l.startKmh, l.startM = l.lineKmh-between(random, 1, 4), distantM-between(random, 600, 1800)
	return l
}

// timetableKmh is the highest speed that a working timetable would give the train:
// from the distant, four fifths of its service brake meet the approach speed.
func (s *stock) timetableKmh() float64 {
	kmh := s.maxKmh
	for ; ; kmh -= 5 {
		speedMS := kmh / kmhPerMS
		leftM := approachM - distantM - speedMS*(s.ApplyS()+2)
		for ; speedMS > s.approachMS(); speedMS -= 0.1 {
			leftM -= 0.1 * speedMS / (0.8 * (s.RatedMS2(speedMS) + s.GravityMS2(0)))
		}
		if leftM >= 0 {
			return kmh
		}
	}
}

// approachMS is the approach speed, which the rules lower on a descent until the
// service brake can stop the train at the signal.
func (s *stock) approachMS() float64 {
	const lowestMS, stepMS = 10 / kmhPerMS, 5 / kmhPerMS
	speedMS, leftMS2 := approachMS, s.RatedMS2(0)+9.81*s.permille/1020
	for s.permille < 0 && speedMS > lowestMS+stepMS/2 && speedMS*s.service.BuildUpS+speedMS*speedMS/(2*leftMS2) > goalM-approachM {
		speedMS -= stepMS
	}
	return speedMS
}

// limits returns what the driver knows of at a place.
func (l *lawfulRun) limits(dst []human.Limit, frontM float64) []human.Limit {
	const earlyM = 50
	sightM := 150.0
	if l.lineKmh >= 90 {
		sightM = 200
	}
	dst = append(dst[:0], human.Limit{FromM: math.Inf(-1), SpeedMS: l.lineKmh / kmhPerMS})
	limit := human.Limit{FromM: goalM - earlyM, SpeedMS: l.goal.kmh / kmhPerMS}
	switch {
	case l.goal.kind == slowdown && frontM >= boardM-sightM:
		limit.Notice = human.Warned
	case l.goal.kind >= lowerLineSpeed:
	case frontM < distantM-sightM, l.goal.kind == clearedSignal && frontM > goalM:
		return dst
	case l.goal.kind == divergingRoute:
		limit.Notice = human.Warned
	default:
		limit = human.Limit{FromM: approachM, SpeedMS: l.stock.approachMS(), Notice: human.Warned}
		if l.goal.kind == redSignal || frontM < goalM-sightM {
			dst = append(dst, human.Limit{FromM: goalM - 20})
		}
	}
	return append(dst, limit)
}

// drive runs until the train is braked, stands or is through. It requires the
// driver to be lawful and to get there, or the run would prove nothing.
func (l *lawfulRun) drive(t *testing.T, trace bool) *rig {
	const lawfulMS, longestS = 1 / kmhPerMS, 900
	r, driver := newRig(t, &l.setup, trace), human.New(l.style, l.character, l.stock)
	var (
		handles human.Handles
		limits  []human.Limit
		lookS   float64
	)
	for !r.braked() && r.frontM < endM && (r.speedMS > 0 || r.frontM < goalM-50 || l.goal.kind != redSignal) {
		if r.timeS >= lookS-1e-6 {
			lookS, limits = lookS+human.LookS, l.limits(limits, r.frontM)
			handles = driver.Drive(human.State{TimeS: r.timeS, FrontM: r.frontM, SpeedMS: r.speedMS, Brake: r.brake}, limits)
			for _, limit := range limits {
				if limit.SpeedMS > 0 && r.frontM >= limit.FromM && r.speedMS > limit.SpeedMS+lawfulMS || r.timeS > longestS ||
					l.goal.kind == redSignal && r.frontM > goalM {
					require.FailNow(t, "the driver is not lawful", "%.1f km/h at %.0f m and %.0f s: %v", r.speedMS*kmhPerMS, r.frontM, r.timeS, l)
				}
			}
		}
		r.tick(handles)
	}
	return r
}

// falseBrakes makes the runs of one cell, and returns those that were braked.
func falseBrakes(t *testing.T, kind braking.Kind, change func(*lawfulRun)) (braked []*rig) {
	const shown = 3
	for run := range uint64(*runsFlag) {
		l := drawLawful(*seedFlag<<32+run, kind)
		change(l)
		r := l.drive(t, false)
		if !r.braked() {
			continue
		}
		if braked = append(braked, r); len(braked) <= shown {
			t.Logf("run %d: %s at %.0f m, %.1f km/h, %+.2f m/s²: %v", run, r.decision.Rule, r.frontM, r.speedMS*kmhPerMS, r.accelerationMS2, l)
		}
		if *traceFlag && len(braked) == 1 {
			l.drive(t, true)
		}
	}
	t.Logf("braked: %d of %d", len(braked), *runsFlag)
	return braked
}

func forEachKind(t *testing.T, test func(*testing.T, braking.Kind)) {
	for _, kind := range kinds {
		t.Run(kind.String(), func(t *testing.T) { test(t, kind) })
	}
}

func roughen(l *lawfulRun) {
	l.odometer.ResolutionKmh, l.odometer.NoiseKmh, l.odometer.ErrorPercent = 1, 0.3, float64(l.seed%2*2)-1
	if !l.odometer.NoAcceleration {
		l.odometer.NoiseMS2 = 0.03
	}
}

func TestTableNoLawfulDriverIsBraked(t *testing.T) {
	for _, row := range []struct {
		name   string
		change func(*lawfulRun)
		// shortfall is the share of false brakes that a row is known to stay under, where
		// the promise is not kept. docs/safety.md has those rows.
		shortfall float64
	}{
		{"exact", func(*lawfulRun) {}, 0},
		{"whole-kmh", func(l *lawfulRun) { l.odometer.ResolutionKmh = 1 }, 0},
		{"noise", func(l *lawfulRun) { l.odometer.NoiseKmh = 0.3 }, 0},
		{"both-and-odometer", roughen, 0.01},
		{"no-brake-applied", func(l *lawfulRun) { l.odometer.NoBrakeApplied = true }, 0},
		{"slide", func(l *lawfulRun) { l.odometer.SlidePercent = 3 }, 0},
		{"textbook", func(l *lawfulRun) { l.style, l.goal.kind = human.Textbook, goalKind(l.seed%2) }, 0},
		{"jitter", func(l *lawfulRun) { l.odometer.JitterS, l.uneven = 0.03, true }, 0},
		{"everything", func(l *lawfulRun) {
			roughen(l)
			o := &l.odometer
			o.NoBrakeApplied, o.SlidePercent, o.SlipPercent, o.JitterS, l.uneven = true, 3, 3, 0.03, true
		}, 0.09},
	} {
		t.Run(row.name, func(t *testing.T) {
			forEachKind(t, func(t *testing.T, kind braking.Kind) {
				assert.LessOrEqual(t, float64(len(falseBrakes(t, kind, row.change))), math.Ceil(row.shortfall*float64(*runsFlag)))
			})
		})
	}
}

// Nothing of a quick brake outlasts the emergency brake's build-up, so the second
// promise is not made for drivers who go by the lineside. The log has the figure. A
// train that declares an air brake's release time, though, is to fare better.
func TestTableAQuickBrakeCostsFalseBrakes(t *testing.T) {
	forEachKind(t, func(t *testing.T, kind braking.Kind) {
		quick := falseBrakes(t, kind, func(l *lawfulRun) { l.stock.releaseS = 1 })
		slow := falseBrakes(t, kind, func(l *lawfulRun) { l.stock.releaseS = l.stock.letGoS() })
		assert.LessOrEqual(t, len(slow), len(quick))
	})
}

// That the train is safe under such a slide is for the search to show.
func TestTableABrakeUnderHeavySlideSaysWhy(t *testing.T) {
	slide := regexp.MustCompile(`(?i)\bslid(e|es|ing)?\b`)
	forEachKind(t, func(t *testing.T, kind braking.Kind) {
		for _, r := range falseBrakes(t, kind, func(l *lawfulRun) { l.odometer = vehicle.Odometer{SlidePercent: 10, NoAcceleration: true} }) {
			if !slices.ContainsFunc(r.log, func(e supervisor.Event) bool { return slide.MatchString(e.Message) }) {
				require.FailNow(t, "the log says nothing of a slide", "%v", r.setup)
			}
		}
	})
}
