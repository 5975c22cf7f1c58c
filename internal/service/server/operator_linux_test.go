package server

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/coder/websocket"
	"github.com/nats-io/nats.go/micro"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// onboard runs a command to its end.
func onboard(t *testing.T, args ...string) (status int, output string) {
	return outcome(t, exec.Command(testenv.Onboard(t), args...))
}

func outcome(t *testing.T, command *exec.Cmd) (status int, output string) {
	text, err := command.CombinedOutput()
	require.NotNil(t, command.ProcessState, "%v", err)
	return command.ProcessState.ExitCode(), string(text)
}

func (p *process) awaitLog(text string) {
	p.t.Helper()
	eventually(p.t, "the log to say "+text, func() bool { return strings.Contains(p.log(), text) })
}

func TestASecondServiceReleasesNoTrippedTrain(t *testing.T) {
	t.Parallel()
	for name, trains := range map[string][]string{"named": {"--train-id", "t1"}, "any train": nil} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := connect(t, startBroker(t))
			args := append([]string{"--nats", r.url, "--clock", "sim", "--no-journal"}, trains...)
			first := startProcess(t, args...)
			r.underWay("green")
			r.trip()
			statuses, err := r.conn.SubscribeSync(wire.Subject("t1", wire.TopicStatus))
			require.NoError(t, err)
			require.NoError(t, statuses.SetPendingLimits(-1, -1))

			second, timeS := startProcess(t, args...), 30
			// This would release the train under a service that knew nothing of it.
			speak := func() {
				timeS++
				step := fmt.Sprintf(`{"train":%s, "odometry":{"time_s":%d, "odometer_m":200, "speed_kmh":0}}`, trainJSON, timeS)
				require.NoError(t, r.conn.Publish(wire.Subject("t1", wire.TopicStep), []byte(step)))
			}
			for _, p := range []*process{second, first} {
				eventually(t, "both to notice", func() bool {
					speak()
					_, why := get(t, p.Monitor+"/readyz")
					return strings.Contains(why, "another service") && strings.Contains(p.log(), "give both --share")
				})
			}

			first.kill()
			eventually(t, "the second to take the train up", func() bool { speak(); return second.metric("vialibera_trains") == 1 })
			assert.Equal(t, pb.Mode_MODE_TRIPPED, r.ask(wire.TopicDriver, `{}`).Status.Decision.Mode)
			eventually(t, "readiness", func() bool { return second.probe("/readyz") == http.StatusOK })
			waiting, _, err := statuses.Pending()
			require.NoError(t, err)
			for range waiting {
				msg, err := statuses.NextMsg(patience)
				require.NoError(t, err)
				require.True(t, braked(wire.DecodeOutput(msg.Subject, msg.Data).(*pb.Status)))
			}
		})
	}
}

func TestATrainThatTwoServicesCommandIsBraked(t *testing.T) {
	t.Parallel()
	r := connect(t, startBroker(t))
	p, w := startProcess(t, "--nats", r.url, "--clock", "sim", "--no-journal"), r.watch("t1")
	ours := r.underWay("green").Status
	// The other service is played here: an earlier release, which notices nothing, with a later session.
	theirs := &pb.Status{TrainId: "t1", Session: ours.Session + 1e9, ValidForS: 1, Decision: &pb.Decision{Brake: pb.Brake_BRAKE_RELEASED}}
	eventually(t, "the service to notice", func() bool {
		theirs.Seq++
		data, err := wire.Marshal(theirs, false)
		require.NoError(t, err)
		require.NoError(t, r.conn.Publish(wire.Subject("t1", wire.TopicStatus), data))
		_, why := get(t, p.Monitor+"/readyz")
		return strings.Contains(why, "another service")
	})
	assert.Greater(t, w.status("the brake", braked).Session, theirs.Session)
	w.event("another service commands this train too")
	p.awaitLog("so it is braked")
}

