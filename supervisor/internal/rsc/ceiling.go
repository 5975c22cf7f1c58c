package rsc

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// Status is all that limits and other parts may know of the receiver.
type Status struct {
	*part.Common
	way *way.Known

	On, Alone bool
	// Supervising says that a code has been applied since the receiver came on.
	Supervising bool
	// AwaitsFirstCode says that supervision began on the move, too recently for a code to have been decoded.
	AwaitsFirstCode                bool
	inZone, uncodedRoute, decoding bool
	origin                         rule.Origin
	ceilingKmh                     float64
}

// Status returns the present status.
func (r *Receiver) Status() Status {
	if r.state == off {
		return Status{Common: r.Common, way: r.Way}
	}
	supervising := r.ceilingKmh > 0
	return Status{
		r.Common, r.Way, true, r.Alone(), supervising,
		!supervising && r.Motion.StartedMovingWithin(r.Params.DecodeHoldS+r.Params.CodeLossS),
		r.inZone, r.state == uncodedRoute, r.pickup.decoding, r.origin(), r.ceilingKmh,
	}
}

// AppendCeilings appends the ceilings of code-speed. assumedM is where the next main
// signal is taken to be, if it is not announced.
func (s *Status) AppendCeilings(dst []rule.Limit, mains []signals.Ahead, assumedM float64) []rule.Limit {
	uncoded := rule.Everywhere(rule.CodeSpeed, s.Params.UncodedKmh, "the ceiling without a coded line and working RSC")
	uncoded.Advisory = s.AwaitsFirstCode
	code := s.origin.Code
	if code == codes.AC || !s.Supervising {
		return append(dst, uncoded)
	}
	for _, zone := range s.way.Lists().Zones {
		if s.inZone && zone.ToM > s.Motion.MinFrontM() {
			uncoded.FromM = zone.ToM
			dst = append(dst, uncoded)
			break
		}
	}
	ceiling := rule.Everywhere(rule.CodeSpeed, s.ceilingKmh, "the RSC ceiling")
	ceiling.Origin = s.origin
	dst = append(dst, ceiling)

	// Each section may bring the next lower code, whose ceiling holds from that section's end.
	for i := range min(len(mains), 3) {
		if kmh := s.Params.CeilingKmh(code); kmh < ceiling.Kmh {
			ceiling.FromM, ceiling.Kmh = mains[i].AtM, kmh
			if i > 0 {
				ceiling.Rule, ceiling.Why, ceiling.Precaution = rule.BrakingCeiling, "this train could not obey the next lower code", true
			} else if !mains[i].Announced {
				ceiling.FromM = assumedM
			}
			dst = append(dst, ceiling)
		}
		code = max(code-1, codes.Code270)
	}
	return dst
}
