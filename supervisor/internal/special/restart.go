package special

import (
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Handover returns the runs that outlast a restart. See supervisor.Restart.
func (r *Runs) Handover() (onSight, permissive bool) {
	return r.onSight == rule.Override || r.onSight == rule.Modes, r.permissive.running
}

// Restart stops a train whose supervisor has died, and takes up the runs that it was on.
// A trip in the last instant may not have been stored, so the train goes on as after one.
func (r *Runs) Restart(tripped, onSight, permissive bool) {
	switch wasOnSight, _ := r.Handover(); {
	case tripped:
		r.Trip(rule.InputLost, "the supervisor was restarted, and the train had been tripped")
	case onSight || wasOnSight:
		r.Brake.Apply(rule.InputLost, brake.UntilStandstill, "the supervisor was restarted")
		r.GoOnSight(rule.Override)
	default:
		r.Brake.Apply(rule.InputLost, brake.UntilStandstill, "the supervisor was restarted")
		r.GoOnSight(rule.InputLost)
	}
	if permissive && !r.permissive.running {
		r.permissive = permissiveRun{running: true, restarted: true, fromM: math.Inf(-1)}
	}
}