func TestAFolderThatIsInUseOrCannotBeWrittenIsRefused(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args := []string{"--broker", "127.0.0.1:0", "--journal-dir", dir}
	first := startProcess(t, args...)
	status, output := onboard(t, append([]string{"run"}, args...)...)
	assert.Equal(t, 2, status)
	assert.Contains(t, output, dir+": another process is using it")
	first.kill()
	require.NoError(t, startProcess(t, args...).stop(), "the lock ends with its process")

	// Root may write anywhere, so under root the command runs as nobody, from a copy that it may read.
	binary, err := os.ReadFile(testenv.Onboard(t))
	require.NoError(t, err)
	copied, state := filepath.Join(t.TempDir(), "onboard"), filepath.Join(dir, "t1.state")
	syscall.ForkLock.RLock() // A child forked meanwhile would keep the copy open for writing, and so from running.
	err = os.WriteFile(copied, binary, 0o755)
	syscall.ForkLock.RUnlock()
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(state, nil, 0o444))
	require.NoError(t, os.Chmod(filepath.Dir(dir), 0o755))
	for _, c := range []struct {
		mode os.FileMode
		says string
	}{{0o555, "cannot be written"}, {0o777, "the state of train t1 cannot be kept"}} {
		require.NoError(t, os.Chmod(dir, c.mode))
		command := exec.Command(copied, append([]string{"run"}, args...)...)
		if os.Geteuid() == 0 {
			command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		}
		status, output = outcome(t, command)
		assert.Equal(t, 2, status)
		assert.Contains(t, output, c.says)
	}
}

func TestTrainsThatDifferInLetterCaseKeepTheirOwnState(t *testing.T) {
	t.Parallel()
	r, dir := connect(t, startBroker(t)), t.TempDir()
	args := []string{"--nats", r.url, "--clock", "sim", "--journal-dir", dir}
	p := startProcess(t, args...)
	aspects := map[string]string{"ab": "green", "Ab": "red", "aB": "green", "AB": "red", "nul": "red"}
	for id, aspect := range aspects {
		r.askFor(id, wire.TopicStep, `{"train":`+trainJSON+`, "odometry":{"time_s":0, "odometer_m":0, "speed_kmh":25}, "balises":[{"signal":{"aspect":"`+aspect+`"}}]}`)
	}
	require.NoError(t, p.stop())
	paths, err := filepath.Glob(filepath.Join(dir, "*.state"))
	require.NoError(t, err)
	for i := range paths {
		paths[i] = strings.ToLower(filepath.Base(paths[i]))
	}
	assert.ElementsMatch(t, []string{"ab.state", "ab+1.state", "ab+2.state", "ab+3.state", "nul+0.state"}, paths)

	// Earlier releases named the file by the id alone.
	require.NoError(t, os.Rename(filepath.Join(dir, "AB+3.state"), filepath.Join(dir, "AB.state")))
	startProcess(t, args...)
	for id, aspect := range aspects {
		assert.Equal(t, aspect == "red", r.askFor(id, wire.TopicDriver, `{}`).Status.Decision.Mode == pb.Mode_MODE_TRIPPED, id)
	}
	assert.NoFileExists(t, filepath.Join(dir, "AB.state"))
}

func TestAfterAKillTheNextProcessKnowsTheStoredLimitsAndBrakes(t *testing.T) {
	t.Parallel()
	r, dir := connect(t, startBroker(t)), t.TempDir()
	args := []string{"--nats", r.url, "--clock", "sim", "--journal-dir", dir}
	p := startProcess(t, args...)
	r.underWay("green")
	r.ask(wire.TopicLine, slowWay)
	snapshot, err := r.watch("t1").Snapshot(t.Context())
	require.NoError(t, err)
	eventually(t, "the limit to be stored", func() bool {
		state, _ := os.ReadFile(filepath.Join(dir, "t1.state"))
		return bytes.Contains(state, snapshot)
	})
	p.kill()

	p = startProcess(t, args...)
	back := r.stamped(1, 50, 15, 90, 50)
	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, back)
	assert.True(t, back.Status.Decision.NeedsTrack, "it may have missed a limit meanwhile")
	assert.True(t, r.knowsTheSlowdown("t1"))
	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, r.ask(wire.TopicDriver, `{"press":["RF"]}`))
	require.NoError(t, p.stop())
	assert.Len(t, verifyJournals(t, dir, "t1"), 2)
}

