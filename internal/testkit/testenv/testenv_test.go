package testenv_test

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// spy notes how a test would have ended.
type spy struct {
	testing.TB
	endings []string
}

func (s *spy) Skip(...any)           { s.endings = append(s.endings, "skip") }
func (s *spy) Fatalf(string, ...any) { s.endings = append(s.endings, "fail") }

func TestWhatIsMissingSkipsATestButFailsInCI(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("VIALIBERA_SHARED", t.TempDir())
	for ci, want := range map[string]string{"": "skip", "true": "fail"} {
		t.Setenv("CI", ci)
		for _, find := range []func(testing.TB) string{
			testenv.Chromium, testenv.Sumo, testenv.Node, testenv.Mcs, testenv.Mono, testenv.Wine, testenv.WindowsLinker,
			func(t testing.TB) string { return testenv.Shared(t) },
		} {
			s := &spy{TB: t}
			find(s)
			require.NotEmpty(t, s.endings)
			assert.Equal(t, want, s.endings[0])
		}
	}
}

func TestOnboardIsBuiltFromAnyFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	assert.FileExists(t, testenv.Root(t, "go.mod"))
	path := testenv.Onboard(t)
	assert.True(t, filepath.IsAbs(path))
	output, err := exec.CommandContext(t.Context(), path, "version").Output()
	require.NoError(t, err)
	assert.Regexp(t, "^onboard ", string(output))
}
