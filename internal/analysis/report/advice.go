package report

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// withinKmh is how far over a speed a train may be and still count as keeping it.
	withinKmh = 0.5
	// curvePoints is enough for a braking curve to look smooth.
	curvePoints = 24
	// halvings finds a place between two samples to a millionth of their distance.
	halvings = 20
)

const faultAdvice = "The trackside equipment failed. The driver could have done nothing to avoid this."

// advice says what the driver should have done. Its zero value has nothing to say.
type advice struct {
	text string
	// byM is where braking should have begun, or power come off, if hasPlace.
	hasPlace bool
	byM      float64
	// curve is the run that the service brake would have given from there.
	curve []point
}

type point struct{ positionM, kmh float64 }

// goal is the speed that a train failed to keep to, and from where.
type goal struct {
	fromM, kmh float64
	// freeKmh is the speed up to which no braking is asked: the release speed before a stop.
	freeKmh float64
}

// goalOf returns what an intervention was defending, unless speed had no part in it.
func goalOf(e *supervisor.Event) (goal, bool) {
	limit := &e.Restriction
	switch {
	case e.Rule == supervisor.RuleCodeTrip:
		return goal{fromM: e.PositionM}, true
	case limit.Rule == supervisor.RuleNone:
		return goal{}, false
	default:
		return goal{fromM: limit.FromM, kmh: limit.Kmh, freeKmh: max(limit.Kmh, limit.ReleaseKmh)}, true
	}
}

// advise finds the last point of the recorded run at which the driver could
// still have done without the intervention: the train was under the permitted
// speed, and its service brake, after its build-up and on the line's gradients,
// would have met the goal.
func (r *Recorder) advise(e *supervisor.Event) advice {
	if e.Rule == supervisor.RuleSignalPassed && r.equipmentFault {
		return advice{text: faultAdvice}
	}
	g, ok := goalOf(e)
	run := r.trace.samples
	// The search below is for a train that goes forwards.
	if !ok || r.train.model == nil || len(run) == 0 || r.motion.backwards {
		return advice{}
	}
	// A limit that came into force under the train has no start of its own; it
	// starts where the permitted speed came down to it.
	i := len(run) - 1
	for i > 0 && g.exceededAt(&run[i-1]) {
		i--
	}
	if g.freeKmh > 0 && g.exceededAt(&run[i]) && (i == 0 || run[i-1].positionM >= g.fromM) {
		g.fromM = run[i].positionM
	}
	plan := r.planFor(g)
	// The warning before a brake has found the place already. The curves rise once the
	// driver brakes, so a second search could find a later one.
	for warned := &r.episodes.warning; i > 0 && warned.advice.hasPlace && warned.sameLimit(e) && run[i-1].positionM > warned.advice.byM; {
		i--
	}
	for i > 0 && !plan.inTime(&run[i-1]) {
		i--
	}
	if i == 0 {
		return advice{text: "The train was already too fast when the run began, at " + text.Metres(run[0].positionM) + "."}
	}
	last := plan.lastInTime(run[i-1], run[i])
	last.positionM = min(last.positionM, e.PositionM)
	r.late.bringForward(e.Restriction.Origin, last)
	if g.freeKmh > 0 && float64(last.speedKmh) <= g.freeKmh+withinKmh {
		return advice{text: r.holdText(e, g, last), hasPlace: true, byM: last.positionM}
	}
	return advice{text: r.brakeText(e, last), hasPlace: true, byM: last.positionM, curve: plan.runFrom(last)}
}

// exceededAt reports whether the goal's speed was in force at a sample, and not kept.
func (g goal) exceededAt(s *sample) bool {
	return s.positionM >= g.fromM && float64(s.speedKmh) > g.freeKmh+withinKmh && float64(s.permittedKmh) <= g.freeKmh+withinKmh
}

// plan is the service braking towards a goal.
type plan struct {
	goal
	model    *braking.Model
	profile  *braking.Profile
	curve    braking.Curve
	buildUpS float64
}

func (r *Recorder) planFor(g goal) *plan {
	p := &plan{
		goal: g, model: r.train.model,
		profile:  r.way.profile(r.train.Brakes.LengthM, r.params.UnknownGradientPermille),
		buildUpS: r.train.model.BuildUpS(braking.Service, g.kmh > 0),
	}
	p.fromM = max(g.fromM, -text.Largest)
	p.curve.Build(p.model, braking.Service, p.profile, p.fromM, g.kmh/units.KmhPerMS, math.Inf(1))
	return p
}

// coastingMS2 is what a descent adds to the speed while the brake builds up,
// unless the brake is holding the train already.
func (p *plan) coastingMS2(s *sample) float64 {
	if s.braking {
		return 0
	}
	return max(0, -p.model.GravityMS2(p.profile.MeanPermille(s.positionM)))
}

func (p *plan) inTime(s *sample) bool {
	speedKmh := float64(s.speedKmh)
	if speedKmh <= p.freeKmh {
		return true
	}
	// The permitted speed counts only where it is this goal's, or a stop's.
	if ours := s.limitKmh == 0 || s.limitKmh == float32(p.freeKmh); ours && s.speedKmh > s.permittedKmh {
		return false
	}
	return speedKmh/units.KmhPerMS <= p.curve.LimitMS(s.positionM, p.buildUpS, p.coastingMS2(s))
}

