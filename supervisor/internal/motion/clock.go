package motion

// clock keeps the core's own time. That is the time of the inputs until a
// snapshot is resumed, and from then on differs from it by a fixed amount.
type clock struct {
	inputS, nowS, offsetS float64
	resuming              bool
}

// SetTime advances the clock, and reports whether the input is of the present.
// Until the first reading the clock may be set back, since a simulator's time
// comes with its odometry.
func (m *Motion) SetTime(timeS float64) bool {
	c := &m.clock
	switch {
	case c.resuming:
		c.resuming, c.offsetS = false, c.nowS-timeS
	case m.started && timeS < c.inputS:
		return false
	}
	c.inputS, c.nowS = timeS, timeS+c.offsetS
	return true
}

// Resume has the next time given count as the present instant.
func (m *Motion) Resume() { m.clock.resuming = m.started }

// NowS is the core's own time, by which every deadline runs.
func (m *Motion) NowS() float64 { return m.clock.nowS }

// InputTimeS is the same instant on the clock of the inputs, as decisions give it.
func (m *Motion) InputTimeS() float64 { return m.clock.inputS }