func TestALoadIsLoggedAndShownInTheJournalsReport(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	p := startProcess(t, "--broker", "127.0.0.1:0", "--clock", "sim", "--journal-dir", dir)
	r := connect(t, p.NATS)
	r.underWay("green")
	save := r.save()
	r.trip()
	r.load("t1", save)
	r.odometry(5000, 0, 72)
	r.odometry(5010, 200, 72)
	assert.Equal(t, 1.0, p.metric("vialibera_restores_total"))
	require.NoError(t, p.stop())
	assert.Regexp(t, `"warn".*a snapshot was loaded, from 0 m; it undoes a train trip.*"train":"t1"`, p.log())

	journals, err := filepath.Glob(filepath.Join(dir, "*.journal"))
	require.NoError(t, err)
	require.Len(t, journals, 1)
	status, output := onboard(t, "verify", "--strict", journals[0])
	assert.Zero(t, status, output)
	_, output = onboard(t, "replay", journals[0])
	assert.Equal(t, 1, strings.Count(output, "a snapshot is loaded"), output)
	assert.Contains(t, output, "220 m in 21 s", "the leaps in place and time are no part of the run")
}

func TestAHangUpEndsWithALastStatus(t *testing.T) {
	t.Parallel()
	r := connect(t, startBroker(t))
	p, w := startProcess(t, "--nats", r.url, "--clock", "sim", "--no-journal"), r.watch("t1")
	r.underWay("green")
	require.NoError(t, p.command.Process.Signal(syscall.SIGHUP))
	assert.True(t, braked(w.status("the last status", ended)))
	p.logRead.Wait()
	require.NoError(t, p.command.Wait())
}

func TestALogWhoseReaderHasGoneDoesNotEndTheService(t *testing.T) {
	t.Parallel()
	r := connect(t, startBroker(t))
	w := r.watch("t1")
	command := exec.Command(testenv.Onboard(t), "run", "--nats", r.url, "--train-id", "t1", "--clock", "sim", "--no-journal")
	log, err := command.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, command.Start())
	require.NoError(t, log.Close())
	w.status("a status", anyStatus)
	r.underWay("green")
	require.NoError(t, command.Process.Signal(syscall.SIGTERM))
	require.NoError(t, command.Wait())
}

func TestTheServicesAndTheirTrainsAreListed(t *testing.T) {
	t.Parallel()
	r := connect(t, startBroker(t))
	status, output := onboard(t, "status", "--nats", r.url)
	assert.Equal(t, 1, status)
	assert.Contains(t, output, "no service answers")

	a := startProcess(t, "--nats", r.url, "--clock", "sim", "--no-journal", "--train-id", "t1,t2")
	startProcess(t, "--nats", r.url, "--no-journal", "--train-id", "t3")
	r.underWay("green")
	r.trip()
	var c cruise
	r.watch("t2").requireRunning(c.at(0))
	eventually(t, "both to answer", func() bool {
		_, output = onboard(t, "status", "--nats", r.url)
		return strings.Contains(output, "t3") && strings.Contains(output, "t1")
	})
	assert.Regexp(t, fmt.Sprintf(`pid %d \(.*, sim clock\): 2 trains, 1 braked
  t1 +72 km/h +tripped +EMERGENCY BRAKE \(signal-passed\)
  t2 +72 km/h +scmt +brake released
`, a.command.Process.Pid), output)

	// This is what "nats micro ls" and "nats micro stats" ask.
	answers, err := r.conn.SubscribeSync("_INBOX.micro")
	require.NoError(t, err)
	require.NoError(t, r.conn.PublishRequest("$SRV.STATS", answers.Subject, nil))
	var trains []string
	for range 2 {
		msg, err := answers.NextMsg(patience)
		require.NoError(t, err)
		var stats micro.Stats
		var roster Roster
		require.NoError(t, json.Unmarshal(msg.Data, &stats))
		require.NoError(t, json.Unmarshal(stats.Endpoints[0].Data, &roster))
		assert.Equal(t, []string{"vialibera", stats.ID}, []string{stats.Name, roster.ID})
		for _, train := range roster.Trains {
			trains = append(trains, train.ID+" "+train.Brake)
		}
	}
	assert.ElementsMatch(t, []string{"t1 emergency", "t2 released", "t3 held"}, trains)
}

