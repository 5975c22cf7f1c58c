package braking

import (
	"math"
	"sort"
)

// Curve gives, for each position of the front, the highest speed from which
// the fully applied brake brings the train down to a target. The zero Curve is
// a stop at position 0 that is not seen until it is reached. Build reuses a
// Curve's memory, so do not copy one that is in use.
type Curve struct {
	targetM, targetMS float64
	startM, topMS     float64
	// pieces run backwards from the target. Each begins where the next one
	// ends, and the last at startM.
	pieces []piece
}

// piece is a stretch of constant deceleration.
type piece struct {
	endM, endMS     float64
	decelerationMS2 float64
}

// Build makes c the curve that ends at targetM with the speed targetMS, traced
// backwards until it reaches topMS. Choose topMS above any speed that the train
// can have when its brake bites; it may be +Inf. A nil profile is level.
//
// Where the brake cannot hold the train, the curve is flat. That promises
// nothing: the caller must keep the train under Model.HoldKmh in such places.
//
// The curve keeps no reference to the model or the profile.
func (c *Curve) Build(model *Model, effort Effort, profile *Profile, targetM, targetMS, topMS float64) {
	*c = Curve{targetM: targetM, targetMS: targetMS, topMS: max(topMS, targetMS), pieces: c.pieces[:0]}
	segments := level
	if profile != nil {
		segments = profile.Segments()
	}
	segment := segmentAt(segments, targetM)
	bands := model.brakes[effort].bandsFrom(targetMS)

	// The square of the speed is linear in position, so that is what is traced.
	// Each turn uses up a band or a segment.
	positionM, squared := targetM, square(targetMS)
	for top := square(c.topMS); squared < top; {
		deceleration := max(0, bands[0].decelerationMS2+model.GravityMS2(segments[segment].Permille))
		c.extend(positionM, squared, deceleration)

		atBandEnd := min(square(bands[0].toMS), top)
		atSegmentStart := squared + float64(2*deceleration*(positionM-segments[segment].FromM))
		switch {
		case deceleration > 0 && atSegmentStart >= atBandEnd:
			positionM -= (atBandEnd - squared) / (2 * deceleration)
			squared = atBandEnd
			bands = bands[1:]
		case segment > 0:
			positionM, squared = segments[segment].FromM, atSegmentStart
			segment--
		default:
			c.startM = math.Inf(-1)
			return
		}
	}
	c.startM = positionM
}

func (c *Curve) extend(endM, endSquared, decelerationMS2 float64) {
	if n := len(c.pieces); n == 0 || c.pieces[n-1].decelerationMS2 != decelerationMS2 {
		c.pieces = append(c.pieces, piece{endM, math.Sqrt(endSquared), decelerationMS2})
	}
}

// StartM returns the position at which the curve has its top speed, or -Inf if
// it never has.
func (c *Curve) StartM() float64 { return c.startM }

// SpeedMS returns the curve's speed at a position: +Inf before StartM, and the
// target speed at and past the target.
func (c *Curve) SpeedMS(frontM float64) float64 { return c.LimitMS(frontM, 0, 0) }

// LimitMS returns the highest speed that a train may have now, at frontM, if it
// keeps accelerationMS2 (negative when slowing) for leadS and only then brakes.
// After that lead it must be on or under the curve or, should it reach the
// target sooner, it must pass it at no more than the target speed.
//
// The limit is never negative. It is the target speed at and past the target,
// and +Inf while a train at the top speed would end its lead before StartM.
func (c *Curve) LimitMS(frontM, leadS, accelerationMS2 float64) float64 {
	if frontM >= c.targetM {
		return c.targetMS
	}
	gainMS := float64(accelerationMS2 * leadS)
	gainM := float64(gainMS * leadS / 2)
	if frontM+float64(c.topMS*leadS)+math.Abs(gainM) < c.startM {
		return math.Inf(1)
	}
	// This is the train that ends its lead at the target speed, or the nearest
	// to it that does not start by running backwards.
	if frontM+float64(max(0, c.targetMS-gainMS)*leadS)+gainM >= c.targetM {
		return math.Sqrt(max(0, square(c.targetMS)-float64(2*accelerationMS2*(c.targetM-frontM))))
	}
	return max(0, c.meetMS(frontM-gainM, leadS)-gainMS)
}

// meetMS returns the speed v that is the curve's at originM + v·leadS, a place
// that the caller knows to be before the target.
func (c *Curve) meetMS(originM, leadS float64) float64 {
	if originM+float64(c.topMS*leadS) < c.startM || len(c.pieces) == 0 {
		return (c.startM - originM) / leadS
	}
	p := &c.pieces[sort.Search(len(c.pieces)-1, func(i int) bool {
		before := &c.pieces[i+1]
		return originM+float64(before.endMS*leadS) > before.endM
	})]
	// Solve v² = end² + 2·deceleration·(endM − originM − v·leadS).
	lossMS := float64(p.decelerationMS2 * leadS)
	return math.Sqrt(square(lossMS)+square(p.endMS)+float64(2*p.decelerationMS2*(p.endM-originM))) - lossMS
}
