package report

import (
	"math"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// maxRoutePoints bounds the points that the map is drawn from.
const maxRoutePoints = 1 << 13

// route is where the positions of a run lie on the earth.
type route struct {
	// Points has a position, a latitude and a longitude in each, in order of position.
	Points [][3]float64 `json:"points"`
	// spacingM is the least distance between points. It doubles when they are too many.
	spacingM float64
	credit   string
}

// Locate says where on the earth a position is, for the map. Positions must rise.
func (r *Recorder) Locate(positionM, latitude, longitude float64) {
	const leastSpacingM = 5
	m := &r.report.route
	if n := len(m.Points); !finite(positionM, latitude, longitude) || n > 0 && positionM < m.Points[n-1][0]+max(m.spacingM, leastSpacingM) {
		return
	}
	if len(m.Points) == maxRoutePoints {
		m.thin()
	}
	m.Points = append(m.Points, [3]float64{text.Rounded(positionM, 1), text.Rounded(latitude, 6), text.Rounded(longitude, 6)})
}

// thin makes a new list, since earlier reports share the old one.
func (m *route) thin() {
	m.spacingM = math.Max(2*m.spacingM, 2*(m.Points[len(m.Points)-1][0]-m.Points[0][0])/maxRoutePoints)
	kept := [][3]float64{m.Points[0]}
	for _, p := range m.Points {
		if p[0] >= kept[len(kept)-1][0]+m.spacingM {
			kept = append(kept, p)
		}
	}
	m.Points = kept
}

// ShowLine takes from a line what its trackside does not tell a train: the
// geometry for the map, and whom to credit for it.
func (r *Recorder) ShowLine(l *line.Line) {
	r.report.route = route{credit: clip(l.Credit)}
	for _, p := range l.Geometry {
		r.Locate(p.AtM, p.Lat, p.Lon)
	}
}
