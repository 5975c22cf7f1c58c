package playback

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

func TestSharedCasesGiveTheirVerdicts(t *testing.T) {
	folder := testenv.Shared(t, "cases")
	table, err := os.ReadFile(filepath.Join(folder, "README.md"))
	require.NoError(t, err)
	rows := regexp.MustCompile("(?m)^\\| `(.+?)` \\| (?:none|between (\\d+) and (\\d+) m, for `(.+)`) \\|").FindAllStringSubmatch(string(table), -1)
	trips, err := filepath.Glob(filepath.Join(folder, "*", "trip.csv"))
	require.NoError(t, err)
	require.NotEmpty(t, rows)
	require.Len(t, rows, len(trips))
	for _, row := range rows {
		t.Run(row[1], func(t *testing.T) {
			t.Parallel()
			file := func(name string) string { return filepath.Join(folder, row[1], name) }
			got := replayWithCommand(t, file("trip.csv"), "--line", file("line.yaml"), "--train", file("train.yaml"))
			want := ""
			if row[4] != "" {
				want = row[4] + " " + row[2] + " " + row[3]
			}
			got.requireBrake(t, want)
			require.Zero(t, got.summary.DataFaults)
		})
	}
}

func trainAllowed(t *testing.T, kmh int) string {
	t.Helper()
	return saveYAML(t, map[string]any{"length_m": 160, "max_kmh": kmh, "rank": "B", "brake": "passenger", "braked_percent": 130})
}

func TestRealTripsGiveTheirFigures(t *testing.T) {
	for name, want := range map[string]event{
		"belgium-gnss-clean.csv":   {DistanceM: 5520, DurationS: 452, MaxSpeedKmh: 81},
		"kolkata-stopping.gpx":     {DistanceM: 45_000, DurationS: 4678, MaxSpeedKmh: 85},
		"zusi-regional.result.xml": {DistanceM: 119_395, DurationS: 7552, MaxSpeedKmh: 139.5},
	} {
		got := replayWithCommand(t, testenv.Shared(t, "data", "trips", name)).summary
		require.InEpsilon(t, want.DistanceM, got.DistanceM, 0.03, name)
		require.InDelta(t, want.DurationS, got.DurationS, 1, name)
		require.InDelta(t, want.MaxSpeedKmh, got.MaxSpeedKmh, 4, name)
	}
}

func TestRealJumpsAreFaultsAndBringNoBrake(t *testing.T) {
	// The train does 111 km/h in its first seconds, before any jump.
	got := replayWithCommand(t, testenv.Shared(t, "data", "trips", "belgium-gnss-jumps.csv"), "--train", trainAllowed(t, 110))
	require.Empty(t, got.brakes)
	require.Positive(t, got.summary.DataFaults)
	require.InDelta(t, 619, got.summary.DurationS, 1)
	require.Less(t, got.summary.DistanceM, 10_485.0-2900+200, "the fixes add up to 10 485 m, with the jump")
}

func TestRealStoppingTrainAgainstItsMaximum(t *testing.T) {
	path := testenv.Shared(t, "data", "trips", "kolkata-stopping.gpx")
	require.Empty(t, replayWithCommand(t, path, "--train", trainAllowed(t, 100)).brakes)
	brakes := replayWithCommand(t, path, "--train", trainAllowed(t, 70)).brakes
	require.NotEmpty(t, brakes)
	for _, brake := range brakes {
		require.Equal(t, "train-speed", brake.Rule)
	}
}

func TestZusiIsHeldToItsOwnLimits(t *testing.T) {
	// The one place where it is more than 5 over: up to 88.6 km/h under a limit of 80.
	got := replayWithCommand(t, testenv.Shared(t, "data", "trips", "zusi-regional.result.xml"))
	got.requireBrake(t, "line-speed 89780 89830")
	require.Len(t, got.brakes, 1)
}
