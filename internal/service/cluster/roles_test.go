package cluster

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// probes has a subject of each kind, with the protocol's prefix left out.
var probes = strings.Fields(`
	r1.in.train.odometry r1.in.train.driver r1.in.train.end r1.in.track.signal r1.in.step r1.ask.outlook r1.out.status r1.out.log
	r2.in.train.odometry r2.in.train.driver r2.in.train.end r2.in.track.signal r2.in.step r2.ask.outlook r2.out.status r2.out.log
	_INBOX.r1.x _INBOX.r2.x vialibera.jetstream.x vialibera.records.v1.r1.log vialibera.uplink.v1.r1.x $KV.vialibera-owners.train.r1`)

func inFull(probe string) string {
	if strings.HasPrefix(probe, "r") {
		return "vialibera.v1." + probe
	}
	return probe
}

var quiet = nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})

// crossing returns the probes that get from one connection to another on one server.
func crossing(t *testing.T, from, to *nats.Conn) (crossed []string) {
	arrived := make(chan *nats.Msg, 10*len(probes))
	// A wildcard must not let more through than a plain subject does.
	subjects := []string{">", "vialibera.>", "vialibera.v1.*.>", "_INBOX.>"}
	for _, probe := range probes {
		subjects = append(subjects, inFull(probe))
	}
	for _, subject := range subjects {
		sub, err := to.ChanSubscribe(subject, arrived)
		require.NoError(t, err)
		defer func() { require.NoError(t, sub.Unsubscribe()) }()
	}
	require.NoError(t, to.FlushTimeout(patience))
	for _, probe := range probes {
		require.NoError(t, from.Publish(inFull(probe), []byte(probe)))
	}
	require.NoError(t, from.FlushTimeout(patience))
	require.NoError(t, to.FlushTimeout(patience))
	for len(arrived) > 0 {
		if probe := string((<-arrived).Data); slices.Contains(probes, probe) && !slices.Contains(crossed, probe) {
			crossed = append(crossed, probe)
		}
	}
	return crossed
}

func TestEachRoleReachesItsSubjectsAndNoOthers(t *testing.T) {
	t.Parallel()
	s := newSite(t, "admin", "onboard", "observer", "observer r1", "trackside", "trackside r1", "train r1", "simulator r1")
	url := s.single().Client
	admin := s.connect("admin", url)
	r1, r2 := strings.Join(probes[:8], " "), strings.Join(probes[8:16], " ")
	for name, want := range map[string]struct{ says, hears string }{
		"observer":     {"", r1 + " " + r2},
		"observer-r1":  {"", r1},
		"trackside":    {"r1.in.track.signal r2.in.track.signal", "r1.in.train.odometry r1.in.train.end r1.out.status r2.in.train.odometry r2.in.train.end r2.out.status _INBOX.r1.x _INBOX.r2.x"},
		"trackside-r1": {"r1.in.track.signal", "r1.in.train.odometry r1.in.train.end r1.out.status _INBOX.r1.x"},
		"train-r1":     {"r1.in.train.odometry r1.in.train.driver r1.in.train.end r1.ask.outlook", "r1.out.status r1.out.log _INBOX.r1.x"},
		"simulator-r1": {strings.Join(probes[:6], " "), "r1.in.train.odometry r1.out.status r1.out.log _INBOX.r1.x"},
		"onboard": {
			`r1.in.train.driver r1.ask.outlook r1.out.status r1.out.log r2.in.train.driver r2.ask.outlook r2.out.status r2.out.log
			_INBOX.r1.x _INBOX.r2.x vialibera.records.v1.r1.log $KV.vialibera-owners.train.r1`,
			r1 + " " + r2 + " _INBOX.r1.x _INBOX.r2.x vialibera.jetstream.x",
		},
	} {
		conn := s.connect(name, url, quiet)
		assert.ElementsMatch(t, strings.Fields(want.says), crossing(t, conn, admin), "what %s can say", name)
		assert.ElementsMatch(t, strings.Fields(want.hears), crossing(t, admin, conn), "what %s can hear", name)

		require.NoError(t, conn.Publish("$JS.API.STREAM.DELETE.KV_"+bucketName, nil))
		require.NoError(t, conn.FlushTimeout(patience))
		require.ErrorContains(t, conn.LastError(), `Violation for Publish to "$JS.API.STREAM.DELETE`, name)
	}
}

