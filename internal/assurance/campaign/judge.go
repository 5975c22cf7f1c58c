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
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// trial is one run under the referee's eye.
type trial struct {
	*scenario.Loop
	// leg is the one that course and referee are for, and verdict that of the legs before it.
	leg        *scenario.Scenario
	verdict    referee.Verdict
	course     *referee.Course
	referee    *referee.Referee
	down       supervisor.Keys
	selector   referee.Selector
	referenceM float64
	// cutRSC says that the driver has asked to cut RSC out.
	cutRSC bool
	// poorSensors says that they are worse than the promises assume.
	poorSensors bool

	// group is the first leg's course, which says how the run is counted.
	group            *referee.Course
	braked, close    bool
	lastM, distanceM float64
}

// judge runs a scenario, counts it in the summary, and returns the verdict.
func judge(ctx context.Context, s *scenario.Scenario, summary *Summary) (referee.Verdict, error) {
	t, err := newTrial(s)
	if err != nil {
		return referee.Verdict{}, err
	}
	const stepsPerLook = 4096
	for step := 1; t.Outcome() == scenario.Running; step++ {
		if step%stepsPerLook == 0 && ctx.Err() != nil {
			return referee.Verdict{}, ctx.Err()
		}
		in, decision := t.Tick()
		if t.Leg != t.leg {
			t.verdict.Add(t.referee.Verdict(true))
			t.beginLeg()
		}
		t.observe(in, decision)
		summary.countEvents(decision.Events)
	}
	t.verdict.Add(t.referee.Verdict(t.finished()))
	summary.countRun(t, s, &t.verdict)
	return t.verdict, nil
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
	t := &trial{Loop: loop, poorSensors: !assumed(s.Odometer)}
	t.beginLeg()
	return t, nil
}

// beginLeg calls a new referee, since each leg has its own line and train.
func (t *trial) beginLeg() {
	s, l := t.Leg, t.Line
	course := newCourse(l, new(trainfile.TrainFrom(s.TrainData())))
	course.Driver, course.Faults, course.Mishaps = claim(&s.Driver), hasFaults(s, l), hasMishaps(l)
	course.Vigilance, course.Before, course.SameWay = s.Params.Data().Vigilance, t.referee, s.GoesOn()
	if t.course == nil {
		t.group = course
	}
	t.leg, t.course, t.referenceM, t.lastM = s, course, s.Start.AtM, s.Start.AtM
	t.referee = referee.New(course, lineside{t.Trackside})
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
	return !reflect.ValueOf(s.Faults).IsZero() || !assumed(s.Odometer) ||
		slices.ContainsFunc(l.Events, func(e line.Event) bool { return e.Do == line.RemoveBalise })
}

// assumed reports whether sensors are as good as the promises assume. Those that
// are have no fault, and excuse nothing.
func assumed(o vehicle.Odometer) bool {
	return o.WorstErrorPercent() < 2 && o.ResolutionKmh <= 1 && o.NoiseKmh <= mostNoiseKmh && o.NoiseMS2 <= mostNoiseMS2 &&
		max(o.SlidePercent, o.SlipPercent) <= mostCreepPercent && o.JitterS <= mostJitterS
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
	keys := t.pressed(in.Driver)
	for i := range in.Balises {
		t.referenceM = max(t.referenceM, in.Balises[i].PositionM)
	}
	// A message that comes twice is no excuse for anything.
	struck := t.poorSensors || t.Struck()&^scenario.Doubled != 0
	t.distanceM, t.lastM = t.distanceM+math.Abs(truth.FrontM-t.lastM), truth.FrontM
	t.referee.Observe(&referee.Sample{
		TimeS: truth.TimeS, FrontM: truth.FrontM, SpeedKmh: truth.SpeedKmh, Code: code, RSCOn: d.RSC,
		Keys: keys, FullPower: truth.Handles.Power == 1, FullBrake: truth.Handles.Brake == 1,
		ReferenceM: t.referenceM, Selector: t.selector, ShownSelector: selectorOf(d.Mode),
		Restarted: in.Restart != nil, Struck: struck, Reversing: truth.Handles.Reverse,
		RSCExcluded: t.cutRSC && d.RSCExcluded,
		Blind:       in.Odometry == nil || in.Odometry.Stamp != t.Reading().Stamp,
		Emergency:   emergency, Rule: string(d.Rule), PermittedKmh: d.PermittedKmh, OnSight: d.Mode == supervisor.ModeOnSight,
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
	t.down, t.cutRSC = d.Hold, t.cutRSC || d.Exclusion == supervisor.ExclusionRSC
	if d.Selection != supervisor.SelectionUnchanged && t.Train.SpeedMS == 0 {
		t.selector = referee.Selector(d.Selection - supervisor.SelectionNormal)
	}
	return referee.Keys{
		RIC: keys&supervisor.KeyRIC != 0, PRE: keys&supervisor.KeyPRE != 0, SR: keys&supervisor.KeySR != 0,
		AUTH: keys&supervisor.KeyAUTH != 0, NoReply: keys&supervisor.KeyNoReply != 0, Any: keys != 0,
	}
}

func selectorOf(mode supervisor.Mode) referee.Selector {
	switch mode {
	case supervisor.ModeShunting:
		return referee.Shunting
	case supervisor.ModeIsolated:
		return referee.Isolated
	default:
		return referee.Normal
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
