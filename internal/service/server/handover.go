package server

import (
	"context"
	"hash/crc64"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// A process that shares a fleet hands its trains over when it stops. Every process receives
// every input, so none needs forwarding, but each must be handled exactly once:
//
//  1. The stopping process begins to note a fingerprint of each message that it handles, and
//     then announces its stop.
//  2. The others begin to keep its trains' messages (arrivals.go), and say so.
//  3. It goes on supervising each train until that train's turn. It then writes the train's
//     snapshot and fingerprints to the train's key, with another process as the holder.
//  4. That process loads the snapshot, and handles the kept messages that have no fingerprint.
//
// A train is thus without a service for one write. If any step fails, it is taken over braked.

const (
	// handOverFor leaves time to brake the rest before systemd's 30 s are up.
	handOverFor = 15 * time.Second
	// handoversAtOnce is low enough that none waits long for the disks behind the others.
	handoversAtOnce = 16
	// maxHandled keeps a train's fingerprints within a message.
	maxHandled = 32 << 10
)

var fingerprintTable = crc64.MakeTable(crc64.ECMA)

func (m *message) fingerprint() uint64 {
	return crc64.Update(crc64.Checksum([]byte(string(m.topic)+" "+m.replyTo+" "), fingerprintTable), fingerprintTable, m.data)
}

func (t *train) noteHandled(m *message) {
	if t.service.leaving.Load() && len(t.handled) <= maxHandled {
		t.handled = append(t.handled, m.fingerprint())
	}
}

// handOver passes on every train that another process will take.
func (s *Service) handOver() {
	ctx, cancel := context.WithTimeout(context.Background(), handOverFor)
	defer cancel()
	s.leaving.Store(true)
	trains := s.fleet.close()
	if len(trains) == 0 {
		return
	}
	s.config.Owner.Leave(ctx)
	// The others have not kept what came before now, so it must all be handled here.
	if err := s.settle(); err != nil {
		s.log.Warn("no train can be handed over", zap.Error(err))
		return
	}
	var handed atomic.Int64
	var workers sync.WaitGroup
	queue := make(chan *train)
	for range handoversAtOnce {
		workers.Go(func() {
			for t := range queue {
				if t.handOver(ctx) {
					handed.Add(1)
				}
			}
		})
	}
	for _, t := range trains {
		queue <- t
	}
	close(queue)
	workers.Wait()
	s.log.Info("handed trains over; any others are braked", zap.Int64("trains", handed.Load()), zap.Int("others", len(trains)-int(handed.Load())))
}

func (t *train) handOver(ctx context.Context) bool {
	// What is queued now may be from before the others began to keep messages.
	for since := t.service.now(); t.lane.holdsFromBefore(since) && ctx.Err() == nil; {
		time.Sleep(time.Millisecond)
	}
	var gone <-chan struct{}
	t.mu.Lock()
	if ctx.Err() == nil && t.holds() && len(t.handled) <= maxHandled {
		gone = t.lease.HandOver(t.stopForHandover)
	}
	t.mu.Unlock()
	if gone == nil {
		return false
	}
	select {
	case <-gone:
		return true
	case <-ctx.Done():
		return false
	}
}

func (t *train) stopForHandover() (*pb.Checkpoint, *pb.Handover) {
	s, j, now := t.service, t.journey, t.service.now()
	c, h := t.checkpoint, &pb.Handover{Handled: t.handled, TakenUnixUs: s.unixUS(now)}
	if j != nil {
		t.noticeDrops(now)
		t.notice("this process is stopping, and hands the train to another")
		// A fresh Status gives the next process its whole validity.
		t.respond(nil, now)
		if j.begun {
			c, h.Intake, h.TimeS = t.newCheckpoint(), j.intake(), t.timeS(now)
		}
		t.closeJourney()
	}
	t.lease = nil
	t.leave()
	return c, h
}

// adopted carries on with a train that has been handed over, and returns those of the kept
// messages that are still to be handled.
func (t *train) adopted(h *pb.Handover, kept arrival, losses uint64) []message {
	s, now := t.service, t.service.now()
	waiting, lastHandled := unhandled(kept.messages, h.Handled)
	core, err := readSnapshot(t.checkpoint.GetSnapshot())
	if h.Intake != nil && err == nil {
		t.begin(now)
		// The two machines' clocks may disagree, so theirs is believed only between two instants of ours:
		// the snapshot was taken after the last handled message came, and before the next.
		earliest, latest := max(lastHandled, now-statusValidFor), now
		if len(waiting) > 0 {
			latest = waiting[0].arrived
		}
		taken := now - time.Duration(s.unixUS(now)-h.TakenUnixUs)*time.Microsecond
		t.journey.started = min(max(taken, earliest), latest) - seconds(h.TimeS)
		if !t.carryOn(core, t.checkpoint, h.Intake, pb.LoadCause_LOAD_CAUSE_HANDOVER, now) {
			t.closeJourney()
		}
	}
	if t.journey == nil && (t.named || t.checkpoint != nil) {
		t.resume(now) // It is braked, if it left a snapshot that this release cannot read.
	}
	if t.journey != nil {
		t.journey.losses = losses
		t.noticeDrops(now)
		if kept.overrun {
			t.lose("too many inputs came while the train was being handed over", now)
		}
		t.respond(nil, now)
	}
	return waiting
}

// unhandled leaves out the messages that have a fingerprint, and returns when the last of those came.
func unhandled(messages []message, handled []uint64) (_ []message, lastHandled instant) {
	counts := map[uint64]int{}
	for _, fingerprint := range handled {
		counts[fingerprint]++
	}
	messages = slices.DeleteFunc(messages, func(m message) bool {
		fingerprint := m.fingerprint()
		if counts[fingerprint] == 0 {
			return false
		}
		counts[fingerprint]--
		lastHandled = m.arrived
		return true
	})
	return messages, lastHandled
}
