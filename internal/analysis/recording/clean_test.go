package recording

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// point is a sample of a made-up trip. acrossM is for maps.
type point struct{ timeS, alongM, acrossM, kmh float64 }

// drive samples a motion given as pairs of seconds and km/h, joined by straight lines.
func drive(stepS float64, knots ...float64) []point {
	var points []point
	alongM := 0.0
	for i := 2; i < len(knots); i += 2 {
		fromS, fromKmh, toS, toKmh := knots[i-2], knots[i-1], knots[i], knots[i+1]
		for timeS := float64(len(points)) * stepS; timeS <= toS+1e-9; timeS = float64(len(points)) * stepS {
			kmh := fromKmh + (toKmh-fromKmh)*(timeS-fromS)/(toS-fromS)
			points = append(points, point{timeS: timeS, alongM: alongM + (fromKmh+kmh)/2/3.6*(timeS-fromS), kmh: max(kmh, 0)})
		}
		alongM += (fromKmh + toKmh) / 2 / 3.6 * (toS - fromS)
	}
	return points
}

// The sets of columns that a recording can have.
const (
	full     = "position_m,speed_kmh"
	along    = "position_m"
	speeds   = "speed_kmh"
	mapOnly  = "lat,lon"
	mapSpeed = "lat,lon,speed_kmh"
)

var placedForms = []string{full, along, mapOnly, mapSpeed}

func write(form string, points []point) string {
	const metresPerDegree = 111195.08
	var b strings.Builder
	b.WriteString("time_s," + form + "\n")
	for _, p := range points {
		fmt.Fprintf(&b, "%.2f", p.timeS)
		if strings.Contains(form, along) {
			fmt.Fprintf(&b, ",%.2f", p.alongM)
		}
		if strings.Contains(form, mapOnly) {
			fmt.Fprintf(&b, ",%.8f,%.8f", 45+p.alongM/metresPerDegree, 9+p.acrossM/metresPerDegree*math.Sqrt2)
		}
		if strings.Contains(form, speeds) {
			fmt.Fprintf(&b, ",%.2f", p.kmh)
		}
		b.WriteString("\n")
	}
	return b.String()
}

func TestSoundFilePassesUntouched(t *testing.T) {
	require.NoError(t, flag.Set("rapid.seed", "1"))
	rapid.Check(t, func(t *rapid.T) {
		// Changes take from a tenth of a second, as in a hand-made file, to minutes.
		startKmh := float64(rapid.IntRange(0, 20).Draw(t, "start") * 10)
		knots := []float64{0, startKmh, 10, startKmh}
		for range rapid.IntRange(1, 6).Draw(t, "legs") {
			changeS := rapid.SampledFrom([]float64{0.1, 1, 7, 30, 100}).Draw(t, "change")
			kmh := float64(rapid.IntRange(0, 20).Draw(t, "speed") * 10)
			endS := knots[len(knots)-2] + changeS
			knots = append(knots, endS, kmh, endS+float64(rapid.IntRange(21, 60).Draw(t, "hold")), kmh)
		}
		content := write(full, drive(rapid.SampledFrom([]float64{0.1, 0.5, 1, 2, 10}).Draw(t, "step"), knots...))
		got, err := tryRead(content)
		require.NoError(t, err)
		for _, s := range got.samples {
			for _, f := range s.Faults {
				require.Contains(t, f.Message, "it is believed", "a step that no train could make is listed, and nothing else is")
			}
		}
		var points []point
		for _, s := range got.samples {
			points = append(points, point{timeS: s.TimeS, alongM: s.PositionM, kmh: s.SpeedKmh})
		}
		require.Equal(t, content, write(full, points))
	})
}

func TestIrregularHandMadeFilePassesUntouched(t *testing.T) {
	got := read(t, "time_s,position_m,speed_kmh\n0,0,0\n1,0.3,2\n120,2000,0\n125,2000,0\n126,2010,72\n300,5490,72\n")
	require.Equal(t, [][3]float64{{0, 0, 0}, {1, 0.3, 2}, {120, 2000, 0}, {125, 2000, 0}, {126, 2010, 72}, {300, 5490, 72}}, got.motion())
}

// journey stops, stands for a minute, and runs 3 000 m in all at up to 90 km/h.
func journey(stepS float64) []point {
	return drive(stepS, 0, 90, 40, 90, 80, 0, 140, 0, 180, 90, 220, 90)
}

