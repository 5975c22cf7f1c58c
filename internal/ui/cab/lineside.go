package cab

import "github.com/vialibera/vialibera/supervisor"

// How much of the line the page draws, either side of the front.
const (
	behindM          = 200
	AheadM           = 3200
	slowdownWarningM = 1000
)

// Lineside is the line about the train, for drawing. Positions are on the line,
// lists are in order of position, and every number is finite.
type Lineside struct {
	FrontM  float64  `json:"frontM"`
	Signals []Signal `json:"signals,omitempty"`
	// Speeds are those for the train's rank.
	Speeds    []Speed    `json:"speeds,omitempty"`
	Gradients []Gradient `json:"gradients,omitempty"`
	Slowdowns []Slowdown `json:"slowdowns,omitempty"`
	Coded     []Span     `json:"coded,omitempty"`
	Stations  []Station  `json:"stations,omitempty"`
	// Trains are the other trains.
	Trains []Span `json:"trains,omitempty"`
}

// Visible returns a copy with only what the page can draw from FrontM.
func (l *Lineside) Visible() *Lineside {
	fromM, toM := l.FrontM-behindM, l.FrontM+AheadM
	near := func(s Span) bool { return s.ToM >= fromM && s.FromM <= toM }
	v := &Lineside{
		FrontM:   l.FrontM,
		Signals:  keep(l.Signals, func(s Signal) bool { return near(Span{s.AtM, s.AtM}) }),
		Stations: keep(l.Stations, func(s Station) bool { return near(Span{s.AtM, s.AtM}) }),
		Coded:    keep(l.Coded, near),
		Trains:   keep(l.Trains, near),
		// A slowdown's warning board comes into view first.
		Slowdowns: keep(l.Slowdowns, func(s Slowdown) bool { return near(Span{s.FromM - slowdownWarningM, s.ToM}) }),
	}
	for i, s := range l.Speeds {
		// Only a change of speed has a board, though every balise repeats the speed.
		if near(Span{s.AtM, s.AtM}) && (i == 0 || s.Kmh != l.Speeds[i-1].Kmh) {
			v.Speeds = append(v.Speeds, s)
		}
	}
	for i, g := range l.Gradients {
		if g.AtM <= toM && (i == len(l.Gradients)-1 || l.Gradients[i+1].AtM > fromM) {
			v.Gradients = append(v.Gradients, g)
		}
	}
	return v
}

func keep[T any](list []T, wanted func(T) bool) (kept []T) {
	for _, item := range list {
		if wanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Signal is a signal as it looks from the cab.
type Signal struct {
	ID   string  `json:"id"`
	AtM  float64 `json:"atM"`
	Kind string  `json:"kind"`
	// Aspect is empty if it is not known.
	Aspect      string  `json:"aspect"`
	Head        string  `json:"head,omitempty"`
	HeadOut     bool    `json:"headOut,omitempty"`
	Semaphore   bool    `json:"semaphore,omitempty"`
	Direction   string  `json:"direction,omitempty"`
	RappelKmh   float64 `json:"rappelKmh,omitempty"`
	TriangleKmh float64 `json:"triangleKmh,omitempty"`
	Permissive  bool    `json:"permissive,omitempty"`
	Starting    bool    `json:"starting,omitempty"`
	ByHand      bool    `json:"byHand,omitempty"`
}

var (
	kindNames = map[supervisor.SignalKind]string{supervisor.SignalMain: "main", supervisor.SignalDistant: "distant", supervisor.SignalObstacle: "obstacle"}
	headNames = map[supervisor.Head]string{supervisor.HeadHigh: "high", supervisor.HeadLow: "low"}
)

// ShownSignal returns the look of a signal whose aspect is known.
func ShownSignal(s *supervisor.Signal, atM float64) Signal {
	look := unknownSignal(s, atM)
	look.Aspect, look.Head = s.Aspect.String(), headNames[s.Head]
	look.HeadOut, look.Semaphore, look.Direction = s.HeadOut, s.Semaphore, s.Direction
	// The bars are lit only with a reduction, and only two speeds have them.
	reduced := s.Aspect.Reduced() || (s.Head == supervisor.HeadLow && !s.Aspect.Stop())
	if kmh := s.Route.SpeedKmh; reduced && (kmh == 60 || kmh == 100) {
		look.RappelKmh = kmh
	}
	return look
}

// unknownSignal returns the look of a signal whose aspect is not known.
func unknownSignal(s *supervisor.Signal, atM float64) Signal {
	return Signal{ID: s.ID, AtM: atM, Kind: kindNames[s.Kind], Permissive: s.Route.Permissive, Starting: s.Route.Starting, TriangleKmh: s.Route.TriangleKmh}
}

// Speed is a line speed from its place on.
type Speed struct {
	AtM float64 `json:"atM"`
	Kmh float64 `json:"kmh"`
}

// Gradient holds from its place to the next.
type Gradient struct {
	AtM      float64 `json:"atM"`
	Permille float64 `json:"permille"`
}

// Span is a stretch of the line.
type Span struct {
	FromM float64 `json:"fromM"`
	ToM   float64 `json:"toM"`
}

// Slowdown is a temporary limit. Kmh is 0 if its boards give no speed.
type Slowdown struct {
	Span
	Kmh      float64 `json:"kmh"`
	Unmarked bool    `json:"unmarked"`
}

// Station is a stopping place.
type Station struct {
	Name string  `json:"name"`
	AtM  float64 `json:"atM"`
}
