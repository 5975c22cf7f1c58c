package cluster

import (
	"context"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// emptyReplica writes through the leader, and reads as a server does that has yet to catch up.
type emptyReplica struct{ jetstream.KeyValue }

func (emptyReplica) Get(context.Context, string) (jetstream.KeyValueEntry, error) {
	return nil, jetstream.ErrKeyNotFound
}

// deadWatcher is one whose context ended while the client was setting it up.
type deadWatcher struct {
	jetstream.KeyValue
	jetstream.KeyWatcher
}

func (d deadWatcher) WatchAll(context.Context, ...jetstream.WatchOpt) (jetstream.KeyWatcher, error) {
	return d, nil
}

func (deadWatcher) Updates() <-chan jetstream.KeyValueEntry { return nil }

func TestAReplicaThatLagsCostsNoTrain(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard")
	link := s.as("onboard", s.single().Client)
	joined, _ := join(t, link, longLease)
	kv := joined.kv
	// This one has no goroutines, so its view is what the test makes it.
	o := &Owner{kv: emptyReplica{kv}, lease: longLease, view: newView()}
	m := newMember()
	o.self.Store(m)
	// loseAnswer has a write go through, and the writer not know.
	loseAnswer := func(key string) (entry jetstream.KeyValueEntry) {
		eventuallyWorks(t, func() (err error) {
			if entry, err = kv.Get(t.Context(), key); err == nil {
				_, err = kv.Put(t.Context(), key, entry.Value())
			}
			return err
		})
		return entry
	}

	require.NoError(t, o.renew(t.Context(), m))
	loseAnswer(processPrefix + m.name)
	err := o.renew(t.Context(), m)
	require.True(t, lostRace(err), "%v", err)

	l := &lease{owner: o, member: m, trainID: "r1"}
	require.NoError(t, l.claim(t.Context()))
	claimed := loseAnswer(l.key())
	save := func() error {
		return l.write(t.Context(), trainState{holder: l.member.name, checkpoint: &pb.Checkpoint{Tripped: true}})
	}
	require.NotErrorIs(t, save(), errTaken, "the view is behind the claim")
	o.view.apply(claimed)
	require.NotErrorIs(t, save(), errTaken, "the view has the claim")

	// What is really gone is still found to be.
	require.NoError(t, kv.Delete(t.Context(), l.key()))
	delete(o.view.trains, "r1")
	require.ErrorIs(t, save(), errTaken)
	require.NoError(t, kv.Delete(t.Context(), processPrefix+m.name))
	assert.ErrorIs(t, o.renew(t.Context(), m), errExpelled)
}

func TestAWatcherThatEndsAtItsStartIsNotWaitedFor(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	o := &Owner{kv: deadWatcher{}, ctx: ctx}
	assert.ErrorIs(t, o.watch(), context.Canceled)
}

func TestAKeyDeletedWhileNobodyWatchedEndsItsLease(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard")
	joined, _ := join(t, s.as("onboard", s.single().Client), longLease)
	o := &Owner{kv: joined.kv, log: joined.log, view: newView(), leases: map[string]*lease{}, watching: func() {}}
	o.ctx, o.stop = context.WithCancel(t.Context())
	o.self.Store(newMember())
	l := o.newLease("r1", o.self.Load())
	require.NoError(t, l.claim(t.Context()))
	require.NoError(t, o.kv.Delete(t.Context(), l.key()))

	o.workers.Go(o.watchUntilClosed)
	defer o.workers.Wait()
	defer o.stop()
	eventually(t, "the lease to end", l.revoked.Load)
}

func TestABucketInMemoryIsRefused(t *testing.T) {
	t.Parallel()
	s := newSite(t, "admin")
	js := s.admin(s.single().Client)
	eventuallyWorks(t, func() error {
		_, err := js.CreateKeyValue(t.Context(), jetstream.KeyValueConfig{Bucket: bucketName, LimitMarkerTTL: markerTTL, Storage: jetstream.MemoryStorage})
		return err
	})
	_, err := openBucket(t.Context(), js)
	assert.ErrorIs(t, err, errUnfitBucket)
}