func TestNoSenderBorrowsTheServicesPermissions(t *testing.T) {
	t.Parallel()
	s := newSite(t, "admin", "onboard", "trackside", "train r1", "simulator r2")
	url := s.single().Client
	admin := s.connect("admin", url)
	supervise(t, s.as("onboard", url), nil, new(ledger))
	trackside, r1 := s.connect("trackside", url, quiet), s.connect("train-r1", url, quiet)

	// r1 runs freely, so its replies would release any train that believed them.
	ask(t, r1, "r1", wire.TopicTrain, trainJSON)
	ask(t, trackside, "r1", wire.TopicSignal, `{"stamp":{"seq":1}, "aspect":"green", "next_signal_m":1500}`)
	const odometry = `{"time_s":1, "odometer_m":0, "speed_kmh":72}`
	requireBrake(t, pb.Brake_BRAKE_RELEASED, ask(t, r1, "r1", wire.TopicOdometry, odometry).Status)
	r2 := &driver{t: t, conn: s.connect("simulator-r2", url), id: "r2"}
	r2.step("green")
	tripped := r2.step("red")

	everything := listen(t, admin, ">")
	// Requests in JSON are answered in JSON, which tells them from the service's own outputs.
	targets := []string{inFull("r2.out.status"), inFull("r2.in.train.driver"), inFull("r2.in.train.end"), "$KV.vialibera-owners.train.r2", inboxPrefix + ".x"}
	for _, target := range targets {
		for conn, input := range map[*nats.Conn][2]string{trackside: {"r1.in.track.infill", `{"aspect":"green"}`}, r1: {"r1.in.train.driver", `{}`}} {
			require.NoError(t, conn.PublishRequest(inFull(input[0]), target, []byte(input[1])))
			// The server can be asked to report on a message, to a subject of the sender's choice.
			traced := &nats.Msg{Subject: inFull(input[0]), Data: []byte(input[1]), Header: nats.Header{"Nats-Trace-Dest": {target}}}
			require.NoError(t, conn.PublishMsg(traced))
		}
	}
	const rearm = `{"odometry":{"time_s":9, "odometer_m":40, "speed_kmh":0}, "driver":[{"press":["RF"]}]}`
	for _, conn := range []*nats.Conn{trackside, r1} {
		require.NoError(t, conn.Publish(inFull("r2.in.step"), []byte(rearm)))
		require.NoError(t, conn.FlushTimeout(patience))
		require.ErrorContains(t, conn.LastError(), `Violation for Publish to "vialibera.v1.r2.in.step"`)
	}
	ask(t, r1, "r1", wire.TopicDriver, `{}`) // The service has now dealt with all that came before.
	require.NoError(t, admin.FlushTimeout(patience))
	eventually(t, "the last reply", func() bool {
		return slices.ContainsFunc(everything.messages(), func(m *nats.Msg) bool { return strings.HasPrefix(m.Subject, "_INBOX.r1.") })
	})
	for _, m := range everything.messages() {
		assert.False(t, slices.Contains(targets, m.Subject) && wire.IsJSON(m.Data), "%s got %s", m.Subject, m.Data)
	}
	after := r2.step("")
	requireTripped(t, after)
	assert.Equal(t, tripped.Session, after.Session)
}

func TestALeafNodeSpeaksOnlyForItsTrain(t *testing.T) {
	t.Parallel()
	hubSite, trainSite := newSite(t, "admin", "leaf r1"), newSite(t, "admin")
	hub := hubSite.single()
	ashore := hubSite.connect("admin", hub.Client)
	aboard := trainSite.connect("admin", trainSite.leaf(hubSite, "leaf-r1", hub.Leaf).Client)
	cross := func(from, to *nats.Conn, marker string) (crossed []string) {
		all := listen(t, to, ">")
		for _, probe := range probes {
			listen(t, to, inFull(probe))
		}
		// One marker shows that the subscriptions have crossed, and another that the probes have.
		mark := func(subject string) {
			p := listen(t, to, subject)
			eventually(t, subject, func() bool { return from.Publish(subject, nil) == nil && p.has(subject) && all.has(subject) })
		}
		mark(marker + "1")
		for _, probe := range probes {
			require.NoError(t, from.Publish(inFull(probe), []byte(marker)))
		}
		mark(marker + "2")
		for _, m := range all.messages() {
			if string(m.Data) == marker {
				crossed = append(crossed, strings.TrimPrefix(m.Subject, "vialibera.v1."))
			}
		}
		return crossed
	}
	assert.Equal(t, []string{"r1.out.status", "r1.out.log", "vialibera.uplink.v1.r1.x"}, cross(aboard, ashore, "vialibera.v1.r1.out.mark"))
	assert.Empty(t, cross(ashore, aboard, "$JS.FC.vialibera-records.mark"))
}

