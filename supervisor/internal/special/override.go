package special

import (
	"fmt"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
)

// override is the SR key (supero rosso), which lets the train pass one stop signal.
type override struct {
	armed part.Deadline
	// forPermissive says that it was pressed after the stop, and the wait or
	// authority, that a permissive signal demands. byAuthority says which of the two.
	forPermissive, byAuthority bool
	// spentOnCode says that it has excused the end of code 75, and so serves no later signal.
	spentOnCode bool
}

// PressSR arms SR, if the train may have it.
func (r *Runs) PressSR() {
	next, obstacle, status := r.Way.NextMain(), r.permissiveObstacle(), r.Status()
	switch kmh := r.Motion.SpeedKmh(); {
	case r.Brake.Tripped():
		r.RefuseKey("SR", rule.Override, "the train is tripped")
	case kmh > r.Params.OverrideKmh:
		r.RefuseKey("SR", rule.Override, fmt.Sprintf("%.0f km/h is above %.0f", kmh, r.Params.OverrideKmh))
	case next != nil && next.Route.Permissive && !r.permissive.running && obstacle != "" && !status.PilotComesFirst(next):
		r.RefuseKey("SR", rule.PermissiveSignal, part.SignalName(next.ID)+" is permissive, and "+obstacle)
	default:
		r.override = override{armed: r.After(r.Params.OverrideS), forPermissive: obstacle == "", byAuthority: r.stop.authorised}
		r.AcceptKey("SR", rule.Override, fmt.Sprintf("one stop signal may be passed within %.0f s", r.Params.OverrideS))
	}
}

// Override returns the time for which SR is armed.
func (r *Runs) Override() part.Deadline { return r.override.armed }

// WatchOverride lets SR run out.
func (r *Runs) WatchOverride() {
	if r.Overdue(r.override.armed) {
		r.override.armed = part.Deadline{}
		r.Log(part.Notice, rule.Override, "SR has run out")
	}
}

// UseOverride spends SR on a stop signal just read. It reports false if SR is not armed.
func (r *Runs) UseOverride(signal *signals.Reading) bool {
	name := part.SignalName(signal.ID)
	switch {
	case !r.Pending(r.override.armed):
		return false
	case !signal.Route.Permissive:
		r.spendOverride(rule.Override, name).Limit.Origin = r.OriginOnLine(signal.Origin())
		r.pastStarting, r.pointsEndM = signal.Route.Starting && signal.Route.HasPoints(), signal.AtM+signal.Route.Points.ToM
	case r.override.forPermissive && r.StoodBefore(signal.AtM):
		r.spendOverride(rule.PermissiveSignal, "permissive "+name).Limit.Origin = r.OriginOnLine(signal.Origin())
		// The dispatcher's authority is for this one signal. Only after the wait are those beyond it ignored.
		if !r.override.byAuthority {
			r.beginPermissiveRun(signal.AtM)
		}
	default:
		r.TripAt(rule.PermissiveSignal, signal, "passed at stop without the stop, and the wait or authority, that SR needs there")
	}
	return true
}

// UseOverrideOnCode has SR excuse the end of code 75. It stays armed for the message
// of that same signal, if one is still to come.
func (r *Runs) UseOverrideOnCode(messageToCome bool) {
	r.override.spentOnCode = true
	if !messageToCome {
		r.override.armed = part.Deadline{}
	}
	r.GoOnSight(rule.Override)
}

func (r *Runs) spendOverride(name rule.Name, what string) *part.Event {
	r.override.armed = part.Deadline{}
	r.GoOnSight(rule.Override)
	return r.Log(part.PassedAtStop, name, what+" passed at stop with SR")
}
