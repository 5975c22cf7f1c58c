package way

import "github.com/vialibera/vialibera/codes"

// These are the trackside's data as package supervisor publishes and explains
// them, but with places where those have distances from a balise.
type (
	// Span is a stretch of track.
	Span struct{ FromM, ToM float64 }
	// Route is a main signal's fixed data. Its Points stay measured from the signal.
	Route struct {
		Points                                     Span
		SpeedKmh, TriangleKmh, ReleaseKmh, DangerM float64
		SideTrack, Permissive, Starting            bool
	}
	// Signal is a signal, whatever it shows.
	Signal struct {
		ID    string
		Kind  SignalKind
		AtM   float64
		Route Route
	}
	// Display is what a signal shows. LowHead is set for an unknown head too.
	Display struct {
		Aspect                                codes.Aspect
		HighHead, LowHead, HeadOut, Semaphore bool
		Direction                             string
	}
	// Speed is a line speed for each rank, which holds up to the next one.
	Speed struct {
		FromM float64
		Kmh   [4]float64
	}
	// Slowdown is a temporary speed limit.
	Slowdown struct {
		Span
		Kmh      float64
		Stop     SlowdownStop
		Unmarked bool
	}
	// Station is a stopping place.
	Station struct {
		Name      string
		AtM       float64
		Unstaffed bool
	}
	// SignalKind tells what stands at a place.
	SignalKind uint8
	// SlowdownStop tells whether a slowdown demands a stop before it.
	SlowdownStop uint8
)

// The kinds of signal.
const (
	Main SignalKind = iota
	Distant
	Obstacle
)

// The stops before a slowdown.
const (
	NoStop SlowdownStop = iota
	StopFirst
	Pilot
)

// HasPoints reports whether the signal's points are given.
func (r *Route) HasPoints() bool { return r.Points != Span{} }
