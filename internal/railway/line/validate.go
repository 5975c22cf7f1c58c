package line

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
)

// The methods here refuse what has no meaning. What is only unlawful loads, so
// that it can be replayed, and is left to package linecheck. Reading a file calls them all;
// so does yamlfile.Validate, for a Line built in Go.

const (
	// maxNameBytes keeps ids and names within what a message may carry.
	maxNameBytes = 256
	// maxTraffic bounds the work at each change of occupancy.
	maxTraffic = 1000
)

// place is where an entry of a list begins or ends.
type place struct {
	list  string
	index int
	key   string
	atM   float64
}

func (l *Line) places() iter.Seq[place] {
	return func(yield func(place) bool) {
		lists := []struct {
			name, key string
			length    int
			atM       func(i int) float64
		}{
			{"speeds", "at_m", len(l.Speeds), func(i int) float64 { return l.Speeds[i].AtM }},
			{"gradients", "at_m", len(l.Gradients), func(i int) float64 { return l.Gradients[i].AtM }},
			{"stations", "at_m", len(l.Stations), func(i int) float64 { return l.Stations[i].AtM }},
			{"coded", "from_m", len(l.Coded), func(i int) float64 { return l.Coded[i].FromM }},
			{"coded", "to_m", len(l.Coded), func(i int) float64 { return l.Coded[i].ToM }},
			{"slowdowns", "from_m", len(l.Slowdowns), func(i int) float64 { return l.Slowdowns[i].FromM }},
			{"slowdowns", "to_m", len(l.Slowdowns), func(i int) float64 { return l.Slowdowns[i].ToM }},
			{"signals", "at_m", len(l.Signals), func(i int) float64 { return l.Signals[i].AtM }},
			{"geometry", "at_m", len(l.Geometry), func(i int) float64 { return l.Geometry[i].AtM }},
		}
		for _, list := range lists {
			for i := range list.length {
				if !yield(place{list.name, i, list.key, list.atM(i)}) {
					return
				}
			}
		}
	}
}

// Validate checks that the lists are in order and agree with each other.
func (l *Line) Validate() error {
	if len(l.Speeds) == 0 {
		return yamlfile.At(errors.New("speeds needs at least one entry, such as {at_m: 0, kmh: 100}"), "speeds")
	}
	if len(l.Traffic) > maxTraffic {
		return yamlfile.At(fmt.Errorf("traffic has more trains than the limit of %d", maxTraffic), "traffic", maxTraffic)
	}
	if len(l.Geometry) == 1 {
		return yamlfile.At(errors.New("geometry needs at least two points"), "geometry")
	}
	if err := l.validateOrder(); err != nil {
		return err
	}
	for i := 1; i < len(l.Coded); i++ {
		if before := l.Coded[i-1]; l.Coded[i].FromM < before.ToM {
			return yamlfile.At(fmt.Errorf("this coded zone overlaps the one that ends at %s", l.asWritten(before.ToM)), "coded", i)
		}
	}
	return l.validateEvents(l.Events)
}

// asWritten gives a position exactly, and as the file does.
func (l *Line) asWritten(atM float64) string {
	if l.HasPosts() {
		return units.FormatPost(l.PostAt(atM))
	}
	return fmt.Sprintf("%.10g m", atM)
}

// validateOrder refuses speeds and gradients out of order rather than sort
// them: each holds to the next, so a mistyped position would move a limit.
func (l *Line) validateOrder() error {
	var before place
	for p := range l.places() {
		stepwise := p.list == "speeds" || p.list == "gradients" || p.list == "geometry"
		if p.index > 0 && p.key != "to_m" && (p.atM < before.atM || stepwise && p.atM == before.atM) {
			err := fmt.Errorf("%s must be in order of position, but %s follows %s", p.list, l.asWritten(p.atM), l.asWritten(before.atM))
			return yamlfile.At(err, p.list, p.index, p.key)
		}
		before = p
	}
	return nil
}

func (l *Line) validateEvents(events []Event) error {
	if len(events) == 0 {
		return nil
	}
	const ambiguous = -1
	names := make([]string, len(l.Signals))
	indexes := make(map[string]int, len(l.Signals))
	for i := range l.Signals {
		names[i] = l.Signals[i].Name()
		if _, twice := indexes[names[i]]; twice {
			indexes[names[i]] = ambiguous
		} else {
			indexes[names[i]] = i
		}
	}
	for i, e := range events {
		var err error
		switch at, known := indexes[e.Signal]; {
		case e.Signal == "":
		case len(names) == 0:
			err = errors.New("this event names a signal, but the line has none")
		case !known:
			err = yamlfile.Unknown("signal", e.Signal, names)
		case at == ambiguous:
			err = fmt.Errorf("more than one signal has the id %q", e.Signal)
		default:
			err = e.validateFor(&l.Signals[at])
		}
		if err != nil {
			return yamlfile.At(err, "events", i, "signal")
		}
	}
	return nil
}

func (e *Event) validateFor(s *Signal) error {
	switch {
	case s.Kind.Obstacle():
		return fmt.Errorf("%s is not a signal, and nothing can happen to it", e.Signal)
	case s.Kind == Distant && (e.Do == SetRoute || e.Do == DropCode || e.AfterStopS > 0):
		return fmt.Errorf("%s is a distant; this event needs a main signal", e.Signal)
	}
	return nil
}

