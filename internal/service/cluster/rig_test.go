package cluster

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/require"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// longLease never runs out in a test, however slow the machine.
const longLease = maxLease

// testLog goes quiet with the test: a connection's callbacks can come after it has closed.
func testLog(t *testing.T) *zap.Logger {
	level := zap.NewAtomicLevelAt(zap.WarnLevel)
	t.Cleanup(func() { level.SetLevel(zap.FatalLevel) })
	return zaptest.NewLogger(t, zaptest.Level(level))
}

func join(t *testing.T, link bus.Options, term time.Duration) (o *Owner, leave func()) {
	log := testLog(t)
	eventuallyWorks(t, func() (err error) { o, err = Join(t.Context(), link, term, log); return err })
	leave = sync.OnceFunc(o.Close)
	t.Cleanup(leave)
	return o, leave
}

func tryClaim(o *Owner, trainID string) server.Lease {
	result := make(chan server.Lease)
	o.Claim(trainID, func(l server.Lease) { result <- l })
	return <-result
}

// claim tries as the service does, until it has the train.
func claim(t *testing.T, o *Owner, trainID string) (l server.Lease) {
	t.Helper()
	eventually(t, "a lease on "+trainID, func() bool {
		if !o.Elsewhere(trainID) {
			l = tryClaim(o, trainID)
		}
		return l != nil
	})
	t.Cleanup(l.Release)
	return l
}

func (o *Owner) sees(trainID string) holding {
	o.mu.RLock()
	defer o.mu.RUnlock()
	return o.view.trains[trainID]
}

// ledger is what services have handed to their Recorders.
type ledger struct {
	mu     sync.Mutex
	events map[queueOf][]string
}

// queueOf names a train's records in one process. Two processes do not wait for
// each other, so across a handover it is the session that gives the order.
type queueOf struct {
	recorder, trainID string
}

func describe(subject string, e *pb.Event) string {
	return fmt.Sprintf("%s %d %d %.200s", subject, e.Session, e.Seq, e.Message)
}

func (l *ledger) record(r *Recorder, subject string, e *pb.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.events == nil {
		l.events = map[queueOf][]string{}
	}
	queue := queueOf{fmt.Sprintf("%p", r), e.TrainId}
	l.events[queue] = append(l.events[queue], describe(recordSubject(subject), e))
	r.Record(subject, e)
}

func (l *ledger) size() (n uint64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, events := range l.events {
		n += uint64(len(events))
	}
	return n
}

func awaitRecords(t *testing.T, js jetstream.JetStream, n uint64) (stream jetstream.Stream) {
	t.Helper()
	eventuallyWorks(t, func() error {
		return briefly(t.Context(), func(ctx context.Context) (err error) {
			if stream, err = js.Stream(ctx, streamName); err == nil && stream.CachedInfo().State.Msgs < n {
				err = fmt.Errorf("the stream has %d records of %d", stream.CachedInfo().State.Msgs, n)
			}
			return err
		})
	})
	return stream
}

// requireStored needs the stream to hold each event once, in its queue's order, and nothing else.
func (l *ledger) requireStored(t *testing.T, js jetstream.JetStream) {
	t.Helper()
	require.NotZero(t, l.size())
	stream := awaitRecords(t, js, l.size())
	l.mu.Lock()
	defer l.mu.Unlock()
	queues := map[string]queueOf{}
	for queue, events := range l.events {
		for _, event := range events {
			queues[event] = queue
		}
	}
	stored := map[queueOf][]string{}
	for seq := range stream.CachedInfo().State.LastSeq {
		var msg *jetstream.RawStreamMsg
		eventuallyWorks(t, func() (err error) { msg, err = stream.GetMsg(t.Context(), seq+1); return err })
		var e pb.Event
		require.NoError(t, proto.Unmarshal(msg.Data, &e))
		event := describe(msg.Subject, &e)
		stored[queues[event]] = append(stored[queues[event]], event)
	}
	require.Equal(t, l.events, stored)
}

func startRecorder(t *testing.T, link bus.Options, leaves ...string) (r *Recorder, stop func()) {
	log := testLog(t)
	eventuallyWorks(t, func() (err error) { r, err = NewRecorder(link, leaves, log); return err })
	stop = sync.OnceFunc(r.Close)
	t.Cleanup(stop)
	return r, stop
}

