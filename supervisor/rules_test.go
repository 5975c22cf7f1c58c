package supervisor_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/supervisor"
)

func TestRules(t *testing.T) { playFiles(t, "testdata/rules/*.txt") }

func TestPitfalls(t *testing.T) { playFiles(t, "testdata/pitfalls.txt") }

func TestInputs(t *testing.T) { playFiles(t, "testdata/inputs/*.txt") }

func playFiles(t *testing.T, pattern string) {
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".txt")
		t.Run(name, func(t *testing.T) {
			for _, s := range readScripts(t, path) {
				t.Run(s.title, func(t *testing.T) { s.play(t).checkKind(s.kind, supervisor.Rule(name)) })
			}
		})
	}
}

// checkKind holds a script to its heading, so that a heading alone covers no rule.
func (p *player) checkKind(kind string, rule supervisor.Rule) {
	intervenes := func(e supervisor.Event) bool {
		return e.Kind == supervisor.EventEmergencyBrake || e.Kind == supervisor.EventWarning
	}
	acted := slices.ContainsFunc(p.history, func(e supervisor.Event) bool { return intervenes(e) || e.Rule == rule })
	braked := slices.ContainsFunc(p.history, func(e supervisor.Event) bool { return e.Kind == supervisor.EventEmergencyBrake && e.Rule == rule })
	if kind == "bites" && !acted {
		p.failf("%s should bite, and nothing happens", rule)
	}
	if kind == "spares" && (braked || p.decision.Brake != supervisor.BrakeReleased) {
		p.failf("%s should spare the train, and it is braked", rule)
	}
}
