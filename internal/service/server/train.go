package server

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// quietFor is how long after its last step or Status a train gets a tick or a
// repeat. A train that speaks ten times a second needs neither.
const quietFor = 140 * time.Millisecond

// train is one id in the fleet. It outlasts its journeys.
type train struct {
	service       *Service
	id            string
	statusSubject string
	named         bool
	lane          lane
	// settledUntil is the instant up to which the train is sure to need no tick.
	settledUntil atomic.Int64

	mu sync.Mutex
	// claiming is set until the Owner has answered, and gone once the train has left.
	claiming, gone bool
	lease          Lease
	journey        *journey // nil before the first input, and after an End
	// checkpoint is what a next journey or process would start from; nil for nothing.
	checkpoint  *pb.Checkpoint
	lastSession uint64
	lastInput   instant
	// contestedUntil is when a rival last seen to command the train counts as gone.
	contestedUntil instant
	// handled has the fingerprints of messages, once the process is leaving.
	handled []uint64
	reports reportLimit
	out     output
}

func newTrain(s *Service, id string, checkpoint *pb.Checkpoint) *train {
	t := &train{service: s, id: id, statusSubject: wire.Subject(id, wire.TopicStatus), checkpoint: checkpoint, lastInput: s.now()}
	_, t.named = slices.BinarySearch(s.config.Trains, id)
	t.claiming = s.config.Owner != nil
	t.lane.taken = t.claiming
	return t
}

func (t *train) claimed(lease Lease) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.claiming, t.lease = false, lease
	defer t.service.claims.Add(-1)
	if lease == nil || t.gone {
		t.leave()
		return
	}
	t.checkpoint = cmp.Or(lease.Inherited(), t.checkpoint)
	t.lane.mu.Lock()
	defer t.lane.mu.Unlock()
	t.handOn()
}

// holds reports whether this process may still command the train, and drops it if not.
func (t *train) holds() bool {
	if t.lease != nil && t.lease.Remaining() <= 0 {
		t.service.log.Warn("lost the lease on a train", zap.String("train", t.id))
		t.closeJourney()
		t.leave()
	}
	return !t.gone && !t.claiming
}

func (t *train) leave() {
	if t.lease != nil {
		t.lease.Release()
		t.lease = nil
	}
	if !t.gone {
		t.gone = true
		t.service.remove(t, t.checkpoint)
		t.lane.close(true)
	}
}

// decoded reuses decoded inputs, which would be much of a fleet's garbage. An input is journalled before handle returns, and not needed after.
var decoded = sync.Pool{New: func() any { return new(wire.Received) }}

func (t *train) handle(m *message) {
	if m.topic.IsQuestion() {
		t.answerQuestion(m)
		return
	}
	// Decoding can take long, and must not hold up the ticks.
	received := decoded.Get().(*wire.Received)
	defer decoded.Put(received)
	var save saved
	var err error
	if m.topic == wire.TopicRestore {
		*received = wire.Received{}
		save, err = decodeSaved(m.data)
	} else {
		*received, err = wire.DecodeInput(m.topic, m.data)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.holds() {
		return
	}
	now := t.service.now()
	t.lastInput = now
	t.noteHandled(m)
	switch {
	case t.journey != nil:
	case save.core != nil:
		t.begin(now) // The load replaces all that a checkpoint would bring back.
	default:
		t.resume(now)
	}
	t.noticeDrops(now)
	if waited := now - m.arrived; err == nil && received.End == nil && t.service.config.Clock == Wall && waited > t.service.longestWait() {
		err = fmt.Errorf("it is stale: it waited %.1f s behind this train's other inputs", waited.Seconds())
	}
	switch {
	case err != nil:
		t.refuse(m.topic, err, now)
	case save.core != nil:
		t.restore(save, now)
	case received.End != nil && t.journey.odometry.supersedes(*received.End):
		t.reject("the end is stale: its session has given way to another")
	case received.End != nil:
		t.finish(m, "the journey has ended", nil)
		return
	default:
		t.take(m, received, now)
	}
	t.brakeIfContested(now)
	t.respond(m, now)
	settledUntil := min(t.journey.stepped, t.out.statusAt) + quietFor
	if t.reports.suppressed > 0 {
		settledUntil = now
	}
	t.settledUntil.Store(int64(settledUntil))
}

// longestWait is the age at which a queued input would mislead on the wall clock.
func (s *Service) longestWait() time.Duration { return seconds(s.config.Params.OdometryTimeoutS) }

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// noticeDrops tells the supervisor of messages that never reached handle.
func (t *train) noticeDrops(now instant) {
	if d := t.lane.takeDrops(); d.count > 0 {
		t.reject(fmt.Sprintf("%d inputs were dropped: they come faster than they can be handled", d.count))
		if d.balises {
			t.lose("trackside messages were dropped in a flood of inputs", now)
		}
	}
	// The supervisor finds the gap in a source that numbers its balises.
	if losses := t.service.losses.Load(); losses != t.journey.losses {
		if t.journey.losses = losses; t.journey.unstampedBalises {
			t.lose("the link to the broker failed, and trackside messages have no stamps to show a gap", now)
		}
	}
}

// tick keeps a quiet train supervised, and its Status fresh.
func (t *train) tick(full, quiet bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.holds() {
		return
	}
	s, now := t.service, t.service.now()
	if !t.named && (t.journey == nil || t.silentTooLong(now)) {
		t.retire(now)
		return
	}
	if t.journey == nil {
		t.resume(now)
	}
	t.noticeDrops(now)
	t.watchJournal()
	t.summariseReports(now)
	t.storeLine(now)
	if quiet && s.config.Clock == Wall && t.journey.begun && now-t.journey.stepped >= quietFor {
		t.step(&supervisor.Input{TimeS: t.timeS(now)}, now)
	}
	if full && t.journey.odometry.received {
		s.metrics.inputAge.Observe((now - t.journey.odometry.at).Seconds())
	}
	if t.out.pending() || t.journey.unrecorded != nil || quiet && now-t.out.statusAt >= quietFor {
		t.respond(nil, now)
	}
}

// silentTooLong lets a pause on the sim clock last for as long as the fleet has room.
func (t *train) silentTooLong(now instant) bool {
	s := t.service
	return now-t.lastInput > s.config.RetireAfter && (s.config.Clock == Wall || s.fleet.size() >= s.config.MaxTrains)
}

// retire lets an ended or silent train go, unless a message has just come.
func (t *train) retire(now instant) {
	// A new train has no journey until its first message is handled.
	if now-t.lastInput < tickEvery || !t.lane.close(false) {
		return
	}
	switch {
	case t.journey == nil:
	case t.service.config.Clock == Sim && t.journey.begun:
		t.setAside()
	default:
		t.finish(nil, fmt.Sprintf("the train is retired after %v of silence", t.service.config.RetireAfter), t.unfinished())
	}
	t.leave()
}

func (t *train) shutDown() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.holds() && t.journey != nil {
		t.finish(nil, "the service is stopping", t.unfinished())
	}
	t.leave()
}
