package campaign

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/vialibera/vialibera/internal/assurance/referee"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// trial is one run under the referee's eye.
type trial struct {
	*scenario.Loop
	course  *referee.Course
	referee *referee.Referee
	down    supervisor.Keys

	braked, close bool
}

// judge runs a scenario, counts it in the summary, and returns the verdict.
func judge(ctx context.Context, s *scenario.Scenario, summary *Summary) (referee.Verdict, error) {
	t, err := newTrial(s)
	if err != nil {
		return referee.Verdict{}, err
	}
	const stepsPerLook = 4096
	for step := 0; t.Outcome() == scenario.Running; step++ {
		if step%stepsPerLook == 0 && ctx.Err() != nil {
			return referee.Verdict{}, ctx.Err()
		}
		in, decision := t.Tick()
		t.observe(in, decision)
		summary.countEvents(decision.Events)
	}
	verdict := t.referee.Verdict(t.finished())
	summary.countRun(t, s, &verdict)
	return verdict, nil
}

func newTrial(s *scenario.Scenario) (*trial, error) {
	world, err := scenario.NewWorld(s)
	if err != nil {
		return nil, err
	}
	loop, err := scenario.NewLoop(world, s.Params.Data())
	if err != nil {
		return nil, err
	}
	course := newCourse(world.Line, new(trainfile.TrainFrom(s.TrainData())))
	course.Driver, course.Faults, course.Mishaps = claim(&s.Driver), hasFaults(s, world.Line), hasMishaps(world.Line)
	return &trial{Loop: loop, course: course, referee: referee.New(course, lineside{world.Trackside})}, nil
}

// claim returns the kind of lawful driver that a spec describes, if any.
func claim(spec *driver.Spec) referee.Driver {
	switch {
	case len(spec.Mistakes) > 0 || len(spec.Actions) > 0 || spec.Kind == driver.Manual:
		return referee.Erring
	case spec.Kind == driver.Cab:
		return referee.ByCab
	}
	return referee.ByLineside
}

func hasFaults(s *scenario.Scenario, l *line.Line) bool {
	return !reflect.ValueOf(s.Faults).IsZero() || s.Odometer.ErrorPercent != 0 ||
		slices.ContainsFunc(l.Events, func(e line.Event) bool { return e.Do == line.RemoveBalise })
}

// hasMishaps reports whether the trackside may take back what it has shown.
func hasMishaps(l *line.Line) bool {
	for _, e := range l.Events {
		later := e.AtS > 0 || e.AtM > 0 || e.AfterStopS > 0
		if e.Do == line.DropCode || later && e.Do != line.Clear && e.Do != line.Repair && e.Do != line.RemoveBalise {
			return true
		}
	}
	return slices.ContainsFunc(l.Signals, func(s line.Signal) bool {
		return len(s.Aspect) > 0 && s.Aspect[len(s.Aspect)-1].FromS > 0
	})
}

func (t *trial) observe(in *supervisor.Input, d *supervisor.Decision) {
	const closeKmh = 3
	truth := t.Truth()
	code, _ := t.Trackside.Code()
	// A brake that is only to hold the train is an emergency brake if it moves.
	emergency := d.Brake == supervisor.BrakeEmergency || d.Brake == supervisor.BrakeHeld && truth.SpeedKmh > 0
	t.referee.Observe(&referee.Sample{
		TimeS: truth.TimeS, FrontM: truth.FrontM, SpeedKmh: truth.SpeedKmh, Code: code, RSCOn: d.RSC,
		Keys: t.pressed(in.Driver), FullPower: truth.Handles.Power == 1, FullBrake: truth.Handles.Brake == 1,
		Restarted: in.Restart != nil,
		Blind:     in.Odometry == nil || in.Odometry.Stamp != t.Reading().Stamp,
		Emergency: emergency, Rule: string(d.Rule), PermittedKmh: d.PermittedKmh, OnSight: d.Mode == supervisor.ModeOnSight,
	})
	t.braked = t.braked || emergency
	// Any start on the move is close to the permitted speed, and proves nothing.
	const settledS = 20
	t.close = t.close || truth.TimeS > settledS && truth.SpeedKmh > 0 && truth.SpeedKmh > d.PermittedKmh-closeKmh
}

// pressed returns the keys that went down.
func (t *trial) pressed(d *supervisor.Driver) referee.Keys {
	if d == nil {
		return referee.Keys{}
	}
	keys := d.Pressed(t.down)
	t.down = d.Hold
	return referee.Keys{
		RIC: keys&supervisor.KeyRIC != 0, PRE: keys&supervisor.KeyPRE != 0, SR: keys&supervisor.KeySR != 0,
		AUTH: keys&supervisor.KeyAUTH != 0, NoReply: keys&supervisor.KeyNoReply != 0,
	}
}

// finished reports whether the train got as far as the line let it.
func (t *trial) finished() bool {
	const drawnUpM = 200
	if t.Outcome() != scenario.Stood {
		return t.Outcome() == scenario.Arrived
	}
	endM := t.Trackside.ObstacleM()
	if next := t.Trackside.NextMain(); next < len(t.Line.Signals) && t.Trackside.Shown(next).Aspect.Stop() {
		endM = math.Min(endM, t.Line.Signals[next].AtM)
	}
	return endM-t.Train.FrontM < drawnUpM
}
