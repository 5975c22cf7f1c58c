package special

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// served has, for each kind of stop, the start of the last slowdown whose stop was
// made, excused or punished.
type served [way.Pilot + 1]struct {
	atM float64
	any bool
}

// AppendSlowdownLimits implements slowdown, slowdown-unmarked and the curve of slowdown-stop.
func (s *Status) AppendSlowdownLimits(dst []rule.Limit) []rule.Limit {
	for _, slowdown := range s.way.Lists().Slowdowns {
		l := rule.Between(rule.Slowdown, slowdown.FromM, slowdown.ToM, cmp.Or(slowdown.Kmh, s.Params.SlowdownKmh), "a slowdown")
		if slowdown.Unmarked {
			l.Rule, l.Why = rule.SlowdownUnmarked, "a notified slowdown, which holds without its boards"
		}
		dst = append(dst, l)
		switch {
		case !s.owesStop(&slowdown):
		case slowdown.Stop == way.Pilot && s.OverrideArmed:
			dst = append(dst, rule.Between(rule.Override, l.FromM, math.Inf(1), s.Params.OnSightKmh, "running on sight"))
		default:
			dst = append(dst, rule.StopAt(rule.SlowdownStop, l.FromM, min(l.Kmh, s.Params.ReleaseKmh), "the stop before a slowdown"))
		}
	}
	return dst
}

// owesStop is false for a slowdown that the train was in when supervision began.
func (s *Status) owesStop(slowdown *way.Slowdown) bool {
	last, m := &s.served[slowdown.Stop], &s.Motion
	return slowdown.Stop != way.NoStop && m.Started() && slowdown.FromM >= m.PlaceOf(m.StartOdometerM()) &&
		(!last.any || slowdown.FromM > last.atM+m.SameM())
}

// PilotComesFirst reports whether a pilot's slowdown begins before a signal, so that SR is for its board.
func (s *Status) PilotComesFirst(next *way.Signal) bool {
	for _, slowdown := range s.way.Lists().Slowdowns {
		if slowdown.Stop == way.Pilot && s.owesStop(&slowdown) {
			return slowdown.FromM < next.AtM
		}
	}
	return false
}

// WatchSlowdowns deals with the next slowdown that demands a stop.
func (r *Runs) WatchSlowdowns() {
	for _, slowdown := range r.Way.Lists().Slowdowns {
		status, last := r.Status(), &r.served[slowdown.Stop]
		if m := &r.Motion; slowdown.Stop != way.NoStop && !last.any && m.Started() && slowdown.FromM < m.PlaceOf(m.StartOdometerM()) {
			// The train began inside it. A later correction of the odometer must not make it seem otherwise.
			last.atM, last.any = slowdown.FromM, true
		}
		if status.owesStop(&slowdown) {
			if r.serve(slowdown.FromM, slowdown.Stop == way.Pilot) {
				last.atM, last.any = slowdown.FromM, true
			}
			return
		}
	}
}

// serve reports whether the stop before a slowdown has been made, excused or punished.
func (r *Runs) serve(startM float64, pilot bool) bool {
	next := r.Way.NextMain()
	switch m := &r.Motion; {
	case !pilot && r.stop.ever && r.justBefore(r.stop.atM, startM):
		r.Log(part.Notice, rule.SlowdownStop, "the stop before the slowdown is made")
	case pilot && r.override.armed.Running && m.MaxFrontM() >= startM && (next == nil || startM < next.AtM):
		r.spendOverride(rule.SlowdownStop, "the start of the slowdown")
		// A signal between here and the board must not end the run on sight.
		r.onSightOdometerM = m.OdometerAt(startM)
	case m.MinFrontM() <= startM:
		return false
	case pilot:
		r.Trip(rule.SlowdownStop, "entered a slowdown whose start is a stop signal")
	default:
		r.Brake.Apply(rule.SlowdownStop, brake.UntilStandstill, "entered a slowdown without the stop that it demands")
	}
	return true
}
