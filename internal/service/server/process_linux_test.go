package server

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

// process is a real "onboard run".
type process struct {
	t       testing.TB
	command *exec.Cmd
	logRead sync.WaitGroup
	mu      sync.Mutex
	logged  []byte
	// NATS and Monitor are from its log.
	NATS, Monitor string
}

func startProcess(t testing.TB, args ...string) *process {
	t.Helper()
	args = append([]string{"run", "--log-format", "json", "--monitor", "127.0.0.1:0"}, args...)
	p := &process{t: t, command: exec.Command(testenv.Onboard(t), args...)}
	stderr, err := p.command.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, p.command.Start())
	t.Cleanup(p.kill)
	lines := bufio.NewScanner(stderr)
	keep := func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.logged = append(append(p.logged, lines.Bytes()...), '\n')
	}
	for lines.Scan() {
		if keep(); bytes.Contains(lines.Bytes(), []byte(`"msg":"ready"`)) {
			require.NoError(t, json.Unmarshal(lines.Bytes(), p))
			p.logRead.Go(func() {
				for lines.Scan() {
					keep()
				}
			})
			return p
		}
		t.Log(lines.Text())
	}
	require.FailNow(t, "onboard run ended before it was ready")
	return nil
}

// startBrokerProcess uses the embedded broker of a service that supervises another train.
func startBrokerProcess(t testing.TB) *process {
	return startProcess(t, "--broker", "127.0.0.1:0", "--train-id", "idle", "--no-journal")
}

func (p *process) log() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return string(p.logged)
}

func (p *process) kill() {
	_ = p.command.Process.Kill() // It may have ended.
	p.logRead.Wait()
	_ = p.command.Wait()
}

func (p *process) stop() error {
	require.NoError(p.t, p.command.Process.Signal(syscall.SIGTERM))
	p.logRead.Wait()
	return p.command.Wait()
}

func (p *process) probe(path string) int {
	code, _ := get(p.t, p.Monitor+path)
	return code
}

func (p *process) metric(name string) (value float64) {
	_, metrics := get(p.t, p.Monitor+"/metrics")
	_, rest, found := strings.Cut(metrics, "\n"+name+" ")
	require.True(p.t, found, name)
	_, err := fmt.Sscan(rest, &value)
	require.NoError(p.t, err)
	return value
}

// obeyed is the brake that a train which honours expiry applies now.
func (w *watcher) obeyed(timeS float64) supervisor.Brake {
	d, _ := w.Command.Decision(time.Now(), timeS)
	return d.Brake
}

func (w *watcher) requireRunning(in *supervisor.Input) {
	w.t.Helper()
	d, err := w.Step(w.t.Context(), in)
	require.NoError(w.t, err)
	require.Equal(w.t, "released", d.Brake.String(), "%v", d.Events)
}

func TestTheBrokerIsKilledAndRestarted(t *testing.T) {
	t.Parallel()
	broker, dir := startBrokerProcess(t), t.TempDir()
	// The service and the train keep one address, wherever the new broker listens.
	link := linktest.New(t, broker.NATS)
	p := startProcess(t, "--nats", link.URL(), "--train-id", "t1", "--clock", "sim", "--journal-dir", dir)
	r := connect(t, link.URL())
	w := r.watch("t1")
	var c cruise
	w.requireRunning(c.at(0))

	link.LeadTo("")
	broker.kill()
	eventually(t, "the train to brake", func() bool { return w.obeyed(0) == supervisor.BrakeEmergency })
	eventually(t, "the service to say so", func() bool { return p.probe("/readyz") == http.StatusServiceUnavailable })
	assert.Equal(t, http.StatusOK, p.probe("/healthz"))
	eventually(t, "the train's link to be down", r.conn.IsReconnecting)
	require.Error(t, w.Publish(&supervisor.Input{Code: &supervisor.Code{}}), "nothing is kept to arrive late")

	link.LeadTo(startBrokerProcess(t).NATS)
	eventually(t, "the command to come back", func() bool { return w.obeyed(0) == supervisor.BrakeReleased })
	assert.Equal(t, http.StatusOK, p.probe("/readyz"))
	w.requireRunning(c.at(1))
	require.NoError(t, p.stop())
	assert.True(t, braked(w.status("the last status", ended)))
	assert.Equal(t, []verified{{Result: replay.Result{Matched: 2}}}, verifyJournals(t, dir, "t1"))
}

