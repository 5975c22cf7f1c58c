package server

import (
	"errors"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"
)

// longestHold is how long an output may wait for those of the inputs behind it.
const longestHold = 500 * time.Microsecond

// outbox publishes outputs in order. While inputs are queueing it gathers them:
// the connection writes as soon as it has anything, and is locked meanwhile, so a
// fleet's outputs sent one by one cost more than its decisions do.
type outbox struct {
	conn   *nats.Conn
	unsent prometheus.Counter

	mu        sync.Mutex
	holding   bool
	heldSince instant
	held      []heldOutput
	data      []byte
}

// heldOutput is a subject, and where its data ends in the outbox.
type heldOutput struct {
	subject string
	end     int
}

func (o *outbox) publish(subject string, data []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.holding {
		o.send(subject, data)
		return
	}
	o.data = append(o.data, data...)
	o.held = append(o.held, heldOutput{subject, len(o.data)})
}

// hold gathers outputs until the next call, which must be sure to come.
func (o *outbox) hold(now instant) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.holding || now-o.heldSince >= longestHold {
		o.sendHeld()
		o.holding, o.heldSince = true, now
	}
}

func (o *outbox) release() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.sendHeld()
	o.holding = false
}

func (o *outbox) sendHeld() {
	start := 0
	for _, h := range o.held {
		o.send(h.subject, o.data[start:h.end])
		start = h.end
	}
	o.held, o.data = o.held[:0], o.data[:0]
}

func (o *outbox) send(subject string, data []byte) {
	err := o.conn.Publish(subject, data)
	if err == nil {
		return
	}
	o.unsent.Inc()
	if errors.Is(err, os.ErrDeadlineExceeded) {
		// Half a message may have gone out, and each further write would block as long.
		_ = o.conn.ForceReconnect() // It fails only on a closed connection.
	}
}
