package cab

import (
	"fmt"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// Exclusion is the part of the unit that is cut out (esclusione).
type Exclusion uint8

// The exclusions.
const (
	ExcludeNone Exclusion = iota
	ExcludeSCMT
	ExcludeRSC
)

// Exclusion returns the part that is cut out.
func (c *Cab) Exclusion() Exclusion { return c.exclusion }

// Exclude moves the exclusion switch. The part that is left goes on supervising.
func (c *Cab) Exclude(exclusion Exclusion) {
	switch kmh := c.Motion.SpeedKmh(); {
	case exclusion == c.exclusion:
	case exclusion == ExcludeSCMT && c.Motion.Moving():
		c.Log(part.KeyRefused, rule.Exclusion, "SCMT can be cut out at standstill only")
	case exclusion == ExcludeRSC && kmh > c.Params.UncodedKmh:
		c.Log(part.KeyRefused, rule.Exclusion, fmt.Sprintf("RSC can be cut out only at %.0f km/h or less, which is the ceiling without it", c.Params.UncodedKmh))
	default:
		c.exclusion = exclusion
		c.Log(part.KeyAccepted, rule.Exclusion, [...]string{"SCMT and RSC are both cut in", "SCMT is cut out", "RSC is cut out"}[exclusion])
		c.SCMT.CutOut(exclusion == ExcludeSCMT)
		c.RSC.CutOut(exclusion == ExcludeRSC)
	}
}
