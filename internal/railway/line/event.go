package line

import "github.com/vialibera/vialibera/codes"

// Event is something that happens at the trackside, once. It has one of the
// three triggers, or none to happen at the start.
type Event struct {
	AtS float64 `yaml:"at_s,omitempty" range:"0 10000000"`
	// AtM is reached by the front of the supervised train.
	AtM float64 `yaml:"at_m,omitempty" range:"0 10000000"`
	// AfterStopS is how long the train must have stood before Signal.
	AfterStopS float64 `yaml:"after_stop_s,omitempty" range:"0.1 86400"`

	Do Action `yaml:"do" required:"true" words:"clear stop show set-route lamp-failure repair balise-missing code-drop"`
	// Signal is the id of the signal concerned. Only DropCode and Repair go without.
	Signal string `yaml:"signal,omitempty"`
	// Aspect goes with Show.
	Aspect *codes.Aspect `yaml:"aspect,omitempty"`
	// Route and Direction go with SetRoute.
	Route     *Route `yaml:"route,omitempty"`
	Direction string `yaml:"direction,omitempty"`
	// Lamp goes with FailLamp.
	Lamp Lamp `yaml:"lamp,omitempty" words:"all red yellow green flasher upper lower other-head"`
	// ForS ends a Stop, Show, FailLamp, RemoveBalise or DropCode after that long.
	ForS float64 `yaml:"for_s,omitempty" range:"0.01 10000000"`
}

// Action is what an event does.
type Action uint8

// The actions.
const (
	// Clear lets a signal follow traffic and routes, whatever aspect it was given.
	Clear Action = iota
	// Stop throws a signal back to red, or a distant to yellow.
	Stop
	Show
	SetRoute
	FailLamp
	// Repair puts a signal's lamps and balise back in order. Without a signal it
	// restores the code in the rails.
	Repair
	RemoveBalise
	// DropCode takes the code from the section that ends at the signal, or
	// without a signal from the whole line.
	DropCode
)

// Lamp is the part of a signal that fails.
type Lamp uint8

// The parts.
const (
	LampAll Lamp = iota
	LampRed
	LampYellow
	LampGreen
	LampFlasher
	LampUpper
	LampLower
	// LampOtherHead is a head of a bracket signal that serves another route.
	LampOtherHead
)

// OtherTrain is a train ahead. It keeps to its own timetable, not to the
// signals, and is gone when its tail has left the line.
type OtherTrain struct {
	Name string `yaml:"name,omitempty"`
	// AtM is its front at second 0.
	AtM     float64 `yaml:"at_m" required:"true" range:"-10000000 10000000"`
	LengthM float64 `yaml:"length_m" required:"true" range:"1 5000"`
	// Kmh is its steady speed; at 0 it never moves.
	Kmh     float64 `yaml:"kmh,omitempty" range:"0 600"`
	DepartS float64 `yaml:"depart_s,omitempty" range:"0 10000000"`
	Stops   []Halt  `yaml:"stops,omitempty" sort:"at_m"`
}

// Halt is a stop that another train makes.
type Halt struct {
	AtM  float64 `yaml:"at_m" required:"true" range:"-10000000 10000000"`
	ForS float64 `yaml:"for_s" required:"true" range:"0 10000000"`
}
