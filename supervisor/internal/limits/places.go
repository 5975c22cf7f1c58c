package limits

import (
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// renewalM is how often a place that is assumed from the train's own is renewed.
const renewalM = 10.0

// placeMains joins what is expected of the main signals ahead to their places. It
// returns those that are announced, warned of, or known to follow.
func (s *Set) placeMains(mains *[signals.Horizon]signals.Ahead) []signals.Ahead {
	n, ownDistant, pastZone := 0, false, false
	for _, signal := range s.Way.Lists().Signals {
		if signal.Kind == way.Distant {
			ownDistant, pastZone = true, s.status.RSC.ZoneEndsBy(signal.AtM+s.Motion.DoubtM())
			continue
		}
		e := s.expected.Next(n)
		mains[n] = signals.Ahead{Signal: signal, Expectation: e, Announced: true, OwnDistant: ownDistant, PastZone: pastZone || ownDistant && e.ZoneLeft}
		ownDistant, pastZone = false, false
		if n++; n == signals.Horizon || signal.Kind == way.Obstacle {
			return mains[:n]
		}
	}
	wanted := n
	for i := n; i < signals.Horizon; i++ {
		if e := s.expected.Next(i); e.Demand >= signals.Reduce && !e.Presumed || s.signalsFollow() {
			wanted = i + 1
		}
	}
	for ; n < wanted; n++ {
		mains[n] = signals.Ahead{Expectation: s.expected.Next(n)}
		mains[n].AtM = s.assumePlace(mains[:n], &mains[n].Expectation)
	}
	return mains[:n]
}

// signalsFollow reports whether there may be main signals beyond those announced.
func (s *Set) signalsFollow() bool {
	facts := s.Way.Facts()
	return s.status.RSC.Alone || facts.MoreSignals || !facts.NoMoreSignals && (s.status.AnyPassed || s.Way.Next() != nil)
}

// assumePlace puts a main signal that is not announced as near as it can be.
func (s *Set) assumePlace(before []signals.Ahead, e *signals.Expectation) float64 {
	receiver, gapM, frontM := &s.status.RSC, s.Params.WarningDistanceM, s.Motion.MaxFrontM()
	switch {
	case e.Rule == rule.EarlyWarning:
		gapM = s.Params.EarlyWarningM
	case receiver.Alone, receiver.On && s.Way.Facts().MoreSignals:
		gapM = s.Params.SectionM
	}
	if receiver.Alone {
		frontM = s.Motion.FrontM() - receiver.DecodeLagM()
	}
	if len(before) > 0 {
		last := &before[len(before)-1]
		if last.Announced {
			return last.AtM + gapM
		}
		// The signal before this one has not been passed, so it is still ahead, however far the train has come.
		s.expireAt(s.Motion.FrontM() + renewalM)
		return max(last.AtM, frontM) + gapM
	}
	switch assumedM, sectionBegan := s.expected.Assumed(); {
	case e.Demand == signals.Unknown || e.Presumed:
		return frontM + gapM
	case e.Green && sectionBegan:
		return max(frontM, assumedM)
	case e.Green:
		return frontM
	default:
		return assumedM
	}
}
