package server

import (
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/journal"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// journey is a train's run under this process: a supervisor and its journal.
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
	// unrecorded is the last step's input, until it is in the journal. load goes there with it.
	unrecorded *supervisor.Input
	load       *pb.JournalLoad
	// loaded says why a snapshot was loaded, until the first odometry after it.
	loaded pb.LoadCause

	train    *pb.Train // the train data in force
	tripped  bool
	odometry odometry
	kept     checkpointed
	hasKept  bool
	// learnt says that the supervisor has been told more since the checkpoint of storedAt.
	learnt   bool
	storedAt instant
	// recent came since the last odometry, or before the first.
	recent           recent
	unstampedBalises bool
	losses           uint64
}

// standby is the decision until the first input.
var standby = supervisor.Decision{Brake: supervisor.BrakeHeld, TractionCut: true, Rule: supervisor.RuleModes, NeedsTrain: true, NeedsTrack: true}

func (t *train) begin(now instant) {
	s := t.service
	core, _ := supervisor.New(s.config.Params) // Start has checked the parameters.
	t.journey = &journey{started: now, supervisor: core, decision: &standby, losses: s.losses.Load()}
	t.renewSession(t.checkpoint.GetSession())
}

// renewSession gives the journey a session above its last, and above after.
func (t *train) renewSession(after uint64) {
	t.lastSession = t.service.newSession(max(t.lastSession, after))
	t.journey.session = t.lastSession
	t.out.reset()
}

// located reports whether the supervisor knows where the train is, and so may be commanding it to run.
func (j *journey) located() bool {
	return j.odometry.received || j.loaded != pb.LoadCause_LOAD_CAUSE_UNSPECIFIED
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
	j.learnt = j.learnt || len(in.Balises) > 0 || len(d.Events) > 0
	t.keepCheckpoint(in.Train != nil)
}

// record journals the last step. That can wait until its decision has been sent,
// but not until the decision changes.
func (j *journey) record() {
	if j.unrecorded == nil {
		return
	}
	if j.journal != nil {
		j.journal.RecordAfter(j.load, j.unrecorded, j.decision)
	}
	j.unrecorded, j.load = nil, nil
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

// finish ends the session with the brake on, and answers m if there is one.
func (t *train) finish(m *message, why string, left *pb.Checkpoint) {
	t.journey.record()
	last := *t.journey.decision
	last.Brake, last.TractionCut, last.CanRearm = supervisor.BrakeEmergency, true, false
	t.journey.decision, t.out.ended = &last, true
	t.leaveCheckpoint(left)
	if t.journey.begun {
		t.service.log.Info("journey closed", zap.String("train", t.id), zap.String("why", why))
	}
	t.notice(why)
	t.respond(m, t.service.now())
	t.closeJourney()
}

func (t *train) closeJourney() {
	if j := t.journey; j != nil && j.journal != nil {
		j.record()
		j.journal.Close()
		if j.journalFault {
			t.service.metrics.journalFaults.Dec()
		}
	}
	t.journey = nil
}
