package server

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// checkpointsPerTrain bounds, by the train limit, the trains that left in mid-journey
// and are remembered.
const checkpointsPerTrain = 4

// errNotOurs is for a message that gets no answer from this process.
var errNotOurs = errors.New("not supervised here")

var errFull = errors.New("the service has its limit")

// fleet is the trains that are supervised now.
type fleet struct {
	mu     sync.RWMutex
	trains map[string]*train
	// checkpoints are those of trains that left in mid-journey.
	checkpoints map[string]*pb.Checkpoint
	refusals    reportLimit
	closed      bool
}

func (f *fleet) init() {
	f.trains, f.checkpoints = map[string]*train{}, map[string]*pb.Checkpoint{}
}

func (f *fleet) find(id string) *train {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.trains[id]
}

func (f *fleet) all(dst []*train) []*train {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return slices.AppendSeq(dst, maps.Values(f.trains))
}

func (f *fleet) size() int {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return len(f.trains)
}

// add takes a train past any limit, unless the fleet has one of that id or is closed.
func (f *fleet) add(t *train) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed || f.trains[t.id] != nil {
		return false
	}
	f.trains[t.id] = t
	return true
}

func (f *fleet) close() []*train {
	f.mu.Lock()
	f.closed = true
	f.mu.Unlock()
	return f.all(nil)
}

// Trains returns the ids of the trains that are supervised now, in order.
func (s *Service) Trains() []string {
	s.fleet.mu.RLock()
	defer s.fleet.mu.RUnlock()
	return slices.Sorted(maps.Keys(s.fleet.trains))
}

func (s *Service) receive(msg *nats.Msg) {
	id, topic, _ := wire.ParseSubject(msg.Subject)
	m := message{topic: topic, data: msg.Data, replyTo: msg.Reply, arrived: s.now()}
	s.metrics.inputs.Inc()
	s.adaptToBacklog(msg.Sub, m.arrived)
	s.deliver(id, &m)
}

func (s *Service) deliver(id string, m *message) {
	for {
		t, err := s.admit(id)
		switch {
		case err == nil && !t.offer(m): // The train has just left the fleet.
		case err == nil:
			return
		case errors.Is(err, errNotOurs) && s.config.Owner != nil && !s.keepForArrival(id, m): // It has just joined.
		default:
			s.refuseTrain(id, m, err)
			return
		}
	}
}

// longBacklog is some milliseconds' worth of inputs.
const longBacklog = 200

// adaptToBacklog has outputs gathered while inputs wait, and journals and ticks give way while many do.
func (s *Service) adaptToBacklog(inputs *nats.Subscription, now instant) {
	// The count includes the input in hand, so the last one lets the outputs go.
	pending, _, _ := inputs.Pending()
	if pending <= 1 {
		s.outbox.release()
		return
	}
	s.outbox.hold(now)
	if pending <= longBacklog {
		return
	}
	s.backlogAt.Store(int64(now))
	if s.store != nil {
		s.store.GiveWay()
	}
}

func (s *Service) admitNamed() {
	for _, id := range s.config.Trains {
		_, _ = s.admit(id) // One that is held elsewhere is tried again at the next tick.
	}
}

func (s *Service) admit(id string) (*train, error) {
	if t := s.fleet.find(id); t != nil {
		return t, nil
	}
	if err := wire.CheckTrainID(id); err != nil {
		return nil, err
	}
	owner := s.config.Owner
	if owner != nil && owner.Elsewhere(id) {
		return nil, errNotOurs
	}
	rivalCommands, rivalLeft := s.leaveToRival(id)
	if rivalCommands {
		return nil, errNotOurs
	}
	t, isNew, err := s.enrol(id, rivalLeft)
	if isNew && owner != nil {
		s.claims.Add(1)
		owner.Claim(t.id, t.claimed)
	}
	return t, err
}

func (s *Service) enrol(id string, rivalLeft *pb.Checkpoint) (t *train, isNew bool, err error) {
	f := &s.fleet
	f.mu.Lock()
	defer f.mu.Unlock()
	switch t = f.trains[id]; {
	case t != nil:
		return t, false, nil
	case f.closed:
		return nil, false, errNotOurs
	case len(f.trains) >= s.config.MaxTrains:
		return nil, false, fmt.Errorf("%w of %d trains", errFull, s.config.MaxTrains)
	}
	t = newTrain(s, strings.Clone(id), cmp.Or(rivalLeft, f.checkpoints[id]))
	f.trains[t.id] = t
	delete(f.checkpoints, id)
	return t, true, nil
}

// remove takes a train out of the fleet, and remembers what it leaves.
func (s *Service) remove(t *train, left *pb.Checkpoint) {
	f := &s.fleet
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.trains, t.id)
	if left == nil || s.config.Owner != nil {
		return
	}
	f.checkpoints[t.id] = left
	if limit := checkpointsPerTrain * s.config.MaxTrains; len(f.checkpoints) > limit {
		byAge := slices.SortedFunc(maps.Values(f.checkpoints), func(a, b *pb.Checkpoint) int { return cmp.Compare(a.Session, b.Session) })
		for _, c := range byAge[:len(byAge)-limit+limit/checkpointsPerTrain] {
			delete(f.checkpoints, c.TrainId)
			if s.store != nil {
				s.store.Forget(c.TrainId)
			}
		}
	}
}

func (s *Service) refuseTrain(id string, m *message, cause error) {
	if errors.Is(cause, errNotOurs) {
		if m.topic == wire.TopicEnd {
			s.forgetRivalJourney(id)
		}
		return
	}
	if owner := s.config.Owner; owner != nil && errors.Is(cause, errFull) {
		if (owner.RoomElsewhere(id) || s.claims.Load() > 0) && m.tries < maxTries {
			s.tryLater(id, *m)
			return
		}
		cause = fmt.Errorf("%w, and no process that shares the fleet has taken this one", cause)
	}
	s.metrics.turnedAway.Inc()
	s.answer(m, &pb.Reply{Error: cause.Error()})
	s.fleet.mu.Lock()
	report := s.fleet.refusals.allow(m.arrived)
	s.fleet.mu.Unlock()
	switch {
	case !report:
	case wire.CheckTrainID(id) != nil:
		s.log.Warn("rejected", zap.Error(cause))
	default:
		s.publishEvent(&pb.Event{TrainId: id, Kind: pb.EventKind_EVENT_KIND_REJECTED, Message: cause.Error()}, m.arrived)
	}
}

const (
	// What the others say of their room is up to half a second old, so a full process watches
	// for longer than that whether one of them takes a train.
	tryAgainAfter = 250 * time.Millisecond
	maxTries      = 20
	maxRetrying   = 256
)

// tryLater makes sure that a request is answered if the process that seemed to have room has
// none. Any other message is soon followed by the train's next.
func (s *Service) tryLater(id string, m message) {
	if m.replyTo == "" {
		return
	}
	if s.retrying.Add(1) > maxRetrying {
		s.retrying.Add(-1)
		return
	}
	m.tries++
	time.AfterFunc(tryAgainAfter, func() {
		s.retrying.Add(-1)
		if s.fleet.find(id) == nil && !s.config.Owner.Held(id) {
			s.deliver(id, &m)
		}
	})
}
