package demo

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// unhurried keeps a busy machine from cutting the trip short.
const unhurried = 10 * time.Minute

func requireFiles(t *testing.T, dir string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, 2)
	steps, err := verify(filepath.Join(dir, "demo.journal"))
	require.NoError(t, err)
	assert.Positive(t, steps)
	assert.FileExists(t, filepath.Join(dir, "demo.html"))
}

func TestTheStoryHasEveryPartInOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	var out strings.Builder
	require.NoError(t, Run(t.Context(), Options{Dir: "my demo", Out: &out, Limit: unhurried}))
	requireFiles(t, "my demo")

	rest := strings.Join(strings.Fields(out.String()), " ")
	for _, words := range []string{
		"1d shows yellow", "limited to 30 km/h, and the driver keeps to it", "before signal 1.",
		"30 km/h over the points, and the driver keeps", "60 km/h over the points, and the driver keeps",
		"code 180*", "RIC", "code 120*", "100 km/h over the points, and the driver keeps",
		"A mistake", "WARNING", "EMERGENCY BRAKE", "(approach-speed)", "RF key", "before signal 10.",
		"1 emergency brake", "replay '" + filepath.Join("my demo", "demo.journal") + "'",
	} {
		var found bool
		_, rest, found = strings.Cut(rest, words)
		require.True(t, found, "%q is missing or out of order in\n%s", words, &out)
	}
	letters := 0
	for line := range strings.Lines(out.String()) {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), width+1, line)
		if strings.HasPrefix(line, "The record") {
			assert.Less(t, time.Duration(letters)*perLetter, defaultLimit, "the pauses must fit in the demo's time")
		}
		letters += len(strings.Join(strings.Fields(line[min(len(line), 21):]), " "))
	}
	assert.NotContains(t, out.String(), "\x1b")
	page, err := os.ReadFile(filepath.Join("my demo", "demo.html"))
	require.NoError(t, err)
	assert.Contains(t, string(page), "approach-speed")
}

// interrupter ends a context when it is given certain words.
type interrupter struct {
	strings.Builder
	at   string
	stop func()
}

func (w *interrupter) Write(p []byte) (int, error) {
	if strings.Contains(string(p), w.at) {
		w.stop()
	}
	return w.Builder.Write(p)
}

func TestAnInterruptedDemoStillLeavesItsFiles(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir, out := t.TempDir(), interrupter{at: "1. A lawful", stop: cancel}
	require.NoError(t, Run(ctx, Options{Dir: dir, Out: &out, Limit: unhurried}))
	assert.Contains(t, out.String(), "cut short")
	requireFiles(t, dir)
}

func TestAFolderThatCannotBeMadeIsNamedAtOnce(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	var out strings.Builder
	require.ErrorContains(t, Run(t.Context(), Options{Dir: file, Out: &out}), "--out")
	assert.Empty(t, out.String())
}

func TestTheStoryFollowsTheDecisionsNotTheScript(t *testing.T) {
	var told []passage
	s := story{tell: func(p passage) { told = append(told, p) }}
	d := supervisor.Decision{PositionM: 70, SpeedKmh: 49, Speeds: supervisor.Speeds{PermittedKmh: 45}}
	d.Limit = supervisor.Restriction{Rule: supervisor.RuleConfirmedSpeed, Kmh: 45, Origin: supervisor.Origin{Signal: "X"}}
	s.observe(nil, nil, &d)
	assert.Equal(t, []passage{{plain, 70, 49, "Signal X is open, for 45 km/h over the points, and the train is too fast."}}, told)
	require.ErrorIs(t, unexpected(&scenario.Result{Outcome: scenario.Arrived, Checks: []scenario.Check{{Wanted: "a brake"}}}), ErrUnexpected)
}

func TestWrapKeepsAFigureWhole(t *testing.T) {
	assert.Equal(t, []string{"down to", "30 km/h in", "1 000 m."}, wrap("down to 30 km/h in 1 000 m.", 12))
}
