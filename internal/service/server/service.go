package server

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/internal/service/wire"
)

const (
	tickEvery = 100 * time.Millisecond
	// backlogGrace is how much later a tick may come while inputs are queueing.
	backlogGrace = 300 * time.Millisecond
	fewTrains    = 16
	// The subscription's own queue only ever fills if the whole process falls behind.
	pendingMessages = 256 << 10
	pendingBytes    = 64 << 20
	// settleFor bounds each wait for the broker at shutdown.
	settleFor = time.Second
)

// instant is a time on the monotonic clock, counted from the service's start.
type instant = time.Duration

// Service is a running supervisor for one train or a fleet.
type Service struct {
	config    Config
	log       *zap.Logger
	started   time.Time
	conn      *nats.Conn
	inputs    []*nats.Subscription
	store     *journal.Store // nil without a journal folder
	metrics   *metrics
	fleet     fleet
	outbox    outbox
	rivals    rivals
	discovery discovery
	arrivals  arrivals

	lastSession atomic.Uint64
	lastTick    atomic.Int64
	// backlogAt is when many inputs were last seen waiting.
	backlogAt atomic.Int64
	// losses counts the times that messages of unknown trains may have gone astray.
	losses atomic.Uint64
	denied atomic.Pointer[denial]
	// A service is listening once it has subscribed, and stopping from the call of Close. It is
	// then leaving while it hands trains over, and closing once it takes no more input.
	listening, stopping, leaving, closing atomic.Bool
	// claims counts the trains that wait for the Owner, and retrying the requests that wait for room.
	claims, retrying atomic.Int64

	stop    chan struct{}
	failed  chan error
	workers sync.WaitGroup
}

// denial is the broker's last refusal of something that the service needs.
type denial struct {
	err error
	at  instant
}

