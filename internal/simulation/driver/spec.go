package driver

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// Kind is what a driver goes by.
type Kind uint8

// The kinds of driver.
const (
	// Lineside sees signals, boards, codes and the cab's lamps, and knows the
	// route and the rules. He never looks at the supervisor's speeds.
	Lineside Kind = iota
	// Cab rides close under the permitted speed.
	Cab
	// Manual does nothing by himself. Switched to automatic, he is Lineside.
	Manual
	// The rest see what Lineside sees, but work the handles as the styles of package
	// human do, with no knowledge of the supervisor's curves.
	Textbook
	Late
	Gentle
	Notched
)

var kindNames = []string{"lineside", "cab", "manual", "textbook", "late", "gentle", "notched"}

// String returns the name that scenario files use.
func (k Kind) String() string { return kindNames[k] }

// Human reports whether the kind is one of the styles of package human.
func (k Kind) Human() bool { return k >= Textbook }

// KindNames lists the names that ParseKind takes.
func KindNames() []string { return slices.Clone(kindNames) }

// ParseKind returns the kind of that name.
func ParseKind(name string) (Kind, error) {
	for i, known := range kindNames {
		if strings.EqualFold(name, known) {
			return Kind(i), nil
		}
	}
	return 0, yamlfile.Unknown("driver", name, kindNames)
}

// Spec describes a driver and his orders, as a scenario file does. The zero
// Spec is a lawful lineside driver who calls nowhere.
type Spec struct {
	Kind Kind `yaml:"kind" words:"lineside cab manual textbook late gentle notched"`
	// Character places a late, gentle or notched driver within the range of his kind.
	Character float64 `yaml:"character,omitempty" range:"0 1"`
	// ReactionS is how long he takes to answer a lamp with a key; 1 if 0.
	ReactionS float64 `yaml:"reaction_s,omitempty" range:"0.1 60"`
	// MaxKmh is a speed that he chooses not to exceed.
	MaxKmh float64 `yaml:"max_kmh,omitempty" range:"3 600"`
	Stops  []Stop  `yaml:"stops,omitempty"`
	// MayPass names the signals that he has an order to pass at stop. He stops,
	// presses SR and goes on.
	MayPass []string `yaml:"may_pass,omitempty"`
	// NoReply says that the dispatcher does not answer at a permissive signal.
	NoReply bool `yaml:"no_reply,omitempty"`
	// UsesPRE has him press PRE as he comes to each main signal under codes.
	UsesPRE  bool      `yaml:"uses_pre,omitempty"`
	Mistakes []Mistake `yaml:"mistakes,omitempty"`
	Actions  []Action  `yaml:"actions,omitempty"`
}

// String returns the kind with the mistakes, such as "lineside, ignores-yellow".
func (s *Spec) String() string {
	words := []string{s.Kind.String()}
	for _, m := range s.Mistakes {
		words = append(words, m.Kind.String())
	}
	return strings.Join(slices.Compact(words), ", ")
}

type specKeys Spec

// UnmarshalFile reads a kind alone, or the keys.
func (s *Spec) UnmarshalFile(n yamlfile.Node) error {
	if !n.IsScalar() {
		return n.Decode((*specKeys)(s))
	}
	kind, err := ParseKind(n.Text())
	if err != nil {
		return n.Errorf("%w", err)
	}
	s.Kind = kind
	return nil
}

// Stop is a call at a station, or at any place.
type Stop struct {
	Station string  `yaml:"station,omitempty"`
	AtM     float64 `yaml:"at_m,omitempty" range:"-10000000 10000000"`
	// ForS is 30 if 0.
	ForS float64 `yaml:"for_s,omitempty" range:"0.1 86400"`
	// SetBackM is how far he reverses after the stop, before he goes on.
	SetBackM float64 `yaml:"set_back_m,omitempty" range:"30 5000"`
	// Selection is where he turns the mode selector once he stands there.
	Selection supervisor.Selection `yaml:"selection,omitempty" words:"unchanged normal shunting isolated"`
	// Exclusion is what he cuts out there.
	Exclusion supervisor.Exclusion `yaml:"exclusion,omitempty" words:"unchanged none scmt rsc"`
}

// Validate requires one place.
func (s Stop) Validate() error {
	if (s.Station == "") == (s.AtM == 0) {
		return errors.New("a stop needs either station or at_m")
	}
	return nil
}