// lastInTime returns the last such point between a sample that is in time and one that is not.
func (p *plan) lastInTime(good, bad sample) sample {
	low, high := 0.0, 1.0
	for range halvings {
		middle := (low + high) / 2
		if s := between(good, bad, middle); p.inTime(&s) {
			low = middle
		} else {
			high = middle
		}
	}
	return between(good, bad, low)
}

// runFrom draws the train braking from a sample: the build-up, then the service
// brake in steps of speed, each on the gradient where it begins.
func (p *plan) runFrom(s sample) []point {
	atM, speedMS := s.positionM, float64(s.speedKmh)/units.KmhPerMS
	points := []point{{atM, speedMS * units.KmhPerMS}}
	gainMS := p.coastingMS2(&s) * p.buildUpS
	atM, speedMS = atM+(speedMS+gainMS/2)*p.buildUpS, speedMS+gainMS
	points = append(points, point{atM, speedMS * units.KmhPerMS})
	stepMS := (speedMS - p.kmh/units.KmhPerMS) / curvePoints
	for range curvePoints {
		distanceM, err := p.model.DistanceM(braking.Service, speedMS, max(0, speedMS-stepMS), p.profile.LowestPermille(atM, atM))
		if err != nil {
			break
		}
		atM, speedMS = atM+distanceM, speedMS-stepMS
		points = append(points, point{atM, speedMS * units.KmhPerMS})
	}
	return points
}

func (r *Recorder) holdText(e *supervisor.Event, g goal, last sample) string {
	words := fmt.Sprintf("The train kept to %s until %s, and should have been held to it", kmh(g.freeKmh), text.Metres(last.positionM))
	switch limit := &e.Restriction; {
	case limit.Stop || !finite(limit.ToM):
		return words + "."
	case limit.FrontOnly:
		return words + " as far as " + text.Metres(limit.ToM) + "."
	default:
		return fmt.Sprintf("%s until its tail was past %s, with the front at %s.", words, text.Metres(limit.ToM), text.Metres(limit.ToM+r.train.Brakes.LengthM))
	}
}

func (r *Recorder) brakeText(e *supervisor.Event, last sample) string {
	place := fmt.Sprintf("%s, at %s", text.Metres(last.positionM), kmh(float64(last.speedKmh)))
	if news := newsOf(e.Restriction.Origin); news != "" {
		place += ": " + relative(last.positionM, e.Restriction.Origin.PositionM) + " " + news
	}
	if r.cameUnforeseen(e, last.positionM) {
		return "The train was told too late to obey. Braking would have had to begin by " + place + "."
	}
	var words string
	switch b := r.trace.lastBraking(last.positionM - sightM); {
	case !b.found:
		words = "Braking should have begun by " + place + ". The driver was not braking."
	case b.released:
		words = fmt.Sprintf("Full braking should have begun by %s. The driver braked from %s, but released the brake at %s.", place, text.Metres(b.fromM), text.Metres(b.toM))
	case b.fromM > last.positionM:
		words = fmt.Sprintf("Braking should have begun by %s. The driver began %s later.", place, text.Metres(b.fromM-last.positionM))
	default:
		words = fmt.Sprintf("Full braking should have begun by %s. The driver braked from %s, but too lightly.", place, text.Metres(b.fromM))
	}
	if r.late.isLateFor(e.Restriction.Origin) && r.late.sight.positionM < last.positionM {
		// The late-braking finding is about an earlier place, and the reader must see how the two relate.
		words += " That was the last chance; good practice is to brake from where the yellow comes into sight."
	}
	return words
}

// cameUnforeseen reports whether nothing could have told the driver to brake by
// a position, as when a signal is thrown back: the intervention came with the
// first news of its limit, and that was not yet in sight there.
func (r *Recorder) cameUnforeseen(e *supervisor.Event, byM float64) bool {
	news := e.Restriction.Origin
	if newsOf(news) == "" || e.PositionM-news.PositionM > reactionS*e.SpeedKmh/units.KmhPerMS {
		return false
	}
	if news.Code != codes.AC {
		return byM < news.PositionM
	}
	// A stop or a reduction is no news if the signal before warned of it, or was not read.
	before, read := r.way.passedBefore(news.PositionM)
	foretold := (news.Aspect.Stop() || news.Aspect.Reduced()) && (!read || before.aspect.Warning() != codes.Green)
	return !foretold && byM < news.PositionM-sightM
}

// spell is a stretch over which the chart's brake lane shows the train braking.
type spell struct {
	fromM, toM      float64
	found, released bool
}

// lastBraking returns the last spell that reached beyond a position. The last
// sample is left out, since it may show the supervisor's own brake.
func (t *trace) lastBraking(beyondM float64) spell {
	run := t.samples
	end := len(run) - 1
	for end > 0 && !run[end-1].braking && run[end-1].positionM > beyondM {
		end--
	}
	start := end
	for start > 0 && run[start-1].braking {
		start--
	}
	return spell{fromM: run[start].positionM, toM: run[end].positionM, found: start < end, released: end < len(run)-1}
}

// newsOf names the aspect or code that a restriction came from, if any.
func newsOf(o supervisor.Origin) string {
	switch {
	case o.Code != codes.AC:
		return "code " + o.Code.String() + " was received"
	case o.Aspect != codes.Dark:
		return "the " + o.Aspect.String() + " signal"
	default:
		return ""
	}
}

func relative(positionM, toM float64) string {
	if positionM < toM {
		return text.Metres(toM-positionM) + " before"
	}
	return text.Metres(positionM-toM) + " after"
}
