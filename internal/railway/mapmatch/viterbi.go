package mapmatch

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/railmap"
)

// The path is found as in a hidden Markov model, by the Viterbi method. Each mark may lie
// on any track near it, in either direction. A chain of such steps gains a reward for
// every mark that it explains, and pays for each unlikely thing that it supposes. It may
// leave marks out for nothing, which carries it over outliers, jumps and tunnels.
//
// The figures are natural logarithms of odds.
const (
	markReward = 6.0
	// These are paid at each mark, and decide between tracks that are too close for the fixes
	// to tell apart. The last two only break ties, and must not add up to a change of track.
	sideTrackCost, wrongWayCost, costPerMOff = 0.4, 0.004, 0.0005
	// speedingCost is paid at a mark that is too fast for its track, so that a train is not
	// convicted by the limit of a slower track beside its own.
	speedingCost = 2.0
	// crossoverCost keeps noise from moving the train to and fro between parallel tracks.
	crossoverCost = 4.0
	// fastTurnCost is paid for turning off at a switch faster than the branch allows. Only a
	// trace that then clearly leaves the other track outweighs it.
	fastTurnCost = 40.0
	// reversalCost is more than a receiver can earn by wandering at a stop.
	reversalCost = 60.0
	// beam is how far behind the best step at a mark another may be, and still be kept.
	beam = 25.0
)

const (
	fastestMS  = 120
	mostTracks = 10
	// toleranceKmh is allowed over a limit before the speed counts against a track.
	toleranceKmh = 5
)

// step supposes that the train was at a spot at a mark.
type step struct {
	mark, fix int
	spot      railmap.Spot
	score     float64
	before    *step
	// reversed says that the train changed direction at the step before.
	reversed bool
}

// likeliestSteps returns the chain with the highest score.
func (t *trace) likeliestSteps() []*step {
	var leader *step
	var recent [][]*step // the steps at the last few marks that had any, latest first
	var bests []*step    // the best step at each such mark
	for mark := range t.marks {
		steps := t.stepsAt(mark, origins(mark, recent, bests, leader))
		if len(steps) == 0 {
			continue
		}
		recent = slices.Insert(recent[:min(len(recent), 2)], 0, steps)
		if bests = append(bests, steps[0]); steps[0].score > 0 && (leader == nil || steps[0].score > leader.score) {
			leader = steps[0]
		}
	}
	var chain []*step
	for s := leader; s != nil; s = s.before {
		chain = append(chain, s)
	}
	slices.Reverse(chain)
	return chain
}

// origins returns the steps that a chain may come from, best first. Beside the recent
// ones, it has the best so far, and some from ever further back: a run of bad fixes may
// have led all the recent steps onto a wrong branch. The far ones need a long search, so
// they are not tried at every mark.
func origins(mark int, recent [][]*step, bests []*step, leader *step) []*step {
	all := slices.Concat(recent...)
	far := []*step{leader}
	for back := 4; back <= len(bests); back *= 2 {
		far = append(far, bests[len(bests)-back])
	}
	for _, s := range far {
		if s != nil && mark%(1+(mark-s.mark)/32) == 0 && !slices.Contains(all, s) {
			all = append(all, s)
		}
	}
	slices.SortStableFunc(all, bestFirst)
	return all
}

func bestFirst(a, b *step) int { return cmp.Compare(b.score, a.score) }

// stepsAt returns the best chain to each spot near a mark, best first.
func (t *trace) stepsAt(mark int, origins []*step) []*step {
	spots := t.spotsAt(mark)
	if len(spots) == 0 {
		return nil
	}
	// Each step starts as the first of a chain of its own. Its score leaves out the gain at
	// this mark until the end, since that is the same whatever it comes from.
	steps := make([]*step, len(spots))
	for i, spot := range spots {
		steps[i] = &step{mark: mark, fix: t.marks[mark], spot: spot}
	}
	best := 0.0
	for _, from := range origins {
		// Marks are left out only to explain this one better, not to keep more chains alive.
		if from.score <= best-beam || from.mark < mark-1 && from.score <= best-markReward {
			continue
		}
		best = max(best, t.extend(from, false, spots, steps))
		if from.score-reversalCost > best && t.mayHaveStopped(from.mark, mark) {
			best = max(best, t.extend(from, true, spots, steps))
		}
	}
	for i, gain := range t.gains(mark, spots) {
		steps[i].score += gain
	}
	slices.SortStableFunc(steps, bestFirst)
	floor := steps[0].score - beam
	return slices.DeleteFunc(steps, func(s *step) bool { return s.score < floor })
}

