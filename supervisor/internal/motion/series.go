package motion

import (
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

const (
	// Readings are gathered into blocks of at least blockS, and maxBlocks are kept.
	blockS    = 0.3
	maxBlocks = 24

	// A wheel is taken to slide for at most longestSlideS, and by at most deepestSlide of its speed.
	longestSlideS = 1.0
	deepestSlide  = 0.2
	// A speed is put down to a slide only if it is lower than a brake that is applied or
	// released at these rates could make it, and by slideSigmas more.
	applyingMS3, releasingMS3 = 0.1, 0.15
	slideSigmas               = 3
)

// block is the mean speed over a short time, and the middle of that time.
type block struct{ timeS, durationS, speedMS float64 }

// series is the speed of the last few seconds, as one sensor has it. There are two:
// the speeds as they are sent, and the speeds that follow from the odometer.
//
// A sliding wheel makes a dip in either. Blocks that drop too suddenly are left out
// as suspect, and if the speed comes back, the dip is filled.
type series struct {
	blocks         [maxBlocks]block // newest first
	count, suspect int
	// The noise is taken from the last blocks as they came, before any dip was filled.
	unfilled [2]block
	noise    noise
}

// add takes a block whose speed is out by about errorMS. If it is the mean of a stretch
// of time, it may be only partly in a slide. add returns the distance that a slide which
// has just ended left uncounted.
func (s *series) add(b block, errorMS float64, mean bool) (slidM float64) {
	copy(s.blocks[1:], s.blocks[:])
	s.blocks[0], s.count = b, min(s.count+1, maxBlocks)
	if s.count > 2 {
		s.noise.add(b.speedMS - along(&s.unfilled[1], &s.unfilled[0], b.timeS))
	}
	if s.unfilled = [2]block{b, s.unfilled[0]}; s.count < 3 || b.durationS > 1.5*longestSlideS {
		// Readings this far apart cannot tell a slide from the brake.
		s.suspect = 0
		return 0
	}
	if !s.noise.known() {
		// Until the noise is known, only a deep dip is taken for a slide.
		const assumedErrorMS = 0.15
		errorMS = assumedErrorMS
	}
	touched := s.reach(0, longestSlideS)
	if mean {
		touched++
	}
	touched = min(touched, s.count-2)
	for n := touched; n > 0 && slidM == 0; n-- {
		slidM = s.fillDip(n, errorMS)
	}
	for s.suspect = touched; s.suspect > 0 && !s.tooLow(s.suspect, errorMS, mean); {
		s.suspect--
	}
	return slidM
}

// reach returns the newest block that is at least a time older than block i, or else the oldest.
func (s *series) reach(i int, durationS float64) int {
	older := i + 1
	for older+1 < s.count && s.blocks[i].timeS-s.blocks[older].timeS < durationS-rule.TimeSlackS {
		older++
	}
	return older
}

// along returns the speed at a time, on the line through two blocks.
func along(a, b *block, timeS float64) float64 {
	return b.speedMS + float64((b.speedMS-a.speedMS)*((timeS-b.timeS)/(b.timeS-a.timeS)))
}

// fillDip looks at the n blocks before the newest. If they lie further below the line
// between their neighbours than a brake could put them, it raises them to that line.
func (s *series) fillDip(n int, errorMS float64) (slidM float64) {
	// Wheels slide under the brake, so a speed that ends this much higher than it began is no slide.
	const riseMS = 0.5
	before, after, dip := &s.blocks[n+1], &s.blocks[0], s.blocks[1:n+1]
	depthMS, slope := 0.0, (after.speedMS-before.speedMS)/(after.timeS-before.timeS)
	for _, b := range dip {
		sagMS := float64(releasingMS3 / 2 * (after.timeS - b.timeS) * (b.timeS - before.timeS))
		depthMS += before.speedMS + float64(slope*(b.timeS-before.timeS)) - b.speedMS - sagMS
	}
	if depthMS /= float64(n); depthMS <= 0 || depthMS <= float64(slideSigmas*errorMS*math.Sqrt(0.5+1/float64(n))) ||
		depthMS > deepestSlide*after.speedMS || after.speedMS > before.speedMS+float64(4*errorMS)+riseMS {
		return 0
	}
	for i := range dip {
		missingMS := max(0, along(before, after, dip[i].timeS)-dip[i].speedMS)
		dip[i].speedMS += missingMS
		slidM += float64(missingMS * dip[i].durationS)
	}
	return slidM
}

// tooLow reports whether the newest n blocks have all dropped further than a brake could make them.
func (s *series) tooLow(n int, errorMS float64, mean bool) bool {
	good, earlier := &s.blocks[n], &s.blocks[s.reach(n, 1)]
	baseS := good.timeS - earlier.timeS
	if mean && n > 1 {
		n-- // The first block of a slide may lie mostly before it.
	}
	for _, b := range s.blocks[:n] {
		ageS, expectedMS := b.timeS-good.timeS, min(good.speedMS, along(earlier, good, b.timeS))
		lowMS := expectedMS - b.speedMS - float64(applyingMS3*ageS*(ageS+baseS)/2)
		if lowMS <= 0 || b.speedMS <= (1-deepestSlide)*expectedMS || lowMS <= slideSigmas*errorMS*math.Sqrt(1+square(1+ageS/baseS)+square(ageS/baseS)) {
			return false
		}
	}
	return true
}
