package recording

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/supervisor"
)

func TestEachVehicleIsARun(t *testing.T) {
	const header = "Treno,time_s,position_m,speed_kmh\n"
	for name, rows := range map[string]string{
		"by turns":             "R1,0,0,36\n9524,0,500,72\nR1,1,10,36\n9524,1,520,72\n",
		"one, then the next":   "R1,0,0,36\nR1,1,10,36\n9524,0,500,72\n9524,1,520,72\n",
		"soiled, with a total": "R1,0,0,36\n\x1b[1mR1\x00,1,10,36\n9524,0,500,72\n9524,1,520,72\nTotal,2,1030,216\n",
		"named once":           "R1,0,0,36\n,1,10,36\n9524,0,500,72\n,1,520,72\n",
	} {
		runs := readRuns(t, header+rows)
		require.Len(t, runs, 2, name)
		assert.Equal(t, []string{"R1", "9524"}, []string{runs[0].Vehicle, runs[1].Vehicle}, name)
		assert.Equal(t, [][3]float64{{0, 0, 36}, {1, 10, 36}}, runs[0].motion(), name)
		assert.Equal(t, [][3]float64{{0, 500, 72}, {1, 520, 72}}, runs[1].motion(), name)

		chosen, err := tryRuns(header+rows, Options{Vehicle: "9524"})
		require.NoError(t, err)
		require.Len(t, chosen, 1)
		assert.Equal(t, runs[1].samples, chosen[0].samples, name)
	}
	_, err := tryRuns(twoRows, Options{Vehicle: "R1"})
	require.ErrorContains(t, err, "names no vehicles")
}

func TestALoadedSaveBeginsAnotherRun(t *testing.T) {
	for _, form := range append([]string{speeds}, placedForms...) {
		for _, stepS := range []float64{0.05, 1, 5} {
			first, second := drive(stepS, 0, 90, 100, 90, 130, 40), drive(stepS, 0, 90, 30, 90, 60, 60, 150, 60)
			second = second[slices.IndexFunc(second, func(p point) bool { return p.timeS >= 20 }):]
			label := fmt.Sprintf("%s every %v s", form, stepS)
			runs := readRuns(t, write(form, slices.Concat(first, second)))
			require.Len(t, runs, 2, label)
			assert.Equal(t, []int{len(first), len(second)}, []int{len(runs[0].samples), len(runs[1].samples)}, label)
			assert.InDelta(t, 20, runs[1].samples[0].TimeS, 0.01, label)
			assert.Empty(t, slices.Concat(runs[0].faults(), runs[1].faults()), label)
		}
	}
}

func TestAPauseIsCutOut(t *testing.T) {
	for _, form := range []string{full, mapSpeed} {
		for _, c := range []struct{ stepS, pauseS, atS float64 }{{2, 2, 20}, {1, 40, 50}, {0.1, 300, 20}, {1, 30, 220}} {
			points := journey(c.stepS)
			at := slices.IndexFunc(points, func(p point) bool { return p.timeS >= c.atS-1e-6 })
			paused := slices.Clone(points[:at+1])
			for s := c.stepS; s < c.pauseS+1e-6; s += c.stepS {
				paused = append(paused, point{points[at].timeS + s, points[at].alongM, 0, points[at].kmh})
			}
			for _, p := range points[at+1:] {
				paused = append(paused, point{p.timeS + c.pauseS, p.alongM, 0, p.kmh})
			}
			got := read(t, write(form, paused))
			assert.Equal(t, []string{FaultPause}, got.faults(), "%s %v", form, c)
			assert.Equal(t, read(t, write(form, points)).motion(), got.motion(), "%s %v", form, c)
		}
	}
}

func TestAFixThatFreezesAndLeapsOnIsNoPause(t *testing.T) {
	points := journey(1)
	for i := 10; i < 30; i++ {
		points[i].alongM = points[9].alongM
	}
	got := read(t, write(mapSpeed, points))
	assert.NotContains(t, got.faults(), FaultPause)
	assert.InDelta(t, 3000, got.last().DistanceM, 15)
}

