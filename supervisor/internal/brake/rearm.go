package brake

import (
	"fmt"
	"slices"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// PressRF asks for the brake to be released (riarmo freno). WatchRearm answers, at
// the end of the step.
func (b *Brake) PressRF() { b.rearmAsked = true }

// WatchRearm implements rearm, given the permitted speed and the rule that sets it.
// It reports whether it has released the brake, or else whether RF would.
func (b *Brake) WatchRearm(permittedKmh float64, limit rule.Name) (released, canRearm bool) {
	b.holds = slices.DeleteFunc(b.holds, b.gone)
	asked := b.rearmAsked
	b.rearmAsked = false
	if len(b.causes) == 0 {
		if asked {
			b.RefuseKey("RF", rule.Rearm, "the emergency brake is not on")
		}
		return false, false
	}
	obstacle, found := b.obstacle(permittedKmh, limit)
	// A brake is commanded for one decision at least, whatever comes with it.
	found = found || slices.ContainsFunc(b.Events, func(e part.Event) bool { return e.Kind == part.EmergencyBrake })
	switch {
	case !found && (asked || b.Params.Recorded):
		b.release(rule.Rearm, "every cause has gone, and the brake is released")
		return true, false
	case asked:
		b.RefuseKey("RF", rule.Rearm, b.explain(obstacle, permittedKmh))
	}
	return false, !found
}

// gone reports whether a hold has ended by itself. A recorded train does not
// stop for the brake's sake, so only a fault that lasts can hold it.
func (b *Brake) gone(h hold) bool {
	return h.until == UntilStandstill && (b.Motion.Standing() || b.Params.Recorded && h.rule != rule.Rollaway)
}

// obstacle returns the cause that keeps the brake on, if there is one.
func (b *Brake) obstacle(permittedKmh float64, limit rule.Name) (h hold, found bool) {
	switch {
	case len(b.holds) > 0:
		return b.holds[0], true
	case b.Motion.Standing():
		return hold{}, false
	case b.tripped:
		return hold{b.causes[0], UntilStandstill}, true
	case b.Params.Recorded:
		// A recorded driver does not slow for the brake, and his next fault must not hide in this one.
		permittedKmh += b.Params.WarningOverKmh
	}
	return hold{limit, UntilSlowed}, b.Motion.SpeedKmh() > permittedKmh
}

func (b *Brake) explain(h hold, permittedKmh float64) string {
	switch {
	case h.rule == "":
		return "the brake has only just come on"
	case h.until == UntilStandstill:
		return fmt.Sprintf("the train must first stand still (%s)", h.rule)
	case h.until == UntilCleared:
		return fmt.Sprintf("the cause is still there (%s)", h.rule)
	default:
		return fmt.Sprintf("%.0f km/h is above the permitted %.0f (%s)", b.Motion.SpeedKmh(), permittedKmh, h.rule)
	}
}

// EndRecordedTrip ends the trip of a recorded train, which cannot be made to stop
// and rearm. It has no effect on any other train.
func (b *Brake) EndRecordedTrip() { b.tripped = b.tripped && !b.Params.Recorded }

func (b *Brake) release(name rule.Name, why string) {
	if len(b.causes) > 0 {
		b.Log(part.Rearmed, name, why)
	}
	b.causes, b.holds, b.tripped = b.causes[:0], b.holds[:0], false
}
