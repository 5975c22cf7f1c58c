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
	c.Endless(&s.goodFromM, &s.goodToM)
	way.SnapshotGradients(c, &s.gradients.list)
	c.Number(&s.gradients.lookAheadM)
	current := s.Train.Model != nil && s.gradientsCurrent()
	if c.Bool(&current); c.Loading() && current {
		s.setProfile()
	}
	c.Require(len(s.all) == 0 || slices.ContainsFunc(s.all, func(l rule.Limit) bool {
		return !l.Stop && math.IsInf(l.FromM, -1) && math.IsInf(l.ToM, 1)
	}), "no limit holds everywhere")
}
