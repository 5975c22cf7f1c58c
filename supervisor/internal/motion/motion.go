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
	OdometerM, SpeedKmh, AccelerationMS2 float64
	HasAcceleration, BrakeApplied        bool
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

	acceleration acceleration
	plausibility plausibility
	position     position
}

// Take takes a reading. If no train could have produced it, Take says why.
func (m *Motion) Take(r Reading) (fault string) {
	nowS := m.NowS()
	switch {
	case !m.started:
		m.started, m.startedMoving = true, r.SpeedKmh > m.Params.StandstillKmh
		m.startS, m.startOdometerM, m.odometerM = nowS, r.OdometerM, r.OdometerM
		m.acceleration.begin(nowS, r.SpeedKmh/rule.KmhPerMS)
		if !m.position.referenced {
			m.position.referenceOdometerM = r.OdometerM
		}
	case !m.Params.Recorded:
		fault = m.checkPlausible(r, nowS-m.readS)
	}
	m.backwards = r.OdometerM < m.odometerM
	m.earlierKmh, m.speedKmh = m.speedKmh, r.SpeedKmh
	m.readS, m.odometerM, m.brakeApplied = nowS, r.OdometerM, r.BrakeApplied
	m.acceleration.take(nowS, r, m.earlierKmh)
	return fault
}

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

// LeastKmh is the lower of the last two speeds, which the train surely did between them.
func (m *Motion) LeastKmh() float64 { return min(m.speedKmh, m.earlierKmh) }

// Backwards reports whether the last reading was below the one before it.
func (m *Motion) Backwards() bool { return m.backwards }

// Standing is false while the speed is not known.
func (m *Motion) Standing() bool { return m.started && m.speedKmh <= m.Params.StandstillKmh }

// Moving is false while the speed is not known.
func (m *Motion) Moving() bool { return m.started && !m.Standing() }
