package game

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
)

const (
	// nearM is the jitter that a distance may have. No route can change so near the front.
	nearM = 25
	// flickerS is how long an entry may be missing from a list before it counts as gone.
	flickerS = 2
	// overrunM is how far the front is past a signal that the game still lists when it
	// counts as passed. It is inside the supervisor's odometry error of 5 m, beyond
	// which the signal would be found missing.
	overrunM = 3
	// setBackM is how far the front must go back behind a signal to pass it again.
	setBackM = 5
	// mostBehind is how many passed signals are kept, for a train that sets back.
	mostBehind = 16
)

// signal is a main signal that is followed from frame to frame by its position.
type signal struct {
	// ID counts the run's signals as they come into the list.
	ID    int
	AtM   float64
	Shows Meaning
	// Aspect is the Italian aspect, and RouteKmh the speed that it gives its route.
	Aspect   codes.Aspect
	RouteKmh float64
	// ListedS is when the game last listed it, and Missing says that the last list did not.
	ListedS float64
	Missing bool
	// Replaced says that it went to stop as the front reached it, at ReplacedS.
	Replaced  bool
	ReplacedS float64
	// SentM is where the supervisor was last told that it stands.
	SentM float64
}

// signals are the main signals about the train.
type signals struct {
	// Known is in order of position, and Next indexes the first that has not been sent as passed.
	Known  []signal
	Next   int
	LastID int
	// Changed says that the aspects must be worked out again.
	Changed      bool
	DistantFirst bool
	Reach        reach
}

// reach is what is known of where the game cuts its list.
type reach struct {
	// DeclaredM is the frame's sight_m.
	DeclaredM float64
	// FarthestM is the greatest distance listed, and ByDistance says that a signal has
	// been seen to come into view.
	FarthestM  float64
	ByDistance bool
	// Listed is the length of the last list, and MostListed of the longest.
	Listed, MostListed int
	// ClosestM is the least spacing seen, or 0.
	ClosestM float64
}

func (s *signals) ahead() []signal { return s.Known[s.Next:] }

// observe matches a list to the known signals.
func (s *signals) observe(seen sight, m *motion) {
	s.reckon(m)
	openEnded := s.Reach.MostListed > 0 || m.TimeS > 0
	if last := len(s.Known) - 1; last >= s.Next && s.Known[last].Shows.Stop {
		// Games list nothing beyond a stop, so what appears as it clears says nothing of their sight.
		openEnded = false
	}
	for i := range s.Known {
		s.Known[i].Missing = true
	}
	var fresh []signal
	from := 0
	for i, listed := range seen.mains {
		if k := s.match(seen.mains[i:], from, m); k >= 0 {
			from = k + 1
			s.update(k, listed, m)
		} else if listed.AtM >= m.FrontM {
			fresh = append(fresh, listed)
		}
	}
	rerouted := s.dropMissing(seen, len(fresh) > 0, m)
	for _, listed := range fresh {
		s.LastID++
		listed.ID, listed.ListedS = s.LastID, m.TimeS
		s.Known = append(s.Known, listed)
		s.Changed = true
	}
	slices.SortStableFunc(s.ahead(), func(a, b signal) int { return cmp.Compare(a.AtM, b.AtM) })
	s.DistantFirst = seen.distantFirst
	for i := 1; i < len(s.Known); i++ {
		if spacingM := s.Known[i].AtM - s.Known[i-1].AtM; s.Reach.ClosestM == 0 || spacingM < s.Reach.ClosestM {
			s.Reach.ClosestM = max(spacingM, 1)
		}
	}
	s.Reach.learn(seen, m.FrontM, len(fresh) > 0 && openEnded && !rerouted)
}

// match returns the known signal, from an index on, that the first of a list is, or -1.
func (s *signals) match(list []signal, from int, m *motion) int {
	// The odometer and the list may measure a little differently.
	const drift = 0.02
	atM := list[0].AtM
	best, bestM := -1, nearM+drift*(math.Abs(atM-m.FrontM)+math.Abs(m.MovedM))
	for k := from; k < len(s.Known); k++ {
		offM := math.Abs(s.Known[k].AtM - atM)
		// A passed signal may flicker back into the list, but only at the front.
		if k < s.Next && atM > m.FrontM+2*setBackM {
			continue
		}
		if offM < bestM {
			best, bestM = k, offM
		}
	}
	if best >= 0 && len(list) > 1 && math.Abs(s.Known[best].AtM-list[1].AtM) < bestM-setBackM {
		return -1
	}
	return best
}

