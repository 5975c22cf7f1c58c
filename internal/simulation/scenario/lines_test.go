package scenario

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/lineimport"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

func exampleTrain(t testing.TB, name string) *trainfile.Train {
	data, err := trainfile.LoadTrain(testenv.Root(t, "examples", "trains", name+".yaml"))
	require.NoError(t, err)
	return new(trainfile.TrainFrom(data))
}

// realLines returns each real profile, and the imported ones with codes too.
func realLines(t *testing.T) map[string]*line.Line {
	paths, err := filepath.Glob(filepath.Join(testenv.Shared(t, "data", "lines"), "*"))
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(paths), 5)
	lines := map[string]*line.Line{}
	for _, path := range paths {
		name := filepath.Base(path)
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		if !strings.HasPrefix(name, "ttobench") && !strings.HasPrefix(name, "railtoolkit") {
			lines[name], err = line.Parse(name, data)
			require.NoError(t, err)
			continue
		}
		for suffix, coded := range map[string]bool{"": false, "+codes": true} {
			imported, err := lineimport.Import(name, data, lineimport.Options{Coded: coded})
			require.NoError(t, err)
			lines[name+suffix], err = line.Parse(name, imported)
			require.NoError(t, err)
		}
	}
	return lines
}

func TestLawfulDriversRunEveryRealLineUnbraked(t *testing.T) {
	for name, l := range realLines(t) {
		assert.Empty(t, linecheck.Faults(linecheck.Check(l)), name)
		for _, train := range []string{"regional", "freight"} {
			for _, kind := range []driver.Kind{driver.Lineside, driver.Cab} {
				t.Run(name+"/"+train+"/"+kind.String(), func(t *testing.T) {
					t.Parallel()
					s := &Scenario{Line: l, Train: exampleTrain(t, train)}
					s.Driver.Kind, s.Performance.BrakeWeakness, s.Start.AtM = kind, 1, l.Speeds[0].AtM
					for i := 0; i < len(l.Stations) && train == "regional"; i++ {
						s.Driver.Stops = append(s.Driver.Stops, driver.Stop{AtM: max(1, l.Stations[i].AtM), ForS: 1})
					}
					s.Expect = Expect{NoBrake: new(true), Arrives: new(true)}
					requireMet(t, s, nil)
				})
			}
		}
	}
}

// cancello has three signals at stop on a real profile: one on the level, one
// at the top of the climb and one on the descent.
func cancello(t *testing.T) *Scenario {
	l, err := line.Load(testenv.Shared(t, "data", "lines", "cancello-benevento.yaml"))
	require.NoError(t, err)
	s := &Scenario{Line: l}
	s.Performance.BrakeWeakness, s.Expect.Arrives = 1, new(true)
	for _, id := range []string{"SFE-P", "ARP-D", "CER-P"} {
		s.Signals = append(s.Signals, SignalSetting{ID: id, ClearsAfterStopS: 20})
		s.Expect.Stops = append(s.Expect.Stops, Standstill{Before: id})
	}
	return s
}

func requireMetAndVerified(t *testing.T, s *Scenario) {
	var journal bytes.Buffer
	writer, err := replay.NewWriter(&journal, "test", s.Params.Data())
	require.NoError(t, err)
	steps := uint64(0)
	requireMet(t, s, func(_ *World, in *supervisor.Input, d *supervisor.Decision) {
		steps++
		require.NoError(t, writer.Write(in, d))
	})
	require.NoError(t, writer.Close())

	reader, err := replay.NewReader(&journal)
	require.NoError(t, err)
	verified, err := replay.Verify(reader)
	require.NoError(t, err)
	assert.Empty(t, verified.Differences)
	assert.Equal(t, steps, verified.Matched)
}

func TestALawfulDriverReachesBeneventoUnbraked(t *testing.T) {
	s := cancello(t)
	s.Expect.NoBrake = new(true)
	requireMetAndVerified(t, s)
}

func TestADriverWhoIgnoresAYellowIsBrakedInTime(t *testing.T) {
	s := cancello(t)
	s.Driver.Mistakes = []driver.Mistake{{Kind: driver.IgnoresYellow, Signal: "CER-A"}}
	s.Expect.Brakes = []Intervention{{Rule: supervisor.RuleApproachSpeed, Between: Between{FromM: 24764, ToM: 25764}}}
	s.Expect.Speeds = []SpeedRange{{Between: Between{FromM: 25764, ToM: 25964}, MaxKmh: 35}}
	requireMetAndVerified(t, s)
}