// Start returns once the service is listening. Close it after use.
func Start(config Config) (*Service, error) {
	if err := config.complete(); err != nil {
		return nil, err
	}
	s := &Service{config: config, log: config.Log, started: time.Now(), stop: make(chan struct{}), failed: make(chan error, 1)}
	s.fleet.init()
	s.arrivals.trains = map[string]*arrival{}
	s.metrics = newMetrics(s)
	if err := s.start(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Service) start() (err error) {
	if err := s.openStore(); err != nil {
		return err
	}
	// For a few trains, writing each output at once saves a hand-over between
	// goroutines. A fleet gains more from writing many together.
	writeBuffer := nats.DefaultWriteBufSize
	if n := len(s.config.Trains); n > 0 && n <= fewTrains {
		writeBuffer = 1
	}
	s.conn, err = bus.Connect(s.config.NATS, "vialibera onboard",
		nats.WriteBufferSize(writeBuffer),
		nats.NoEcho(), // See rivals.go.
		bus.OnFailedReconnect(s.reconnectFailed),
		nats.DisconnectErrHandler(s.disconnected),
		nats.ReconnectHandler(s.reconnected),
		nats.ErrorHandler(s.linkFault),
		nats.ClosedHandler(s.closed),
	)
	if err != nil {
		return err
	}
	s.outbox.conn, s.outbox.unsent = s.conn, s.metrics.unsent
	if s.config.Owner != nil {
		if err := s.config.Owner.Attach(host{s}); err != nil {
			return err
		}
	}
	if err := s.subscribe(); err != nil {
		return fmt.Errorf("subscribing: %w", err)
	}
	s.listening.Store(true)
	s.admitNamed()
	s.workers.Go(s.tickUntilStopped)
	if err := s.register(); err != nil {
		s.log.Warn("cannot register with the service API; supervision goes on", zap.Error(err))
	}
	return nil
}

func (s *Service) openStore() (err error) {
	if s.config.JournalDir == "" {
		return nil
	}
	s.store, err = journal.Open(s.config.JournalDir, s.config.JournalMaxBytes, func(err error) {
		s.log.Warn("journal folder", zap.Error(err))
	})
	if err != nil {
		return err
	}
	checkpoints, err := s.store.Checkpoints()
	if s.config.Owner != nil {
		return err // The Owner has each train's state.
	}
	for _, c := range checkpoints {
		s.fleet.checkpoints[c.TrainId] = c
	}
	return err
}

// subscribe takes all of a train's inputs through one subscription, because two
// would reorder them.
func (s *Service) subscribe() error {
	ids := s.config.Trains
	if len(ids) == 0 {
		ids = []string{wire.AnyTrain}
	}
	if err := s.watchRivals(ids); err != nil {
		return err
	}
	// Inputs come first, so that an answered question means that they are being received.
	if err := s.listenToAll(ids, wire.AllInputs, s.receive); err != nil {
		return err
	}
	err := s.listenToAll(ids, wire.AllQuestions, s.receiveQuestion)
	if isDenialOf(err, wire.AllQuestions) {
		err = s.listenToAll(ids, wire.TopicOutlook, s.receiveQuestion)
	}
	return err
}

func (s *Service) listenToAll(ids []string, topic wire.Topic, handler nats.MsgHandler) error {
	for _, id := range ids {
		if err := s.listen(id, topic, handler); err != nil {
			return err
		}
	}
	if err := s.conn.Flush(); err != nil {
		return err
	}
	// The broker's refusal of a subscription is not the error of any call.
	if err := s.conn.LastError(); isDenialOf(err, topic) {
		return err
	}
	return nil
}

func isDenialOf(err error, subscription wire.Topic) bool {
	return errors.Is(err, nats.ErrPermissionViolation) && strings.Contains(err.Error(), "Subscription") && strings.Contains(err.Error(), "."+string(subscription)+`"`)
}

func (s *Service) listen(trainID string, topic wire.Topic, handler nats.MsgHandler) error {
	sub, err := s.conn.Subscribe(wire.Subject(trainID, topic), handler)
	if err != nil {
		return err
	}
	s.inputs = append(s.inputs, sub)
	return sub.SetPendingLimits(pendingMessages, pendingBytes)
}

// settle returns once every message that the broker has sent so far has been given to its train.
func (s *Service) settle() error {
	if err := s.conn.FlushTimeout(settleFor); err != nil {
		return err
	}
	// A question waits behind a barrier of its own, which the second one here follows.
	for range 2 {
		passed := make(chan struct{})
		if err := s.conn.Barrier(func() { close(passed) }); err != nil {
			return err
		}
		select {
		case <-passed:
		case <-time.After(settleFor):
			return errors.New("the service is too far behind its inputs")
		}
	}
	return nil
}

// Failed yields an error if the connection is closed for good. Close is still due.
func (s *Service) Failed() <-chan error { return s.failed }

// Close hands over the trains that another process will take. It then takes in what has
// arrived, brakes the rest, and finishes the journals.
func (s *Service) Close() error {
	if s.stopping.Swap(true) {
		return nil
	}
	if s.config.Owner != nil {
		s.handOver()
	}
	s.closing.Store(true)
	s.discovery.close()
	s.drainInputs()
	close(s.stop)
	for _, t := range s.fleet.close() {
		t.shutDown()
	}
	s.workers.Wait()
	s.outbox.release()
	if s.conn != nil {
		if err := s.conn.FlushTimeout(settleFor); err != nil {
			s.log.Warn("the last brake command may not have left; trains brake as the one before expires", zap.Error(err))
		}
		s.conn.Close()
	}
	if s.store != nil {
		return s.store.Close()
	}
	return nil
}

func (s *Service) drainInputs() {
	deadline := time.Now().Add(settleFor)
	for _, sub := range s.inputs {
		_ = sub.Drain() // If it fails there is nothing left to take in.
	}
	busy := func() bool {
		return slices.ContainsFunc(s.inputs, (*nats.Subscription).IsValid) || slices.ContainsFunc(s.fleet.all(nil), (*train).busy)
	}
	for len(s.inputs) > 0 && s.conn.IsConnected() && busy() && time.Now().Before(deadline) {
		time.Sleep(time.Millisecond)
	}
}

func (s *Service) now() instant { return time.Since(s.started) }

// unixUS gives the time of day without the steps that the system's clock may take.
func (s *Service) unixUS(at instant) int64 { return s.started.UnixMicro() + at.Microseconds() }

// newSession returns a number above every earlier one of this process, and above after.
func (s *Service) newSession(after uint64) uint64 {
	for {
		last := s.lastSession.Load()
		next := max(uint64(s.unixUS(s.now())), last+1)
		if s.lastSession.CompareAndSwap(last, next) {
			return max(next, after+1)
		}
	}
}

func (s *Service) tickUntilStopped() {
	// A fleet is ticked a share at a time, so that its statuses do not leave in one burst.
	const shares, fullEvery = 5, 10
	ticks := time.NewTicker(tickEvery / shares)
	defer ticks.Stop()
	var trains []*train
	for turn := 0; ; turn++ {
		n, round := turn%shares, turn/shares
		select {
		case <-s.stop:
			return
		case <-ticks.C:
		}
		if n == 0 {
			s.tendRivals(s.now())
			s.dropArrivals()
			s.admitNamed()
			clear(trains)
			trains = s.fleet.all(trains[:0])
		}
		// Behind a backlog every train looks quiet, and ticking them all would double the work
		// just when there is too much. Their inputs will bring a Status soon enough.
		due, full := s.now(), round%fullEvery == 0
		if due-instant(s.backlogAt.Load()) < tickEvery {
			due, full = due-backlogGrace, round%(3*fullEvery) == 0
		}
		for _, t := range trains[len(trains)*n/shares : len(trains)*(n+1)/shares] {
			// A train that speaks is looked at only in a full round: a large fleet does not fit the processor's cache.
			if quiet := int64(due) >= t.settledUntil.Load(); quiet || full {
				t.tick(full, quiet)
			}
		}
		s.lastTick.Store(int64(s.now()))
	}
}

func (s *Service) disconnected(_ *nats.Conn, err error) {
	if !s.closing.Load() {
		s.losses.Add(1)
		s.log.Error("lost the broker; trains brake as their commands expire", zap.Error(err))
	}
}

func (s *Service) reconnectFailed(err error) {
	s.log.Error("cannot reconnect to the broker; trying again", zap.Error(err))
}

func (s *Service) reconnected(conn *nats.Conn) {
	s.denied.Store(nil)
	s.metrics.reconnects.Inc()
	s.log.Info("reconnected to the broker", zap.String("url", bus.Redact(conn.ConnectedUrl())))
}

func (s *Service) linkFault(_ *nats.Conn, sub *nats.Subscription, err error) {
	switch {
	case errors.Is(err, nats.ErrSlowConsumer) && strings.HasSuffix(sub.Subject, string(wire.AllInputs)):
		s.losses.Add(1)
		s.metrics.overruns.Inc()
	// A role that was written for an earlier release has neither, and can do without them.
	case isDenialOf(err, wire.AllOutputs), isDenialOf(err, wire.AllQuestions):
		s.log.Warn("without out.> a second service goes unnoticed, and without ask.* only outlooks are answered", zap.Error(err))
		return
	// Any sender can name an inbox that is denied to us, so that says nothing of our health.
	case errors.Is(err, nats.ErrPermissionViolation) && !strings.Contains(err.Error(), `to "_`):
		s.denied.Store(&denial{err, s.now()})
	}
	s.log.Error("fault on the link to the broker", zap.Error(err))
}

func (s *Service) closed(conn *nats.Conn) {
	if !s.stopping.Load() {
		s.failed <- errors.Join(errors.New("the broker has closed the connection for good"), conn.LastError())
	}
}
