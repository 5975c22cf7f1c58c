package geo_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vialibera/vialibera/internal/base/geo"
)

func TestLengthOfADegree(t *testing.T) {
	// The textbook figures for WGS 84 at 45°: 111.132 km of latitude and 78.847 km of longitude.
	assert.InDelta(t, 1111.32, geo.DistanceM(geo.Point{Lat: 44.995, Lon: 9}, geo.Point{Lat: 45.005, Lon: 9}), 0.01)
	assert.InDelta(t, 788.47, geo.DistanceM(geo.Point{Lat: 45, Lon: 179.995}, geo.Point{Lat: 45, Lon: -179.995}), 0.01)
}

func TestNearest(t *testing.T) {
	plane := geo.PlaneAt(geo.Point{Lat: 45, Lon: 9})
	west, east := plane.At(geo.Vector{East: -100, North: 30}), plane.At(geo.Vector{East: 300, North: 30})
	share, offM := plane.Nearest(west, east)
	assert.InDeltaSlice(t, []float64{0.25, 30}, []float64{share, offM}, 1e-6)
	share, offM = plane.Nearest(east, plane.At(geo.Vector{East: 40, North: 30}))
	assert.InDeltaSlice(t, []float64{1, 50}, []float64{share, offM}, 1e-6)
}
