// Package cab has the driver's switches, the mode that follows from them and from
// the other parts, and the rules that watch the driver himself.
package cab

import (
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/link"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rsc"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/scmt"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
	"github.com/vialibera/vialibera/supervisor/internal/special"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Reverser is the direction that the driver has selected.
type Reverser uint8

// The reverser's positions.
const (
	Forward Reverser = iota
	Neutral
	Reverse
)

// Cab is the state of the driver's controls.
type Cab struct {
	*part.Common
	Way     *way.Known
	Signals *signals.Memory
	Brake   *brake.Brake
	Link    *link.Link
	Runs    *special.Runs
	RSC     *rsc.Receiver
	SCMT    *scmt.Reader

	mode      Mode
	selector  Selector
	exclusion Exclusion
	off       bool
	reverser  Reverser
	// anchorM is the odometer reading from which a rollaway is measured.
	anchorM float64
	// actedS is when the driver last did something.
	actedS float64
}

// Begin is called at the first odometry.
func (c *Cab) Begin() { c.anchorM, c.actedS = c.Motion.OdometerM(), c.Motion.NowS() }

// MoveFront is called when the front of a standing train has moved. After a change
// of ends, the new cab's reverser is forward.
func (c *Cab) MoveFront(changedEnds bool) {
	if c.anchorM = c.Motion.OdometerM(); changedEnds {
		c.reverser = Forward
	}
}

// Off reports whether the master switch is off.
func (c *Cab) Off() bool { return c.off }

// SetOff moves the master switch.
func (c *Cab) SetOff(off bool) {
	if off == c.off {
		return
	}
	c.off, c.anchorM = off, c.Motion.OdometerM()
	if off && c.Motion.Moving() {
		c.Brake.Apply(rule.Rollaway, brake.UntilStandstill, "the cab was switched off on the move")
	}
}

// SetReverser moves the reverser.
func (c *Cab) SetReverser(reverser Reverser) {
	if reverser != c.reverser {
		c.reverser, c.anchorM = reverser, c.Motion.OdometerM()
	}
}

// Snapshot saves or loads the cab.
func (c *Cab) Snapshot(s *snapshot.Codec) {
	snapshot.Choice(s, Isolated, &c.mode)
	snapshot.Choice(s, SelectIsolated, &c.selector)
	snapshot.Choice(s, Reverse, &c.reverser)
	snapshot.Choice(s, ExcludeRSC, &c.exclusion)
	s.Bool(&c.off)
	s.Number(&c.anchorM, &c.actedS)
	s.Require(c.Brake.Isolated() == (c.selector == SelectIsolated), "the brake and the mode selector disagree on isolation")
}
