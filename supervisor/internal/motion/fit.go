package motion

import "math"

// This file estimates speed and acceleration from one series.
//
// A window is two neighbouring runs of blocks, and the difference of their means gives an
// acceleration. A short window is noisy, and a long one is out of date. But a brake lets
// go only so fast, so every window gives a bound on the acceleration now: what it measured,
// plus its noise, plus what the brake can have released since. The lowest bound is used.

const (
	// The bounds allow this many deviations of noise. That is few, because they are taken
	// anew several times a second, and the brake comes at the first one that is too high.
	accelerationSigmas, speedSigmas = 1, 1.5
	// What is sureSigmas away is not noise.
	sureSigmas = 5
	// slightSlide is the share of its speed that a wheel loses in a slight slide, at most.
	slightSlide = 0.05
	// drivingMS3 is how fast an acceleration changes in everyday driving.
	drivingMS3 = 0.15
	// unknownMS2 is more than any train accelerates.
	unknownMS2 = 20
)

// windowSizes are the numbers of blocks in each half of a window.
var windowSizes = [...]int{1, 2, 3, 4, 6, 8, 11}

// source is a series with the law of its errors, and the factor that corrects its speeds.
type source struct {
	*series
	// A mean of n blocks is out by whiteMS/√n, as speeds are, and by edgeMS/n, as distances are.
	whiteMS, edgeMS, scale float64
}

func (s *source) errorMS(blocks int) float64 {
	n := float64(blocks)
	return math.Sqrt(float64(square(s.whiteMS)/n) + square(s.edgeMS/n))
}

// fit returns the estimate at nowS. Suspect blocks are left out. No release of the brake is
// assumed during a slight slide, or every steady driver whose wheels creep would be braked.
func (s *source) fit(nowS, releaseMS3 float64) Estimate {
	// Traction counts as steady once it has lasted steadyS. A brake is believed to have let go
	// faster than it should, if a window of half a second or more shows that by releasedMS2.
	const steadyS, releasedMS2 = 2.5, 0.2
	blocks := s.blocks[s.suspect:s.count]
	suspectS := s.blocks[0].timeS - blocks[0].timeS
	if s.suspect > 0 && s.blocks[s.suspect/2].speedMS < (1-slightSlide)*along(&blocks[1], &blocks[0], s.blocks[s.suspect/2].timeS) {
		suspectS = 0
	}
	// sums[i] has the first i blocks' durations, and their ages and speeds weighted by those.
	var sums [maxBlocks + 1]block
	for i, b := range blocks {
		sum := &sums[i]
		sums[i+1] = block{sum.timeS + float64((nowS-b.timeS)*b.durationS), sum.durationS + b.durationS, sum.speedMS + float64(b.speedMS*b.durationS)}
	}
	mean := func(from, to *block) (ageS, speedMS float64) {
		share := 1 / (to.durationS - from.durationS)
		return float64((to.timeS - from.timeS) * share), float64((to.speedMS - from.speedMS) * share)
	}

	e := Estimate{SpeedMS: blocks[0].speedMS, SteadyMS2: unknownMS2, CoastingMS2: unknownMS2, FromMS: blocks[0].speedMS}
	leastSpeedErrorMS, leastErrorMS2, sureMS2 := math.Inf(1), math.Inf(1), math.Inf(-1)
	for _, size := range windowSizes {
		if 2*size > len(blocks) {
			break
		}
		newerS, newerMS := mean(&sums[0], &sums[size])
		olderS, olderMS := mean(&sums[size], &sums[2*size])
		ageS, apartS, errorMS := float64((newerS+olderS)/2), olderS-newerS, s.errorMS(size)
		slopeMS2, errorMS2 := (newerMS-olderMS)/apartS, 1.6*errorMS/apartS

		if boundMS2 := slopeMS2 + float64(accelerationSigmas*errorMS2) + float64(releaseMS3*(ageS-suspectS)); boundMS2 < e.CoastingMS2 {
			e.CoastingMS2, e.AgeS, e.FromMS = boundMS2, ageS, olderMS
		}
		if totalMS2 := float64(2*errorMS2) + float64(drivingMS3*ageS); totalMS2 < leastErrorMS2 {
			leastErrorMS2, e.AccelerationMS2, e.ErrorMS2 = totalMS2, slopeMS2, errorMS2
		}
		if totalMS := float64(speedSigmas*(errorMS+float64(errorMS2*newerS/2))) + float64(drivingMS3*ageS*newerS/2); totalMS < leastSpeedErrorMS {
			leastSpeedErrorMS, e.SpeedMS = totalMS, float64(s.scale*newerMS)+float64(slopeMS2*newerS)+totalMS
		}
		if size <= 2 || ageS < steadyS {
			e.SteadyMS2 = min(e.SteadyMS2, slopeMS2-float64(2*errorMS2))
		}
		if apartS > 0.55 && math.IsInf(sureMS2, -1) {
			sureMS2 = slopeMS2 - float64(sureSigmas*errorMS2) - releasedMS2
		}
	}
	if e.CoastingMS2 = max(e.CoastingMS2, sureMS2); !s.noise.known() {
		e.SteadyMS2 = 0
	}
	return e
}
