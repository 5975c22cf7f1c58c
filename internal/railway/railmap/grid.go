package railmap

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/railway/osmfile"
)

// grid finds the segments near a place. Each entry has a cell's number in its high
// half and a segment that touches the cell in its low half, and the entries are sorted.
type grid []uint64

const (
	// cellDegrees is the smallest round size whose cells can be numbered in 32 bits.
	cellDegrees    = 0.004
	gridColumns    = 360 / cellDegrees
	maxGridEntries = 3 * osmfile.MaxPoints
)

// cells yields the cells that come within so many degrees of a place.
func cells(p geo.Point, latDegrees, lonDegrees float64) iter.Seq[uint64] {
	index := func(degrees float64) int { return int(math.Floor(degrees / cellDegrees)) }
	return func(yield func(uint64) bool) {
		for row := index(max(p.Lat-latDegrees, -90) + 90); row <= index(min(p.Lat+latDegrees, 90)+90); row++ {
			for column := index(p.Lon - lonDegrees + 360); column <= index(p.Lon+lonDegrees+360); column++ {
				if !yield(uint64(row)*gridColumns + uint64(column%gridColumns)) {
					return
				}
			}
		}
	}
}

func (n *Network) fillGrid() error {
	n.grid = make(grid, 0, len(n.segments)*3/2)
	for i, s := range n.segments {
		from, to := n.points[s.ends[0]].Point(), n.points[s.ends[1]].Point()
		lat, lon := math.Abs(to.Lat-from.Lat), math.Abs(math.Remainder(to.Lon-from.Lon, 360))
		// A long segment goes in by parts, so that it does not fill the whole box around it.
		parts := math.Ceil(max(lat, lon, 1e-9) / cellDegrees)
		for part := 0.5; part < parts; part++ {
			for cell := range cells(geo.Between(from, to, part/parts), lat/parts/2, lon/parts/2) {
				n.grid = append(n.grid, cell<<32|uint64(i))
			}
		}
		if len(n.grid) > maxGridEntries {
			return errors.New("its tracks are too long to hold, about a million kilometres; are some of its coordinates wrong?")
		}
	}
	slices.Sort(n.grid)
	return nil
}

// spotsWithin returns the nearest spot of every segment within a radius, in order of segment.
func (n *Network) spotsWithin(p geo.Point, radiusM float64) []Spot {
	plane := geo.PlaneAt(p)
	var spots []Spot
	for cell := range cells(p, radiusM/plane.MetresPerLat, min(radiusM/plane.MetresPerLon, 1)) {
		first, _ := slices.BinarySearch(n.grid, cell<<32)
		for _, entry := range n.grid[first:] {
			if entry>>32 != cell {
				break
			}
			a := arcOf(int32(entry&math.MaxUint32), forward)
			if share, offM := plane.Nearest(n.points[n.start(a)].Point(), n.points[n.end(a)].Point()); offM <= radiusM {
				spots = append(spots, Spot{a, share * n.lengthM(a), offM})
			}
		}
	}
	slices.SortFunc(spots, func(a, b Spot) int { return cmp.Compare(a.Arc, b.Arc) })
	return slices.Compact(spots)
}

// Near returns the spots at which tracks come closest to a place, nearest first. Each
// is given in one direction.
func (n *Network) Near(p geo.Point, radiusM float64) []Spot {
	all := n.spotsWithin(p, radiusM)
	follows := func(i int) bool { return n.end(all[i-1].Arc) == n.start(all[i].Arc) }
	var spots []Spot
	for i, s := range all {
		nearerBefore := i > 0 && follows(i) && all[i-1].OffM <= s.OffM
		nearerAfter := i+1 < len(all) && follows(i+1) && all[i+1].OffM < s.OffM
		if !nearerBefore && !nearerAfter {
			spots = append(spots, s)
		}
	}
	slices.SortStableFunc(spots, func(a, b Spot) int { return cmp.Compare(a.OffM, b.OffM) })
	return spots
}

// FastestBeside returns the highest speed, in the direction of a heading, of the tracks
// that run abreast of a place within a distance of it. It is 0 if none has a speed.
func (n *Network) FastestBeside(p geo.Point, heading geo.Vector, withinM float64) (kmh float64) {
	const parallelDegrees, abreastM = 15, 2
	plane := geo.PlaneAt(p)
	for _, s := range n.spotsWithin(p, withinM) {
		if heading.Degrees(n.heading(s.Arc)) > 90 {
			s = n.Reversed(s)
		}
		offset := plane.To(n.pointAt(s.Arc, s.AlongM))
		aheadM := (offset.East*heading.East + offset.North*heading.North) / heading.Length()
		if math.Abs(aheadM) <= abreastM && heading.Degrees(n.heading(s.Arc)) <= parallelDegrees {
			kmh = max(kmh, n.Use(s.Arc).Kmh)
		}
	}
	return kmh
}
