package cluster

import (
	"context"
	"errors"
	"hash/crc64"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
)

// view is this process's copy of the bucket. It may lag.
type view struct {
	// revision is that of the last entry.
	revision  uint64
	processes map[string]process
	// gone are processes that can never renew again. No name is used twice.
	gone   map[string]bool
	trains map[string]holding
}

// process is the last renewal seen of one.
type process struct {
	processValue
	revision uint64
	lease    time.Duration
	seen     time.Time
}

// holding is a train's key.
type holding struct {
	revision uint64
	trainState
}

func newView() *view {
	return &view{processes: map[string]process{}, gone: map[string]bool{}, trains: map[string]holding{}}
}

func (v *view) apply(e jetstream.KeyValueEntry) {
	v.revision = e.Revision()
	present := e.Operation() == jetstream.KeyValuePut
	if name, ok := strings.CutPrefix(e.Key(), processPrefix); ok {
		delete(v.processes, name)
		if present && len(e.Value()) > 0 {
			value, lease := decodeProcess(e.Value())
			v.processes[name] = process{value, e.Revision(), lease, time.Now()}
		} else {
			v.gone[name] = true
		}
	}
	if id, ok := strings.CutPrefix(e.Key(), trainPrefix); ok {
		delete(v.trains, id)
		if present {
			v.trains[id] = holding{e.Revision(), decodeTrain(id, e.Value())}
		}
	}
}

func (v *view) heldByAnother(trainID, self string) bool {
	holder := v.trains[trainID].holder
	_, lives := v.processes[holder]
	return lives && holder != self
}

var scoreTable = crc64.MakeTable(crc64.ECMA)

// score ranks the processes for a train, by rendezvous hashing.
func score(process, trainID string) uint64 {
	// A checksum alone is linear, and would share the trains unevenly.
	const golden = 0x9e3779b97f4a7c15
	return crc64.Checksum([]byte(process+" "+trainID), scoreTable) * golden
}

// prefers reports whether a train falls to this process.
func (v *view) prefers(trainID, self string) bool {
	own := score(self, trainID)
	for name, p := range v.processes {
		if !p.Leaving && score(name, trainID) > own {
			return false
		}
	}
	return true
}

func (o *Owner) watchUntilClosed() {
	for {
		err := o.watch()
		if bus.Sleep(o.ctx, retryAfter) != nil {
			return
		}
		o.log.Debug("watching the bucket again", zap.Error(err))
	}
}

// watch reads the whole bucket and then follows it. A watcher dies with the server that
// serves it, and is slow to notice. Our own renewals come through it twice a second, so
// a longer silence means that it has died.
func (o *Owner) watch() error {
	ctx, cancel := context.WithCancel(o.ctx)
	defer cancel()
	silence := time.AfterFunc(requestTimeout, cancel)
	defer silence.Stop()
	watcher, err := o.kv.WatchAll(ctx)
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		// The client never closes the channel of a watcher that ended while it was being set up.
		discard(watcher.Updates())
		return ctx.Err()
	}
	// changed has each train's last revision, also where that deleted its key.
	fresh, changed := newView(), map[string]uint64{}
	// The channel closes with the context, once it has been emptied.
	for e := range watcher.Updates() {
		silence.Reset(requestTimeout)
		switch {
		case fresh == nil && e != nil:
			o.update(e)
		case e != nil:
			fresh.apply(e)
			if id, ok := strings.CutPrefix(e.Key(), trainPrefix); ok {
				changed[id] = e.Revision()
			}
		case fresh != nil:
			o.replaceView(fresh, changed)
			fresh, changed = nil, nil
		}
	}
	return errors.New("the watcher fell silent")
}

// discard frees a sender that may be waiting for room.
func discard(updates <-chan jetstream.KeyValueEntry) {
	for open := true; open; {
		select {
		case _, open = <-updates:
		case <-time.After(retryAfter):
			return
		}
	}
}

func (o *Owner) update(e jetstream.KeyValueEntry) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.view.apply(e)
	if id, ok := strings.CutPrefix(e.Key(), trainPrefix); ok {
		o.reconcile(id, e.Revision())
	} else if name := strings.TrimPrefix(e.Key(), processPrefix); o.view.processes[name].Leaving && o.expected[name] == nil && !o.leaving {
		o.renewSoon()
	}
}

func (o *Owner) replaceView(fresh *view, changed map[string]uint64) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for name, p := range fresh.processes {
		if old := o.view.processes[name]; old.revision == p.revision {
			fresh.processes[name] = old
		}
	}
	o.view = fresh
	for id, revision := range changed {
		o.reconcile(id, revision)
	}
	o.watching()
}

// reconcile acts on a train's key that is not as this process believes. The Owner is locked.
func (o *Owner) reconcile(trainID string, revision uint64) {
	h, l, self := o.view.trains[trainID], o.leases[trainID], o.self.Load()
	switch {
	case l != nil:
		// No process takes a key from one that lives, but an administrator can.
		if since := l.since.Load(); since != 0 && revision > since && h.holder != l.member.name {
			l.revoked.Store(true)
		}
	case h.holder == self.name && !o.closing:
		o.takeUnclaimed(trainID, h, self)
	}
}
