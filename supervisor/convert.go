package supervisor

import (
	"slices"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// The parts cannot import this package, so the trackside's data is converted for them here.

func (r *Route) core() way.Route {
	return way.Route{
		Points: way.Span(r.Points), SpeedKmh: r.SpeedKmh, TriangleKmh: r.TriangleKmh,
		ReleaseKmh: r.ReleaseKmh, DangerM: r.DangerM, SideTrack: r.SideTrack, Permissive: r.Permissive, Starting: r.Starting,
	}
}

func routeOf(r *way.Route) Route {
	return Route{Span(r.Points), r.SpeedKmh, r.TriangleKmh, r.SideTrack, r.Permissive, r.ReleaseKmh, r.DangerM, r.Starting}
}

func (s *Signal) fixed() way.Signal {
	return way.Signal{ID: s.ID, Kind: way.SignalKind(s.Kind), Route: s.Route.core()}
}

func (s *Signal) display() way.Display {
	return way.Display{
		Aspect: s.Aspect, HighHead: s.Head == HeadHigh, LowHead: s.Head >= HeadLow,
		HeadOut: s.HeadOut, Semaphore: s.Semaphore, Direction: s.Direction,
	}
}

// place turns distances from a balise at atM into places. It reuses the memory of u.
func (w *Way) place(u *way.Update, atM float64) *way.Update {
	span := func(s Span) way.Span { return way.Span{FromM: atM + s.FromM, ToM: atM + s.ToM} }
	u.Complete, u.MoreSignals = w.Complete, w.MoreSignals
	u.HasBlock, u.ElectricBlock, u.Dispatcher = w.Block != BlockUnchanged, w.Block == BlockElectric, w.Dispatcher
	u.AuthorityOnly = w.AuthorityOnly
	u.Signals = convert(u.Signals, w.Signals, func(s SignalAhead) way.Signal {
		return way.Signal{ID: s.ID, Kind: way.SignalKind(s.Kind), AtM: atM + s.DistanceM, Route: s.Route.core()}
	})
	u.Speeds = convert(u.Speeds, w.Speeds, func(s LineSpeed) way.Speed {
		return way.Speed{FromM: atM + s.DistanceM, Kmh: [...]float64{s.For(RankA), s.For(RankB), s.For(RankC), s.For(RankP)}}
	})
	u.Gradients = convert(u.Gradients, w.Gradients, func(g Gradient) braking.Gradient {
		return braking.Gradient{FromM: atM + g.DistanceM, Permille: g.Permille}
	})
	u.Slowdowns = convert(u.Slowdowns, w.Slowdowns, func(s Slowdown) way.Slowdown {
		return way.Slowdown{Span: span(s.Span), Kmh: s.Kmh, Stop: way.SlowdownStop(s.Stop), Unmarked: s.Unmarked}
	})
	u.Zones = convert(u.Zones, w.CodedZones, span)
	u.Stations = convert(u.Stations, w.Stations, func(s Station) way.Station {
		return way.Station{Name: s.Name, AtM: atM + s.DistanceM, Unstaffed: s.Unstaffed}
	})
	return u
}

// convert makes one list from another, in the memory of dst.
func convert[From, To any](dst []To, list []From, entry func(From) To) []To {
	dst = slices.Grow(dst[:0], len(list))
	for _, from := range list {
		dst = append(dst, entry(from))
	}
	return dst
}
