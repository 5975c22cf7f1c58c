package railmap_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/railmap"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

var plane = geo.PlaneAt(geo.Point{Lat: 45, Lon: 9})

// feature writes a node or a way. Its tags are "key=value" with "|" between them, where
// "s:" stands for "railway:signal:", and its points are metres east and north.
func feature(tags string, eastNorth ...float64) string {
	var properties, points []string
	for tag := range strings.SplitSeq(strings.ReplaceAll(tags, "|s:", "|railway:signal:"), "|") {
		key, value, _ := strings.Cut(tag, "=")
		properties = append(properties, fmt.Sprintf("%q:%q", key, value))
	}
	for pair := range slices.Chunk(eastNorth, 2) {
		p := plane.At(geo.Vector{East: pair[0], North: pair[1]})
		points = append(points, fmt.Sprintf("[%.7f,%.7f]", p.Lon, p.Lat))
	}
	geometry := `"LineString","coordinates":[` + strings.Join(points, ",") + "]"
	if len(points) == 1 {
		geometry = `"Point","coordinates":` + points[0]
	}
	return `{"type":"Feature","properties":{` + strings.Join(properties, ",") + `},"geometry":{"type":` + geometry + "}}\n"
}

func rail(tags string, eastNorth ...float64) string {
	return feature("railway=rail|"+tags, eastNorth...)
}

func stop(name string, east, north float64) string {
	return feature("railway=stop|name="+name, east, north)
}

func route(file string, places ...string) (*railmap.Survey, error) {
	n, err := railmap.Parse(file)
	if err != nil {
		return nil, err
	}
	return n.Route(places...)
}

func mustRoute(t *testing.T, file string, places ...string) *railmap.Survey {
	t.Helper()
	s, err := route(file, places...)
	require.NoError(t, err)
	return s
}

var ends = stop("A", 0, 0) + stop("B", 5000, 0)

func TestATrainCannotTurnBackThroughASwitchOrOffADiamond(t *testing.T) {
	fork := ends + stop("C", 5000, 900) + rail("", 0, 0, 2000, 0, 5000, 0) + rail("", 2000, 0, 5000, 900)
	assert.InDelta(t, 5132, mustRoute(t, fork, "C", "A").Line.LengthM, 2)
	_, err := route(fork, "B", "C")
	require.ErrorContains(t, err, "no train can run from B to C on this map without reversing")
	_, err = route(fork+rail("", -1000, -900, 2000, 0)+feature("railway=railway_crossing", 2000, 0), "A", "C")
	require.ErrorContains(t, err, "no train can run")
}

func TestThePathKeepsToRunningLinesUnlessToldOtherwise(t *testing.T) {
	file := ends + stop("Yard", 2500, 0) + rail("", 0, 0, 1000, 0, 2500, 400, 4000, 0, 5000, 0) + rail("service=yard", 1000, 0, 4000, 0)
	assert.InDelta(t, 5105, mustRoute(t, file, "A", "B").Line.LengthM, 2)
	l := mustRoute(t, file, "A", "Yard", "B").Line
	assert.Equal(t, []line.Station{{Name: "A"}, {Name: "Yard", AtM: 2500}, {Name: "B", AtM: 5000}}, l.Stations)
	assert.Equal(t, line.Speed{AtM: 1000, Kmh: line.RankKmh{60}, Unknown: true}, l.Speeds[1])
}

func TestSpeedsByDirection(t *testing.T) {
	file := ends + rail("maxspeed=100|maxspeed:backward=80", 0, 0, 1000, 0) + rail("maxspeed:forward=60 mph|maxspeed:backward=120", 2000, 0, 1000, 0) +
		rail("maxspeed=signals", 2000, 0, 3000, 0) + rail("maxspeed=110|maxspeed:tilting=140", 3000, 0, 5000, 0)
	there := mustRoute(t, file, "A", "B")
	assert.Equal(t, []line.Speed{
		{Kmh: line.RankKmh{100}}, {AtM: 1000, Kmh: line.RankKmh{120}}, {AtM: 2000, Kmh: line.RankKmh{110}, Unknown: true}, {AtM: 3000, Kmh: line.RankKmh{110, 0, 0, 140}},
	}, there.Line.Speeds)
	assert.Equal(t, 1000.0, there.UnknownM)
	back := mustRoute(t, file, "B", "A").Line
	assert.Equal(t, []float64{97, 80}, []float64{back.SpeedAt(3500, 0), back.SpeedAt(4500, 0)})
}