func TestFlawsAreListedAndNeverBecomeSpeedOrDistance(t *testing.T) {
	shift := func(fromS, toS, byM float64) func([]point) []point {
		return func(points []point) []point {
			for i := range points {
				if points[i].timeS >= fromS && points[i].timeS <= toS {
					points[i].alongM += byM
				}
			}
			return points
		}
	}
	at := func(points []point, timeS float64) int {
		return slices.IndexFunc(points, func(p point) bool { return p.timeS >= timeS })
	}
	for name, c := range map[string]struct {
		fault string
		spoil func([]point) []point
	}{
		"one wild position":   {FaultJump, shift(20, 20, 800)},
		"one position behind": {FaultJump, shift(20, 20, -800)},
		"wild first position": {FaultJump, shift(0, 0, 5000)},
		"wild last position":  {FaultJump, shift(220, 220, 5000)},
		"a stray stretch":     {FaultJump, shift(20, 24, 300)},
		"a lasting jump":      {FaultJump, shift(20, 999, 2900)},
		"a small jump":        {FaultJump, shift(20, 999, 90)},
		"a reset":             {FaultJump, shift(190, 999, -2000)},
		"a jump at rest":      {FaultJump, shift(100, 100, 60)},
		"a gap":               {FaultGap, func(p []point) []point { return slices.Delete(p, at(p, 10), at(p, 35)) }},
		"a gap over a stop":   {FaultGap, func(p []point) []point { return slices.Delete(p, at(p, 30), at(p, 190)) }},
		"a row twice":         {FaultRepeatedTime, func(p []point) []point { return slices.Insert(p, at(p, 20), p[at(p, 20)]) }},
		"a time twice":        {FaultRepeatedTime, func(p []point) []point { p[21].timeS = p[20].timeS; return p }},
		"a block twice":       {FaultRepeatedTime, func(p []point) []point { return slices.Insert(p, 30, slices.Clone(p[20:30])...) }},
		"rows swapped":        {FaultTimeOrder, func(p []point) []point { p[20], p[21] = p[21], p[20]; return p }},
		"one wild time":       {FaultTimeOrder, func(p []point) []point { p[20].timeS += 1e7; return p }},
		"clock set back": {FaultTimeOrder, func(p []point) []point {
			for i := 20; i < len(p); i++ {
				p[i].timeS -= 3600
			}
			return p
		}},
		"wander at rest": {FaultWander, func(p []point) []point {
			random := rand.New(rand.NewPCG(1, 2))
			for i := at(p, 82); i < at(p, 138); i++ {
				p[i].alongM += 2 * random.NormFloat64()
				p[i].acrossM += 2 * random.NormFloat64()
			}
			return p
		}},
	} {
		for _, form := range placedForms {
			for _, stepS := range []float64{0.2, 1} {
				label := fmt.Sprintf("%s, %s, every %v s", name, form, stepS)
				got, err := tryRead(write(form, c.spoil(journey(stepS))))
				if assert.NoError(t, err, label) {
					assert.Contains(t, got.faults(), c.fault, label)
					assert.InDelta(t, 90, got.topKmh(), 1, label)
					assert.InDelta(t, 3000, got.last().DistanceM, 15, label)
					assert.InDelta(t, 220, got.last().TimeS, 0.01, label)
				}
			}
		}
	}
}

func TestJumpLeftOutOfADerivedSpeedIsListed(t *testing.T) {
	for _, form := range []string{along, mapOnly} {
		points := journey(1)
		for i := 20; i < len(points); i++ {
			points[i].alongM += 15
		}
		got := read(t, write(form, points))
		assert.Equal(t, []string{FaultJump}, got.faults(), form)
		assert.InDelta(t, 90, got.topKmh(), 0.5, form)
		assert.InDelta(t, 3000, got.last().DistanceM, 5, form)
	}
}

func TestGapInWhichTheTrainGetsNowhereIsNoDistance(t *testing.T) {
	for _, form := range placedForms {
		points := drive(1, 0, 36, 40, 36)
		for i := 20; i < len(points); i++ {
			points[i].timeS += 3600
		}
		assert.InDelta(t, 400, read(t, write(form, points)).last().DistanceM, 1, form)
	}
}