func TestTheLinkIsSilentlyCut(t *testing.T) {
	t.Parallel()
	url, dir := startBroker(t), t.TempDir()
	link := linktest.New(t, url)
	p := startProcess(t, "--nats", link.URL(), "--journal-dir", dir)
	r := connect(t, url)
	w := r.watch("t1")
	r.ask(wire.TopicStep, `{"train":%s, "odometry":{"odometer_m":0, "speed_kmh":20}}`, trainJSON)
	w.status("the release", released)

	link.Cut()
	eventually(t, "the train to brake", func() bool { return w.obeyed(0) == supervisor.BrakeEmergency })
	eventually(t, "the service to brake", func() bool {
		_, metrics := get(t, p.Monitor+"/metrics")
		return strings.Contains(metrics, `kind="emergency_brake",rule="input-lost"`)
	})
	link.Mend()
	assert.Equal(t, "input-lost", w.status("the brake", braked).Decision.Rule)
	require.NoError(t, p.stop())
	verifyJournals(t, dir, "t1")
}

func TestKilledInMidWrite(t *testing.T) {
	t.Parallel()
	url, dir := startBroker(t), t.TempDir()
	args := []string{"--nats", url, "--train-id", "moving,tripped", "--clock", "sim", "--journal-dir", dir}
	p, r := startProcess(t, args...), connect(t, url)
	moving, tripped := r.watch("moving"), r.watch("tripped")
	var first, second cruise
	tripped.requireRunning(first.at(0))
	in := first.at(1)
	in.Balises = []supervisor.Balise{{OdometerM: 20, Signal: &supervisor.Signal{}}}
	_, err := tripped.Step(t.Context(), in)
	require.NoError(t, err)
	before := tripped.status("the trip", braked)

	// Checkpoints are written ahead of journals, so the trip is on disk by the time this journal is.
	timeS := 0.0
	eventually(t, "a journal in full flow", func() bool {
		for range 100 {
			moving.requireRunning(second.at(timeS))
			timeS += 0.1
		}
		paths, _ := filepath.Glob(filepath.Join(dir, "moving_*"))
		info, err := os.Stat(strings.Join(paths, ""))
		return err == nil && info.Size() > 100<<10
	})
	for range 2000 {
		require.NoError(t, moving.Publish(second.at(timeS)))
		timeS += 0.1
	}
	p.kill()
	// A status that came first in a reply does not reach the watcher's list.
	last, _ := moving.Command.Status(time.Now())
	require.True(t, released(last), "%v", last)
	eventually(t, "the train to brake", func() bool { return moving.obeyed(last.Decision.TimeS) == supervisor.BrakeEmergency })
	cut := verifyJournals(t, dir, "moving")[0]
	assert.True(t, cut.cut)
	assert.Greater(t, cut.Matched, uint64(500))

	p = startProcess(t, args...)
	back := moving.status("the next session", func(s *pb.Status) bool { return s.Session > last.Session })
	assert.True(t, braked(back))
	assert.Equal(t, last.TrainName, back.TrainName)
	assert.Equal(t, pb.Mode_MODE_TRIPPED, tripped.status("the next session", func(s *pb.Status) bool { return s.Session > before.Session }).Decision.Mode)
	refused, err := tripped.Step(t.Context(), &supervisor.Input{TimeS: 2, Odometry: first.at(2).Odometry, Driver: &supervisor.Driver{Press: supervisor.KeyRF}})
	require.NoError(t, err)
	assert.Equal(t, supervisor.BrakeEmergency, refused.Brake, "a trip is rearmed at standstill only")
	require.NoError(t, p.stop())
	again := verifyJournals(t, dir, "moving")
	require.Len(t, again, 2)
	assert.Equal(t, cut, again[0], "the old journal is left as it was")
}

