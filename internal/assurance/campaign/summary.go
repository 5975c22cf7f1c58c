package campaign

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/assurance/referee"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// MaxFailures is how many failed runs a summary keeps: the first ones.
const MaxFailures = 10

// Summary is the result of a campaign. It holds only whole numbers, so the
// order in which runs end cannot change it.
type Summary struct {
	// Tally is over all runs.
	Tally
	// A run with faults is in Faults alone, whoever drove it. Lineside has every
	// lawful driver who does not go by the permitted speed.
	Cab      Tally `json:"lawful_cab"`
	Lineside Tally `json:"lawful_lineside"`
	Erring   Tally `json:"erring"`
	Faults   Tally `json:"faults"`
	// Human counts those of Lineside whose driver is of package human, and QuickBrake
	// those whose train has a quick brake.
	Human      Tally `json:"lawful_human"`
	QuickBrake Tally `json:"lawful_lineside_quick_brake"`

	Rules    map[string]*Bites `json:"rules"`
	Failures []Failure         `json:"failures"`
}

// Tally counts runs. Each outcome counts a run once, however often it had it.
type Tally struct {
	Runs        int `json:"runs"`
	Escapes     int `json:"escapes"`
	FalseBrakes int `json:"false_brakes"`
	Unlawful    int `json:"unlawful"`
	Stalled     int `json:"stalled"`
	// Failed counts the runs with any of the four above.
	Failed int `json:"failed"`

	TooLate      int `json:"told_too_late"`
	ForcedBrakes int `json:"forced_brakes"`
	// SpedUp counts those of the escapes in which the train sped up into a limit.
	SpedUp      int `json:"sped_up"`
	Delayed     int `json:"delayed"`
	Untold      int `json:"untold"`
	QuickBraked int `json:"quick_braked"`
	NoOverlap   int `json:"no_overlap"`

	Braked int `json:"braked"`
	// Close counts the runs that came within 3 km/h of the permitted speed.
	Close     int `json:"close_to_permitted"`
	DistanceM int `json:"distance_m"`
	DurationS int `json:"duration_s"`
}

// Bites counts what a rule did.
type Bites struct {
	// Met counts the runs in which the referee held the train to it.
	Met      int `json:"met"`
	Warnings int `json:"warnings"`
	Brakes   int `json:"brakes"`
	// Other counts its other events, such as a limit lifted or a key accepted.
	Other int `json:"other"`
}

// Failure is a run that failed.
type Failure struct {
	Run       int     `json:"run"`
	Seed      uint64  `json:"seed"`
	Outcome   string  `json:"outcome"`
	Rule      string  `json:"rule,omitempty"`
	TimeS     float64 `json:"time_s"`
	PositionM float64 `json:"position_m"`
	Message   string  `json:"message"`
	// File is where Scenario has been written, if it has.
	File     string             `json:"file,omitempty"`
	Scenario *scenario.Scenario `json:"-"`
}

func newSummary() *Summary { return &Summary{Rules: map[string]*Bites{}, Failures: []Failure{}} }

// try judges a run and counts it. It returns the run's failure, or nil.
func (s *Summary) try(ctx context.Context, run int, scenario *scenario.Scenario) (*Failure, error) {
	verdict, err := judge(ctx, scenario, s)
	f, failed := verdict.Failure()
	if !failed {
		return nil, err
	}
	failure := Failure{
		Run: run, Seed: scenario.Seed, Outcome: f.Outcome.String(), Rule: f.Rule, Message: f.Message,
		TimeS: math.Round(10*f.TimeS) / 10, PositionM: math.Round(10*f.PositionM) / 10, Scenario: scenario,
	}
	if len(s.Failures) < MaxFailures {
		s.Failures = append(s.Failures, failure)
	}
	return &failure, err
}

func (s *Summary) bites(rule string) *Bites {
	if s.Rules[rule] == nil {
		s.Rules[rule] = new(Bites)
	}
	return s.Rules[rule]
}

func (s *Summary) countEvents(events []supervisor.Event) {
	for i := range events {
		switch e := &events[i]; {
		case e.Rule == supervisor.RuleNone:
		case e.Kind == supervisor.EventEmergencyBrake || e.Kind == supervisor.EventCause:
			s.bites(string(e.Rule)).Brakes++
		case e.Kind == supervisor.EventWarning:
			s.bites(string(e.Rule)).Warnings++
		default:
			s.bites(string(e.Rule)).Other++
		}
	}
}

func (s *Summary) countRun(t *trial, scenario *scenario.Scenario, v *referee.Verdict) {
	for _, rule := range v.Met {
		s.bites(rule).Met++
	}
	one := func(is bool) int {
		if is {
			return 1
		}
		return 0
	}
	has := func(o referee.Outcome) int { return one(v.Has(o)) }
	_, failed := v.Failure()
	truth := t.Truth()
	run := Tally{
		Runs: 1, Escapes: has(referee.Escape), FalseBrakes: has(referee.FalseBrake),
		Unlawful: has(referee.Unlawful), Stalled: has(referee.Stalled), Failed: one(failed),
		TooLate: has(referee.TooLate), ForcedBrakes: has(referee.ForcedBrake), SpedUp: has(referee.SpedUp), Delayed: has(referee.Delayed),
		Untold: has(referee.Untold), QuickBraked: has(referee.QuickBraked), NoOverlap: has(referee.NoOverlap),
		Braked: one(t.braked), Close: one(t.close),
		DistanceM: int(math.Round(t.distanceM)), DurationS: int(math.Round(truth.TimeS)),
	}
	s.Tally.add(run)
	switch {
	case t.group.Faults:
		s.Faults.add(run)
	case t.group.Driver == referee.ByCab:
		s.Cab.add(run)
	case t.group.Driver == referee.ByLineside:
		s.Lineside.add(run)
		if scenario.Driver.Kind.Human() {
			s.Human.add(run)
		}
		if t.group.Train.QuickRelease {
			s.QuickBrake.add(run)
		}
	default:
		s.Erring.add(run)
	}
}

func (s *Summary) add(part *Summary) {
	s.Tally.add(part.Tally)
	s.Cab.add(part.Cab)
	s.Lineside.add(part.Lineside)
	s.Human.add(part.Human)
	s.QuickBrake.add(part.QuickBrake)
	s.Erring.add(part.Erring)
	s.Faults.add(part.Faults)
	for rule, more := range part.Rules {
		b := s.bites(rule)
		*b = Bites{b.Met + more.Met, b.Warnings + more.Warnings, b.Brakes + more.Brakes, b.Other + more.Other}
	}
	s.Failures = append(s.Failures, part.Failures...)
	slices.SortFunc(s.Failures, func(a, b Failure) int { return cmp.Compare(a.Run, b.Run) })
	s.Failures = s.Failures[:min(len(s.Failures), MaxFailures)]
}

func (t *Tally) add(more Tally) {
	t.Runs += more.Runs
	t.Escapes += more.Escapes
	t.FalseBrakes += more.FalseBrakes
	t.Unlawful += more.Unlawful
	t.Stalled += more.Stalled
	t.Failed += more.Failed
	t.TooLate += more.TooLate
	t.ForcedBrakes += more.ForcedBrakes
	t.SpedUp += more.SpedUp
	t.Delayed += more.Delayed
	t.Untold += more.Untold
	t.QuickBraked += more.QuickBraked
	t.NoOverlap += more.NoOverlap
	t.Braked += more.Braked
	t.Close += more.Close
	t.DistanceM += more.DistanceM
	t.DurationS += more.DurationS
}
