package text

import (
	"strconv"
	"strings"
	"unicode"
)

// maxWordRunes bounds the work that a long run of rubbish can cause in Nearest.
const maxWordRunes = 64

// Nearest returns the valid word that is the fewest slips of typing away from word, in any letter
// case. A word that begins the other counts as one slip ("length" for "length_m"). Of equals the
// first wins. It returns "" only if there are no valid words.
func Nearest(word string, valid []string) string {
	typed := []rune(strings.ToLower(word))
	typed = typed[:min(len(typed), maxWordRunes)]
	best, bestCost := "", 0.0
	for i, candidate := range valid {
		meant := []rune(strings.ToLower(candidate))
		cost := float64(slips(typed, meant))
		if n := min(len(typed), len(meant)); n >= 2 && string(typed[:n]) == string(meant[:n]) {
			cost = min(cost, 1+cost/(2*maxWordRunes))
		}
		if i == 0 || cost < bestCost {
			best, bestCost = candidate, cost
		}
	}
	return best
}

// slips counts the letters added, dropped, changed or swapped with a neighbour between a and b.
func slips(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := old[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

// Printable makes s safe for one line of a terminal: control characters, line breaks and the marks
// that reorder text are written as escapes such as \x1b, and invalid UTF-8 as U+FFFD.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
