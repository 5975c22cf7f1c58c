package campaign

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/rulebook"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	"github.com/vialibera/vialibera/supervisor"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func run(t *testing.T, o Options) *Summary {
	t.Helper()
	summary, err := Run(t.Context(), o)
	require.NoError(t, err)
	return summary
}

func assertPassed(t *testing.T, summary *Summary) {
	t.Helper()
	var out strings.Builder
	summary.writeFailures(&out)
	assert.Zero(t, summary.Failed, out.String())
}

func TestShortCampaignHasOnlyTheKnownShortfalls(t *testing.T) {
	o := Options{Runs: 300, Seed: 1}
	s := run(t, o)
	assert.Zero(t, s.Unlawful+s.Stalled)
	failed := map[uint64]string{}
	for _, f := range s.Failures {
		failed[f.Seed] = f.Outcome
	}
	// Both are faults that are still to be corrected. They are named so that no other can take their place.
	assert.Equal(t, map[uint64]string{117000000820: "false brake", 204000001429: "escape"}, failed)
	// docs/safety.md names the kinds. None is left with exact sensors on the level.
	for _, f := range s.Failures {
		level := *f.Scenario.Line
		level.Gradients = nil
		f.Scenario.Line, f.Scenario.Odometer, f.Scenario.StepS = &level, vehicle.Odometer{}, 0
		again, err := Judge(t.Context(), f.Scenario)
		require.NoError(t, err)
		assertPassed(t, again)
	}

	// It must not be an empty one.
	assert.Equal(t, 300, s.Cab.Runs+s.Lineside.Runs+s.Erring.Runs+s.Faults.Runs)
	for _, lawful := range []Tally{s.Cab, s.Lineside} {
		assert.Greater(t, lawful.Close, max(30, lawful.Runs*8/10))
	}
	assert.Greater(t, s.Erring.Braked, s.Erring.Runs/3)
	for _, rule := range []string{"approach-speed", "line-speed", "code-speed", "confirmed-speed", "signal-passed", "code-acknowledgement", "input-lost"} {
		require.Contains(t, s.Rules, rule)
		assert.Positive(t, s.Rules[rule].Brakes, rule)
	}
	for rule := range s.Rules {
		assert.Contains(t, rulebook.Names(), rule)
	}
}

// firstFailure runs a broken supervisor until the referee finds an outcome that the sound one does not have.
func firstFailure(t *testing.T, outcome string, breakRule func(*trainfile.Params)) Failure {
	t.Helper()
	o := Options{Seed: 1, Params: new(trainfile.Params(supervisor.DefaultParams()))}
	breakRule(o.Params)
	for run := 1; run <= 1000; run++ {
		summary := newSummary()
		require.NoError(t, o.try(t.Context(), run, summary))
		if summary.Failed > 0 && summary.Failures[0].Outcome == outcome {
			sound := newSummary()
			require.NoError(t, (&Options{Seed: 1, Params: new(trainfile.Params(supervisor.DefaultParams()))}).try(t.Context(), run, sound))
			if sound.Failed == 0 {
				return summary.Failures[0]
			}
		}
	}
	require.FailNow(t, "the campaign found no "+outcome)
	return Failure{}
}

func TestFindsEscapesWhenSomethingIsBroken(t *testing.T) {
	for name, breakRule := range map[string]func(*trainfile.Params){
		"the margin 1 km/h wider":    func(p *trainfile.Params) { p.EmergencyOverKmh = 6 },
		"no approach speed":          func(p *trainfile.Params) { p.ApproachM = 0 },
		"no lower one on a descent":  func(p *trainfile.Params) { p.ApproachLowestKmh = 30 },
		"no low release speed":       func(p *trainfile.Params) { p.ReleaseLowKmh = 30 },
		"30 s to acknowledge a code": func(p *trainfile.Params) { p.AcknowledgeS = 30 },
		"on sight at 40":             func(p *trainfile.Params) { p.OnSightKmh = 40 },
	} {
		t.Run(name, func(t *testing.T) { firstFailure(t, "escape", breakRule) })
	}
}

func TestFindsFalseBrakesWithoutBrakingCounted(t *testing.T) {
	firstFailure(t, "false brake", func(p *trainfile.Params) { p.BrakingCounted = false })
}

func TestAFailureRepeatsFromItsFileAndFromItsSeed(t *testing.T) {
	failure := firstFailure(t, "escape", func(p *trainfile.Params) { p.EmergencyOverKmh = 10 })
	saved := &Summary{Failures: []Failure{failure}}
	require.NoError(t, saved.SaveFailures(filepath.Join(t.TempDir(), "new")))
	scenario, err := scenario.Load(saved.Failures[0].File)
	require.NoError(t, err)
	fromFile, err := Judge(t.Context(), scenario)
	require.NoError(t, err)
	fromSeed := run(t, Options{Runs: 1, Seed: failure.Seed, Params: scenario.Params})

	failure.Run, failure.Scenario = 1, nil
	for _, again := range []*Summary{fromFile, fromSeed} {
		require.Len(t, again.Failures, 1)
		again.Failures[0].Scenario = nil
		assert.Equal(t, failure, again.Failures[0])
	}
}

