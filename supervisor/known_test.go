package supervisor_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/supervisor"
)

// knownFrom1000 has one of everything, from a balise at 1000 m.
func knownFrom1000(t *testing.T) *supervisor.KnownWay {
	k := new(supervisor.KnownWay)
	require.NoError(t, k.Take(&supervisor.Way{
		Signals: []supervisor.SignalAhead{
			{ID: "1", DistanceM: 500, Route: supervisor.Route{Points: supervisor.Span{FromM: 50, ToM: 150}, Permissive: true}},
			{ID: "2", DistanceM: 2000},
		},
		Speeds:     []supervisor.LineSpeed{{DistanceM: -200, Kmh: [4]float64{140, 0, 160}}, {DistanceM: 900, Kmh: [4]float64{90}}},
		Gradients:  []supervisor.Gradient{{Permille: -5}},
		Slowdowns:  []supervisor.Slowdown{{Span: supervisor.Span{FromM: 100, ToM: 800}, Kmh: 30, Stop: supervisor.SlowdownPilot}},
		CodedZones: []supervisor.Span{{ToM: 3000}},
		Stations:   []supervisor.Station{{Name: "Alba", DistanceM: 700, Unstaffed: true}},
	}, 1000))
	return k
}

func TestKnownWayGivesPlacesForDistances(t *testing.T) {
	assert.Equal(t, supervisor.Way{
		Signals: []supervisor.SignalAhead{
			{ID: "1", DistanceM: 1500, Route: supervisor.Route{Points: supervisor.Span{FromM: 50, ToM: 150}, Permissive: true}},
			{ID: "2", DistanceM: 3000},
		},
		Speeds:     []supervisor.LineSpeed{{DistanceM: 800, Kmh: [4]float64{140, 140, 160, 160}}, {DistanceM: 1900, Kmh: [4]float64{90, 90, 90, 90}}},
		Gradients:  []supervisor.Gradient{{DistanceM: 1000, Permille: -5}},
		Slowdowns:  []supervisor.Slowdown{{Span: supervisor.Span{FromM: 1100, ToM: 1800}, Kmh: 30, Stop: supervisor.SlowdownPilot}},
		CodedZones: []supervisor.Span{{FromM: 1000, ToM: 4000}},
		Stations:   []supervisor.Station{{Name: "Alba", DistanceM: 1700, Unstaffed: true}},
	}, knownFrom1000(t).Way())
}

func TestKnownWayIsReplacedFromTheBaliseOn(t *testing.T) {
	k := knownFrom1000(t)
	require.NoError(t, k.Take(&supervisor.Way{Speeds: []supervisor.LineSpeed{{Kmh: [4]float64{100}}}}, 1500))
	way := k.Way()
	require.Len(t, way.Speeds, 2)
	assert.Equal(t, []float64{800, 1500}, []float64{way.Speeds[0].DistanceM, way.Speeds[1].DistanceM})
	assert.Equal(t, []supervisor.SignalAhead{{ID: "2", DistanceM: 3000}}, way.Signals, "an empty list leaves the signals ahead")

	require.NoError(t, k.Take(&supervisor.Way{Complete: true}, 1600))
	way = k.Way()
	assert.Empty(t, way.Signals)
	assert.Len(t, way.Slowdowns, 1, "the train has entered it")
	assert.Equal(t, []supervisor.Span{{FromM: 1000, ToM: 1600}}, way.CodedZones)
}

func TestKnownWayIsUnchangedByWhatItRefuses(t *testing.T) {
	k := knownFrom1000(t)
	require.ErrorContains(t, k.Take(&supervisor.Way{Complete: true}, math.NaN()), "place")
	require.ErrorContains(t, k.Take(&supervisor.Way{Complete: true, Gradients: []supervisor.Gradient{{Permille: 900}}}, 2000), "gradient")
	assert.Equal(t, knownFrom1000(t).Way(), k.Way())
}

func TestKnownWayForgetsWhatIsFurthestBehind(t *testing.T) {
	var k supervisor.KnownWay
	dense := supervisor.Way{Gradients: make([]supervisor.Gradient, 1000)}
	for i := range dense.Gradients {
		dense.Gradients[i].DistanceM = 10 * float64(i)
	}
	for i := range 40 {
		require.NoError(t, k.Take(&dense, 10_000*float64(i)))
	}
	gradients := k.Way().Gradients
	assert.Less(t, len(gradients), 20_000)
	assert.Less(t, gradients[0].DistanceM, 380_000.0)
	assert.InDelta(t, 399_990, gradients[len(gradients)-1].DistanceM, 0)
}
