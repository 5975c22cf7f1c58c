package cluster

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// Every test runs on the files in deploy/, with certificates from its script. Each
// server is a process, so that it can die without handing over its leaderships.

// patience is long, since only a test that fails waits it out. A server
// itself may wait two minutes before it tries a stream's source again.
const patience = 6 * time.Minute

const serverVariable = "VIALIBERA_TEST_NATS_CONFIG"

func TestMain(m *testing.M) {
	if file := os.Getenv(serverVariable); file != "" {
		if err := serve(file); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	goleak.VerifyTestMain(m)
}

type addresses struct{ Name, Client, Route, Leaf, Monitor string }

// serve is nats-server, but for the ports and the folder of its store. Each line of
// its input stands for SIGHUP.
func serve(file string) error {
	load := func() (*server.Options, error) {
		o, err := server.ProcessConfigFile(file)
		if err != nil {
			return nil, err
		}
		o.StoreDir, o.NoSigs = "store", true
		for _, port := range []*int{&o.Port, &o.Cluster.Port, &o.LeafNode.Port, &o.HTTPPort} {
			if *port != 0 {
				*port = server.RANDOM_PORT
			}
		}
		return o, nil
	}
	o, err := load()
	if err != nil {
		return err
	}
	s, err := server.NewServer(o)
	if err != nil {
		return err
	}
	s.ConfigureLogger()
	s.Start()
	if !s.ReadyForConnections(patience) {
		return fmt.Errorf("%s did not start", file)
	}
	v, err := s.Varz(nil)
	url := func(port int) string { return fmt.Sprintf("nats://127.0.0.1:%d", port) }
	for lines := bufio.NewScanner(os.Stdin); err == nil; {
		if err = json.NewEncoder(os.Stdout).Encode(addresses{v.Name, url(v.Port), url(v.Cluster.Port), url(v.LeafNode.Port), "http://" + s.MonitorAddr().String()}); err != nil || !lines.Scan() {
			break
		}
		if o, err = load(); err == nil {
			err = s.ReloadOptions(o)
		}
	}
	return err
}

// site is a folder of make-certs.
type site struct {
	t   *testing.T
	dir string
}

// newSite makes a server's certificate, and one for each client, such as "train r1".
func newSite(t *testing.T, clients ...string) *site {
	s := &site{t, filepath.Join(t.TempDir(), "my secrets")}
	for _, args := range append([]string{"server hub 127.0.0.1"}, clients...) {
		s.make(args)
	}
	return s
}

func (s *site) try(args ...string) (string, error) {
	for _, program := range []string{"bash", "openssl"} {
		if _, err := exec.LookPath(program); err != nil {
			testenv.Missing(s.t, "needs "+program)
		}
	}
	output, err := exec.Command(testenv.Root(s.t, "deploy", "make-certs"), append([]string{s.dir}, args...)...).CombinedOutput()
	return string(output), err
}

func (s *site) make(args string) {
	output, err := s.try(strings.Fields(args)...)
	require.NoError(s.t, err, output)
}

func (s *site) as(name, url string) bus.Options {
	file := func(base string) string { return filepath.Join(s.dir, name, base) }
	return bus.Options{URL: url, TLSCA: file("ca.pem"), TLSCert: file("cert.pem"), TLSKey: file("key.pem")}
}

func (s *site) connect(name, url string, more ...nats.Option) *nats.Conn {
	var conn *nats.Conn
	eventuallyWorks(s.t, func() (err error) { conn, err = bus.Connect(s.as(name, url), name, more...); return err })
	s.t.Cleanup(conn.Close)
	return conn
}

func (s *site) admin(url string) jetstream.JetStream {
	js, err := jetstream.New(s.connect("admin", url))
	require.NoError(s.t, err)
	return js
}

// node is a server in a process of its own.
type node struct {
	addresses
	t         *testing.T
	dir, file string
	env       []string
	process   *child
	input     io.Writer
	output    *json.Decoder
}

// install lays a server's files out as the manual says.
func (s *site) install(file, name string, env ...string) *node {
	n := &node{t: s.t, dir: s.t.TempDir(), file: file, env: append(env, "NATS_NAME="+name, "NATS_HOST=127.0.0.1")}
	require.NoError(s.t, os.CopyFS(n.dir, os.DirFS(testenv.Root(s.t, "deploy", "nats"))))
	n.copyIn(s, "server-hub", "secrets")
	return n
}

func (n *node) copyIn(s *site, name, as string) {
	require.NoError(n.t, os.RemoveAll(filepath.Join(n.dir, as)))
	require.NoError(n.t, os.CopyFS(filepath.Join(n.dir, as), os.DirFS(filepath.Join(s.dir, name))))
}

func (n *node) start() *node {
	self, err := os.Executable()
	require.NoError(n.t, err)
	command := exec.Command(self)
	command.Dir, command.Env = n.dir, append(append(os.Environ(), n.env...), serverVariable+"="+n.file)
	n.input, err = command.StdinPipe()
	require.NoError(n.t, err)
	stdout, err := command.StdoutPipe()
	require.NoError(n.t, err)
	if n.process == nil {
		// One place in the order of clean-ups, so that a restarted server too outlasts its clients.
		n.process = newChild(n.t)
	}
	n.process.start(command)
	n.output = json.NewDecoder(stdout)
	require.NoError(n.t, n.output.Decode(&n.addresses))
	return n
}

func (n *node) reload() {
	_, err := io.WriteString(n.input, "\n")
	require.NoError(n.t, err)
	require.NoError(n.t, n.output.Decode(&n.addresses))
}

func (s *site) single() *node { return s.install("single.conf", "hub").start() }

// cluster starts n0, n1 and n2. Routes go through links, whose ports are known beforehand.
func (s *site) cluster() (nodes map[string]*node, urls string) {
	var links []*linktest.Link
	var routes, clients []string
	for range 3 {
		link := linktest.New(s.t, "")
		links, routes = append(links, link), append(routes, fmt.Sprintf("%q", link.URL()))
	}
	nodes = map[string]*node{}
	for i, link := range links {
		name := fmt.Sprint("n", i)
		nodes[name] = s.install("cluster.conf", name, "NATS_ROUTES=["+strings.Join(routes, ", ")+"]").start()
		link.LeadTo(nodes[name].Route)
		clients = append(clients, nodes[name].Client)
	}
	return nodes, strings.Join(clients, ",")
}

// leaf starts a train's server, with an uplink under a name from the hub's site.
func (s *site) leaf(hub *site, name, url string) *node {
	n := s.install("leaf.conf", name, fmt.Sprintf("NATS_HUB=[%q]", url))
	n.copyIn(hub, name, "uplink")
	return n.start()
}

// child is a process whose log is shown if the test fails.
type child struct {
	*exec.Cmd
	t    *testing.T
	mu   sync.Mutex
	text []byte
}

func newChild(t *testing.T) *child {
	c := &child{t: t}
	t.Cleanup(func() {
		if c.kill(); t.Failed() {
			log := c.log()
			t.Logf("%s said:\n%s", c.Cmd, log[max(0, len(log)-3000):])
		}
	})
	return c
}

func (c *child) start(command *exec.Cmd) {
	c.Cmd, command.Stderr = command, c
	require.NoError(c.t, command.Start())
}

func (c *child) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.text = append(c.text, p...)
	return len(p), nil
}

func (c *child) log() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return string(c.text)
}

func (c *child) kill() { _, _ = c.Process.Kill(), c.Wait() } // It may have ended.

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		require.False(t, time.Now().After(deadline), "gave up waiting for %s", what)
	}
}

func eventuallyWorks(t *testing.T, try func() error) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		if err := try(); err == nil || time.Now().After(deadline) {
			require.NoError(t, err)
			return
		}
	}
}