func TestTheDiskIsFull(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	p := startProcess(t, "--broker", "127.0.0.1:0", "--clock", "sim", "--journal-dir", dir)
	// A limit on file size fails a write in the middle as a full disk does, and needs no privilege.
	limitFiles := func(bytes uint64) {
		var limit unix.Rlimit
		require.NoError(t, unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, nil, &limit))
		limit.Cur = min(bytes, limit.Max)
		require.NoError(t, unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, &limit, nil))
	}
	limitFiles(10_000)
	w := connect(t, p.NATS).watch("t1")
	var c cruise
	const steps = 500
	for i := range steps {
		w.requireRunning(c.at(float64(i) / 10))
	}
	w.event("the journal is not being written")
	assert.Equal(t, 1.0, p.metric("vialibera_journals_failing"))
	assert.Less(t, verifyJournals(t, dir, "t1")[0].Matched, uint64(steps))

	in := c.at(steps / 10)
	in.Balises = []supervisor.Balise{{OdometerM: in.Odometry.OdometerM, Signal: &supervisor.Signal{}}}
	d, err := w.Step(t.Context(), in)
	require.NoError(t, err)
	assert.Equal(t, supervisor.ModeTripped, d.Mode)

	limitFiles(unix.RLIM_INFINITY)
	w.event("being written again")
	require.NoError(t, p.stop())
	assert.Equal(t, []verified{{Result: replay.Result{Matched: steps + 1}}}, verifyJournals(t, dir, "t1"))
}

func TestAFloodBrakesOnlyItsOwnTrain(t *testing.T) {
	t.Parallel()
	dir, params := t.TempDir(), filepath.Join(t.TempDir(), "params.yaml")
	// However long the queue takes to fill, the brake must be for the drops, and not for the junk odometry.
	require.NoError(t, os.WriteFile(params, []byte("odometry_timeout_s: 60"), 0o600))
	p := startProcess(t, "--broker", "127.0.0.1:0", "--clock", "sim", "--journal-dir", dir, "--params", params)
	flooder, r := connect(t, p.NATS, nats.FlusherTimeout(patience)), connect(t, p.NATS)
	flooded, bystander := r.watch("t1"), r.watch("t2")
	flooder.underWay("green")

	// Lawful, but as slow to decode as a message can be.
	heavy := []byte(`{"way":{"stations":[` + strings.Repeat(`{"name":"x"},`, 1000) + `{}], "block":"electric"}}`)
	var c cruise
	timeS := 0.0
	for round := 0; p.metric(`vialibera_inputs_dropped_total{reason="flood"}`) == 0; round++ {
		require.Less(t, round, 100, "the queue never filled")
		// Each round is more than the queue holds, so slow rounds do not let the train catch up.
		for range maxQueuedBytes * 5 / 4 / len(heavy) {
			require.NoError(t, flooder.conn.Publish(wire.Subject("t1", wire.TopicLine), heavy))
			require.NoError(t, flooder.conn.Publish(wire.Subject("t1", wire.TopicOdometry), []byte("junk")))
		}
		bystander.requireRunning(c.at(timeS))
		timeS++
	}
	assert.Equal(t, "input-lost", flooded.status("the brake", braked).Decision.Rule)
	assert.Equal(t, supervisor.EventEmergencyBrake, flooded.event("dropped in a flood").Kind)
	bystander.requireRunning(c.at(timeS))
	require.NoError(t, p.stop())
	verifyJournals(t, dir, "t1")
	assert.EqualValues(t, timeS+1, verifyJournals(t, dir, "t2")[0].Matched)
}

func TestTailPrintsTheBus(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	tail := exec.Command(testenv.Onboard(t), "tail", "--nats", r.url, "--train-id", "t1")
	output, err := tail.StdoutPipe()
	require.NoError(t, err)
	tail.Stderr = tail.Stdout
	require.NoError(t, tail.Start())
	giveUp := time.AfterFunc(patience, func() { _ = tail.Process.Kill() })
	defer giveUp.Stop()
	lines := bufio.NewScanner(output)
	require.True(t, lines.Scan())
	require.Contains(t, lines.Text(), "listening to vialibera.v1.t1.>")

	r.underWay("green")
	r.trip()
	for !strings.Contains(lines.Text(), "intervention") {
		require.True(t, lines.Scan())
	}
	assert.Regexp(t, `t1 +intervention +20 m +EMERGENCY BRAKE .*\(signal-passed\)`, lines.Text())
	require.NoError(t, tail.Process.Signal(os.Interrupt))
	_, _ = io.Copy(io.Discard, output)
	require.NoError(t, tail.Wait())
}
