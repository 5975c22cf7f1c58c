package cab

import (
	"cmp"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Mode has the values of supervisor.Mode. docs/architecture.md draws how one leads to another.
type Mode uint8

// The modes.
const (
	Standby Mode = iota
	Shunting
	Preparation
	SCMT
	RSC
	SCMTAndRSC
	OnSight
	Tripped
	Isolated
)

// ModeNames are the modes' names, in the order of their values.
var ModeNames = []string{"standby", "shunting", "preparation", "scmt", "rsc", "scmt+rsc", "on-sight", "tripped", "isolated"}

// Selector is the position of the mode selector.
type Selector uint8

// The selector's positions.
const (
	SelectNormal Selector = iota
	SelectShunting
	SelectIsolated
)

// Select moves the mode selector.
func (c *Cab) Select(selector Selector) {
	switch {
	case selector == c.selector:
		return
	case c.Motion.Moving():
		c.Log(part.KeyRefused, rule.Modes, "the mode selector moves at standstill only")
		return
	case selector == SelectIsolated:
		c.isolate()
	case c.selector == SelectIsolated:
		c.endIsolation()
	}
	c.selector = selector
}

func (c *Cab) isolate() {
	c.RSC.CancelAcknowledgement()
	c.Brake.Isolate()
}

// endIsolation takes the next main signal to be at stop, since signals went unheeded meanwhile.
func (c *Cab) endIsolation() {
	c.Brake.EndIsolation()
	c.Signals.PresumeStop(rule.Departure)
}

// Mode returns the mode in force.
func (c *Cab) Mode() Mode { return c.mode }

// WatchMode makes every change of mode. The mode is the first whose condition holds, so
// that a train which leaves one, such as Tripped, falls back to the right one of the others.
func (c *Cab) WatchMode() {
	switch given := c.Way.Facts().Given; {
	case c.selector == SelectIsolated:
		c.become(Isolated)
	case c.Brake.Tripped():
		c.become(Tripped)
	case c.off || c.Train.Model == nil:
		c.become(Standby)
	case c.selector == SelectShunting:
		c.become(Shunting)
	case c.Runs.OnSight():
		c.become(OnSight)
	case c.Link.TrackLost():
		c.become(Preparation)
	case given && c.RSC.On():
		c.become(SCMTAndRSC)
	case given:
		c.become(SCMT)
	case c.RSC.Status().Supervising:
		c.become(RSC)
	default:
		c.become(Preparation)
	}
}

func (c *Cab) become(mode Mode) {
	if mode != c.mode {
		c.mode = mode
		c.Log(part.Mode, rule.Modes, "mode "+ModeNames[mode])
	}
}

// Status is all that limits may know of the cab.
type Status struct {
	Mode Mode
	// TailLeads says that the train is setting back, or stands ready to.
	TailLeads                      bool
	reversing, starting, trackLost bool
}

// Status returns the present status.
func (c *Cab) Status() Status {
	m, reversing := &c.Motion, c.reverser == Reverse
	return Status{c.mode, reversing && (m.Backwards() || m.Standing()), reversing, m.StartedMovingWithin(c.Params.StartupS), c.Link.TrackLost()}
}

// AppendLimits appends the ceiling of the mode. A supervisor that has just started on
// a moving train gives its data time to come, before it brakes for the want of it.
func (s *Status) AppendLimits(dst []rule.Limit, c *part.Common, awaitsFirstCode bool) []rule.Limit {
	p := &c.Params
	add := func(name rule.Name, kmh float64, why string, advisory bool) {
		dst = append(dst, rule.Everywhere(name, kmh, why))
		dst[len(dst)-1].Advisory = advisory
	}
	if s.Mode == Isolated {
		add(rule.Modes, min(p.IsolatedKmh, cmp.Or(c.Train.MaxKmh, p.IsolatedKmh)), "the unit is isolated", false)
		return dst
	}
	if s.trackLost {
		add(rule.InputLost, p.PreparationKmh, "no trackside data since a message was lost", false)
	}
	switch s.Mode {
	case Standby, Tripped:
		add(rule.Modes, 0, "the train must stand", true)
	case Shunting:
		add(rule.Modes, p.ShuntingKmh, "shunting", false)
	case Preparation:
		add(rule.Modes, p.PreparationKmh, "no trackside data yet", s.starting || awaitsFirstCode)
	default:
	}
	if s.reversing && c.Train.Model != nil {
		add(rule.Modes, p.ShuntingKmh, "running backwards", false)
	}
	return dst
}
