// Package special has the special runs: passing a stop signal with the SR key, running
// on sight, the run past permissive signals, and the stop before a slowdown.
package special

import (
	"cmp"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Runs is the state of the special runs.
type Runs struct {
	*part.Common
	Way     *way.Known
	Signals *signals.Memory
	Brake   *brake.Brake

	override override
	// onSight is the rule that sent the train on sight, at onSightOdometerM.
	onSight          rule.Name
	onSightOdometerM float64
	// Past a starting signal, that run ends once the tail is past pointsEndM.
	pastStarting bool
	pointsEndM   float64
	permissive   permissiveRun
	stop         standstill
	served       served
}

// Status is all that limits may know of the special runs.
type Status struct {
	*part.Common
	way *way.Known

	OverrideArmed, PermissiveRun bool
	onSight                      rule.Name
	hasStation                   bool
	stationM                     float64
	served                       served
}

// Status returns the present status.
func (r *Runs) Status() Status {
	p := &r.permissive
	return Status{r.Common, r.Way, r.override.armed.Running, p.running, r.onSight, p.hasStation, p.station.AtM, r.served}
}

// OnSight reports whether the train runs on sight (marcia a vista), for any reason.
func (r *Runs) OnSight() bool { return r.onSight != "" || r.permissive.running }

// OnSightBy returns the rule that sent the train on sight as far as the next main signal, if any.
func (r *Runs) OnSightBy() rule.Name { return r.onSight }

// GoOnSight holds the train to the on-sight speed as far as the next main signal,
// which may be at stop.
func (r *Runs) GoOnSight(name rule.Name) {
	r.onSight, r.onSightOdometerM, r.pastStarting = name, r.Motion.OdometerM(), false
	r.Signals.PresumeStop(rule.Departure)
}

// EndOnSight ends what GoOnSight began.
func (r *Runs) EndOnSight() { r.onSight = "" }

// PassProceed ends a run on sight at a main signal at proceed. It does not if that run
// began beyond the signal, and only the messages came the other way round.
func (r *Runs) PassProceed(signal *signals.Reading) {
	if r.override.spentOnCode {
		r.override.armed = part.Deadline{}
	}
	if !signal.BeforeStart && (r.onSight == "" || signal.OdometerM > r.onSightOdometerM) {
		r.EndOnSight()
		r.Brake.EndRecordedTrip()
	}
}

// WatchOnSight ends a run on sight that no main signal will end. It reports whether
// one has ended in mid-section, past a starting signal.
func (r *Runs) WatchOnSight(rscOn bool) (leftPoints bool) {
	if r.Motion.Backwards() {
		// A signal that the train sets back behind will lie within the run.
		r.onSightOdometerM = min(r.onSightOdometerM, r.Motion.OdometerM())
		r.permissive.running = r.permissive.running && r.Motion.MaxFrontM() >= r.permissive.fromM
	}
	switch {
	case r.onSight == "":
	case r.pastStarting && r.Motion.Extent().MinTailM >= r.pointsEndM:
		r.Log(part.Notice, rule.Override, "the tail has left the points of the starting signal, which ends the run on sight")
		r.EndOnSight()
		return true
	case r.Way.Facts().NoMoreSignals && !r.Signals.Signalled() && r.Way.NextMain() == nil && !rscOn:
		r.EndOnSight() // The line has no signals and no codes.
	}
	return false
}

// Turn is called when the train changes ends. SR and the stops made were for the other
// direction. A train that was on sight stays so, as far as the next main signal.
func (r *Runs) Turn() {
	onSight := r.onSight
	if r.permissive.running {
		onSight = cmp.Or(onSight, rule.Override)
	}
	*r = Runs{Common: r.Common, Way: r.Way, Signals: r.Signals, Brake: r.Brake, onSight: onSight, onSightOdometerM: r.Motion.OdometerM()}
}

// Trip brakes the train to a standstill, after which it runs on sight. It cancels SR.
func (r *Runs) Trip(name rule.Name, why string) *part.Event {
	if !r.Brake.Isolated() {
		r.override.armed = part.Deadline{}
		r.GoOnSight(rule.Modes)
	}
	return r.Brake.Trip(name, why)
}

// TripAt trips the train at a signal.
func (r *Runs) TripAt(name rule.Name, signal *signals.Reading, what string) {
	stop := rule.StopAt(name, signal.AtM, 0, "").Of(signal.ID, signal.Origin())
	r.Trip(name, part.SignalName(signal.ID)+" "+what).Limit = r.OnLine(stop)
}

// AppendOnSightLimit appends the limit of a run on sight.
func (s *Status) AppendOnSightLimit(dst []rule.Limit) []rule.Limit {
	if s.onSight == "" {
		return dst
	}
	return append(dst, rule.Everywhere(s.onSight, s.Params.OnSightKmh, "running on sight"))
}
