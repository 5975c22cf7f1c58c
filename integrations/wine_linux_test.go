package integrations_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// windowsOnboard returns how to run onboard.exe under Wine, in a prefix of the test's own.
func windowsOnboard(t *testing.T) func(args ...string) *exec.Cmd {
	wine, linker, dir := testenv.Wine(t), testenv.WindowsLinker(t), t.TempDir()
	exe, prefix := filepath.Join(dir, "onboard.exe"), filepath.Join(dir, "prefix")
	build := exec.CommandContext(t.Context(), "go", "build", "-trimpath", "-buildvcs=false", "-o", exe, "./cmd/onboard")
	build.Dir, build.Env = testenv.Root(t), append(os.Environ(), "GOOS=windows", "GOARCH=amd64", "CGO_ENABLED=0")
	run(t, build)

	// The overrides keep Wine from offering to download its Mono and its browser.
	env := append(os.Environ(), "WINEPREFIX="+prefix, "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=", "DISPLAY=")
	inPrefix := func(ctx context.Context, name string, args ...string) *exec.Cmd {
		command := exec.CommandContext(ctx, name, args...)
		command.Env = env
		return command
	}
	t.Cleanup(func() {
		// This ends the server of this prefix alone, and fails if it has ended already.
		_ = inPrefix(context.WithoutCancel(t.Context()), "wineserver", "--kill").Run()
		_ = inPrefix(context.WithoutCancel(t.Context()), "wineserver", "--wait").Run()
	})
	require.NoError(t, inPrefix(t.Context(), wine, "wineboot", "--init").Run())

	// Go needs ProcessPrng, which Wine 8 lacks. An older function does the same.
	exports := filepath.Join(dir, "prng.def")
	require.NoError(t, os.WriteFile(exports, []byte("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n"), 0o600))
	if library := filepath.Join(prefix, "drive_c", "windows", "system32", "bcryptprimitives.dll"); !exists(library) {
		run(t, exec.CommandContext(t.Context(), linker, "--shared", "--entry=0", "-o", library, exports))
	}
	return func(args ...string) *exec.Cmd { return inPrefix(t.Context(), wine, append([]string{exe}, args...)...) }
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestOnWindows(t *testing.T) {
	host, onboard, dir := buildHost(t), windowsOnboard(t), t.TempDir()
	s := startService(t, onboard)
	inDir := func(dir string, args ...string) string {
		command := onboard(args...)
		command.Dir = dir
		return run(t, command)
	}
	// The demo stops early when its half minute is up, as it may be on a busy machine.
	assert.Contains(t, inDir(dir, "demo", "--out", "."), "shows yellow")
	assert.FileExists(t, filepath.Join(dir, "demo.html"))
	inDir(dir, "verify", "--strict", "demo.journal")

	p := startPlayer(t, host, "openbve", s, "300:clear", "1800:stop")
	p.hold(95, 3000)
	assert.Regexp(t, `EMERGENCY BRAKE.*approach-speed`, p.said)
	p.order("quit")
	journal := s.out.await(t, `journal +(\S+\.journal)`)
	assert.Contains(t, s.out.String(), "1 emergency brake")
	inDir(s.dir, "verify", "--strict", journal)
	// The same bits come out on Linux.
	run(t, exec.CommandContext(t.Context(), testenv.Onboard(t), "verify", "--strict", filepath.Join(s.dir, strings.ReplaceAll(journal, `\`, "/"))))
}
