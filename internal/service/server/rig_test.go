package server

import (
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience is long, since only a test that fails waits it out.
const patience = 2 * time.Minute

const trainJSON = `{"name":"Regionale", "length_m":160, "max_kmh":140, "brake":"passenger", "braked_percent":130}`

// rig is a broker, a service and a connection for the test.
type rig struct {
	testing.TB
	url     string
	config  Config
	service *Service
	conn    *nats.Conn
}

func startBroker(t testing.TB) string {
	broker, err := bus.StartBroker(bus.AnyPort)
	require.NoError(t, err)
	t.Cleanup(broker.Close)
	return broker.URL()
}

func connect(t testing.TB, url string, more ...nats.Option) *rig {
	conn, err := bus.Connect(bus.Options{URL: url}, "test", more...)
	require.NoError(t, err)
	t.Cleanup(conn.Close)
	return &rig{TB: t, url: url, conn: conn}
}

// newRig starts a service on the sim clock, with journals, unless adjusted.
func newRig(t testing.TB, adjust ...func(*Config)) *rig {
	r := connect(t, startBroker(t))
	r.config = Config{NATS: bus.Options{URL: r.url}, Params: supervisor.DefaultParams(), Clock: Sim, JournalDir: t.TempDir()}
	for _, f := range adjust {
		f(&r.config)
	}
	r.start()
	return r
}

func named(ids ...string) func(*Config) { return func(c *Config) { c.Trains = ids } }
func onWallClock(c *Config)             { c.Clock = Wall }

func (r *rig) start() {
	s, err := Start(r.config)
	require.NoError(r, err)
	r.service = s
	r.Cleanup(func() { require.NoError(r, s.Close()) })
}

func (r *rig) stop() { require.NoError(r, r.service.Close()) }

// settle returns once each service has taken all that the test has sent. A reply
// shows that only of the one that gave it.
func (r *rig) settle(services ...*Service) {
	require.NoError(r, r.conn.FlushTimeout(patience))
	for _, s := range services {
		taken := make(chan struct{})
		require.NoError(r, s.conn.FlushTimeout(patience))
		require.NoError(r, s.conn.Barrier(func() { close(taken) }))
		<-taken
	}
}

// ask sends JSON as a request for the train t1.
func (r *rig) ask(topic wire.Topic, format string, args ...any) *pb.Reply {
	r.Helper()
	return r.askFor("t1", topic, fmt.Sprintf(format, args...))
}

func (r *rig) askFor(id string, topic wire.Topic, body string) *pb.Reply {
	r.Helper()
	msg, err := r.conn.Request(wire.Subject(id, topic), []byte(body), patience)
	require.NoError(r, err)
	reply := new(pb.Reply)
	if wire.IsJSON([]byte(body)) {
		require.NoError(r, protojson.Unmarshal(msg.Data, reply))
	} else {
		require.NoError(r, proto.Unmarshal(msg.Data, reply))
	}
	return reply
}

func (r *rig) odometry(timeS, odometerM, kmh float64) *pb.Reply {
	r.Helper()
	return r.ask(wire.TopicOdometry, `{"time_s":%v, "odometer_m":%v, "speed_kmh":%v}`, timeS, odometerM, kmh)
}

func (r *rig) stamped(session, seq int, timeS, odometerM, kmh float64) *pb.Reply {
	r.Helper()
	return r.ask(wire.TopicOdometry, `{"stamp":{"source":"train", "session":%d, "seq":%d}, "time_s":%v, "odometer_m":%v, "speed_kmh":%v}`,
		session, seq, timeS, odometerM, kmh)
}

// underWay leaves t1 at 10 s and 0 m, at 72 km/h, just past a signal with that aspect.
func (r *rig) underWay(aspect string) *pb.Reply {
	r.Helper()
	r.ask(wire.TopicTrain, trainJSON)
	r.ask(wire.TopicSignal, `{"aspect":%q, "next_signal_m":1200}`, aspect)
	reply := r.stamped(1, 1, 10, 0, 72)
	requireBrake(r, pb.Brake_BRAKE_RELEASED, reply)
	return reply
}

// trip takes t1 past a red signal, a second after underWay.
func (r *rig) trip() {
	r.Helper()
	reply := r.ask(wire.TopicStep, `{"odometry":{"stamp":{"source":"train", "session":1, "seq":2}, "time_s":11, "odometer_m":20, "speed_kmh":72},
		"balises":[{"signal":{"aspect":"red"}}]}`)
	require.Equal(r, pb.Mode_MODE_TRIPPED, reply.Status.Decision.Mode)
}

func requireBrake(t testing.TB, want pb.Brake, reply *pb.Reply) {
	t.Helper()
	require.Equal(t, want.String(), reply.GetStatus().GetDecision().GetBrake().String(), "%v", reply)
}

// watcher is a client that keeps what it hears.
type watcher struct {
	*bus.Client
	t      testing.TB
	mu     sync.Mutex
	heard  []*pb.Status
	events []supervisor.Event
}

func (r *rig) watch(id string) *watcher {
	client, err := bus.NewClient(r.conn, id)
	require.NoError(r, err)
	w := &watcher{Client: client, t: r.TB}
	require.NoError(r, client.Listen(
		func(s *pb.Status) { w.mu.Lock(); defer w.mu.Unlock(); w.heard = append(w.heard, s) },
		func(e supervisor.Event) { w.mu.Lock(); defer w.mu.Unlock(); w.events = append(w.events, e) },
	))
	return w
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		require.False(t, time.Now().After(deadline), "gave up waiting for %s", what)
	}
}

