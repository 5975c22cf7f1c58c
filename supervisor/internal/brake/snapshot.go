package brake

import (
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// maxCauses is more than there are rules, each with every kind of hold.
const maxCauses = 256

// Snapshot saves or loads the brake.
func (b *Brake) Snapshot(c *snapshot.Codec) {
	snapshot.List(c, &b.causes, maxCauses, func(name *rule.Name, c *snapshot.Codec) {
		snapshot.Text(c, name)
		c.Require(*name != "", "the brake is on for no rule")
	})
	snapshot.List(c, &b.holds, maxCauses, func(h *hold, c *snapshot.Codec) {
		snapshot.Text(c, &h.rule)
		snapshot.Choice(c, UntilCleared, &h.until)
	})
	c.Bool(&b.tripped, &b.isolated, &b.rearmAsked)
	c.Number(&b.trippedS)
	snapshot.Text(c, &b.warning, &b.warned)
	b.warningHold.Snapshot(c)
	c.Require(!b.tripped || len(b.causes) > 0, "the train is tripped, and its brake is off")
	c.Require(!b.isolated || len(b.causes) == 0, "the unit is isolated, and its brake is on")
}