func TestHealthIsCheckedByACommand(t *testing.T) {
	t.Parallel()
	link := linktest.New(t, startBroker(t))
	p := startProcess(t, "--nats", link.URL(), "--no-journal")
	check := func(args ...string) (int, string) {
		command := exec.Command(testenv.Onboard(t), append([]string{"health"}, args...)...)
		// The image names every address, which stands for loopback here.
		command.Env = []string{"ONBOARD_MONITOR=" + strings.Replace(p.Monitor, "http://127.0.0.1", "0.0.0.0", 1)}
		return outcome(t, command)
	}
	status, output := check("--ready")
	assert.Equal(t, []any{0, "ok\n"}, []any{status, output})

	link.LeadTo("")
	link.Reset()
	p.awaitLog("cannot reconnect to the broker")
	status, output = check("--ready")
	assert.Equal(t, 1, status)
	assert.Contains(t, output, "not connected to the broker")
	status, _ = check()
	assert.Zero(t, status, "a restart would not help")
}

func TestAPageOfAListedOriginGetsItsStatusInJSONOverAWebSocket(t *testing.T) {
	t.Parallel()
	const page = "http://localhost:8080"
	dial := func(p *process, origin string) (*websocket.Conn, error) {
		url := regexp.MustCompile(`ws://127\.0\.0\.1:\d+`).FindString(p.log())
		socket, _, err := websocket.Dial(t.Context(), url, &websocket.DialOptions{HTTPHeader: http.Header{"Origin": {origin}}}) //nolint:bodyclose // Dial closes it.
		return socket, err
	}
	args := []string{"--broker", "127.0.0.1:0", "--websocket", ":0", "--clock", "sim", "--no-journal", "--json-status"}
	_, err := dial(startProcess(t, args...), page)
	require.ErrorContains(t, err, "403", "no page is let in unless it is listed")
	p := startProcess(t, append(args, "--websocket-origin", page)...)
	for _, origin := range []string{"http://localhost:8081", "https://localhost:8080", "http://example.com:8080", "null"} {
		_, err := dial(p, origin)
		require.ErrorContains(t, err, "403", origin)
	}

	socket, err := dial(p, page)
	require.NoError(t, err)
	conn := websocket.NetConn(t.Context(), socket, websocket.MessageBinary)
	defer conn.Close()
	step := `{"train":` + trainJSON + `, "odometry":{"time_s":0, "odometer_m":0, "speed_kmh":20}}`
	_, err = fmt.Fprintf(conn, "CONNECT {\"verbose\":false}\r\nSUB vialibera.v1.t1.out.status.json 1\r\nPUB vialibera.v1.t1.in.step %d\r\n%s\r\n", len(step), step)
	require.NoError(t, err)
	lines := bufio.NewScanner(conn)
	for !strings.HasPrefix(lines.Text(), "{") {
		require.True(t, lines.Scan())
	}
	var status pb.Status
	require.NoError(t, protojson.Unmarshal(lines.Bytes(), &status))
	assert.True(t, released(&status))

	// A client that is no browser names no origin, and may also ask.
	r := connect(t, regexp.MustCompile(`ws://127\.0\.0\.1:\d+`).FindString(p.log()))
	requireBrake(t, pb.Brake_BRAKE_RELEASED, r.ask(wire.TopicAskStatus, `{}`))
	assert.Contains(t, r.askFor("t2", wire.TopicAskStatus, `{}`).Error, "no such train")
	_, err = bus.StartBrokerWith(bus.AnyPort, bus.WebSocket{Address: ":0", Origins: []string{"*"}})
	require.ErrorContains(t, err, "must be a scheme, a host and any port")
}
