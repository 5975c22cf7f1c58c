package rule

import (
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// Snapshot saves or loads an origin.
func (o *Origin) Snapshot(c *snapshot.Codec) {
	snapshot.Text(c, &o.Signal)
	snapshot.Choice(c, math.MaxUint8, &o.Aspect)
	snapshot.Choice(c, codes.Code270Star2, &o.Code)
	c.Number(&o.PositionM)
}

// Snapshot saves or loads a limit.
func (l *Limit) Snapshot(c *snapshot.Codec) {
	snapshot.Text(c, &l.Rule)
	snapshot.Text(c, &l.Why)
	c.Endless(&l.FromM, &l.ToM)
	c.Within(0, 1000, &l.ToleranceM)
	c.Speed(&l.Kmh, &l.ReleaseKmh)
	c.Bool(&l.Stop, &l.FrontOnly, &l.AtSignal, &l.Advisory, &l.Precaution, &l.NoCurve)
	l.Origin.Snapshot(c)
	c.Require(!math.IsInf(l.FromM, 1) && (!l.Stop || !math.IsInf(l.FromM, -1)), "a limit begins nowhere")
}

// Snapshot saves or loads an extent.
func (e *Extent) Snapshot(c *snapshot.Codec) { c.Number(&e.MaxFrontM, &e.MinFrontM, &e.MinTailM) }