func TestResultDoesNotDependOnTheCores(t *testing.T) {
	// Broken, so that there are more failures than a summary keeps.
	params := trainfile.Params(supervisor.DefaultParams())
	params.EmergencyOverKmh, params.ApproachM, params.AcknowledgeS = 20, 0, 30
	var results [2]bytes.Buffer
	for i, workers := range []int{1, 5} {
		s := run(t, Options{Runs: 120, Seed: 7, Params: &params, Workers: workers})
		require.Greater(t, s.Failed, MaxFailures)
		require.NoError(t, s.WriteJSON(&results[i]))
		assert.True(t, json.Valid(results[i].Bytes()))
	}
	assert.Equal(t, results[0].String(), results[1].String())
}

func TestStopsWhenInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	summary, err := Run(ctx, Options{Runs: math.MaxInt32, Seed: 1, Workers: 1, Progress: cancel})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, summary.Runs)
}

func TestACampaignInPartsIsTheSameCampaign(t *testing.T) {
	parts := run(t, Options{Runs: 7, Seed: 3})
	parts.add(run(t, Options{Runs: 5, Seed: 3, Skip: 7}))
	assert.Equal(t, run(t, Options{Runs: 12, Seed: 3}), parts)
}

func TestDrawsLawfulLinesOfEveryKind(t *testing.T) {
	seen := map[string]bool{}
	see := func(what string, is bool) { seen[what] = seen[what] || is }
	for seed := range uint64(1000) {
		s, err := new(Options).scenario(seed)
		require.NoError(t, err)
		l := s.Line
		require.Empty(t, linecheck.Faults(linecheck.Check(l)), "seed %d", seed)

		signal := func(is func(line.Signal) bool) bool { return slices.ContainsFunc(l.Signals, is) }
		zone := func(is func(line.CodedZone) bool) bool { return slices.ContainsFunc(l.Coded, is) }
		see("1957", l.Edition == line.Edition1957)
		see("1961", l.Edition == line.Edition1961)
		see("uncoded", len(l.Coded) == 0)
		see("pulses", zone(func(z line.CodedZone) bool { return z.Pulses }))
		see("codes only", zone(func(z line.CodedZone) bool { return z.CodesOnly }))
		see("unannounced", zone(func(z line.CodedZone) bool { return z.Unannounced }))
		see("35 down", slices.ContainsFunc(l.Gradients, func(g line.Gradient) bool { return g.Permille == -35 }))
		see("35 up", slices.ContainsFunc(l.Gradients, func(g line.Gradient) bool { return g.Permille == 35 }))
		see("pilot", slices.ContainsFunc(l.Slowdowns, func(s line.Slowdown) bool { return s.Stop == supervisor.SlowdownPilot }))
		see("buffer stop", signal(func(s line.Signal) bool { return s.Kind == line.BufferStop }))
		see("low head", signal(func(s line.Signal) bool { return s.Head == line.HeadLow }))
		see("semaphore", signal(func(s line.Signal) bool { return s.Semaphore }))
		see("permissive", signal(func(s line.Signal) bool { return s.Permissive }))
		see("130 route", signal(func(s line.Signal) bool { return s.Route.Kmh() == 130 }))
		see("40 m", s.Train.LengthM == 40)
		see("1500 m", s.Train.LengthM == 1500)
		see("own table", len(s.Train.Emergency.Decelerations) > 0)
		see("RS4", s.Train.FourCodes)
		see("a start over 160", s.Start.Kmh > 160)
		see("1 Hz", s.StepS == 1)
		see("60 Hz", s.StepS == 1.0/60)
		see("whole km/h with noise and slide", s.Odometer.ResolutionKmh == 1 && s.Odometer.NoiseKmh > 0 && s.Odometer.SlidePercent > 0)
		see("quick brake", s.Train.BrakeReleaseS > 0)
		see("adhesion", s.Train.Adhesion > 0)
		see("vigilance", s.Params.Data().Vigilance)
		see("PRE", s.Driver.UsesPRE)
		for _, selection := range []supervisor.Selection{supervisor.SelectionShunting, supervisor.SelectionIsolated} {
			see(fmt.Sprint("selection ", selection), slices.ContainsFunc(s.Driver.Stops, func(s driver.Stop) bool { return s.Selection == selection }))
		}
		require.True(t, assumed(s.Odometer), "seed %d", seed)
		see("restart", len(s.Faults.Restarts) > 0)
		for kind := driver.Sleeps; kind <= driver.PassesRed; kind++ {
			see(kind.String(), slices.ContainsFunc(s.Driver.Mistakes, func(m driver.Mistake) bool { return m.Kind == kind }))
		}
	}
	for what, is := range seen {
		assert.True(t, is, what)
	}
}

// Each of these runs once failed, for a fault in the supervisor, the driver or the referee.
func TestRunsThatOnceFailed(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.yaml")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			scenario, err := scenario.Load(path)
			require.NoError(t, err)
			summary, err := Judge(t.Context(), scenario)
			require.NoError(t, err)
			assertPassed(t, summary)
		})
	}
}

func TestOnARealLine(t *testing.T) {
	l, err := line.Load(testenv.Shared(t, "data", "lines", "cancello-benevento.yaml"))
	require.NoError(t, err)
	s := run(t, Options{Runs: 30, Seed: 1, Line: l, Train: new(trainfile.TrainFrom(trainfile.DefaultTrain()))})
	assertPassed(t, s)
	assert.Greater(t, s.DistanceM, 30*2000)
}

func BenchmarkRun(b *testing.B) {
	o, summary := Options{Seed: 1}, newSummary()
	for run := 1; b.Loop(); run++ {
		require.NoError(b, o.try(b.Context(), run, summary))
	}
	b.ReportMetric(float64(summary.DurationS)/b.Elapsed().Seconds(), "x-real-time")
}
