package server

import (
	"errors"
	"fmt"
	"math"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// maxSnapshotBytes still fit in an input once JSON has made them a third longer.
	maxSnapshotBytes = wire.MaxMessageBytes/4*3 - 1<<10
	// longestStepS is the longest that a simulator is expected to go between two odometries.
	longestStepS = 10
	// furthestTakeoverM is how far a train may have run since its last stored snapshot. It
	// stores one after each balise, and brakes within a second of losing its service.
	furthestTakeoverM = 20_000
)

func (t *train) snapshot(question []byte) (*pb.Snapshot, error) {
	if _, err := wire.Unmarshal(question, new(pb.SnapshotRequest)); err != nil {
		return nil, err
	}
	j := t.journey
	if !j.odometry.received && (len(j.recent.trackside) > 0 || j.recent.overrun) {
		return nil, errors.New("trackside messages are waiting for odometry to place them; send odometry, and ask again")
	}
	data, err := takeSnapshot(j.supervisor)
	return &pb.Snapshot{Snapshot: data}, err
}

func takeSnapshot(core *supervisor.Supervisor) ([]byte, error) {
	data, err := core.MarshalBinary()
	if err == nil && len(data) > maxSnapshotBytes {
		err = fmt.Errorf("the snapshot would have %d bytes; the limit is %d", len(data), maxSnapshotBytes)
	}
	if err != nil {
		return nil, err
	}
	return data, nil
}

func readSnapshot(data []byte) (*supervisor.Supervisor, error) {
	core := new(supervisor.Supervisor)
	return core, core.UnmarshalBinary(data)
}

// saved is a snapshot that came on in.train.restore, with the supervisor that it holds.
type saved struct {
	snapshot []byte
	core     *supervisor.Supervisor
}

func decodeSaved(data []byte) (saved, error) {
	var m pb.Snapshot
	_, err := wire.Unmarshal(data, &m)
	switch {
	case err != nil:
		return saved{}, err
	case len(m.ProtoReflect().GetUnknown()) > 0:
		return saved{}, errors.New("it has a field that Snapshot does not have in this release")
	case len(m.Snapshot) == 0:
		return saved{}, fmt.Errorf("it holds no snapshot; send the answer to %s as it came", wire.TopicSnapshot)
	}
	core, err := readSnapshot(m.Snapshot)
	return saved{m.Snapshot, core}, err
}

// restore loads a simulator's save. The journal goes on, and the session is a new one, since
// what listeners have gathered of the old one no longer holds.
func (t *train) restore(save saved, now instant) {
	s, j := t.service, t.journey
	wasTripped := j.tripped || t.checkpoint.GetTripped()
	t.load(save.core, &pb.JournalLoad{Snapshot: save.snapshot, Resume: true, Cause: pb.LoadCause_LOAD_CAUSE_RESTORE})
	t.renewSession(0)
	j.loaded, j.recent = pb.LoadCause_LOAD_CAUSE_RESTORE, recent{}
	j.odometry = odometry{braked: j.decision.Brake == supervisor.BrakeEmergency}
	t.step(&supervisor.Input{TimeS: t.timeS(now)}, now)

	remark := "a snapshot was loaded, from " + text.Metres(j.decision.PositionM)
	if wasTripped && !j.tripped {
		remark += "; it undoes a train trip"
	}
	if save.core.Params() != s.config.Params {
		remark += "; it keeps the parameters that it was saved with, which differ from this service's"
	}
	t.notice(remark)
	s.metrics.restores.Inc()
	s.log.Warn(remark, zap.String("train", t.id))
}

// load replaces the journey's supervisor. A step must follow, which puts the load in the journal.
func (t *train) load(core *supervisor.Supervisor, load *pb.JournalLoad) {
	j := t.journey
	j.record()
	j.supervisor, j.decision, j.load, j.hasKept = core, core.Decision(), load, false
	j.tripped = core.Handover().Tripped
	j.noteTrainData()
	if load.Resume {
		core.Resume()
	}
}

