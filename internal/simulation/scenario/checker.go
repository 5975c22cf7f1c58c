package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/supervisor"
)

// sightM is where a signal's aspect and code are taken. Every signal is in
// sight from there.
const sightM = 150

// Check is one expectation, and whether the run met it.
type Check struct {
	Met bool
	// Wanted and Found are in words. They may hold names from the user's files.
	Wanted, Found string
	// Line is where the scenario file states it, or 0.
	Line int
	// Path is its key in Expect, followed for an entry of a list by its index.
	Path yamlfile.Path
	// LowKmh and HighKmh are what a check of speeds found, if the train came that way.
	LowKmh, HighKmh float64
}

// checker follows a run, and holds it against the expectations.
type checker struct {
	expect           Expect
	source           *yamlfile.Document
	path             yamlfile.Path
	brakes, warnings episodes
	sightings        []sighted
	stops            []stopped
	speeds           []speedsSeen
	beforeM          float64
	moved            bool
}

type sighted struct {
	signal int
	seen   bool
	aspect codes.Aspect
	code   codes.Code
}

type stopped struct {
	line.Span
	made bool
	atM  float64
}

type speedsSeen struct {
	line.Span
	lowKmh, highKmh float64
}

// episodes are the brakes or the warnings of a run.
type episodes struct {
	count int
	// kept has the first mostKept, which is more than any scenario lists.
	kept []episode
}

const mostKept = 10_000

type episode struct {
	atM   float64
	rules []supervisor.Rule
}

func (e episode) String() string { return fmt.Sprintf("%s at %s", e.rules[0], text.Metres(e.atM)) }

func newChecker(s *Scenario, l *line.Line) checker {
	c := checker{expect: s.Expect, source: s.source, path: s.path("expect"), beforeM: s.Start.AtM}
	// The names have been checked, so the errors are nil.
	for _, want := range s.Expect.Signals {
		i, _ := driver.FindSignal(l, want.ID)
		c.sightings = append(c.sightings, sighted{signal: i})
	}
	for _, want := range s.Expect.Stops {
		span, _ := want.place(l)
		c.stops = append(c.stops, stopped{Span: span})
	}
	for _, want := range s.Expect.Speeds {
		span := want.span()
		if want.AtM != 0 {
			span = line.Span{FromM: want.AtM, ToM: want.AtM}
		}
		c.speeds = append(c.speeds, speedsSeen{span, math.Inf(1), math.Inf(-1)})
	}
	return c
}

// watch takes the truth after a step.
func (c *checker) watch(w *World) {
	frontM, kmh := w.Train.FrontM, math.Abs(w.Train.SpeedMS)*units.KmhPerMS
	for i := range c.sightings {
		s := &c.sightings[i]
		if atM := w.Line.Signals[s.signal].AtM; !s.seen && atM-frontM <= sightM && c.beforeM <= atM {
			s.seen, s.aspect = true, w.Trackside.AsPassed(s.signal).Aspect
			s.code, _ = w.Trackside.Code()
		}
	}
	// Standing at the start is not a stop that the train made.
	c.moved = c.moved || kmh > 0
	for i := range c.stops {
		if s := &c.stops[i]; !s.made && c.moved && kmh == 0 && frontM >= s.FromM && frontM <= s.ToM {
			s.made, s.atM = true, frontM
		}
	}
	for i := range c.speeds {
		if s := &c.speeds[i]; frontM >= s.FromM && c.beforeM <= s.ToM {
			s.lowKmh, s.highKmh = min(s.lowKmh, kmh), max(s.highKmh, kmh)
		}
	}
	c.beforeM = frontM
}

// note takes a decision's interventions. Causes that come together are one brake.
func (c *checker) note(d *supervisor.Decision, frontM float64) {
	braked := false
	for i := range d.Events {
		switch e := &d.Events[i]; {
		case e.Kind == supervisor.EventEmergencyBrake:
			c.brakes.add(e.Rule, frontM)
			braked = true
		case e.Kind == supervisor.EventCause && braked:
			last := &c.brakes.kept[len(c.brakes.kept)-1]
			last.rules = append(last.rules, e.Rule)
		case e.Kind == supervisor.EventWarning:
			c.warnings.add(e.Rule, frontM)
		}
	}
}

func (e *episodes) add(rule supervisor.Rule, atM float64) {
	if e.count++; e.count > mostKept {
		e.kept = e.kept[:mostKept-1]
	}
	e.kept = append(e.kept, episode{atM, []supervisor.Rule{rule}})
}

// listed words some episodes, or says that there were none.
func listed(episodes []episode) string {
	const most = 3
	var words []string
	for _, e := range episodes[:min(len(episodes), most)] {
		words = append(words, e.String())
	}
	if more := len(episodes) - most; more > 0 {
		words = append(words, fmt.Sprintf("and %d more", more))
	}
	return cmp.Or(strings.Join(words, ", "), "none")
}

// verdicts gathers the checks.
type verdicts struct {
	source *yamlfile.Document
	path   yamlfile.Path
	checks []Check
}

