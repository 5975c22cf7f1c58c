package server

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/journal"
)

const (
	fewTrains = 16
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
