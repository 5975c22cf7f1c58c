package mapmatch

import (
	"math"
	"sort"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// anchor is a fix whose position the likeliest path has settled.
type anchor struct {
	fix int
	atM float64
	// reverses says that the line doubles back here, so that the positions just before and
	// just after are the same places on the ground.
	reverses bool
}

// place gives every fix its position. Each is looked for only between the anchors around
// it, so a line that loops or doubles back cannot mislead it.
func (t *trace) place(l *line.Line, anchors []anchor, steps []*step) *Match {
	m := &Match{Line: l, Places: make([]Place, len(t.fixes))}
	for _, s := range steps {
		if s.reversed {
			m.Reversals++
		}
	}
	mostOffM := max(leastMarkSpacingM, 8*t.errorM) + 1
	next := 0
	for i, f := range t.fixes {
		for next < len(anchors) && anchors[next].fix < i {
			next++
		}
		from, to := anchors[max(next-1, 0)], anchors[min(next, len(anchors)-1)]
		lowM, highM := min(from.atM, to.atM)-2*mostOffM, max(from.atM, to.atM)+2*mostOffM
		if from.reverses && from.fix < i {
			lowM = from.atM
		}
		if to.reverses {
			highM = to.atM
		}
		if f.point().Valid() {
			atM, offM := nearest(l.Geometry, f.point(), lowM, highM)
			m.Places[i] = Place{AtM: atM, RawM: atM, OffM: offM, OK: offM <= mostOffM && !beyondEnds(l.Geometry, atM, offM, t.errorM)}
		}
	}
	t.smooth(m.Places)
	t.bridge(m, anchors[0].atM)
	return m
}

// beyondEnds reports whether a fix has run off the geometry, where its position would stand still.
func beyondEnds(points []line.Point, atM, offM, errorM float64) bool {
	return (atM <= points[0].AtM || atM >= points[len(points)-1].AtM) && offM > 3*errorM
}

// nearest returns the position from lowM to highM that is nearest to a place.
func nearest(points []line.Point, p geo.Point, lowM, highM float64) (atM, offM float64) {
	plane := geo.PlaneAt(p)
	offM = math.Inf(1)
	first := sort.Search(len(points)-2, func(i int) bool { return points[i+1].AtM >= lowM })
	for i := first; i == first || i+1 < len(points) && points[i].AtM <= highM; i++ {
		from, to := points[i], points[i+1]
		share, _ := plane.Nearest(from.Place(), to.Place())
		ownM := min(max(from.AtM+share*(to.AtM-from.AtM), lowM), highM)
		foot := geo.Between(from.Place(), to.Place(), (ownM-from.AtM)/(to.AtM-from.AtM))
		if ownOffM := plane.To(foot).Length(); ownOffM < offM {
			atM, offM = ownM, ownOffM
		}
	}
	return atM, offM
}

// bridge fills in the places that are not OK, and the figures of the match.
func (t *trace) bridge(m *Match, startM float64) {
	var offsM []float64
	last := -1
	fill := func(until int, positionM func(timeS float64) float64) {
		for i := last + 1; i < until; i++ {
			m.Places[i].AtM = positionM(t.fixes[i].TimeS)
			m.Places[i].RawM = m.Places[i].AtM
		}
	}
	lastM, lastS := startM, 0.0
	for i, p := range m.Places {
		if !p.OK {
			continue
		}
		timeS := t.fixes[i].TimeS
		if last < 0 {
			lastM = p.AtM
		}
		fill(i, func(s float64) float64 { return lastM + (p.AtM-lastM)*(s-lastS)/max(timeS-lastS, 1e-9) })
		m.LongestGapM = max(m.LongestGapM, math.Abs(p.AtM-lastM))
		offsM, last, lastM, lastS = append(offsM, p.OffM), i, p.AtM, timeS
	}
	fill(len(m.Places), func(float64) float64 { return lastM })
	m.Placed, m.MedianOffM, m.P95OffM = len(offsM), quantile(offsM, 0.5), quantile(offsM, 0.95)
}
