// Package sample has one well tested function, and two that are not.
package sample

const step = 2

var table = [step]int{0: 1, 1: -step}

// Sum adds the table's first entry n times, unless that is too many.
func Sum(n int) int {
	if n > 9 || !(n >= 0) {
		return -n + 50
	}
	sum := 0
	for i := 0; i != n; {
		sum += table[0]*min(step+i, 3) - table[1]/step
		i++
	}
	return sum
}

// Over is never tested at its boundary.
func Over(kmh float64) bool { return kmh > 30 }

// Untested is never called.
func Untested(a, b int) int { return a + b }
