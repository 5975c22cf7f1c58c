package cab

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience only ends a test that has failed.
const patience = time.Minute

// bench is a cab for train R1 on a real broker, where the test plays the service.
type bench struct {
	*testing.T
	cab  *Cab
	conn *nats.Conn
	seq  uint64
}

func newBench(t *testing.T) *bench {
	t.Helper()
	broker, err := bus.StartBroker(bus.AnyPort)
	require.NoError(t, err)
	t.Cleanup(broker.Close)
	conn, err := bus.Connect(bus.Options{URL: broker.URL()}, t.Name())
	require.NoError(t, err)
	t.Cleanup(conn.Close)
	c, err := New(Options{Conn: conn, Trains: []string{"R1"}})
	require.NoError(t, err)
	t.Cleanup(c.Close)
	return &bench{T: t, cab: c, conn: conn}
}

func (b *bench) publish(topic wire.Topic, m proto.Message) {
	data, err := proto.Marshal(m)
	require.NoError(b, err)
	require.NoError(b, b.conn.Publish(wire.Subject("R1", topic), data))
}

// status publishes a released brake, and returns once the cab has received it.
func (b *bench) status(session uint64, sent time.Time) {
	b.seq++
	b.publish(wire.TopicStatus, &pb.Status{
		TrainId: "R1", Session: session, Seq: b.seq, ValidForS: 10, SentUnixUs: sent.UnixMicro(),
		Decision: &pb.Decision{Brake: pb.Brake_BRAKE_RELEASED, OdometerM: 100, PositionM: 100},
	})
	require.Eventually(b, func() bool { return b.frame(new(viewer)).seq() == b.seq }, patience, time.Millisecond)
}

// frame returns what a viewer is sent next, without waiting for a heartbeat.
func (b *bench) frame(v *viewer) *frame {
	train, err := b.cab.relay("")
	require.NoError(b, err)
	if !v.sent.IsZero() {
		v.sent = v.sent.Add(-heartbeatEvery)
	}
	return b.cab.nextFrame(v, train)
}

func (f *frame) seq() uint64 {
	if f.Status == nil {
		return 0
	}
	return f.Status.Message.(*pb.Status).Seq
}

func (b *bench) request(method, target, body string, header ...string) *httptest.ResponseRecorder {
	r := httptest.NewRequestWithContext(b.Context(), method, target, strings.NewReader(body))
	r.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	w := httptest.NewRecorder()
	b.cab.handler().ServeHTTP(w, r)
	return w
}

func TestAStatusHeldUpOnTheBusIsRelayedAsExpired(t *testing.T) {
	b := newBench(t)
	b.status(1, time.Now())
	assert.Positive(t, b.frame(new(viewer)).ValidMs)
	b.status(1, time.Now().Add(-time.Hour))
	assert.Negative(t, b.frame(new(viewer)).ValidMs)
}

func TestEventsGoOnceAndAreBounded(t *testing.T) {
	b, v := newBench(t), new(viewer)
	b.status(1, time.Now())
	b.frame(v)
	for seq := range uint64(maxEvents + 50) {
		b.publish(wire.TopicLog, &pb.Event{Session: 1, Seq: seq + 1})
	}
	b.status(1, time.Now())
	events := b.frame(v).Events
	require.Len(t, events, maxEvents)
	assert.EqualValues(t, maxEvents+50, events[maxEvents-1].Message.(*pb.Event).Seq)
	assert.Empty(t, b.frame(v).Events)
}

func TestANewRunKeepsOnlyItsOwnEventsAndLine(t *testing.T) {
	b, v := newBench(t), new(viewer)
	b.publish(wire.TopicSignal, &pb.Signal{Id: "old", OdometerM: new(900.0), Aspect: pb.Aspect_ASPECT_GREEN})
	b.publish(wire.TopicLog, &pb.Event{Session: 1})
	b.status(1, time.Now())
	b.frame(v)

	require.NoError(t, b.conn.Publish(wire.Subject("R1", wire.TopicSignal), []byte(`{"id":"new","aspect":"yellow","next_signal_m":1200}`)))
	require.NoError(t, b.conn.Publish(wire.Subject("R1", wire.TopicSignal), []byte(`{"aspect":`)))
	b.publish(wire.TopicLog, &pb.Event{Session: 2})
	b.status(2, time.Now())
	f := b.frame(v)
	assert.True(t, f.NewRun)
	assert.Len(t, f.Events, 1)
	assert.Equal(t, []Signal{{ID: "new", AtM: 100, Kind: "main", Aspect: "yellow"}, {AtM: 1300, Kind: "main"}}, f.Lineside.Signals)
}

func TestTheReportHasTheEventsThatFollowTheLastStatus(t *testing.T) {
	b := newBench(t)
	assert.Equal(t, http.StatusNotFound, b.request("GET", "/report", "").Code)
	b.status(1, time.Now())
	b.publish(wire.TopicIntervention, &pb.Event{Session: 1, Kind: pb.EventKind_EVENT_KIND_EMERGENCY_BRAKE, Rule: "line-speed"})
	require.Eventually(t, func() bool { return len(b.frame(new(viewer)).Events) == 1 }, patience, time.Millisecond)
	assert.Contains(t, b.request("GET", "/report", "").Body.String(), "One emergency brake")
}

