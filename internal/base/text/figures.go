package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Metres writes a place or a length as "3 100 m".
func Metres(m float64) string { return Grouped(m) + " m" }

// Clock writes a time or a duration as "3:24" or "1:17:58".
func Clock(seconds float64) string {
	whole := int64(math.Abs(Rounded(seconds, 0)))
	sign := ""
	if seconds < 0 && whole > 0 {
		sign = "-"
	}
	if whole < 3600 {
		return fmt.Sprintf("%s%d:%02d", sign, whole/60, whole%60)
	}
	return fmt.Sprintf("%s%d:%02d:%02d", sign, whole/3600, whole/60%60, whole%60)
}

// Count writes "no warnings", "1 warning" or "2 warnings".
func Count(n int, one, many string) string {
	switch n {
	case 0:
		return "no " + many
	case 1:
		return "1 " + one
	default:
		return Grouped(float64(n)) + " " + many
	}
}

// Grouped writes a whole number with spaces between its thousands.
func Grouped(v float64) string {
	digits, negative := strings.CutPrefix(strconv.FormatFloat(Rounded(v, 0), 'f', 0, 64), "-")
	var b strings.Builder
	if negative {
		b.WriteByte('-')
	}
	for i, digit := range digits {
		if i > 0 && (len(digits)-i)%3 == 0 {
			b.WriteByte(' ')
		}
		b.WriteRune(digit)
	}
	return b.String()
}

// Largest bounds every number that is written, so that all are finite and
// none needs an exponent.
const Largest = 1e14

// Rounded returns v to so many decimals: finite, and never a negative zero.
func Rounded(v float64, decimals int) float64 {
	if math.IsNaN(v) {
		return 0
	}
	scale := math.Pow10(decimals)
	if v = math.Round(min(max(v, -Largest), Largest)*scale) / scale; v == 0 {
		return 0
	}
	return v
}
