package text

import (
	"strconv"
	"strings"
	"unicode"
)

// maxWordRunes bounds the work that a long run of rubbish can cause in Nearest.
const maxWordRunes = 64

// Nearest returns the valid word that is the fewest slips of typing away from word, in any letter
// case. Of equals the first wins. It returns "" only if there are no valid words.
func Nearest(word string, valid []string) string {
	typed := letters(word)
	best, bestCost := "", 0.0
	for i, candidate := range valid {
		if cost := distance(typed, candidate); i == 0 || cost < bestCost {
			best, bestCost = candidate, cost
		}
	}
	return best
}

// IsSlip reports whether word is so near to meant that it is likely a try at it.
func IsSlip(word, meant string) bool {
	typed := letters(word)
	return int(distance(typed, meant)) <= max(1, (len(typed)+1)/3)
}

func letters(word string) []rune {
	all := []rune(strings.ToLower(word))
	return all[:min(len(all), maxWordRunes)]
}

// distance counts slips. It is one slip to leave off or add an ending ("length" for "length_m"), or
// to give only one part of a compound ("rearm" for "can-rearm"). The fraction settles ties.
func distance(typed []rune, candidate string) float64 {
	const leastPartRunes = 4
	meant := []rune(strings.ToLower(candidate))
	whole := float64(slips(typed, meant))
	cost, shortcut := whole, 1+min(whole, maxWordRunes)/(2*maxWordRunes)
	if n := min(len(typed), len(meant)); n >= 2 && string(typed[:n]) == string(meant[:n]) {
		cost = min(cost, shortcut)
	}
	for part := range strings.FieldsFuncSeq(string(meant), func(r rune) bool { return r == '-' || r == '_' }) {
		if runes := []rune(part); len(runes) >= leastPartRunes && len(runes) < len(meant) {
			if n := slips(typed, runes); n <= 1 {
				cost = min(cost, shortcut+float64(n))
			}
		}
	}
	return cost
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

// Shorten cuts s after so many characters, and marks the cut.
func Shorten(s string, most int) string {
	for i := range s {
		if most == 0 {
			return s[:i] + "…"
		}
		most--
	}
	return s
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
