// Package line describes a railway line as a line file does: one track, in one
// direction, with positions in metres. It reads, writes and checks such files.
package line

import (
	"slices"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/supervisor"
)

// Line is a line file. Only Speeds is required, and the zero value of every
// other field is its default. Each list with positions is in order of position.
// A distant on the mast of a main signal warns of the next one, so it comes second.
type Line struct {
	Name string `yaml:"name,omitempty"`
	// Credit names the source of the data, where its licence asks for that.
	Credit string `yaml:"credit,omitempty"`
	// LengthM is where the line ends; 0 if not given. See EndM.
	LengthM float64 `yaml:"length_m,omitempty" range:"1 10000000"`
	Block   Block   `yaml:"block,omitempty" words:"electric telephone"`
	Edition Edition `yaml:"edition,omitempty" words:"current 1961 1957"`
	// Dispatcher says that the line has one (dirigente centrale).
	Dispatcher bool  `yaml:"dispatcher,omitempty"`
	Posts      Posts `yaml:"posts,omitempty"`

	Speeds    []Speed      `yaml:"speeds" required:"true"`
	Gradients []Gradient   `yaml:"gradients,omitempty"`
	Stations  []Station    `yaml:"stations,omitempty" sort:"at_m"`
	Coded     []CodedZone  `yaml:"coded,omitempty" sort:"from_m"`
	Slowdowns []Slowdown   `yaml:"slowdowns,omitempty" sort:"from_m"`
	Signals   []Signal     `yaml:"signals,omitempty" sort:"at_m kind"`
	Traffic   []OtherTrain `yaml:"traffic,omitempty"`
	Events    []Event      `yaml:"events,omitempty"`
	Geometry  []Point      `yaml:"geometry,omitempty"`
}

// Block is how trains are kept apart.
type Block uint8

// The kinds of block.
const (
	Electric Block = iota
	Telephone
)

// Edition is the edition of the signalling rules that derived aspects follow.
type Edition uint8

// The editions.
const (
	EditionCurrent Edition = iota
	Edition1961
	Edition1957
)

// Speed is the line speed from its place to the next. The first also holds
// before its place.
type Speed struct {
	AtM float64 `yaml:"at_m" required:"true" range:"-10000000 10000000"`
	Kmh RankKmh `yaml:"kmh" required:"true"`
	// Unknown says that the source gave no speed here, so Kmh is only assumed.
	Unknown bool `yaml:"unknown,omitempty"`
}

// RankKmh has a speed for each supervisor.Rank. A is required, and a 0 takes
// the rank below: RankKmh{140} is 140 for all.
type RankKmh [4]float64

// For returns the speed for a rank.
func (k RankKmh) For(rank supervisor.Rank) float64 {
	return supervisor.LineSpeed{Kmh: k}.For(rank)
}

// Gradient holds from its place to the next. Positive is uphill. Before the
// first, the line is level.
type Gradient struct {
	AtM      float64 `yaml:"at_m" required:"true" range:"-10000000 10000000"`
	Permille float64 `yaml:"permille" required:"true" range:"-100 100"`
}

// Station is a stopping place.
type Station struct {
	Name      string  `yaml:"name,omitempty"`
	AtM       float64 `yaml:"at_m" required:"true" range:"-10000000 10000000"`
	Unstaffed bool    `yaml:"unstaffed,omitempty"`
}

// Span is a stretch of the line.
type Span struct {
	FromM float64 `yaml:"from_m" required:"true" range:"-10000000 10000000"`
	ToM   float64 `yaml:"to_m" required:"true" range:"-10000000 10000000"`
}

// CodedZone is a stretch with RSC codes in the rails. It sends all nine.
type CodedZone struct {
	FromM float64 `yaml:"from_m" required:"true" range:"-10000000 10000000"`
	ToM   float64 `yaml:"to_m" required:"true" range:"-10000000 10000000"`
	// FourCodes leaves the starred codes out.
	FourCodes bool `yaml:"four_codes,omitempty"`
	// Pulses sends carrier edges in place of codes.
	Pulses bool `yaml:"pulses,omitempty"`
	// CodesOnly says that the signals in the zone send no data of their own.
	CodesOnly bool `yaml:"codes_only,omitempty"`
	// Unannounced leaves it to the driver to switch RSC on and off.
	Unannounced bool `yaml:"unannounced,omitempty"`
}

// Slowdown (rallentamento) is a temporary speed limit.
type Slowdown struct {
	FromM float64 `yaml:"from_m" required:"true" range:"-10000000 10000000"`
	ToM   float64 `yaml:"to_m" required:"true" range:"-10000000 10000000"`
	// Kmh is 0 where no plate or notice gives a speed.
	Kmh  float64                 `yaml:"kmh,omitempty" range:"1 600"`
	Stop supervisor.SlowdownStop `yaml:"stop,omitempty" words:"none first pilot"`
	// Unmarked says that its boards are missing or faulty.
	Unmarked bool `yaml:"unmarked,omitempty"`
}

// Load reads a line file.
func Load(path string) (*Line, error) {
	l := new(Line)
	if _, err := yamlfile.Load(path, l); err != nil {
		return nil, err
	}
	return l, nil
}

// Parse reads the content of a line file. The name is for errors.
func Parse(name string, data []byte) (*Line, error) {
	l := new(Line)
	if _, err := yamlfile.Parse(name, data, l); err != nil {
		return nil, err
	}
	return l, nil
}

// Marshal writes the line as a line file.
func (l *Line) Marshal() ([]byte, error) { return yamlfile.Marshal(l) }

// With returns a copy of l, sharing its other lists, with more traffic and
// events. An error's path starts at "events" and indexes those given here.
func (l *Line) With(traffic []OtherTrain, events []Event) (*Line, error) {
	if err := l.validateEvents(events); err != nil {
		return nil, err
	}
	more := *l
	more.Traffic = slices.Concat(l.Traffic, traffic)
	more.Events = slices.Concat(l.Events, events)
	return &more, nil
}
