package supervisor

import (
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/cab"
	"github.com/vialibera/vialibera/supervisor/internal/curves"
	"github.com/vialibera/vialibera/supervisor/internal/limits"
	"github.com/vialibera/vialibera/supervisor/internal/link"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rsc"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/scmt"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/special"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// keptBehindM of line stay known behind the tail, for a train that sets back.
const keptBehindM = 500.0

// Supervisor protects one train. It is not safe for concurrent use. Copy it with
// Clone: a copy made by assignment is the same supervisor under another name.
type Supervisor struct{ unit *unit }

// unit holds the parts, each of which owns its state, and conducts them.
// A part may use only those above it.
type unit struct {
	part.Common
	way     way.Known
	signals signals.Memory
	brake   brake.Brake
	link    link.Link
	runs    special.Runs
	rsc     rsc.Receiver
	scmt    scmt.Reader
	cab     cab.Cab
	limits  limits.Set
	curves  curves.Monitor

	// train is the train data in force. If hasNext, next takes its place at the next standstill.
	train, next Train
	hasNext     bool
	heldKeys    Keys
	// running is set from the first input on, and cleared by Resume.
	running bool

	// update and now are scratch space.
	update   way.Update
	now      limits.Situation
	decision Decision
}

// New returns a supervisor in standby.
func New(p Params) (*Supervisor, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Supervisor{newUnit(p)}, nil
}

func newUnit(p Params) *unit {
	u := new(unit)
	c := &u.Common
	c.Params, c.Motion.Params = rule.Params(p), &c.Params
	u.signals = signals.Memory{Common: c, Way: &u.way}
	u.brake = brake.Brake{Common: c}
	u.link = link.Link{Common: c, Signals: &u.signals, Brake: &u.brake}
	u.runs = special.Runs{Common: c, Way: &u.way, Signals: &u.signals, Brake: &u.brake}
	u.rsc = rsc.Receiver{Common: c, Way: &u.way, Signals: &u.signals, Brake: &u.brake, Runs: &u.runs}
	u.scmt = scmt.Reader{Common: c, Way: &u.way, Signals: &u.signals, Brake: &u.brake, Link: &u.link, Runs: &u.runs, RSC: &u.rsc}
	u.cab = cab.Cab{Common: c, Way: &u.way, Signals: &u.signals, Brake: &u.brake, Link: &u.link, Runs: &u.runs, RSC: &u.rsc, SCMT: &u.scmt}
	u.limits = limits.Set{Common: c, Way: &u.way}
	u.curves = curves.Monitor{Common: c, Limits: &u.limits, Signals: &u.signals, Brake: &u.brake, Cab: &u.cab}
	return u
}

// Step takes one input and returns the decision that follows from it. The
// decision and its slices are valid until the next Step. A part of the input
// that cannot be used is left out, and reported as an EventRejected.
func (s *Supervisor) Step(in *Input) *Decision {
	u := s.unit
	u.Events = u.Events[:0]
	u.take(in)

	u.link.Watch()
	u.scmt.Watch()
	u.rsc.Watch()
	if in.Driver != nil {
		// Keys come after the code, so that a key in the same step acknowledges it.
		u.takeDriver(in.Driver)
	}
	u.rsc.WatchAcknowledgement()
	u.runs.WatchOverride()
	leftPoints := u.runs.WatchOnSight(u.rsc.On())
	u.runs.WatchStandstill()
	if u.runs.WatchPermissiveRun() || leftPoints {
		u.rsc.EndRunOnSight()
	}
	u.runs.WatchSlowdowns()
	u.cab.WatchRollaway()
	u.cab.WatchVigilance()

	display := u.supervise()
	released, canRearm := u.brake.WatchRearm(display.PermittedKmh, display.Limit.Rule)
	if released {
		display = u.supervise()
	}
	u.decide(&display, canRearm)
	return &u.decision
}

// supervise settles the mode and the limits, and judges the speed.
func (u *unit) supervise() curves.Display {
	u.cab.WatchMode()
	if !u.limits.Current(u.situation()) {
		tailM := u.curves.RearmostM()
		u.way.Forget(tailM - keptBehindM)
		u.signals.Forget(tailM - keptBehindM)
		u.limits.Derive(u.situation(), tailM)
		u.curves.Build()
	}
	return u.curves.Supervise()
}

func (u *unit) situation() *limits.Situation {
	now := &u.now
	now.Cab, now.RSC, now.Runs = u.cab.Status(), u.rsc.Status(), u.runs.Status()
	now.AnyPassed, now.Expected, now.Imposed = u.signals.AnyPassed(), u.signals.Expected(), u.signals.Imposed()
	return now
}

// Decision returns the decision of the last Step. After Clone or UnmarshalBinary it is
// the one in force when the copy was made, without its events. Before any Step it brakes.
func (s *Supervisor) Decision() *Decision { return &s.unit.decision }

// Params returns the parameters.
func (s *Supervisor) Params() Params { return Params(s.unit.Params) }

// Train returns the train data in force, if there is any. Its tables of
// deceleration must not be changed.
func (s *Supervisor) Train() (Train, bool) { return s.unit.train, s.unit.Train.Model != nil }

// Handover returns the least that a successor must be told, since no trackside can tell
// it again. Whoever may restart the supervisor keeps it, and gives it as Input.Restart.
func (s *Supervisor) Handover() Restart {
	left := Restart{Tripped: s.unit.brake.Tripped()}
	if left.OnSight, left.PermissiveRun = s.unit.runs.Handover(); left.OnSight {
		left.OnSightCode = s.unit.rsc.LastCode()
	}
	return left
}

// SpeedsAt returns the thresholds that the train would meet at a position
// ahead, at steady speed and with nothing new learnt on the way.
func (s *Supervisor) SpeedsAt(positionM float64) Speeds {
	return Speeds(s.unit.curves.SpeedsAt(s.unit.Motion.FromLine(positionM)))
}

// AppendRestrictions appends the restrictions under and ahead of the train, in
// the frame of Decision.PositionM.
func (s *Supervisor) AppendRestrictions(dst []Restriction) []Restriction {
	at := s.unit.Motion.Extent()
	for _, l := range s.unit.limits.All() {
		if l.Stop || l.FromM > at.MaxFrontM || s.unit.limits.TailLeads() || l.Covers(&at) {
			dst = append(dst, Restriction{})
			dst[len(dst)-1].set(&l, s.unit.Motion.OnLine(0))
		}
	}
	return dst
}
