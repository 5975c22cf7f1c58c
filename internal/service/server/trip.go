package server

import (
	"strings"
	"time"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// trip is one session: a supervisor and its journal.
type trip struct {
	session    uint64
	started    instant
	supervisor *supervisor.Supervisor
	decision   *supervisor.Decision
	// begun is set by the first step. A train that has never spoken has no journal.
	begun   bool
	stepped instant

	journal      *journal.Journal
	journalFault bool
	unrecorded   *supervisor.Input

	train    *pb.Train // the train data in force
	tripped  bool
	odometry odometry
	kept     checkpointed
	hasKept  bool
	// recent came since the last odometry, or before the first.
	recent           recent
	unstampedBalises bool
	losses           uint64
}

// checkpointed is what a trip's checkpoint says, in a form that is quick to compare at every step.
type checkpointed struct {
	train         *pb.Train
	source        string
	sourceSession uint64
	emergency     bool
	supervisor.Restart
}

// standby is the decision until the first input.
var standby = supervisor.Decision{Brake: supervisor.BrakeHeld, TractionCut: true, Rule: supervisor.RuleModes, NeedsTrain: true, NeedsTrack: true}

func (t *train) begin(now instant) {
	s := t.service
	core, _ := supervisor.New(s.config.Params) // Start has checked the parameters.
	t.lastSession = s.newSession(max(t.lastSession, t.checkpoint.GetSession()))
	t.trip = &trip{session: t.lastSession, started: now, supervisor: core, decision: &standby, losses: s.losses.Load()}
	t.out.reset()
}

// resume begins a trip, braked if the last one was left unfinished.
func (t *train) resume(now instant) {
	t.begin(now)
	c := t.checkpoint
	if c == nil {
		return
	}
	in := supervisor.Input{Restart: &supervisor.Restart{
		Tripped: c.Tripped, PermissiveRun: c.PermissiveRun, OnSight: c.OnSight, OnSightCode: wire.ToCode(c.OnSightCode),
	}}
	if train, err := wire.DecodeTrain(c.Train); err == nil {
		in.Train = train
	}
	t.trip.odometry = odometry{stamp: wire.ToStamp(c.OdometryStamp), braked: c.Emergency}
	t.service.log.Warn("a train comes back braked, as its last trip did not end; to start afresh, publish {} on its end subject",
		zap.String("train", t.id), zap.Bool("tripped", c.Tripped), zap.String("end", wire.Subject(t.id, wire.TopicEnd)))
	t.step(&in, now)
}

// step is the only way into the supervisor, so the journal has every input in its order.
func (t *train) step(in *supervisor.Input, now instant) {
	p := t.trip
	if !p.begun {
		t.openJournal()
	}
	p.record()
	began := t.service.now()
	d := p.supervisor.Step(in)
	t.service.metrics.stepTime.Observe((t.service.now() - began).Seconds())
	p.decision, p.unrecorded, p.begun, p.stepped = d, in, true, now

	for i := range d.Events {
		t.addEvent(&d.Events[i])
	}
	t.keepCheckpoint(in.Train != nil)
}

// record journals the last step. That can wait until its decision has been sent,
// but not until the decision changes.
func (p *trip) record() {
	if p.unrecorded != nil && p.journal != nil {
		p.journal.Record(p.unrecorded, p.decision)
	}
	p.unrecorded = nil
}

func (t *train) openJournal() {
	s, p := t.service, t.trip
	path := zap.Skip()
	if s.store != nil {
		var err error
		if p.journal, err = s.store.Create(t.id, time.UnixMicro(int64(p.session)), s.config.Params); err != nil {
			s.log.Error("cannot start a journal", zap.String("train", t.id), zap.Error(err))
			t.notice("this trip has no journal: " + err.Error())
		} else {
			path = zap.String("journal", p.journal.Path())
		}
	}
	s.log.Info("trip began", zap.String("train", t.id), path)
}

func (t *train) watchJournal() {
	p := t.trip
	if p.journal == nil {
		return
	}
	err := p.journal.Fault()
	if (err != nil) == p.journalFault {
		return
	}
	if p.journalFault = err != nil; p.journalFault {
		t.service.metrics.journalFaults.Inc()
		t.service.log.Error("the journal is not being written; supervision goes on", zap.String("train", t.id), zap.Error(err))
		// The path is the operator's business, not every subscriber's.
		text := err.Error()
		t.notice("the journal is not being written, and supervision goes on: " + strings.TrimSpace(text[strings.LastIndex(text, ":")+1:]))
		return
	}
	t.service.metrics.journalFaults.Dec()
	t.service.log.Info("the journal is being written again", zap.String("train", t.id))
	t.notice("the journal is being written again")
}

// handover is what the trip's successor must be told.
func (p *trip) handover() supervisor.Restart {
	left := p.supervisor.Handover()
	left.Tripped = p.tripped
	return left
}

func (t *train) keepCheckpoint(trainDataCame bool) {
	p := t.trip
	if trainDataCame {
		if data, ok := p.supervisor.Train(); ok {
			data.Stamp = supervisor.Stamp{}
			if m := wire.FromTrain(&data); !proto.Equal(m, p.train) {
				p.train = m
			}
		}
	}
	emergency := p.decision.Brake == supervisor.BrakeEmergency
	p.tripped = p.decision.Mode == supervisor.ModeTripped || p.tripped && emergency
	state := checkpointed{p.train, p.odometry.stamp.Source, p.odometry.stamp.Session, p.odometry.braked, p.handover()}
	// Until its first odometry the train has not moved under us, and there is nothing to lose.
	if t.checkpoint == nil && !p.odometry.heard && !emergency || p.hasKept && state == p.kept {
		return
	}
	p.kept, p.hasKept = state, true
	t.setCheckpoint(&pb.Checkpoint{
		TrainId: t.id, Session: p.session, Train: state.train, Emergency: state.emergency,
		Tripped: state.Tripped, PermissiveRun: state.PermissiveRun, OnSight: state.OnSight, OnSightCode: wire.FromCode(state.OnSightCode),
		OdometryStamp: wire.SetStamp(new(pb.Stamp), supervisor.Stamp{Source: state.source, Session: state.sourceSession}),
	})
}

func (t *train) setCheckpoint(c *pb.Checkpoint) {
	t.checkpoint = c
	switch store := t.service.store; {
	case t.lease != nil:
		t.lease.Save(c)
	case store == nil:
	case c == nil:
		store.Forget(t.id)
	default:
		store.Save(c)
	}
}

// unfinished returns the checkpoint to leave when supervision stops before the
// trip does. A train that is plainly at rest needs none: it starts again in standby.
func (t *train) unfinished() *pb.Checkpoint {
	d := t.trip.decision
	if d.SpeedKmh <= t.service.config.Params.StandstillKmh && d.Brake != supervisor.BrakeEmergency && d.Mode != supervisor.ModeOnSight {
		return nil
	}
	return t.checkpoint
}

// finish ends the session with the brake on, and answers m if there is one.
func (t *train) finish(m *message, why string, left *pb.Checkpoint) {
	t.trip.record()
	last := *t.trip.decision
	last.Brake, last.TractionCut, last.CanRearm = supervisor.BrakeEmergency, true, false
	t.trip.decision, t.out.ended = &last, true
	if left == nil && t.checkpoint != nil {
		t.setCheckpoint(nil)
	}
	if t.trip.begun {
		t.service.log.Info("trip closed", zap.String("train", t.id), zap.String("why", why))
	}
	t.notice(why)
	t.respond(m, t.service.now())
	t.closeTrip()
}

func (t *train) closeTrip() {
	if p := t.trip; p != nil && p.journal != nil {
		p.journal.Close()
		if p.journalFault {
			t.service.metrics.journalFaults.Dec()
		}
	}
	t.trip = nil
}