// rejoin takes the first odometry after a load. The simulator's clock may have been set
// anywhere, so the time since the snapshot is judged from the distance run.
func (t *train) rejoin(in *supervisor.Input, now instant) {
	j, params := t.journey, &t.service.config.Params
	cause := j.loaded
	j.loaded = pb.LoadCause_LOAD_CAUSE_UNSPECIFIED
	movedM, elapsedS := in.Odometry.OdometerM-j.decision.OdometerM, in.TimeS-j.decision.TimeS
	travelS, slackS := 0.0, float64(longestStepS)
	if meanKmh := (j.decision.SpeedKmh + in.Odometry.SpeedKmh) / 2; meanKmh > params.StandstillKmh {
		travelS, slackS = math.Abs(movedM)/(meanKmh/units.KmhPerMS), params.OdometryTimeoutS
	}
	switch {
	case cause == pb.LoadCause_LOAD_CAUSE_PAUSE:
		if travelS > longestStepS || travelS == 0 && math.Abs(movedM) > odometerSlackM {
			in.Lost = "the train has run on while no service was following it"
		}
	case cause == pb.LoadCause_LOAD_CAUSE_TAKEOVER && (movedM < -odometerSlackM || movedM > furthestTakeoverM):
		t.forgetLine(in.TimeS, now)
	case cause == pb.LoadCause_LOAD_CAUSE_TAKEOVER:
		// The train may have run fast and stopped since, so it gets the time that a slow one would need.
		t.setClock(in.TimeS-max(travelS, math.Abs(movedM)/(params.PreparationKmh/units.KmhPerMS)), now)
	case elapsedS < 0 || elapsedS > 2*travelS+slackS:
		t.setClock(in.TimeS-min(travelS, params.OdometryTimeoutS), now)
	}
}

// setClock makes timeS the instant at which the supervisor stands.
func (t *train) setClock(timeS float64, now instant) {
	j := t.journey
	j.record()
	j.load = &pb.JournalLoad{Resume: true}
	j.supervisor.Resume()
	t.step(&supervisor.Input{TimeS: timeS}, now)
}

// forgetLine is for a train that was taken over, and whose odometer has started again. The
// stored limits cannot be placed, so only its brake and its train data are kept.
func (t *train) forgetLine(timeS float64, now instant) {
	j := t.journey
	in := supervisor.Input{TimeS: timeS, Restart: new(j.restart())}
	if train, ok := j.supervisor.Train(); ok {
		train.Stamp = supervisor.Stamp{}
		in.Train = &train
	}
	core, _ := supervisor.New(t.service.config.Params) // Start has checked the parameters.
	blank, _ := core.MarshalBinary()                   // Only a supervisor that knows too much has no snapshot.
	t.load(core, &pb.JournalLoad{Snapshot: blank, Cause: pb.LoadCause_LOAD_CAUSE_TAKEOVER})
	t.step(&in, now)
}

// intake is what must go with a snapshot for another journey to carry on as this one would.
func (j *journey) intake() *pb.Intake {
	o := &j.odometry
	intake := &pb.Intake{
		OdometryReceived: o.received, OdometryStamp: wire.SetStamp(new(pb.Stamp), o.stamp), OdometryTimeS: o.timeS,
		UnstampedBalises: j.unstampedBalises, Loaded: j.loaded,
	}
	if o.received {
		return intake
	}
	intake.WaitingOverrun = j.recent.overrun
	for _, m := range j.recent.trackside {
		step := proto.CloneOf(new(wire.StepEncoder).Step(&m.Input))
		for _, i := range m.Unplaced {
			if signal := step.Balises[i].GetSignal(); signal != nil {
				signal.OdometerM = nil
			} else {
				step.Balises[i].GetLine().OdometerM = nil
			}
		}
		intake.Waiting = append(intake.Waiting, step)
	}
	return intake
}

// carryOn makes a journey that has just begun go on exactly from a snapshot. It reports
// false, and changes nothing, if the intake cannot be read.
func (t *train) carryOn(core *supervisor.Supervisor, c *pb.Checkpoint, intake *pb.Intake, cause pb.LoadCause, now instant) bool {
	j := t.journey
	waiting := recent{overrun: intake.WaitingOverrun}
	for _, step := range intake.Waiting {
		received, err := wire.DecodeStep(step)
		if err != nil {
			return false
		}
		waiting.add(received, proto.Size(step))
	}
	t.load(core, &pb.JournalLoad{Snapshot: c.Snapshot, Cause: cause})
	j.recent, j.unstampedBalises, j.loaded, j.tripped = waiting, intake.UnstampedBalises, intake.Loaded, c.Tripped
	if intake.OdometryReceived && cause == pb.LoadCause_LOAD_CAUSE_PAUSE {
		j.loaded = cause
	}
	j.odometry = odometry{received: intake.OdometryReceived, stamp: wire.ToStamp(intake.OdometryStamp), at: now, timeS: intake.OdometryTimeS, braked: c.Emergency}
	if t.service.config.Clock == Wall {
		j.odometry.at = j.started + seconds(intake.OdometryTimeS)
	}
	t.step(&supervisor.Input{TimeS: j.decision.TimeS}, now)
	return true
}
