package rulebook

import (
	_ "embed"
	"sync"
)

//go:embed glossary.yaml
var glossarySource []byte

// Term describes a word of the glossary, an aspect or a code. Its Meaning is Markdown
// with nothing but `code` in it.
type Term struct {
	Name    string `json:"term"`
	Group   string `json:"group" yaml:"-"`
	Italian string `json:"italian,omitempty"`
	// Also has the other names by which it is found.
	Also    []string `json:"-"`
	Meaning string   `json:"meaning"`
	// Rules are those to read next.
	Rules []string `json:"rules,omitempty"`
}

// Glossary returns every word, group by group. The caller must not change them.
func Glossary() []Term { return glossary() }

var glossary = sync.OnceValue(func() (terms []Term) {
	var groups []struct {
		Group string
		Terms []Term
	}
	mustDecode("glossary.yaml", glossarySource, &groups)
	for _, group := range groups {
		for _, term := range group.Terms {
			term.Group = group.Group
			terms = append(terms, term)
		}
	}
	return terms
})
