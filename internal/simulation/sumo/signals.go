package sumo

import (
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
)

// This file decides which of SUMO's signals are at stop for a train. The
// trackside makes the aspects and codes from that.
//
// SUMO sets a signal for a train only once the train asks, which it does from
// about its braking distance. Until then the signal shows the state of a default
// route, which may not be the train's. An Italian train must know two or three
// signals sooner.

// A train watches enough signals for every code, and more where they stand close.
const (
	leastWatched = 6
	mostWatched  = 48
	watchedM     = 5000
)

// post is a signal on one train's path.
type post struct {
	*signal
	name string
	atM  float64
	// constraints counts SUMO's rules that make this train wait here for another.
	constraints int
	answer      answer
	// contested says that another train may ask for the track beyond it first.
	contested bool
	// Until queuedUntilS, another train is taken to be before this one at the signal.
	queuedUntilS float64
	// stop is what the trackside has been told.
	stop bool
}

// answer is what SUMO showed when the train last asked for a signal.
type answer uint8

const (
	unasked answer = iota
	granted
	refused
)

// watched returns the signals ahead that matter, after any passed in this step.
func (t *journey) watched() []post {
	posts := t.path.posts[t.nextPost:]
	n := min(leastWatched, len(posts))
	for n < min(mostWatched, len(posts)) && posts[n].atM < t.frontM+watchedM {
		n++
	}
	return posts[:n]
}

// asksWithinM is a distance within which SUMO's driver has surely asked for a
// signal, and SUMO has had the two steps that it takes to show the answer.
func (t *journey) asksWithinM(stepS float64) float64 {
	const waitingM = 2
	return max(t.speedMS*(t.speedMS/(2*t.decelMS2)-2*stepS), 0) + waitingM
}

// setSignals tells a train's trackside which signals are at stop.
func (b *bridge) setSignals(t *journey) error {
	posts := t.watched()
	for i := range posts {
		s := &posts[i]
		stop := b.atStop(t, t.nextPost+i)
		if stop == s.stop {
			continue
		}
		event := line.Event{Do: line.Clear, Signal: s.name}
		if s.stop = stop; stop {
			event.Do = line.Stop
		}
		if err := t.trackside.Apply(event); err != nil {
			return err
		}
	}
	return nil
}

func (b *bridge) atStop(t *journey, index int) bool {
	s := &t.path.posts[index]
	// SUMO sets its signals before it puts new trains on the track, so for one
	// step a signal is green with a train beyond it.
	occupied := slices.ContainsFunc(s.blockers, func(id string) bool { return id != t.id })
	blocked := b.newcomers && occupied
	// Later versions leave a green as it is until a train asks, whoever has appeared beyond it.
	stale := occupied && s.answer != granted
	switch aheadM := s.atM - t.frontM; {
	case aheadM < 0, s.program != s.ownProgram:
		// Passed just now, or set by a script: what it shows is the truth.
		return s.red()
	case b.nowS < s.queuedUntilS:
		// Its green is for the train in front, and will not last.
		return true
	case aheadM <= t.asksWithinM(b.stepS):
		if s.answer = granted; s.red() || blocked {
			s.answer = refused
		}
		return s.answer == refused
	case (s.constraints > 0 || s.contested) && s.answer != granted:
		// It shows green until the train asks, which is too late to learn that it must wait.
		return true
	case !s.red() && !blocked && !stale:
		if s.answer == refused {
			s.answer = unasked
		}
		return false
	default:
		// A train that slows for a red stops asking, but has had its answer.
		return s.answer == refused || b.inTheWay(t, index)
	}
}

// inTheWay reports whether a red that the train has not asked for has a cause on
// the train's own route: another train in the block or about to enter it, one
// that comes the other way, or a vehicle that we know nothing of.
func (b *bridge) inTheWay(t *journey, index int) bool {
	s, claims := &t.path.posts[index], b.claims()
	for _, own := range t.path.between(s.atM, t.path.postM(index+1)) {
		if slices.ContainsFunc(claims[own.track], func(c claim) bool { return c.journey != t }) {
			return true
		}
	}
	for _, id := range s.blockers {
		other := b.byID[id]
		if other == nil || other.journey == nil || id != t.id && opposes(claims, other.journey, t.path.between(s.atM, t.path.endM())) {
			return true
		}
	}
	return false
}

func opposes(claims map[string][]claim, other *journey, way []segment) bool {
	return slices.ContainsFunc(way, func(own segment) bool {
		return !own.internal() && slices.ContainsFunc(claims[own.track], func(c claim) bool { return c.journey == other && c.lane != own.lane })
	})
}

// claim is a lane that a train is on, or may run onto without another signal's leave.
type claim struct {
	journey *journey
	lane    *lane
}

// claims returns every train's by track. They are worked out once a step, if at all.
func (b *bridge) claims() map[string][]claim {
	if len(b.claimed) > 0 {
		return b.claimed
	}
	for _, t := range b.journeys {
		// Generous, since a claim only ever confirms a red that SUMO shows.
		const reachS, reachM = 10, 50
		asksM := t.frontM + t.speedMS*(t.speedMS/(2*t.decelMS2)+reachS) + reachM
		end := t.nextPost
		for _, s := range t.watched() {
			if s.atM >= t.frontM && (s.atM > asksM || s.red()) {
				break
			}
			end++
		}
		for _, s := range t.path.between(t.frontM-t.data.Brakes.LengthM, t.path.postM(end)) {
			b.claimed[s.track] = append(b.claimed[s.track], claim{t, s.lane})
		}
	}
	return b.claimed
}