func (t *trace) spotsAt(mark int) []railmap.Spot {
	near := t.network.Near(t.fixes[t.marks[mark]].point(), 8*t.errorM)
	var spots []railmap.Spot
	for _, s := range near[:min(len(near), mostTracks)] {
		spots = append(spots, s, t.network.Reversed(s))
	}
	return spots
}

// gains returns what a chain gains by having a mark at each of the spots, nearest first.
func (t *trace) gains(mark int, spots []railmap.Spot) []float64 {
	const sideTrackKmh = 60
	uses, fastestKmh := make([]railmap.Use, len(spots)), 0.0
	for i, s := range spots {
		uses[i] = t.network.Use(s.Arc)
		fastestKmh = max(fastestKmh, uses[i].Kmh)
	}
	gains := make([]float64, len(spots))
	for i, use := range uses {
		// A receiver's error, like the map's, stays the same for minutes. Many fixes that are a
		// little nearer to one track are therefore no better evidence than one, and count as none.
		offM := max(spots[0].OffM, spots[i].OffM-2*t.errorM)
		// Student's t with three degrees of freedom: receivers have more large errors than a normal curve allows.
		deviations := offM / t.errorM
		gains[i] = markReward - 2*math.Log1p(deviations*deviations/3) - costPerMOff*spots[i].OffM
		// A track without a speed must not draw a speeding train away from one that has one.
		limitKmh := cmp.Or(use.Kmh, fastestKmh)
		if use.Side {
			gains[i] -= sideTrackCost
			limitKmh = cmp.Or(use.Kmh, min(fastestKmh, sideTrackKmh))
		}
		if use.WrongWay {
			gains[i] -= wrongWayCost
		}
		if limitKmh > 0 && t.speeding(mark, limitKmh) {
			gains[i] -= speedingCost
		}
	}
	return gains
}

func (t *trace) speeding(mark int, limitKmh float64) bool {
	return t.speedMS(mark-2, mark+2)*units.KmhPerMS > limitKmh+toleranceKmh
}

// mayHaveStopped reports whether the train was slow enough at a mark to have reversed
// there, or out of sight for long enough before the next.
func (t *trace) mayHaveStopped(mark, next int) bool {
	const crawlMS, stopS = 8, 120
	return t.speedMS(mark, mark+1) < crawlMS || t.speedMS(mark-1, mark) < crawlMS && mark > 0 ||
		next == mark+1 && t.fixes[t.marks[next]].TimeS-t.fixes[t.marks[mark]].TimeS > stopS
}

// extend lets each of the steps come from an earlier one, where that beats what it has.
// It returns the best score that it offered.
func (t *trace) extend(from *step, reversed bool, spots []railmap.Spot, steps []*step) float64 {
	straightM, mostM := t.searchFrom(from, reversed, steps[0].fix, spots)
	best := 0.0
	for _, s := range steps {
		reach, ok := t.search.Reach(s.spot)
		if !ok || reach.LengthM > mostM {
			continue
		}
		// Between near marks the track is as long as the straight. Between far ones it may wind.
		score := from.score - math.Abs(reach.LengthM-straightM)/(3*t.errorM+0.15*straightM)
		if reach.SideM > 0 && !t.network.Use(from.spot.Arc).Side {
			score -= crossoverCost
		}
		if reach.TurnKmh > 0 && t.speeding(s.mark, reach.TurnKmh) {
			score -= fastTurnCost
		}
		if reversed {
			score -= reversalCost
		}
		if best = max(best, score); score > s.score {
			s.score, s.before, s.reversed = score, from, reversed
		}
	}
	return best
}

// searchFrom runs the search from a step to spots near a fix, as far as a train could have gone.
func (t *trace) searchFrom(from *step, reversed bool, fix int, spots []railmap.Spot) (straightM, mostM float64) {
	start, end, spot := t.fixes[from.fix], t.fixes[fix], from.spot
	if reversed {
		spot = t.network.Reversed(spot)
	}
	straightM = geo.DistanceM(start.point(), end.point())
	// A clock that counts whole seconds may have hidden one. A line that climbs in loops
	// may run several times the straight distance, but only if there was time for it.
	elapsedS := end.TimeS - start.TimeS + 1
	mostM = min(fastestMS*elapsedS, 2*straightM+min(20*elapsedS, 5000)) + 8*t.errorM
	t.search.Run(spot, spots, mostM)
	return straightM, mostM
}

// pathTo returns the path into a step from the one before. It repeats the search that
// found it, which is cheaper than keeping a path for every step that was tried.
func (t *trace) pathTo(s *step) railmap.Path {
	t.searchFrom(s.before, s.reversed, s.fix, t.spotsAt(s.mark))
	return t.search.Path(s.spot)
}
