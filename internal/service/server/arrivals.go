package server

import (
	"errors"
	"slices"
	"strings"
	"sync"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// maxArrivalBytes bounds the messages that are kept for all trains together.
const maxArrivalBytes = 256 << 20

// arrivals are the messages of trains that a stopping process may hand to this one.
// handover.go has the whole procedure.
type arrivals struct {
	mu     sync.Mutex
	trains map[string]*arrival
	bytes  int
}

// arrival is one train's messages since its holder announced its stop.
type arrival struct {
	from     string
	messages []message
	bytes    int
	// overrun says that one was left out.
	overrun bool
}

// host is the Service's face to its Owner.
type host struct{ *Service }

func (h host) Offer() Offer {
	offer := Offer{Clock: h.config.Clock, Trains: h.config.Trains}
	if h.listening.Load() && !h.stopping.Load() {
		// A train that is being claimed may well go to another process.
		offer.Room = max(h.config.MaxTrains-h.fleet.size()+int(h.claims.Load()), 0)
	}
	return offer
}

func (h host) Expect() (Adopter, error) {
	if !h.listening.Load() || h.stopping.Load() {
		return nil, errors.New("the service is not running")
	}
	losses := h.losses.Load()
	adopt := func(id string, lease Lease, handover *pb.Handover) bool { return h.adopt(id, lease, handover, losses) }
	// An older message may have been handled there without a fingerprint, so it must not be kept.
	return adopt, h.settle()
}

// keepForArrival takes a message of a train that is not supervised here. It returns false
// if the train has been adopted since the caller looked.
func (s *Service) keepForArrival(id string, m *message) bool {
	a := &s.arrivals
	a.mu.Lock()
	defer a.mu.Unlock()
	if s.fleet.find(id) != nil {
		return false
	}
	from := s.config.Owner.Departing(id)
	if from == "" {
		return true
	}
	train := a.trains[id]
	if train == nil || train.from != from {
		a.take(id)
		train = &arrival{from: from}
		a.trains[strings.Clone(id)] = train
	}
	const overheadBytes = 128
	if size := m.size() + overheadBytes; a.bytes+size > maxArrivalBytes {
		train.overrun = true
	} else {
		train.messages, train.bytes, a.bytes = append(train.messages, *m), train.bytes+size, a.bytes+size
	}
	return true
}

// take removes a train's messages, and returns them. The arrivals are locked.
func (a *arrivals) take(id string) (train arrival) {
	if kept := a.trains[id]; kept != nil {
		train = *kept
	}
	delete(a.trains, id)
	a.bytes -= train.bytes
	return train
}

// dropArrivals lets go of the messages of trains that went elsewhere.
func (s *Service) dropArrivals() {
	a := &s.arrivals
	a.mu.Lock()
	defer a.mu.Unlock()
	for id, train := range a.trains {
		if s.config.Owner.Departing(id) != train.from {
			a.take(id)
		}
	}
}

func (s *Service) adopt(id string, lease Lease, h *pb.Handover, losses uint64) bool {
	// A message that was handled there must be among those kept, or it would be handled again.
	if s.settle() != nil {
		return false
	}
	t := newTrain(s, id, lease.Inherited())
	t.mu.Lock()
	defer t.mu.Unlock()
	t.claiming, t.lease = false, lease
	// From here on the train's messages queue in its lane, which stays taken until it is ready.
	s.arrivals.mu.Lock()
	added, kept := s.fleet.add(t), s.arrivals.take(id)
	s.arrivals.mu.Unlock()
	if !added {
		return false
	}
	waiting := t.adopted(h, kept, losses)
	s.metrics.handovers.Inc()

	l := &t.lane
	l.mu.Lock()
	defer l.mu.Unlock()
	for i := range waiting {
		l.count(&waiting[i])
	}
	l.queue = slices.Concat(waiting, l.queue)
	t.handOn()
	return true
}
