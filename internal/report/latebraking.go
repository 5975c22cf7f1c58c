package report

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// ruleLateBraking is advice and never an intervention, so it is the report's
// rule and not the supervisor's.
const ruleLateBraking = "late-braking"

const (
	// A signal comes into sight (distanza di visibilità) at sightM, or at
	// slowSightM on a line under slowLineKmh.
	sightM, slowSightM, slowLineKmh = 200, 150, 90
	// reactionS is the time that a driver has from seeing a yellow to the brake
	// showing in the record. One forewarned by yellow-flashing has none.
	reactionS = 3
)

// lateWatch follows a driver from a yellow signal until braking begins.
type lateWatch struct {
	// flashing is the last signal passed, if that showed yellow-flashing.
	flashing    signal
	hasFlashing bool

	waiting    bool
	yellow     signal
	forewarned bool
	// sight is where the yellow came into sight, and dueS when the brake had to show.
	sight sample
	dueS  float64
}

func (r *Recorder) watchLateBraking(d *supervisor.Decision) {
	w := &r.late
	for _, s := range r.way.justPassed {
		if s.kind == supervisor.SignalMain {
			r.endLateBraking(r.trace.last(), "by the next main signal")
		}
		if s.aspect.Warning() == codes.Yellow && !w.waiting {
			r.beginLateBraking(s)
		}
		// A main signal with a distant after it says nothing of the next, so it ends no forewarning.
		if flashing := s.aspect.Warning() == codes.YellowFlashing; flashing || s.kind == supervisor.SignalDistant || s.aspect.WarnsOfStop() {
			w.flashing, w.hasFlashing = s, flashing
		}
	}
	if !w.waiting {
		return
	}
	switch now := r.trace.last(); {
	case d.Brake == supervisor.BrakeEmergency:
		r.endLateBraking(now, "when the emergency brake came")
	case now.braking:
		r.endLateBraking(now, "")
	case d.ApproachLifted:
		r.endLateBraking(now, "when the approach was lifted")
	case r.needsNoBraking(now):
		w.waiting = false
	}
}

func (r *Recorder) needsNoBraking(s sample) bool {
	return float64(s.speedKmh) <= r.params.ApproachKmh+r.params.EmergencyOverKmh
}

// beginLateBraking looks back over the run up to a yellow that has just been passed.
func (r *Recorder) beginLateBraking(yellow signal) {
	w, run := &r.late, r.trace.samples
	sightAtM := yellow.positionM - sightM
	if valueAt(r.way.speeds, yellow.positionM) < slowLineKmh {
		sightAtM = yellow.positionM - slowSightM
	}
	i := len(run)
	for i > 0 && run[i-1].positionM > sightAtM {
		i--
	}
	if i == 0 || i == len(run) {
		return // The trip began within sight of the signal, or past it.
	}
	before, after := run[i-1], run[i]
	w.sight = between(before, after, (sightAtM-before.positionM)/(after.positionM-before.positionM))
	w.yellow, w.forewarned, w.dueS = yellow, w.hasFlashing, w.sight.timeS+reactionS
	if w.forewarned {
		w.dueS = w.sight.timeS
	}
	if r.needsNoBraking(w.sight) || r.brakedAhead(run[:i]) {
		return
	}
	w.waiting = true
	for _, s := range run[i:] {
		if s.braking {
			r.endLateBraking(s, "")
			return
		}
	}
}

// brakedAhead reports whether the run before the yellow came into sight ends in
// braking or, after yellow-flashing, has any since that came into sight.
func (r *Recorder) brakedAhead(run []sample) bool {
	fromM := run[len(run)-1].positionM
	if r.late.forewarned {
		fromM = min(fromM, r.late.flashing.positionM-sightM)
	}
	for i := len(run) - 1; i >= 0 && run[i].positionM >= fromM; i-- {
		if run[i].braking {
			return true
		}
	}
	return false
}

// endLateBraking judges the wait, which ended at a sample with braking, unless
// instead says what else ended it.
func (r *Recorder) endLateBraking(at sample, instead string) {
	w := &r.late
	if !w.waiting {
		return
	}
	w.waiting = false
	// Between two samples far apart, the driver has the benefit of the doubt.
	if r.trace.timeBefore(at.timeS) <= w.dueS {
		return
	}
	did := "began braking"
	if instead != "" {
		did = "had not braked " + instead + ","
	}
	due := "braking was due at"
	if w.forewarned {
		due = "after yellow-flashing, braking was due before"
	}
	e := entry{
		kind: kindLateBraking,
		Event: supervisor.Event{
			TimeS: at.timeS, PositionM: at.positionM, SpeedKmh: float64(at.speedKmh),
			Restriction: supervisor.Restriction{Origin: supervisor.Origin{Signal: w.yellow.id, Aspect: w.yellow.aspect, PositionM: w.yellow.positionM}},
			Message: fmt.Sprintf("%s: %s %s the %s at %s; %s %s, where it comes into sight",
				kmh(float64(at.speedKmh)), did, relative(at.positionM, w.yellow.positionM), w.yellow.aspect, signalName(w.yellow.id), due, Metres(w.sight.positionM)),
		},
		advice: advice{hasPlace: true, byM: w.sight.positionM},
	}
	r.report.Summary.LateBrakings++
	r.report.late.add(e)
	r.emit(&e)
}

// timeBefore returns the time of the last sample before a time, or that time if there is none.
func (t *trace) timeBefore(timeS float64) float64 {
	for i := len(t.samples) - 1; i >= 0; i-- {
		if t.samples[i].timeS < timeS {
			return t.samples[i].timeS
		}
	}
	return timeS
}
