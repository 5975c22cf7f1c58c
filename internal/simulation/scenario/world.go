package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// World is everything but the supervisor: it yields inputs and obeys decisions.
//
//	for w.Outcome() == sim.Running {
//		w.Obey(s.Step(w.Next()))
//	}
type World struct {
	*TrainHalf
	Trackside *trackside.Trackside

	// Leg is the leg that is being run, as a scenario of its own.
	Leg *Scenario

	// lineBehind is the line that the train was on before it last changed ends.
	lineBehind *line.Line
	link       link
	// checkers has one for each leg so far. Each counts the brakes from its leg on.
	checkers []checker
	input    supervisor.Input
}

// NewWorld returns the scenario at its start. It keeps parts of s, and changes none.
func NewWorld(s *Scenario) (*World, error) { return NewWorldSession(s, 1) }

// NewWorldSession is NewWorld for a supervisor that may have heard an earlier
// run. The session must be higher each time.
func NewWorldSession(s *Scenario, session uint64) (*World, error) {
	l, err := s.checkedLine()
	if err != nil {
		return nil, err
	}
	track, err := trackside.New(l, trackside.Options{Train: s.TrainData(), Session: session})
	if err != nil {
		return nil, err
	}
	half, err := newTrainHalf(s, l, track, session)
	if err != nil {
		return nil, err
	}
	return &World{TrainHalf: half, Trackside: track, Leg: new(*s), link: newLink(s), checkers: []checker{newChecker(s, l)}}, nil
}

// Outcome returns how the run has ended, or Running.
func (w *World) Outcome() Outcome {
	if w.betweenLegs() {
		return Running
	}
	return w.outcome
}

func (w *World) betweenLegs() bool {
	return len(w.Leg.Then) > 0 && (w.outcome == Arrived || w.outcome == Stood) && w.Train.SpeedMS == 0
}

// ChangeEnds has a standing train change ends in the next step, for a person who
// drives. Line and Trackside are then those of the way back: the scenario's next leg
// if that is a change of ends, or the line that the train came by before, or else
// the same track without signals.
func (w *World) ChangeEnds() error {
	if w.Train.SpeedMS != 0 {
		return errors.New("the train must stand to change ends")
	}
	s := *w.Leg
	if len(s.Then) == 0 || !s.Then[0].ChangeEnds {
		s.Then = []Leg{{Line: cmp.Or(w.lineBehind, WayBack(s.Line)), LegScript: LegScript{ChangeEnds: true, End: End{Patient: s.End.Patient}}}}
	}
	*w.Leg, w.outcome = s, Stood
	return nil
}

// beginLeg moves the train to the start of its next leg, with a fresh trackside.
func (w *World) beginLeg() {
	leg := &w.Leg.Then[0]
	if leg.ChangeEnds {
		w.lineBehind, w.otherEnd = w.Leg.Line, !w.otherEnd
	}
	next := w.Leg.next(w.Train.FrontM)
	// Every leg has been checked, so nothing here can fail.
	l, _ := next.scriptedLine()
	before := w.Trackside
	w.Trackside, _ = trackside.New(l, trackside.Options{Train: next.TrainData()})
	w.Trackside.GoOnFrom(before)
	w.Train.Sensor.Carry(next.Start.AtM, leg.FrontMovesM)
	_ = w.begin(next, l, w.Trackside, w.Train.Sensor)
	w.timeS = w.clock.next()
	w.Leg, w.checkers = next, append(w.checkers, newChecker(next, l))
}

// Next moves the world on by a step, and returns what reaches the supervisor,
// which is valid until the next call. An input with Restart set is for a new
// supervisor.
func (w *World) Next() *supervisor.Input {
	in := &w.input
	*in = supervisor.Input{Balises: in.Balises[:0]}
	if in.Restart = w.link.restart(w.timeS, w.Train.FrontM); in.Restart != nil {
		w.needsTrain = true
	}
	if w.betweenLegs() {
		w.beginLeg()
	}
	w.Step(in)
	w.Trackside.Step(w.Motion(), in)
	w.link.carry(in, w.Train.FrontM)
	w.checkers[len(w.checkers)-1].watch(w)
	return in
}

