// Package supervisor is an RSC/SCMT-style onboard unit as a state machine:
// inputs in, a decision out. It is for simulation, training and analysis, and is
// not certified for a real train.
//
// It has no I/O, clock or goroutine. Time is an input, the same inputs give the
// same decisions on every platform, and a step in which nothing happens does
// not allocate.
package supervisor

import (
	"fmt"
	"slices"

	"github.com/vialibera/vialibera/braking"
)

// Supervisor protects one train. It is not safe for concurrent use.
type Supervisor struct {
	params  Params
	nowS    float64
	stepped bool

	train Train
	model *braking.Model // nil until there is valid train data

	sources    sources
	motion     motion
	way        way
	passed     passed
	outlook    outlook
	rsc        rsc
	override   override
	permissive permissive
	cab        cab
	link       link
	brake      brake

	// imposed are the limits that signals already passed have set. Every other
	// limit is derived afresh from the state above whenever that changes.
	imposed []limit
	limits  limits

	decision Decision
}

// New returns a supervisor in standby.
func New(p Params) (*Supervisor, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	s := &Supervisor{params: p}
	s.cab.reverser = ReverserForward
	s.limits.stale = true
	return s, nil
}

// Step takes one input and returns the decision that follows from it. The
// decision and its slices are valid until the next Step. A part of the input
// that cannot be used is left out, and reported as an EventRejected.
func (s *Supervisor) Step(in *Input) *Decision {
	s.decision.Events = s.decision.Events[:0]
	s.take(in)

	s.watchLink()
	s.watchSignals()
	s.watchCode()
	if in.Driver != nil {
		// After the code, so that a key in the same step acknowledges it.
		s.takeDriver(in.Driver)
	}
	s.watchAcknowledgement()
	s.watchOverride()
	s.watchPermissiveRun()
	s.watchSlowdowns()
	s.watchRollaway()
	s.watchVigilance()
	s.watchMode()

	s.refreshLimits()
	s.superviseSpeed()
	s.watchRearm()
	s.fillDecision()
	return &s.decision
}

func (s *Supervisor) take(in *Input) {
	timely := s.takeTime(in.TimeS)
	if in.Train != nil {
		s.takeTrain(in.Train)
	}
	if in.Odometry != nil {
		s.takeOdometry(in.Odometry, in.TimeS, timely)
	}
	s.locate()
	if in.Restart != nil {
		s.takeRestart(in.Restart)
	}
	if in.Lost != "" {
		s.loseTrack(in.Lost)
	}
	for i := range in.Balises {
		s.takeBalise(&in.Balises[i])
	}
	if in.Infill != nil {
		s.takeInfill(in.Infill)
	}
	if in.Code != nil {
		s.takeCode(in.Code)
	}
	if in.Pulses != nil {
		s.takePulses(in.Pulses)
	}
	s.stepped = true
}

// takeTime advances the clock, and reports whether the input is of the present.
func (s *Supervisor) takeTime(timeS float64) bool {
	if !within(timeS, -maxTimeS, maxTimeS) {
		s.reject("time", fmt.Sprintf("%v s is not a usable time", timeS))
		return false
	}
	// The clock may be set until the first odometry, which is what a simulator's time comes with.
	if s.motion.started && timeS < s.nowS {
		return false
	}
	s.nowS = timeS
	return true
}

func (s *Supervisor) takeTrain(t *Train) {
	if !s.admit("train data", t.Stamp, fromTrain) {
		return
	}
	if s.model != nil && sameTrain(t, &s.train) {
		return
	}
	model, err := modelOf(t)
	if err != nil {
		s.reject("train data", err.Error())
		return
	}
	if s.model != nil && !s.standing() {
		s.reject("train data", "it can be changed at standstill only")
		return
	}
	s.train, s.model = *t, model
	s.train.Brakes.Emergency.Bands = slices.Clone(t.Brakes.Emergency.Bands)
	s.train.Brakes.Service.Bands = slices.Clone(t.Brakes.Service.Bands)
	s.rsc.decoding = false
	s.way.profileStale, s.limits.stale = true, true
}

// Train returns the train data in force, if there is any. Its tables of
// deceleration must not be changed.
func (s *Supervisor) Train() (Train, bool) { return s.train, s.model != nil }

func sameTrain(a, b *Train) bool {
	return a.Name == b.Name && a.MaxKmh == b.MaxKmh && a.Rank == b.Rank &&
		a.FourCodes == b.FourCodes && a.Brakes.Equal(b.Brakes)
}

func (s *Supervisor) fillDecision() {
	d := &s.decision
	d.TimeS = s.nowS
	d.PositionM, d.DoubtM = s.onLine(s.motion.frontM), s.motion.doubtM
	d.OdometerM, d.SpeedKmh = s.motion.odometerM, s.motion.speedKmh
	d.Mode = s.cab.mode
	d.SCMT, d.RSC, d.Code = s.way.given, s.rsc.on, s.rsc.shown()
	d.AcknowledgeDue = s.rsc.acknowledgeBy.running
	d.PreArmed, d.OverrideArmed = s.rsc.pre.pending(s.nowS), s.override.armed.running
	d.ApproachLifted = s.outlook.lifted
	d.VigilanceDue = s.vigilanceOverdueS() > 0
	d.Direction = s.passed.direction
	d.NeedsTrain, d.NeedsTrack = s.model == nil, !s.way.given || s.link.trackDoubted || s.link.joinedLate.running
	d.LookAheadM = s.way.lookAheadM
	s.commandBrake(d)
}

// deadline is a time limit that may be running.
type deadline struct {
	atS     float64
	running bool
}

func deadlineAt(atS float64) deadline { return deadline{atS: atS, running: true} }

// timeSlackS keeps sums of decimal time steps from overrunning a deadline.
const timeSlackS = 1e-6

func (d deadline) overdue(nowS float64) bool { return d.running && nowS > d.atS+timeSlackS }
func (d deadline) pending(nowS float64) bool { return d.running && !d.overdue(nowS) }
