package cluster

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func TestOwnersOnOneServer(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	link := s.as("onboard", url)
	a, _ := join(t, link, longLease)
	b, _ := join(t, link, longLease)
	c, _ := join(t, link, longLease)
	kv, err := s.admin(url).KeyValue(t.Context(), bucketName)
	require.NoError(t, err)

	t.Run("a race for a train has one winner", func(t *testing.T) {
		for round := range 3 {
			var racers sync.WaitGroup
			var winners [20]atomic.Int32
			for i := range winners {
				for _, o := range []*Owner{a, b, c} {
					racers.Go(func() {
						if l := tryClaim(o, fmt.Sprint("race", round, "-", i)); l != nil {
							winners[i].Add(1)
							t.Cleanup(l.Release)
						}
					})
				}
			}
			racers.Wait()
			var won int32
			for i := range winners {
				require.LessOrEqual(t, winners[i].Load(), int32(1))
				won += winners[i].Load()
			}
			require.Positive(t, won)
		}
	})
	t.Run("a release hands on the last checkpoint", func(t *testing.T) {
		l := claim(t, a, "r1")
		assert.Nil(t, l.Inherited())
		assert.Nil(t, tryClaim(b, "r1"))
		l.Save(&pb.Checkpoint{Session: 7})
		l.Save(&pb.Checkpoint{Session: 7, Tripped: true})
		l.Release()
		l = claim(t, b, "r1")
		assert.True(t, l.Inherited().GetTripped())
		assert.EqualValues(t, 7, l.Inherited().GetSession())

		l.Save(nil)
		l.Release()
		assert.Nil(t, claim(t, b, "r1").Inherited(), "an ended trip leaves nothing")
	})
	t.Run("a holder that left no trace is dead, and may have released the brake", func(t *testing.T) {
		_, err := kv.PutString(t.Context(), "train.r2", `{"holder":"long-gone"}`)
		require.NoError(t, err)
		assert.True(t, claim(t, a, "r2").Inherited().GetEmergency())
	})
	t.Run("a living holder is not proved gone", func(t *testing.T) {
		require.ErrorIs(t, a.proveGone(t.Context(), b.self.Load().name), jetstream.ErrKeyExists)
	})
	t.Run("a holder that has renewed since is not expelled", func(t *testing.T) {
		key := processPrefix + b.self.Load().name
		seen, err := kv.Get(t.Context(), key)
		require.NoError(t, err)
		eventually(t, "a renewal", func() bool {
			now, err := kv.Get(t.Context(), key)
			return err == nil && now.Revision() > seen.Revision()
		})
		assert.True(t, lostRace(remove(t.Context(), a.kv, key, seen.Revision())))
	})
	t.Run("a key that cannot be read counts as a trip", func(t *testing.T) {
		_, err := kv.PutString(t.Context(), "train.r3", `{"checkpoint":`)
		require.NoError(t, err)
		assert.True(t, claim(t, a, "r3").Inherited().GetTripped())
	})
	t.Run("a train whose key is deleted is dropped", func(t *testing.T) {
		l := claim(t, a, "r4")
		require.NoError(t, kv.Delete(t.Context(), "train.r4"))
		eventually(t, "the lease to end", func() bool { return l.Remaining() == 0 })
	})
	t.Run("a claim that went through after it was given up is released", func(t *testing.T) {
		_, err := kv.PutString(t.Context(), "train.r5", fmt.Sprintf(`{"holder":%q, "checkpoint":{"tripped":true}}`, a.self.Load().name))
		require.NoError(t, err)
		assert.True(t, claim(t, b, "r5").Inherited().GetTripped())
	})
	t.Run("a process that leaves frees its trains at once", func(t *testing.T) {
		d, leave := join(t, link, longLease)
		l := claim(t, d, "r6")
		l.Release()
		leave()
		assert.Zero(t, l.Remaining())
		assert.Nil(t, claim(t, a, "r6").Inherited())
	})
	t.Run("the role lets a bucket be read that needs flow control", func(t *testing.T) {
		for i := range 12 {
			eventuallyWorks(t, func() error {
				_, err := kv.Put(t.Context(), fmt.Sprint("ballast.", i), make([]byte, 512<<10))
				return err
			})
		}
		d, _ := join(t, link, longLease)
		assert.NoError(t, d.js.Conn().LastError())
	})
}

