package scenario

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

const frozen = "testdata/format-1.yaml"

func TestTheFrozenScenarioReadsAsItAlwaysHas(t *testing.T) {
	s, err := Load(frozen)
	require.NoError(t, err)
	assert.True(t, s.Params.Data().Vigilance)
	assert.Equal(t, supervisor.RankB, s.TrainData().Rank)
	assert.Len(t, s.Line.Signals, 5)
	bothKeys := driver.Keys(supervisor.KeySR | supervisor.KeyAUTH)
	assert.Equal(t, Script{
		Start: Start{AtM: 100, Kmh: 80},
		Driver: driver.Spec{
			Kind: driver.Cab, ReactionS: 1.5, MaxKmh: 90, MayPass: []string{"2"}, NoReply: true,
			Stops: []driver.Stop{{Station: "Fratte", ForS: 10}, {AtM: 7000}},
			Mistakes: []driver.Mistake{
				{Kind: driver.HoldsKeys},
				{Kind: driver.BrakesLate, Signal: "1", ByM: 100},
				{Kind: driver.Overspeeds, FromM: 7500, ToM: 8000, ByKmh: 2},
			},
			Actions: []driver.Action{
				{AtS: 5, Press: driver.Keys(supervisor.KeyPRE), Hold: bothKeys},
				{AfterS: 1, Release: bothKeys},
				{AtM: 8500, Power: new(0.5), Brake: new(0.1), Cab: supervisor.CabOn, Reverser: supervisor.ReverserForward, Selection: supervisor.SelectionNormal},
				{AfterS: 2, Automatic: true},
			},
		},
		Performance: vehicle.Performance{AccelerationMS2: 0.7, PowerKWPerT: 12, BrakeWeakness: 0.5},
		Odometer:    vehicle.Odometer{ErrorPercent: -1, NoAcceleration: true},
		Signals: []SignalSetting{
			{ID: "1", Route: new(line.Diverging(60)), ClearsAfterStopS: 5},
			{ID: "2", Aspect: line.Timeline{{Aspect: codes.Red}, {FromS: 900, Aspect: codes.Green}}},
		},
		Traffic: []line.OtherTrain{{AtM: 6500, LengthM: 200, Kmh: 60}},
		Events:  []line.Event{{AtM: 8000, Do: line.DropCode, ForS: 0.5}},
		Faults: Faults{
			LostPercent: 0.1, LatePercent: 0.2, ReorderedPercent: 0.3, DoubledPercent: 0.4, LateS: 0.5, Link: TracksideLink,
			MissingBalisePercent: 1,
			Outages:              []Outage{{Moment: Moment{AtS: 20}, ForS: 0.3, Link: CommandLink}},
			Restarts:             []Moment{{AtM: 6300}},
		},
		Seed: 42, StepS: 0.2, End: End{AtM: 8900, AtS: 3600, StandingS: 90},
		Expect: Expect{
			NoBrake: new(false), NoWarning: new(false), Arrives: new(true), WithinS: 3000,
			Brakes:   []Intervention{{Rule: supervisor.RuleCodeAcknowledgement}, {supervisor.RuleInputLost, Between{6200, 6400}}},
			Warnings: []Intervention{{Between: Between{FromM: 100}}},
			Signals:  []Sighting{{ID: "1d", Aspect: new(codes.Yellow), Code: new(codes.Code75)}},
			Stops:    []Standstill{{Before: "1"}, {Station: "Fratte"}, {Between: Between{6900, 7100}}},
			Speeds:   []SpeedRange{{AtM: 2300, MaxKmh: 60}, {Between: Between{200, 300}, MinKmh: 70}},
		},
	}, s.Script)
}

func trace(t *testing.T, s *Scenario) []Truth {
	var truths []Truth
	_, err := Run(t.Context(), s, func(w *World, _ *supervisor.Input, _ *supervisor.Decision) { truths = append(truths, w.Truth()) })
	require.NoError(t, err)
	return truths
}

func TestAWrittenScenarioRepeatsTheRunExactly(t *testing.T) {
	everyKey, err := Load(frozen)
	require.NoError(t, err)
	for _, s := range []*Scenario{everyKey, example(t, "bad-link")} {
		data, err := s.Marshal()
		require.NoError(t, err)
		again, err := Parse("again.yaml", data)
		require.NoError(t, err)
		assert.Equal(t, s.Script, again.Script)
		require.Equal(t, trace(t, s), trace(t, again))
	}
}

