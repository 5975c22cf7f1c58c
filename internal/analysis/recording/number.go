package recording

import (
	"math"
	"strconv"
	"strings"
)

// numbers reads one column's numbers, with a decimal point or comma and with or
// without marks between the thousands.
type numbers struct {
	// mark is the decimal mark that this column has shown, and fileMark the one
	// that the rest of the file has; either may be 0.
	mark, fileMark byte
	// small says that the values never reach a thousand.
	small bool
	last  float64
}

var spacing = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "’", "", "−", "-")

// decimalMark returns the decimal mark that s proves, or 0. "1.234" proves none.
func decimalMark(s string) byte {
	i := strings.LastIndexAny(s, ".,")
	if i < 0 {
		return 0
	}
	whole := strings.TrimLeft(s[:i], "+-")
	switch {
	case strings.IndexByte(whole, s[i]) >= 0:
		return '.' + ',' - s[i]
	case len(s)-i-1 != 3, len(whole) > 3, whole == "", whole[0] == '0', !allDigits(s[i+1:]):
		return s[i]
	}
	return 0
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}

func (n *numbers) parse(s string) (float64, bool) {
	if strings.ContainsFunc(s, func(r rune) bool { return r < '+' || r > 'e' }) {
		s = spacing.Replace(s)
	}
	mark := decimalMark(s)
	if mark == 0 {
		mark = n.markOfDoubtful(s)
	} else if n.mark == 0 {
		n.mark = mark
	}
	value, ok := parseWithMark(s, mark)
	if ok {
		n.last = value
	}
	return value, ok
}

// markOfDoubtful settles a number such as "1.234".
func (n *numbers) markOfDoubtful(s string) byte {
	i := strings.IndexAny(s, ".,")
	switch {
	case i < 0:
		return '.'
	case n.small:
		return s[i]
	case n.mark != 0:
		return n.mark
	case n.fileMark != 0:
		return n.fileMark
	}
	// With no other sign, the reading that follows on from the last value is meant.
	if value, ok := parseWithMark(s, s[i]); ok && math.Abs(n.last) >= 100 && math.Abs(1000*value-n.last) < math.Abs(value-n.last) {
		return '.' + ',' - s[i]
	}
	return s[i]
}

func parseWithMark(s string, mark byte) (float64, bool) {
	if group := string('.' + ',' - rune(mark)); strings.Contains(s, group) {
		whole, _, _ := strings.Cut(s, string(rune(mark)))
		groups := strings.Split(whole, group)
		for _, digits := range groups[1:] {
			if len(digits) != 3 {
				return 0, false
			}
		}
		s = strings.Join(groups, "") + s[len(whole):]
	}
	if mark == ',' {
		s = strings.Replace(s, ",", ".", 1)
	}
	return parseFinite(s)
}

// parseFinite reads a plain decimal number.
func parseFinite(s string) (float64, bool) {
	value, err := strconv.ParseFloat(s, 64)
	return value, err == nil && math.Abs(value) < 1e20 && !strings.ContainsAny(s, "xX_")
}