func (s *signals) update(k int, listed signal, m *motion) {
	known := &s.Known[k]
	known.Missing, known.ListedS = false, m.TimeS
	if k < s.Next {
		return
	}
	// Averaging takes the jitter out. The further the train has run, the less the old position is worth.
	const leastWeight, wholeAfterM = 0.1, 30
	known.AtM += (listed.AtM - known.AtM) * min(1, leastWeight+math.Abs(m.MovedM)/wholeAfterM)
	if listed.Shows.Stop && !known.Shows.Stop && known.replacedByTrain(m) {
		return
	}
	s.Changed = s.Changed || known.Shows != listed.Shows
	known.Shows, known.Replaced = listed.Shows, false
}

// replacedByTrain reports whether a signal that has just gone to stop did so because
// the train's own front reached it. If it is still ahead a moment later, it did not.
func (s *signal) replacedByTrain(m *motion) bool {
	const slackM, lagS, lagFrames = 5, 0.25, 1.5
	if !s.Replaced {
		s.Replaced, s.ReplacedS = true, m.TimeS
	}
	leftM := s.AtM - m.FrontM
	reachM := slackM + max(lagS*m.Kmh/units.KmhPerMS, lagFrames*m.MovedM)
	return leftM <= 0 || leftM <= reachM && m.Kmh > standstillKmh && m.TimeS-s.ReplacedS <= flickerS
}

// dropMissing forgets the signals that are no longer on the train's route, and reports
// whether there were any. One that is missing only because the list was cut short is
// kept, and so is one that the front is at: that one has been passed.
func (s *signals) dropMissing(seen sight, anyFresh bool, m *motion) bool {
	coveredM, lastIsStop := m.FrontM+seen.completeM, false
	if n := len(seen.mains); n > 0 {
		coveredM, lastIsStop = max(coveredM, seen.mains[n-1].AtM), seen.mains[n-1].Shows.Stop
	}
	kept := slices.DeleteFunc(s.ahead(), func(known signal) bool {
		if !known.Missing || known.AtM-m.FrontM <= nearM {
			return false
		}
		return anyFresh || m.TimeS-known.ListedS > flickerS && (known.AtM <= coveredM || lastIsStop)
	})
	dropped := s.Next+len(kept) < len(s.Known)
	s.Known, s.Changed = s.Known[:s.Next+len(kept)], s.Changed || dropped
	return dropped
}

// reckon follows a train that sets back: the signals that it is behind are ahead again.
func (s *signals) reckon(m *motion) {
	for s.Next > 0 && m.FrontM < s.Known[s.Next-1].AtM-setBackM {
		s.Next--
		s.Known[s.Next].ListedS, s.Changed = m.TimeS, true
	}
	if old := s.Next - mostBehind; old > 0 {
		s.Known, s.Next = slices.Delete(s.Known, 0, old), mostBehind
	}
}

// reached reports whether the front has passed the next signal.
func (s *signals) reached(m *motion) bool {
	const slackM = 1
	if s.Next == len(s.Known) || m.MovedM < 0 {
		return false
	}
	next := &s.Known[s.Next]
	pastM := m.FrontM - next.AtM
	return pastM > overrunM || next.Missing && (pastM > 0 || pastM > -slackM && m.MovedM > 0)
}

func (r *reach) learn(seen sight, frontM float64, appeared bool) {
	n := len(seen.mains)
	r.ByDistance = r.ByDistance || appeared && n > r.Listed
	r.DeclaredM, r.Listed, r.MostListed = seen.completeM, n, max(r.MostListed, n)
	if n > 0 {
		r.FarthestM = max(r.FarthestM, seen.mains[n-1].AtM-frontM)
	}
}

// unseenM returns the nearest place where a signal may stand that the game has not
// listed yet, or +Inf.
func (s *signals) unseenM(frontM float64) float64 {
	const leastSpacingM, leastSightM = 200, 50
	r, atM, lastM := &s.Reach, math.Inf(1), frontM
	if ahead := s.ahead(); len(ahead) > 0 {
		last := &ahead[len(ahead)-1]
		if last.Shows.Stop {
			return atM
		}
		lastM = max(lastM, last.AtM)
		if r.Listed == r.MostListed {
			// The game may list only so many. The next is taken to follow as closely as any has.
			spacingM := float64(line.FullSpacingM)
			if r.ClosestM > 0 {
				spacingM = min(spacingM, max(r.ClosestM, leastSpacingM))
			}
			atM = lastM + spacingM
		}
	}
	switch {
	case r.DeclaredM > 0:
		atM = frontM + r.DeclaredM
	case r.ByDistance:
		atM = min(atM, frontM+r.FarthestM)
	}
	return max(atM, lastM+1, frontM+leastSightM)
}
