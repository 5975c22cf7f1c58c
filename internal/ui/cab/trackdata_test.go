package cab

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

func pass(h *trackData, b supervisor.Balise) {
	h.take(&supervisor.Input{Balises: []supervisor.Balise{b}}, b.OdometerM)
}

// pastYellow has read a yellow distant at odometer 500, which announced two main signals.
func pastYellow() *trackData {
	h := &trackData{rank: supervisor.RankC}
	pass(h, supervisor.Balise{
		OdometerM: 500,
		Signal:    &supervisor.Signal{ID: "1d", Kind: supervisor.SignalDistant, Aspect: codes.Yellow},
		Way: &supervisor.Way{
			Signals: []supervisor.SignalAhead{
				{ID: "1", DistanceM: 1200, Route: supervisor.Route{Permissive: true, SpeedKmh: 60}},
				{ID: "2", DistanceM: 2500},
			},
			Speeds:    []supervisor.LineSpeed{{DistanceM: -300, Kmh: [4]float64{140}}, {DistanceM: 900, Kmh: [4]float64{90, 95}}},
			Gradients: []supervisor.Gradient{{DistanceM: -300, Permille: -5}},
			Slowdowns: []supervisor.Slowdown{{Span: supervisor.Span{FromM: 1500, ToM: 1600}, Kmh: 30}},
		},
	})
	return h
}

func TestAspectsAheadAreUnknownUntilReceived(t *testing.T) {
	assert.Equal(t, &Lineside{
		FrontM: 10_550,
		Signals: []Signal{
			{ID: "1d", AtM: 10_500, Kind: "distant", Aspect: "yellow"},
			{ID: "1", AtM: 11_700, Kind: "main", Permissive: true},
			{ID: "2", AtM: 13_000, Kind: "main"},
		},
		Speeds:    []Speed{{11_400, 95}},
		Gradients: []Gradient{{10_200, -5}},
		Slowdowns: []Slowdown{{Span: Span{12_000, 12_100}, Kmh: 30}},
	}, pastYellow().lineside(10_550, 550))
}

func TestInfillShowsTheNextMainSignalAndAStaleOneDoesNot(t *testing.T) {
	h := pastYellow()
	infill := func(seq uint64, aspect codes.Aspect) Signal {
		stamp := supervisor.Stamp{Source: "loop", Session: 1, Seq: seq}
		h.take(&supervisor.Input{Infill: &supervisor.Infill{Stamp: stamp, Signal: supervisor.Signal{Aspect: aspect}}}, 1400)
		return h.lineside(1400, 1400).Signals[0]
	}
	assert.Equal(t, Signal{ID: "1", AtM: 1700, Kind: "main", Aspect: "green", Permissive: true}, infill(1, codes.Green))
	assert.Equal(t, "red", infill(3, codes.Red).Aspect)
	assert.Equal(t, "red", infill(2, codes.Green).Aspect)
}

func TestAnEmptyListStandsUnlessTheWayIsComplete(t *testing.T) {
	h := pastYellow()
	pass(h, supervisor.Balise{OdometerM: 800, Way: &supervisor.Way{Speeds: []supervisor.LineSpeed{{Kmh: [4]float64{140}}}}})
	l := h.lineside(800, 800)
	assert.Empty(t, l.Speeds, "the 95 is withdrawn, and 140 repeated has no board")
	assert.Len(t, l.Slowdowns, 1)
	assert.Len(t, l.Signals, 2)

	pass(h, supervisor.Balise{OdometerM: 900, Way: &supervisor.Way{Complete: true}})
	l = h.lineside(900, 900)
	assert.Empty(t, l.Slowdowns)
	assert.Empty(t, l.Signals)
}

func TestAChangeOfEndsForgetsTheLine(t *testing.T) {
	h := pastYellow()
	h.face(false)
	assert.NotEmpty(t, h.lineside(550, 550).Signals)
	h.face(true)
	assert.Equal(t, &Lineside{FrontM: 550}, h.lineside(550, 550))
}

func TestRappelIsLitOnlyWithAReduction(t *testing.T) {
	rappel := func(aspect codes.Aspect, head supervisor.Head, kmh float64) float64 {
		return ShownSignal(&supervisor.Signal{Aspect: aspect, Head: head, Route: supervisor.Route{SpeedKmh: kmh}}, 0).RappelKmh
	}
	assert.Equal(t, []float64{60, 100, 0, 0, 0}, []float64{
		rappel(codes.RedGreen, supervisor.HeadPlain, 60),
		rappel(codes.Green, supervisor.HeadLow, 100),
		rappel(codes.Green, supervisor.HeadPlain, 60),
		rappel(codes.Red, supervisor.HeadLow, 60),
		rappel(codes.RedGreen, supervisor.HeadPlain, 30),
	})
}

func TestTrackDataIsBounded(t *testing.T) {
	var h trackData
	for i := range 2 * supervisor.MaxWayEntries {
		pass(&h, supervisor.Balise{OdometerM: 1000 * float64(i), Signal: &supervisor.Signal{Aspect: codes.Green}})
	}
	assert.Len(t, h.line.Signals, 6)
	lastM := 1000.0 * (2*supervisor.MaxWayEntries - 1)
	assert.Len(t, h.lineside(lastM, lastM).Signals, 1, "the newest are kept")
}

// A number that JSON cannot carry would end every page's stream.
func FuzzTrackDataAlwaysEncodes(f *testing.F) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64} {
		f.Add(bad, 1.0, 1.0)
		f.Add(1.0, bad, 1.0)
		f.Add(1.0, 1.0, bad)
	}
	f.Fuzz(func(t *testing.T, odometerM, distanceM, value float64) {
		h, span := pastYellow(), supervisor.Span{FromM: 1, ToM: distanceM}
		route := supervisor.Route{SpeedKmh: value, TriangleKmh: value}
		pass(h, supervisor.Balise{
			OdometerM: odometerM,
			Signal:    &supervisor.Signal{Aspect: codes.RedGreen, Route: route},
			Way: &supervisor.Way{
				Signals:    []supervisor.SignalAhead{{DistanceM: distanceM, Route: route}},
				Speeds:     []supervisor.LineSpeed{{DistanceM: distanceM, Kmh: [4]float64{value}}},
				Gradients:  []supervisor.Gradient{{DistanceM: distanceM, Permille: value}},
				Slowdowns:  []supervisor.Slowdown{{Span: span, Kmh: value}},
				CodedZones: []supervisor.Span{span},
				Stations:   []supervisor.Station{{DistanceM: distanceM}},
			},
		})
		_, err := json.Marshal([]*Lineside{h.lineside(0, 0), h.lineside(value, odometerM)})
		require.NoError(t, err)
	})
}
