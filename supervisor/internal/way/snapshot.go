package way

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// MaxListed bounds a list in a snapshot. It leaves room for the update that takes the known line past MaxEntries.
const MaxListed = 2 * MaxEntries

// Snapshot saves or loads the known line.
func (k *Known) Snapshot(c *snapshot.Codec) {
	l, f := &k.lists, &k.facts
	c.Bool(&f.Given, &f.Complete, &f.NoMoreSignals, &f.MoreSignals, &f.ElectricBlock, &f.Dispatcher, &f.AuthorityOnly)
	snapshot.List(c, &l.Signals, MaxListed, (*Signal).Snapshot)
	snapshot.List(c, &l.Speeds, MaxListed, func(s *Speed, c *snapshot.Codec) {
		c.Number(&s.FromM)
		c.Speed(&s.Kmh[0], &s.Kmh[1], &s.Kmh[2], &s.Kmh[3])
	})
	SnapshotGradients(c, &l.Gradients)
	snapshot.List(c, &l.Slowdowns, MaxListed, func(s *Slowdown, c *snapshot.Codec) {
		s.snapshot(c)
		c.Speed(&s.Kmh)
		snapshot.Choice(c, Pilot, &s.Stop)
		c.Bool(&s.Unmarked)
	})
	snapshot.List(c, &l.Zones, MaxListed, (*Span).snapshot)
	snapshot.List(c, &l.Stations, MaxListed, (*Station).Snapshot)
}

// SnapshotGradients saves or loads a list of gradients.
func SnapshotGradients(c *snapshot.Codec, gradients *[]braking.Gradient) {
	snapshot.List(c, gradients, MaxListed, func(g *braking.Gradient, c *snapshot.Codec) {
		c.Number(&g.FromM)
		c.Within(-250, 250, &g.Permille)
	})
}

func (s *Span) snapshot(c *snapshot.Codec) { c.Number(&s.FromM, &s.ToM) }

// Snapshot saves or loads a signal.
func (s *Signal) Snapshot(c *snapshot.Codec) {
	r := &s.Route
	snapshot.Text(c, &s.ID)
	snapshot.Choice(c, Obstacle, &s.Kind)
	c.Number(&s.AtM, &r.DangerM)
	r.Points.snapshot(c)
	c.Speed(&r.SpeedKmh, &r.TriangleKmh, &r.ReleaseKmh)
	c.Bool(&r.SideTrack, &r.Permissive, &r.Starting)
}

// Snapshot saves or loads what a signal shows.
func (d *Display) Snapshot(c *snapshot.Codec) {
	snapshot.Choice(c, math.MaxUint8, &d.Aspect)
	c.Bool(&d.HighHead, &d.LowHead, &d.HeadOut, &d.Semaphore)
	snapshot.Text(c, &d.Direction)
}

// Snapshot saves or loads a station.
func (s *Station) Snapshot(c *snapshot.Codec) {
	snapshot.Text(c, &s.Name)
	c.Number(&s.AtM)
	c.Bool(&s.Unstaffed)
}
