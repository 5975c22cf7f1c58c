package mapmatch_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/mapmatch"
	"github.com/vialibera/vialibera/internal/railway/railmap"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

var plane = geo.PlaneAt(geo.Point{Lat: 45, Lon: 9})

// way writes a track through points that are given as metres east and north.
func way(tags string, eastNorth ...float64) string {
	var points []string
	for pair := range slices.Chunk(eastNorth, 2) {
		p := plane.At(geo.Vector{East: pair[0], North: pair[1]})
		points = append(points, fmt.Sprintf("[%.7f,%.7f]", p.Lon, p.Lat))
	}
	return fmt.Sprintf(`{"type":"Feature","properties":{"railway":"rail",%s},"geometry":{"type":"LineString","coordinates":[%s]}}`, tags, strings.Join(points, ","))
}

// junction has a main line to the east. A slow loop lies 4.5 m beside it from 2 to 3 km,
// a branch leaves it at 5 km, and its speed falls at 9 km.
func junction(t *testing.T) *railmap.Network {
	t.Helper()
	n, err := railmap.Parse(strings.Join([]string{
		way(`"maxspeed":"140"`, 0, 0, 2000, 0, 3000, 0, 5000, 0, 9000, 0),
		way(`"maxspeed":"70"`, 9000, 0, 12000, 0),
		way(`"maxspeed":"30"`, 2000, 0, 2050, 4.5, 2950, 4.5, 3000, 0),
		way(`"maxspeed":"90"`, 5000, 0, 5500, 60, 9000, 900),
	}, "\n"))
	require.NoError(t, err)
	return n
}

// drive returns a fix each second at the place that where gives, with noise on each axis.
func drive(seconds int, noiseM float64, seed uint64, where func(s float64) geo.Point) []mapmatch.Fix {
	random := rand.New(rand.NewPCG(seed, 1))
	fixes := make([]mapmatch.Fix, seconds)
	for s := range fixes {
		p := geo.PlaneAt(where(float64(s))).At(geo.Vector{East: noiseM * random.NormFloat64(), North: noiseM * random.NormFloat64()})
		fixes[s] = mapmatch.Fix{TimeS: float64(s), Lat: p.Lat, Lon: p.Lon}
	}
	return fixes
}

func at(east, north float64) geo.Point { return plane.At(geo.Vector{East: east, North: north}) }

func limits(m *mapmatch.Match) (kmh []float64) {
	for _, s := range m.Line.Speeds {
		if !s.Unknown {
			kmh = append(kmh, s.Kmh[0])
		}
	}
	return kmh
}

func runM(m *mapmatch.Match) float64 { return m.Places[len(m.Places)-1].AtM - m.Places[0].AtM }

func TestAFastTrainIsNotPutOnTheSlowTrackBesideIt(t *testing.T) {
	// The receiver is steadily 4 m out, towards the loop.
	m, err := mapmatch.OnMap(junction(t), drive(200, 2, 1, func(s float64) geo.Point { return at(500+35*s, 4) }))
	require.NoError(t, err)
	assert.Equal(t, []float64{140, 70}, limits(m), "the 70 is in the run-out")
	assert.Equal(t, 200, m.Placed)
	assert.InDelta(t, 35*199, runM(m), 6)
}

func TestADriftingErrorDoesNotTakeTheTrainOverACrossover(t *testing.T) {
	n, err := railmap.Parse(way(`"maxspeed":"160"`, 0, 0, 10000, 0, 30000, 0) + way(`"maxspeed":"160"`, 0, 4, 10060, 4, 30000, 4) +
		way(`"maxspeed":"30","service":"crossover"`, 10000, 0, 10060, 4))
	require.NoError(t, err)
	for seed := range uint64(5) {
		m, err := mapmatch.OnMap(n, drive(700, float64(seed), seed, func(s float64) geo.Point { return at(40*s, min(max(s-240, -2), 20)/3) }))
		require.NoError(t, err)
		assert.Equal(t, []float64{160}, limits(m))
		assert.Zero(t, m.RaisedM, "the path itself keeps off the crossover")
	}
}