// Validate requires the keys that the action needs, and no others.
func (e *Event) Validate() error {
	triggers := 0
	for _, trigger := range []float64{e.AtS, e.AtM, e.AfterStopS} {
		if trigger != 0 {
			triggers++
		}
	}
	switch {
	case triggers > 1:
		return errors.New("an event takes only one of at_s, at_m and after_stop_s")
	case e.Signal == "" && (e.AfterStopS > 0 || e.Do != DropCode && e.Do != Repair):
		return errors.New("signal is missing")
	case (e.Do == Show) != (e.Aspect != nil):
		return errors.New(`aspect and "do: show" go together`)
	case (e.Do == SetRoute) != (e.Route != nil), e.Do != SetRoute && e.Direction != "":
		return errors.New(`route, direction and "do: set-route" go together`)
	case e.Do != FailLamp && e.Lamp != LampAll:
		return errors.New(`lamp goes with "do: lamp-failure"`)
	case e.ForS > 0 && (e.Do == Clear || e.Do == SetRoute || e.Do == Repair):
		return errors.New("for_s does not go with clear, set-route or repair")
	}
	return validateName("direction", e.Direction)
}

// Validate refuses keys that contradict each other.
func (s *Signal) Validate() error {
	switch {
	case s.TriangleKmh != 0 && s.TriangleKmh != 30 && s.TriangleKmh != 60:
		return yamlfile.At(fmt.Errorf("triangle is %v; it must be 30 or 60", s.TriangleKmh), "triangle")
	case s.Points != Span{} && s.Points.FromM < s.AtM:
		return yamlfile.At(fmt.Errorf("points begin at %.10g m, before their signal at %.10g m; give their position on the line", s.Points.FromM, s.AtM), "points")
	case s.ClearsAfterStopS > 0 && (len(s.Aspect) > 0 || s.Kind != Main):
		return yamlfile.At(errors.New("clears_after_stop_s needs a main signal without an aspect"), "clears_after_stop_s")
	case s.Kind.Obstacle() && len(s.Aspect) > 0:
		return yamlfile.At(errors.New("a buffer stop or a standing vehicle has no aspect"), "aspect")
	}
	return errors.Join(validateName("id", s.ID), validateName("direction", s.Direction))
}

func validateName(key, name string) error {
	if len(name) > maxNameBytes {
		return yamlfile.At(fmt.Errorf("%s is longer than the limit of %d bytes", key, maxNameBytes), key)
	}
	return nil
}

// Validate requires times that rise from 0 or later.
func (t Timeline) Validate() error {
	for i, shown := range t {
		switch {
		case shown.FromS < 0 || math.IsNaN(shown.FromS) || math.IsInf(shown.FromS, 0):
			return fmt.Errorf("an aspect is given for second %v; seconds count from 0", shown.FromS)
		case i > 0 && shown.FromS <= t[i-1].FromS:
			return fmt.Errorf("the aspect for second %v is given twice, or out of order", shown.FromS)
		}
	}
	return nil
}

// Validate requires a speed for rank A.
func (k RankKmh) Validate() error {
	for rank, kmh := range k {
		if !(kmh >= 1 && kmh <= MaxKmh) && (rank == 0 || kmh != 0) {
			return fmt.Errorf("kmh is %v; it must be from 1 to %d", kmh, MaxKmh)
		}
	}
	return nil
}

// Validate allows only a diverging route to be uncoded.
func (r Route) Validate() error {
	if r.Uncoded && len(r.Junctions) == 0 {
		return errors.New("only a diverging route can be uncoded; give its junctions")
	}
	return nil
}

// Validate requires a speed that signals can show.
func (j Junction) Validate() error {
	if !slices.Contains([]float64{30, 60, 100, 130}, j.Kmh) {
		return fmt.Errorf("a route's speed is %v; it must be 30, 60, 100 or 130", j.Kmh)
	}
	return nil
}

// Validate requires a stretch that ends after it begins.
func (s Span) Validate() error {
	if s.ToM <= s.FromM {
		return yamlfile.At(fmt.Errorf("to_m is %.10g; it must be beyond from_m, %.10g, in metres along the line", s.ToM, s.FromM), "to_m")
	}
	return nil
}

// Validate keeps the name within its limit.
func (s Station) Validate() error { return validateName("name", s.Name) }

// Validate requires a zone that ends after it begins.
func (z CodedZone) Validate() error { return Span{z.FromM, z.ToM}.Validate() }

// Validate requires a slowdown that ends after it begins.
func (s Slowdown) Validate() error { return Span{s.FromM, s.ToM}.Validate() }

// Validate requires stops that lie ahead of the train, in order.
func (t OtherTrain) Validate() error {
	beforeM := t.AtM
	for i, stop := range t.Stops {
		if stop.AtM < beforeM {
			return yamlfile.At(fmt.Errorf("this stop at %.10g m is behind the train, at %.10g m", stop.AtM, beforeM), "stops", i)
		}
		beforeM = stop.AtM
	}
	return nil
}
