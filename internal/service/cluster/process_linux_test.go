package cluster

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// onboard is a real "onboard run", under the onboard role.
type onboard struct {
	*child
	Monitor string
}

func readDeployed(t *testing.T, path ...string) string {
	text, err := os.ReadFile(filepath.Join(testenv.Root(t, "deploy"), filepath.Join(path...)))
	require.NoError(t, err)
	return string(text)
}

// likeCompose has the environment that the compose file gives.
func (s *site) likeCompose(url string, args ...string) *onboard {
	var compose struct {
		Services map[string]struct{ Environment map[string]string }
	}
	require.NoError(s.t, yaml.Unmarshal([]byte(readDeployed(s.t, "docker", "compose.yaml")), &compose))
	var env []string
	for name, value := range compose.Services["onboard-a"].Environment {
		env = append(env, name+"="+strings.Replace(value, "/secrets", filepath.Join(s.dir, "onboard"), 1))
	}
	return s.run(url, env, append([]string{"run"}, args...))
}

// likeSystemd has the unit's command, environment and file of settings.
func (s *site) likeSystemd(url string, args ...string) *onboard {
	unit := strings.NewReplacer("%d", filepath.Join(s.dir, "onboard")).Replace(readDeployed(s.t, "systemd", "onboard.service"))
	var env []string
	for _, line := range regexp.MustCompile(`(?m)^Environment=(.*)`).FindAllStringSubmatch(unit, -1) {
		env = append(env, line[1])
	}
	command := strings.Fields(regexp.MustCompile(`(?m)^ExecStart=\S+(.*)`).FindStringSubmatch(unit)[1])
	for i := range command {
		command[i] = strings.Replace(command[i], "/etc/vialibera", testenv.Root(s.t, "deploy", "systemd"), 1)
	}
	return s.run(url, env, append(command, args...))
}

func (s *site) run(url string, env, args []string) *onboard {
	// A flag that the test gives again wins.
	command := exec.Command(testenv.Onboard(s.t), slices.Insert(args, 1, "--nats", url, "--monitor", "127.0.0.1:0", "--clock", "sim")...)
	command.Dir, command.Env = s.t.TempDir(), env
	p := &onboard{child: newChild(s.t)}
	p.start(command)
	eventually(s.t, "onboard run to be ready", func() bool {
		require.NotContains(s.t, p.log(), "onboard: ")
		line := regexp.MustCompile(`.*"msg":"ready".*\n`).FindString(p.log())
		return json.Unmarshal([]byte(line), p) == nil
	})
	return p
}

func send(t *testing.T, method, url, body string) *http.Response {
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	require.NoError(t, err)
	request.Close = true
	request.Header.Set("Content-Type", "application/json")
	response, err := (&http.Client{Timeout: patience}).Do(request)
	require.NoError(t, err)
	return response
}

func (p *onboard) get(path string) string {
	response := send(p.t, http.MethodGet, p.Monitor+path, "")
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(p.t, err)
	return string(body)
}

func (p *onboard) signal(s syscall.Signal) { require.NoError(p.t, p.Process.Signal(s)) }

// requireOneCommanderAtATime needs each Status to have expired before a later session's
// first was sent, unless its own session ended with the brake on or it was never valid.
func requireOneCommanderAtATime(t *testing.T, heard *tap, lastSession uint64) {
	t.Helper()
	var statuses []*pb.Status
	eventually(t, "a status of the last session", func() bool {
		statuses = heard.statuses(t)
		return slices.ContainsFunc(statuses, func(s *pb.Status) bool { return s.Session == lastSession })
	})
	began := map[uint64]int64{}
	for _, s := range slices.Backward(statuses) {
		began[s.Session] = s.SentUnixUs
	}
	require.Greater(t, len(began), 1)
	for _, s := range statuses {
		for session, sentUS := range began {
			if session > s.Session && s.ValidForS > 0 && !slices.ContainsFunc(statuses, func(e *pb.Status) bool { return e.Session == s.Session && e.Ended }) {
				require.LessOrEqual(t, s.SentUnixUs+int64(s.ValidForS*1e6), sentUS, "%v overlaps session %d", s, session)
			}
		}
	}
}

func TestATrainWhoseProcessIsKilledIsTakenOverBraked(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin", "simulator r1", "simulator r2")
	url := s.single().Client
	js := s.admin(url)
	statuses := listen(t, js.Conn(), wire.Subject("r1", wire.TopicStatus))
	first := s.likeCompose(url, "--lease", "3s")
	r1, r2 := &driver{t: t, conn: s.connect("simulator-r1", url), id: "r1"}, &driver{t: t, conn: s.connect("simulator-r2", url), id: "r2"}
	r1.step("green")
	r2.step("green")
	requireTripped(t, r2.step("red"))
	kv, err := js.KeyValue(t.Context(), bucketName)
	require.NoError(t, err)
	saved := func(trainID string) *pb.Checkpoint {
		entry, err := kv.Get(t.Context(), trainPrefix+trainID)
		if err != nil {
			return nil
		}
		return decodeTrain(trainID, entry.Value()).checkpoint
	}
	eventually(t, "both checkpoints", func() bool { return saved("r1").GetTrain() != nil && saved("r2").GetTripped() })
	second := s.likeSystemd(url, "--share")

	first.kill()
	status := r1.step("")
	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, status)
	assert.NotEqual(t, pb.Mode_MODE_TRIPPED, status.Decision.Mode)
	assert.False(t, status.Decision.NeedsTrain, "the train data is handed on")
	requireTripped(t, r2.step(""))
	requireOneCommanderAtATime(t, statuses, status.Session)

	// It goes on after a standstill and RF.
	ask(t, r1.conn, "r1", wire.TopicOdometry, `{"time_s":22, "odometer_m":240, "speed_kmh":0}`)
	ask(t, r1.conn, "r1", wire.TopicOdometry, `{"time_s":30, "odometer_m":240, "speed_kmh":0}`)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, ask(t, r1.conn, "r1", wire.TopicDriver, `{"press":["RF"]}`).Status)

	awaitRecords(t, js, 1)
	assert.Contains(t, second.get("/metrics"), "\nvialibera_records_dropped_total 0\n")
	assert.Contains(t, second.get("/metrics"), "\nvialibera_takeovers_total ")
	second.signal(syscall.SIGTERM)
	require.NoError(t, second.Wait())
	assert.NotContains(t, first.log()+second.log(), "Violation")
	assert.True(t, saved("r2").GetTripped())
}

