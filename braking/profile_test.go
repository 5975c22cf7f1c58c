package braking_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/braking"
)

func profileOf(gradients []braking.Gradient, lengthM float64) *braking.Profile {
	profile := new(braking.Profile)
	profile.Set(gradients, lengthM)
	return profile
}

// slopes takes pairs of a position and a gradient.
func slopes(values ...float64) []braking.Gradient {
	var gradients []braking.Gradient
	for i := 0; i < len(values); i += 2 {
		gradients = append(gradients, braking.Gradient{FromM: values[i], Permille: values[i+1]})
	}
	return gradients
}

// drawGradients uses a coarse grid, so that front and tail often meet a change together.
func drawGradients(t *rapid.T, gridM, steepest float64) []braking.Gradient {
	gradients := make([]braking.Gradient, rapid.IntRange(0, 20).Draw(t, "gradients"))
	fromM := gridM * float64(rapid.IntRange(-5, 5).Draw(t, "first"))
	for i := range gradients {
		gradients[i] = braking.Gradient{FromM: fromM, Permille: steepest * float64(rapid.IntRange(-4, 4).Draw(t, "slope")) / 4}
		fromM += gridM * float64(rapid.IntRange(1, 5).Draw(t, "length"))
	}
	return gradients
}

func TestNoGradientIsLevel(t *testing.T) {
	emptied := profileOf(slopes(0, -20, 500, 5), 100)
	emptied.Set(nil, 100)
	for _, profile := range []*braking.Profile{new(braking.Profile), emptied} {
		assert.Equal(t, slopes(-inf, 0), profile.Segments())
		assert.Zero(t, profile.LowestPermille(-inf, inf))
		assert.Zero(t, profile.MeanPermille(5))
	}
}

func TestADescentCountsUntilTheTailHasLeftIt(t *testing.T) {
	// The rise at 1500 is one metre long, and the train never stands on it alone.
	profile := profileOf(slopes(0, 2, 1000, -10, 1500, 30, 1501, -4, 2000, 6), 300)
	assert.Equal(t, slopes(-inf, 2, 1000, -10, 1800, -4, 2300, 6), profile.Segments())
	assert.Equal(t, -10.0, profile.LowestPermille(-inf, inf))
	assert.InDelta(t, (200*2-100*10)/300.0, profile.MeanPermille(1100), 1e-12)
}

func TestALaterGradientOverridesEarlierOnes(t *testing.T) {
	assert.Equal(t, slopes(-inf, 1, 100, -3), profileOf(slopes(0, 1, 100, -9, 200, -20, 100, -3), 50).Segments())
	assert.Equal(t, slopes(-inf, 7), profileOf(slopes(0, -1, 0, 7), 50).Segments())
}

func TestTheFirstGradientMayBeginAtMinusInfinity(t *testing.T) {
	profile := profileOf(slopes(-inf, 2, 1000, -10), 200)
	assert.InDelta(t, -4, profile.MeanPermille(1100), 1e-12)
}

func TestProfileAgreesWithASearchOfEveryGradient(t *testing.T) {
	var profile braking.Profile // reused, as a supervisor does
	rapid.Check(t, func(t *rapid.T) {
		gradients := drawGradients(t, 2, 40)
		lengthM := float64(rapid.IntRange(1, 24).Draw(t, "train"))
		spanM := float64(rapid.IntRange(0, 20).Draw(t, "span"))
		profile.Set(gradients, lengthM)

		want := []braking.Gradient{{FromM: -inf, Permille: lowestBetween(gradients, -100, -100)}}
		for frontM := -20.0; frontM < 250; frontM++ {
			if lowest := lowestBetween(gradients, frontM-lengthM, frontM); lowest != want[len(want)-1].Permille {
				want = append(want, braking.Gradient{FromM: frontM, Permille: lowest})
			}
			require.Equal(t, lowestBetween(gradients, frontM-lengthM, frontM+spanM), profile.LowestPermille(frontM, frontM+spanM))

			mean := 0.0
			overlaps(gradients, frontM-lengthM, frontM, func(permille, sharedM float64) { mean += permille * sharedM / lengthM })
			require.InDelta(t, mean, profile.MeanPermille(frontM), 1e-9)
		}
		require.Equal(t, want, profile.Segments())
	})
}
