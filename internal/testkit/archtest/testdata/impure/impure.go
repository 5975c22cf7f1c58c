// Package impure does everything that the core must not, to prove the tests.
package impure

import (
	"fmt"
	"math"
)

func Fused(a, b, c float64) float64 { return a*b + c }

func Power(a, b float64) float64 { return math.Pow(a, b) }

func Start(f func()) { go f() }

func Print() { fmt.Println() }

func First(m map[int]int) int {
	for key := range m {
		return key
	}
	return 0
}
