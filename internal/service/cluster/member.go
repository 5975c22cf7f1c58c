package cluster

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
)

// A process has one lease for all its trains, so a fleet of any size costs one
// write a second. Why two never command one train:
//
//  1. The holder counts its lease from before it sent a renewal that was accepted.
//  2. Another counts the same lease from after it saw that renewal, so ends later.
//  3. It then deletes the holder's key, on condition that the renewal is still the last.
//  4. A renewal is on condition that the key is the holder's own last, so fails from then on.
//  5. A train is taken only from a process whose key is deleted. A living one may give it
//     away, once it has stopped commanding it.
//
// No clock is compared with another, and a pause or a late message only makes a
// write fail.

const (
	// The holder leaves one part in driftShare of its lease unused, for clocks that run at different rates.
	driftShare = 20
	// renewEvery must be well under requestTimeout, or the watcher takes the silence for a fault.
	renewEvery = 500 * time.Millisecond
)

var errExpelled = errors.New("this process's key has been deleted")

// member is this process under one name. After an expulsion it takes another.
type member struct {
	name     string
	revision uint64 // the renewing goroutine's own
	until    atomic.Pointer[time.Time]
}

var unfitForKey = regexp.MustCompile(`[^A-Za-z0-9-]`)

func newMember() *member {
	host, _ := os.Hostname() // It is only a hint for whoever reads the bucket.
	return &member{name: unfitForKey.ReplaceAllString(host, "-") + "_" + strings.ToLower(rand.Text()[:16])}
}

func (m *member) remaining() time.Duration {
	until := m.until.Load()
	if until == nil {
		return 0
	}
	// The monotonic clock stands still while a machine is suspended, and the time of day does not.
	now := time.Now()
	return max(min(until.Sub(now), until.Round(0).Sub(now)), 0)
}

// renew writes the member's key, the first time too.
func (o *Owner) renew(ctx context.Context, m *member) error {
	value, err := json.Marshal(o.describe())
	if err != nil {
		return err
	}
	key, sent := processPrefix+m.name, time.Now()
	revision, err := o.kv.Update(ctx, key, value, m.revision)
	if err == nil {
		m.revision = revision
		m.until.Store(new(sent.Add(o.lease - o.lease/driftShare)))
	}
	if !lostRace(err) {
		return err
	}
	// An earlier renewal may have gone through with its answer lost.
	entry, readErr := o.kv.Get(ctx, key)
	switch {
	case errors.Is(readErr, jetstream.ErrKeyNotFound):
		// A replica that is catching up says so of a key that lives.
		if o.proveGone(ctx, m.name) == nil {
			return errExpelled
		}
	case readErr == nil && len(entry.Value()) == 0:
		return errExpelled
	case readErr == nil:
		m.revision = entry.Revision()
	}
	return err
}

func (o *Owner) renewUntilClosed() {
	trouble := outage{log: o.log, begun: "cannot renew the lease; trains are supervised until it runs out", over: "the lease is renewed again"}
	steadySince := time.Now()
	for {
		select {
		case <-o.ctx.Done():
			return
		case <-o.news:
		case <-time.After(renewEvery):
		}
		m := o.self.Load()
		o.expectLeavers(m)
		began := time.Now()
		err := briefly(o.ctx, func(ctx context.Context) error { return o.renew(ctx, m) })
		trouble.note(err)
		switch {
		case errors.Is(err, errExpelled):
			o.startAgain(m)
		case errors.Is(err, jetstream.ErrNoStreamResponse) && m.remaining() == 0:
			// The servers may have lost the bucket. The next renewal shows whether it is back.
			_ = briefly(o.ctx, func(ctx context.Context) error { _, err := openBucket(ctx, o.js); return err })
		}
		if err != nil || time.Since(began) > o.lease/2 {
			steadySince = time.Now()
		}
		if err == nil {
			o.expelSilent(m, time.Since(steadySince))
		}
	}
}

func (o *Owner) startAgain(old *member) {
	left := old.remaining()
	old.until.Store(nil)
	o.log.Error("this process was taken for dead, and has lost its trains; it joins again", zap.String("process", old.name))
	// Only a bucket that has lost data ends a lease early, and then others' leases still run too.
	if left > 0 {
		_ = bus.Sleep(o.ctx, o.lease) // What follows looks at the context itself.
	}
	o.self.Store(newMember())
}

func (o *Owner) expelSilent(self *member, steadyFor time.Duration) {
	silent := map[string]uint64{}
	o.mu.RLock()
	for name, p := range o.view.processes {
		// What kept us from renewing may have kept the others too, so they get time to recover.
		if name != self.name && time.Since(p.seen) > p.lease && steadyFor > p.lease/4 {
			silent[name] = p.revision
		}
	}
	o.mu.RUnlock()
	// One time limit for all, so that our own renewal is not put off.
	ctx, cancel := context.WithTimeout(o.ctx, min(requestTimeout, o.lease/4))
	defer cancel()
	for name, revision := range silent {
		if remove(ctx, o.kv, processPrefix+name, revision) == nil {
			o.log.Warn("a process has not renewed its lease; its trains are free to be taken over", zap.String("process", name))
		}
	}
}

// proveGone settles whether a process that seems to have no key is dead. Only a
// write can: it succeeds if the key is absent, and a process has its key before any train.
func (o *Owner) proveGone(ctx context.Context, name string) error {
	_, err := o.kv.Create(ctx, processPrefix+name, nil, jetstream.KeyTTL(markerTTL))
	return err
}
