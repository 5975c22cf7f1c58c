package scenario

import "math/rand/v2"

// clock gives the time of each step.
type clock struct {
	stepsPerS, unevenShare float64
	random                 *rand.Rand
	// steps counts the steps so far, a short one as a part of one.
	steps float64
}

func newClock(s *Scenario) clock {
	return clock{stepsPerS: 1 / s.Step(), unevenShare: s.UnevenPercent / 100, random: rand.New(rand.NewPCG(s.Seed, clockStream))}
}

func (c *clock) next() float64 {
	c.steps++
	if c.unevenShare > 0 {
		c.steps -= c.unevenShare * c.random.Float64()
	}
	// Dividing keeps tenths of a second round, as summing them would not.
	return c.steps / c.stepsPerS
}
