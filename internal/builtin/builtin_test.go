package builtin

import (
	"os"
	"path"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/layout"
	"github.com/vialibera/vialibera/internal/sim"
)

func TestTheCopiesAreTheExamples(t *testing.T) {
	for _, name := range []string{"lines/valdoro.yaml", "trains/regional.yaml"} {
		original, err := os.ReadFile("../../examples/" + name)
		require.NoError(t, err)
		copied, err := files.ReadFile(path.Base(name))
		require.NoError(t, err)
		assert.Equal(t, string(original), string(copied), "run go generate ./internal/builtin")
	}
}

func TestEveryScenarioMeetsItsExpectations(t *testing.T) {
	for _, load := range []func() (*sim.Scenario, error){Demo, Lesson} {
		s, err := load()
		require.NoError(t, err)
		assert.Empty(t, layout.Faults(layout.Check(s.Line)))
		result, err := sim.Run(t.Context(), s, nil)
		require.NoError(t, err)
		require.NotEmpty(t, result.Checks)
		assert.Zero(t, result.Failed(), "%+v", result.Checks)
	}
}