func TestSpeedSpikesAreFaults(t *testing.T) {
	for _, form := range []string{full, speeds, mapSpeed} {
		for _, spike := range [][]float64{{140}, {808}, {0}, {300, 310}} {
			for _, i := range []int{0, 20, 221 - len(spike)} {
				if i != 20 && spike[0] < 300 {
					continue // With one neighbour, it takes more to tell.
				}
				points := journey(1)
				for j, kmh := range spike {
					points[i+j].kmh = kmh
				}
				got := read(t, write(form, points))
				assert.Equal(t, []string{FaultSpeed}, got.faults(), "%s %v at %d", form, spike, i)
				assert.InDelta(t, 90, got.samples[i].SpeedKmh, 0.1, "%s %v at %d", form, spike, i)
			}
		}
	}
}

func TestShortRealOverspeedSurvives(t *testing.T) {
	for _, form := range append([]string{speeds}, placedForms...) {
		for _, stepS := range []float64{0.1, 0.5, 1} {
			got := read(t, write(form, drive(stepS, 0, 100, 30, 100, 33, 108, 36, 100, 60, 100)))
			// From positions alone, the most that is proved is a step's mean speed.
			assert.InDelta(t, 108, got.topKmh(), 1.4, "%s every %v s", form, stepS)
			assert.Empty(t, got.faults())
		}
	}
	got := read(t, write(mapOnly, drive(1, 0, 100, 30, 100, 30.001, 130, 33, 130, 33.001, 100, 60, 100)))
	assert.InDelta(t, 130, got.topKmh(), 0.2, "three even seconds in a hand-made file")
	got = read(t, write(along, drive(10, 0, 100, 30, 100, 30.1, 120, 40, 120, 40.1, 100, 90, 100)))
	assert.InDelta(t, 120, got.topKmh(), 0.2, "one fast leg between sparse positions")
}

func TestNoisyFixesGiveTrueFigures(t *testing.T) {
	for seed := range uint64(5) {
		for _, form := range placedForms {
			for _, stepS := range []float64{0.2, 1} {
				random := rand.New(rand.NewPCG(seed, 7))
				points := journey(stepS)
				for i := range points {
					points[i].alongM += 3 * random.NormFloat64()
					points[i].acrossM += 3 * random.NormFloat64()
				}
				got, label := read(t, write(form, points)), fmt.Sprintf("seed %d, %s every %v s", seed, form, stepS)
				assert.InDelta(t, 90, got.topKmh(), 3, label)
				assert.InDelta(t, 3000, got.last().DistanceM, 45, label)
				assert.Zero(t, got.samples[int(110/stepS)].SpeedKmh, label)
			}
		}
	}
}

func TestFixSlowerThanTheLogger(t *testing.T) {
	points := journey(0.1)
	for i := range points {
		points[i].alongM = points[i/10*10].alongM
	}
	for _, form := range placedForms {
		got := read(t, write(form, points))
		assert.InDelta(t, 90, got.topKmh(), 1, form)
		assert.InDelta(t, 3000, got.last().DistanceM, 15, form)
	}
}

func TestPositionsToTheHundredMetres(t *testing.T) {
	points := drive(1, 0, 90, 42, 90, 82, 0, 140, 0, 180, 90, 220, 90)
	for i := range points {
		points[i].alongM = math.Floor((points[i].alongM+60)/100) * 100
	}
	got := read(t, write(full, points))
	require.Empty(t, got.faults())
	require.InDelta(t, 3110, got.last().PositionM, 25)
}

func TestCoarseClockHidesNoPeak(t *testing.T) {
	got := read(t, "time_s,speed_kmh\n0,103\n0,104\n1,104\n1,106\n2,104\n2,400\n")
	require.InDelta(t, 106, got.topKmh(), 0)
	require.Equal(t, []string{FaultRepeatedTime}, got.faults())
}

func TestRunningBackwardsIsKept(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		points := drive(0.5, 0, 0, 5, 0, 15, 3.6, 25, 3.6)
		for i := range points {
			points[i].alongM, points[i].kmh = 500-points[i].alongM, sign*points[i].kmh
		}
		got := read(t, write(full, points))
		require.InDelta(t, 485, got.last().PositionM, 0.01)
		require.InDelta(t, 15, got.last().DistanceM, 0.01)
		require.Empty(t, got.faults())
	}
}
