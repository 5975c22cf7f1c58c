package supervisor

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/link"
)

// Bounds on input. They are far beyond any railway, and keep the arithmetic finite.
const (
	maxTimeS           = 1e12
	maxDistanceM       = 1e9
	maxSpeedKmh        = 1000
	maxAccelerationMS2 = 20
	maxPermille        = 250
	maxNameBytes       = link.MaxNameBytes
	maxEdges           = 4096
	allKeys            = KeyVigilance<<1 - 1
)

// within is false for NaN.
func within(v, low, high float64) bool { return v >= low && v <= high }

// checker keeps the first fault found in a message.
type checker struct {
	err error
}

func (c *checker) failf(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

func (c *checker) number(name string, v, low, high float64) {
	if !within(v, low, high) {
		c.failf("%s is %v; it must be from %s to %s", name, v,
			strconv.FormatFloat(low, 'f', -1, 64), strconv.FormatFloat(high, 'f', -1, 64))
	}
}

func (c *checker) distance(name string, m float64) { c.number(name, m, -maxDistanceM, maxDistanceM) }
func (c *checker) speed(name string, kmh float64)  { c.number(name, kmh, 0, maxSpeedKmh) }

func (c *checker) text(name, text string) {
	if len(text) > maxNameBytes {
		c.failf("%s has %d bytes; the limit is %d", name, len(text), maxNameBytes)
	}
}

func (c *checker) known(name string, ok bool) {
	if !ok {
		c.failf("%s is not one that is known", name)
	}
}

func (c *checker) span(name string, span Span) {
	c.distance(name, span.FromM)
	c.distance(name, span.ToM)
	if span.ToM < span.FromM {
		c.failf("%s ends at %v m, before its start at %v m", name, span.ToM, span.FromM)
	}
}

// list checks a list's size and order; check returns an entry's distance.
func (c *checker) list(name string, size int, check func(i int) float64) {
	if size > MaxWayEntries {
		c.failf("there are %d %s; the limit is %d", size, name, MaxWayEntries)
		return
	}
	lastM := -maxDistanceM
	for i := range size {
		atM := check(i)
		c.distance("a distance", atM)
		if atM < lastM {
			c.failf("%s are out of order: %v m follows %v m", name, atM, lastM)
		}
		lastM = atM
	}
}

func (c *checker) route(r *Route) {
	c.span("the points' extent", r.Points)
	c.speed("the route speed", r.SpeedKmh)
	c.speed("the triangle's speed", r.TriangleKmh)
	c.speed("the release speed", r.ReleaseKmh)
	c.number("the distance to the danger point", r.DangerM, 0, maxDistanceM)
}

// signal lets any aspect and head through, since an unknown one has a safe meaning.
func (c *checker) signal(signal *Signal) {
	c.text("the signal's name", signal.ID)
	c.text("the direction shown", signal.Direction)
	c.known("the kind of signal", signal.Kind <= SignalDistant)
	c.route(&signal.Route)
}

func (c *checker) way(w *Way) {
	c.known("the kind of block", w.Block <= BlockElectric)
	c.list("signals ahead", len(w.Signals), func(i int) float64 {
		signal := &w.Signals[i]
		c.text("a signal's name", signal.ID)
		c.known("the kind of signal", signal.Kind <= SignalObstacle)
		c.number("the distance to a signal ahead", signal.DistanceM, 0, maxDistanceM)
		c.route(&signal.Route)
		return signal.DistanceM
	})
	c.list("line speeds", len(w.Speeds), func(i int) float64 {
		c.number("the line speed for rank A", w.Speeds[i].Kmh[RankA], 1, maxSpeedKmh)
		for _, kmh := range w.Speeds[i].Kmh {
			c.speed("a line speed", kmh)
		}
		return w.Speeds[i].DistanceM
	})
	c.list("gradients", len(w.Gradients), func(i int) float64 {
		c.number("a gradient", w.Gradients[i].Permille, -maxPermille, maxPermille)
		return w.Gradients[i].DistanceM
	})
	c.list("slowdowns", len(w.Slowdowns), func(i int) float64 {
		c.span("a slowdown", w.Slowdowns[i].Span)
		c.speed("a slowdown's speed", w.Slowdowns[i].Kmh)
		c.known("the stop before a slowdown", w.Slowdowns[i].Stop <= SlowdownPilot)
		return w.Slowdowns[i].Span.FromM
	})
	c.list("coded zones", len(w.CodedZones), func(i int) float64 {
		c.span("a coded zone", w.CodedZones[i])
		return w.CodedZones[i].FromM
	})
	c.list("stations", len(w.Stations), func(i int) float64 {
		c.text("a station's name", w.Stations[i].Name)
		return w.Stations[i].DistanceM
	})
}

func checkBalise(b *Balise) error {
	var c checker
	c.distance("the odometer reading", b.OdometerM)
	c.distance("the position", b.PositionM)
	if b.Signal != nil {
		c.signal(b.Signal)
	}
	if b.Way != nil {
		c.way(b.Way)
	}
	return c.err
}

func checkInfill(infill *Infill) error {
	var c checker
	c.distance("the odometer reading", infill.OdometerM)
	c.signal(&infill.Signal)
	return c.err
}

func checkOdometry(o *Odometry) error {
	var c checker
	c.distance("the odometer reading", o.OdometerM)
	c.speed("the speed", o.SpeedKmh)
	c.number("the acceleration", o.AccelerationMS2, -maxAccelerationMS2, maxAccelerationMS2)
	return c.err
}

func checkCode(code *Code) error {
	var c checker
	c.distance("the odometer reading", code.OdometerM)
	return c.err
}

func checkPulses(p *Pulses) error {
	if len(p.Edges) > maxEdges {
		return fmt.Errorf("there are %d edges; the limit is %d", len(p.Edges), maxEdges)
	}
	var c checker
	for _, edge := range p.Edges {
		c.number("an edge's time", edge.TimeS, -maxTimeS, maxTimeS)
	}
	return c.err
}

func checkDriver(d *Driver) error {
	var c checker
	c.known("a key", d.Press|d.Hold <= allKeys)
	c.known("the cab switch's position", d.Cab <= CabOff)
	c.known("the reverser", d.Reverser <= ReverserReverse)
	c.known("the mode selected", d.Selection <= SelectionIsolated)
	c.known("the exclusion", d.Exclusion <= ExclusionRSC)
	return c.err
}

// Validate says why a supervisor would refuse this train data.
func (t *Train) Validate() error {
	_, err := modelOf(t)
	return err
}

func modelOf(t *Train) (*braking.Model, error) {
	var c checker
	c.text("the train's name", t.Name)
	c.number("the train's maximum speed", t.MaxKmh, 1, maxSpeedKmh)
	c.known("the rank", t.Rank <= RankP)
	model, err := braking.NewModel(t.Brakes)
	if err == nil && t.MaxKmh > model.MaxKmh() {
		c.failf("a braked percentage serves up to %v km/h; a train for %v km/h needs its own table of decelerations",
			model.MaxKmh(), t.MaxKmh)
	}
	return model, errors.Join(c.err, err)
}
