// Package cab serves the driver's desk as a web page.
//
// All that the page shows of supervision comes from the public NATS messages,
// and its keys go back the same way, so it fits any train. Only the newest state
// is kept, and each browser reads that at its own pace: there is no queue in
// which a slow one could hold up a decision.
package cab

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	maxViewers = 32
	// maxFollowed is how many of the named trains are followed even while no page shows them.
	maxFollowed = 8
	maxRelays   = maxFollowed + maxViewers
	// idleAfter is how long a train must go unwatched before its relay may be closed to make room for another.
	idleAfter = 5 * time.Second
)

var errFull = errors.New("too many pages or trains are open; close one")

// Options set up a Cab. Only Conn is required.
type Options struct {
	Conn *nats.Conn
	// Trains are followed from now on, so that their line and report are whole
	// when a page opens; any other from when a page first asks for it. A page
	// that names no train gets the first.
	Trains []string
	// Simulator, if any, drives the first train.
	Simulator Simulator
	// Params are for the report.
	Params supervisor.Params
}

// Cab follows trains on the bus for the pages that show them.
type Cab struct {
	options  Options
	followed []string
	// epoch is the zero of the clock that frames and commands carry.
	epoch   time.Time
	viewers chan struct{}

	mu     sync.Mutex
	relays map[string]*relay
	closed bool
}

// New starts to follow the trains. Close ends that.
func New(o Options) (*Cab, error) {
	c := &Cab{
		options:  o,
		followed: o.Trains[:min(len(o.Trains), maxFollowed)],
		epoch:    time.Now(),
		viewers:  make(chan struct{}, maxViewers),
		relays:   make(map[string]*relay),
	}
	for _, id := range c.followed {
		if _, err := c.relay(id); err != nil {
			c.Close()
			return nil, err
		}
	}
	// Once the broker has answered, it has the subscriptions, and no message is missed.
	if err := o.Conn.Flush(); err != nil {
		c.Close()
		return nil, fmt.Errorf("the cab cannot reach NATS: %w", err)
	}
	return c, nil
}

// Close stops following every train, and leaves the connection open.
func (c *Cab) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	for _, r := range c.relays {
		r.close()
	}
	clear(c.relays)
}

// relay returns the relay of a train, or for "" of the first one.
func (c *Cab) relay(id string) (*relay, error) {
	if len(c.followed) > 0 {
		id = cmp.Or(id, c.followed[0])
	}
	if err := wire.CheckTrainID(id); err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if r, ok := c.relays[id]; ok {
		return r, nil
	}
	if c.closed || (len(c.relays) >= maxRelays && !c.dropIdleRelay()) {
		return nil, errFull
	}
	r, err := newRelay(c.options.Conn, id, c.options.Params, c.simulatorOf(id))
	if err == nil {
		c.relays[id] = r
	}
	return r, err
}

func (c *Cab) dropIdleRelay() bool {
	for id, r := range c.relays {
		if !slices.Contains(c.followed, id) && !r.watchedWithin(idleAfter) {
			r.close()
			delete(c.relays, id)
			return true
		}
	}
	return false
}

// simulatorOf returns the simulator that drives a train, or nil.
func (c *Cab) simulatorOf(trainID string) Simulator {
	if len(c.followed) == 0 || trainID != c.followed[0] {
		return nil
	}
	return c.options.Simulator
}

func (c *Cab) clockMs(t time.Time) int64 { return t.Sub(c.epoch).Milliseconds() }
