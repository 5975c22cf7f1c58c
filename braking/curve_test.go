package braking_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/braking"
)

// levelCurve brakes at 1 m/s² towards position 1000.
func levelCurve(t *testing.T, targetMS, topMS float64) *braking.Curve {
	curve := new(braking.Curve)
	curve.Build(mustModel(t, tabled(0, 1)), braking.Emergency, nil, 1000, targetMS, topMS)
	return curve
}

func TestCurveOnTheLevel(t *testing.T) {
	curve := levelCurve(t, 10, 30)
	assert.Equal(t, 600.0, curve.StartM())
	for frontM, want := range map[float64]float64{599.99: inf, 600: 30, 850: 20, 1000: 10, 1e9: 10} {
		assert.Equal(t, want, curve.SpeedMS(frontM), frontM)
	}
}

func TestLimitByHand(t *testing.T) {
	curve := levelCurve(t, 10, 30)
	for name, c := range map[string]struct{ frontM, leadS, accelerationMS2, want float64 }{
		"steady: 20 m/s for 5 s ends at 850":         {750, 5, 0, 20},
		"from 16 to 20 m/s in 4 s ends at 850":       {778, 4, 1, 16},
		"from 22 to 20 m/s in 4 s ends at 850":       {766, 4, -0.5, 22},
		"steady, with the target inside the lead":    {960, 5, 0, 10},
		"speeding up, with the target inside it":     {982, 5, 1, 8},
		"slowing down, with the target inside it":    {978, 5, -1, 12},
		"even a standing train would come too fast":  {940, 20, 1, 0},
		"a standing train would end over the curve":  {790, 15, 1.2, 0},
		"a train from rest just reaches the target":  {968, 12, 1, 6},
		"at the target, whatever the train does":     {1000, 5, 1, 10},
		"past it":                                    {1001, 5, -1, 10},
		"the top speed ends its lead before a curve": {449, 5, 0, inf},
		"and just on it":                             {450, 5, 0, 30},
		"speeding up from the top, before the curve": {471, 4, 1, inf},
		"over the top by then, so short of StartM":   {476, 4, 1, 29},
		"slowing to the top, before the curve":       {471, 4, -1, inf},
		"and just onto it":                           {472, 4, -1, 34},
	} {
		assert.InDelta(t, c.want, curve.LimitMS(c.frontM, c.leadS, c.accelerationMS2), 1e-9, name)
	}
}

func TestATrainThatStopsWithinItsLead(t *testing.T) {
	assert.InDelta(t, 5, levelCurve(t, 0, 30).LimitMS(975, 20, -0.5), 1e-9)
}

func TestATargetAboveTheTopSpeedHasNoCurve(t *testing.T) {
	curve := levelCurve(t, 40, 30)
	assert.Equal(t, 1000.0, curve.StartM())
	assert.Equal(t, inf, curve.SpeedMS(999))
	assert.Equal(t, inf, curve.LimitMS(799, 5, 0))
	assert.Equal(t, 40.0, curve.LimitMS(801, 5, 0))
	assert.Equal(t, 39.0, curve.LimitMS(836, 4, 1))
	assert.Equal(t, 40.0, curve.SpeedMS(1000))
}

func TestACurveWithoutATopSpeed(t *testing.T) {
	curve := levelCurve(t, 0, inf)
	assert.Equal(t, -inf, curve.StartM())
	assert.Equal(t, 100.0, curve.SpeedMS(-4000))
	assert.Equal(t, 100.0, curve.LimitMS(-4500, 5, 0))
}

func TestTheZeroCurve(t *testing.T) {
	var curve braking.Curve
	assert.Equal(t, inf, curve.LimitMS(-1, 5, 0))
	assert.Zero(t, curve.LimitMS(0, 5, 0))
}

