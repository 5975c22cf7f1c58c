package rulebook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
)

const maxSuggestions = 3

// Entry is a *Rule or a *Term.
type Entry interface {
	// Text returns the whole description, for a terminal.
	Text() string
}

var plainSpelling = strings.NewReplacer("_", "-", " ", "-", "à", "a", "ª", "a")

// plain drops what differs between spellings of one name, and the brackets that a name has in a remark.
func plain(name string) string {
	return plainSpelling.Replace(strings.ToLower(strings.Trim(name, "() ")))
}

// Find returns what a name stands for: a rule, the rule of a parameter, a word of the glossary,
// a code or an aspect. It takes any letter case, and the Italian words that the cab shows.
func Find(name string) (Entry, error) {
	wanted := plain(name)
	if rule := findRule(wanted); rule != nil {
		return rule, nil
	}
	for _, term := range Glossary() {
		if slices.ContainsFunc(term.names(), func(name string) bool { return plain(name) == wanted }) {
			return &term, nil
		}
	}
	if code, err := codes.ParseCode(strings.TrimPrefix(strings.TrimPrefix(wanted, "code-"), "codice-")); err == nil {
		return new(codeTerm(code)), nil
	}
	if aspect, err := codes.ParseAspect(wanted); err == nil {
		return new(aspectTerm(aspect)), nil
	}
	hint := "."
	if near := nearNames(wanted); len(near) > 0 {
		hint = "; did you mean " + strings.Join(near, " or ") + "?"
	}
	return nil, fmt.Errorf(`there is no rule or word %.64q%s "onboard explain" lists the rules, and "onboard explain glossary" the words`, name, hint)
}

func findRule(wanted string) *Rule {
	rules := All()
	i := slices.IndexFunc(rules, func(r Rule) bool { return r.Name == wanted })
	if i < 0 {
		i = slices.IndexFunc(rules, func(r Rule) bool {
			return slices.ContainsFunc(r.Parameters, func(p Parameter) bool { return plain(p.Name) == wanted })
		})
	}
	if i < 0 {
		return nil
	}
	return &rules[i]
}

func (t *Term) names() []string {
	if t.Italian == "" {
		return append([]string{t.Name}, t.Also...)
	}
	return append([]string{t.Name, t.Italian}, t.Also...)
}

// nearNames returns the names that could be what was meant, nearest first.
func nearNames(wanted string) (near []string) {
	names := append(Names(), "glossary", "giallo", "verde", "rosso")
	for _, rule := range All() {
		for _, p := range rule.Parameters {
			names = append(names, p.Name)
		}
	}
	for _, term := range Glossary() {
		names = append(names, term.names()...)
	}
	for _, code := range codes.Codes() {
		names = append(names, code.String())
	}
	for _, aspect := range codes.Aspects() {
		names = append(names, aspect.String())
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		// Any word that merely begins with a short name, as "press" does with PRE, would pass for a slip.
		return !text.IsSlip(wanted, name) || len(name) < 4 && len(wanted) > len(name)+1
	})
	for len(names) > 0 && len(near) < maxSuggestions {
		nearest := text.Nearest(wanted, names)
		// A second name is offered only if what was typed is a part of it, as "code" is of many.
		if len(near) == 0 || strings.Contains(plain(nearest), wanted) {
			near = append(near, nearest)
		}
		names = slices.DeleteFunc(names, func(name string) bool { return plain(name) == plain(nearest) })
	}
	return near
}
