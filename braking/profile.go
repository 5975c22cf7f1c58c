package braking

import (
	"math"
	"sort"
)

// Gradient is a slope that holds from a position up to the next Gradient's.
type Gradient struct {
	FromM float64
	// Permille is positive uphill.
	Permille float64
}

// Profile is the gradients of a line as a train of some length feels them.
// The zero Profile is level. Set reuses its memory, so do not copy a Profile
// that is in use.
type Profile struct {
	lengthM float64
	slopes  []slope
	// lowest is the lowest gradient under the train, by position of the front.
	lowest []Gradient
	// window is Set's scratch space.
	window []int32
}

type slope struct {
	Gradient
	// baseMM is the height at position 0 of the straight line that it lies on.
	baseMM float64
}

// Set replaces the gradients, which must be in order of position. The first
// extends backwards without end, whatever its FromM, and the last forwards;
// none at all is level.
//
// One that does not begin after those before it overrides them from there on.
// Set keeps no reference to the slice.
func (p *Profile) Set(gradients []Gradient, trainLengthM float64) {
	p.lengthM = trainLengthM
	p.slopes = p.slopes[:0]
	for _, g := range gradients {
		for len(p.slopes) > 0 && p.slopes[len(p.slopes)-1].FromM >= g.FromM {
			p.slopes = p.slopes[:len(p.slopes)-1]
		}
		next := slope{Gradient: g}
		if len(p.slopes) > 0 {
			next.baseMM = p.slopes[len(p.slopes)-1].heightMM(g.FromM) - next.heightMM(g.FromM)
		}
		p.slopes = append(p.slopes, next)
	}
	p.findLowest()
}

func (s slope) heightMM(positionM float64) float64 {
	return s.baseMM + float64(s.Permille*positionM)
}

// findLowest slides the train along the slopes. The window holds those under
// the train that can still become the lowest, so it rises from head to end.
func (p *Profile) findLowest() {
	p.lowest = p.lowest[:0]
	if len(p.slopes) == 0 {
		return
	}
	p.lowest = append(p.lowest, Gradient{math.Inf(-1), p.slopes[0].Permille})
	p.window = append(p.window[:0], 0)
	window := p.window
	head, next := 0, int32(1)
	for {
		enterM, leaveM := math.Inf(1), math.Inf(1)
		if int(next) < len(p.slopes) {
			enterM = p.slopes[next].FromM
		}
		if head+1 < len(window) {
			leaveM = p.slopes[window[head]+1].FromM + p.lengthM
		}
		switch {
		case leaveM < enterM:
			head++
			p.noteLowest(leaveM, p.slopes[window[head]].Permille)
		case int(next) < len(p.slopes):
			for len(window) > head && p.slopes[window[len(window)-1]].Permille >= p.slopes[next].Permille {
				window = window[:len(window)-1]
			}
			window = append(window, next)
			next++
			p.noteLowest(enterM, p.slopes[window[head]].Permille)
		default:
			p.window = window
			return
		}
	}
}

func (p *Profile) noteLowest(frontM, permille float64) {
	if p.lowest[len(p.lowest)-1].Permille != permille {
		p.lowest = append(p.lowest, Gradient{frontM, permille})
	}
}

var level = []Gradient{{FromM: math.Inf(-1)}}

// Segments returns the lowest gradient under the whole train, by position of
// the front. There is at least one, and the first begins at -Inf. The slice is
// the Profile's own: do not change it, or keep it past the next Set.
func (p *Profile) Segments() []Gradient {
	if len(p.lowest) == 0 {
		return level
	}
	return p.lowest
}

// segmentAt returns the index of the segment that a position is in.
func segmentAt(segments []Gradient, frontM float64) int {
	return sort.Search(len(segments)-1, func(i int) bool { return segments[i+1].FromM > frontM })
}

// LowestPermille returns the lowest gradient under any part of the train while its
// front goes from fromM to toM. Either may be infinite.
func (p *Profile) LowestPermille(fromM, toM float64) float64 {
	segments := p.Segments()
	segments = segments[segmentAt(segments, fromM):]
	lowest := segments[0].Permille
	for _, s := range segments {
		if s.FromM > toM {
			break
		}
		lowest = min(lowest, s.Permille)
	}
	return lowest
}

// MeanPermille returns the mean gradient between the train's tail and its front,
// which is what pulls on a train of even weight.
func (p *Profile) MeanPermille(frontM float64) float64 {
	if len(p.slopes) == 0 {
		return 0
	}
	tailM := frontM - p.lengthM
	front, tail := p.slopeAt(frontM), p.slopeAt(tailM)
	if front == tail {
		return front.Permille
	}
	return (front.heightMM(frontM) - tail.heightMM(tailM)) / p.lengthM
}

func (p *Profile) slopeAt(positionM float64) *slope {
	return &p.slopes[sort.Search(len(p.slopes)-1, func(i int) bool { return p.slopes[i+1].FromM > positionM })]
}
