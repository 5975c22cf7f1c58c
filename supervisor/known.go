package supervisor

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// KnownWay pieces the line together from the ways that balises give, by the same rules
// as a Supervisor. It is for programs that draw the line. The zero KnownWay is empty.
type KnownWay struct {
	known  way.Known
	update way.Update
}

// Take takes a way that was given at a place, in any frame that the caller keeps to.
// It refuses what a Supervisor would refuse. Past its bound, it forgets what lies furthest behind.
func (k *KnownWay) Take(w *Way, atM float64) error {
	var c checker
	c.distance("the balise's place", atM)
	if c.way(w); c.err != nil {
		return c.err
	}
	for next := k.known.Next(); next != nil && next.AtM <= atM; next = k.known.Next() {
		k.known.RemoveNext()
	}
	for keptM := 1e6; k.known.Full() != nil; keptM /= 2 {
		if k.known.Forget(atM - keptM); keptM < 1 {
			k.known = way.Known{}
		}
	}
	k.known.Merge(w.place(&k.update, atM), atM, math.Inf(1))
	return nil
}

// Way returns the line so far, with places for distances. Its signals and stations
// are those last announced, and every rank has its line speed.
func (k *KnownWay) Way() Way {
	l := k.known.Lists()
	return Way{
		Signals: convert(nil, l.Signals, func(s way.Signal) SignalAhead {
			return SignalAhead{s.ID, SignalKind(s.Kind), s.AtM, routeOf(&s.Route)}
		}),
		Speeds:    convert(nil, l.Speeds, func(s way.Speed) LineSpeed { return LineSpeed{s.FromM, s.Kmh} }),
		Gradients: convert(nil, l.Gradients, func(g braking.Gradient) Gradient { return Gradient{g.FromM, g.Permille} }),
		Slowdowns: convert(nil, l.Slowdowns, func(s way.Slowdown) Slowdown {
			return Slowdown{Span(s.Span), s.Kmh, SlowdownStop(s.Stop), s.Unmarked}
		}),
		CodedZones: convert(nil, l.Zones, func(s way.Span) Span { return Span(s) }),
		Stations:   convert(nil, l.Stations, func(s way.Station) Station { return Station{s.Name, s.AtM, s.Unstaffed} }),
	}
}
