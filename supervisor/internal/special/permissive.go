package special

import (
	"fmt"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// permissiveRun implements permissive-signal: the run on sight from a stop signal
// marked P to the next staffed station, after a wait without the dispatcher's authority.
type permissiveRun struct {
	running bool
	// fromM is where the run began. After a restart that is not known until the first odometry.
	fromM     float64
	restarted bool
	// pastHome says that a signal without a P has been passed on this run.
	pastHome   bool
	hasStation bool
	station    way.Station
}

// permissiveObstacle says why SR would not yet count at a permissive signal.
func (r *Runs) permissiveObstacle() string {
	leftS := r.stop.sinceS + r.Params.PermissiveWaitS - r.Motion.NowS()
	switch {
	case !r.StoodAtNextMain():
		return "the train must first stop in front of it"
	case r.stop.authorised:
		return ""
	case r.Way.Facts().AuthorityOnly:
		return "it needs the dispatcher's authority (AUTH)"
	case r.Way.Facts().Dispatcher && !r.stop.noReply:
		return "it needs the dispatcher's authority (AUTH), or NOREPLY and the wait"
	case leftS > rule.TimeSlackS:
		return fmt.Sprintf("%.0f s of the wait remain", leftS)
	}
	return ""
}

// PressAUTH notes the dispatcher's authority to pass.
func (r *Runs) PressAUTH() {
	r.noteDispatcher("AUTH", &r.stop.authorised, "the dispatcher's authority is noted")
}

// PressNoReply notes that the dispatcher does not answer.
func (r *Runs) PressNoReply() {
	if r.Way.Facts().AuthorityOnly {
		r.RefuseKey("NOREPLY", rule.PermissiveSignal, "on this line no reply means no passing")
		return
	}
	r.noteDispatcher("NOREPLY", &r.stop.noReply, "the wait counts in place of the dispatcher's authority")
}

func (r *Runs) noteDispatcher(key string, answer *bool, effect string) {
	if !r.StoodAtNextMain() {
		r.RefuseKey(key, rule.PermissiveSignal, "the train must first stop in front of the signal")
		return
	}
	*answer = true
	r.AcceptKey(key, rule.PermissiveSignal, effect)
}

// beginPermissiveRun takes the place of the run on sight that SR began.
func (r *Runs) beginPermissiveRun(atM float64) {
	r.permissive = permissiveRun{running: true, fromM: atM, restarted: r.permissive.restarted}
	r.EndOnSight()
}

// Disregards reports whether a signal is to be ignored, as P signals are during the run.
func (r *Runs) Disregards(signal *way.Signal) bool {
	return r.permissive.running && signal != nil && signal.Route.Permissive
}

// PassDisregarded logs a signal that is ignored, if it is at stop.
func (r *Runs) PassDisregarded(signal *signals.Reading) {
	if !signal.Aspect.Stop() {
		return
	}
	if p := &r.permissive; signal.BeforeStart {
		// This signal is told again after a restart. The run had not ended there, so no station before it can end it.
		p.fromM, p.hasStation = max(p.fromM, signal.AtM), false
	}
	message := "permissive " + part.SignalName(signal.ID) + " passed at stop, on sight"
	r.Log(part.PassedAtStop, rule.PermissiveSignal, message).Limit.Origin = r.OriginOnLine(signal.Origin())
}

// LeaveSection is called once a main signal has been dealt with.
func (r *Runs) LeaveSection(signal *way.Signal) {
	r.stop.inSection, r.stop.atSignal = false, false
	r.permissive.pastHome = r.permissive.pastHome || !signal.Route.Permissive
}

// WatchPermissiveRun ends the run at its station, and reports whether it has just done so.
func (r *Runs) WatchPermissiveRun() (ended bool) {
	p, m := &r.permissive, &r.Motion
	if !p.running || !m.Started() {
		return false
	}
	if p.restarted {
		// The train may be just past its station.
		p.restarted, p.fromM = false, max(p.fromM, m.FrontM()-r.Params.StationOverrunM)
	}
	for _, station := range r.Way.Lists().Stations {
		if !p.hasStation && !station.Unstaffed && station.AtM > p.fromM {
			p.station, p.hasStation = station, true
		}
	}
	switch {
	case m.Standing() && r.atStation():
		r.Log(part.Notice, rule.PermissiveSignal, "the run on sight ends with this stop")
	case p.hasStation && m.MinFrontM() > p.station.AtM+r.Params.StationOverrunM:
		r.Brake.Apply(rule.PermissiveSignal, brake.UntilStandstill, "did not stop at "+p.station.Name+" after passing a permissive signal")
	default:
		return false
	}
	p.running = false
	return true
}

// atStation is false at the station's home signal. If the trackside announces no
// stations, any place beyond a signal without a P is taken for one.
func (r *Runs) atStation() bool {
	p, frontM, next := &r.permissive, r.Motion.FrontM(), r.Way.NextMain()
	if !p.hasStation {
		return p.pastHome && !r.Way.Facts().Complete
	}
	return frontM > p.fromM && r.justBefore(frontM, p.station.AtM) && (next == nil || next.AtM >= p.station.AtM)
}

// AppendPermissiveLimits appends the speed of the run, and the stop that ends it.
func (s *Status) AppendPermissiveLimits(dst []rule.Limit) []rule.Limit {
	if !s.PermissiveRun {
		return dst
	}
	p := &s.Params
	dst = append(dst, rule.Everywhere(rule.PermissiveSignal, p.OnSightKmh, "running on sight after a permissive signal"))
	if s.hasStation {
		dst = append(dst, rule.StopAt(rule.PermissiveSignal, s.stationM+p.StationOverrunM, p.OnSightKmh, "the stop at the next staffed station"))
	}
	return dst
}
