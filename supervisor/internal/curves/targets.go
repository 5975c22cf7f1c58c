// Package curves turns limits into the permitted, warning and emergency speeds, and
// intervenes when the train is over them.
package curves

import (
	"cmp"
	"math"
	"slices"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/cab"
	"github.com/vialibera/vialibera/supervisor/internal/limits"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// headroomKmh takes the curves above the train's maximum, by as much as it can gain
// while the brake builds up.
const headroomKmh = 60.0

// Monitor supervises the speed of one train.
type Monitor struct {
	*part.Common
	Limits  *limits.Set
	Signals *signals.Memory
	Brake   *brake.Brake
	Cab     *cab.Cab

	// previous is where the train was at the last decision.
	previous    rule.Extent
	hasPrevious bool

	// begun has the speed limits that begin before begunToM, which are all that a train short of there can be in.
	begun    []*rule.Limit
	begunToM float64

	targets []target
	// bySoonest has the targets in the order in which their curves begin. Curves do not
	// cross, so that is the order in which they ask for braking.
	bySoonest []*target
	// near is scratch space, for the targets that may set a threshold.
	near []*target
	// buildUpS is the emergency brake's, towards a speed above 0.
	buildUpS float64
}

// target is a limit ahead, with its emergency braking curve. A limit with a tolerance
// has two: one for the permitted speed, and one for the warning and the brake.
type target struct {
	limit *rule.Limit
	curve braking.Curve
	atM   float64
	// permittedKmh is its permitted curve, for the train last judged.
	permittedKmh float64
	buildUpS     float64
	advisory     bool
	// toRelease is a stop's curve to its release speed. If countsBraking, a train that
	// is braking may follow it in place of the stop curve.
	countsBraking bool
	toRelease     braking.Curve
}

// Build makes the curves of the present limits.
func (m *Monitor) Build() {
	m.targets, m.bySoonest, m.begunToM = m.targets[:0], m.bySoonest[:0], math.Inf(-1)
	if m.Train.Model == nil {
		return
	}
	m.buildUpS = m.Train.Model.BuildUpS(braking.Emergency, true)
	all := m.Limits.All()
	for i := range all {
		switch l := &all[i]; {
		case m.Limits.TailLeads():
			// Curves are built on negated places, with the tail for the front.
			if l.ToM < m.Limits.FromM() && !l.FrontOnly {
				t := m.add(l)
				t.advisory, t.buildUpS, t.atM = l.Advisory, m.buildUpS, -l.ToM
				m.build(&t.curve, t.atM, l.Kmh+m.Params.EmergencyOverKmh)
			}
		case l.Stop:
			m.addStop(l)
		case l.NoCurve || l.Kmh >= m.Train.MaxKmh:
		case l.ToleranceM > 0:
			m.addSpeed(l, l.FromM, true)
			m.addSpeed(l, l.FromM+l.ToleranceM, false)
		default:
			m.addSpeed(l, l.FromM, l.Advisory)
		}
	}
	for i := range m.targets {
		if t := &m.targets[i]; t.advisory || t.limit.ToleranceM == 0 {
			m.bySoonest = append(m.bySoonest, t)
		}
	}
	slices.SortStableFunc(m.bySoonest, func(a, b *target) int { return cmp.Compare(a.curve.StartM(), b.curve.StartM()) })
}

func (m *Monitor) add(l *rule.Limit) *target {
	// Growing in place keeps the curves' buffers.
	m.targets = slices.Grow(m.targets, 1)[:len(m.targets)+1]
	t := &m.targets[len(m.targets)-1]
	t.limit, t.advisory, t.countsBraking = l, false, false
	return t
}

func (m *Monitor) build(curve *braking.Curve, atM, kmh float64) {
	curve.Build(m.Train.Model, braking.Emergency, m.Limits.CurveProfile(), atM, kmh/rule.KmhPerMS, (m.Train.MaxKmh+headroomKmh)/rule.KmhPerMS)
}

func (m *Monitor) addSpeed(l *rule.Limit, atM float64, advisory bool) {
	if atM > m.Motion.SurelyReachedM(m.Limits.FromM()) {
		t := m.add(l)
		t.advisory, t.buildUpS, t.atM = advisory, m.buildUpS, atM
		m.build(&t.curve, atM, l.Kmh+m.Params.EmergencyOverKmh)
	}
}

func (m *Monitor) addStop(l *rule.Limit) {
	t := m.add(l)
	t.buildUpS, t.atM = m.Train.Model.BuildUpS(braking.Emergency, false), l.FromM
	if m.build(&t.curve, l.FromM, 0); l.ReleaseKmh > 0 {
		t.countsBraking = !m.approachKeepsClear(t)
		m.build(&t.toRelease, l.FromM, l.ReleaseKmh+m.Params.EmergencyOverKmh)
	}
}

// ceilings returns the speed limits that a train may be in, and perhaps some more.
func (m *Monitor) ceilings(at *rule.Extent) []*rule.Limit {
	if at.MaxFrontM < m.begunToM {
		return m.begun
	}
	all := m.Limits.All()
	m.begun, m.begunToM = m.begun[:0], math.Inf(1)
	for i := range all {
		if l := &all[i]; l.FromM > at.MaxFrontM {
			m.begunToM = min(m.begunToM, l.FromM)
		} else if !l.Stop {
			m.begun = append(m.begun, l)
		}
	}
	return m.begun
}

// approachKeepsClear reports whether a train at the approach speed is under a stop
// curve where the approach begins. If it is not, every driver who brakes steadily would
// meet that curve, so the release speed is taken as a speed target, and braking is counted.
func (m *Monitor) approachKeepsClear(t *target) bool {
	p, l := &m.Params, t.limit
	frontM := l.FromM - p.ApproachM + p.ApproachToleranceM + m.Motion.DoubtAt(m.Motion.OdometerAt(l.FromM))
	return l.AtSignal && t.curve.LimitMS(frontM, t.buildUpS+p.LongestStepS, 0) >= (p.ApproachKmh+p.EmergencyOverKmh)/rule.KmhPerMS
}

// RearmostM is the furthest back that the tail may have been since the last decision.
func (m *Monitor) RearmostM() float64 {
	if tailM := m.Motion.Extent().MinTailM; !m.hasPrevious || tailM < m.previous.MinTailM {
		return tailM
	}
	return m.previous.MinTailM
}

// MoveFront forgets where the train was, since it has not run from there.
func (m *Monitor) MoveFront() { m.hasPrevious = false }

// Snapshot saves or loads the monitor. Its curves are built again.
func (m *Monitor) Snapshot(c *snapshot.Codec) {
	m.previous.Snapshot(c)
	if c.Bool(&m.hasPrevious); c.Loading() {
		m.Build()
	}
}
