package sumo

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// SUMO locks no route ahead of a train. Where two routes meet, both signals show
// green until one train asks, and the other's then drops to red, often closer than
// an Italian train may be told. So a signal where another train may ask first is
// held at stop, from far enough to brake gently, until SUMO grants it.

const (
	contestsEveryS = 2
	// intendedM is how much of a train's way counts: a long stretch of single track.
	intendedM = 20_000
)

func (t *journey) intended() []segment {
	return t.path.between(t.frontM-t.data.Brakes.LengthM, t.frontM+intendedM)
}

// findContests marks the contested signals, when that is due.
func (b *bridge) findContests() error {
	if b.nowS < b.contestsDueS && !b.newcomers {
		return nil
	}
	b.contestsDueS = b.nowS + contestsEveryS
	intending := map[string][]*journey{}
	for _, t := range b.journeys {
		if t.dwellS = 0; t.speedMS == 0 {
			b.sumo.Dwell(t.id, &t.dwellS)
		}
		for _, s := range t.intended() {
			intending[s.track] = append(intending[s.track], t)
		}
	}
	if err := b.sumo.Flush(); err != nil {
		return err
	}
	for _, t := range b.journeys {
		if t.nextPost < len(t.path.posts) && t.followsInBlock(intending) {
			// Past the next look, since SUMO's green outlasts the other's passing by a step.
			t.path.posts[t.nextPost].queuedUntilS = b.contestsDueS + 2*b.stepS
		}
		for i := range t.watched() {
			index := t.nextPost + i
			s := &t.path.posts[index]
			s.contested = (s.contested || t.canBeWarnedOf(index)) && t.mayLose(index, intending)
		}
	}
	return nil
}

// followsInBlock reports whether another train has yet to pass this one's next
// signal before it. SUMO lets a train depart behind another.
func (t *journey) followsInBlock(intending map[string][]*journey) bool {
	for _, own := range t.path.between(t.frontM, t.path.postM(t.nextPost)) {
		for _, other := range intending[own.track] {
			if other != t && other.laneID == own.id && own.fromM+other.laneM > t.frontM {
				return true
			}
		}
	}
	return false
}

// mayLose reports whether a train whose way joins this one's at a signal may ask first.
func (t *journey) mayLose(index int, intending map[string][]*journey) bool {
	const slowMS, spareShare, spareS = 8, 1.3, 10
	s := &t.path.posts[index]
	latestS := t.dwellS + spareShare*(s.atM-t.frontM)/max(t.speedMS, slowMS) + spareS
	if s.contested {
		latestS *= spareShare // Or the code would change back and forth at the threshold.
	}
	// Those that also use the track before the signal are ahead or behind, or have met this one sooner.
	settled := []*journey{t}
	for _, before := range t.path.between(s.atM-1, s.atM) {
		settled = append(settled, intending[before.track]...)
	}
	for _, own := range t.path.between(s.atM, t.path.postM(index+1)) {
		for _, other := range intending[own.track] {
			if slices.Contains(settled, other) {
				continue
			}
			if other.soonestAskS(t.path.between(s.atM, s.atM+intendedM)) <= latestS {
				return true
			}
			settled = append(settled, other)
		}
	}
	return false
}

// soonestAskS is the soonest that the train can ask for the signal before the
// first track that it shares with a way.
func (t *journey) soonestAskS(way []segment) float64 {
	for _, own := range t.intended() {
		if !slices.ContainsFunc(way, func(s segment) bool { return s.track == own.track }) {
			continue
		}
		signalM := t.frontM
		for i := t.nextPost; i < len(t.path.posts) && t.path.posts[i].atM <= own.fromM; i++ {
			signalM = t.path.posts[i].atM
		}
		topMS := max(t.data.MaxKmh/units.KmhPerMS, t.speedMS)
		return t.dwellS + max(signalM-t.frontM-topMS*topMS/(2*t.decelMS2), 0)/topMS
	}
	return math.Inf(1)
}

// canBeWarnedOf reports whether a signal can go to stop without a lawful train
// being braked for it. Where signals stand close, those before it bind the train too.
func (t *journey) canBeWarnedOf(index int) bool {
	const creepingMS, approachM, reactionS = 2.5, 250, 8
	if t.decision == nil || t.speedMS < creepingMS {
		return true
	}
	for index > t.nextPost && t.path.postM(index)-t.path.postM(index-1) < line.FullSpacingM {
		index--
	}
	atM, safe := t.path.postM(index), t.physics.Safe
	brakingM, err := safe.DistanceM(braking.Service, t.speedMS, 0, t.physics.Profile.LowestPermille(t.frontM, atM))
	return err == nil && atM-t.frontM > approachM+brakingM+t.speedMS*(reactionS+safe.BuildUpS(braking.Emergency, true))
}
