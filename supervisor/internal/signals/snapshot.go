package signals

import (
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Snapshot saves or loads what is known of signals.
func (m *Memory) Snapshot(c *snapshot.Codec) {
	p := &m.passed
	c.Bool(&p.Any, &p.AnyMain, &p.AtStop, &p.SetBack, &p.MainAhead, &m.codeApplied, &m.signalled)
	snapshot.Text(c, &p.ID, &p.Direction)
	c.Number(&p.AtM, &p.ToM, &p.MainOdometerM)
	c.Speed(&p.RouteKmh)
	p.Main.Snapshot(c)
	m.expected.snapshot(c)
	m.beforeCode.snapshot(c)
	snapshot.List(c, &m.beforeStart, maxBeforeStart, (*way.Signal).Snapshot)
	snapshot.List(c, &m.imposed, way.MaxListed, (*rule.Limit).Snapshot)
}

func (e *Expected) snapshot(c *snapshot.Codec) {
	for i := range e.next {
		n := &e.next[i]
		snapshot.Choice(c, Stop, &n.Demand)
		c.Speed(&n.Kmh)
		snapshot.Text(c, &n.Rule)
		n.Origin.Snapshot(c)
		c.Bool(&n.Direct, &n.Green, &n.Presumed, &n.ZoneLeft)
	}
	snapshot.Choice(c, math.MaxUint8, &e.warning)
	e.warnedAt.Snapshot(c)
	snapshot.Text(c, &e.defect)
	c.Bool(&e.byDistant, &e.annulled, &e.stoodSince, &e.warnedOfStop, &e.lifted, &e.sectionBegan, &e.hasInfill)
	c.Speed(&e.announcedKmh, &e.starredKmh, &e.ceilingKmh)
	c.Number(&e.assumedM)
	e.infill.Snapshot(c)
	e.infillShows.Snapshot(c)
}
