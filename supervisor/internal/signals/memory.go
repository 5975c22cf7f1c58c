// Package signals remembers the signals that the train has passed, the limits that
// they have imposed, and what the train has been told of the main signals ahead.
package signals

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Memory is what the train knows of signals.
type Memory struct {
	*part.Common
	Way *way.Known

	// signalled says that the train has passed a main signal, in either direction.
	signalled bool
	passed    Passed
	expected  Expected
	// codeApplied says that expected holds the news of the code in force.
	codeApplied bool
	// beforeCode is what was expected when that code was first received.
	beforeCode Expected
	// beforeStart are the main signals passed before supervision began. Their messages may come in any order.
	beforeStart []way.Signal
	// imposed are the limits set by signals behind the front. They are kept apart from
	// what is expected, so that no later news can lift a limit that the train is in.
	imposed []rule.Limit
}

// Reading is a signal as the train passes it.
type Reading struct {
	way.Signal
	way.Display
	OdometerM float64
	// BeforeStart marks a signal passed before supervision began.
	BeforeStart bool
	// Missing marks an announced signal whose message never came.
	Missing bool
	// Defect says what was wrong with a signal that counts as red or yellow.
	Defect string
}

// Origin is this reading as the origin of a limit.
func (r *Reading) Origin() rule.Origin {
	return rule.Origin{Signal: r.ID, Aspect: r.Aspect, PositionM: r.AtM}
}

// Expected returns what is known of the main signals ahead.
func (m *Memory) Expected() *Expected { return &m.expected }

// Imposed returns the limits that passed signals have set, for reading only.
func (m *Memory) Imposed() []rule.Limit { return m.imposed }

// Impose sets a limit that no news can lift.
func (m *Memory) Impose(l rule.Limit) { m.imposed = append(m.imposed, l) }

// EndImposed ends, by a place, the limits that a rule has imposed.
func (m *Memory) EndImposed(name rule.Name, atM float64) {
	for i := range m.imposed {
		if l := &m.imposed[i]; l.Rule == name {
			l.ToM = min(l.ToM, atM)
		}
	}
}

// endOpenLimits ends, at a main signal, the limits that were to hold up to it.
func (m *Memory) endOpenLimits(atM float64) {
	for i := range m.imposed {
		if l := &m.imposed[i]; math.IsInf(l.ToM, 1) {
			l.ToM = atM
		}
	}
}

// Forget drops the imposed limits that lie wholly behind a place.
func (m *Memory) Forget(behindM float64) {
	m.imposed = slices.DeleteFunc(m.imposed, func(l rule.Limit) bool { return l.ToM < behindM })
}

// Turn negates every place, for a train that changes ends. Only the limits that the train
// is in still apply, and the next main signal is taken to be at stop.
func (m *Memory) Turn() {
	at := m.Motion.Extent()
	m.imposed = slices.DeleteFunc(m.imposed, func(l rule.Limit) bool { return l.FrontOnly || !l.Covers(&at) })
	for i := range m.imposed {
		l := &m.imposed[i]
		l.FromM, l.ToM, l.Origin = -l.ToM, -l.FromM, rule.Origin{Signal: l.Origin.Signal}
	}
	m.ForgetSignals()
	m.PresumeStop(rule.Departure)
}

// ForgetSignals drops what is known of signals behind and ahead.
func (m *Memory) ForgetSignals() {
	*m = Memory{Common: m.Common, Way: m.Way, imposed: m.imposed, signalled: m.signalled}
}

// CutOutSCMT drops all that balises have said of signals. What a code said will be applied again.
func (m *Memory) CutOutSCMT() {
	m.endOpenLimits(m.Motion.FrontM())
	m.ForgetSignals()
	m.PresumeStop(rule.Departure)
}
