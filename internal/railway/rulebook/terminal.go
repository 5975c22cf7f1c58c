package rulebook

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const lineWidth = 80

// List returns every rule's name and summary, for a terminal.
func List() string {
	var b strings.Builder
	family := ""
	for _, rule := range All() {
		if rule.Family != family {
			family = rule.Family
			fmt.Fprintf(&b, "%s\n", family)
		}
		wrap(&b, fmt.Sprintf("  %-22s", rule.Name), rule.Summary)
	}
	b.WriteString("\nSpeeds are in km/h. To read one rule: onboard explain approach-speed\n")
	b.WriteString("It also takes a key, a code, an aspect or a word: RIC, 270, giallo, glossary.\n")
	return b.String()
}

// Text returns the whole description, for a terminal.
func (r *Rule) Text() string {
	var b strings.Builder
	wrap(&b, r.Name+": ", r.Summary)
	b.WriteString("\n")
	wrap(&b, "", r.Does)
	if len(r.Choices) > 0 {
		b.WriteString("\nOur choices\n")
	}
	for _, choice := range r.Choices {
		wrap(&b, "  - ", choice)
	}
	if len(r.Parameters) > 0 {
		b.WriteString("\nParameters, with their defaults (--params FILE changes them)\n")
	}
	for _, p := range r.Parameters {
		fmt.Fprintf(&b, "  %s: %v\n", p.Name, p.Default)
		wrap(&b, "      ", p.Meaning+"; "+p.bounds())
	}
	fmt.Fprintf(&b, "\nStanding: %s\n", r.Standing)
	for _, m := range r.marks() {
		wrap(&b, fmt.Sprintf("  %-8s", m.name), m.meaning)
	}
	if strings.Contains(r.Standing, "a.") {
		wrap(&b, "  a.      ", "article")
	}
	return b.String()
}

// ListGlossary returns every word and its meaning, for a terminal.
func ListGlossary() string {
	var b strings.Builder
	group := ""
	for _, term := range Glossary() {
		if term.Group != group {
			group = term.Group
			fmt.Fprintf(&b, "%s\n", group)
		}
		wrap(&b, fmt.Sprintf("  %-19s", term.Name), term.Meaning)
	}
	return b.String()
}

// Text returns the description, for a terminal.
func (t *Term) Text() string {
	var b strings.Builder
	if b.WriteString(t.Name); t.Italian != "" {
		fmt.Fprintf(&b, " (%s)", t.Italian)
	}
	b.WriteString("\n")
	wrap(&b, "  ", t.Meaning)
	if len(t.Rules) > 0 {
		b.WriteString("\nIts rules\n")
	}
	for _, name := range t.Rules {
		wrap(&b, fmt.Sprintf("  %-22s", name), findRule(name).Summary)
	}
	return b.String()
}

func (p *Parameter) bounds() string {
	if len(p.Range) == 0 {
		return "true or false"
	}
	return fmt.Sprintf("%v to %v", p.Range[0], p.Range[1])
}

// wrap writes a paragraph after a lead, and indents its further lines as far.
func wrap(b *strings.Builder, lead, paragraph string) {
	indent := utf8.RuneCountInString(lead)
	b.WriteString(lead)
	column := indent
	for i, word := range strings.Fields(strings.ReplaceAll(paragraph, "`", "")) {
		width := utf8.RuneCountInString(word)
		switch {
		case i == 0:
		case column+1+width > lineWidth:
			b.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		default:
			b.WriteString(" ")
			column++
		}
		b.WriteString(word)
		column += width
	}
	b.WriteString("\n")
}
