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

// journey is one session: a supervisor and its journal.
type journey struct {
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

// checkpointed is what a journey's checkpoint says, in a form that is quick to compare at every step.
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
	t.journey = &journey{session: t.lastSession, started: now, supervisor: core, decision: &standby, losses: s.losses.Load()}
	t.out.reset()
}

// resume begins a journey, braked if the last one was left unfinished.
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
	t.journey.odometry = odometry{stamp: wire.ToStamp(c.OdometryStamp), braked: c.Emergency}
	t.service.log.Warn("a train comes back braked, as its last journey did not end; to start afresh, publish {} on its end subject",
		zap.String("train", t.id), zap.Bool("tripped", c.Tripped), zap.String("end", wire.Subject(t.id, wire.TopicEnd)))
	t.step(&in, now)
}

// step is the only way into the supervisor, so the journal has every input in its order.
func (t *train) step(in *supervisor.Input, now instant) {
	j := t.journey
	if !j.begun {
		t.openJournal()
	}
	j.record()
	began := t.service.now()
	d := j.supervisor.Step(in)
	t.service.metrics.stepTime.Observe((t.service.now() - began).Seconds())
	j.decision, j.unrecorded, j.begun, j.stepped = d, in, true, now

	for i := range d.Events {
		t.addEvent(&d.Events[i])
	}
	t.keepCheckpoint(in.Train != nil)
}

// record journals the last step. That can wait until its decision has been sent,
// but not until the decision changes.
func (j *journey) record() {
	if j.unrecorded != nil && j.journal != nil {
		j.journal.Record(j.unrecorded, j.decision)
	}
	j.unrecorded = nil
}

func (t *train) openJournal() {
	s, j := t.service, t.journey
	path := zap.Skip()
	if s.store != nil {
		var err error
		if j.journal, err = s.store.Create(t.id, time.UnixMicro(int64(j.session)), s.config.Params); err != nil {
			s.log.Error("cannot start a journal", zap.String("train", t.id), zap.Error(err))
			t.notice("this journey has no journal: " + err.Error())
		} else {
			path = zap.String("journal", j.journal.Path())
		}
	}
	s.log.Info("journey began", zap.String("train", t.id), path)
}

func (t *train) watchJournal() {
	j := t.journey
	if j.journal == nil {
		return
	}
	err := j.journal.Fault()
	if (err != nil) == j.journalFault {
		return
	}
	if j.journalFault = err != nil; j.journalFault {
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

// restart is what the journey's successor must be told.
func (j *journey) restart() supervisor.Restart {
	left := j.supervisor.Handover()
	left.Tripped = j.tripped
	return left
}

func (t *train) keepCheckpoint(trainDataCame bool) {
	j := t.journey
	if trainDataCame {
		if data, ok := j.supervisor.Train(); ok {
			data.Stamp = supervisor.Stamp{}
			if m := wire.FromTrain(&data); !proto.Equal(m, j.train) {
				j.train = m
			}
		}
	}
	emergency := j.decision.Brake == supervisor.BrakeEmergency
	j.tripped = j.decision.Mode == supervisor.ModeTripped || j.tripped && emergency
	state := checkpointed{j.train, j.odometry.stamp.Source, j.odometry.stamp.Session, j.odometry.braked, j.restart()}
	// Until its first odometry the train has not moved under us, and there is nothing to lose.
	if t.checkpoint == nil && !j.odometry.received && !emergency || j.hasKept && state == j.kept {
		return
	}
	j.kept, j.hasKept = state, true
	t.setCheckpoint(&pb.Checkpoint{
		TrainId: t.id, Session: j.session, Train: state.train, Emergency: state.emergency,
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
// journey does. A train that is plainly at rest needs none: it starts again in standby.
func (t *train) unfinished() *pb.Checkpoint {
	d := t.journey.decision
	if d.SpeedKmh <= t.service.config.Params.StandstillKmh && d.Brake != supervisor.BrakeEmergency && d.Mode != supervisor.ModeOnSight {
		return nil
	}
	return t.checkpoint
}

// finish ends the session with the brake on, and answers m if there is one.
func (t *train) finish(m *message, why string, left *pb.Checkpoint) {
	t.journey.record()
	last := *t.journey.decision
	last.Brake, last.TractionCut, last.CanRearm = supervisor.BrakeEmergency, true, false
	t.journey.decision, t.out.ended = &last, true
	if left == nil && t.checkpoint != nil {
		t.setCheckpoint(nil)
	}
	if t.journey.begun {
		t.service.log.Info("journey closed", zap.String("train", t.id), zap.String("why", why))
	}
	t.notice(why)
	t.respond(m, t.service.now())
	t.closeJourney()
}

func (t *train) closeJourney() {
	if j := t.journey; j != nil && j.journal != nil {
		j.journal.Close()
		if j.journalFault {
			t.service.metrics.journalFaults.Dec()
		}
	}
	t.journey = nil
}
