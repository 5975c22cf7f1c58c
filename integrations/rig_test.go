//go:build unix

// Package integrations_test drives the C# bridges from a stand-in for each game,
// against the real onboard game.
package integrations_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

const patience = 2 * time.Minute

// buildHost compiles both bridges with warnings as errors, and returns the host program.
func buildHost(t *testing.T) string {
	mcs, dir := testenv.Mcs(t), t.TempDir()
	testenv.DependOnSource(t)
	run(t, exec.CommandContext(t.Context(), "bash", testenv.Root(t, "integrations", "build"), dir))
	api := filepath.Join(dir, "api")
	require.NoError(t, os.Rename(filepath.Join(dir, "openbve", "Vialibera.dll"), filepath.Join(api, "Vialibera.dll")))
	run(t, exec.CommandContext(t.Context(), mcs, "-warnaserror", "-out:"+filepath.Join(api, "Host.exe"), "-lib:"+api,
		"-r:OpenBveApi.dll,OpenRailsApi.dll,Vialibera.dll,VialiberaScript.dll", testenv.Root(t, "integrations", "testdata", "Host.cs")))
	return filepath.Join(api, "Host.exe")
}

func run(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%v\n%s", command.Args, output)
	return string(output)
}

// output is what a process has printed so far.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// await returns the first group of a pattern, once it has been printed.
func (o *output) await(t *testing.T, pattern string) string {
	t.Helper()
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(10 * time.Millisecond) {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(o.String()); match != nil {
			return match[1]
		}
	}
	require.FailNow(t, "never printed: "+pattern, o.String())
	return ""
}

// service is a running onboard game.
type service struct {
	// command returns how to run onboard with some arguments.
	command      func(args ...string) *exec.Cmd
	dir, address string
	process      *exec.Cmd
	out          *output
}

func startService(t *testing.T, command func(args ...string) *exec.Cmd) *service {
	s := &service{command: command, dir: t.TempDir(), address: "127.0.0.1:0"}
	// OpenBVE tells no speeds, so its routes need a line and a meaning for the aspect of a 60 route.
	require.NoError(t, os.WriteFile(filepath.Join(s.dir, "game.yaml"), []byte("aspects: {3: 60}\n"), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(s.dir, "route.csv"), []byte("With Track\n0,.Limit 100\n9000\n"), 0o600))
	s.start(t)
	t.Cleanup(s.kill)
	return s
}

func (s *service) start(t *testing.T) {
	s.out = new(output)
	s.process = s.command("game", "--broker", s.address, "--listen", "127.0.0.1:0", "--settings", "game.yaml", "--line", "route.csv")
	s.process.Dir, s.process.Stdout, s.process.Stderr, s.process.WaitDelay = s.dir, s.out, s.out, time.Second
	require.NoError(t, s.process.Start())
	s.address = s.out.await(t, `Waiting for a game at nats://([\d.]+:\d+)\.`)
}

func (s *service) kill() {
	_ = s.process.Process.Kill() // It may have ended already.
	_ = s.process.Wait()
}

// player is a train in a host, with the simplest physics.
type player struct {
	t       *testing.T
	orders  io.Writer
	answers *bufio.Reader
	stderr  *output
	// signals are as the host reads them: "1800:stop".
	signals []string

	timeS, frontM, ms float64
	reverser          int
	// hurried keeps the host from waiting for the service.
	hurried bool

	brake, cut, everBraked bool
	lamps, said            string
}

func startPlayer(t *testing.T, host, game string, s *service, signals ...string) *player {
	p := &player{t: t, signals: signals, reverser: 1, frontM: 100, stderr: new(output)}
	command := exec.CommandContext(t.Context(), testenv.Mono(t), host, game, s.address, t.TempDir())
	orders, err := command.StdinPipe()
	require.NoError(t, err)
	answers, err := command.StdoutPipe()
	require.NoError(t, err)
	command.Stderr, p.orders, p.answers = p.stderr, orders, bufio.NewReader(answers)
	require.NoError(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // The test's context has killed it.
	return p
}

func (p *player) order(format string, args ...any) {
	p.t.Helper()
	fmt.Fprintf(p.orders, format+"\n", args...)
	answer, err := p.answers.ReadString('\n')
	require.NoError(p.t, err, p.stderr.String())
	state, said, _ := strings.Cut(strings.TrimRight(answer, "\r\n"), "\t")
	_, err = fmt.Sscan(state, &p.brake, &p.cut, &p.lamps)
	require.NoError(p.t, err, answer)
	if p.everBraked = p.everBraked || p.brake; said != "" {
		p.said += said + "\n"
	}
}

// frame runs half a second towards a speed.
func (p *player) frame(kmh float64) {
	p.t.Helper()
	const stepS, brakeMS2, powerMS2 = 0.5, 1.0, 0.7
	ms2 := min(max((kmh/3.6-p.ms)/stepS, -brakeMS2), powerMS2)
	if p.cut {
		ms2 = min(ms2, 0)
	}
	if p.brake {
		ms2 = -brakeMS2
	}
	before := p.ms
	p.ms = max(p.ms+ms2*stepS, 0)
	p.timeS, p.frontM = p.timeS+stepS, p.frontM+float64(p.reverser)*(before+p.ms)/2*stepS
	p.order("frame %.3f %.3f %.3f %d %t %s", p.timeS, p.frontM, p.ms*float64(p.reverser), p.reverser, !p.hurried, strings.Join(p.signals, " "))
}

// hold keeps a speed up to a place, or until the train has been braked to a stand.
func (p *player) hold(kmh, toM float64) {
	p.t.Helper()
	for p.frame(kmh); (p.frontM < toM) == (p.reverser > 0) && (p.ms > 0 || !p.brake); {
		p.frame(kmh)
	}
}

// slow brakes evenly, from 95 km/h at most, to be at a speed at a place.
func (p *player) slow(kmh, atM float64) {
	p.t.Helper()
	const evenMS2 = 0.35
	for p.frontM < atM-1 && !p.brake {
		p.frame(min(95, 3.6*math.Sqrt(kmh*kmh/3.6/3.6+2*evenMS2*max(atM-p.frontM-p.ms, 0.5))))
	}
}

func (p *player) press(key string) {
	p.order("key %s", key)
	p.frame(p.ms * 3.6)
	p.frame(p.ms * 3.6)
}

// until runs frames in real time, as a game does while the service is away.
func (p *player) until(kmh float64, done func() bool) {
	p.t.Helper()
	p.hurried = true
	for end := time.Now().Add(patience); !done(); time.Sleep(100 * time.Millisecond) {
		require.True(p.t, time.Now().Before(end), p.said)
		p.frame(kmh)
	}
	p.hurried = false
}
