package server

import (
	"fmt"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// A rival is another service that commands one of our trains without sharing it. A train
// obeys the higher session, so a newcomer that knew nothing would release a tripped train.
//
// The broker does not send us our own messages, so any output that we receive is another
// service's. A train that a rival has already is left to it, and is taken up braked when
// the rival stops. A train that both command is braked for as long as both do.

const (
	// listenFirstFor is long enough to receive a Status of every train that has a service.
	listenFirstFor = 400 * time.Millisecond
	// rivalLasts outlasts the rival's last command.
	rivalLasts    = 2 * statusValidFor
	rivalAdvice   = "stop one of them, or give both --share"
	warnOfRivalIn = 10 * time.Second
)

// rivals are the trains for which other services have been seen to speak.
type rivals struct {
	// conflictUntil is when the last conflict over one of our trains counts as over.
	conflictUntil atomic.Int64

	mu       sync.Mutex
	trains   map[string]rivalTrain
	subs     []*nats.Subscription
	warnedAt instant
}

// rivalTrain is what a rival last said of a train.
type rivalTrain struct {
	until instant
	// left is what to take the train up from; nil if nothing is at stake.
	left *pb.Checkpoint
}

// watchRivals returns once any rival that is there already has been noticed.
func (s *Service) watchRivals(ids []string) error {
	s.rivals.trains = map[string]rivalTrain{}
	for _, id := range ids {
		sub, err := s.conn.Subscribe(wire.Subject(id, wire.AllOutputs), s.receiveRivalOutput)
		if err != nil {
			return err
		}
		s.rivals.subs = append(s.rivals.subs, sub)
	}
	err := s.conn.Flush()
	if err == nil && !s.config.NATS.InProcess() {
		time.Sleep(listenFirstFor)
		_ = s.settle() // A rival that is noticed later has the train braked.
	}
	return err
}

// tendRivals stops listening in a shared fleet once no rival speaks, since it would receive
// all that its peers say. A rival that comes later does the listening itself.
func (s *Service) tendRivals(now instant) {
	r := &s.rivals
	r.mu.Lock()
	defer r.mu.Unlock()
	if s.config.Owner == nil || len(r.subs) == 0 {
		return
	}
	// A peer's first Status can come before the news that it holds the train.
	maps.DeleteFunc(r.trains, func(id string, _ rivalTrain) bool { return s.config.Owner.Held(id) })
	for _, train := range r.trains {
		if now < train.until {
			return
		}
	}
	for _, sub := range r.subs {
		_ = sub.Unsubscribe() // It fails only on a closed connection.
	}
	r.subs = nil
}

func (s *Service) receiveRivalOutput(msg *nats.Msg) {
	id, topic, _ := wire.ParseSubject(msg.Subject)
	if owner := s.config.Owner; wire.CheckTrainID(id) != nil || owner != nil && owner.Held(id) {
		return
	}
	t := s.fleet.find(id)
	var status pb.Status
	var event pb.Event
	switch {
	case topic == wire.TopicLog && t != nil && proto.Unmarshal(msg.Data, &event) == nil && event.Session == 0:
		s.noteConflict(id, "another service is running for a train of ours, and has left it to us")
	case topic != wire.TopicStatus || proto.Unmarshal(msg.Data, &status) != nil:
	case t == nil:
		s.rememberRival(id, &status)
	case !status.Ended:
		t.contest(&status)
	}
}

// rememberRival raises no alarm. The train's inputs may never come here, as when it has a
// service of its own behind a leaf node.
func (s *Service) rememberRival(id string, status *pb.Status) {
	r, now, d := &s.rivals, s.now(), status.Decision
	r.mu.Lock()
	defer r.mu.Unlock()
	train, known := r.trains[id]
	if limit := checkpointsPerTrain * s.config.MaxTrains; !known && len(r.trains) >= limit {
		maps.DeleteFunc(r.trains, func(_ string, train rivalTrain) bool { return now >= train.until })
		if len(r.trains) >= limit {
			return
		}
	}
	train.until = now + rivalLasts
	switch {
	case status.Ended && !known:
		return
	case status.Ended:
		train.until = now
	case d.GetBrake() == pb.Brake_BRAKE_HELD:
		train.left = nil
	default:
		train.left = &pb.Checkpoint{TrainId: id, Session: status.Session, Emergency: true, Tripped: d.GetMode() == pb.Mode_MODE_TRIPPED}
	}
	r.trains[id] = train
}

// forgetRivalJourney is for a train that has ended its journey under a rival.
func (s *Service) forgetRivalJourney(id string) {
	r := &s.rivals
	r.mu.Lock()
	defer r.mu.Unlock()
	if train, known := r.trains[id]; known {
		r.trains[id] = rivalTrain{until: train.until}
	}
}

// leaveToRival reports whether a rival commands the train now. If one has stopped, it
// returns what that one left.
func (s *Service) leaveToRival(id string) (commands bool, left *pb.Checkpoint) {
	r, now := &s.rivals, s.now()
	r.mu.Lock()
	train := r.trains[id]
	if now >= train.until {
		delete(r.trains, id)
	}
	r.mu.Unlock()
	if now >= train.until {
		return false, train.left
	}
	const text = "another service commands the train already, so this one leaves it alone"
	if s.noteConflict(id, text) {
		// This is how the other service comes to know.
		data, err := proto.Marshal(&pb.Event{TrainId: id, Kind: pb.EventKind_EVENT_KIND_NOTICE, SentUnixUs: s.unixUS(now), Message: text + "; " + rivalAdvice})
		s.publish(wire.Subject(id, wire.TopicLog), data, err)
	}
	return true, nil
}

// noteConflict fails the readiness probe, and reports whether it is time to speak of it again.
func (s *Service) noteConflict(id, text string) (due bool) {
	r, now := &s.rivals, s.now()
	r.mu.Lock()
	defer r.mu.Unlock()
	last := instant(r.conflictUntil.Load())
	if due = last-now < rivalLasts-statusValidFor/2; !due {
		return false
	}
	r.conflictUntil.Store(int64(now + rivalLasts))
	if now >= last || now-r.warnedAt >= warnOfRivalIn {
		r.warnedAt = now
		s.log.Warn(text+"; "+rivalAdvice, zap.String("train", id))
	}
	return true
}

func (s *Service) conflict() error {
	if s.now() < instant(s.rivals.conflictUntil.Load()) {
		return fmt.Errorf("another service is running for a train of this one; %s", rivalAdvice)
	}
	return nil
}

// contest brakes a train that a rival commands too.
func (t *train) contest(rival *pb.Status) {
	t.mu.Lock()
	defer t.mu.Unlock()
	// Our own Status can come back after a reconnection, if it was held up on the old link.
	if !t.holds() || rival.Session == t.lastSession {
		return
	}
	s, now := t.service, t.service.now()
	s.noteConflict(t.id, "another service commands the train too, so it is braked")
	t.contestedUntil = now + rivalLasts
	if t.journey == nil {
		t.resume(now)
	}
	if rival.Session > t.lastSession && rival.Decision.GetBrake() != pb.Brake_BRAKE_EMERGENCY {
		// The rival may be of a release that does not brake for this, so our brake must outrank it.
		t.renewSession(rival.Session)
	}
	if t.brakeIfContested(now) {
		t.respond(nil, now)
	}
}

func (t *train) brakeIfContested(now instant) (braked bool) {
	if now >= t.contestedUntil || t.journey.decision.Brake == supervisor.BrakeEmergency {
		return false
	}
	t.lose("another service commands this train too", now)
	return t.journey.decision.Brake == supervisor.BrakeEmergency
}
