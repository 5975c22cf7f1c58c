package cluster

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// Processes tell each other of a stop through their own keys, and pass a train through its
// key. server/handover.go has the whole procedure.

const (
	// answerWithin is how long another process has to show a sign of life.
	answerWithin = 6 * renewEvery
	lookEvery    = 10 * time.Millisecond
)

// Attach refuses a service whose clock is not that of the others: a train's times would mean
// something else to each.
func (o *Owner) Attach(host server.Host) error {
	o.mu.Lock()
	o.host = host
	others := maps.Clone(o.view.processes)
	o.mu.Unlock()
	o.renewSoon()
	clock := host.Offer().Clock
	maps.DeleteFunc(others, func(_ string, p process) bool { return p.Clock == "" || p.Clock == clock })
	// The key may be that of a process that has died, so only a renewal counts.
	for deadline := time.Now().Add(answerWithin); len(others) > 0 && time.Now().Before(deadline); time.Sleep(lookEvery) {
		for name, before := range others {
			if now, lives := o.process(name); lives && now.revision > before.revision {
				return fmt.Errorf("this process has --clock %s, and %s shares the fleet with --clock %s; all must have the same", clock, name, now.Clock)
			}
		}
	}
	return nil
}

func (o *Owner) process(name string) (p process, lives bool) {
	o.mu.RLock()
	defer o.mu.RUnlock()
	p, lives = o.view.processes[name]
	return p, lives
}

// describe returns what this process says of itself in its key.
func (o *Owner) describe() processValue {
	o.mu.RLock()
	value := processValue{LeaseS: o.lease.Seconds(), Leaving: o.leaving, Expects: slices.Sorted(maps.Keys(o.expected))}
	host := o.host
	o.mu.RUnlock()
	if host != nil {
		value.Offer = host.Offer()
	}
	return value
}

// renewSoon has this process's key written without waiting for its turn.
func (o *Owner) renewSoon() {
	select {
	case o.news <- struct{}{}:
	default:
	}
}

// RoomElsewhere counts on a process of an earlier release, which does not say.
func (o *Owner) RoomElsewhere(trainID string) bool {
	self := o.self.Load().name
	o.mu.RLock()
	defer o.mu.RUnlock()
	for name, p := range o.view.processes {
		if name != self && (p.Clock == "" || canTake(p.Offer, trainID)) {
			return true
		}
	}
	return false
}

func canTake(offer server.Offer, trainID string) bool {
	_, named := slices.BinarySearch(offer.Trains, trainID)
	return offer.Room > 0 && (named || len(offer.Trains) == 0)
}

// Leave announces the stop, and notes which processes have answered.
func (o *Owner) Leave(ctx context.Context) {
	o.mu.Lock()
	o.leaving = true
	o.mu.Unlock()
	o.renewSoon()
	ctx, cancel := context.WithTimeout(ctx, answerWithin)
	defer cancel()
	for !o.noteSuccessors() && bus.Sleep(ctx, lookEvery) == nil {
		continue
	}
}

func (o *Owner) noteSuccessors() (allHaveAnswered bool) {
	self := o.self.Load().name
	o.mu.Lock()
	defer o.mu.Unlock()
	o.successors, allHaveAnswered = map[string]*server.Offer{}, true
	for name, p := range o.view.processes {
		switch {
		case name == self, p.Leaving, p.Clock == "":
		case slices.Contains(p.Expects, self):
			o.successors[name] = new(p.Offer)
		default:
			allHaveAnswered = false
		}
	}
	return allHaveAnswered
}

// successorFor takes a place for a train in one of the processes that have answered.
func (o *Owner) successorFor(trainID string) (chosen string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for name, offer := range o.successors {
		p, lives := o.view.processes[name]
		if lives && !p.Leaving && canTake(*offer, trainID) && (chosen == "" || score(name, trainID) > score(chosen, trainID)) {
			chosen = name
		}
	}
	if chosen != "" {
		o.successors[chosen].Room--
	}
	return chosen
}

func (l *lease) HandOver(stop func() (*pb.Checkpoint, *pb.Handover)) <-chan struct{} {
	successor := l.owner.successorFor(l.trainID)
	if successor == "" {
		return nil
	}
	checkpoint, handover := stop()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.wanted, l.released = trainState{holder: successor, checkpoint: checkpoint, from: l.member.name, handover: handover}, true
	l.wake()
	return l.over
}

// expectLeavers has the service get ready for the trains of each process that is stopping.
func (o *Owner) expectLeavers(self *member) {
	var leavers []string
	o.mu.Lock()
	maps.DeleteFunc(o.expected, func(name string, _ server.Adopter) bool { return !o.view.processes[name].Leaving })
	for name, p := range o.view.processes {
		if p.Leaving && name != self.name && o.expected[name] == nil && o.host != nil {
			leavers = append(leavers, name)
		}
	}
	host := o.host
	o.mu.Unlock()
	for _, name := range leavers {
		// After a failure it is tried again at the next renewal.
		if adopt, err := host.Expect(); err == nil {
			o.mu.Lock()
			o.expected[name] = adopt
			o.mu.Unlock()
		}
	}
}

// Departing is for each message of a train that is held elsewhere.
func (o *Owner) Departing(trainID string) (from string) {
	o.mu.RLock()
	defer o.mu.RUnlock()
	if from := o.arriving[trainID]; from != "" {
		return from
	}
	if holder := o.view.trains[trainID].holder; o.expected[holder] != nil {
		return holder
	}
	return ""
}

// takeUnclaimed acts on a key that names this process, which has no lease on the train. The
// train was handed over, or else a claim that was given up has gone through after all, and is
// released. The Owner is locked.
func (o *Owner) takeUnclaimed(trainID string, h holding, self *member) {
	l, adopt := o.newLease(trainID, self), o.expected[h.from]
	l.revision, l.inherited, l.wanted = h.revision, h.checkpoint, trainState{holder: self.name, checkpoint: h.checkpoint}
	l.since.Store(h.revision)
	handedOver := adopt != nil && h.handover != nil
	if handedOver {
		o.arriving[trainID] = h.from
	}
	o.holders.Go(func() {
		defer o.forget(l)
		adopted := handedOver && adopt(trainID, l, h.handover)
		o.mu.Lock()
		delete(o.arriving, trainID)
		o.mu.Unlock()
		if !adopted {
			l.Release()
		}
		if !adopted && h.from != "" {
			o.log.Warn("cannot carry on with a train that was handed over, so it is braked", zap.String("train", trainID), zap.String("from", h.from))
		}
		l.keep()
	})
}
