package scenario

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/supervisor"
)

func parsed(t *testing.T, text string) *Scenario {
	s, err := Parse("s.yaml", []byte(text))
	require.NoError(t, err)
	return s
}

func requireMet(t *testing.T, s *Scenario, observe Observer) {
	t.Helper()
	result, err := Run(t.Context(), s, observe)
	require.NoError(t, err)
	require.NotEmpty(t, result.Checks)
	for _, c := range result.Checks {
		assert.True(t, c.Met, "wanted %s; found %s", c.Wanted, c.Found)
	}
}

func loopOf(t *testing.T, s *Scenario) *Loop {
	w, err := NewWorld(s)
	require.NoError(t, err)
	l, err := NewLoop(w, s.Params.Data())
	require.NoError(t, err)
	return l
}

func TestHowARunEnds(t *testing.T) {
	for text, want := range map[string]Outcome{
		"":                                  Arrived,
		"signals: {id: entry, aspect: red}": Stood,
		"end: {at_s: 30}":                   TimeUp,
		"driver: {stops: {at_m: 500, for_s: 900}}":                               Arrived,
		"signals: {id: entry, aspect: {0: red, 900: green}}":                     Arrived,
		"signals: {id: entry, clears_after_stop_s: 900}":                         Arrived,
		"traffic: {at_m: 2600, length_m: 100, kmh: 50, depart_s: 900}":           Arrived,
		"traffic: {at_m: 700, length_m: 100}\nstart: {kmh: 100}\ndriver: manual": Collided,
	} {
		result, err := Run(t.Context(), parsed(t, shortLine+text), nil)
		require.NoError(t, err)
		assert.Equal(t, want.String(), result.Outcome.String(), text)
	}
}

func TestACancelledRunEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Run(ctx, parsed(t, shortLine), nil)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestEveryKindOfExpectationCanFail(t *testing.T) {
	const run = shortLine + "start: {kmh: 100}\nsignals: {id: entry, aspect: red}\ndriver: {mistakes: ignores-yellow}\n"
	for expect, found := range map[string]string{
		"no_brake: true":                    "approach-speed at 1 ",
		"no_warning: true":                  "approach-speed at 1 ",
		"arrives: true":                     "stood for good at 2 1",
		"within_s: 9000":                    "stood for good",
		"brakes: line-speed":                "approach-speed at 1 ",
		"brakes: {to_m: 1000}":              "approach-speed at 1 ",
		"brakes: [approach-speed, {}]":      "none",
		"warnings: vigilance":               "approach-speed at 1 ",
		"signals: {id: 1d, aspect: green}":  "yellow",
		"signals: {id: 1d, code: 75}":       "code AC",
		"stops: {before: 1d}":               "no stop there",
		"stops: {station: Fratte}":          "no stop there",
		"speeds: {at_m: 500, max_kmh: 90}":  "99.0 km/h",
		"speeds: {to_m: 2190, min_kmh: 20}": "0.0 to 100.0 km/h",
		"speeds: {at_m: 2500, max_kmh: 90}": notReached,
	} {
		result, err := Run(t.Context(), parsed(t, run+"expect: {"+expect+"}"), nil)
		require.NoError(t, err)
		require.Positive(t, result.Failed(), expect)
		for _, c := range result.Checks {
			if !c.Met {
				assert.Contains(t, c.Found, found, expect)
				assert.Equal(t, 9, c.Line, expect)
			}
		}
	}
}

func TestTheHalvesRunApartAsTheyDoTogether(t *testing.T) {
	s := example(t, "valdoro-mistakes")
	track, err := NewTrackHalf(s, 1)
	require.NoError(t, err)
	l, err := s.checkedLine()
	require.NoError(t, err)
	half, err := newTrainHalf(s, l, track, 1)
	require.NoError(t, err)
	unit, err := supervisor.New(s.Params.Data())
	require.NoError(t, err)

	var truths []Truth
	for half.Outcome() == Running {
		var in supervisor.Input
		half.Step(&in)
		track.Step(half.Motion(), &in)
		d := unit.Step(&in)
		half.Obey(d)
		track.Hear(d)
		truths = append(truths, half.Truth())
	}
	require.Equal(t, trace(t, s), truths)
}

