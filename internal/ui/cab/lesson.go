package cab

import (
	"github.com/vialibera/vialibera/internal/analysis/report"
)

// Syllabus says which run a simulator is on, and which lessons it offers.
type Syllabus struct {
	// Course has the ids of the built-in lessons, in order. Chosen is one of them, or
	// is empty for the run that the simulator began with.
	Course []string `json:"course,omitempty"`
	Chosen string   `json:"chosen"`
	Title  string   `json:"title"`
	// Only a lesson has a Briefing. Debrief is the advice for a trainee who has failed it.
	Briefing Words `json:"briefing"`
	Debrief  Words `json:"debrief"`
}

// Words are a text in the page's languages. Either may be empty.
type Words struct {
	English string `json:"en"`
	Italian string `json:"it"`
}

// Verdict is how a lesson went.
type Verdict struct {
	Passed bool `json:"passed"`
	// Assisted says that the automatic driver drove or a signal was set by hand, so that a pass does not count.
	Assisted bool    `json:"assisted"`
	Checks   []Check `json:"checks,omitempty"`
}

// Check is one thing that a lesson asked for.
type Check struct {
	Met bool `json:"met"`
	// Wanted and Found are in English.
	Wanted string `json:"wanted"`
	Found  string `json:"found"`
	// Kind, if set, names the page's own words for it, which take the figures below.
	Kind     string  `json:"kind"`
	Name     string  `json:"name"`
	Count    int     `json:"count"`
	FromM    float64 `json:"fromM"`
	ToM      float64 `json:"toM"`
	Kmh      float64 `json:"kmh"`
	FoundKmh float64 `json:"foundKmh"`
}

// annotate adds to a run's report what only the simulator knows.
func (s *SimulatorState) annotate(r *report.Recorder) {
	if s.PassedWithoutOrder != "" {
		r.Describe("Offence", "signal "+s.PassedWithoutOrder+" was passed at stop with SR and without an order, which the onboard unit cannot check")
	}
	if s.Verdict == nil {
		return
	}
	var all []report.Expectation
	for _, check := range s.Verdict.Checks {
		all = append(all, report.Expectation{Met: check.Met, Wanted: check.Wanted, Found: check.Found})
	}
	r.Expectations(all)
	switch {
	case !s.Verdict.Passed:
		r.Describe("Lesson", "not passed")
	case s.Verdict.Assisted:
		r.Describe("Lesson", "driven with help, so not counted")
	default:
		r.Describe("Lesson", "passed")
	}
}