func TestTheCurveIsFlatWhereTheBrakeCannotHold(t *testing.T) {
	model := mustModel(t, tabled(0, 0.5))
	var curve braking.Curve
	curve.Build(model, braking.Emergency, profileOf(slopes(0, 0, 300, -60, 500, 0), 100), 1000, 0, 30)
	for frontM, want := range map[float64]float64{900: 10, 600: 20, 450: 20, 300: 20, 75: 25} {
		assert.InDelta(t, want, curve.SpeedMS(frontM), 1e-9, frontM)
	}
	assert.InDelta(t, 20, curve.LimitMS(400, 5, 0), 1e-9)
	assert.InDelta(t, -200, curve.StartM(), 1e-9)

	// With the descent going back for ever, the curve never reaches its top.
	curve.Build(model, braking.Emergency, profileOf(slopes(0, -60, 500, 0), 100), 1000, 0, 30)
	assert.Equal(t, -inf, curve.StartM())
	assert.InDelta(t, 20, curve.LimitMS(-1e9, 5, 0), 1e-9)
}

func TestTheCurveStaysUnderASpeedThatTheBrakeCannotHold(t *testing.T) {
	model := mustModel(t, tabled(0, 1, 72, 0.3, 108, 1))
	var curve braking.Curve
	curve.Build(model, braking.Emergency, profileOf(slopes(0, -40), 100), 1000, 0, 50)
	assert.InDelta(t, model.HoldKmh(-40)/3.6, curve.SpeedMS(-5000), 1e-9)
}

func TestABandTooNarrowToMeasure(t *testing.T) {
	var curve braking.Curve
	curve.Build(mustModel(t, tabled(0, 0.1, 1e-200, 1)), braking.Emergency, profileOf(slopes(0, 0, 500, -40), 100), 1000, 0, 50)
	assert.InDelta(t, 20, curve.SpeedMS(300), 1e-9)
}

func TestATargetBeyondTheKnownLineTakesTheNearestGradient(t *testing.T) {
	model := mustModel(t, regional())
	profile := profileOf(slopes(0, 8, 1000, -15), 160)
	for targetM, permille := range map[float64]float64{-5000: 8, 1e6: -15, 1000: 8} {
		var curve braking.Curve
		curve.Build(model, braking.Emergency, profile, targetM, 0, 44)
		want, err := model.DistanceM(braking.Emergency, 44, 0, permille)
		require.NoError(t, err)
		assert.InDelta(t, want, targetM-curve.StartM(), 1e-6)
	}
}

// drawTrain gives a train that holds a descent of 16‰, even with a derived service brake.
func drawTrain(t *rapid.T) braking.Train {
	train := braking.Train{
		LengthM:             float64(rapid.IntRange(20, 900).Draw(t, "length")),
		Kind:                braking.Kind(rapid.IntRange(1, 3).Draw(t, "kind")),
		BrakedPercent:       float64(rapid.IntRange(50, 250).Draw(t, "percent")),
		RotatingMassPercent: 10,
		HasRotatingMass:     rapid.Bool().Draw(t, "has rotating mass"),
	}
	for i := range rapid.IntRange(0, 4).Draw(t, "own bands") {
		train.Emergency.BuildUpS = 3
		train.Emergency.Bands = append(train.Emergency.Bands, braking.Band{
			FromKmh: float64(45 * i), DecelerationMS2: float64(rapid.IntRange(4, 15).Draw(t, "deceleration")) / 10,
		})
	}
	return train
}

// approach is a train on its way to a target, with both ways to judge it.
type approach struct {
	reference
	curve             braking.Curve
	targetM, targetMS float64
}

func drawApproach(t *rapid.T) *approach {
	train := drawTrain(t)
	a := &approach{
		reference: reference{
			model: mustModel(t, train), effort: braking.Effort(rapid.IntRange(0, 1).Draw(t, "effort")),
			lengthM: train.LengthM, gradients: drawGradients(t, 50, 16), stepS: 0.01,
		},
		targetM:  float64(rapid.IntRange(0, 3000).Draw(t, "target")),
		targetMS: rapid.SampledFrom([]float64{0, 0, 10, 35, 65, 105, 150}).Draw(t, "target km/h") / 3.6,
	}
	a.curve.Build(a.model, a.effort, profileOf(a.gradients, train.LengthM), a.targetM, a.targetMS, inf)
	return a
}

