package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
)

const (
	// DefaultLease outlasts two rounds of a JetStream election, each of 4 to 9 s.
	DefaultLease = 30 * time.Second
	minLease     = 2 * time.Second
	maxLease     = 10 * time.Minute

	joinTimeout  = 30 * time.Second
	claimTimeout = 5 * time.Second
	// headStart is given to the process to which a train falls. Without it, the one
	// nearest to the bucket's leader would win every train.
	headStart = 200 * time.Millisecond
)

// Owner is a server.Owner on JetStream's key-value store.
type Owner struct {
	js    jetstream.JetStream
	kv    jetstream.KeyValue
	log   *zap.Logger
	lease time.Duration
	self  atomic.Pointer[member]
	turns turns

	mu   sync.RWMutex
	view *view
	// leases has a train from the start of its claim until its release is written.
	leases  map[string]*lease
	closing bool
	host    server.Host // nil until the service starts
	// leaving is set by Leave, and successors are the processes that have answered it.
	leaving    bool
	successors map[string]*server.Offer
	// expected are the stopping processes whose trains the service is ready for. arriving has
	// each train that one has handed over, with that one's name, until it is adopted.
	expected map[string]server.Adopter
	arriving map[string]string
	// news asks for a renewal out of turn.
	news chan struct{}

	takeovers atomic.Uint64
	// watching says that the view has been filled.
	watching func()
	ctx      context.Context
	stop     context.CancelFunc
	holders  sync.WaitGroup
	workers  sync.WaitGroup
}

// Join returns once this process may claim trains. Close it after the service.
func Join(ctx context.Context, link bus.Options, term time.Duration, log *zap.Logger) (*Owner, error) {
	if term < minLease || term > maxLease {
		return nil, fmt.Errorf("the lease is %v; it must be from %v to %v", term, minLease, maxLease)
	}
	js, err := connect(link, "vialibera owner", log)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, joinTimeout)
	defer cancel()
	o := &Owner{js: js, log: log, lease: term, turns: make(turns, maxWrites), view: newView(), leases: map[string]*lease{}}
	o.expected, o.arriving, o.news = map[string]server.Adopter{}, map[string]string{}, make(chan struct{}, 1)
	o.ctx, o.stop = context.WithCancel(context.Background())
	o.self.Store(newMember())
	if err := o.join(ctx); err != nil {
		o.Close()
		return nil, fmt.Errorf("cannot share trains through JetStream at %s: %w", bus.Redact(link.URL), err)
	}
	log.Info("sharing trains", zap.String("process", o.self.Load().name), zap.Duration("lease", term))
	return o, nil
}

func (o *Owner) join(ctx context.Context) error {
	trouble := outage{log: o.log, begun: "waiting for JetStream", over: "JetStream answers"}
	for {
		err := briefly(ctx, func(ctx context.Context) (err error) {
			if o.kv, err = openBucket(ctx, o.js); err != nil {
				return err
			}
			return o.renew(ctx, o.self.Load())
		})
		if err == nil {
			break
		}
		if reason := o.hopeless(err); reason != nil || bus.Sleep(ctx, retryAfter) != nil {
			return cmp.Or(reason, err)
		}
		trouble.note(err)
		if errors.Is(err, errExpelled) {
			o.self.Store(newMember())
		}
	}
	watching := make(chan struct{})
	o.watching = sync.OnceFunc(func() { close(watching) })
	o.workers.Go(o.renewUntilClosed)
	o.workers.Go(o.watchUntilClosed)
	select {
	case <-watching:
		return nil
	case <-ctx.Done():
		return fmt.Errorf("the bucket cannot be watched: %w", cmp.Or(o.js.Conn().LastError(), ctx.Err()))
	}
}

// Held reports whether the bucket shows a living holder.
func (o *Owner) Held(trainID string) bool {
	o.mu.RLock()
	defer o.mu.RUnlock()
	return o.view.heldByAnother(trainID, "")
}

// Elsewhere also says yes while a train that was handed over has yet to be adopted, and
// while this process could not take a train, having no lease.
func (o *Owner) Elsewhere(trainID string) bool {
	self := o.self.Load()
	o.mu.RLock()
	defer o.mu.RUnlock()
	return o.view.heldByAnother(trainID, self.name) || o.arriving[trainID] != "" || self.remaining() == 0
}

// Claim tries for a few seconds to take a train.
func (o *Owner) Claim(trainID string, done func(server.Lease)) {
	o.mu.RLock()
	defer o.mu.RUnlock()
	if o.closing {
		go done(nil)
		return
	}
	o.holders.Go(func() {
		ctx, cancel := context.WithTimeout(o.ctx, claimTimeout)
		defer cancel()
		l := o.reserve(ctx, trainID)
		if l == nil {
			done(nil)
			return
		}
		defer o.forget(l)
		if !l.take(ctx) {
			done(nil)
			return
		}
		done(l)
		l.keep()
	})
}

// reserve waits until our last lease on the train has written what it had to.
func (o *Owner) reserve(ctx context.Context, trainID string) *lease {
	for {
		o.mu.Lock()
		earlier := o.leases[trainID]
		if earlier == nil {
			defer o.mu.Unlock()
			return o.newLease(trainID, o.self.Load())
		}
		o.mu.Unlock()
		select {
		case <-earlier.over:
		case <-ctx.Done():
			return nil
		}
	}
}

// newLease needs the Owner locked.
func (o *Owner) newLease(trainID string, m *member) *lease {
	l := &lease{owner: o, member: m, trainID: trainID, changed: make(chan struct{}, 1), over: make(chan struct{})}
	o.leases[trainID] = l
	return l
}

func (o *Owner) forget(l *lease) {
	o.mu.Lock()
	defer o.mu.Unlock()
	delete(o.leases, l.trainID)
	close(l.over)
	if h := o.view.trains[l.trainID]; h.revision > l.revision {
		o.reconcile(l.trainID, h.revision)
	}
}

// Ready fails while this process has no lease.
func (o *Owner) Ready() error {
	if o.self.Load().remaining() == 0 {
		return errors.New("the lease on this process's trains has run out")
	}
	return nil
}

// Close writes what the released trains leave, and gives up the lease, so that
// others need not wait for it to run out. No train may be commanded any more.
func (o *Owner) Close() {
	o.mu.Lock()
	o.closing = true
	o.mu.Unlock()
	if !finishes(o.holders.Wait) {
		o.log.Warn("not every train's last state has reached JetStream; those trains are taken over braked")
	}
	o.stop()
	o.holders.Wait()
	o.workers.Wait()
	if m := o.self.Load(); m.until.Swap(nil) != nil {
		// No other process writes a living key, so whatever revision it has may go.
		err := briefly(context.Background(), func(ctx context.Context) error {
			return o.kv.Purge(ctx, processPrefix+m.name, jetstream.PurgeTTL(markerTTL))
		})
		if err != nil {
			o.log.Warn("cannot give up the lease; others take over when it runs out", zap.Error(err))
		}
	}
	o.js.Conn().Close()
}

// hopeless gives the reason why trying again would not cure a failure to join, or nil.
func (o *Owner) hopeless(err error) error {
	conn := o.js.Conn()
	switch enabled, _ := conn.ConnectedServerJetStream(); {
	case conn.IsConnected() && !enabled && conn.ConnectedClusterName() == "":
		return errors.New("the server has no JetStream; start it with -js")
	case errors.Is(conn.LastError(), nats.ErrPermissionViolation):
		return conn.LastError()
	case errors.Is(err, errUnfitBucket), errors.Is(err, jetstream.ErrLimitMarkerTTLNotSupported), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return err
	}
	return nil
}