// stalledBrowser takes no bytes at all.
type stalledBrowser struct {
	httptest.ResponseRecorder
	writing chan<- struct{}
	gone    <-chan struct{}
}

func (s *stalledBrowser) Write([]byte) (int, error) {
	s.writing <- struct{}{}
	<-s.gone
	return 0, io.ErrClosedPipe
}

func TestStalledBrowsersHoldNothingUp(t *testing.T) {
	b, writing := newBench(t), make(chan struct{})
	for range maxViewers {
		w := &stalledBrowser{writing: writing, gone: t.Context().Done()}
		go b.cab.handler().ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/frames", nil))
		<-writing
	}
	for range 100 {
		b.publish(wire.TopicLog, &pb.Event{Session: 1})
		b.status(1, time.Now())
	}
	assert.Len(t, b.frame(new(viewer)).Events, 100)
	assert.Equal(t, http.StatusServiceUnavailable, b.request("GET", "/frames", "").Code)
}

func TestTrainsFollowedAreBounded(t *testing.T) {
	b := newBench(t)
	for i := range maxRelays - 1 {
		r, err := b.cab.relay(fmt.Sprint("T", i))
		require.NoError(t, err)
		r.mu.Lock()
		r.watched = time.Now().Add(time.Hour)
		r.mu.Unlock()
	}
	_, err := b.cab.relay("more")
	require.ErrorIs(t, err, errFull)

	idle := b.cab.relays["T3"]
	idle.mu.Lock()
	idle.watched = time.Time{}
	idle.mu.Unlock()
	_, err = b.cab.relay("more")
	require.NoError(t, err)
	assert.NotContains(t, b.cab.relays, "T3")
	assert.Contains(t, b.cab.relays, "R1")
}

func TestOnlyAGoodFreshCommandReachesTheBus(t *testing.T) {
	const rearm = `{"press":["RF"]}`
	b := newBench(t)
	assert.Equal(t, http.StatusBadGateway, b.request("POST", "/driver?train=nobody", rearm).Code)

	received := make(chan *nats.Msg, 32)
	_, err := b.conn.Subscribe(wire.Subject(wire.AnyTrain, wire.AllInputs), func(msg *nats.Msg) {
		received <- msg
		reply, _ := proto.Marshal(&pb.Reply{Events: []*pb.Event{{Kind: pb.EventKind_EVENT_KIND_KEY_REFUSED, Message: "not yet"}}})
		assert.NoError(t, msg.Respond(reply))
	})
	require.NoError(t, err)
	given := func(d time.Duration) []string {
		return []string{"Given-At-Ms", strconv.FormatInt(b.cab.clockMs(time.Now().Add(d)), 10)}
	}
	for _, c := range []struct {
		target, body string
		header       []string
		want         int
	}{
		{"/driver", rearm, given(-6 * time.Second), http.StatusConflict},
		{"/driver", rearm, given(time.Hour), http.StatusConflict},
		{"/driver", rearm, []string{"Content-Type", "text/plain"}, http.StatusUnsupportedMediaType},
		{"/driver?train=*", rearm, nil, http.StatusBadRequest},
		{"/driver", `{"press":["HORN"]}`, nil, http.StatusBadRequest},
		{"/driver", "", nil, http.StatusBadRequest},
		{"/train", `{"name":"` + strings.Repeat("x", maxCommandBytes) + `"}`, nil, http.StatusRequestEntityTooLarge},
		{"/simulator", `{"restart":true}`, nil, http.StatusBadRequest},
	} {
		assert.Equal(t, c.want, b.request("POST", c.target, c.body, c.header...).Code, "%s %.40s %v", c.target, c.body, c.header)
	}

	w := b.request("POST", "/driver", `{"press":["RF"],"hold":["SR"],"stamp":{"source":"train","seq":9}}`)
	assert.JSONEq(t, `{"refusal":"not yet"}`, w.Body.String())
	require.Len(t, received, 1)
	msg, driver := <-received, new(pb.Driver)
	require.NoError(t, proto.Unmarshal(msg.Data, driver))
	assert.Equal(t, "vialibera.v1.R1.in.train.driver", msg.Subject)
	assert.True(t, proto.Equal(&pb.Driver{Press: []pb.Key{pb.Key_KEY_RF}}, driver), "%v", driver)
}

func TestServeStreamsUntilItIsStopped(t *testing.T) {
	b := newBench(t)
	l, err := Listen(t.Context(), ":0", "")
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	served := make(chan error, 1)
	go func() { served <- l.Serve(ctx, b.cab) }()

	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, l.URLs()[0]+"frames", nil)
	require.NoError(t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer func() { assert.NoError(t, response.Body.Close()) }()
	frames := json.NewDecoder(response.Body)
	for _, first := range []any{true, nil} {
		var f map[string]any
		require.NoError(t, frames.Decode(&f))
		assert.Equal(t, first, f["first"])
		assert.Equal(t, "R1", f["trainId"])
	}
	stop()
	assert.NoError(t, <-served)
}
