package campaign

import (
	"math"
	"math/rand/v2"
)

// dice draws the choices of one run. PCG's output is fixed for good, so a seed
// names the same run on every machine.
type dice struct{ source *rand.PCG }

func newDice(seed uint64) dice {
	const stream = 0x7669616c69626572 // "vialiber"
	return dice{rand.NewPCG(seed, stream)}
}

func (d dice) unit() float64 { return float64(d.source.Uint64()>>11) / (1 << 53) }

func (d dice) chance(p float64) bool { return d.unit() < p }

// whole returns a whole number from low to high. Faults live at the ends of a
// range, so each end gets a twentieth of the draws.
func (d dice) whole(low, high float64) float64 {
	low, high = math.Ceil(low), math.Floor(high)
	switch edge := d.unit(); {
	case edge < 0.05 || high <= low:
		return low
	case edge < 0.1:
		return high
	}
	return low + math.Floor(d.unit()*(high-low+1))
}

// hundredths is whole, in steps of 0.01.
func (d dice) hundredths(low, high float64) float64 {
	return d.whole(math.Round(low*100), math.Round(high*100)) / 100
}

// round is whole, in steps of 5.
func (d dice) round(low, high float64) float64 { return 5 * d.whole(low/5, high/5) }

func (d dice) index(n int) int { return int(d.unit() * float64(n)) }

func oneOf[T any](d dice, choices ...T) T { return choices[d.index(len(choices))] }
