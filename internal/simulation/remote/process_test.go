package remote

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/linktest"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// process is a real onboard command.
type process struct {
	*exec.Cmd
	output transcript
}

func start(t *testing.T, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), testenv.Onboard(t), args...)}
	p.Stdout, p.Stderr = &p.output, &p.output
	require.NoError(t, p.Start())
	t.Cleanup(func() { _ = p.Wait() }) // The context has killed it, if need be.
	return p
}

// url waits for a service to name its broker.
func (p *process) url(t *testing.T) string {
	p.output.await(t, "ready")
	return regexp.MustCompile(`nats://[\d.:]+`).FindString(p.output.String())
}

func (p *process) succeed(t *testing.T) string {
	t.Helper()
	err := p.Wait()
	require.NoError(t, err, p.output.String())
	return p.output.String()
}

// Three signals are at stop: on the level, at the top of the climb and on the descent.
const cancello = `line: %q
performance: {brake_weakness: 1}
step_s: 0.5
signals:
  - {id: SFE-P, clears_after_stop_s: 20}
  - {id: ARP-D, clears_after_stop_s: 20}
  - {id: CER-P, clears_after_stop_s: 20}
%s
  arrives: true
  stops: [{before: SFE-P}, {before: ARP-D}, {before: CER-P}]
`

func TestThreeProcessesRunARealProfile(t *testing.T) {
	line := testenv.Shared(t, "data", "lines", "cancello-benevento.yaml")
	t.Parallel()
	for name, c := range map[string]struct{ script, told string }{
		"lawful": {"expect:\n  no_brake: true", `no emergency brake`},
		"ignores a yellow": {`driver: {mistakes: [{kind: ignores-yellow, signal: CER-A}]}
expect:
  brakes: [{rule: approach-speed, from_m: 24764, to_m: 25764}]
  speeds: [{from_m: 25764, to_m: 25964, max_kmh: 35}]`, `EMERGENCY BRAKE .* before signal CER-P`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			scenario := filepath.Join(dir, "scenario.yaml")
			require.NoError(t, os.WriteFile(scenario, fmt.Appendf(nil, cancello, line, c.script), 0o600))
			service := start(t, "run", "--broker", "127.0.0.1:0", "--clock", "sim", "--journal-dir", dir)
			url := service.url(t)

			train := start(t, "sim", scenario, "--nats", url, "--only", "train")
			train.output.await(t, "for the trackside")
			track := start(t, "sim", scenario, "--nats", url, "--only", "trackside")
			assert.Regexp(t, c.told, train.succeed(t))
			assert.Contains(t, track.succeed(t), "has ended its trip at 49 ")

			journals, err := filepath.Glob(filepath.Join(dir, "*.journal"))
			require.NoError(t, err)
			require.Len(t, journals, 1)
			// The journal's last records are written a moment after the run ends.
			require.EventuallyWithT(t, func(c *assert.CollectT) {
				output, err := exec.CommandContext(t.Context(), testenv.Onboard(t), "verify", "--strict", journals[0]).CombinedOutput()
				assert.NoError(c, err, string(output))
			}, patience, 500*time.Millisecond)
			assert.Regexp(t, c.told, start(t, "replay", journals[0]).succeed(t))
		})
	}
}

func TestARunThatLosesItsServiceIsToldAsFarAsItGot(t *testing.T) {
	t.Parallel()
	page := filepath.Join(t.TempDir(), "trip.html")
	service := start(t, "run", "--broker", "127.0.0.1:0", "--clock", "sim", "--no-journal")
	scenario := filepath.Join(t.TempDir(), "slow.yaml")
	const slow = "line: {length_m: 90000, speeds: [{at_m: 0, kmh: 10}]}\nstart: {kmh: 5}\n"
	require.NoError(t, os.WriteFile(scenario, []byte(slow), 0o600))
	link := linktest.New(t, service.url(t))
	train := start(t, "sim", scenario, "--nats", link.URL(), "--rate", "1", "--timeout", "1s", "-v", "--report", page)
	train.output.await(t, "mode scmt")
	link.LeadTo("")
	require.NoError(t, service.Process.Kill())

	require.Error(t, train.Wait())
	assert.Equal(t, 2, train.ProcessState.ExitCode())
	assert.Regexp(t, `(?s)EMERGENCY BRAKE  the supervisor has fallen silent.*cut short: no service answers.* doing 0 km/h`, train.output.String())
	assert.FileExists(t, page)
}