func TestASteadyStepDoesNotAllocate(t *testing.T) {
	for _, kind := range []driver.Kind{driver.Lineside, driver.Cab} {
		s := example(t, "valdoro")
		s.Driver.Kind = kind
		l := loopOf(t, s)
		// The stretch has the braking for a route speed, and no balise.
		for l.Train.FrontM < 9000 {
			l.Tick()
		}
		assert.Zero(t, testing.AllocsPerRun(1, func() {
			for range 120 {
				l.Tick()
			}
		}), kind)
	}
}

func TestEachMessageFaultStrikes(t *testing.T) {
	const coded = "line: {length_m: 9000, speeds: {at_m: 0, kmh: 100}, coded: {from_m: 0, to_m: 9000}, signals: [{at_m: 1500}, {at_m: 3000}, {at_m: 4500}, {at_m: 6000}, {at_m: 7500}]}\nstart: {kmh: 90}\n"
	type seen struct {
		struck           Struck
		gaps, stale, all int
	}
	watch := func(faults string, seed int) (s seen) {
		var newest uint64
		_, err := Run(t.Context(), parsed(t, fmt.Sprintf("%sseed: %d\nfaults: {%s}", coded, seed, faults)), func(w *World, in *supervisor.Input, _ *supervisor.Decision) {
			s.struck |= w.Struck()
			if in.Code == nil {
				return
			}
			s.all++
			if seq := in.Code.Stamp.Seq; seq <= newest {
				s.stale++
			} else if seq > newest+1 {
				s.gaps++
			}
			newest = max(newest, in.Code.Stamp.Seq)
		})
		require.NoError(t, err)
		return s
	}
	sound := watch("", 1)
	assert.Equal(t, seen{all: sound.all}, sound)

	lost := watch("link: trackside, lost_percent: 10", 1)
	assert.Equal(t, TracksideLost, lost.struck&^BaliseLost)
	assert.InDelta(t, 0.1, float64(lost.gaps)/float64(lost.all), 0.04)
	assert.Zero(t, lost.stale)
	assert.NotEqual(t, lost, watch("link: trackside, lost_percent: 10", 2), "another seed")

	late := watch("link: trackside, late_percent: 100, late_s: 0.9", 1)
	assert.Equal(t, seen{struck: TracksideDelayed | BaliseDelayed, all: late.all}, late)

	assert.Positive(t, watch("link: trackside, reordered_percent: 30, late_s: 2", 1).stale)

	doubled := watch("link: trackside, doubled_percent: 10", 1)
	assert.Positive(t, doubled.stale)
	assert.Zero(t, doubled.gaps)

	assert.Equal(t, TrainMessageStruck, watch("link: train, lost_percent: 5", 1).struck)
	assert.Equal(t, CommandLost, watch("link: commands, lost_percent: 5", 1).struck)
}

func TestALateBaliseStillSaysWhatItSaid(t *testing.T) {
	requireMet(t, parsed(t, shortLine+`
start: {kmh: 100}
signals: {id: entry, aspect: red}
driver: {mistakes: ignores-yellow}
faults: {link: trackside, late_percent: 100}
expect: {brakes: approach-speed, stops: {before: entry}}`), nil)
}

func TestATrainThatHearsNoCommandBrakes(t *testing.T) {
	unsupervised := 0
	requireMet(t, parsed(t, shortLine+`
start: {kmh: 60}
driver: {max_kmh: 61}
faults: {outages: {at_m: 300, for_s: 40, link: commands}}
expect: {no_brake: true, stops: {from_m: 400, to_m: 700}, arrives: true}`),
		func(w *World, _ *supervisor.Input, _ *supervisor.Decision) {
			if w.Truth().Unsupervised {
				unsupervised++
			}
		})
	assert.InDelta(t, 390, unsupervised, 3)
}

func TestATripOutlastsARestart(t *testing.T) {
	restarts := 0
	requireMet(t, parsed(t, shortLine+`
signals: {id: entry, aspect: red}
driver: {mistakes: passes-red}
faults: {restarts: {at_m: 2210}}
expect: {brakes: [signal-passed, input-lost], speeds: {from_m: 2200, max_kmh: 30}, arrives: true}`),
		func(_ *World, in *supervisor.Input, d *supervisor.Decision) {
			if in.Restart != nil {
				restarts++
				assert.Equal(t, supervisor.ModeTripped, d.Mode)
			}
		})
	assert.Equal(t, 1, restarts)
}