func TestSurgesThatNoTrainCouldMakeAreFaults(t *testing.T) {
	for name, c := range map[string]struct {
		forms []string
		knots []float64
	}{
		"a step that fades":              {[]string{speeds, full, mapSpeed, mapOnly}, []float64{0, 100, 30, 100, 31, 150, 55, 100, 90, 100}},
		"an even step, soon undone":      {[]string{mapSpeed, mapOnly}, []float64{0, 100, 30, 100, 31, 150, 50, 150, 51, 100, 90, 100}},
		"one fast second":                {[]string{full}, []float64{0, 100, 30, 100, 31, 160, 32, 100, 60, 100}},
		"a fix that lags and catches up": {[]string{mapOnly}, []float64{0, 100, 30, 100, 31, 40, 55, 40, 56, 100, 60, 100, 66, 330, 72, 100, 99, 100}},
		"one that catches up gently":     {[]string{mapOnly}, []float64{0, 100, 30, 100, 31, 40, 55, 40, 56, 100, 60, 100, 85, 155, 110, 100, 130, 100}},
		"one that lags gently":           {[]string{mapOnly}, []float64{0, 100, 20, 100, 25, 85, 80, 85, 81, 170, 93, 170, 94, 100, 160, 100}},
		"one that catches up evenly":     {[]string{mapOnly, mapSpeed}, []float64{0, 100, 30, 100, 31, 50, 55, 50, 56, 150, 80, 150, 81, 100, 130, 100}},
	} {
		for _, form := range c.forms {
			got := read(t, write(form, drive(1, c.knots...)))
			assert.Contains(t, got.faults(), FaultSpeed, "%s, %s", name, form)
			assert.InDelta(t, 100, got.topKmh(), 4, "%s, %s", name, form)
		}
	}
}

func TestOverspeedsBesideAFlawSurvive(t *testing.T) {
	for name, knots := range map[string][]float64{
		"a brisk train":                {0, 100, 30, 100, 45, 150, 70, 100, 90, 100},
		"a step that stays up":         {0, 100, 30, 100, 31, 140, 130, 150},
		"after a speed that drops out": {0, 150, 30, 150, 31, 0, 40, 0, 41, 149, 45, 150, 90, 0},
	} {
		for _, form := range []string{speeds, mapSpeed} {
			got := read(t, write(form, drive(1, knots...)))
			got.samples = got.samples[35:]
			assert.InDelta(t, 150, got.topKmh(), 0.5, "%s, %s", name, form)
		}
	}
}

func TestReverseIsToldByAColumnOrASign(t *testing.T) {
	const f, r = supervisor.ReverserForward, supervisor.ReverserReverse
	for name, c := range map[string]struct{ header, rows string }{
		"signed speed":       {"position_m,speed_kmh", "0,7.2 10,7.2 15,0 10,-7.2 0,-7.2"},
		"signed speed alone": {"speed_kmh", "7.2 7.2 0 -7.2 -7.2"},
		"column":             {"position_m,speed_kmh,Invertitore", "0,7.2,A 10,7.2,avanti 15,0,N 10,7.2,I 0,7.2,-1"},
		"distance that adds": {"distance_m,speed_kmh,reverser", "0,7.2,F 10,7.2,F 15,0,F 20,7.2,R 30,7.2,R"},
	} {
		content := "time_s," + c.header + "\n"
		for i, row := range strings.Fields(c.rows) {
			content += fmt.Sprintf("%d,%s\n", 5*i, row)
		}
		got := read(t, content)
		assert.True(t, got.HasReverser, name)
		assert.Equal(t, []supervisor.Reverser{f, r}, []supervisor.Reverser{got.samples[1].Reverser, got.last().Reverser}, name)
		assert.InDelta(t, 0, got.last().PositionM, 0.01, name)
	}
	fromTheOtherCab := read(t, "time_s,speed_kmh\n0,-90\n4,-90\n").last()
	assert.Equal(t, f, fromTheOtherCab.Reverser)
	assert.InDelta(t, 100, fromTheOtherCab.PositionM, 0.01)
}