func TestAPausedProcessDoesNotCommandWhatItHasLost(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	conn := s.connect("admin", url)
	statuses := listen(t, conn, wire.Subject("r1", wire.TopicStatus))
	paused := s.likeCompose(url, "--lease", "3s", "--train-id", "r1")
	d := &driver{t: t, conn: conn, id: "r1"}
	d.step("green")

	paused.signal(syscall.SIGSTOP)
	s.likeCompose(url, "--train-id", "r1")
	taken := d.step("green")
	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, taken)

	// It wakes to inputs that have waited for it.
	paused.signal(syscall.SIGCONT)
	eventually(t, "it to join again", func() bool {
		return strings.Contains(paused.log(), "lost the lease") && strings.Contains(paused.get("/metrics"), "\nvialibera_processes 2\n") &&
			strings.Contains(paused.log(), "taken for dead") && paused.get("/readyz") == "ok\n"
	})
	assert.Equal(t, taken.Session, d.step("").Session)
	requireOneCommanderAtATime(t, statuses, taken.Session)
}

func TestAProcessWithoutItsLeaseIsNotReady(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	p := s.likeCompose(url, "--lease", "2s")
	js := s.admin(url)
	stream, err := js.Stream(t.Context(), "KV_"+bucketName)
	require.NoError(t, err)
	config := stream.CachedInfo().Config
	config.MaxMsgSize = 1
	_, err = js.UpdateStream(t.Context(), config)
	require.NoError(t, err)
	eventually(t, "readiness to fail", func() bool { return strings.Contains(p.get("/readyz"), "lease") })
	assert.Equal(t, "ok\n", p.get("/healthz"))
}

func TestTheCabWorksUnderTheOnboardRole(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "simulator r1")
	url := s.single().Client
	p := s.likeSystemd(url, "--listen", "127.0.0.1:0")
	cab := regexp.MustCompile(`"the cab is open","url":"(http://[^/"]+)`).FindStringSubmatch(p.log())[1]
	conn := s.connect("simulator-r1", url)
	ask(t, conn, "r1", wire.TopicOdometry, `{"time_s":0, "odometer_m":0, "speed_kmh":0}`)

	for _, command := range [][2]string{{"/train", trainJSON}, {"/driver", `{"press":["RIC"]}`}} {
		eventually(t, "the cab's "+command[0], func() bool {
			response := send(t, http.MethodPost, cab+command[0]+"?train=r1", command[1])
			defer response.Body.Close()
			return response.StatusCode == http.StatusOK
		})
	}
	assert.False(t, ask(t, conn, "r1", wire.TopicDriver, `{}`).Status.Decision.NeedsTrain)
	frames := send(t, http.MethodGet, cab+"/frames?train=r1", "")
	defer frames.Body.Close()
	lines := bufio.NewScanner(frames.Body)
	for lines.Buffer(nil, 1<<20); !strings.Contains(lines.Text(), `"outlook"`); {
		require.True(t, lines.Scan(), "no frame had an outlook")
	}
	assert.NotContains(t, p.log(), "Violation")
}

func TestTheHalvesOfASimulationWorkUnderTheirRoles(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "trackside", "train r1")
	url := s.single().Client
	s.likeCompose(url, "--lease", longLease.String())
	half := func(which, name string) *child {
		o, c := s.as(name, url), newChild(t)
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		t.Cleanup(cancel)
		c.start(exec.CommandContext(ctx, testenv.Onboard(t), "sim", testenv.Root(t, "examples", "scenarios", "ignores-yellow.yaml"),
			"--only", which, "--train-id", "r1", "--nats", url, "--nats-ca", o.TLSCA, "--nats-cert", o.TLSCert, "--nats-key", o.TLSKey))
		return c
	}
	trackside, train := half("trackside", "trackside"), half("train", "train-r1")
	require.NoError(t, train.Wait(), "the scenario's expectations hold")
	require.NoError(t, trackside.Wait())
	assert.NotContains(t, train.log()+trackside.log(), "Violation")
}

func TestTheImagesAreOfTheVersionsTested(t *testing.T) {
	module := readDeployed(t, "..", "go.mod")
	version := func(pattern string) string { return regexp.MustCompile(pattern).FindStringSubmatch(module)[1] }
	assert.Contains(t, readDeployed(t, "docker", "Dockerfile"), "FROM golang:"+version(`\ngo (\S+)`)+" ")
	assert.Contains(t, readDeployed(t, "docker", "compose.yaml"), "image: nats:"+version(`nats-server/v2 v(\S+)`)+"-alpine")
}