func TestOnlyASpeedThatNoTrackThereAllowsIsHeldAgainstTheTrain(t *testing.T) {
	// The map lacks the switches that lead to the faster track.
	n, err := railmap.Parse(way(`"maxspeed":"120"`, 0, 0, 2000, 0) + way(`"maxspeed":"80"`, 2000, 0, 2300, 0) + way(`"maxspeed":"120"`, 2300, 0, 5000, 0) +
		way(`"maxspeed":"100"`, 1990, 4, 2310, 4))
	require.NoError(t, err)
	for kmh, want := range map[float64]float64{70: 80, 98: 100, 120: 80} {
		m, err := mapmatch.OnMap(n, drive(140, 1, 1, func(s float64) geo.Point { return at(s*kmh/3.6, 0) }))
		require.NoError(t, err)
		assert.Equal(t, []float64{120, want, 120}, limits(m), "at %v km/h", kmh)
	}
}

func TestTheRunOutEndsWhereTheWayIsNotKnown(t *testing.T) {
	m, err := mapmatch.OnMap(junction(t), drive(30, 0, 1, func(s float64) geo.Point { return at(3500+30*s, 0) }))
	require.NoError(t, err)
	assert.InDelta(t, 5000-3500, m.Line.LengthM-m.Places[0].AtM, 1)
}

func TestASpeedingTrainStaysOnTheBranchThatItTook(t *testing.T) {
	m, err := mapmatch.OnMap(junction(t), drive(120, 5, 1, func(s float64) geo.Point {
		east := 4000 + 36*s
		return at(east, max(0, 0.12*(east-5000), 60+0.24*(east-5500)))
	}))
	require.NoError(t, err)
	assert.Equal(t, []float64{140, 90}, limits(m))
}

func TestFixesThatDriftDownABranchAreLeftOut(t *testing.T) {
	m, err := mapmatch.OnMap(junction(t), drive(240, 3, 1, func(s float64) geo.Point {
		east := 4000 + 20*s
		if east > 5000 && east < 6200 {
			return at(east, max(0.12*(east-5000), 60+0.24*(east-5500)))
		}
		return at(east, 0)
	}))
	require.NoError(t, err)
	assert.Equal(t, []float64{140, 70}, limits(m))
	assert.Zero(t, m.Reversals)
	assert.False(t, m.Places[100].OK)
	assert.InDelta(t, 2000, m.Places[100].AtM-m.Places[0].AtM, 15, "interpolated")
}

func TestAJumpIsNeitherFollowedNorSmoothed(t *testing.T) {
	m, err := mapmatch.OnMap(junction(t), drive(100, 1, 1, func(s float64) geo.Point {
		switch {
		case s == 20:
			return at(8000, 0)
		case s >= 60:
			return at(5560+30*s, 0)
		}
		return at(5500+30*s, 0)
	}))
	require.NoError(t, err)
	assert.False(t, m.Places[20].OK)
	assert.InDelta(t, 90, m.Places[60].AtM-m.Places[59].AtM, 4)
}

func TestAReversalIsUnfolded(t *testing.T) {
	// The train brakes to a stand at 10 km, and goes back the way that it came.
	m, err := mapmatch.OnMap(junction(t), drive(201, 3, 1, func(s float64) geo.Point { return at(10000-0.15*(s-100)*(s-100), 0) }))
	require.NoError(t, err)
	assert.Equal(t, 1, m.Reversals)
	assert.Equal(t, []float64{140, 70, 140}, limits(m))
	assert.InDelta(t, 3000, runM(m), 70)
}

func TestWanderingAtAStopIsNoReversal(t *testing.T) {
	m, err := mapmatch.OnMap(junction(t), drive(700, 4, 1, func(s float64) geo.Point {
		if s > 50 && s < 650 {
			return at(7000+50*math.Sin((s-50)*math.Pi/60), 0)
		}
		return at(6000+20*min(s, 50)+20*max(s-650, 0), 0)
	}))
	require.NoError(t, err)
	assert.Zero(t, m.Reversals)
	assert.InDelta(t, 1980, runM(m), 15)
}

func TestNoSpeedIsKnownBeyondTheMap(t *testing.T) {
	m, err := mapmatch.OnMap(junction(t), drive(150, 2, 1, func(s float64) geo.Point { return at(11000+15*s, 0) }))
	require.NoError(t, err)
	assert.InDelta(t, 67, m.Placed, 2)
	assert.True(t, m.Line.Speeds[len(m.Line.Speeds)-1].Unknown)
}

