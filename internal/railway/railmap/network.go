// Package railmap holds the railways of a map as a network of tracks. It finds the
// paths that a train can take through it, and describes a path as a line.
package railmap

import (
	"cmp"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/osmfile"
)

// Network is the track of a map. It never changes, so it is safe for concurrent use.
type Network struct {
	points   []osmfile.Coord
	segments []segment
	tracks   []track
	// The arcs that leave point i are leaving[firstLeaving[i]:firstLeaving[i+1]].
	firstLeaving []int32
	leaving      []Arc
	grid         grid

	masts map[osmfile.Coord]mast
	// diamonds are the places where two tracks cross with no way from one to the other.
	diamonds map[osmfile.Coord]bool
	stations []station
	credit   string
}

// segment is the straight piece of track between two points of a way.
type segment struct {
	ends    [2]int32
	track   int32
	lengthM float32
}

// Arc is a segment of track in one direction of travel.
type Arc int32

func arcOf(segment int32, d direction) Arc { return Arc(2*segment + int32(d)) }

func (a Arc) segment() int32       { return int32(a / 2) }
func (a Arc) direction() direction { return direction(a % 2) }
func (a Arc) reversed() Arc        { return a ^ 1 }

func (n *Network) start(a Arc) int32     { return n.segments[a.segment()].ends[a.direction()] }
func (n *Network) end(a Arc) int32       { return n.start(a.reversed()) }
func (n *Network) lengthM(a Arc) float64 { return float64(n.segments[a.segment()].lengthM) }
func (n *Network) track(a Arc) *track    { return &n.tracks[n.segments[a.segment()].track] }

func (n *Network) arcsFrom(point int32) []Arc {
	return n.leaving[n.firstLeaving[point]:n.firstLeaving[point+1]]
}

// Use is what the map says of running along an arc.
type Use struct {
	// Kmh is the highest speed that any train is allowed, or 0 if the map gives none.
	Kmh float64
	// Side is true on a siding, a yard track or a crossover.
	Side bool
	// WrongWay is true against the track's normal direction.
	WrongWay bool
}

// Use returns what the map says of running along an arc.
func (n *Network) Use(a Arc) Use {
	t := n.track(a)
	return Use{float64(max(t.kmh[a.direction()], t.tiltingKmh)), t.side, t.wrongWay[a.direction()]}
}

// Spot is a place on the track, with a direction of travel.
type Spot struct {
	Arc Arc
	// AlongM counts from the start of the arc.
	AlongM float64
	// OffM is the distance from the place that was looked for.
	OffM float64
}

// Reversed returns the same place in the other direction.
func (n *Network) Reversed(s Spot) Spot {
	return Spot{s.Arc.reversed(), n.lengthM(s.Arc) - s.AlongM, s.OffM}
}

func (n *Network) pointAt(a Arc, alongM float64) geo.Point {
	return geo.Between(n.points[n.start(a)].Point(), n.points[n.end(a)].Point(), alongM/n.lengthM(a))
}

// join makes the network of the tracks' shapes. Tracks are joined where they share a
// place and not by the ids of their nodes, since GeoJSON has none.
func (n *Network) join(shapes [][]osmfile.Coord) error {
	order := func(a, b osmfile.Coord) int { return cmp.Or(cmp.Compare(a.Lat, b.Lat), cmp.Compare(a.Lon, b.Lon)) }
	n.points = slices.Concat(shapes...)
	n.segments = make([]segment, 0, len(n.points))
	slices.SortFunc(n.points, order)
	n.points = slices.Compact(n.points)
	for t, shape := range shapes {
		before := -1
		for _, c := range shape {
			at, _ := slices.BinarySearchFunc(n.points, c, order)
			if c == osmfile.Missing {
				at = -1
			}
			if before >= 0 && at >= 0 && at != before {
				// No length is 0, not even at a pole, so that each can be divided by.
				lengthM := max(geo.DistanceM(n.points[before].Point(), c.Point()), 0.001)
				n.segments = append(n.segments, segment{[2]int32{int32(before), int32(at)}, int32(t), float32(lengthM)})
			}
			before = at
		}
	}

	n.firstLeaving, n.leaving = make([]int32, len(n.points)+1), make([]Arc, 2*len(n.segments))
	for a := range Arc(len(n.leaving)) {
		n.firstLeaving[n.start(a)]++
	}
	for i := range n.points {
		n.firstLeaving[i+1] += n.firstLeaving[i]
	}
	for a := range Arc(len(n.leaving)) {
		n.firstLeaving[n.start(a)]--
		n.leaving[n.firstLeaving[n.start(a)]] = a
	}
	return n.fillGrid()
}

// OfLine returns the network of a line's one track, and a function that gives the
// position on the line of a spot in it.
func OfLine(l *line.Line) (*Network, func(Spot) float64, error) {
	var shape []osmfile.Coord
	var spans []line.Span // of each segment
	for i, p := range l.Geometry {
		if shape = append(shape, osmfile.CoordOf(p.Place())); i > 0 && shape[i] != shape[i-1] {
			spans = append(spans, line.Span{FromM: l.Geometry[i-1].AtM, ToM: p.AtM})
		}
	}
	n := &Network{tracks: make([]track, 1)}
	return n, func(s Spot) float64 {
		if s.Arc.direction() == backward {
			s = n.Reversed(s)
		}
		span := spans[s.Arc.segment()]
		return span.FromM + (span.ToM-span.FromM)*s.AlongM/n.lengthM(s.Arc)
	}, n.join([][]osmfile.Coord{shape})
}

// onward appends the arcs that a train can take after a. The two branches of a switch
// meet at a sharp angle, and no train can run from one into the other.
func (n *Network) onward(arcs []Arc, a Arc) []Arc {
	const switchDegrees, cornerDegrees = 45.0, 90.0
	point := n.end(a)
	all := n.arcsFrom(point)
	mostDegrees := switchDegrees
	if len(all) == 2 {
		if next := n.other(a); n.track(next) == n.track(a) {
			return append(arcs, next)
		}
		mostDegrees = cornerDegrees
	}
	behind, first := n.heading(a.reversed()), len(arcs)
	for _, next := range all {
		degrees := 180 - behind.Degrees(n.heading(next))
		if next == a.reversed() || degrees > mostDegrees {
			continue
		}
		if n.diamonds[n.points[point]] {
			arcs, mostDegrees = arcs[:first], degrees // Only the straightest is a way on.
		}
		arcs = append(arcs, next)
	}
	return arcs
}

// other returns the arc that follows a at a point where only two segments meet.
func (n *Network) other(a Arc) Arc {
	both := n.arcsFrom(n.end(a))
	if both[0] == a.reversed() {
		return both[1]
	}
	return both[0]
}

// heading returns the direction in which an arc leaves its start. It looks a few metres
// on, since the rounding of coordinates turns a very short segment any way.
func (n *Network) heading(a Arc) geo.Vector {
	const leastM, mostSegments = 3, 100
	from := n.points[n.start(a)].Point()
	for i, runM := 0, n.lengthM(a); runM < leastM && i < mostSegments && len(n.arcsFrom(n.end(a))) == 2; i++ {
		a = n.other(a)
		runM += n.lengthM(a)
	}
	return geo.PlaneAt(from).To(n.points[n.end(a)].Point())
}
