package supervisor

import "github.com/vialibera/vialibera/codes"

// Balise is what a trackside point (punto informativo) says as the front
// passes it. It is a position reference, and may carry a signal and the way
// ahead.
//
// A signal read at an odometer reading below the first one that the supervisor
// was given is taken as passed before supervision began: its limits and
// warnings apply, but it does not trip the train.
type Balise struct {
	Stamp Stamp
	// OdometerM is the train's odometer reading where the balise was read.
	OdometerM float64
	// PositionM is the balise's place on the line, if HasPosition. It corrects
	// odometer drift, and positions in decisions are then on the line.
	PositionM   float64
	HasPosition bool
	Signal      *Signal
	Way         *Way
	// PostsBreak says that the line's positions have jumped since the last balise,
	// so that this one's corrects nothing.
	PostsBreak bool
}

// SignalKind tells what stands at a place.
type SignalKind uint8

// The kinds of signal.
const (
	// SignalMain (1ª categoria) can stop a train.
	SignalMain SignalKind = iota
	// SignalDistant (avviso) warns of the next main signal.
	SignalDistant
	// SignalObstacle is a buffer stop or a standing vehicle. It is announced
	// in Way.Signals only, where it counts as a main signal that never clears.
	SignalObstacle
)

// Head tells which head of a bracket signal (candeliere) is lit.
type Head uint8

// The heads.
const (
	HeadPlain Head = iota // not a bracket signal
	HeadHigh              // the straight route
	HeadLow               // any other route, or heads of equal height
)

// Span is a stretch of track, as distances from the balise or signal that
// gives it.
type Span struct {
	FromM, ToM float64
}

// Signal is a signal and what it shows.
type Signal struct {
	ID   string
	Kind SignalKind
	// Aspect counts as dark if it is zero or not one that this kind can show.
	Aspect codes.Aspect
	Head   Head
	// HeadOut says that another head of the bracket is dark, or an arm missing.
	HeadOut   bool
	Semaphore bool
	// Direction is the route number or letter shown.
	Direction string
	Route     Route
}

// Route is the fixed data of a main signal and of the route set beyond it.
type Route struct {
	// Points is measured from the signal. The zero Span means not given.
	Points Span
	// SpeedKmh is the rappel, or the route speed in the signal's data; 0 if none.
	SpeedKmh float64
	// TriangleKmh is 30 or 60 on a signal with a triangle, else 0.
	TriangleKmh float64
	// SideTrack marks the exit from a track that is not the straight route.
	SideTrack bool
	// Permissive marks a signal with a P.
	Permissive bool
	// ReleaseKmh is the release speed; 0 leaves it to the parameters.
	ReleaseKmh float64
	// DangerM is the distance from the signal to its danger point; 0 if not given.
	DangerM float64
	// Starting marks a starting signal (segnale di partenza).
	Starting bool
}

// Infill is the aspect of the next main signal, heard before reaching it.
type Infill struct {
	Stamp Stamp
	// OdometerM is where it was heard, if HasOdometer.
	OdometerM   float64
	HasOdometer bool
	Signal      Signal
}

// MaxWayEntries bounds each list in a Way.
const MaxWayEntries = 1024

// Way is the line ahead, as distances from its balise; those under the train
// are negative. Every list is in order of distance. A list replaces what was
// known from the balise on, all lists at once. An empty list leaves what was
// known, unless Complete is set.
type Way struct {
	// Complete says that an empty list means none, and that no signal follows
	// those listed unless MoreSignals is set.
	Complete    bool
	MoreSignals bool
	// Signals lists those beyond the balise. Four main signals, and the one
	// after, serve every code; the next one alone is enough without codes.
	Signals    []SignalAhead
	Speeds     []LineSpeed
	Gradients  []Gradient
	Slowdowns  []Slowdown
	CodedZones []Span
	Stations   []Station
	// Block and Dispatcher are taken when Block is set.
	Block      Block
	Dispatcher bool
	// AuthorityOnly, which is taken with them, says that a permissive signal may be passed
	// only by the dispatcher's authority, and not after a wait if he does not answer.
	AuthorityOnly bool
}

// Block is how trains are kept apart. Until told, the supervisor assumes
// telephone block, which lifts fewer limits.
type Block uint8

// The kinds of block.
const (
	BlockUnchanged Block = iota
	BlockTelephone
	BlockElectric
)

// SignalAhead announces a signal that the train has yet to reach.
type SignalAhead struct {
	ID        string
	Kind      SignalKind
	DistanceM float64
	Route     Route
}

// LineSpeed holds from its place to the next one.
type LineSpeed struct {
	DistanceM float64
	// Kmh is indexed by Rank. Rank A is required; a 0 takes the rank below.
	Kmh [4]float64
}

// For returns the speed of a rank, or of the nearest rank below it that has one.
func (l LineSpeed) For(rank Rank) float64 {
	rank = min(rank, RankP)
	for rank > RankA && l.Kmh[rank] == 0 {
		rank--
	}
	return l.Kmh[rank]
}

// Gradient holds from its place to the next one. Positive is uphill.
type Gradient struct {
	DistanceM float64
	Permille  float64
}

// SlowdownStop tells whether a slowdown demands a stop before it.
type SlowdownStop uint8

// The stops before a slowdown.
const (
	SlowdownNoStop SlowdownStop = iota
	// SlowdownStopFirst lets the train go on by itself after a stop.
	SlowdownStopFirst
	// SlowdownPilot makes the start a stop signal, passed with the SR key.
	SlowdownPilot
)

// Slowdown (rallentamento) is a temporary speed limit.
type Slowdown struct {
	Span Span
	// Kmh is 0 where no plate or notice gives a speed.
	Kmh  float64
	Stop SlowdownStop
	// Unmarked says that its boards are missing or faulty.
	Unmarked bool
}

// Station is a stopping place.
type Station struct {
	Name      string
	DistanceM float64
	Unstaffed bool
}
