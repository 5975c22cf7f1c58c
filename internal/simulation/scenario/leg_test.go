package scenario

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/supervisor"
)

const plainLine = "line: {length_m: 2000, speeds: {at_m: 0, kmh: 60}}\n"

func runUnbraked(t *testing.T, s *Scenario, observe Observer) {
	t.Helper()
	result, err := Run(t.Context(), s, observe)
	require.NoError(t, err)
	assert.Zero(t, result.EmergencyBrakes)
	assert.Zero(t, result.Failed())
	assert.Equal(t, Arrived, result.Outcome)
}

func TestTheNewFrontIsWhereTheTrainStands(t *testing.T) {
	// The default train is 160 m long, and stops at 1000 m.
	for leg, wantM := range map[string]float64{
		"change_ends: true\n    " + plainLine: 2000 - 1000 + 160,
		"front_moves_m: -60\n    train: {length_m: 100, max_kmh: 100, brake: passenger, braked_percent: 120}": 940,
		"front_moves_m: 90\n    train: {length_m: 250, max_kmh: 100, brake: passenger, braked_percent: 120}":  1090,
	} {
		s := parsed(t, plainLine+"end: {at_m: 1000, standing_s: 5}\nthen:\n  - "+leg)
		startM := math.NaN()
		runUnbraked(t, s, func(w *World, _ *supervisor.Input, d *supervisor.Decision) {
			if w.Leg.leg > 0 && math.IsNaN(startM) {
				startM = w.Train.FrontM
				assert.InDelta(t, startM, d.PositionM, 0.01, leg)
			}
		})
		assert.InDelta(t, wantM, startM, 3, leg)
	}
}

func TestTheWayBackIsTheSameTrack(t *testing.T) {
	l := parsed(t, `line:
  length_m: 2000
  speeds: [{at_m: 0, kmh: 60}, {at_m: 500, kmh: 90}]
  gradients: [{at_m: 300, permille: 8}, {at_m: 1200, permille: -3}]
  slowdowns: {from_m: 700, to_m: 900}`).Line
	back := WayBack(l)
	for atM := 50.0; atM < 2000; atM += 100 {
		assert.Equal(t, l.SpeedAt(atM, 0), back.SpeedAt(2000-atM, 0))
		assert.Zero(t, l.GradientAt(atM)+back.GradientAt(2000-atM))
	}
	assert.Equal(t, []float64{1100, 1300}, []float64{back.Slowdowns[0].FromM, back.Slowdowns[0].ToM})
}

func TestAPersonChangesEndsAndBackAgain(t *testing.T) {
	s := parsed(t, "line: {length_m: 2000, speeds: {at_m: 0, kmh: 60}, signals: {at_m: 1500}}\nstart: {at_m: 500}\ndriver: manual")
	l := loopOf(t, s)
	for _, want := range []struct {
		frontM  float64
		signals int
	}{{1660, 0}, {500, 1}} {
		l.Tick()
		require.NoError(t, l.ChangeEnds())
		l.Tick()
		assert.Equal(t, want.frontM, l.Train.FrontM)
		assert.Len(t, l.Line.Signals, want.signals)
	}
	assert.Empty(t, s.Then)
	l.Train.SpeedMS = 1
	require.ErrorContains(t, l.ChangeEnds(), "must stand")
}

func TestALegThatIsNeverBegunIsAFailedExpectation(t *testing.T) {
	result, err := Run(t.Context(), parsed(t, plainLine+"end: {at_s: 10}\nthen: [{front_moves_m: 5}]"), nil)
	require.NoError(t, err)
	require.Len(t, result.Checks, 1)
	assert.Equal(t, Check{Wanted: "the train begins leg 2", Found: result.Ending(), Line: 3}, result.Checks[0])
}

func TestBadLegsAreRefused(t *testing.T) {
	for leg, want := range map[string]string{
		"{}": "s.yaml:2: a leg needs change_ends",
		"{change_ends: true, line: {length_m: 2100, speeds: {at_m: 0, kmh: 60}}}": "give it length_m: 2000",
		"{front_moves_m: 5, expect: {stops: [{before: X}]}}":                      "s.yaml:2: this names a signal",
	} {
		_, err := Parse("s.yaml", []byte(plainLine+"then: ["+leg+"]"))
		assert.ErrorContains(t, err, want)
	}
}

func TestEachLegHasThePostsOfItsOwnLine(t *testing.T) {
	s := parsed(t, `
line: {length_m: 2000, posts: {start_m: 10+000}, speeds: {at_m: 10+000, kmh: 60}}
end: {at_m: 11+000}
then:
  - {front_moves_m: 5, end: {at_m: 11+500}}
  - {change_ends: true, line: {length_m: 2000, speeds: {at_m: 0, kmh: 60}}, end: {at_m: 1200}}
  - {change_ends: true, line: {length_m: 2000, posts: {start_m: 12+000, count: down}, speeds: {at_m: 12+000, kmh: 60}}, end: {at_m: 10+100}}
`)
	saved, err := s.Marshal()
	require.NoError(t, err)
	for _, s := range []*Scenario{s, parsed(t, string(saved))} {
		assert.Equal(t, []float64{1000, 1500, 1200, 1900}, []float64{s.End.AtM, s.Then[0].End.AtM, s.Then[1].End.AtM, s.Then[2].End.AtM})
	}
}

func TestADriverSetsBackAndPassesASignalAgain(t *testing.T) {
	s := parsed(t, `
line:
  length_m: 2500
  speeds: {at_m: 0, kmh: 60}
  slowdowns: {from_m: 700, to_m: 800, kmh: 10}
  signals: {id: A, at_m: 1200}
start: {at_m: 1100}
driver: {stops: [{at_m: 1500, for_s: 5, set_back_m: 600}]}
`)
	reads, lastM, rearmostM, fastestKmh := 0, 0.0, math.Inf(1), 0.0
	runUnbraked(t, s, func(w *World, in *supervisor.Input, _ *supervisor.Decision) {
		for _, b := range in.Balises {
			if b.Signal != nil {
				reads++
			}
		}
		if truth := w.Truth(); truth.Backwards {
			rearmostM, fastestKmh = min(rearmostM, truth.FrontM), max(fastestKmh, truth.SpeedKmh)
			if truth.FrontM-160 < 800 && lastM-160 >= 800 {
				assert.LessOrEqual(t, truth.SpeedKmh, 10.0, "as the tail enters the slowdown")
			}
		}
		lastM = w.Train.FrontM
	})
	assert.Equal(t, 2, reads)
	assert.InDelta(t, 900, rearmostM, 25)
	assert.InDelta(t, 28, fastestKmh, 2)
}

func TestStepsCanBeLongAndUneven(t *testing.T) {
	beforeS, shortestS, longestS := -1.0, 1.0, 0.0
	runUnbraked(t, parsed(t, plainLine+"step_s: 1\nuneven_steps_percent: 40"), func(_ *World, in *supervisor.Input, _ *supervisor.Decision) {
		shortestS, longestS, beforeS = min(shortestS, in.TimeS-beforeS), max(longestS, in.TimeS-beforeS), in.TimeS
	})
	assert.InDelta(t, 0.61, shortestS, 0.01)
	assert.InDelta(t, 1, longestS, 1e-9)
}
