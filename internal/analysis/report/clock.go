package report

import (
	"fmt"
	"math"
	"slices"
	"sort"
)

const secondsPerDay = 86400

// clock turns a run's seconds into the time of day. The two move apart where a
// pause was cut out, or the recorder's clock was set.
type clock struct {
	zone  string
	steps []clockStep
}

// clockStep is what to add to the run's seconds, from one of them on.
type clockStep struct{ fromS, offsetS float64 }

// SetTimeOfDay says what a clock showed at a second of the run, counted from
// midnight. zone is its name, such as "UTC", or empty if that is not known.
func (r *Recorder) SetTimeOfDay(timeS, clockS float64, zone string) {
	c, offsetS := &r.report.clock, clockS-timeS
	if n := len(c.steps); n == 0 || n < maxListed && math.Abs(c.steps[n-1].offsetS-offsetS) > 0.5 {
		c.zone, c.steps = clip(zone), append(slices.Clip(c.steps), clockStep{timeS, offsetS})
	}
}

// secondsAt returns the seconds since midnight. The clock must have a step.
func (c *clock) secondsAt(timeS float64) float64 {
	i := max(0, sort.Search(len(c.steps), func(i int) bool { return c.steps[i].fromS > timeS })-1)
	clockS := timeS + c.steps[i].offsetS
	return clockS - secondsPerDay*math.Floor(clockS/secondsPerDay)
}

// at returns the time of day as "18:21:47", or nothing if it is not known.
func (c *clock) at(timeS float64) string {
	if len(c.steps) == 0 {
		return ""
	}
	s := int(c.secondsAt(timeS) + 1e-3)
	return fmt.Sprintf("%02d:%02d:%02d", s/3600%24, s/60%60, s%60)
}
