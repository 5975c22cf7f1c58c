package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/rulebook"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/supervisor"
)

// Expect is what a run must show. Positions are those of the true front.
type Expect struct {
	// NoBrake, NoWarning and Arrives say the opposite if false.
	NoBrake   *bool `yaml:"no_brake,omitempty"`
	NoWarning *bool `yaml:"no_warning,omitempty"`
	Arrives   *bool `yaml:"arrives,omitempty"`
	// WithinS bounds the time to arrival.
	WithinS float64 `yaml:"within_s,omitempty" range:"0.1 10000000"`
	// Brakes must each happen, and no other. Warnings must each happen.
	Brakes   []Intervention `yaml:"brakes,omitempty"`
	Warnings []Intervention `yaml:"warnings,omitempty"`
	Signals  []Sighting     `yaml:"signals,omitempty"`
	Stops    []Standstill   `yaml:"stops,omitempty"`
	Speeds   []SpeedRange   `yaml:"speeds,omitempty"`
}

// Validate refuses expectations that contradict each other.
func (e Expect) Validate() error {
	switch {
	case e.NoBrake != nil && *e.NoBrake && len(e.Brakes) > 0:
		return errors.New("no_brake does not go with brakes")
	case e.NoWarning != nil && *e.NoWarning && len(e.Warnings) > 0:
		return errors.New("no_warning does not go with warnings")
	}
	return nil
}

// Between is a stretch of line. An end that is 0 is open.
type Between struct {
	FromM float64 `yaml:"from_m,omitempty" range:"-10000000 10000000"`
	ToM   float64 `yaml:"to_m,omitempty" range:"-10000000 10000000"`
}

func (b Between) check() error {
	if b.FromM != 0 && b.ToM != 0 {
		return line.Span{FromM: b.FromM, ToM: b.ToM}.Validate()
	}
	return nil
}

func (b Between) span() line.Span {
	return line.Span{FromM: cmp.Or(b.FromM, math.Inf(-1)), ToM: cmp.Or(b.ToM, math.Inf(1))}
}

func (b Between) has(atM float64) bool { return atM >= b.span().FromM && atM <= b.span().ToM }

// words begins with a space, unless it is empty.
func (b Between) words() string {
	switch {
	case b.FromM != 0 && b.ToM != 0:
		return " between " + text.Metres(b.FromM) + " and " + text.Metres(b.ToM)
	case b.FromM != 0:
		return " from " + text.Metres(b.FromM)
	case b.ToM != 0:
		return " up to " + text.Metres(b.ToM)
	}
	return ""
}

// Intervention is a brake or a warning, for a rule if one is given.
type Intervention struct {
	Rule    supervisor.Rule `yaml:"rule,omitempty"`
	Between `yaml:",inline"`
}

type interventionKeys Intervention

// UnmarshalFile reads a rule alone, or the keys.
func (i *Intervention) UnmarshalFile(n yamlfile.Node) error {
	if n.IsScalar() {
		i.Rule = supervisor.Rule(n.Text())
	} else if err := n.Decode((*interventionKeys)(i)); err != nil {
		return err
	}
	i.Rule = supervisor.Rule(strings.ToLower(string(i.Rule)))
	return nil
}

// Validate requires a rule of the supervisor's.
func (i Intervention) Validate() error {
	if rules := rulebook.Onboard(); i.Rule != supervisor.RuleNone && !slices.Contains(rules, i.Rule) {
		names := make([]string, len(rules))
		for at, rule := range rules {
			names[at] = rule.String()
		}
		return yamlfile.Unknown("rule", i.Rule.String(), names)
	}
	return i.check()
}

// Sighting is what a signal shows, and the code in the rails, when the front
// comes within sightM of it.
type Sighting struct {
	ID     string        `yaml:"id" required:"true"`
	Aspect *codes.Aspect `yaml:"aspect,omitempty"`
	Code   *codes.Code   `yaml:"code,omitempty"`
}

// Validate requires something to expect.
func (s Sighting) Validate() error {
	if s.Aspect == nil && s.Code == nil {
		return errors.New("this expects nothing; give aspect or code")
	}
	return nil
}

// Standstill is a stop within stopWithinM before a signal, at a station, or between two places.
type Standstill struct {
	Before  string `yaml:"before,omitempty"`
	Station string `yaml:"station,omitempty"`
	Between `yaml:",inline"`
}

// Validate requires one place.
func (s Standstill) Validate() error {
	if places := slices.DeleteFunc([]bool{s.Before != "", s.Station != "", s.Between != Between{}}, func(given bool) bool { return !given }); len(places) != 1 {
		return errors.New("a stop takes one of before, station, or from_m and to_m")
	}
	return s.check()
}

// SpeedRange bounds the speed at a place, all along a stretch, or everywhere.
type SpeedRange struct {
	AtM     float64 `yaml:"at_m,omitempty" range:"-10000000 10000000"`
	Between `yaml:",inline"`
	MinKmh  float64 `yaml:"min_kmh,omitempty" range:"0.1 600"`
	MaxKmh  float64 `yaml:"max_kmh,omitempty" range:"0.1 600"`
}

// Validate requires a bound, and one place at most.
func (s SpeedRange) Validate() error {
	switch {
	case s.MinKmh == 0 && s.MaxKmh == 0:
		return errors.New("this expects nothing; give min_kmh or max_kmh")
	case s.MaxKmh != 0 && s.MinKmh > s.MaxKmh:
		return fmt.Errorf("min_kmh, %v, is above max_kmh, %v", s.MinKmh, s.MaxKmh)
	case s.AtM != 0 && s.Between != Between{}:
		return errors.New("a speed takes either at_m, or from_m and to_m")
	}
	return s.check()
}

// checkOn requires the signals and stations named to be on the line.
func (e *Expect) checkOn(l *line.Line) error {
	for i, s := range e.Signals {
		if _, err := driver.FindSignal(l, s.ID); err != nil {
			return yamlfile.At(err, "signals", i, "id")
		}
	}
	for i, s := range e.Stops {
		if _, err := s.place(l); err != nil {
			return yamlfile.At(err, "stops", i)
		}
	}
	return nil
}

func (s *Standstill) place(l *line.Line) (line.Span, error) {
	const stopWithinM, stationM = 300, 100
	switch {
	case s.Before != "":
		i, err := driver.FindSignal(l, s.Before)
		if err != nil {
			return line.Span{}, err
		}
		return line.Span{FromM: l.Signals[i].AtM - stopWithinM, ToM: l.Signals[i].AtM}, nil
	case s.Station != "":
		i, err := driver.FindStation(l, s.Station)
		if err != nil {
			return line.Span{}, err
		}
		return line.Span{FromM: l.Stations[i].AtM - stationM, ToM: l.Stations[i].AtM + stationM}, nil
	}
	return s.span(), nil
}
