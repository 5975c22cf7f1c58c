// Package cluster takes the service past one machine, on JetStream: an Owner
// shares a fleet between processes, and a Recorder keeps interventions and logs
// in a stream.
//
// Each has a connection and goroutines of its own. What the service calls only
// reads or changes memory, so that no decision waits for JetStream.
package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
)

const (
	// inboxPrefix does not begin with _, so no sender can have the service answer
	// there in JetStream's place.
	inboxPrefix = "vialibera.jetstream"
	// A request to a leader that has died is never answered.
	requestTimeout = 3 * time.Second
	retryAfter     = 200 * time.Millisecond
	// closeTimeout bounds the wait for last writes at shutdown.
	closeTimeout = 5 * time.Second
	// maxWrites bounds the requests under way at once on one connection. A renewal
	// queues behind them, and each may cost the server a sync of its disk.
	maxWrites = 32

	errMessageTooLarge     jetstream.ErrorCode = 10054
	errReplicasNeedCluster jetstream.ErrorCode = 10074
)

func connect(o bus.Options, name string, log *zap.Logger) (jetstream.JetStream, error) {
	conn, err := bus.Connect(o, name, nats.CustomInboxPrefix(inboxPrefix),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			log.Warn("fault on the link to JetStream", zap.Error(err))
		}),
		bus.OnFailedReconnect(func(err error) { log.Warn("cannot reconnect to JetStream", zap.Error(err)) }))
	if err != nil {
		return nil, err
	}
	js, err := jetstream.New(conn)
	if err != nil {
		conn.Close()
	}
	return js, err
}

// replicated creates something on three servers, or on the only one.
func replicated[T any](create func(replicas int) (T, error)) (T, error) {
	made, err := create(3)
	if refusedWith(err, errReplicasNeedCluster) {
		return create(1)
	}
	return made, err
}

func refusedWith(err error, code jetstream.ErrorCode) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && refusal.ErrorCode == code
}

// turns lets maxWrites requests be under way.
type turns chan struct{}

func (t turns) do(ctx context.Context, request func(context.Context) error) error {
	select {
	case t <- struct{}{}:
		defer func() { <-t }()
		return briefly(ctx, request)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func briefly(ctx context.Context, request func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	err := request(ctx)
	if errors.Is(err, nats.ErrReconnectBufExceeded) {
		return nats.ErrDisconnected // Our connections have no such buffer.
	}
	return err
}

// finishes reports whether wait returned within closeTimeout. If not, the caller
// must make it return.
func finishes(wait func()) bool {
	done := make(chan struct{})
	go func() {
		defer close(done)
		wait()
	}()
	select {
	case <-done:
		return true
	case <-time.After(closeTimeout):
		return false
	}
}

// outage logs when something begins to fail and when it works again, and nothing between.
type outage struct {
	log         *zap.Logger
	begun, over string
	failing     bool
}

func (o *outage) note(err error) {
	switch {
	case errors.Is(err, context.Canceled):
		return
	case err != nil && !o.failing:
		o.log.Warn(o.begun, zap.Error(err))
	case err == nil && o.failing:
		o.log.Info(o.over)
	}
	o.failing = err != nil
}
