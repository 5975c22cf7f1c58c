package playback

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/railmap"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
)

// rewrite makes a file of a run's rows, each given as time, position and speed.
func rewrite(header, trip string, row func(timeS, positionM, kmh float64) string) string {
	var b strings.Builder
	b.WriteString(header + "\n")
	for _, line := range strings.Split(strings.TrimSpace(writeTrip(trip)), "\n")[1:] {
		cells := strings.Split(line, ",")
		if text := row(number(cells[0]), number(cells[1]), number(cells[2])); text != "" {
			b.WriteString(text + "\n")
		}
	}
	return b.String()
}

// inPosts writes a run's positions as posts that fall back by some metres at a place.
func inPosts(trip string, atM, fallM float64) string {
	return rewrite("time_s,position_m,speed_kmh", trip, func(timeS, positionM, kmh float64) string {
		if positionM > atM {
			positionM -= fallM
		}
		return fmt.Sprintf("%.2f,%.2f,%.2f", timeS, positionM, kmh)
	})
}

func TestBreakInThePosts(t *testing.T) {
	// The red stands 4 200 m from the start, and the yellow 3 000 m.
	const lawful, careless = "0@100 2800@100 3950@28 4100@28 4170@0 wait=3", "0@100 5000@100"
	const layout = "speeds: {at_m: 0, kmh: 100}\nsignals: [{at_m: %v, kind: distant, aspect: yellow}, {at_m: %v, aspect: red}]\n"
	for _, c := range []struct{ atM, fallM, yellowM float64 }{{1000, 400, 2600}, {1500, 90, 2910}, {3700, 400, 3000}, {1000, -300, 3300}} {
		name, byPosts := fmt.Sprint(c), fmt.Sprintf(layout, c.yellowM, 4200-c.fallM)
		stated := parseLine(t, byPosts+fmt.Sprintf("posts: {breaks: {before_m: %v, after_m: %v}}", c.atM, c.atM-c.fallM))
		got := play(t, inPosts(lawful, c.atM, c.fallM), Options{Line: stated})
		assert.Empty(t, got.brakes, name)
		assert.Zero(t, got.summary.DataFaults, name)
		play(t, inPosts(careless, c.atM, c.fallM), Options{Line: stated}).requireBrake(t, "approach-speed 3200 3600")

		// Unstated, the line may be written in the posts or in metres from its start.
		unstated := []string{byPosts}
		if c.fallM > 0 {
			unstated = append(unstated, fmt.Sprintf(layout, 3000, 4200))
		}
		for _, text := range unstated {
			o := Options{Line: parseLine(t, text)}
			got = play(t, inPosts(lawful, c.atM, c.fallM), o)
			assert.Empty(t, got.brakes, name)
			assert.Positive(t, got.summary.DataFaults, name)
			assert.NotEmpty(t, play(t, inPosts(careless, c.atM, c.fallM), o).brakes, "wrong under either reading: %s", name)
		}
	}
}

func TestDefaultTrainConvictsNobodyOfItsOwnMaximumOrRank(t *testing.T) {
	bare := play(t, writeTrip("0@290 3000@290"), Options{})
	bare.requireBrake(t, "")
	assert.Empty(t, bare.summary.Checked)
	assert.Equal(t, []string{"the train's maximum", "line speeds", "signals"}, bare.summary.NotChecked)
	assert.NotContains(t, bare.output, "margin")

	ranked := Options{Line: parseLine(t, "speeds: {at_m: 0, kmh: {A: 120, B: 130, C: 150}}")}
	play(t, writeTrip("0@150 1000@150"), ranked).requireBrake(t, "")
	over := play(t, writeTrip("0@150 1000@160"), ranked)
	over.requireBrake(t, "line-speed 450 550")
	assert.Empty(t, over.brakes[0].Doubt)

	curve := play(t, writeTrip("4000@100 5200@100"), Options{Line: parseLine(t, slowStretch)})
	assert.Contains(t, curve.brakes[0].Doubt, "the default train's brakes")
}

func TestExportShowsNothingThatWasAssumed(t *testing.T) {
	_, rows := export(t, writeTrip("0@72 100@72"), Options{})
	assert.Contains(t, rows, "\n1,20,72,,,,,,,,,,")
}

