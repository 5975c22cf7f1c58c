package signals

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file has what each RSC code says of the signals ahead (code-speed).

// ApplyCode takes the code in force, which is origin.Code, and fell if it is stricter than the
// one before. During a run past permissive signals it is disregarded, but for its ceiling.
func (m *Memory) ApplyCode(origin rule.Origin, fell, disregarded bool) {
	e, code := &m.expected, origin.Code
	// A code that has only become stricter says nothing against an infill of stop.
	disregarded = disregarded || fell && code != codes.Code75 && e.hasInfill && e.infillShows.Aspect.Stop()
	m.codeApplied, e.ceilingKmh = true, m.Params.CeilingKmh(code)
	if disregarded {
		return
	}
	// A 120 says nothing of what lies beyond the next signal, so an infill's news of that stands.
	e.hasInfill, e.starredKmh = e.hasInfill && e.next[0].Demand != Stop && code.Plain() == codes.Code120, 0
	if code == codes.Code75 {
		if e.next[0].Demand != Stop || e.next[0].Rule != "" {
			e.next = [Horizon]Expectation{{Demand: Stop, Origin: origin}}
		}
		// The route may be changed while the signal is at stop, so what was announced for it no longer stands.
		e.warnedOfStop, e.lifted, e.announcedKmh = true, false, 0
		return
	}
	m.liftApproach("code ", code)
	e.warnedOfStop = false
	if !e.hasInfill {
		clear(e.next[:])
	}
	if code.Plain() == codes.Code120 {
		e.annulled, e.next[0] = false, m.expectReduction(origin)
		return
	}
	if e.announcedKmh > 0 && !e.annulled {
		e.annulled = true
		m.Noticef(rule.AnnouncementAnnulled, "code %s annuls the %.0f km/h announced", code, e.announcedKmh)
	}
	m.expectProceed(origin)
}

// liftApproach notes that a code or an infill says that the next main signal is at proceed.
func (m *Memory) liftApproach(by string, news interface{ String() string }) {
	if e := &m.expected; e.next[0].Demand == Stop {
		e.lifted = true
		m.Log(part.Notice, rule.ApproachLifted, by+news.String()+" lifts the approach")
	}
}

// expectReduction is what a 120 code says of the next main signal.
func (m *Memory) expectReduction(origin rule.Origin) Expectation {
	e := &m.expected
	switch {
	case origin.Code == codes.Code120Star2:
		e.starredKmh = m.Params.Route120Star2Kmh
	case origin.Code == codes.Code120Star:
		e.starredKmh = m.Params.Route120StarKmh
	case e.announcedKmh > 0:
		return Expectation{Demand: Reduce, Kmh: e.announcedKmh, Rule: rule.AnnouncedSpeed, Origin: e.warnedAt}
	}
	return Expectation{Demand: Reduce, Kmh: max(e.starredKmh, rule.LowRouteKmh), Rule: rule.CodeSpeed, Origin: origin}
}

// expectProceed takes a 180 or a 270 code.
func (m *Memory) expectProceed(origin rule.Origin) {
	next := &m.expected.next
	next[0] = Expectation{Demand: Proceed, Direct: true}
	switch origin.Code {
	case codes.Code180:
		next[1] = Expectation{Demand: Stop, Rule: rule.CodeSpeed, Origin: origin}
	case codes.Code180Star:
		next[1] = Expectation{Demand: Reduce, Kmh: m.Params.Route120StarKmh, Rule: rule.CodeSpeed, Origin: origin}
	default:
		greens := 1 + int(origin.Code-codes.Code270)
		for i := range greens + 1 {
			next[i] = Expectation{Demand: Proceed, Direct: i < greens, Green: true}
		}
	}
}

// CodeApplied is false while the code in force has yet to be applied, or to be applied again.
func (m *Memory) CodeApplied() bool { return m.codeApplied }

// SetCodeApplied says whether the code in force needs no applying.
func (m *Memory) SetCodeApplied(applied bool) { m.codeApplied = applied }

// NoteNewCode keeps what is expected now, in case the new code proves to be the next section's.
func (m *Memory) NoteNewCode() { m.codeApplied, m.beforeCode = false, m.expected }

// UndoNewCode goes back to what was expected before the last change of code.
func (m *Memory) UndoNewCode() { m.expected = m.beforeCode }

// UndoStaleCode is called when a section proves to have no code. The previous section's
// code may still have been received just past its signal, and stored as news of the
// next signal. That is undone, and what the aspect announced holds again.
func (m *Memory) UndoStaleCode() {
	if e := &m.expected; e.next[0].Origin.Code != codes.AC {
		e.expect(0, &way.Display{Aspect: e.warning}, e.warnedAt)
		e.starredKmh, e.warnedOfStop, e.lifted = 0, e.warning.WarnsOfStop(), false
	}
}

// NoteZoneBorder notes that the train has entered or left a coded zone.
func (m *Memory) NoteZoneBorder(left bool) {
	for i := range m.expected.next {
		m.expected.next[i].ZoneLeft = left
	}
}

// The rest is for a train that has codes alone, and must infer from them that it has passed a signal.

// AssumeNext says where the next main signal is taken to be. See Expected.Assumed.
func (m *Memory) AssumeNext(atM float64, sectionBegan bool) {
	m.expected.assumedM, m.expected.sectionBegan = atM, sectionBegan
}

// AdvanceUnseen moves on past a main signal that was not read. The next one is at nextM.
func (m *Memory) AdvanceUnseen(nextM float64) {
	m.expected.advance(nextM)
	m.codeApplied = false
}

// ForgetDemands drops what the signals ahead were said to ask.
func (m *Memory) ForgetDemands() { clear(m.expected.next[:]) }

// ForgetExpected drops all that is known of the signals ahead.
func (m *Memory) ForgetExpected() { m.expected = Expected{} }