func (v *verdicts) add(met bool, wanted, found string, path ...any) {
	check := Check{Met: met, Wanted: wanted, Found: found, Path: path}
	if v.source != nil {
		check.Line = v.source.Line(slices.Concat(v.path, path))
	}
	v.checks = append(v.checks, check)
}

// either checks an expectation that can be turned round.
func (v *verdicts) either(want *bool, is bool, ifTrue, ifFalse, found, key string) {
	switch {
	case want == nil:
	case *want:
		v.add(is, ifTrue, found, key)
	default:
		v.add(!is, ifFalse, found, key)
	}
}

func (c *checker) checks(r *Result) []Check {
	e, v := &c.expect, &verdicts{source: c.source, path: c.path}
	v.either(e.NoBrake, c.brakes.count == 0, "no emergency brake", "an emergency brake", listed(c.brakes.kept), "no_brake")
	v.either(e.NoWarning, c.warnings.count == 0, "no warning", "a warning", listed(c.warnings.kept), "no_warning")
	if others := v.match(e.Brakes, c.brakes.kept, "an emergency brake", "brakes"); len(e.Brakes) > 0 {
		v.add(len(others) == 0, "no other emergency brake", listed(others), "brakes")
	}
	v.match(e.Warnings, c.warnings.kept, "a warning", "warnings")
	c.checkSignals(v)
	c.checkStops(v)
	c.checkSpeeds(v)
	v.either(e.Arrives, r.Outcome == Arrived, "the train arrives", "the train does not arrive", r.Ending(), "arrives")
	if e.WithinS > 0 {
		v.add(r.Outcome == Arrived && r.TimeS <= e.WithinS, "the train arrives within "+text.Clock(e.WithinS), r.Ending(), "within_s")
	}
	return v.checks
}

// Ending says in words how the run ended, and where.
func (r *Result) Ending() string {
	how := [...]string{Running: "still running", Arrived: "arrived", Stood: "stood for good", TimeUp: "out of time", Collided: "COLLIDED"}[r.Outcome]
	return fmt.Sprintf("%s at %s after %s", how, text.Metres(r.FrontM), text.Clock(r.TimeS))
}

// match gives each wanted intervention an episode of its own, and returns those left over.
func (v *verdicts) match(wanted []Intervention, all []episode, what, key string) []episode {
	left := slices.Clone(all)
	for i, want := range wanted {
		words := what
		if want.Rule != supervisor.RuleNone {
			words += " for " + want.Rule.String()
		}
		at := slices.IndexFunc(left, func(e episode) bool {
			return want.has(e.atM) && (want.Rule == supervisor.RuleNone || slices.Contains(e.rules, want.Rule))
		})
		if at < 0 {
			v.add(false, words+want.words(), listed(left), key, i)
			continue
		}
		v.add(true, words+want.words(), left[at].String(), key, i)
		left = slices.Delete(left, at, at+1)
	}
	return left
}

const notReached = "the train did not come that way"

func (c *checker) checkSignals(v *verdicts) {
	for i, want := range c.expect.Signals {
		s := c.sightings[i]
		aspect, code := s.aspect.String(), "code "+s.code.String()
		if !s.seen {
			aspect, code = notReached, notReached
		}
		if want.Aspect != nil {
			v.add(s.seen && s.aspect == *want.Aspect, fmt.Sprintf("signal %s shows %s", want.ID, want.Aspect), aspect, "signals", i)
		}
		if want.Code != nil {
			v.add(s.seen && s.code == *want.Code, fmt.Sprintf("code %s before signal %s", want.Code, want.ID), code, "signals", i)
		}
	}
}

func (c *checker) checkStops(v *verdicts) {
	for i, want := range c.expect.Stops {
		wanted, found := "a stop"+want.words(), "no stop there"
		switch {
		case want.Before != "":
			wanted = "a stop before signal " + want.Before
		case want.Station != "":
			wanted = "a stop at " + want.Station
		}
		if c.stops[i].made {
			found = "stopped at " + text.Metres(c.stops[i].atM)
		}
		v.add(c.stops[i].made, wanted, found, "stops", i)
	}
}

func (c *checker) checkSpeeds(v *verdicts) {
	for i, want := range c.expect.Speeds {
		s := c.speeds[i]
		wanted := fmt.Sprintf("%v to %v km/h", want.MinKmh, want.MaxKmh)
		if want.MinKmh == 0 {
			wanted = fmt.Sprintf("at most %v km/h", want.MaxKmh)
		} else if want.MaxKmh == 0 {
			wanted = fmt.Sprintf("at least %v km/h", want.MinKmh)
		}
		where, found := want.words(), fmt.Sprintf("%.1f to %.1f km/h", s.lowKmh, s.highKmh)
		if want.AtM != 0 {
			where, found = " at "+text.Metres(want.AtM), fmt.Sprintf("%.1f km/h", s.highKmh)
		}
		reached := s.lowKmh <= s.highKmh
		if !reached {
			found = notReached
		}
		v.add(reached && s.lowKmh >= want.MinKmh && s.highKmh <= cmp.Or(want.MaxKmh, math.Inf(1)), wanted+where, found, "speeds", i)
		if last := &v.checks[len(v.checks)-1]; reached {
			last.LowKmh, last.HighKmh = s.lowKmh, s.highKmh
		}
	}
}