// status waits for a Status that fits, and forgets those up to it.
func (w *watcher) status(what string, fits func(*pb.Status) bool) (found *pb.Status) {
	w.t.Helper()
	eventually(w.t, what, func() bool {
		w.mu.Lock()
		defer w.mu.Unlock()
		for found == nil && len(w.heard) > 0 {
			if fits(w.heard[0]) {
				found = w.heard[0]
			}
			w.heard = w.heard[1:]
		}
		return found != nil
	})
	return found
}

func (w *watcher) matching(text string) (found []supervisor.Event) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, e := range w.events {
		if strings.Contains(e.Message, text) {
			found = append(found, e)
		}
	}
	return found
}

func (w *watcher) event(text string) supervisor.Event {
	w.t.Helper()
	eventually(w.t, "an event with "+text, func() bool { return len(w.matching(text)) > 0 })
	return w.matching(text)[0]
}

func anyStatus(*pb.Status) bool  { return true }
func ended(s *pb.Status) bool    { return s.Ended }
func braked(s *pb.Status) bool   { return s.Decision.Brake == pb.Brake_BRAKE_EMERGENCY }
func released(s *pb.Status) bool { return s.Decision.Brake == pb.Brake_BRAKE_RELEASED }

// verified is what verifying one journal found.
type verified struct {
	replay.Result
	cut bool
}

// verifyJournals requires that every journal of a train gives its decisions again.
func verifyJournals(t testing.TB, dir, id string) (results []verified) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, id+"_*Z.journal"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		r, err := replay.Open(path)
		require.NoError(t, err)
		result, err := replay.Verify(r)
		require.NoError(t, err)
		require.NoError(t, r.Close())
		require.Empty(t, result.Differences)
		require.Zero(t, r.Missing())
		results = append(results, verified{result, r.Cut()})
	}
	return results
}

// cruise is a train at 72 km/h on a long open line, which any test can step.
type cruise struct {
	in       supervisor.Input
	odometry supervisor.Odometry
	balises  uint64
}

// at returns the input for a time. It has a balise every kilometre, and with the first the train data.
func (c *cruise) at(timeS float64) *supervisor.Input {
	const kmh, ms = 72, 20
	c.odometry = supervisor.Odometry{
		Stamp:     supervisor.Stamp{Source: "train", Session: 1, Seq: c.odometry.Stamp.Seq + 1},
		OdometerM: ms * timeS, SpeedKmh: kmh,
	}
	c.in = supervisor.Input{TimeS: timeS, Odometry: &c.odometry}
	if c.balises == 0 {
		c.in.Train = new(trainfile.DefaultTrain())
	}
	if atM := 1000 * float64(c.balises); c.odometry.OdometerM >= atM {
		c.balises++
		c.in.Balises = []supervisor.Balise{{
			Stamp: supervisor.Stamp{Source: "balises", Session: 1, Seq: c.balises}, OdometerM: atM, PositionM: atM, HasPosition: true,
			Signal: &supervisor.Signal{ID: fmt.Sprint(c.balises), Aspect: codes.Green}, Way: cruiseWay,
		}}
	}
	return &c.in
}

var cruiseWay = func() *supervisor.Way {
	w := &supervisor.Way{Complete: true, MoreSignals: true, Block: supervisor.BlockElectric}
	for i := range 5 {
		w.Signals = append(w.Signals, supervisor.SignalAhead{DistanceM: 1000 * float64(i+1)})
	}
	for i := range 12 {
		atM := 500 * float64(i-1)
		w.Speeds = append(w.Speeds, supervisor.LineSpeed{DistanceM: atM, Kmh: [4]float64{100 + 20*float64(i%2)}})
		w.Gradients = append(w.Gradients, supervisor.Gradient{DistanceM: atM, Permille: float64(i%2*4 - 2)})
	}
	return w
}()
