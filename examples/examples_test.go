package examples_test

import (
	"io/fs"
	"os"
	"path"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
)

func filesIn(t *testing.T, folder string) []string {
	var names []string
	require.NoError(t, fs.WalkDir(os.DirFS("."), folder, func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".yaml" {
			names = append(names, name)
		}
		return err
	}))
	require.NotEmpty(t, names)
	return names
}

func TestEveryScenarioMeetsItsExpectations(t *testing.T) {
	for _, name := range filesIn(t, "scenarios") {
		t.Run(name, func(t *testing.T) {
			s, err := scenario.Load(name)
			require.NoError(t, err)
			assert.Empty(t, linecheck.Faults(linecheck.Check(s.Line)))
			result, err := scenario.Run(t.Context(), s, nil)
			require.NoError(t, err)
			require.NotEmpty(t, result.Checks)
			for _, c := range result.Checks {
				assert.True(t, c.Met, "line %d: wanted %s; found %s", c.Line, c.Wanted, c.Found)
			}
		})
	}
}

func TestEveryTrainRunsEveryLineUnbraked(t *testing.T) {
	for _, lineName := range filesIn(t, "lines") {
		l, err := line.Load(lineName)
		require.NoError(t, err)
		for _, trainName := range filesIn(t, "trains") {
			data, err := trainfile.LoadTrain(trainName)
			require.NoError(t, err)
			for _, kind := range []driver.Kind{driver.Lineside, driver.Cab} {
				t.Run(path.Join(lineName, trainName, kind.String()), func(t *testing.T) {
					s := &scenario.Scenario{Line: l, Train: new(trainfile.TrainFrom(data))}
					s.Driver.Kind, s.Performance.BrakeWeakness = kind, 1
					result, err := scenario.Run(t.Context(), s, nil)
					require.NoError(t, err)
					assert.Equal(t, scenario.Arrived, result.Outcome)
					assert.Zero(t, result.EmergencyBrakes)
				})
			}
		}
	}
}
