package rulebook

import (
	"regexp"
	"slices"
)

// mark is a word of a rule's standing.
type mark struct {
	name, meaning string
}

var marks = []mark{
	{"1952", "Ferrovie dello Stato, Appendice n. 1 al Regolamento sui segnali (1952)"},
	{"1957", "Ferrovie dello Stato, letter on distant signals, Segnalamento d'avviso (May 1957)"},
	{"1961", "Ferrovie dello Stato, Circolare n. 549, Modifiche al Regolamento Segnali (1961)"},
	{"Y", "Andrea Bornicchia, Il segnale luminoso proiettante luce gialla"},
	{"public", "second-hand public accounts of RSC and SCMT; of RFI's specifications we have read only the contents pages"},
	{"ours", "this project's own choice"},
}

var standingWord = regexp.MustCompile(`\w+`)

// marks returns those that the rule's standing uses.
func (r *Rule) marks() []mark {
	words := standingWord.FindAllString(r.Standing, -1)
	return slices.DeleteFunc(slices.Clone(marks), func(m mark) bool { return !slices.Contains(words, m.name) })
}
