package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
)

// How many of each kind the short version tells.
const (
	toldBrakes = 20
	toldOthers = 5
)

// WriteText writes the short version, for a terminal.
func (r *Report) WriteText(w io.Writer) error {
	var paragraphs []string
	for _, lines := range [][]string{r.heading(), r.story(), {r.headline(), r.Scope.String(), r.closestText()}} {
		lines = slices.DeleteFunc(lines, func(line string) bool { return line == "" })
		for i, line := range lines {
			lines[i] = text.Printable(line) + "\n"
		}
		if len(lines) > 0 {
			paragraphs = append(paragraphs, strings.Join(lines, ""))
		}
	}
	_, err := io.WriteString(w, strings.Join(paragraphs, "\n"))
	return err
}

func (r *Report) heading() []string {
	lines := []string{r.title}
	width := len("Note")
	for _, f := range r.facts {
		width = max(width, len(f.Label))
	}
	for _, f := range r.facts {
		lines = append(lines, fmt.Sprintf("%-*s  %s", width, f.Label, f.Value))
	}
	for _, note := range r.notes {
		lines = append(lines, fmt.Sprintf("%-*s  %s", width, "Note", note))
	}
	return lines
}

// story tells the first few of each kind of finding, and the closest near misses, in order of time.
func (r *Report) story() []string {
	var told []entry
	toldWarnings := 0
	for _, brake := range first(r.brakes.items, toldBrakes) {
		if warning := brake.warned; warning.kind != "" {
			warning.advice, warning.doubt = advice{}, "" // The advice of the brake that follows says the same.
			told = append(told, warning)
			toldWarnings++
		}
		told = append(told, brake.entry)
	}
	for _, warning := range first(r.warnings.items, toldOthers) {
		told = append(told, warning.entry)
		toldWarnings++
	}
	closest := slices.SortedStableFunc(slices.Values(r.nearMisses.items), byMargin)
	for _, entries := range [][]entry{closest, r.late.items, r.passed.items, r.loads.items, variedFirst(r.faults.items)} {
		told = append(told, first(entries, toldOthers)...)
	}
	slices.SortStableFunc(told, func(a, b entry) int { return cmp.Compare(a.TimeS, b.TimeS) })

	var lines []string
	for _, e := range told {
		lines = append(lines, aligned(e.PositionM, e.label(), withRule(e.faultPlace()+e.Message, e.rule())))
		for _, more := range []string{e.advice.text, e.doubt} {
			if more != "" {
				lines = append(lines, remarkIndent+more)
			}
		}
	}
	return append(lines, r.untold(toldWarnings))
}

// variedFirst puts the first fault of each kind before the rest.
func variedFirst(faults []entry) []entry {
	var firsts, rest []entry
	for _, f := range faults {
		if slices.ContainsFunc(firsts, func(e entry) bool { return e.fault == f.fault }) {
			rest = append(rest, f)
		} else {
			firsts = append(firsts, f)
		}
	}
	return append(firsts, rest...)
}

func (r *Report) untold(toldWarnings int) string {
	var parts []string
	add := func(n int, one, many string) {
		if n > 0 {
			parts = append(parts, text.Count(n, one, many))
		}
	}
	s := r.Summary
	add(s.EmergencyBrakes-toldBrakes, "emergency brake", "emergency brakes")
	add(s.Warnings-toldWarnings, "warning", "warnings")
	add(s.NearMisses-toldOthers, "near miss", "near misses")
	add(s.LateBrakings-toldOthers, "late braking", "late brakings")
	add(s.PassedAtStop-toldOthers, "stop signal lawfully passed", "stop signals lawfully passed")
	add(s.DataFaults-toldOthers, "data fault", "data faults")
	if len(parts) == 0 {
		return ""
	}
	return "Not shown: " + strings.Join(parts, ", ") + ". See --report or --json."
}

func (e *entry) label() string {
	if e.Kind == 0 || e.kind == kindDataFault {
		return strings.ReplaceAll(e.kind, "_", " ")
	}
	return label(e.Kind)
}

func (e *entry) faultPlace() string {
	if e.line == 0 {
		return ""
	}
	return fmt.Sprintf("line %d: ", e.line)
}

func first[T any](items []T, n int) []T { return items[:min(n, len(items))] }
