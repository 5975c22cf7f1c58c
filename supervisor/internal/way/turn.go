package way

import (
	"slices"

	"github.com/vialibera/vialibera/braking"
)

// Mirrored is a span as seen from the other direction, in which every place is negated.
func (s Span) Mirrored() Span { return Span{-s.ToM, -s.FromM} }

// Turn negates every place, for a train that changes ends. Signals, codes and the stops
// before slowdowns were for the other direction, and are dropped.
func (k *Known) Turn() {
	l := &k.lists
	mirrorSteps(l.Speeds, func(s *Speed) *float64 { return &s.FromM })
	MirrorGradients(l.Gradients)
	for i := range l.Slowdowns {
		l.Slowdowns[i].Span, l.Slowdowns[i].Stop = l.Slowdowns[i].Mirrored(), NoStop
	}
	slices.Reverse(l.Slowdowns)
	l.Signals, l.Zones, l.Stations, k.facts = l.Signals[:0], l.Zones[:0], l.Stations[:0], Facts{}
	k.revision++
	k.gradientRevision++
}

// MirrorGradients turns gradients into those met in the other direction.
func MirrorGradients(gradients []braking.Gradient) {
	mirrorSteps(gradients, func(g *braking.Gradient) *float64 { return &g.FromM })
	for i := range gradients {
		gradients[i].Permille = -gradients[i].Permille
	}
}

// mirrorSteps mirrors values that each hold up to the next. Each then begins where it ended.
// The last had no end, and as the first it will hold behind its place too.
func mirrorSteps[T any](steps []T, fromM func(*T) *float64) {
	for i := range steps {
		if i+1 < len(steps) {
			*fromM(&steps[i]) = -*fromM(&steps[i+1])
		} else {
			*fromM(&steps[i]) = -*fromM(&steps[i]) - 1
		}
	}
	slices.Reverse(steps)
}

// KeepForRSC drops all but the gradients and the coded zones, which is all that the RSC
// receiver needs while SCMT is cut out.
func (k *Known) KeepForRSC() {
	k.lists, k.facts = Lists{Gradients: k.lists.Gradients, Zones: k.lists.Zones}, Facts{}
	k.revision++
}
