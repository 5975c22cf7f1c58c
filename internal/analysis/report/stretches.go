package report

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor"
)

// stretch is a set of points or a slowdown, which the chart marks under the signals.
type stretch struct {
	Kind  string  `json:"kind"`
	FromM float64 `json:"fromM"`
	ToM   float64 `json:"toM"`
	// Kmh is 0 where no speed is given.
	Kmh float64 `json:"kmh,omitempty"`
}

// stretches are the points and slowdowns that the inputs have told of, up to maxListed.
type stretches []stretch

func (s *stretches) read(in *supervisor.Input, d *supervisor.Decision) {
	for i := range in.Balises {
		b := &in.Balises[i]
		atM := d.PositionM + b.OdometerM - d.OdometerM
		if b.Signal != nil && b.Signal.Route.Points != (supervisor.Span{}) {
			s.add("points", atM, b.Signal.Route.Points, 0)
		}
		if b.Way != nil && len(b.Way.Slowdowns) <= supervisor.MaxWayEntries {
			for _, slowdown := range b.Way.Slowdowns {
				s.add("slowdown", atM, slowdown.Span, slowdown.Kmh)
			}
		}
	}
}

// add takes a span that is measured from a balise. Every balise repeats the slowdowns
// ahead, at places that differ by the odometry error.
func (s *stretches) add(kind string, atM float64, span supervisor.Span, kmh float64) {
	const sameM = 25
	next := stretch{kind, atM + span.FromM, atM + span.ToM, kmh}
	known := slices.ContainsFunc(*s, func(old stretch) bool {
		return old.Kind == kind && old.Kmh == kmh && math.Abs(old.ToM-next.ToM) < sameM
	})
	if !known && len(*s) < maxListed && finite(next.FromM, next.ToM, kmh) {
		*s = append(*s, next)
	}
}

func (s stretches) shift(offsetM float64) {
	for i := range s {
		s[i].FromM += offsetM
		s[i].ToM += offsetM
	}
}
