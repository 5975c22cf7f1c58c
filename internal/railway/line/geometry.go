package line

import (
	"sort"

	"github.com/vialibera/vialibera/internal/base/geo"
)

// Point ties a position on the line to a place on the earth, in WGS 84 degrees. The
// track runs straight from each point to the next.
type Point struct {
	AtM float64 `yaml:"at_m" required:"true" range:"-10000000 10000000"`
	Lat float64 `yaml:"lat" required:"true" range:"-90 90"`
	Lon float64 `yaml:"lon" required:"true" range:"-180 180"`
}

// Place returns the point's coordinates.
func (p Point) Place() geo.Point { return geo.Point{Lat: p.Lat, Lon: p.Lon} }

// Locate returns the coordinates of a position, or of the geometry's nearer end if
// the position is beyond it. The line must have geometry.
func (l *Line) Locate(atM float64) (lat, lon float64) {
	points := l.Geometry
	i := sort.Search(len(points)-2, func(i int) bool { return points[i+1].AtM > atM })
	from, to := points[i], points[i+1]
	p := geo.Between(from.Place(), to.Place(), min(max((atM-from.AtM)/(to.AtM-from.AtM), 0), 1))
	return p.Lat, p.Lon
}
