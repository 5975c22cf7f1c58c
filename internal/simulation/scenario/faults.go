package scenario

import (
	"cmp"
	"errors"
	"math/rand/v2"

	"github.com/vialibera/vialibera/internal/railway/line"
)

// Faults are what goes wrong with the equipment. Each percentage is the share
// of messages, or of signals, that the fault strikes.
type Faults struct {
	LostPercent float64 `yaml:"lost_percent,omitempty" range:"0 100"`
	// A late message holds up those behind it. A reordered one is overtaken.
	LatePercent      float64 `yaml:"late_percent,omitempty" range:"0 100"`
	ReorderedPercent float64 `yaml:"reordered_percent,omitempty" range:"0 100"`
	DoubledPercent   float64 `yaml:"doubled_percent,omitempty" range:"0 100"`
	// LateS is the longest that a message is delayed; 0.8 if 0.
	LateS float64 `yaml:"late_s,omitempty" range:"0.01 60"`
	// Link limits the faults above to one link.
	Link Link `yaml:"link,omitempty" words:"all trackside train commands"`

	MissingBalisePercent float64 `yaml:"missing_balise_percent,omitempty" range:"0 100"`

	Outages []Outage `yaml:"outages,omitempty"`
	// Restarts kill the supervisor, and start another in its place.
	Restarts []Moment `yaml:"restarts,omitempty"`
}

// Validate requires shares that fit in the whole.
func (f Faults) Validate() error {
	if f.messagePercent() > 100 {
		return errors.New("the lost, late, reordered and doubled messages add up to more than 100 percent")
	}
	return nil
}

func (f *Faults) messagePercent() float64 {
	return f.LostPercent + f.LatePercent + f.ReorderedPercent + f.DoubledPercent
}

// Link is a way that messages take.
type Link uint8

// The links.
const (
	AllLinks Link = iota
	// TracksideLink carries balises, infill, codes and pulses.
	TracksideLink
	// TrainLink carries odometry and the driver's keys.
	TrainLink
	// CommandLink carries the supervisor's decisions.
	CommandLink
)

func (l Link) includes(other Link) bool { return l == AllLinks || l == other }

// Moment is a second of the run, or a place that the front reaches.
type Moment struct {
	AtS float64 `yaml:"at_s,omitempty" range:"0 10000000"`
	AtM float64 `yaml:"at_m,omitempty" range:"-10000000 10000000"`
}

// Validate requires one of the two.
func (m Moment) Validate() error {
	if (m.AtS == 0) == (m.AtM == 0) {
		return errors.New("give either at_s or at_m")
	}
	return nil
}

func (m Moment) reached(timeS, frontM float64) bool {
	return m.AtS > 0 && timeS >= m.AtS || m.AtM != 0 && frontM >= m.AtM
}

// Outage loses every message on a link for a time.
type Outage struct {
	Moment `yaml:",inline"`
	ForS   float64 `yaml:"for_s" required:"true" range:"0.01 86400"`
	Link   Link    `yaml:"link,omitempty" words:"all trackside train commands"`
}

// Struck is a set of faults.
type Struck uint8

// The faults that can strike in a step.
const (
	// TracksideLost and TracksideDelayed concern any trackside message, and
	// BaliseLost and BaliseDelayed are set as well where it was a balise's.
	TracksideLost Struck = 1 << iota
	TracksideDelayed
	BaliseLost
	BaliseDelayed
	// TrainMessageStruck is odometry or a key that was lost or delayed.
	TrainMessageStruck
	CommandLost
	Doubled
	Restarted
)

// Each use of the seed has its own stream, so that one fault does not move another.
const (
	baliseStream = iota + 1
	messageStream
	clockStream
)

func (f *Faults) missingBalises(l *line.Line, seed uint64) []line.Event {
	if f.MissingBalisePercent == 0 {
		return nil
	}
	named := make(map[string]int, len(l.Signals))
	for i := range l.Signals {
		named[l.Signals[i].Name()]++
	}
	random := rand.New(rand.NewPCG(seed, baliseStream))
	var events []line.Event
	for i := range l.Signals {
		// An event can name only a signal whose id is its own.
		if s := &l.Signals[i]; 100*random.Float64() < f.MissingBalisePercent && !s.Kind.Obstacle() && named[s.Name()] == 1 {
			events = append(events, line.Event{Do: line.RemoveBalise, Signal: s.Name()})
		}
	}
	return events
}

func (f *Faults) longestDelayS() float64 { return cmp.Or(f.LateS, 0.8) }
