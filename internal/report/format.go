package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Metres writes a place or a length as "3 100 m".
func Metres(m float64) string { return grouped(m) + " m" }

// Clock writes a time or a duration as "3:24" or "1:17:58".
func Clock(seconds float64) string {
	whole := int64(math.Abs(rounded(seconds, 0)))
	sign := ""
	if seconds < 0 && whole > 0 {
		sign = "-"
	}
	if whole < 3600 {
		return fmt.Sprintf("%s%d:%02d", sign, whole/60, whole%60)
	}
	return fmt.Sprintf("%s%d:%02d:%02d", sign, whole/3600, whole/60%60, whole%60)
}

// duration spells its units out, where no column heading says what a Clock's are.
func duration(seconds float64) string {
	switch whole := int64(rounded(seconds, 0)); {
	case whole < 60:
		return fmt.Sprintf("%d s", whole)
	case whole < 3600:
		return fmt.Sprintf("%d min %02d s", whole/60, whole%60)
	default:
		minutes := (whole + 30) / 60
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}

func kmh(v float64) string { return grouped(v) + " km/h" }

// count writes "no warnings", "1 warning" or "2 warnings".
func count(n int, one, many string) string {
	switch n {
	case 0:
		return "no " + many
	case 1:
		return "1 " + one
	default:
		return grouped(float64(n)) + " " + many
	}
}

func signalName(id string) string {
	if id == "" {
		return "the signal"
	}
	return "signal " + id
}

// grouped writes a whole number with spaces between its thousands.
func grouped(v float64) string {
	digits, negative := strings.CutPrefix(strconv.FormatFloat(rounded(v, 0), 'f', 0, 64), "-")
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

// largest bounds every number that is written, so that all are finite and
// none needs an exponent.
const largest = 1e14

// rounded returns v to so many decimals: finite, and never a negative zero.
func rounded(v float64, decimals int) float64 {
	if math.IsNaN(v) {
		return 0
	}
	scale := math.Pow10(decimals)
	if v = math.Round(min(max(v, -largest), largest)*scale) / scale; v == 0 {
		return 0
	}
	return v
}
