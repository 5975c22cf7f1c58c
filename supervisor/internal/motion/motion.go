// Package motion knows the time, where the train is, and how it moves.
//
// A place inside the core is an odometer reading plus the corrections that
// balises have made to it. OnLine converts a place to the line's own metres.
package motion

import (
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Reading is one odometry message. See supervisor.Odometry.
type Reading struct {
	OdometerM, SpeedKmh, AccelerationMS2    float64
	HasAcceleration, BrakeApplied, OtherEnd bool
}

// Motion follows one train.
type Motion struct {
	Params *rule.Params

	clock clock
	// The first reading.
	started, startedMoving bool
	startS, startOdometerM float64
	// The latest reading, and the speed of the one before it.
	readS, odometerM, speedKmh, earlierKmh float64
	brakeApplied, backwards                bool

	otherEnd bool
	// addedM is by how much the train has grown during this standstill.
	addedM float64
	// furthestM is the furthest reading in the present direction of travel.
	furthestM float64
	// stepS is the longest of the recent steps.
	stepS float64
	// brakeReported is set once a reading has said that the brake is applied.
	brakeReported bool
	releaseMS3    float64

	estimator    estimator
	plausibility plausibility
	position     position
}

// Take takes a reading. If no train could have produced it, Take says why.
func (m *Motion) Take(r Reading) (fault string) {
	nowS := m.NowS()
	switch {
	case !m.started:
		m.started, m.startedMoving = true, r.SpeedKmh > m.Params.StandstillKmh
		m.startS, m.startOdometerM, m.odometerM, m.furthestM = nowS, r.OdometerM, r.OdometerM, r.OdometerM
		m.readS, m.speedKmh, m.otherEnd = nowS, r.SpeedKmh, r.OtherEnd
		m.estimator.begin(nowS, r)
		if !m.position.referenced {
			m.position.referenceOdometerM = r.OdometerM
		}
	case !m.Params.Recorded:
		fault = m.checkPlausible(r, nowS-m.readS)
	}
	// Readings from before an impossible one, or from over an hour ago, say nothing of the motion now.
	const forgetS = 3600
	stepS := nowS - m.readS
	if fault != "" || stepS > forgetS {
		m.estimator.begin(nowS, r)
		m.estimator.take(nowS, 0, 0, r.SpeedKmh, r, m.releaseMS3)
	} else {
		m.position.slidM += m.estimator.take(nowS, stepS, r.OdometerM-m.odometerM, m.speedKmh, r, m.releaseMS3)
	}
	// After a long step, the next is expected to be as long, and that fades over memoryS.
	const memoryS = 20
	m.stepS = min(m.Params.LongestStepS, max(stepS, m.stepS+float64((stepS-m.stepS)*min(1, stepS/memoryS))))
	m.noteDirection(r.OdometerM)
	m.earlierKmh, m.speedKmh = m.speedKmh, r.SpeedKmh
	if m.readS, m.odometerM = nowS, r.OdometerM; m.Moving() {
		m.addedM = 0
	}
	m.brakeApplied, m.brakeReported = r.BrakeApplied, m.brakeReported || r.BrakeApplied
	return fault
}

// Estimate returns what is known of speed and acceleration, for reading only.
func (m *Motion) Estimate() *Estimate { return &m.estimator.now }

// Slippery reports whether the wheels have slid in the last half minute.
func (m *Motion) Slippery() bool { return m.started && m.readS < m.estimator.slipperyS }

// StepS is the time to allow until the next reading.
func (m *Motion) StepS() float64 { return m.stepS }

// BrakeOff reports whether the train says that its air brake is not acting. A train
// that has never said that it is acting may simply not send that.
func (m *Motion) BrakeOff() bool { return m.brakeReported && !m.brakeApplied }

// Started reports whether there has been a reading.
func (m *Motion) Started() bool { return m.started }

// StartOdometerM is the first reading, where supervision began.
func (m *Motion) StartOdometerM() float64 { return m.startOdometerM }

// StartedMovingWithin reports whether supervision began on the move, this recently.
func (m *Motion) StartedMovingWithin(durationS float64) bool {
	return m.startedMoving && m.NowS()-m.startS <= durationS
}

// SilentS is the age of the latest reading.
func (m *Motion) SilentS() float64 { return m.NowS() - m.readS }

// OdometerM is the latest reading.
func (m *Motion) OdometerM() float64 { return m.odometerM }

// SpeedKmh is the latest speed.
func (m *Motion) SpeedKmh() float64 { return m.speedKmh }

// HighestKmh is the latest speed, and if speeds are rounded, the most that it can stand for.
func (m *Motion) HighestKmh() float64 {
	if m.Standing() {
		return m.speedKmh
	}
	return m.speedKmh + float64(m.estimator.resolutionMS*rule.KmhPerMS/2)
}

// LeastKmh is the lower of the last two speeds, which the train surely did between them.
func (m *Motion) LeastKmh() float64 { return min(m.speedKmh, m.earlierKmh) }

// noteDirection turns the direction of travel once the train has come back further than
// a late reading could make it seem.
func (m *Motion) noteDirection(odometerM float64) {
	const turnM, lateS = 0.25, 0.1
	backM := m.furthestM - odometerM
	if m.backwards {
		backM = -backM
	}
	turned := backM > turnM+float64(m.speedKmh/rule.KmhPerMS*lateS)
	if m.backwards = m.backwards != turned; turned || backM < 0 {
		m.furthestM = odometerM
	}
}

// Backwards reports whether the train last moved backwards.
func (m *Motion) Backwards() bool { return m.backwards }

// Standing is false while the speed is not known.
func (m *Motion) Standing() bool { return m.started && m.speedKmh <= m.Params.StandstillKmh }

// Moving is false while the speed is not known.
func (m *Motion) Moving() bool { return m.started && !m.Standing() }
