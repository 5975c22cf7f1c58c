package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/simulation/driver"
)

// mostLegs bounds the work of checking a scenario.
const mostLegs = 100

// Leg is a further part of a run. It begins when the train has come to stand for
// good at the end of the part before, and has changed ends, split or joined.
type Leg struct {
	// Line is the track as the train finds it from now on, and Train the new train
	// data. Either is as before if nil; after a change of ends the line is then WayBack.
	Line  *line.Line
	Train *trainfile.Train
	LegScript
}

// LegScript is what a leg adds to its line and train. Its places are on the leg's
// line, and its times count from the start of the whole run.
type LegScript struct {
	// ChangeEnds makes the tail the front. The leg's line is then the same track seen
	// from the other end.
	ChangeEnds bool `yaml:"change_ends,omitempty"`
	// FrontMovesM is how far ahead of the old one the new front is, once vehicles are
	// added there. It is negative if they are taken off.
	FrontMovesM float64 `yaml:"front_moves_m,omitempty" range:"-5000 5000"`

	// Driver is of the same kind as before if nil, and makes no mistakes.
	Driver  *driver.Spec      `yaml:"driver,omitempty"`
	Signals []SignalSetting   `yaml:"signals,omitempty"`
	Traffic []line.OtherTrain `yaml:"traffic,omitempty"`
	Events  []line.Event      `yaml:"events,omitempty"`
	End     End               `yaml:"end,omitempty"`
	Expect  Expect            `yaml:"expect,omitempty"`
}

// legFile is a leg as it is written.
type legFile struct {
	Line   part[line.Line]       `yaml:"line,omitempty"`
	Train  part[trainfile.Train] `yaml:"train,omitempty"`
	Script LegScript             `yaml:",inline"`
	// on is the line that the leg runs on, which may be an earlier leg's.
	on *line.Line
}

type legKeys legFile

// MarshalFile writes places by the posts of the leg's line, and not by the first line's.
func (f legFile) MarshalFile() any {
	if f.on.HasPosts() {
		return f.on.InPosts(legKeys(f))
	}
	return yamlfile.Converted{Value: legKeys(f), Write: func(atM float64) string { return strconv.FormatFloat(atM, 'f', -1, 64) }}
}

// Validate refuses a leg that changes nothing, or two things at once.
func (f legFile) Validate() error {
	switch s := &f.Script; {
	case s.ChangeEnds && s.FrontMovesM != 0:
		return errors.New("change_ends does not go with front_moves_m; make them two legs")
	case !s.ChangeEnds && s.FrontMovesM == 0 && f.Train == part[trainfile.Train]{}:
		return errors.New("a leg needs change_ends, front_moves_m or a new train")
	}
	return nil
}

// next returns the first of s's further legs as a scenario, for a train that stands at frontM.
func (s *Scenario) next(frontM float64) *Scenario {
	leg, next := &s.Then[0], *s
	next.Line, next.Train, next.Then = cmp.Or(leg.Line, s.Line), cmp.Or(leg.Train, s.Train), s.Then[1:]
	next.Start = Start{AtM: frontM + leg.FrontMovesM}
	if leg.ChangeEnds {
		if leg.Line == nil {
			next.Line = WayBack(s.Line)
		}
		next.Start.AtM = s.Line.EndM() - (frontM - s.TrainData().Brakes.LengthM)
	}
	next.Driver = driver.Spec{Kind: s.Driver.Kind, Character: s.Driver.Character, ReactionS: s.Driver.ReactionS, UsesPRE: s.Driver.UsesPRE}
	if leg.Driver != nil {
		next.Driver = *leg.Driver
	}
	next.Signals, next.Traffic, next.Events, next.End, next.Expect = leg.Signals, leg.Traffic, leg.Events, leg.End, leg.Expect
	next.End.Patient = s.End.Patient
	next.leg, next.sameWay = s.leg+1, !leg.ChangeEnds && leg.Line == nil
	switch turnM := frontM + next.Start.AtM; {
	case leg.ChangeEnds:
		next.place = func(atM float64) float64 { return turnM - atM }
	case next.sameWay:
		next.place = func(atM float64) float64 { return atM }
	default:
		next.place = nil
	}
	return &next
}

// WayBack returns a line's track as seen from its other end: its speeds, gradients,
// slowdowns and stations. Signals and codes are for one direction, and are left out.
func WayBack(l *line.Line) *line.Line {
	endM := l.EndM()
	back := &line.Line{Name: l.Name, Credit: l.Credit, LengthM: endM, Block: l.Block, Edition: l.Edition, Dispatcher: l.Dispatcher}
	// A speed or a gradient now begins where the one after it began.
	fromM := 0.0
	for _, s := range slices.Backward(l.Speeds[:l.SpeedIndex(endM-1)+1]) {
		back.Speeds, fromM = append(back.Speeds, line.Speed{AtM: fromM, Kmh: s.Kmh, Unknown: s.Unknown}), endM-s.AtM
	}
	// The train may stand with its tail beyond the end.
	const longestTrainM = 5000
	fromM = -longestTrainM
	for _, g := range slices.Backward(l.Gradients[:l.GradientIndex(endM)+1]) {
		back.Gradients, fromM = append(back.Gradients, line.Gradient{AtM: fromM, Permille: 0 - g.Permille}), endM-g.AtM
	}
	if len(back.Gradients) > 0 {
		back.Gradients = append(back.Gradients, line.Gradient{AtM: fromM})
	}
	for _, s := range l.Slowdowns {
		s.FromM, s.ToM = endM-s.ToM, endM-s.FromM
		back.Slowdowns = append(back.Slowdowns, s)
	}
	slices.SortStableFunc(back.Slowdowns, func(a, b line.Slowdown) int { return cmp.Compare(a.FromM, b.FromM) })
	for _, s := range slices.Backward(l.Stations) {
		s.AtM = endM - s.AtM
		back.Stations = append(back.Stations, s)
	}
	return back
}

// path leads to a key of this leg in the scenario's file.
func (s *Scenario) path(keys ...any) yamlfile.Path {
	if s.leg == 0 {
		return keys
	}
	return append(yamlfile.Path{"then", s.leg - 1}, keys...)
}

// checkLegs refuses further legs that could not be run, wherever the train stops.
func (s *Scenario) checkLegs() error {
	if len(s.Then) > mostLegs {
		return yamlfile.At(fmt.Errorf("there are more legs than the limit of %d", mostLegs), "then", mostLegs)
	}
	for len(s.Then) > 0 {
		next := s.next(0)
		if endM := s.Line.EndM(); s.Then[0].ChangeEnds && next.Line.EndM() != endM {
			err := fmt.Errorf("the way back is the same track, so it must be as long as the line before: give it length_m: %.10g", endM)
			return yamlfile.At(err, next.path("line")...)
		}
		if _, err := next.scriptedLine(); err != nil {
			return yamlfile.At(err, next.path()...)
		}
		s = next
	}
	return nil
}