func TestACutOffHolderStopsBeforeAnotherStarts(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard")
	url := s.single().Client
	link := linktest.New(t, url)
	cutOff, _ := join(t, s.as("onboard", link.URL()), minLease)
	old := claim(t, cutOff, "r1")
	old.Save(&pb.Checkpoint{Session: 1})
	// The holder's lease is the one that counts, not the taker's.
	other, _ := join(t, s.as("onboard", url), longLease)
	eventually(t, "the checkpoint", func() bool { return other.sees("r1").checkpoint != nil })

	link.Cut()
	taken := claim(t, other, "r1")
	require.Zero(t, old.Remaining())
	require.Error(t, cutOff.Ready())
	assert.True(t, cutOff.Elsewhere("r2"), "without a lease it leaves every train to others")

	// What it had sent meanwhile now arrives, late.
	old.Save(&pb.Checkpoint{Session: 2})
	old.Release()
	link.Mend()
	claim(t, cutOff, "r2")
	assert.Zero(t, old.Remaining())
	assert.Nil(t, tryClaim(cutOff, "r1"))
	assert.Positive(t, taken.Remaining())
	assert.EqualValues(t, 1, other.sees("r1").checkpoint.GetSession())
}

func TestAnOutageShorterThanTheLeaseCostsNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard")
	server := s.single()
	link := linktest.New(t, server.Client)
	o, _ := join(t, s.as("onboard", link.URL()), longLease)
	l := claim(t, o, "r1")

	// Both a renewal and a save time out, and go through afterwards.
	link.Cut()
	l.Save(&pb.Checkpoint{Session: 1})
	time.Sleep(requestTimeout + 2*renewEvery)
	link.Mend()
	l.Save(&pb.Checkpoint{Session: 2})
	eventually(t, "the second save", func() bool { return o.sees("r1").checkpoint.GetSession() == 2 })

	link.LeadTo("")
	server.process.kill()
	l.Save(&pb.Checkpoint{Session: 3, Tripped: true})
	link.LeadTo(server.start().Client)
	eventually(t, "the save made while the server was down", func() bool { return o.sees("r1").checkpoint.GetTripped() })
	ends := *o.self.Load().until.Load()
	eventually(t, "a renewal", func() bool { return time.Until(ends)+renewEvery/2 < l.Remaining() })
}

func TestOwnersMendABucketThatIsLost(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	o, _ := join(t, s.as("onboard", url), minLease)
	old := claim(t, o, "r1")
	require.NoError(t, s.admin(url).DeleteKeyValue(t.Context(), bucketName))
	eventually(t, "the lease to end", func() bool { return old.Remaining() == 0 })
	old.Release()
	claim(t, o, "r1")
	assert.Zero(t, old.Remaining())
}

func TestJoinSaysWhatIsWrong(t *testing.T) {
	t.Parallel()
	broker, err := bus.StartBroker(bus.AnyPort)
	require.NoError(t, err)
	defer broker.Close()
	s := newSite(t, "onboard", "admin", "observer")
	url := s.single().Client
	_, err = s.admin(url).CreateKeyValue(t.Context(), jetstream.KeyValueConfig{Bucket: bucketName, TTL: time.Minute})
	require.NoError(t, err)

	for want, link := range map[string]bus.Options{
		"has no JetStream":      {URL: broker.URL()},
		"must have no TTL":      s.as("onboard", url),
		"Permissions Violation": s.as("observer", url),
	} {
		_, err := Join(t.Context(), link, DefaultLease, testLog(t))
		require.ErrorContains(t, err, want)
	}
	_, err = Join(t.Context(), bus.Options{URL: broker.URL()}, time.Second, testLog(t))
	require.ErrorContains(t, err, "must be from 2s")
}

func TestALeaseRunsOut(t *testing.T) {
	var m member
	assert.Zero(t, m.remaining())
	m.until.Store(new(time.Now().Add(time.Hour)))
	assert.InDelta(t, time.Hour, m.remaining(), float64(patience))
	m.until.Store(new(time.Now().Add(-time.Second)))
	assert.Zero(t, m.remaining())
}

func TestTrainsFallEvenlyAndToOneProcessEach(t *testing.T) {
	v, shares := newView(), map[string]int{}
	for _, name := range []string{"host_aaaa", "host_aaab", "other_zq4k"} {
		v.processes[name] = process{}
	}
	for i := range 3000 {
		for name := range v.processes {
			if v.prefers(fmt.Sprint("r", i), name) {
				shares[name]++
			}
		}
	}
	total := 0
	for name := range v.processes {
		assert.InDelta(t, 1000, shares[name], 150, name)
		total += shares[name]
	}
	assert.Equal(t, 3000, total)
}

func FuzzDecodeTrain(f *testing.F) {
	for _, seed := range []string{``, `{}`, `null`, `{"holder":"a"}`, `{"checkpoint":null}`, `{"holder":"a", "checkpoint":{"session":"7", "later":1}}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		state := decodeTrain("r1", data)
		require.True(t, state.holder != "" || state.checkpoint != nil, "a key is never read as a fresh start")
		encoded, err := encodeTrain(state)
		require.NoError(t, err)
		again := decodeTrain("r1", encoded)
		require.Equal(t, state.holder, again.holder)
		require.Equal(t, state.checkpoint.GetTripped(), again.checkpoint.GetTripped())
		_, lease := decodeProcess(data)
		require.LessOrEqual(t, lease, maxLease)
	})
}
