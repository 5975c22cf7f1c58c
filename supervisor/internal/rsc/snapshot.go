package rsc

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// Snapshot saves or loads the receiver.
func (r *Receiver) Snapshot(c *snapshot.Codec) {
	p, a := &r.pickup, &r.acknowledgement
	snapshot.Choice(c, uncodedRoute, &r.state)
	snapshot.Choice(c, codes.Code270Star2, &r.code, &r.ended, &r.handedOver, &p.code, &a.code)
	c.Bool(&r.inZone, &r.byKey, &r.cutOut, &r.fell, &r.toldOff, &r.codedSection, &p.starLost, &p.decoding)
	c.Number(&r.changedS, &r.changedOdometerM, &p.odometerM, &p.edgeClockS, &p.lastEdgeS)
	c.Speed(&r.ceilingKmh)
	r.applyDeadline.Snapshot(c)
	r.lossDeadline.Snapshot(c)
	p.repeatBy.Snapshot(c)
	a.dueBy.Snapshot(c)
	a.pre.Snapshot(c)
	if p.decoding {
		c.Binary(&p.decoder)
	}
	c.Require((r.state == receiving || r.state == interrupted) == (r.code != codes.AC), "the RSC receiver's code does not fit its state")
}
