// Package geo measures between places on the earth that are near each other, as the
// points of a track are. It lays a plane on the WGS 84 ellipsoid at each place, which
// is true to a few centimetres over ten kilometres.
package geo

import "math"

// Point is a place in WGS 84 degrees.
type Point struct{ Lat, Lon float64 }

// Valid reports whether p is on the earth.
func (p Point) Valid() bool { return math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180 }

// Vector is an offset in metres.
type Vector struct{ East, North float64 }

// Length returns the length in metres.
func (v Vector) Length() float64 { return math.Sqrt(v.East*v.East + v.North*v.North) }

// Degrees returns the angle between two vectors, from 0 to 180.
func (v Vector) Degrees(w Vector) float64 {
	return math.Abs(math.Atan2(v.East*w.North-v.North*w.East, v.East*w.East+v.North*w.North)) * 180 / math.Pi
}

// Plane is the flat map around one place.
type Plane struct {
	origin Point
	// MetresPerLat and MetresPerLon are the lengths of a degree there.
	MetresPerLat, MetresPerLon float64
}

// PlaneAt returns the plane that touches the earth at origin.
func PlaneAt(origin Point) Plane {
	const (
		equatorM      = 6378137
		eccentricity2 = 0.00669437999014
		radians       = math.Pi / 180
	)
	sin, cos := math.Sincos(origin.Lat * radians)
	w2 := 1 / (1 - eccentricity2*sin*sin)
	acrossM := equatorM * math.Sqrt(w2) * radians
	return Plane{origin, acrossM * w2 * (1 - eccentricity2), acrossM * cos}
}

// To returns the offset of p from the plane's origin.
func (pl Plane) To(p Point) Vector {
	return Vector{wrap(p.Lon-pl.origin.Lon) * pl.MetresPerLon, (p.Lat - pl.origin.Lat) * pl.MetresPerLat}
}

// At returns the place at an offset from the plane's origin.
func (pl Plane) At(v Vector) Point {
	return Point{pl.origin.Lat + v.North/pl.MetresPerLat, wrap(pl.origin.Lon + v.East/pl.MetresPerLon)}
}

// Nearest finds the place on the straight from a to b that is nearest to the plane's
// origin. It returns the share of the way from a to b, and the distance.
func (pl Plane) Nearest(a, b Point) (share, offM float64) {
	from, to := pl.To(a), pl.To(b)
	east, north := to.East-from.East, to.North-from.North
	if square := east*east + north*north; square > 0 {
		share = min(max(-(from.East*east+from.North*north)/square, 0), 1)
	}
	return share, Vector{from.East + share*east, from.North + share*north}.Length()
}

// DistanceM returns the distance between two places.
func DistanceM(a, b Point) float64 {
	return PlaneAt(Point{(a.Lat + b.Lat) / 2, a.Lon}).withOrigin(a).To(b).Length()
}

func (pl Plane) withOrigin(origin Point) Plane {
	pl.origin = origin
	return pl
}

// Between returns the place at a share of the way from a to b.
func Between(a, b Point, share float64) Point {
	return Point{a.Lat + share*(b.Lat-a.Lat), wrap(a.Lon + share*wrap(b.Lon-a.Lon))}
}

// wrap brings a longitude, or a difference of two, within ±180°.
func wrap(degrees float64) float64 {
	if math.Abs(degrees) > 180 {
		return math.Remainder(degrees, 360)
	}
	return degrees
}
