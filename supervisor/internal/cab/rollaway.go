package cab

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// WatchRollaway brakes a train that moves where nobody has asked it to.
func (c *Cab) WatchRollaway() {
	m, why := &c.Motion, "moved against the direction selected"
	switch {
	case !m.Started() || c.Brake.Holds(rule.Rollaway, brake.UntilStandstill),
		c.Train.Model == nil && m.StartedMovingWithin(c.Params.StartupS):
		c.anchorM = m.OdometerM()
	case c.off:
		why = "moved with the cab off"
	case c.Train.Model == nil:
		why = "moved without train data"
	case c.reverser == Forward:
		c.anchorM = max(c.anchorM, m.OdometerM())
	case c.reverser == Reverse:
		c.anchorM = min(c.anchorM, m.OdometerM())
	}
	if math.Abs(m.OdometerM()-c.anchorM) > c.Params.RollawayM {
		c.Brake.Apply(rule.Rollaway, brake.UntilStandstill, fmt.Sprintf("%s, by over %v m", why, c.Params.RollawayM))
		c.anchorM = m.OdometerM()
	}
}