// Obey takes the supervisor's decision.
func (w *World) Obey(d *supervisor.Decision) {
	for i := range w.checkers {
		w.checkers[i].note(d, w.Train.FrontM)
	}
	if w.link.carryBack(d) {
		w.TrainHalf.Obey(d)
		w.Trackside.Hear(d)
	}
}

// Struck returns the faults that struck in this step.
func (w *World) Struck() Struck { return w.link.struck }

// Result is how a run went.
type Result struct {
	Outcome                   Outcome
	TimeS, FrontM             float64
	EmergencyBrakes, Warnings int
	// Checks has one entry for each of the scenario's expectations.
	Checks []Check
}

// Failed counts the expectations that were not met.
func (r *Result) Failed() int {
	failed := 0
	for _, c := range r.Checks {
		if !c.Met {
			failed++
		}
	}
	return failed
}

// Result returns how the run has gone so far.
func (w *World) Result() Result {
	r := Result{
		Outcome: w.Outcome(), TimeS: w.timeS, FrontM: w.Train.FrontM,
		EmergencyBrakes: w.checkers[0].brakes.count, Warnings: w.checkers[0].warnings.count,
	}
	for i := range w.checkers {
		r.Checks = append(r.Checks, w.checkers[i].checks(&r)...)
	}
	for s := w.Leg; len(s.Then) > 0; {
		s = s.next(0)
		v := verdicts{source: s.source, path: s.path()}
		v.add(false, fmt.Sprintf("the train begins leg %d", s.leg+1), r.Ending())
		r.Checks = append(r.Checks, v.checks...)
	}
	return r
}

// Loop is a World with a supervisor in the same process.
type Loop struct {
	*World
	// Supervisor is replaced at each restart that the scenario has.
	Supervisor *supervisor.Supervisor
	params     supervisor.Params
}

// NewLoop closes the loop. The parameters are usually the scenario's, which the
// driver goes by in any case.
func NewLoop(w *World, params supervisor.Params) (*Loop, error) {
	if err := params.Validate(); err != nil {
		return nil, err
	}
	l := &Loop{World: w, params: params}
	l.start()
	return l, nil
}

func (l *Loop) start() {
	// Only the parameters can be refused, and NewLoop has checked them.
	l.Supervisor, _ = supervisor.New(l.params)
	l.Driver.Consult(l.Supervisor)
}

// Tick runs one step. What it returns is valid until the next.
func (l *Loop) Tick() (*supervisor.Input, *supervisor.Decision) {
	in := l.Next()
	if in.Restart != nil {
		left := l.Supervisor.Handover()
		left.Tripped = in.Restart.Tripped
		*in.Restart = left
		l.start()
	}
	d := l.Supervisor.Step(in)
	l.Obey(d)
	return in, d
}

// Observer is called after every step. It must keep no reference to the input
// or the decision.
type Observer func(w *World, in *supervisor.Input, d *supervisor.Decision)

// Run runs a scenario to its end at full speed; observe may be nil. If ctx ends
// first, Run returns the result so far with the context's error.
func Run(ctx context.Context, s *Scenario, observe Observer) (Result, error) {
	w, err := NewWorld(s)
	if err != nil {
		return Result{}, err
	}
	l, err := NewLoop(w, s.Params.Data())
	if err != nil {
		return Result{}, err
	}
	const stepsPerLook = 1024
	for w.Outcome() == Running {
		if w.steps%stepsPerLook == 0 && ctx.Err() != nil {
			return w.Result(), ctx.Err()
		}
		if in, d := l.Tick(); observe != nil {
			observe(w, in, d)
		}
	}
	return w.Result(), nil
}
