package cluster

import (
	"encoding/json"
	"io"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// command makes an onboard command that connects under a role.
func (s *site) command(name, url string, args ...string) *exec.Cmd {
	o := s.as(name, url)
	return exec.Command(testenv.Onboard(s.t), append(args, "--nats", url, "--nats-ca", o.TLSCA, "--nats-cert", o.TLSCert, "--nats-key", o.TLSKey)...)
}

func (p *onboard) awaitLog(text string) {
	p.t.Helper()
	eventually(p.t, "the log to say "+text, func() bool { return strings.Contains(p.log(), text) })
}

func TestOnlyARoleThatIsGrantedItMayLoadASnapshot(t *testing.T) {
	t.Parallel()
	s := newSite(t, "train r1", "simulator r1", "train r2 --restore", "simulator r2 --restore", "onboard")
	url := s.single().Client
	for name, allowed := range map[string]string{"train-r1": "", "simulator-r1": "", "onboard": "", "train-r2": "r2", "simulator-r2": "r2"} {
		for _, id := range []string{"r1", "r2"} {
			conn := s.connect(name, url, quiet)
			require.NoError(t, conn.Publish(wire.Subject(id, wire.TopicRestore), nil))
			require.NoError(t, conn.FlushTimeout(patience))
			assert.Equal(t, id == allowed, conn.LastError() == nil, "%s loads %s: %v", name, id, conn.LastError())
		}
	}
}

func TestALeafNodeCanHaveATrainsNumber(t *testing.T) {
	t.Parallel()
	hubSite, trainSite := newSite(t, "leaf 2104"), newSite(t)
	leaf := trainSite.install("leaf.conf", "2104", `NATS_HUB=["`+hubSite.single().Leaf+`"]`)
	leaf.copyIn(hubSite, "leaf-2104", "uplink")
	assert.Equal(t, "train-2104", leaf.start().Name)
}

// One cluster serves both, as starting it takes longer than either.
func TestASilentServerIsLeftAndThenRemoved(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin", "system")
	nodes, urls := s.cluster()
	p := s.likeSystemd(urls, "--train-id", "r1")
	// A new cluster elects its first leader only once all three servers have met.
	js := s.admin(urls)
	eventually(t, "the cluster to form", func() bool {
		stream, err := js.Stream(t.Context(), streamName)
		return err == nil && stream.CachedInfo().Cluster.Leader != "" && len(stream.CachedInfo().Cluster.Replicas) == 2
	})
	var silent, other *node
	for _, n := range nodes {
		response := send(t, http.MethodGet, n.Monitor+"/connz", "")
		connections, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		if strings.Contains(string(connections), `"vialibera onboard"`) {
			silent = n
		} else {
			other = n
		}
	}
	statuses := listen(t, s.connect("admin", other.Client), wire.Subject("r1", wire.TopicStatus))
	eventually(t, "a status", func() bool { return len(statuses.messages()) > 0 })

	require.NoError(t, silent.process.Process.Signal(syscall.SIGSTOP))
	p.awaitLog("reconnected to the broker")
	after := time.Now().UnixMicro()
	var longestUS int64
	eventually(t, "a status through another server", func() bool {
		all := statuses.statuses(t)
		for i := 1; i < len(all); i++ {
			longestUS = max(longestUS, all[i].SentUnixUs-all[i-1].SentUnixUs)
		}
		return all[len(all)-1].SentUnixUs > after
	})
	// The figure depends on the machine's load, so it is only reported.
	t.Logf("the longest time without a status was %v", time.Duration(longestUS)*time.Microsecond)
	assert.Contains(t, p.log(), nats.ErrStaleConnection.Error())

	silent.process.kill()
	system, timedOut := s.connect("system", other.Client), false
	eventually(t, "the lost server to be removed", func() bool {
		var answer struct {
			Success bool
			Error   jetstream.APIError
		}
		msg, err := system.Request("$JS.API.SERVER.REMOVE", []byte(`{"peer":"`+silent.Name+`"}`), requestTimeout)
		// The answer to an earlier try may have come too late.
		const notAMember = 10044
		removed := err == nil && json.Unmarshal(msg.Data, &answer) == nil && (answer.Success || timedOut && answer.Error.ErrorCode == notAMember)
		timedOut = timedOut || err != nil
		return removed
	})
}

func TestACertificateThatNoLongerFitsIsLoggedAsTheCause(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard")
	link := linktest.New(t, s.single().Client)
	p := s.likeSystemd(link.URL())
	link.LeadTo(newSite(t).single().Client)
	link.Reset()
	eventually(t, "the cause in the log", func() bool {
		return regexp.MustCompile(`cannot reconnect to the broker.*certificate signed by unknown authority`).MatchString(p.log())
	})
}

func TestAnAdministratorListsTheServicesAndReadsTheRecords(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin", "observer")
	url := s.single().Client
	run := func(role string, args ...string) string {
		output, _ := s.command(role, url, args...).CombinedOutput()
		return string(output)
	}
	assert.Contains(t, run("admin", "tail", "--records"), "this server has no records")
	p := s.likeSystemd(url)
	conn := s.connect("admin", url)
	for _, id := range []string{"r1", "r2"} {
		d := &driver{t: t, conn: conn, id: id}
		d.step("green")
		requireTripped(t, d.step("red"))
	}
	var records string
	eventually(t, "the trip in the records", func() bool {
		records = run("admin", "tail", "--records", "--since", "1h", "--train-id", "r1")
		return strings.Contains(records, "EMERGENCY BRAKE")
	})
	assert.Regexp(t, `(?m)^\d{4}-\d\d-\d\d \S+  r1  intervention  .*\(signal-passed\)$`, records)
	assert.NotContains(t, records, " r2 ")
	assert.Empty(t, run("admin", "tail", "--records", "--train-id", "r3"))

	following := s.command("admin", url, "tail", "--records", "--follow", "--json", "--train-id", "r3")
	follower := newChild(t)
	following.Stdout = follower
	follower.start(following)
	(&driver{t: t, conn: conn, id: "r3"}).step("red")
	eventually(t, "a new record", func() bool { return strings.Contains(follower.log(), `"subject":"vialibera.v1.r3.out.intervention"`) })

	eventually(t, "the list", func() bool { return strings.Contains(run("admin", "status"), "3 trains, 3 braked") })
	assert.Contains(t, run("observer", "status"), "only admin may")
	assert.NotContains(t, p.log(), "Violation")
}

// The image is not built here. Its settings are given to the real command, with the container's
// addresses replaced by loopback.
func TestTheImagesSettingsOpenItsPortsAndPassItsHealthCheck(t *testing.T) {
	t.Parallel()
	dockerfile := readDeployed(t, "docker", "Dockerfile")
	var env []string
	for _, setting := range regexp.MustCompile(`(?m)^ENV (\w+)=0\.0\.0\.0:(\d+)$`).FindAllStringSubmatch(dockerfile, -1) {
		assert.Regexp(t, `EXPOSE.* `+setting[2], dockerfile)
		env = append(env, setting[1]+"=127.0.0.1:0")
	}
	require.Equal(t, []string{"ONBOARD_BROKER=127.0.0.1:0", "ONBOARD_MONITOR=127.0.0.1:0"}, env)

	// The compose file adds a server, which must win over the image's broker.
	s := newSite(t, "onboard")
	url := s.single().Client
	o := s.as("onboard", url)
	p := s.run(url, env, []string{"run", "--log-format", "json", "--nats-ca", o.TLSCA, "--nats-cert", o.TLSCert, "--nats-key", o.TLSKey})
	var check []string
	require.NoError(t, json.Unmarshal([]byte(regexp.MustCompile(`HEALTHCHECK .* CMD (.*)`).FindStringSubmatch(dockerfile)[1]), &check))
	command := exec.Command(testenv.Onboard(t), check[1:]...)
	command.Env = []string{"ONBOARD_MONITOR=" + strings.TrimPrefix(p.Monitor, "http://")}
	require.NoError(t, command.Run())
}
