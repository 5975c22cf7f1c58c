package motion

import (
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Estimate is what is known of the train's speed and acceleration.
type Estimate struct {
	// SpeedMS is the highest that the speed may be.
	SpeedMS float64
	// AccelerationMS2 is the best estimate, and ErrorMS2 its deviation.
	AccelerationMS2, ErrorMS2 float64
	// SteadyMS2 is an acceleration that the train has surely kept up for the last few seconds.
	SteadyMS2 float64
	// CoastingMS2 is the highest that the acceleration would be now without traction. It
	// was measured AgeS ago, at speeds up to FromMS, and allows for a release of the brake since.
	CoastingMS2, AgeS, FromMS float64
}

// estimator works out speed and acceleration from whatever the readings have. It learns
// how noisy the speeds and the odometer are, and goes by the better of the two.
type estimator struct {
	bySpeed, byOdometer series
	// open gathers the readings of the next block, each weighted by its step, and movedM their distance.
	open   block
	movedM float64
	// These are the distance by the speeds and by the odometer, both fading. Their ratio calibrates the odometer.
	speedsM, odometerM float64
	// resolutionMS is the step to which speeds are rounded. It shows as a change between two repeats.
	resolutionMS float64
	changesMS    [2]float64
	// Until slipperyS, the wheels have slid too recently for the odometer to be used.
	slipperyS float64

	// fitted is the estimate at the end of the last block, at fittedS. gripMS is the
	// speed of the last block in which the wheel surely gripped.
	fitted          Estimate
	fittedS, gripMS float64
	sliding         bool
	// speedErrorMS is the deviation of a block of speeds.
	speedErrorMS float64

	given givenAcceleration
	now   Estimate
}

func (e *estimator) begin(nowS float64, r Reading) {
	speedMS := r.SpeedKmh / rule.KmhPerMS
	*e = estimator{fittedS: nowS, slipperyS: nowS, fitted: Estimate{SpeedMS: speedMS, CoastingMS2: unknownMS2, FromMS: speedMS}}
	e.given.lastMS2, e.given.smoothMS2 = r.AccelerationMS2, r.AccelerationMS2
	e.bySpeed.add(block{nowS, blockS, speedMS}, 0, false)
}

// take takes a reading, stepS and movedM after the last one. releaseMS3 is how fast the
// brake can let go. It returns the distance that a slide has left uncounted.
func (e *estimator) take(nowS, stepS, movedM, earlierKmh float64, r Reading, releaseMS3 float64) (slidM float64) {
	speedMS, earlierMS := r.SpeedKmh/rule.KmhPerMS, earlierKmh/rule.KmhPerMS
	if stepS > 0 {
		e.noteChange(math.Abs(speedMS - earlierMS))
	}
	e.open.durationS += stepS
	e.open.timeS += float64((nowS - e.fittedS) * stepS)
	e.open.speedMS += float64(speedMS * stepS)
	if e.movedM += math.Abs(movedM); e.open.durationS >= blockS-rule.TimeSlackS {
		slidM = e.closeBlock(nowS, releaseMS3)
	}

	n, sinceS := &e.now, nowS-e.fittedS
	*n = e.fitted
	if n.CoastingMS2 += float64(releaseMS3 * sinceS); r.HasAcceleration {
		e.given.take(n, r.AccelerationMS2, stepS, earlierMS, releaseMS3)
	}
	n.SpeedMS += float64(n.AccelerationMS2 * sinceS)

	// The estimate stays within the noise of the reading, unless that may be of a sliding wheel.
	highestMS, slackMS := speedMS, float64(sureSigmas*e.speedErrorMS)
	if (e.sliding || sinceS > 0) && stepS > 0 && speedMS > (1-deepestSlide)*n.SpeedMS {
		highestMS = max(speedMS, e.gripMS)
	}
	if n.SpeedMS = max(min(n.SpeedMS, highestMS+slackMS), speedMS-slackMS, 0); speedMS == 0 {
		n.SpeedMS = 0
	}
	return slidM
}

func (e *estimator) noteChange(changeMS float64) {
	const wholeMS, coarsestMS = 1 / rule.KmhPerMS, 2 / rule.KmhPerMS
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	switch stair := e.changesMS[0]; {
	case changeMS == 0 && e.changesMS[1] == 0 && stair > 0 && stair <= coarsestMS:
		e.resolutionMS = stair
	case near(changeMS, e.changesMS[1]) && near(math.Abs(stair-changeMS), wholeMS) && near(math.Round(changeMS/wholeMS), changeMS/wholeMS):
		// Under steady braking, long steps repeat no speed. Whole km/h then fall by 2, 1, 2 or the like.
		e.resolutionMS = wholeMS
	case changeMS > 0 && changeMS < e.resolutionMS/2:
		e.resolutionMS = 0
	}
	e.changesMS = [2]float64{changeMS, e.changesMS[0]}
}

// sources turns the noise of each series into the error of its blocks. A residual is a
// second difference of speeds, or a third difference of distances.
func (e *estimator) sources() (bySpeed, byOdometer source) {
	bySpeed = source{&e.bySpeed, max(e.bySpeed.noise.deviation()/math.Sqrt(6), e.resolutionMS/math.Sqrt(12)), 0, 1}
	byOdometer = source{&e.byOdometer, 0, e.byOdometer.noise.deviation() / math.Sqrt(10), 1}
	if e.odometerM > 1 {
		byOdometer.scale = e.speedsM / e.odometerM
	}
	return bySpeed, byOdometer
}

func (e *estimator) closeBlock(nowS, releaseMS3 float64) (slidM float64) {
	const calibrationS, slipperyForS, realSlideM = 20, 30, 0.1
	durationS := e.open.durationS
	sent := block{e.fittedS + e.open.timeS/durationS, durationS, e.open.speedMS / durationS}
	counted := block{nowS - float64(durationS/2), durationS, e.movedM / durationS}
	e.open, e.movedM, e.fittedS = block{}, 0, nowS

	bySpeed, byOdometer := e.sources()
	e.speedErrorMS = bySpeed.whiteMS
	slidM = e.bySpeed.add(sent, bySpeed.whiteMS, sent.timeS < nowS-rule.TimeSlackS)
	countedSlidM := e.byOdometer.add(counted, byOdometer.edgeMS, true)
	if e.bySpeed.suspect+e.byOdometer.suspect == 0 && slidM+countedSlidM == 0 {
		keep := calibrationS / (calibrationS + durationS)
		e.speedsM = float64(keep*e.speedsM) + float64((sent.speedMS+float64(e.fitted.AccelerationMS2*(counted.timeS-sent.timeS)))*durationS)
		e.odometerM = float64(keep*e.odometerM) + float64(counted.speedMS*durationS)
	}
	if slidM > realSlideM+float64(sureSigmas*bySpeed.whiteMS) {
		e.slipperyS = nowS + slipperyForS
	}

	// The odometer's speeds are older by half a block, so it must be clearly the better.
	best, calibrationMS := &bySpeed, 0.0
	if nowS >= e.slipperyS && e.byOdometer.noise.known() && math.Abs(byOdometer.scale-1) < 0.1 && byOdometer.errorMS(2)+0.01 < 0.7*bySpeed.errorMS(2) {
		best, slidM, calibrationMS = &byOdometer, countedSlidM, bySpeed.errorMS(e.bySpeed.noise.count)
	}
	e.fitted, e.sliding, e.gripMS = best.fit(nowS, releaseMS3), best.suspect > 0, float64(best.scale*best.blocks[best.suspect].speedMS)
	e.fitted.SpeedMS += calibrationMS
	return slidM
}

// givenAcceleration is an acceleration that the train sends.
type givenAcceleration struct {
	// smoothMS2 is its recent mean, which is ageS old.
	lastMS2, smoothMS2, ageS float64
	noise                    noise
}

// take improves an estimate by a given acceleration.
func (g *givenAcceleration) take(e *Estimate, ms2, stepS, earlierMS, releaseMS3 float64) {
	if stepS > 0 {
		g.noise.add((ms2 - g.lastMS2) / math.Sqrt2)
	}
	// It is smoothed for as long as that takes out more noise than it adds delay.
	noiseMS2, weight := g.noise.deviation(), 1.0
	if noiseMS2 > 0 && stepS > 0 {
		weight = min(1, math.Sqrt(releaseMS3*stepS/noiseMS2))
	}
	g.lastMS2, g.ageS = ms2, float64((1-weight)*(g.ageS+stepS))
	g.smoothMS2 = ms2 + float64((1-weight)*(g.smoothMS2-ms2))

	e.AccelerationMS2, e.ErrorMS2, e.SteadyMS2 = ms2, noiseMS2, ms2-float64(sureSigmas*noiseMS2)
	boundMS2 := g.smoothMS2 + float64(accelerationSigmas*noiseMS2*math.Sqrt(weight/(2-weight))) + float64(releaseMS3*g.ageS)
	if boundMS2 < e.CoastingMS2 || noiseMS2 == 0 {
		e.CoastingMS2, e.AgeS, e.FromMS = boundMS2, g.ageS, earlierMS
	}
	e.CoastingMS2 = max(e.CoastingMS2, e.SteadyMS2)
}
