package game

import (
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// Settings are what the player adds to what a game tells. The tagged fields are a settings file.
type Settings struct {
	// Codes puts RSC codes in the rails of the whole route.
	Codes bool `yaml:"codes"`
	// Infill tells the train of the next signal at all times, so one that clears ends its approach.
	Infill  bool    `yaml:"infill"`
	Aspects Aspects `yaml:"aspects"`

	// Train, if set, is used in place of the game's train data.
	Train *supervisor.Train `yaml:"-"`
	// Line, if set, gives speeds, gradients, slowdowns and buffer stops, at the odometer's metres.
	Line *line.Line `yaml:"-"`
}

// LoadSettings reads a settings file.
func LoadSettings(path string) (Settings, error) {
	var s Settings
	_, err := yamlfile.Load(path, &s)
	return s, err
}

// Meaning is what a game's signal shows. The zero Meaning is clear.
type Meaning struct {
	Stop bool
	// Kmh is the speed of the route beyond it, or 0.
	Kmh float64
	// Aspect is an Italian aspect of its own, other than a stop, or 0.
	Aspect codes.Aspect
}

// Aspects maps a route's own names for what its signals show, in lower case.
type Aspects map[string]Meaning

func (a Aspects) find(name string) (Meaning, bool) {
	if len(a) == 0 {
		return Meaning{}, false
	}
	m, ok := a[strings.ToLower(strings.TrimSpace(name))]
	return m, ok
}

// UnmarshalFile reads a map of names to "stop", "clear", a route's speed or an Italian aspect.
func (a *Aspects) UnmarshalFile(n yamlfile.Node) error {
	if !n.IsMap() {
		return n.Errorf(`aspects needs a name and its meaning on each line, such as "2: yellow"`)
	}
	*a = Aspects{}
	for key, value := range n.Entries() {
		name := strings.ToLower(strings.TrimSpace(key.Text()))
		if _, twice := (*a)[name]; twice || name == "" {
			return key.Errorf("each aspect needs a name of its own, but %q is empty or given twice", key.Text())
		}
		meaning, err := readMeaning(value)
		if err != nil {
			return err
		}
		(*a)[name] = meaning
	}
	return nil
}

func readMeaning(n yamlfile.Node) (Meaning, error) {
	word := strings.ToLower(strings.TrimSpace(n.Text()))
	aspect, err := codes.ParseAspect(word)
	switch {
	case word == "clear":
		return Meaning{}, nil
	case word == "stop", err == nil && aspect.Stop():
		return Meaning{Stop: true}, nil
	case err == nil:
		return Meaning{Aspect: aspect}, nil
	case word != "" && word[0] >= '0' && word[0] <= '9':
		kmh, err := n.Number("a route's speed", 1, unlimitedKmh)
		return Meaning{Kmh: kmh}, err
	default:
		return Meaning{}, n.Errorf(`%.40q is not "stop", "clear", a speed in km/h, or an Italian aspect such as "yellow"`, n.Text())
	}
}