func TestOnlyACurrentCertificateGetsIn(t *testing.T) {
	t.Parallel()
	s, stranger := newSite(t, "train r1", "leaf r1"), newSite(t, "train r1")
	server := s.single()
	refused := func(why string, o bus.Options) {
		t.Helper()
		conn, err := bus.Connect(o, "test")
		conn.Close() // It takes nil.
		require.Error(t, err, why)
	}
	first := s.connect("train-r1", server.Client, quiet)
	ca := s.as("train-r1", "").TLSCA
	refused("no TLS", bus.Options{URL: server.Client})
	refused("no certificate", bus.Options{URL: server.Client, TLSCA: ca})
	foreign := stranger.as("train-r1", server.Client)
	foreign.TLSCA = ca
	refused("another authority", foreign)
	refused("a server's certificate", s.as("server-hub", server.Client))
	refused("a leaf node's certificate", s.as("leaf-r1", server.Client))

	require.NoError(t, os.CopyFS(filepath.Join(s.dir, ".kept"), os.DirFS(filepath.Join(s.dir, "train-r1"))))
	s.make("revoke train-r1")
	s.make("train r1")
	server.copyIn(s, "server-hub", "secrets")
	server.reload()
	eventually(t, "the revoked client to be cut off", func() bool { return !first.IsConnected() })
	s.connect("train-r1", server.Client)
	refused("a revoked certificate", s.as(".kept", server.Client))
}

func TestOnlyAServersCertificateOpensARoute(t *testing.T) {
	t.Parallel()
	s := newSite(t, "admin")
	nodes, _ := s.cluster()
	// A route that is accepted is greeted, and one that is refused gets an alert.
	greet := func(name string) error {
		files := s.as(name, "")
		pair, err := tls.LoadX509KeyPair(files.TLSCert, files.TLSKey)
		require.NoError(t, err)
		authority, err := os.ReadFile(files.TLSCA)
		require.NoError(t, err)
		config := &tls.Config{ServerName: "127.0.0.1", RootCAs: x509.NewCertPool()}
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &pair, nil }
		config.RootCAs.AppendCertsFromPEM(authority)
		conn, err := net.Dial("tcp", strings.TrimPrefix(nodes["n0"].Route, "nats://"))
		require.NoError(t, err)
		defer conn.Close()
		require.NoError(t, conn.SetDeadline(time.Now().Add(patience)))
		_, err = io.ReadFull(tls.Client(conn, config), make([]byte, len("INFO")))
		return err
	}
	eventuallyWorks(t, func() error { return greet("server-hub") })
	require.ErrorContains(t, greet("admin"), "unknown certificate authority")
}

func TestMakeCertsRefusesBadNamesAndKeepsKeysPrivate(t *testing.T) {
	t.Parallel()
	s := newSite(t, "train r1")
	for _, c := range [][]string{
		{"must be 1 to 64", "train", "*"}, {"must be 1 to 64", "train", "r1.in"}, {"must be 1 to 64", "trackside", ""}, {"must be 1 to 64", "train", "../r1"},
		{"usage", "train"}, {"usage", "driver", "r1"}, {"usage", "server", "n1"}, {"not a host name", "server", "n1", "hub:4222"},
		{"openssl failed", "server", "n1", "1.2.3"}, {"exists", "train", "r1"}, {"no client or server", "revoke", "authority-clients"},
	} {
		output, err := s.try(c[1:]...)
		require.Error(t, err, c)
		assert.Contains(t, output, c[0])
	}
	entries, err := os.ReadDir(s.dir)
	require.NoError(t, err)
	var listing []string
	for _, entry := range entries {
		if info, err := os.Stat(filepath.Join(s.dir, entry.Name(), "key.pem")); entry.IsDir() {
			require.NoError(t, err)
			listing = append(listing, fmt.Sprintf("%s %o", entry.Name(), info.Mode()))
		}
	}
	assert.Equal(t, []string{"authority-clients 600", "authority-servers 600", "server-hub 600", "train-r1 600"}, listing)
}
