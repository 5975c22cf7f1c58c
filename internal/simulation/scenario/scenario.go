// Package scenario runs a scenario: a train, its driver and the trackside in closed
// loop with a supervisor. The same scenario always gives the same run.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

// Scenario is one run. Only Line is required, and the zero value of every other
// field is its default.
type Scenario struct {
	Name string
	Line *line.Line
	// Train is the default train if nil, and Params the default parameters.
	Train  *trainfile.Train
	Params *trainfile.Params
	Script
	// Then has the further legs of the run.
	Then []Leg

	// Files are those that it was read from, which no output may replace.
	Files []string
	// source is the file that the scenario was read from, if any.
	source *yamlfile.Document
	// leg counts the legs before this one, in a scenario that stands for a further leg.
	leg int
	// sameWay says that such a leg goes on along the line of the leg before.
	sameWay bool
	// place turns a place of the front in the leg before into one of this leg, if it can be done.
	place func(frontM float64) float64
}

// Script is what a scenario adds to its line, train and parameters.
type Script struct {
	Start       Start               `yaml:"start,omitempty"`
	Driver      driver.Spec         `yaml:"driver,omitempty"`
	Performance vehicle.Performance `yaml:"performance,omitempty"`
	Odometer    vehicle.Odometer    `yaml:"odometer,omitempty"`

	// Signals overrule the line's. Traffic and Events add to the line's.
	Signals []SignalSetting   `yaml:"signals,omitempty"`
	Traffic []line.OtherTrain `yaml:"traffic,omitempty"`
	Events  []line.Event      `yaml:"events,omitempty"`

	Faults Faults `yaml:"faults,omitempty"`
	// Seed decides the odometer's noise, the uneven steps, and which messages and
	// balises the faults strike.
	Seed uint64 `yaml:"seed,omitempty"`
	// StepS is 0.1 if 0.
	StepS float64 `yaml:"step_s,omitempty" range:"0.01 1"`
	// UnevenPercent is the most by which a step is shorter than StepS.
	UnevenPercent float64 `yaml:"uneven_steps_percent,omitempty" range:"0 90"`
	End           End     `yaml:"end,omitempty"`
	Expect        Expect  `yaml:"expect,omitempty"`

	// A Briefing makes the scenario a lesson in "onboard drive", judged by Expect.
	// Debrief is the advice for a trainee who fails it.
	Briefing Words `yaml:"briefing,omitempty"`
	Debrief  Words `yaml:"debrief,omitempty"`
}

// Start is the train's front and speed at second 0.
type Start struct {
	AtM float64 `yaml:"at_m,omitempty" range:"-10000000 10000000"`
	Kmh float64 `yaml:"kmh,omitempty" range:"0 600"`
}

// SignalSetting sets what a signal of the line shows, or its route.
type SignalSetting struct {
	ID               string        `yaml:"id" required:"true"`
	Aspect           line.Timeline `yaml:"aspect,omitempty"`
	ClearsAfterStopS float64       `yaml:"clears_after_stop_s,omitempty" range:"0.1 86400"`
	Route            *line.Route   `yaml:"route,omitempty"`
}

// Validate requires something to set.
func (s SignalSetting) Validate() error {
	switch {
	case len(s.Aspect) == 0 && s.ClearsAfterStopS == 0 && s.Route == nil:
		return errors.New("this sets nothing; give aspect, clears_after_stop_s or route")
	case len(s.Aspect) > 0 && s.ClearsAfterStopS > 0:
		return errors.New("aspect does not go with clears_after_stop_s")
	}
	return nil
}

// TrainData returns the train as the supervisor takes it.
func (s *Scenario) TrainData() supervisor.Train {
	if s.Train == nil {
		return trainfile.DefaultTrain()
	}
	return s.Train.Data()
}

// GoesOn reports whether s is a further leg along the line of the leg before, so that
// what the train has been told of that line still holds.
func (s *Scenario) GoesOn() bool { return s.sameWay }

// Step returns the longest time from one step to the next.
func (s *Scenario) Step() float64 { return cmp.Or(s.StepS, 0.1) }

// Check refuses a scenario that cannot be run. Loading does it too.
func (s *Scenario) Check() error {
	_, err := s.checkedLine()
	return err
}

// checkedLine returns the line with the scenario's settings, traffic, events and
// missing balises.
func (s *Scenario) checkedLine() (*line.Line, error) {
	if s.Line == nil {
		return nil, errors.New("the scenario has no line")
	}
	err := yamlfile.Validate(s.file())
	var l *line.Line
	if err == nil {
		l, err = s.scriptedLine()
	}
	if err == nil {
		err = s.checkLegs()
	}
	if err != nil && s.source != nil {
		err = s.source.Locate(err)
	}
	return l, err
}

// scriptedLine is checkedLine for one leg, whose values are each valid by themselves.
func (s *Scenario) scriptedLine() (*line.Line, error) {
	l, err := s.setLine()
	if err != nil {
		return nil, err
	}
	return l, cmp.Or(
		s.checkPlaces(l),
		yamlfile.At(s.Driver.CheckOn(l), "driver"),
		yamlfile.At(s.Expect.checkOn(l), "expect"),
	)
}

func (s *Scenario) setLine() (*line.Line, error) {
	l, err := s.Line.With(s.Traffic, s.Events)
	if err != nil {
		return nil, err
	}
	l.Signals = slices.Clone(l.Signals)
	for i, setting := range s.Signals {
		at, err := driver.FindSignal(l, setting.ID)
		if err == nil {
			err = setting.apply(&l.Signals[at])
		}
		if err != nil {
			return nil, yamlfile.At(err, "signals", i, "id")
		}
	}
	l.Events = append(l.Events, s.Faults.missingBalises(l, s.Seed)...)
	return l, nil
}

func (s *SignalSetting) apply(to *line.Signal) error {
	if to.Kind.Obstacle() || to.Kind == line.Distant && len(s.Aspect) == 0 || to.Kind == line.Distant && s.Route != nil {
		return fmt.Errorf("%s is not a main signal; only a main signal has a route or clears after a stop", to.Name())
	}
	if len(s.Aspect) > 0 || s.ClearsAfterStopS > 0 {
		to.Aspect, to.ClearsAfterStopS = s.Aspect, s.ClearsAfterStopS
	}
	if s.Route != nil {
		to.Route = *s.Route
	}
	return nil
}

func (s *Scenario) checkPlaces(l *line.Line) error {
	if endM := cmp.Or(s.End.AtM, l.EndM()); s.Start.AtM >= endM && s.leg == 0 {
		return yamlfile.At(fmt.Errorf("the train starts at %.10g m, which is not before the end at %.10g m", s.Start.AtM, endM), "start", "at_m")
	}
	if s.End.AtM > l.EndM() && l.LengthM > 0 {
		return yamlfile.At(fmt.Errorf("the run ends at %.10g m, beyond the end of the line at %.10g m", s.End.AtM, l.EndM()), "end", "at_m")
	}
	return nil
}
