package cab

import (
	"fmt"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// NoteAct notes that the driver has done something.
func (c *Cab) NoteAct() {
	c.actedS = c.Motion.NowS()
	c.Brake.Clear(rule.Vigilance)
}

// VigilanceOverdueS is for how long the driver should have acted. The lamp lights
// once it is above 0, and the warning and the brake follow.
func (c *Cab) VigilanceOverdueS() float64 {
	if !c.Params.Vigilance {
		return 0
	}
	return c.Motion.NowS() - c.actedS - c.Params.VigilanceS - rule.TimeSlackS
}

// WatchVigilance brakes the train of a driver who has done nothing for too long.
func (c *Cab) WatchVigilance() {
	p, nowS := &c.Params, c.Motion.NowS()
	switch {
	case c.Brake.Holds(rule.Vigilance, brake.UntilCleared):
	case c.Motion.SpeedKmh() <= p.VigilanceAboveKmh:
		c.actedS = nowS
	case c.VigilanceOverdueS() > p.VigilanceWarningS+p.VigilanceBrakeS:
		c.Brake.Apply(rule.Vigilance, brake.UntilCleared, fmt.Sprintf("the driver has not acted for %.0f s", nowS-c.actedS))
	}
}
