// Package part has what every part of the core is given: the parameters, the train
// data, the train's motion, and the list of this step's events.
package part

import (
	"github.com/vialibera/vialibera/supervisor/internal/motion"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// Common is embedded in every part.
type Common struct {
	Params rule.Params
	Train  Train
	Motion motion.Motion
	Events []Event
}

// Deadline is a time limit. The zero Deadline is not running.
type Deadline struct {
	AtS     float64
	Running bool
}

// Snapshot saves or loads a deadline.
func (d *Deadline) Snapshot(c *snapshot.Codec) {
	c.Number(&d.AtS)
	c.Bool(&d.Running)
}

// After returns a deadline that runs for a time from now.
func (c *Common) After(durationS float64) Deadline {
	return Deadline{c.Motion.NowS() + durationS, true}
}

// Overdue reports whether a deadline is running, and has passed.
func (c *Common) Overdue(d Deadline) bool {
	return d.Running && c.Motion.NowS() > d.AtS+rule.TimeSlackS
}

// Pending reports whether a deadline is running, and has not passed.
func (c *Common) Pending(d Deadline) bool { return d.Running && !c.Overdue(d) }
