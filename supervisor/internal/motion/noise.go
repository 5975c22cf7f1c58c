package motion

import "math"

// noise estimates the standard deviation of residuals, without being misled by the few
// large ones that a slide or a sudden change of acceleration leaves. It takes the least of
// each three in a row, and averages the fourth roots of those.
type noise struct {
	earlier  [2]float64
	meanRoot float64
	count    int
}

// noiseMemory is about how many residuals are averaged.
const noiseMemory = 60

func (n *noise) add(residual float64) {
	residual = math.Abs(residual)
	if n.count = min(n.count+1, noiseMemory); n.count > len(n.earlier) {
		root := math.Sqrt(math.Sqrt(min(residual, n.earlier[0], n.earlier[1])))
		n.meanRoot += (root - n.meanRoot) / float64(n.count-len(n.earlier))
	}
	n.earlier = [2]float64{residual, n.earlier[0]}
}

// known reports whether there have been enough residuals to go by.
func (n *noise) known() bool { return n.count > 2*len(n.earlier) }

func (n *noise) deviation() float64 {
	// For normal residuals of deviation 1, the mean root is 0.7.
	const normalRoot, negligible = 0.7, 1e-4
	if d := square(square(n.meanRoot / normalRoot)); d > negligible {
		return d
	}
	return 0
}

func square(x float64) float64 { return float64(x * x) }
