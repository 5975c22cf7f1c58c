package server

import (
	"time"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// A checkpoint is stored at once when what keeps the train braked changes. What the train has
// learnt of the line only adds to a successor's caution, so it is stored at most this often.
const storeLineEvery = 2 * time.Second

// checkpointed is what a journey's checkpoint says, in a form that is quick to compare at every step.
type checkpointed struct {
	train         *pb.Train
	source        string
	sourceSession uint64
	emergency     bool
	supervisor.Restart
}

// resume begins a journey from the checkpoint that the last one left, if it left one.
func (t *train) resume(now instant) {
	t.begin(now)
	s, j, c := t.service, t.journey, t.checkpoint
	if c == nil {
		return
	}
	core, err := readSnapshot(c.Snapshot)
	if err == nil && c.Paused != nil && s.config.Clock == Sim && t.carryOn(core, c, c.Paused, pb.LoadCause_LOAD_CAUSE_PAUSE, now) {
		return
	}
	in := supervisor.Input{Restart: &supervisor.Restart{
		Tripped: c.Tripped, PermissiveRun: c.PermissiveRun, OnSight: c.OnSight, OnSightCode: wire.ToCode(c.OnSightCode),
	}}
	j.odometry = odometry{stamp: wire.ToStamp(c.OdometryStamp), braked: c.Emergency}
	// An operator who restarts with other parameters means them to apply.
	knowsLine := err == nil && core.Params() == s.config.Params
	s.log.Warn("a train comes back braked, as its last journey did not end; to start afresh, publish {} on its end subject",
		zap.String("train", t.id), zap.Bool("tripped", c.Tripped), zap.Bool("limits_kept", knowsLine), zap.String("end", wire.Subject(t.id, wire.TopicEnd)))
	if knowsLine {
		t.load(core, &pb.JournalLoad{Snapshot: c.Snapshot, Resume: true, Cause: pb.LoadCause_LOAD_CAUSE_TAKEOVER})
		j.loaded, in.TimeS = pb.LoadCause_LOAD_CAUSE_TAKEOVER, t.timeS(now)
		// The stored limits may not be all, so the trackside must be asked for the way again.
		in.Lost = "trackside messages since the last stored state are not known"
	} else if train, err := wire.DecodeTrain(c.Train); err == nil {
		in.Train = train
	}
	t.step(&in, now)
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
		j.noteTrainData()
	}
	emergency := j.decision.Brake == supervisor.BrakeEmergency
	j.tripped = j.decision.Mode == supervisor.ModeTripped || j.tripped && emergency
	state := checkpointed{j.train, j.odometry.stamp.Source, j.odometry.stamp.Session, j.odometry.braked, j.restart()}
	// Until its first odometry the train has not moved under us, and there is nothing to lose.
	if t.checkpoint == nil && !j.located() && !emergency || j.hasKept && state == j.kept {
		return
	}
	j.kept, j.hasKept = state, true
	t.storeCheckpoint(t.newCheckpoint(), journal.Urgent)
}

func (j *journey) noteTrainData() {
	data, ok := j.supervisor.Train()
	data.Stamp = supervisor.Stamp{}
	if m := wire.FromTrain(&data); !ok {
		j.train = nil
	} else if !proto.Equal(m, j.train) {
		j.train = m
	}
}

// storeLine stores the checkpoint again if the train has learnt more since.
func (t *train) storeLine(now instant) {
	if j := t.journey; j.learnt && j.hasKept && now-j.storedAt >= storeLineEvery {
		t.storeCheckpoint(t.newCheckpoint(), journal.Routine)
	}
}

// newCheckpoint describes the journey as it is now.
func (t *train) newCheckpoint() *pb.Checkpoint {
	j := t.journey
	restart, stamp := j.restart(), j.odometry.stamp
	snapshot, err := takeSnapshot(j.supervisor)
	if err != nil {
		t.service.log.Warn("a train's limits cannot be stored", zap.String("train", t.id), zap.Error(err))
	}
	return &pb.Checkpoint{
		TrainId: t.id, Session: j.session, Train: j.train, Emergency: j.odometry.braked, Snapshot: snapshot,
		Tripped: restart.Tripped, PermissiveRun: restart.PermissiveRun, OnSight: restart.OnSight, OnSightCode: wire.FromCode(restart.OnSightCode),
		OdometryStamp: wire.SetStamp(new(pb.Stamp), supervisor.Stamp{Source: stamp.Source, Session: stamp.Session}),
	}
}

// storeCheckpoint replaces the train's checkpoint, or with nil removes it.
func (t *train) storeCheckpoint(c *pb.Checkpoint, urgency journal.Urgency) {
	t.checkpoint, t.journey.learnt, t.journey.storedAt = c, false, t.service.now()
	if t.lease != nil {
		t.lease.Save(c)
		return
	}
	switch store := t.service.store; {
	case store == nil:
	case c == nil:
		store.Forget(t.id)
	default:
		store.Save(c, urgency)
	}
	if c != nil {
		// The snapshot would be much of a fleet's memory, and a new one is taken when the train leaves.
		c.Snapshot = nil
	}
}

// unfinished returns the checkpoint to leave when supervision stops before the
// journey does. A train that is plainly at rest needs none: it starts again in standby.
func (t *train) unfinished() *pb.Checkpoint {
	d := t.journey.decision
	if t.checkpoint == nil || d.SpeedKmh <= t.service.config.Params.StandstillKmh && d.Brake != supervisor.BrakeEmergency && d.Mode != supervisor.ModeOnSight {
		return nil
	}
	return t.newCheckpoint()
}

// leaveCheckpoint stores what a journey that is closing leaves behind, which may be nil.
func (t *train) leaveCheckpoint(c *pb.Checkpoint) {
	if c != nil || t.checkpoint != nil {
		t.storeCheckpoint(proto.CloneOf(c), journal.Urgent)
	}
	t.checkpoint = c
}

// setAside frees the place of a train that has long been paused. It is told nothing, and
// carries on from where it was with its next input.
func (t *train) setAside() {
	c := t.newCheckpoint()
	c.Paused = t.journey.intake()
	t.leaveCheckpoint(c)
	t.service.log.Info("a paused train is set aside, to make room", zap.String("train", t.id))
	t.closeJourney()
}
