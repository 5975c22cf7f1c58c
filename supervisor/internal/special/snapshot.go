package special

import "github.com/vialibera/vialibera/supervisor/internal/snapshot"

// Snapshot saves or loads the special runs.
func (r *Runs) Snapshot(c *snapshot.Codec) {
	o, p, s := &r.override, &r.permissive, &r.stop
	o.armed.Snapshot(c)
	c.Bool(&o.forPermissive, &o.byAuthority, &o.spentOnCode)
	snapshot.Text(c, &r.onSight)
	c.Number(&r.onSightOdometerM, &r.pointsEndM)
	c.Bool(&r.pastStarting)
	c.Bool(&p.running, &p.restarted, &p.pastHome, &p.hasStation)
	c.Endless(&p.fromM)
	p.station.Snapshot(c)
	c.Bool(&s.ever, &s.inSection, &s.atSignal, &s.authorised, &s.noReply)
	c.Number(&s.atM, &s.sinceS)
	for i := range r.served {
		c.Number(&r.served[i].atM)
		c.Bool(&r.served[i].any)
	}
}
