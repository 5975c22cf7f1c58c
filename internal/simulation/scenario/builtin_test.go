package scenario

import (
	"os"
	"path"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/linecheck"
)

func TestTheCopiesAreTheExamples(t *testing.T) {
	for _, name := range []string{"lines/valdoro.yaml", "trains/regional.yaml"} {
		original, err := os.ReadFile("../../../examples/" + name)
		require.NoError(t, err)
		copied, err := builtin.ReadFile("builtin/" + path.Base(name))
		require.NoError(t, err)
		assert.Equal(t, string(original), string(copied), "run go generate ./internal/simulation/scenario")
	}
}

func TestEveryScenarioMeetsItsExpectations(t *testing.T) {
	for _, load := range []func() (*Scenario, error){Demo, Lesson} {
		s, err := load()
		require.NoError(t, err)
		assert.Empty(t, linecheck.Faults(linecheck.Check(s.Line)))
		result, err := Run(t.Context(), s, nil)
		require.NoError(t, err)
		require.NotEmpty(t, result.Checks)
		assert.Zero(t, result.Failed(), "%+v", result.Checks)
	}
}
