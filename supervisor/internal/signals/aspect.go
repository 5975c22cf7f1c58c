package signals

import (
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file has what the aspect of a signal just passed says of the signals ahead.

// PassDistant takes a distant signal's warning. Of two distants for one main signal
// the stricter counts, since only a code or an infill may lift a warning.
func (m *Memory) PassDistant(r *Reading) {
	if e := &m.expected; !e.byDistant || strictness(r.Aspect) > strictness(e.warning) {
		m.takeWarning(r)
		e.byDistant = true
	}
}

func strictness(a codes.Aspect) int {
	return slices.Index([]codes.Aspect{
		codes.Green, codes.YellowFlashing, codes.YellowGreenAlternating, codes.YellowGreenFlashing,
		codes.YellowGreen, codes.Yellow, codes.YellowYellow,
	}, a.Warning())
}

// AdvanceWarned moves on past a main signal at proceed, and takes its warning.
func (m *Memory) AdvanceWarned(r *Reading, codesAlone bool) {
	e := &m.expected
	e.advance(r.AtM)
	byCode := e.next
	m.takeWarning(r)
	if codesAlone {
		m.AssumeNext(min(e.assumedM, r.AtM+m.Params.SectionM), true)
	}
	// With a distant signal still to come, green says nothing against what a code has said.
	if next := m.Way.Next(); r.Aspect.Warning() == codes.Green && byCode[0].Origin.Code != codes.AC && next != nil && next.Kind == way.Distant {
		e.next = byCode
	}
}

// AdvanceUnwarned moves on past a main signal that gave no warning, because it was at
// stop or is disregarded. A missing signal may have announced any speed.
func (m *Memory) AdvanceUnwarned(r *Reading) {
	e := &m.expected
	e.advance(r.AtM)
	m.PresumeStop(rule.Departure)
	e.warnedOfStop = true
	if r.Missing {
		e.announcedKmh = rule.LowRouteKmh
	}
}

// AssumeStandstill is for a signal told again after a restart, when nothing says
// whether the train has stood still since it passed.
func (m *Memory) AssumeStandstill() { m.expected.stoodSince = true }

func (m *Memory) takeWarning(r *Reading) {
	e, gapM := &m.expected, m.Params.WarningDistanceM
	switch {
	case r.Aspect.Warning() == codes.YellowYellow:
		gapM = rule.ShortestSpacingM
	case e.next[0].Rule == rule.EarlyWarning:
		gapM = m.Params.EarlyWarningM
	}
	e.assumedM = r.AtM + gapM
	e.warning, e.warnedAt, e.defect = r.Aspect, r.Origin(), r.Defect
	e.announcedKmh, e.warnedOfStop = announcedKmh(&r.Display), r.Aspect.WarnsOfStop()
	e.annulled, e.stoodSince, e.lifted, e.hasInfill = false, false, false, false
	e.expect(0, &r.Display, r.Origin())
}

// announcedKmh is the speed that a signal announces. A semaphore's arm can say only 30.
func announcedKmh(shows *way.Display) float64 {
	if shows.Semaphore {
		return min(shows.Aspect.AnnouncedKmh(), rule.LowRouteKmh)
	}
	return shows.Aspect.AnnouncedKmh()
}

// expect takes a signal's warning as news of main signal i.
func (e *Expected) expect(i int, warner *way.Display, origin rule.Origin) {
	warning := warner.Aspect.Warning()
	if warning == codes.Green {
		// Where a code has said that signals further on are clear, green leaves that standing.
		for j := i; j < Horizon; j++ {
			if e.next[j].Demand != Proceed {
				e.next[j] = Expectation{}
			}
		}
		e.next[i].Demand, e.next[i].Green = Proceed, true
		return
	}
	clear(e.next[i:])
	switch {
	case warning.WarnsOfStop():
		e.next[i] = Expectation{Demand: Stop, Origin: origin}
	case warning == codes.YellowFlashing:
		e.next[i] = Expectation{Demand: Proceed}
		e.next[i+1] = Expectation{Demand: Stop, Rule: rule.EarlyWarning, Origin: origin}
	default:
		e.next[i] = Expectation{Demand: Reduce, Kmh: announcedKmh(warner), Rule: rule.AnnouncedSpeed, Origin: origin}
	}
}
