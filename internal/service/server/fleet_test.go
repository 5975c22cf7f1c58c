package server

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func TestTrainsAppearUpToTheLimitAndLeaveWhenTheyEnd(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(c *Config) { c.MaxTrains = 2 })
	third := r.watch("t3")
	for _, id := range []string{"t1", "t2"} {
		assert.Empty(t, r.askFor(id, wire.TopicTrain, trainJSON).Error)
	}
	refusal := r.askFor("t3", wire.TopicTrain, trainJSON)
	assert.Contains(t, refusal.Error, "limit of 2 trains")
	assert.Nil(t, refusal.Status)
	third.event("limit of 2 trains")
	assert.Contains(t, r.askFor("t/4", wire.TopicTrain, trainJSON).Error, "letters, digits")

	last := r.ask(wire.TopicEnd, `{}`).Status
	assert.True(t, last.Ended && braked(last))
	eventually(t, "t1 to leave", func() bool { return slices.Equal(r.service.Trains(), []string{"t2"}) })
	assert.Empty(t, r.askFor("t3", wire.TopicTrain, trainJSON).Error)
}

func TestASilentTrainIsRetiredAndComesBackBraked(t *testing.T) {
	t.Parallel()
	r := newRig(t, onWallClock, func(c *Config) { c.RetireAfter = time.Nanosecond })
	w := r.watch("t1")
	var c cruise
	_, err := w.Step(t.Context(), c.at(0))
	require.NoError(t, err)
	assert.True(t, braked(w.status("the last status", ended)))
	w.event("retired")
	eventually(t, "t1 to leave", func() bool { return len(r.service.Trains()) == 0 })
	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, r.stamped(1, 2, 1, 20, 72))
}

func TestRememberedTrainsAreBounded(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(c *Config) { c.MaxTrains = 2 })
	for i := range 100 {
		id := fmt.Sprint("t", i)
		r.service.remove(&train{id: id}, &pb.Checkpoint{TrainId: id, Session: uint64(i)})
	}
	assert.LessOrEqual(t, len(r.service.fleet.checkpoints), 2*checkpointsPerTrain)
	assert.Contains(t, r.service.fleet.checkpoints, "t99")
}

func TestAStuckTrainDropsOnlyItsOwnInputs(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	flooded := r.watch("t1")
	r.underWay("green")
	// Taking its lane stands for a backlog that takes for ever to work off.
	stuck := r.service.fleet.find("t1")
	eventually(t, "the lane", func() bool {
		stuck.lane.mu.Lock()
		defer stuck.lane.mu.Unlock()
		wasFree := !stuck.lane.taken
		stuck.lane.taken = true
		return wasFree
	})
	for range maxQueuedMessages {
		require.NoError(t, r.conn.Publish(wire.Subject("t1", wire.TopicCode), nil))
	}
	assert.Contains(t, r.ask(wire.TopicSignal, `{"aspect":"red"}`).Error, "faster than they can be handled")
	assert.Equal(t, "input-lost", flooded.status("the brake", braked).Decision.Rule)

	var c cruise
	other := r.watch("t2")
	d, err := other.Step(t.Context(), c.at(0))
	require.NoError(t, err)
	assert.Equal(t, "released", d.Brake.String())
	stuck.lane.close(true)
	stuck.lane.pop()
}

func TestABurstIsHandledInOrderAndWhole(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	var c cruise
	const steps = 3000
	for i := range steps {
		require.NoError(t, w.Publish(c.at(float64(i)/10)))
	}
	last := w.status("the last odometry", func(s *pb.Status) bool { return s.OdometryStamp.GetSeq() == steps })
	assert.True(t, released(last), "%v", last)
	r.stop()
	assert.Greater(t, verifyJournals(t, r.config.JournalDir, "t1")[0].Matched, uint64(steps))
}

func TestAFloodOfBadInputIsReportedInBrief(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	r.underWay("green")
	began := time.Now()
	for range 2000 {
		require.NoError(t, r.conn.Publish(wire.Subject("t1", wire.TopicDriver), []byte("\xff")))
	}
	assert.NotEmpty(t, r.ask(wire.TopicDriver, "\xff").Error, "a request is always told")
	w.event("more inputs were rejected")
	assert.LessOrEqual(t, len(w.matching("neither")), reportsPerSecond*int(time.Since(began).Seconds()+2))
}

// registry is the shared state behind the Owner of each process in a test.
type registry struct {
	mu           sync.Mutex
	holder       *lease
	checkpoint   *pb.Checkpoint
	mayBeGranted chan struct{}
}

type lease struct {
	*registry
	lapsed atomic.Bool
}

func (g *registry) Elsewhere(string) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.holder != nil && !g.holder.lapsed.Load()
}

func (g *registry) Held(id string) bool { return g.Elsewhere(id) }

func (*registry) Attach(Host) error         { return nil }
func (*registry) RoomElsewhere(string) bool { return false }
func (*registry) Leave(context.Context)     {}
func (*registry) Departing(string) string   { return "" }

func (*lease) HandOver(func() (*pb.Checkpoint, *pb.Handover)) <-chan struct{} { return nil }

func (g *registry) Claim(_ string, done func(Lease)) {
	go func() {
		<-g.mayBeGranted
		g.mu.Lock()
		var granted Lease
		if g.holder == nil || g.holder.lapsed.Load() {
			g.holder = &lease{registry: g}
			granted = g.holder
		}
		g.mu.Unlock()
		done(granted)
	}()
}

func (l *lease) Remaining() time.Duration {
	if l.lapsed.Load() {
		return 0
	}
	return 700 * time.Millisecond
}

func (l *lease) Inherited() *pb.Checkpoint { l.mu.Lock(); defer l.mu.Unlock(); return l.checkpoint }
func (l *lease) Save(c *pb.Checkpoint)     { l.mu.Lock(); defer l.mu.Unlock(); l.checkpoint = c }
func (l *lease) Release()                  { l.lapsed.Store(true) }

func TestALeaseGatesATrainAndItsTakeoverIsARestart(t *testing.T) {
	t.Parallel()
	g := &registry{mayBeGranted: make(chan struct{})}
	var sunk atomic.Int64
	r := newRig(t, func(c *Config) {
		c.Owner, c.JournalDir = g, ""
		c.Sink = func(subject string, e *pb.Event) {
			if subject == wire.Subject("t1", wire.TopicIntervention) && e.Rule == "signal-passed" {
				sunk.Add(1)
			}
		}
	})
	first := r.service
	r.start()
	w := r.watch("t1")
	var c cruise
	require.NoError(t, w.Publish(c.at(0)))
	eventually(t, "both to claim", func() bool { return len(first.Trains())+len(r.service.Trains()) == 2 })
	close(g.mayBeGranted)
	held := w.status("the inputs that waited", released)
	assert.Equal(t, 0.7, held.ValidForS)
	eventually(t, "one to give way", func() bool { return len(first.Trains())+len(r.service.Trains()) == 1 })

	r.trip()
	eventually(t, "the sink", func() bool { return sunk.Load() == 1 })
	// The other would rightly claim the train for an input that it took after the lapse.
	r.settle(first, r.service)
	g.holder.lapsed.Store(true)
	eventually(t, "the holder to let go", func() bool { return len(first.Trains())+len(r.service.Trains()) == 0 })
	require.NoError(t, w.Publish(c.at(12)))
	taken := w.status("the takeover", func(s *pb.Status) bool { return s.Session > held.Session })
	assert.Equal(t, pb.Mode_MODE_TRIPPED, taken.Decision.Mode)
	assert.Equal(t, held.TrainName, taken.TrainName)
}
