package report

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// ruleLateBraking is advice and never an intervention, so it is the report's
// rule and not the supervisor's.
const ruleLateBraking = "late-braking"

const (
	// A signal comes into sight (distanza di visibilità) at sightM, or at
	// slowSightM on a line under slowLineKmh.
	sightM, slowSightM, slowLineKmh = 200, 150, 90
	// reactionS is the time that a driver has to act on a signal or a code.
	reactionS = 3
	// shedKmh is what a spell of braking must take off to be more than a touch that trims the speed.
	shedKmh = 5
)

// lateWatch follows a driver from a yellow signal until braking begins.
type lateWatch struct {
	// flashing is the last signal passed, if that showed yellow-flashing.
	flashing    signal
	hasFlashing bool

	// waiting says that the driver has yet to brake for the yellow, and found that he was late.
	waiting, found bool
	yellow         signal
	forewarned     bool
	// sight is where the yellow came into sight, and dueS when the brake had to show.
	sight sample
	dueS  float64
	// curveM is where a braking curve asked for the brake, if hasCurve: that was before the yellow was in sight.
	curveM   float64
	hasCurve bool
	// spell is the first sample of the braking that is going on, if any, and spellKmh its top speed.
	spell    sample
	spellKmh float32
}

// isLateFor reports whether the driver is or was late in braking for the yellow that a limit came from.
func (w *lateWatch) isLateFor(o supervisor.Origin) bool {
	const sameM = 25
	return (w.found || w.waiting && !w.spell.braking) && math.Abs(o.PositionM-w.yellow.positionM) < sameM
}

// bringForward notes that an intervention's advice asks for braking before the
// yellow comes into sight, so that the finding does not name a later place.
func (w *lateWatch) bringForward(o supervisor.Origin, by sample) {
	if w.isLateFor(o) && by.positionM < w.sight.positionM {
		w.curveM, w.hasCurve = by.positionM, true
	}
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
	case d.ApproachLifted:
		r.endLateBraking(now, "when the approach was lifted")
	default:
		r.followBraking(now)
	}
}

// followBraking ends the wait once the driver has braked in earnest, or has no need to.
func (r *Recorder) followBraking(s sample) {
	w := &r.late
	if !s.braking || !w.spell.braking {
		w.spell, w.spellKmh = s, 0
	}
	w.spellKmh = max(w.spellKmh, s.speedKmh)
	switch {
	case s.braking && w.spellKmh-s.speedKmh >= shedKmh:
		r.endLateBraking(s, "")
	case s.timeS >= w.sight.timeS && r.needsNoBraking(s):
		w.waiting = false
	}
}

// graceS is the time from a yellow coming into sight to the brake showing in the
// record. A long train's brake takes much of its build-up to show at all.
func (r *Recorder) graceS() float64 {
	if r.train.model == nil {
		return reactionS
	}
	return max(reactionS, r.train.model.BuildUpS(braking.Service, false)/2)
}

func (r *Recorder) needsNoBraking(s sample) bool {
	return float64(s.speedKmh) <= r.params.ApproachKmh+r.params.EmergencyOverKmh
}

// beginLateBraking looks back over the run up to a yellow that has just been passed.
func (r *Recorder) beginLateBraking(yellow signal) {
	w, run := &r.late, r.trace.samples
	sightAtM := yellow.positionM - sightM
	if r.way.speedAt(yellow.positionM, r.train.Rank) < slowLineKmh {
		sightAtM = yellow.positionM - slowSightM
	}
	i := len(run)
	for i > 0 && run[i-1].positionM > sightAtM {
		i--
	}
	if i == 0 || i == len(run) {
		return // The run began within sight of the signal, or past it.
	}
	before, after := run[i-1], run[i]
	w.sight = between(before, after, (sightAtM-before.positionM)/(after.positionM-before.positionM))
	w.yellow, w.forewarned, w.dueS = yellow, w.hasFlashing, w.sight.timeS
	if !w.forewarned {
		w.dueS += r.graceS()
	}
	// Braking that was going on counts, and so does any since a yellow-flashing came into sight.
	i--
	for i > 0 && (run[i].braking || w.forewarned && run[i].positionM > w.flashing.positionM-sightM) {
		i--
	}
	w.found, w.hasCurve = false, false
	w.waiting, w.spell = !r.needsNoBraking(w.sight), sample{}
	for ; i < len(run) && w.waiting; i++ {
		r.followBraking(run[i])
	}
}

// endLateBraking judges the wait by where the braking began. Without any, it
// ended at a sample, and when says how.
func (r *Recorder) endLateBraking(at sample, when string) {
	w := &r.late
	if !w.waiting {
		return
	}
	w.waiting = false
	did := "had not braked " + when + ","
	if w.spell.braking {
		at, did = w.spell, "began braking"
	}
	// Between two samples far apart, the driver has the benefit of the doubt.
	if r.trace.timeBefore(at.timeS) <= w.dueS {
		return
	}
	due := "good practice is to brake from"
	if w.forewarned {
		due = "after yellow-flashing, good practice is to brake before"
	}
	dueM, why := w.sight.positionM, "where it comes into sight"
	if w.hasCurve {
		due, dueM, why = "braking should have begun by", w.curveM, "before it comes into sight"
	}
	w.found = true
	e := entry{
		kind: kindLateBraking,
		Event: supervisor.Event{
			TimeS: at.timeS, PositionM: at.positionM, SpeedKmh: float64(at.speedKmh),
			Restriction: supervisor.Restriction{Origin: supervisor.Origin{Signal: w.yellow.id, Aspect: w.yellow.aspect, PositionM: w.yellow.positionM}},
			Message: fmt.Sprintf("%s: %s %s the %s at %s; %s %s, %s",
				kmh(float64(at.speedKmh)), did, relative(at.positionM, w.yellow.positionM), w.yellow.aspect, signalName(w.yellow.id), due, text.Metres(dueM), why),
		},
		advice: advice{hasPlace: true, byM: dueM},
	}
	r.report.Summary.LateBrakings++
	r.report.late.add(e)
	r.emit(&e)
}

// timeBefore returns the time of the last sample before a time that shows the
// brake, or that time if there is none.
func (t *trace) timeBefore(timeS float64) float64 {
	for i := len(t.samples) - 1; i >= 0; i-- {
		if t.samples[i].timeS < timeS && !t.samples[i].brakeGuessed {
			return t.samples[i].timeS
		}
	}
	return timeS
}