const shortLine = `line:
  length_m: 3000
  speeds: [{at_m: 0, kmh: 100}]
  stations: [{name: Fratte, at_m: 2900}]
  signals: [{id: 1d, at_m: 1000, kind: distant}, {id: entry, at_m: 2200}]
`

func TestAFaultyScenarioIsRefusedWithItsLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"drivr: cab":                  `unknown key "drivr"; did you mean "driver"?`,
		"driver: cap":                 `unknown driver "cap"; did you mean "cab"?`,
		"driver: {mistakes: [sleep]}": `did you mean "sleeps"?`,
		"driver: {mistakes: {kind: sleeps, by_m: 5}}":      "by_m goes with brakes-late",
		"driver: {mistakes: {kind: sleeps, signal: enty}}": `unknown signal "enty"; did you mean "entry"?`,
		"driver: {stops: {station: Frate}}":                `did you mean "Fratte"?`,
		"driver: {stops: {for_s: 5}}":                      "either station or at_m",
		"driver: {may_pass: 1d}":                           "1d is not a main signal",
		"driver: {actions: {at_s: 5}}":                     "does nothing",
		"driver: {actions: {at_s: 5, at_m: 5, press: SR}}": "only one of",
		"driver: {actions: {press: RIK}}":                  `did you mean "RIC"?`,
		"signals: {id: entry}":                             "sets nothing",
		"signals: {id: 1d, route: 30}":                     "1d is not a main signal",
		"signals: {id: entry, aspect: yelow}":              `did you mean "yellow"?`,
		"events: {do: stop, signal: x}":                    `unknown signal "x"`,
		"start: {at_m: 3000}":                              "not before the end",
		"end: {at_m: 4000}":                                "beyond the end of the line",
		"faults: {lost_percent: 60, late_percent: 60}":     "more than 100 percent",
		"faults: {outages: {for_s: 2}}":                    "either at_s or at_m",
		"performance: {brake_weakness: 2}":                 "from 0 to 1",
		"expect: {brakes: aproach-speed}":                  `did you mean "approach-speed"?`,
		"expect: {no_brake: true, brakes: rollaway}":       "does not go with",
		"expect: {signals: {id: entry}}":                   "expects nothing",
		"expect: {stops: {before: exit}}":                  `unknown signal "exit"`,
		"expect: {speeds: {min_kmh: 50, max_kmh: 40}}":     "above max_kmh",
		"train: regional.yaml":                             "written in place",
	} {
		_, err := Parse("s.yaml", []byte(shortLine+text))
		require.ErrorContains(t, err, want, text)
		assert.ErrorContains(t, err, "s.yaml:6: ", text)
	}
}

func TestPathsAreRelativeToTheScenario(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(folder, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		return path
	}
	plain := write("lines/plain.yaml", "length_m: 500\nspeeds: [{at_m: 0, kmh: 60}]")
	write("lines/bad.yaml", "length_m: 500\nspeeds: [{at_m: 0, kmh: fast}]")

	s, err := Load(write("runs/a.yaml", `line: ..\lines\plain.yaml`))
	require.NoError(t, err)
	assert.Equal(t, 500.0, s.Line.LengthM)

	_, err = Load(write("runs/b.yaml", "name: b\nline: ../lines/none.yaml"))
	require.ErrorContains(t, err, "b.yaml:2: line: ")
	require.ErrorContains(t, err, "none.yaml")
	_, err = Load(write("runs/c.yaml", "line: ../lines/bad.yaml"))
	require.ErrorContains(t, err, "bad.yaml:2: ")
	_, err = Load(plain)
	require.ErrorContains(t, err, "this looks like a line file")
}

// FuzzScenario runs whatever reads, since a file that loads must not crash a run.
func FuzzScenario(f *testing.F) {
	data, err := os.ReadFile(frozen)
	require.NoError(f, err)
	f.Add(data)
	f.Add([]byte(shortLine + "driver: {mistakes: [sleeps, passes-red]}\nstart: {at_m: 900, kmh: 100}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := Parse("fuzz.yaml", data)
		if err != nil {
			return
		}
		written, err := s.Marshal()
		require.NoError(t, err)
		_, err = Parse("written.yaml", written)
		require.NoError(t, err, "%s", written)

		s.End.AtS = 60
		_, err = Run(context.Background(), s, nil)
		require.NoError(t, err)
	})
}