// The limit is both safe and tight: a little under it the train is down to the
// target speed in time, and a little over it the train is not.
func TestLimitAgreesWithNumericalIntegration(t *testing.T) {
	const marginMS = 0.05
	rapid.Check(t, func(t *rapid.T) {
		a := drawApproach(t)
		leadS := float64(rapid.IntRange(0, 60).Draw(t, "lead")) / 2
		accelerationMS2 := float64(rapid.IntRange(-10, 10).Draw(t, "acceleration")) / 10
		for _, distanceM := range []float64{5, 60, 400, 1500} {
			frontM := a.targetM - distanceM
			limitMS := a.curve.LimitMS(frontM, leadS, accelerationMS2)
			arrivalMS := func(speedMS float64) float64 { return a.arrivalMS(frontM, speedMS, leadS, accelerationMS2, a.targetM) }
			if limitMS > marginMS {
				require.LessOrEqual(t, arrivalMS(limitMS-marginMS), a.targetMS+1e-9+a.stepS*max(0, accelerationMS2), "%v m out", distanceM)
			}
			require.Greater(t, arrivalMS(limitMS+marginMS), max(0, a.targetMS-2*a.stepS), "%v m out", distanceM)
		}
	})
}

func TestLimitNeverRisesTowardsTheTargetOrWithAcceleration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawApproach(t)
		leadS := rapid.Float64Range(0, 40).Draw(t, "lead")
		last := inf
		for frontM := a.targetM - 3000; frontM < a.targetM+50; frontM += 23 {
			steady := a.curve.LimitMS(frontM, leadS, 0)
			require.LessOrEqual(t, steady, min(last, a.curve.SpeedMS(frontM))+1e-9)
			require.GreaterOrEqual(t, steady, a.targetMS-1e-9, "the target speed is never above the limit")
			require.LessOrEqual(t, a.curve.LimitMS(frontM, leadS, 0.5), steady+1e-9)
			require.GreaterOrEqual(t, a.curve.LimitMS(frontM, leadS, -0.5), steady-1e-9)
			last = steady
		}
	})
}

func TestATopSpeedOnlyCutsTheCurveShort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawApproach(t)
		topMS := a.targetMS + float64(rapid.IntRange(1, 40).Draw(t, "top over target"))
		var cut braking.Curve
		cut.Build(a.model, a.effort, profileOf(a.gradients, a.lengthM), a.targetM, a.targetMS, topMS)
		require.InDelta(t, topMS, a.curve.SpeedMS(cut.StartM()), 1e-6)
		for frontM := cut.StartM(); frontM < a.targetM; frontM += 97 {
			require.InDelta(t, a.curve.LimitMS(frontM, 7, 0.3), cut.LimitMS(frontM, 7, 0.3), 1e-6)
		}
	})
}

// FuzzCurve includes descents that no brake holds, and trains at the model's limits.
func FuzzCurve(f *testing.F) {
	f.Add(uint8(0), []byte{0, 0, 10, 200, 0, 130}, int16(900), uint8(0), uint8(50), int16(-40), uint8(20), int8(-30))
	f.Fuzz(func(t *testing.T, percent uint8, line []byte, targetM int16, targetMS, topMS uint8, frontM int16, leadS uint8, acceleration int8) {
		var gradients []braking.Gradient
		fromM := 0.0
		for ; len(line) >= 2; line = line[2:] {
			fromM += float64(line[0]) - 20
			gradients = append(gradients, braking.Gradient{FromM: fromM, Permille: float64(int8(line[1]))})
		}
		model := mustModel(t, braking.Train{LengthM: 200, Kind: braking.FreightG, BrakedPercent: float64(30 + percent%221)})
		var curve braking.Curve
		curve.Build(model, braking.Emergency, profileOf(gradients, 200), float64(targetM), float64(targetMS), float64(topMS))
		require.LessOrEqual(t, curve.StartM(), float64(targetM))
		limitMS := curve.LimitMS(float64(frontM), float64(leadS)/4, float64(acceleration)/50)
		require.False(t, math.IsNaN(limitMS) || limitMS < 0, limitMS)
	})
}