var signalled = ends + rail("maxspeed=180", 0, 0, 500, 0, 1000, 0, 1500, 0, 2000, 0, 2500, 0, 3000, 0) + rail("maxspeed=100", 3000, 0, 3500, 0, 4000, 0, 5000, 0) +
	feature("railway=signal|s:direction=forward|s:speed_limit=IT:3R|s:speed_limit:speed=140;160;180", 500, 0) +
	feature("railway=signal|s:direction=forward|s:distant=IT:2V|railway:position:exact=12.345", 1000, 0) +
	feature("railway=signal|s:direction=forward|s:distant=IT:MAIN|s:distant:form=sign", 1500, 0) +
	feature("railway=signal|s:direction=backward|s:main=IT:1V|ref=W", 2000, 0) +
	feature("railway=signal|s:direction=both|s:combined=IT_3V|s:speed_limit=IT:TRI|s:speed_limit:speed=60|ref=X", 2500, 0) +
	feature("railway=signal|s:main=IT:1V", 3500, 0) +
	feature("railway=signal|s:direction=forward|s:main=IT:1V|s:main:function=exit|ref=Y", 4000, 0)

func TestSignalsAndBoardsThatFaceTheTrain(t *testing.T) {
	s := mustRoute(t, signalled, "A", "B")
	assert.Equal(t, []line.Signal{
		{ID: "km12.345", AtM: 1000, Kind: line.Distant}, {ID: "X", AtM: 2500, TriangleKmh: 60}, {ID: "Y", AtM: 4000, Starting: true},
	}, s.Line.Signals)
	assert.Equal(t, 1, s.Undirected)
	assert.Equal(t, []line.Speed{
		{Kmh: line.RankKmh{180}}, {AtM: 500, Kmh: line.RankKmh{140, 160, 180}}, {AtM: 3000, Kmh: line.RankKmh{100}},
	}, s.Line.Speeds)
	assert.Len(t, s.Line.Geometry, 2, "a straight needs no points between its ends")

	back := mustRoute(t, signalled, "B", "A").Line
	assert.Equal(t, []line.Signal{{ID: "X", AtM: 2500, TriangleKmh: 60}, {ID: "W", AtM: 3000}}, back.Signals)
	assert.Len(t, back.Speeds, 2)
}

func TestPlaces(t *testing.T) {
	file := rail("", 0, 0, 20000, 0) + stop("Start", 0, 0) + stop("Forlì Centrale", 3000, 0) + stop("Forlì Porta Est", 6000, 0) +
		stop("Köln Süd, Gleis 2", 9000, 0) + stop("Borgo", 12000, 0) + stop("Borgo", 15000, 0) + stop("Lontano", 0, 9000) +
		feature("railway=station|name=Area", 17900, 30, 18100, 30)
	for name, wantM := range map[string]float64{"FORLI": 3000, "forli c.le": 3000, "porta-est": 6000, "Koeln Sued": 9000, "area": 18000, "45.001, 9.1": 7885} {
		assert.InDelta(t, wantM, mustRoute(t, file, "Start", name).Line.LengthM, 1, name)
	}
	for name, want := range map[string]string{
		"Borgo": "fits several stations; give the whole name, or LAT,LON: Borgo (45.00000,9.15219), Borgo (", "Brogo": `did you mean "Borgo"?`,
		"Roma": "give LAT,LON or one of: Area, Borgo,", "Lontano": "no track within 500 m of Lontano", "9.1,45": "the latitude comes first, so try 45,9.1",
		"45,1,9,1": "write decimals with a point", "95,9": "not on the earth", "start": "are the same place",
	} {
		_, err := route(file, "Start", name)
		assert.ErrorContains(t, err, want)
	}
}

func TestWhatCountsAsTrack(t *testing.T) {
	plain := feature("id=1", 0, 0, 5000, 0)
	assert.Equal(t, 5000.0, mustRoute(t, plain+ends, "A", "B").Line.LengthM, "a railway's own network has no tags")
	for _, file := range []string{feature("highway=primary", 0, 0, 5000, 0), plain + feature("railway=abandoned", 0, 0, 9, 9)} {
		_, err := railmap.Parse(file)
		require.ErrorContains(t, err, "no railway track")
	}
	_, err := railmap.Parse(`<osm><way><nd ref="1"/><nd ref="2"/><tag k="railway" v="rail"/></way></osm>`)
	require.ErrorContains(t, err, "export the ways with their nodes")
}

// The lengths are those given with the extracts. They were measured on a sphere, and
// between the edges of the stations and not their stopping places, so they are a little short.
func TestRealMaps(t *testing.T) {
	for _, c := range []struct {
		file, from, to string
		lengthM        float64
	}{
		{"it-ventimiglia-albenga.geojson", "Sanremo", "Albenga", 45_600},
		{"de-erfurt-halle.osm.gz", "Erfurt Hbf", "Halle", 91_500},
	} {
		n, err := railmap.Load(t.Context(), testenv.Shared(t, "data", "maps", c.file), nil)
		require.NoError(t, err)
		s, err := n.Route(c.from, c.to)
		require.NoError(t, err)
		assert.InEpsilon(t, c.lengthM, s.Line.LengthM, 0.007)
		assert.Less(t, s.UnknownM, 0.01*c.lengthM)
		assert.Contains(t, s.Line.Credit, "OpenStreetMap contributors")
	}
}
