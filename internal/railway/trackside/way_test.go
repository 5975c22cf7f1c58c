package trackside_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

func TestWayIsMeasuredFromItsBalise(t *testing.T) {
	r := newRig(t, `block: telephone
dispatcher: true
speeds: [{at_m: 0, kmh: 60}, {at_m: 9000, kmh: 80}, {at_m: 9900, kmh: {A: 90, C: 100}}, {at_m: 90000, kmh: 30}]
gradients: [{at_m: 10500, permille: -8}]
stations: [{name: Behind, at_m: 100}, {name: Halt, at_m: 11000, unstaffed: true}]
coded: [{from_m: 0, to_m: 10200}, {from_m: 10200, to_m: 11000, four_codes: true}, {from_m: 11000, to_m: 12000, unannounced: true}]
slowdowns: [{from_m: 100, to_m: 10100, kmh: 50}, {from_m: 200, to_m: 300}, {from_m: 12000, to_m: 12100, stop: pilot, unmarked: true}]`+
		signals("10100, kind: distant", "11300, points: {from_m: 11400, to_m: 11500}, route: 60, triangle: 30, permissive: true, side_track: true, release_kmh: 10, danger_m: 50", "12300, kind: buffer-stop"))
	in := r.step(0, 10000, 0)
	require.Len(t, in.Balises, 1)
	assert.Equal(t, supervisor.Balise{
		Stamp:     supervisor.Stamp{Source: "balises", Session: 1, Seq: 1},
		OdometerM: 10000 + odometerOffsetM, PositionM: 10000, HasPosition: true,
		Way: &supervisor.Way{
			Complete: true, Block: supervisor.BlockTelephone, Dispatcher: true, AuthorityOnly: true,
			Signals: []supervisor.SignalAhead{
				{ID: "A", Kind: supervisor.SignalDistant, DistanceM: 100},
				{ID: "B", DistanceM: 1300, Route: supervisor.Route{
					Points: supervisor.Span{FromM: 100, ToM: 200}, SpeedKmh: 60, TriangleKmh: 30,
					SideTrack: true, Permissive: true, ReleaseKmh: 10, DangerM: 50,
				}},
				{ID: "C", Kind: supervisor.SignalObstacle, DistanceM: 2300},
			},
			Speeds:    []supervisor.LineSpeed{{DistanceM: -460, Kmh: [4]float64{80}}, {DistanceM: -100, Kmh: [4]float64{90, 0, 100}}},
			Gradients: []supervisor.Gradient{{DistanceM: -460}, {DistanceM: 500, Permille: -8}},
			Slowdowns: []supervisor.Slowdown{
				{Span: supervisor.Span{FromM: -9900, ToM: 100}, Kmh: 50},
				{Span: supervisor.Span{FromM: 2000, ToM: 2100}, Stop: supervisor.SlowdownPilot, Unmarked: true},
			},
			CodedZones: []supervisor.Span{{FromM: -10000, ToM: 1000}},
			Stations:   []supervisor.Station{{Name: "Halt", DistanceM: 1000, Unstaffed: true}},
		},
	}, in.Balises[0])
}

func TestWayListsFiveMainSignals(t *testing.T) {
	r := newRig(t, signals("1000", "2000", "3000, kind: distant", "5000", "6000", "7000", "8000"))
	way := r.step(0, 0, 0).Balises[0].Way
	assert.Len(t, way.Signals, 6)
	assert.True(t, way.MoreSignals)
	way = r.step(100, 1001, 50).Balises[0].Way
	assert.Equal(t, "G", way.Signals[5].ID)
	assert.False(t, way.MoreSignals)
}

func TestCodesOnlySendsNoSignal(t *testing.T) {
	r := newRig(t, "coded: {from_m: 500, to_m: 4000, codes_only: true}"+signals("1000, infill_m: 400", "3000", "5000"))
	way := r.step(0, 0, 0).Balises[0].Way
	assert.Empty(t, way.Signals)
	assert.True(t, way.MoreSignals)
	assert.Nil(t, r.step(50, 900, 50).Infill)
	in := r.step(300, 4001, 50)
	assert.Empty(t, read(in))
	assert.Equal(t, "C", in.Balises[len(in.Balises)-1].Way.Signals[0].ID)
}

func TestLookAheadFollowsTheTrain(t *testing.T) {
	l := &line.Line{
		Speeds:    []line.Speed{{Kmh: line.RankKmh{120}}, {AtM: 9000, Kmh: line.RankKmh{30}}},
		Gradients: []line.Gradient{{Permille: -15}},
	}
	knowsOfTheLimit := func(train supervisor.Train, askedM float64) bool {
		side, err := trackside.New(l, trackside.Options{Train: train})
		require.NoError(t, err)
		side.Hear(&supervisor.Decision{LookAheadM: askedM})
		var in supervisor.Input
		side.Step(trackside.Motion{}, &in)
		return len(in.Balises[0].Way.Speeds) == 2
	}
	weak := supervisor.Train{MaxKmh: 120, Brakes: braking.Train{LengthM: 1500, Kind: braking.FreightG, BrakedPercent: 40}}
	assert.False(t, knowsOfTheLimit(trainfile.DefaultTrain(), 0))
	assert.True(t, knowsOfTheLimit(weak, 0))
	assert.True(t, knowsOfTheLimit(trainfile.DefaultTrain(), 7000))
}

func TestADenseProfileIsMergedToTheSafeSide(t *testing.T) {
	l := new(line.Line)
	for m := range 9000 {
		l.Speeds = append(l.Speeds, line.Speed{AtM: float64(m), Kmh: line.RankKmh{float64(100 + m%7), 0, float64(110 + m%5)}})
		l.Gradients = append(l.Gradients, line.Gradient{AtM: float64(m), Permille: float64(m%11 - 5)})
	}
	way := rigOn(t, l).step(0, 0, 0).Balises[0].Way
	require.LessOrEqual(t, max(len(way.Speeds), len(way.Gradients)), supervisor.MaxWayEntries)
	speed, gradient := 0, 0
	for m := 0.0; m < 4000; m++ {
		for way.Speeds[speed+1].DistanceM <= m {
			speed++
		}
		for way.Gradients[gradient+1].DistanceM <= m {
			gradient++
		}
		require.LessOrEqual(t, way.Gradients[gradient].Permille, l.GradientAt(m))
		for rank := range supervisor.RankP + 1 {
			require.LessOrEqual(t, line.RankKmh(way.Speeds[speed].Kmh).For(rank), l.SpeedAt(m, rank))
		}
	}
}
