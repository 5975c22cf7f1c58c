package signals

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// maxBeforeStart is more main signals than any train is long.
const maxBeforeStart = 64

// Passed is what is remembered of the signals behind the front.
type Passed struct {
	Any, AnyMain bool
	// AtStop says that the last signal was at stop.
	AtStop bool
	// ID and AtM are the last signal's. A message for a place up to ToM is of that signal.
	ID       string
	AtM, ToM float64
	// SetBack is set while the front is behind that signal again.
	SetBack bool

	// Main is the last main signal. It is behind the front, unless MainAhead is set.
	Main          way.Signal
	MainAhead     bool
	MainOdometerM float64
	// RouteKmh is the reduced speed that it showed, or 0, and Direction its indicator.
	RouteKmh  float64
	Direction string
}

// Passed returns what is remembered of the signals behind the front.
func (m *Memory) Passed() Passed { return m.passed }

// AnyPassed reports whether the train has passed a signal.
func (m *Memory) AnyPassed() bool { return m.passed.Any }

// Signalled reports whether the line has shown that it has main signals.
func (m *Memory) Signalled() bool { return m.signalled }

// NoteMain begins the passing of a main signal.
func (m *Memory) NoteMain(r *Reading) {
	p := &m.passed
	if p.SetBack || p.MainAhead {
		// The train has been past here before. This reading replaces all that was imposed from here on (reversing).
		m.imposed = slices.DeleteFunc(m.imposed, func(l rule.Limit) bool { return l.FromM >= r.AtM-m.Motion.DoubtM() })
	}
	m.endOpenLimits(r.AtM)
	m.signalled, p.AnyMain, p.Main, p.MainAhead = true, true, r.Signal, false
	p.MainOdometerM, p.Direction, p.RouteKmh = r.OdometerM, r.Direction, 0
}

// NotePassed ends the passing of any signal. Should the message of a missing one
// come after all, it may be out by the odometry error, and must not pass for the next signal's.
func (m *Memory) NotePassed(r *Reading) {
	p := &m.passed
	p.Any, p.ID, p.AtM, p.ToM, p.SetBack = true, r.ID, r.AtM, r.AtM+rule.SamePlaceM, false
	if p.AtStop = r.Aspect.Stop(); r.Missing {
		p.ToM += m.Motion.DoubtM()
	}
}

// NoteBeforeStart notes a main signal from before the start, and reports whether it is new.
func (m *Memory) NoteBeforeStart(r *Reading, doubtM float64) bool {
	if len(m.beforeStart) == maxBeforeStart || slices.ContainsFunc(m.beforeStart, func(old way.Signal) bool {
		return old.ID == r.ID && math.Abs(old.AtM-r.AtM) <= doubtM
	}) {
		return false
	}
	m.beforeStart = append(m.beforeStart, way.Signal{ID: r.ID, AtM: r.AtM})
	return true
}

// WatchSettingBack has a signal read afresh once the front is behind it again. A main
// signal that the front is surely behind is announced again, and approached as at stop.
func (m *Memory) WatchSettingBack() {
	p := &m.passed
	if p.Any && !p.SetBack && m.Motion.FrontM() < p.AtM {
		p.SetBack = true
		m.PresumeStop(rule.Departure)
	}
	if !p.AnyMain || p.MainAhead || m.Motion.MaxFrontM() >= p.Main.AtM {
		return
	}
	p.MainAhead = true
	if next := m.Way.Next(); next == nil || next.AtM > p.Main.AtM+m.Motion.DoubtM() {
		m.Way.PutBack(p.Main)
	}
	m.PresumeStop(rule.Departure)
}