func TestTracesThatAreRefused(t *testing.T) {
	_, err := mapmatch.OnMap(junction(t), drive(100, 2, 1, func(s float64) geo.Point { return at(1000, 20*s-1000) }))
	require.ErrorContains(t, err, "does not run along the map's tracks")
	_, err = mapmatch.OnMap(junction(t), []mapmatch.Fix{{Lat: math.NaN()}})
	require.ErrorContains(t, err, "no coordinates")

	west, east := at(0, 0), at(3000, 0)
	l := &line.Line{Geometry: []line.Point{{AtM: 500, Lat: west.Lat, Lon: west.Lon}, {AtM: 3500, Lat: east.Lat, Lon: east.Lon}}}
	_, err = mapmatch.OnLine(l, drive(100, 0, 1, func(s float64) geo.Point { return at(2500-20*s, 0) }))
	require.ErrorContains(t, err, "runs against the line, from 3 000 m to")
}

func load(t *testing.T, name string) *railmap.Network {
	t.Helper()
	n, err := railmap.Load(t.Context(), testenv.Shared(t, "data", "maps", name), nil)
	require.NoError(t, err)
	return n
}

func TestNoisyTracesAlongTheLigurianLine(t *testing.T) {
	network := load(t, "it-ventimiglia-albenga.geojson")
	survey, err := network.Route("Sanremo", "Albenga")
	require.NoError(t, err)
	l := &survey.Line
	trueM := func(s float64) float64 { return 100 + 20*s + 400*math.Sin(s/60) }
	for seed := range uint64(5) {
		fixes := drive(2260, 5, seed, func(s float64) geo.Point {
			lat, lon := l.Locate(trueM(s))
			return geo.Point{Lat: lat, Lon: lon}
		})
		portalM := 4000 + 8000*float64(seed)
		fixes = slices.DeleteFunc(fixes, func(f mapmatch.Fix) bool { return trueM(f.TimeS) > portalM && trueM(f.TimeS) < portalM+3000 })
		onMap, err := mapmatch.OnMap(network, fixes)
		require.NoError(t, err)
		onLine, err := mapmatch.OnLine(l, fixes)
		require.NoError(t, err)
		worstM := 0.0
		for i, f := range fixes {
			// The matched line has its own origin, so its positions are compared on the ground.
			var truth, placed geo.Point
			truth.Lat, truth.Lon = l.Locate(trueM(f.TimeS))
			placed.Lat, placed.Lon = onMap.Line.Locate(onMap.Places[i].AtM)
			worstM = max(worstM, geo.DistanceM(truth, placed), math.Abs(onLine.Places[i].AtM-trueM(f.TimeS)))
		}
		assert.Less(t, worstM, 15.0)
		assert.Equal(t, []int{len(fixes), len(fixes)}, []int{onMap.Placed, onLine.Placed})
		assert.InDelta(t, trueM(2259)-trueM(0), runM(onMap), 15)
	}
}

func belgianTrip(t *testing.T, name string) []mapmatch.Fix {
	t.Helper()
	file, err := os.Open(testenv.Shared(t, "data", "trips", name))
	require.NoError(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	var fixes []mapmatch.Fix
	for _, row := range rows[1:] {
		cell := func(heading string) string { return row[slices.Index(rows[0], heading)] }
		lat, err := strconv.ParseFloat(cell("latitude"), 64)
		require.NoError(t, err)
		lon, err := strconv.ParseFloat(cell("longitude"), 64)
		require.NoError(t, err)
		when, err := time.Parse("2006-01-02T15:04:05", cell("timestamp"))
		require.NoError(t, err)
		fixes = append(fixes, mapmatch.Fix{TimeS: float64(when.UnixMilli()) / 1000, Lat: lat, Lon: lon})
	}
	return fixes
}

func TestBelgianTrips(t *testing.T) {
	network := load(t, "be-zaventem-network.geojson")
	clean, err := mapmatch.OnMap(network, belgianTrip(t, "belgium-gnss-clean.csv"))
	require.NoError(t, err)
	assert.Equal(t, "1 132 of 1 132 fixes (100%) lie on the track, half of them within 1.6 m and 95% within 3.1 m", clean.Summary())
	assert.InEpsilon(t, 5520, runM(clean), 0.005)

	// This receiver drifts away in the tunnel under the airport, and jumps back after it.
	jumps, err := mapmatch.OnMap(network, belgianTrip(t, "belgium-gnss-jumps.csv"))
	require.NoError(t, err)
	assert.True(t, jumps.Places[0].OK && jumps.Places[len(jumps.Places)-1].OK, "one path joins both ends")
	assert.False(t, slices.ContainsFunc(jumps.Places[700:1250], func(p mapmatch.Place) bool { return p.OK }), "the drift is left out")
	assert.Less(t, jumps.MedianOffM, 3.0)
	assert.Zero(t, jumps.Reversals)
}
