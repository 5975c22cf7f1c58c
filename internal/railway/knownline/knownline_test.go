package knownline

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

func announcing(id string) *Line {
	l := new(Line)
	l.TakeBalise(&supervisor.Balise{Way: &supervisor.Way{
		Signals:   []supervisor.SignalAhead{{ID: id, DistanceM: 1000, Route: supervisor.Route{Permissive: true}}},
		Slowdowns: []supervisor.Slowdown{{Span: supervisor.Span{FromM: 2000, ToM: 2100}}},
		Stations:  []supervisor.Station{{Name: "Alba", DistanceM: 900}},
	}}, 0)
	return l
}

func read(l *Line, id string, aspect codes.Aspect, atM float64) bool {
	_, isNew := l.TakeBalise(&supervisor.Balise{Signal: &supervisor.Signal{ID: id, Aspect: aspect}}, atM)
	return isNew
}

func TestASignalStaysOneThroughEverySighting(t *testing.T) {
	for _, id := range []string{"1", ""} {
		l := announcing(id)
		l.TakeInfill(&supervisor.Signal{Aspect: codes.Yellow}, 700)
		require.Len(t, l.Signals, 1)
		assert.Equal(t, ByInfill, l.Signals[0].Sighting)
		assert.True(t, l.Signals[0].Route.Permissive)

		assert.True(t, read(l, id, codes.Red, 1040), "the odometer is 4% out")
		assert.False(t, read(l, id, codes.Green, 1042), "the train has set back, and passes it again")
		require.Len(t, l.Signals, 1)
		assert.Equal(t, []codes.Aspect{codes.Red, codes.Green}, []codes.Aspect{l.Signals[0].FirstAspect, l.Signals[0].Aspect})
	}
}

func TestASignalSentAgainMovesNothing(t *testing.T) {
	var l Line
	yellow := &supervisor.Balise{
		Signal: &supervisor.Signal{ID: "1d", Kind: supervisor.SignalDistant, Aspect: codes.Yellow},
		Way:    &supervisor.Way{Signals: []supervisor.SignalAhead{{ID: "1", DistanceM: 1200}}},
	}
	l.TakeBalise(yellow, 0)
	l.TakeBalise(yellow, 700)
	require.Len(t, l.Signals, 2)
	assert.InDelta(t, 1200, l.Signals[1].AtM, 0)
}

func TestAnInfillOfAnotherSignalChangesNothing(t *testing.T) {
	l := announcing("1")
	l.TakeInfill(&supervisor.Signal{ID: "2", Aspect: codes.Green}, 700)
	assert.Equal(t, Announced, l.Signals[0].Sighting)
}

func TestAShiftHoldsThroughLaterBalises(t *testing.T) {
	l := announcing("1")
	l.Shift(50_000)
	l.TakeBalise(&supervisor.Balise{Way: &supervisor.Way{Stations: []supervisor.Station{{Name: "Alba", DistanceM: 410}}}}, 50_500)
	require.Len(t, l.Signals, 1)
	assert.InDelta(t, 51_000, l.Signals[0].AtM, 0)
	assert.Equal(t, []supervisor.Slowdown{{Span: supervisor.Span{FromM: 52_000, ToM: 52_100}}}, l.Slowdowns)
	assert.Equal(t, []supervisor.Station{{Name: "Alba", DistanceM: 50_900}}, l.Stations)
}

func TestWhatASupervisorRefusesChangesNothing(t *testing.T) {
	l := announcing("1")
	l.TakeBalise(&supervisor.Balise{Way: &supervisor.Way{Complete: true, Gradients: []supervisor.Gradient{{Permille: math.NaN()}}}}, 100)
	assert.False(t, read(l, "2", codes.Green, math.Inf(1)))
	assert.Equal(t, announcing("1").Signals, l.Signals)
}

func TestSignalsPastTheBoundAreCountedOnce(t *testing.T) {
	var l Line
	for i := range maxSignals + 3 {
		require.True(t, read(&l, "", codes.Green, 1000*float64(i)))
		require.False(t, read(&l, "", codes.Green, 1000*float64(i)))
	}
	assert.Equal(t, []int{maxSignals, 3}, []int{len(l.Signals), l.SignalsLeftOut})
}