// Action is something that the driver does once, whatever else he is doing.
// It has one of the three triggers, or none to happen at the start.
type Action struct {
	AtS float64 `yaml:"at_s,omitempty" range:"0 10000000"`
	AtM float64 `yaml:"at_m,omitempty" range:"-10000000 10000000"`
	// AfterS counts from the action before it in the list.
	AfterS float64 `yaml:"after_s,omitempty" range:"0.1 86400"`

	// Press has keys to press and let go, Hold keys to keep down, and Release
	// keys to let go of.
	Press   Keys `yaml:"press,omitempty"`
	Hold    Keys `yaml:"hold,omitempty"`
	Release Keys `yaml:"release,omitempty"`

	Cab       supervisor.Cab       `yaml:"cab,omitempty" words:"unchanged on off"`
	Reverser  supervisor.Reverser  `yaml:"reverser,omitempty" words:"unchanged forward neutral reverse"`
	Selection supervisor.Selection `yaml:"selection,omitempty" words:"unchanged normal shunting isolated"`
	Exclusion supervisor.Exclusion `yaml:"exclusion,omitempty" words:"unchanged none scmt rsc"`

	// Power or Brake, from 0 to 1, takes the handles from the automatic driver,
	// and the one left out is 0. Automatic gives them back.
	Power     *float64 `yaml:"power,omitempty" range:"0 1"`
	Brake     *float64 `yaml:"brake,omitempty" range:"0 1"`
	Automatic bool     `yaml:"automatic,omitempty"`
}

// Validate requires one trigger at most, and something to do.
func (a Action) Validate() error {
	switch {
	case a.AtS != 0 && a.AtM != 0, a.AfterS != 0 && (a.AtS != 0 || a.AtM != 0):
		return errors.New("an action takes only one of at_s, at_m and after_s")
	case a == Action{AtS: a.AtS, AtM: a.AtM, AfterS: a.AfterS}:
		return errors.New("this action does nothing; give press, hold, release, cab, reverser, selection, exclusion, power, brake or automatic")
	case a.Automatic && (a.Power != nil || a.Brake != nil):
		return errors.New("automatic does not go with power or brake")
	}
	return nil
}

// Keys is a set of cab keys, written as "SR" or "AUTH+SR".
type Keys supervisor.Keys

// UnmarshalFile reads labels joined by "+", or a list of labels.
func (k *Keys) UnmarshalFile(n yamlfile.Node) error {
	labels := strings.Split(n.Text(), "+")
	if n.IsList() {
		labels = nil
		for _, item := range n.Items() {
			labels = append(labels, item.Text())
		}
	}
	for _, label := range labels {
		key, ok := supervisor.ParseKey(strings.TrimSpace(label))
		if !ok {
			return n.Errorf("%w", yamlfile.Unknown("key", label, strings.Split((supervisor.KeyVigilance<<1-1).String(), "+")))
		}
		*k |= Keys(key)
	}
	return nil
}

// MarshalFile writes the labels.
func (k Keys) MarshalFile() any { return supervisor.Keys(k).String() }

// CheckOn requires the signals and stations that s names to be on the line.
// An error's path starts at s.
func (s *Spec) CheckOn(l *line.Line) error {
	for i, stop := range s.Stops {
		if stop.Station != "" {
			if _, err := FindStation(l, stop.Station); err != nil {
				return yamlfile.At(err, "stops", i, "station")
			}
		}
	}
	for i, id := range s.MayPass {
		at, err := FindSignal(l, id)
		if err == nil && l.Signals[at].Kind != line.Main {
			err = fmt.Errorf("%s is not a main signal, and cannot be passed at stop", id)
		}
		if err != nil {
			return yamlfile.At(err, "may_pass", i)
		}
	}
	for i, m := range s.Mistakes {
		if m.Signal != "" {
			if _, err := FindSignal(l, m.Signal); err != nil {
				return yamlfile.At(err, "mistakes", i, "signal")
			}
		}
	}
	return nil
}

// FindSignal returns the index of the one signal with that id.
func FindSignal(l *line.Line, id string) (int, error) {
	return find("signal", id, len(l.Signals), func(i int) string { return l.Signals[i].Name() })
}

// FindStation returns the index of the one station of that name.
func FindStation(l *line.Line, name string) (int, error) {
	return find("station", name, len(l.Stations), func(i int) string { return l.Stations[i].Name })
}

// find takes a name in another letter case where none is spelt just so.
func find(what, name string, count int, nameOf func(int) string) (int, error) {
	names := make([]string, count)
	var exact, alike []int
	for i := range names {
		names[i] = nameOf(i)
		if names[i] == name {
			exact = append(exact, i)
		} else if strings.EqualFold(names[i], name) {
			alike = append(alike, i)
		}
	}
	if exact == nil {
		exact = alike
	}
	switch {
	case count == 0:
		return 0, fmt.Errorf("this names a %s, but the line has none", what)
	case len(exact) == 0:
		return 0, yamlfile.Unknown(what, name, names)
	case len(exact) > 1:
		return 0, fmt.Errorf("more than one %s is called %q", what, name)
	}
	return exact[0], nil
}
