package limits

import (
	"math"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// gradients are those of the known way, as this train feels them.
type gradients struct {
	// list is what profile was made from, for this model and this revision of the way.
	list      []braking.Gradient
	model     *braking.Model
	tailLeads bool
	revision  uint64
	profile   braking.Profile
	// eased is profile with its short descents eased, if hasEased.
	eased      braking.Profile
	hasEased   bool
	scratch    []braking.Gradient
	lookAheadM float64
}

// CurveProfile returns the gradients that curves are built on.
func (s *Set) CurveProfile() *braking.Profile {
	if s.gradients.hasEased {
		return &s.gradients.eased
	}
	return &s.gradients.profile
}

// Profile returns the gradients as they are. While the tail leads, its places are negated.
func (s *Set) Profile() *braking.Profile { return &s.gradients.profile }

// LookAheadM is how far ahead this train must be told of limits.
func (s *Set) LookAheadM() float64 { return s.gradients.lookAheadM }

func (s *Set) gradientsCurrent() bool {
	_, revision := s.Way.Revisions()
	return s.gradients.model == s.Train.Model && s.gradients.revision == revision && s.gradients.tailLeads == s.TailLeads()
}

func (s *Set) setProfile() {
	g := &s.gradients
	_, g.revision = s.Way.Revisions()
	g.model = s.Train.Model
	g.ease(s.Train.LengthM)
	g.profile.Set(g.list, s.Train.LengthM)
}

// ease allows for a descent that is shorter than half the train. Curves are built on
// the steepest gradient under any part of the train, but such a descent can never pull
// on all of it. It counts as the steepest mean over half a train's length that touches it.
func (g *gradients) ease(lengthM float64) {
	const mostNeighbours = 32
	halfM, list := float64(lengthM/2), g.list
	g.hasEased, g.scratch = false, append(g.scratch[:0], list...)
	g.eased.Set(list, halfM)
	for i := 1; i+1 < len(list); i++ {
		fromM, toM := list[i].FromM, list[i+1].FromM
		first, last := max(0, i-mostNeighbours), min(len(list)-1, i+mostNeighbours)
		crowded := first > 0 && list[first].FromM > fromM-halfM || last < len(list)-1 && list[last].FromM < toM+halfM
		if list[i].Permille >= 0 || toM-fromM >= halfM || crowded {
			continue
		}
		// A mean is at its lowest with one end of the half train at a change of gradient.
		lowest := 0.0
		for _, change := range list[first : last+1] {
			for _, frontM := range [...]float64{change.FromM, change.FromM + halfM} {
				if frontM >= fromM && frontM <= toM+halfM {
					lowest = min(lowest, g.eased.MeanPermille(frontM))
				}
			}
		}
		if lowest > list[i].Permille {
			g.scratch[i].Permille, g.hasEased = lowest, true
		}
	}
	if g.hasEased {
		g.eased.Set(g.scratch, lengthM)
	}
}

func (s *Set) refreshGradients() {
	if s.gradientsCurrent() {
		return
	}
	g, p, model := &s.gradients, &s.Params, s.Train.Model
	if g.list = append(g.list[:0], s.Way.Lists().Gradients...); len(g.list) == 0 {
		g.list = append(g.list, braking.Gradient{Permille: p.UnknownGradientPermille})
	}
	if g.tailLeads = s.TailLeads(); g.tailLeads && len(s.Way.Lists().Gradients) > 0 {
		way.MirrorGradients(g.list)
	}
	if s.setProfile(); g.tailLeads {
		return
	}

	// Without a least deceleration, a brake that barely holds would ask to see for ever.
	const leastMS2, margin = 0.05, 1.1
	speedMS := (s.Train.MaxKmh + p.EmergencyOverKmh) / rule.KmhPerMS
	decelerationMS2 := max(leastMS2, model.DecelerationMS2(braking.Service, speedMS, g.profile.LowestPermille(s.Motion.FrontM(), math.Inf(1))))
	leadS := max(model.BuildUpS(braking.Service, true), model.BuildUpS(braking.Emergency, true)) + p.WarningLeadS + p.PermittedLeadS
	g.lookAheadM = margin * (float64(speedMS*leadS) + speedMS*speedMS/(2*decelerationMS2))
}

// addDescentLimits keeps the train off descents that its brake cannot hold (braking-ceiling).
func (s *Set) addDescentLimits() {
	if s.TailLeads() {
		return
	}
	segments, at := s.Profile().Segments(), s.Motion.Extent()
	for i, segment := range segments {
		// The margin is twice the tolerance, so that the brake still holds when it comes on.
		kmh, toM := s.Train.Model.HoldKmh(segment.Permille)-float64(2*s.Params.EmergencyOverKmh), math.Inf(1)
		if i+1 < len(segments) {
			toM = segments[i+1].FromM
		}
		switch {
		case kmh >= s.Train.MaxKmh || toM <= at.MinFrontM:
		case kmh > 0:
			l := rule.Between(rule.BrakingCeiling, segment.FromM, toM, kmh, "a descent that this train's brake cannot hold any faster")
			l.FrontOnly = true
			s.all = append(s.all, l)
		default:
			s.all = append(s.all, rule.StopAt(rule.BrakingCeiling, max(segment.FromM, at.MinTailM), 0, "a descent that this train's brake cannot hold"))
			s.expireAt(toM + s.Motion.DoubtM())
			return
		}
	}
}