func (r *Recorder) idle() bool {
	waiting, _, _ := r.counts()
	return waiting == 0
}

func supervise(t *testing.T, link bus.Options, owner server.Owner, l *ledger) (*server.Service, *Recorder) {
	r, _ := startRecorder(t, link)
	return startService(t, link, owner, r, l), r
}

// startService is on the sim clock. The Owner may be nil.
func startService(t *testing.T, link bus.Options, owner server.Owner, r *Recorder, l *ledger) (s *server.Service) {
	config := server.Config{NATS: link, Params: supervisor.DefaultParams(), Clock: server.Sim, Owner: owner}
	// A request that ask repeats is refused as stale, and a run of those would brake the train.
	config.Params.OdometryTimeoutS = 60
	config.Sink = func(subject string, e *pb.Event) { l.record(r, subject, e) }
	eventuallyWorks(t, func() (err error) { s, err = server.Start(config); return err })
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

// driver runs a train at 72 km/h on the sim clock, a second at a step.
type driver struct {
	t              *testing.T
	conn           *nats.Conn
	id             string
	steps, balises int
}

const trainJSON = `{"length_m":160, "max_kmh":140, "brake":"passenger", "braked_percent":130}`

// ask repeats a request until it is answered. Stamps make the repeats harmless.
func ask(t *testing.T, conn *nats.Conn, trainID string, topic wire.Topic, body string) *pb.Reply {
	t.Helper()
	inbox := nats.InboxPrefix + trainID + "." + nats.NewInbox()[len(nats.InboxPrefix):]
	replies, err := conn.SubscribeSync(inbox)
	require.NoError(t, err)
	defer func() { _ = replies.Unsubscribe() }()
	var msg *nats.Msg
	eventuallyWorks(t, func() error {
		if err := conn.PublishRequest(wire.Subject(trainID, topic), inbox, []byte(body)); err != nil {
			return err
		}
		msg, err = replies.NextMsg(time.Second)
		return err
	})
	reply := new(pb.Reply)
	require.NoError(t, protojson.Unmarshal(msg.Data, reply))
	return reply
}

// step passes a signal with that aspect, if one is given.
func (d *driver) step(aspect string) *pb.Status {
	d.t.Helper()
	d.steps++
	body := fmt.Sprintf(`{"odometry":{"stamp":{"source":"train", "session":1, "seq":%d}, "time_s":%[1]d, "odometer_m":%d, "speed_kmh":72}`, d.steps, 20*d.steps)
	if d.steps == 1 {
		body += `, "train":` + trainJSON
	}
	if aspect != "" {
		d.balises++
		body += fmt.Sprintf(`, "balises":[{"signal":{"stamp":{"source":"track", "session":1, "seq":%d}, "aspect":%q, "next_signal_m":1500}}]`, d.balises, aspect)
	}
	return ask(d.t, d.conn, d.id, wire.TopicStep, body+"}").Status
}

func requireBrake(t *testing.T, want pb.Brake, status *pb.Status) {
	t.Helper()
	require.Equal(t, want.String(), status.GetDecision().GetBrake().String(), "%v", status)
}

func requireTripped(t *testing.T, status *pb.Status) {
	t.Helper()
	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, status)
	require.Equal(t, pb.Mode_MODE_TRIPPED.String(), status.Decision.Mode.String())
}

// tap keeps what is published on a subject.
type tap struct {
	mu    sync.Mutex
	heard []*nats.Msg
}

func listen(t *testing.T, conn *nats.Conn, subject string) *tap {
	p := new(tap)
	_, err := conn.Subscribe(subject, func(m *nats.Msg) { p.mu.Lock(); defer p.mu.Unlock(); p.heard = append(p.heard, m) })
	require.NoError(t, err)
	require.NoError(t, conn.FlushTimeout(patience))
	return p
}

func (p *tap) messages() []*nats.Msg {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.heard)
}

func (p *tap) has(subject string) bool {
	return slices.ContainsFunc(p.messages(), func(m *nats.Msg) bool { return m.Subject == subject })
}

func (p *tap) statuses(t *testing.T) (all []*pb.Status) {
	for _, m := range p.messages() {
		status := new(pb.Status)
		require.NoError(t, proto.Unmarshal(m.Data, status))
		all = append(all, status)
	}
	return all
}
