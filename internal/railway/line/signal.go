package line

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
)

// Signal is a signal, or something that ends the track like one.
type Signal struct {
	ID   string  `yaml:"id,omitempty"`
	AtM  float64 `yaml:"at_m" required:"true" range:"-10000000 10000000"`
	Kind Kind    `yaml:"kind" words:"main distant buffer-stop standing-vehicle" italian:"principale avviso paraurti veicolo"`
	// Aspect is what it shows, taken as it is. Without one the aspect follows
	// from traffic and routes.
	Aspect Timeline `yaml:"aspect,omitempty"`
	// ClearsAfterStopS holds it at red until the train has stood that long before it.
	ClearsAfterStopS float64 `yaml:"clears_after_stop_s,omitempty" range:"0.1 86400"`
	// Route is the route set beyond it.
	Route Route `yaml:"route,omitempty"`
	// Points is the zero Span if not given.
	Points Span `yaml:"points,omitempty"`

	Head Head `yaml:"head,omitempty" words:"plain high low equal"`
	// HeadOut says that another head of the bracket is dark, or an arm missing.
	HeadOut   bool `yaml:"head_out,omitempty"`
	Semaphore bool `yaml:"semaphore,omitempty"`
	// Direction is the route number or letter that its indicator shows.
	Direction   string  `yaml:"direction,omitempty"`
	RappelKmh   float64 `yaml:"rappel,omitempty" range:"30 250"`
	TriangleKmh float64 `yaml:"triangle,omitempty" range:"30 60"`
	// SideTrack marks the exit from a track that is not the straight route.
	SideTrack  bool    `yaml:"side_track,omitempty"`
	ReleaseKmh float64 `yaml:"release_kmh,omitempty" range:"1 60"`
	// DangerM is the distance from the signal to its danger point.
	DangerM float64 `yaml:"danger_m,omitempty" range:"1 10000"`
	// InfillM is how far before the signal its aspect reaches the train.
	InfillM    float64 `yaml:"infill_m,omitempty" range:"0 10000"`
	Permissive bool    `yaml:"permissive,omitempty"`
	// Starting marks a station's starting signal (segnale di partenza).
	Starting bool `yaml:"starting,omitempty"`
	// Invented says that an import laid the signal out, and that it is not on the real line.
	Invented bool `yaml:"invented,omitempty"`
}

// Name returns the signal's id, or one made of its position if it has none.
func (s *Signal) Name() string {
	if s.ID != "" {
		return s.ID
	}
	return fmt.Sprintf("km%.3f", s.AtM/1000)
}

// Kind tells what stands at a place.
type Kind uint8

// The kinds.
const (
	Main Kind = iota
	Distant
	BufferStop
	StandingVehicle
)

// Obstacle reports whether k ends the track.
func (k Kind) Obstacle() bool { return k == BufferStop || k == StandingVehicle }

// Head tells which head of a bracket signal serves the route.
type Head uint8

// The heads.
const (
	HeadPlain Head = iota // not a bracket signal
	HeadHigh
	HeadLow
	HeadEqual // heads of equal height, which are all low
)

// Timeline is what a signal shows, in order of time. Before its first entry the
// aspect follows from traffic and routes.
type Timeline []Shown

// Shown is an aspect from a given second of the run on.
type Shown struct {
	FromS  float64
	Aspect codes.Aspect
}

// Fixed returns the timeline of an aspect that never changes.
func Fixed(a codes.Aspect) Timeline { return Timeline{{Aspect: a}} }

// Route is the way from a main signal to the next. The zero Route is straight,
// onto a free track of full length.
type Route struct {
	// Junctions are those that the route takes at a reduced speed.
	Junctions []Junction `yaml:"junctions,omitempty"`
	Track     Track      `yaml:"track,omitempty" words:"free short occupied"`
	// Uncoded says that a diverging route in a coded zone carries no code.
	Uncoded bool `yaml:"uncoded,omitempty"`
}

// Diverging returns the route over one facing junction at 30, 60, 100 or 130.
func Diverging(kmh float64) Route { return Route{Junctions: []Junction{{Kmh: kmh}}} }

// Kmh returns the lowest speed of the route's junctions, or 0 if it is straight.
func (r Route) Kmh() float64 {
	lowest := 0.0
	for _, j := range r.Junctions {
		if lowest == 0 || j.Kmh < lowest {
			lowest = j.Kmh
		}
	}
	return lowest
}

// Junction is a set of points that a route takes at a reduced speed.
type Junction struct {
	Kind JunctionKind `yaml:"kind,omitempty" words:"facing trailing symmetric"`
	Kmh  float64      `yaml:"kmh" required:"true"`
}

// JunctionKind is how the train meets a junction.
type JunctionKind uint8

// The kinds of junction.
const (
	Facing    JunctionKind = iota
	Trailing               // di calcio: joined from the branch
	Symmetric              // neither branch is straight
)

// Track is the state of the track that a route leads onto.
type Track uint8

// The states of a track.
const (
	TrackFree Track = iota
	TrackShort
	TrackOccupied
)
