package limits

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Snapshot saves or loads the set. It cannot simply be derived again, since some of
// its places depend on where the train was when it was last derived.
func (s *Set) Snapshot(c *snapshot.Codec) {
	snapshot.List(c, &s.all, 4*way.MaxListed, (*rule.Limit).Snapshot)
	c.Speed(&s.releaseNextKmh)
	c.Endless(&s.goodFromM, &s.goodToM)
	way.SnapshotGradients(c, &s.gradients.list)
	c.Number(&s.gradients.lookAheadM)
	_, revision := s.Way.Revisions()
	current := s.Train.Model != nil && s.gradients.model == s.Train.Model && s.gradients.revision == revision
	if c.Bool(&current, &s.gradients.tailLeads, &s.status.Cab.TailLeads); c.Loading() && current {
		s.setProfile()
	}
	c.Require(len(s.all) == 0 || slices.ContainsFunc(s.all, func(l rule.Limit) bool {
		return !l.Stop && math.IsInf(l.FromM, -1) && math.IsInf(l.ToM, 1)
	}), "no limit holds everywhere")
}
