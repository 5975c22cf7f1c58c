package link

import (
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// Snapshot saves or loads the health of the inputs.
func (l *Link) Snapshot(c *snapshot.Codec) {
	snapshot.List(c, &l.senders, maxSenders, func(s *sender, c *snapshot.Codec) {
		snapshot.Text(c, &s.name)
		c.Bool(&s.trackside, &s.sendsBalises, &s.anew)
		snapshot.Choice(c, math.MaxUint64, &s.session, &s.seq, &s.missing)
		c.Number(&s.lastS)
		s.gapEnds.Snapshot(c)
	})
	c.Bool(&l.trackLost, &l.toldSlide)
	l.joinedLate.Snapshot(c)
}
