package cluster

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// lease is a member's hold on one train. One goroutine takes it and keeps its key.
type lease struct {
	owner     *Owner
	member    *member
	trainID   string
	inherited *pb.Checkpoint
	revision  uint64
	// since is the revision of the claim, and 0 before it.
	since   atomic.Uint64
	revoked atomic.Bool

	mu sync.Mutex
	// wanted is what the train's key should say.
	wanted   trainState
	released bool
	changed  chan struct{}
	over     chan struct{}
}

var errTaken = errors.New("another process holds the train")

func (l *lease) Remaining() time.Duration {
	if l.revoked.Load() {
		return 0
	}
	return l.member.remaining()
}

func (l *lease) Inherited() *pb.Checkpoint { return l.inherited }

func (l *lease) Save(c *pb.Checkpoint) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.wanted.checkpoint = c
	l.wake()
}

func (l *lease) Release() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.wanted.holder, l.released = "", true
	l.wake()
}

func (l *lease) wake() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}

func (l *lease) key() string { return trainPrefix + l.trainID }

func (l *lease) take(ctx context.Context) bool {
	o := l.owner
	o.mu.RLock()
	first := o.view.prefers(l.trainID, l.member.name)
	o.mu.RUnlock()
	if !first && bus.Sleep(ctx, headStart) != nil {
		return false
	}
	for l.member.remaining() > 0 {
		// A write that has had its turn is seen through, or it would only have to be undone.
		err := o.turns.do(ctx, func(context.Context) error { return briefly(o.ctx, l.claim) })
		if err == nil || errors.Is(err, errTaken) {
			return err == nil
		}
		if bus.Sleep(ctx, retryAfter/4) != nil {
			o.log.Warn("cannot claim a train, so it stays braked", zap.String("train", l.trainID), zap.Error(err))
			break
		}
	}
	return false
}

func (l *lease) claim(ctx context.Context) error {
	o, self := l.owner, l.member.name
	o.mu.RLock()
	h, known := o.view.trains[l.trainID]
	taken, gone := o.view.heldByAnother(l.trainID, self), o.view.gone[h.holder]
	o.mu.RUnlock()
	orphan := h.holder != "" && h.holder != self
	switch {
	case taken:
		return errTaken
	case orphan && !gone:
		// The view will show the outcome, for the next try.
		return errors.Join(errors.New("the last holder may be alive"), o.proveGone(ctx, h.holder))
	case orphan && h.checkpoint == nil:
		// It may have released the brake, and died before its checkpoint was written.
		h.checkpoint = &pb.Checkpoint{TrainId: l.trainID, Emergency: true}
	}
	state := trainState{holder: self, checkpoint: h.checkpoint}
	value, err := encodeTrain(state)
	switch {
	case err != nil:
	case known:
		l.revision, err = o.kv.Update(ctx, l.key(), value, h.revision)
	default:
		l.revision, err = o.kv.Create(ctx, l.key(), value)
	}
	if err != nil {
		return err
	}
	l.inherited, l.wanted = h.checkpoint, state
	l.since.Store(l.revision)
	if orphan {
		o.takeovers.Add(1)
		o.log.Warn("took over a train", zap.String("train", l.trainID), zap.String("from", h.holder))
	}
	return nil
}

// keep writes each change until the train is released. It goes on trying after the
// lease has run out, so that a trip during an outage still reaches the next holder.
func (l *lease) keep() {
	o := l.owner
	for {
		select {
		case <-l.changed:
		case <-o.ctx.Done():
			return
		}
		l.mu.Lock()
		wanted, released := l.wanted, l.released
		l.mu.Unlock()
		err := o.turns.do(o.ctx, func(ctx context.Context) error { return l.write(ctx, wanted) })
		switch {
		case errors.Is(err, errTaken):
			l.revoked.Store(true)
			return
		case err == nil && released:
			return
		case err != nil && bus.Sleep(o.ctx, retryAfter) == nil:
			l.wake()
		}
	}
}

func (l *lease) write(ctx context.Context, state trainState) error {
	kv := l.owner.kv
	value, err := encodeTrain(state)
	if err != nil {
		return err
	}
	revision := l.revision
	if state == (trainState{}) {
		err = remove(ctx, kv, l.key(), revision)
	} else {
		revision, err = kv.Update(ctx, l.key(), value, revision)
	}
	if err == nil {
		l.revision = revision
	}
	if lostRace(err) {
		return errors.Join(err, l.catchUp(ctx))
	}
	return err
}

// catchUp tells a write of ours whose answer was lost from a key that is no longer ours.
func (l *lease) catchUp(ctx context.Context) error {
	entry, err := l.owner.kv.Get(ctx, l.key())
	switch {
	case errors.Is(err, jetstream.ErrKeyNotFound) && !l.mayStillHold():
		return errTaken
	case err != nil || entry.Revision() < l.revision:
		return err
	}
	if decodeTrain(l.trainID, entry.Value()).holder != l.member.name {
		return errTaken
	}
	l.revision = entry.Revision()
	return nil
}

// mayStillHold reports whether the view has yet to show that the key is gone. A
// replica that lags behind our claim finds no key either.
func (l *lease) mayStillHold() bool {
	o := l.owner
	o.mu.RLock()
	defer o.mu.RUnlock()
	// Revisions begin again in a bucket that was lost, and the process then has a new name.
	behind := o.view.revision < l.revision && l.member == o.self.Load()
	return behind || o.view.trains[l.trainID].holder == l.member.name
}