func TestBrakeOnDoubtfulSamplesSaysSo(t *testing.T) {
	o := Options{Train: new(trainfile.DefaultTrain())}
	assert.Empty(t, play(t, writeTrip("0@130 2000@160"), o).brakes[0].Doubt)
	assert.Contains(t, play(t, writeTrip("0@100 500@100 510@160 1500@160"), o).brakes[0].Doubt, "as no train's can")
	o.Line = parseLine(t, slowStretch)
	assert.Contains(t, play(t, writeTrip("every=30 3000@100 7000@80"), o).brakes[0].Doubt, "none for 30 s")
}

const metresPerDegree = 111195.08

// trace writes a run north along a meridian, as a receiver gives it that is out by some
// metres on each fix, and has no fix at all where it is told so.
func trace(trip string, errorM func(timeS float64) float64, blind func(positionM float64) bool) string {
	random := rand.New(rand.NewPCG(1, 2))
	return rewrite("time_s,lat,lon", "every=1 "+trip, func(timeS, positionM, _ float64) string {
		if blind != nil && blind(positionM) {
			return ""
		}
		if errorM != nil {
			positionM += errorM(timeS)
		}
		return fmt.Sprintf("%.0f,%.7f,%.7f", timeS, 45+(positionM+3*random.NormFloat64())/metresPerDegree, 9+3*random.NormFloat64()/78600)
	})
}

func TestRoughFixesConvictOnlyBeyondTheirSpread(t *testing.T) {
	o := Options{Train: new(trainfile.DefaultTrain())}
	// The fix falls 90 m behind, slowly, and makes that up in 8 s.
	lagging := func(timeS float64) float64 { return -max(0, min((timeS-20)*1.5, (88-timeS)*11.25)) }
	got := play(t, trace("0@132 6000@132", lagging, nil), o)
	assert.Empty(t, got.brakes)
	assert.Contains(t, got.output, `"fault":"unjudged"`)
	play(t, trace("0@130 2000@130 3000@149 6000@149", nil, nil), o).requireBrake(t, "train-speed 2600 3100")
}

func TestTraceIsHeldToTheSpeedsOfAMap(t *testing.T) {
	way := func(tags string, fromM, toM float64) string {
		return fmt.Sprintf(`{"type":"Feature","properties":{"railway":"rail"%s},"geometry":{"type":"LineString","coordinates":[[9,%.7f],[9,%.7f]]}}`+"\n",
			tags, 45+fromM/metresPerDegree, 45+toM/metresPerDegree)
	}
	network, err := railmap.Parse(way("", 0, 2000) + way(`,"maxspeed":"180"`, 2000, 9000) + way(`,"maxspeed":"80"`, 9000, 11000))
	require.NoError(t, err)
	o, tunnel := Options{Map: network}, func(m float64) bool { return m > 3000 && m < 5000 }

	lawful := play(t, trace("100@175 6500@175 8900@75 11000@75 14000@160", nil, tunnel), o)
	lawful.requireBrake(t, "")
	assert.InDelta(t, 13900, lawful.summary.DistanceM, 150)
	assert.Contains(t, strings.Join(lawful.summary.NotChecked, ";"), "where none is known")
	assert.Contains(t, lawful.output, "lie on the track")
	play(t, trace("100@175 10000@175", nil, tunnel), o).requireBrake(t, "line-speed 7000 8200")
}

func TestLineWithGeometryPlacesATrace(t *testing.T) {
	l := parseLine(t, fmt.Sprintf("geometry: [{at_m: 0, lat: 45, lon: 9}, {at_m: 9000, lat: %.7f, lon: 9}]\n", 45+9000/metresPerDegree)+slowStretch+
		"signals: [{at_m: 3000, aspect: red, invented: true}]")
	got := play(t, trace("2000@95 4000@95 4900@55 5500@55", nil, nil), Options{Line: l})
	got.requireBrake(t, "")
	assert.Contains(t, got.summary.NotChecked, "1 signal that is invented or has no known aspect")
	play(t, trace("5200@50 5400@50 5800@80", nil, nil), Options{Line: l}).requireBrake(t, "line-speed 5500 5700")
}
