package campaign

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/rulebook"
)

// SaveFailures writes each failure's scenario into a folder.
func (s *Summary) SaveFailures(folder string) error {
	for i := range s.Failures {
		f := &s.Failures[i]
		data, err := f.Scenario.Marshal()
		if err != nil {
			return err
		}
		if err := os.MkdirAll(folder, 0o750); err != nil {
			return err
		}
		path := filepath.Join(folder, fmt.Sprintf("run-%d.yaml", f.Seed))
		if err := os.WriteFile(path, data, 0o600); err != nil {
			return err
		}
		f.File = path
	}
	return nil
}

// WriteJSON writes the summary as one object.
func (s *Summary) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(s) }

// WriteText writes the summary for a terminal.
func (s *Summary) WriteText(w io.Writer) error {
	var b strings.Builder
	s.writeTallies(&b)
	s.writeRules(&b)
	s.writeFailures(&b)
	fmt.Fprintf(&b, "\nRuns: %d. Escapes: %d. False brakes: %d.\n", s.Runs, s.Escapes, s.FalseBrakes)
	_, err := io.WriteString(w, b.String())
	return err
}

func (s *Summary) writeTallies(b *strings.Builder) {
	row := func(label string, count func(*Tally) int) {
		fmt.Fprintf(b, "%-38s", label)
		for _, t := range []*Tally{&s.Cab, &s.Lineside, &s.Erring, &s.Faults, &s.Tally} {
			fmt.Fprintf(b, " %8d", count(t))
		}
		b.WriteByte('\n')
	}
	fmt.Fprintf(b, "%47s %8s %8s %8s\n", "Lawful,", "Lawful,", "Erring", "With")
	fmt.Fprintf(b, "%47s %8s %8s %8s %8s\n", "by cab", "lineside", "driver", "faults", "All")
	row("Runs", func(t *Tally) int { return t.Runs })
	row("Kilometres", func(t *Tally) int { return t.DistanceM / 1000 })
	row("Within 3 km/h of the permitted speed", func(t *Tally) int { return t.Close })
	row("Emergency-braked", func(t *Tally) int { return t.Braked })
	b.WriteString("\nFailures\n")
	row("  Escapes", func(t *Tally) int { return t.Escapes })
	row("  False brakes", func(t *Tally) int { return t.FalseBrakes })
	row("  A lawful driver broke a limit", func(t *Tally) int { return t.Unlawful })
	row("  A lawful driver stalled", func(t *Tally) int { return t.Stalled })
	b.WriteString("\nBeyond the promises\n")
	row("  Overran a limit, told too late", func(t *Tally) int { return t.TooLate })
	row("  Lawful, but braked for a mishap", func(t *Tally) int { return t.ForcedBrakes })
	row("  Brake waited for a message", func(t *Tally) int { return t.Delayed })
	row("  Codes alone could not tell of a stop", func(t *Tally) int { return t.Untold })
	row("  Too little room to a danger point", func(t *Tally) int { return t.NoOverlap })
	row("  Lawful, but braked: a quick brake", func(t *Tally) int { return t.QuickBraked })
	fmt.Fprintf(b, "\nOf the lawful lineside runs, %d had a driver who knows no curve, and %d a quick brake.\n", s.Human.Runs, s.QuickBrake.Runs)
}

// writeRules lists the rules that did something, and names those that did not.
func (s *Summary) writeRules(b *strings.Builder) {
	const format = "%-38s %8v %8v %8v %8v\n"
	fmt.Fprintf(b, "\n"+format, "Rule", "Runs met", "Warnings", "Brakes", "Other")
	var idle []string
	for _, rule := range rulebook.Onboard() {
		if bites := s.Rules[string(rule)]; bites != nil {
			fmt.Fprintf(b, format, rule, bites.Met, bites.Warnings, bites.Brakes, bites.Other)
		} else {
			idle = append(idle, string(rule))
		}
	}
	const perLine = 4
	for i, rule := range idle {
		switch {
		case i == 0:
			b.WriteString("Never named: ")
		case i%perLine == 0:
			b.WriteString(",\n  ")
		default:
			b.WriteString(", ")
		}
		b.WriteString(rule)
	}
	if len(idle) > 0 {
		b.WriteString(".\n")
	}
}

// String describes the failure on one line.
func (f *Failure) String() string {
	return fmt.Sprintf("%s  seed %d, at %.0f m and %.1f s: %s (%s)",
		strings.ToUpper(f.Outcome), f.Seed, f.PositionM, f.TimeS, text.Printable(f.Message), cmp.Or(f.Rule, "no rule"))
}

func (s *Summary) writeFailures(b *strings.Builder) {
	for _, f := range s.Failures {
		fmt.Fprintf(b, "\n%v\n", &f)
		if f.File != "" {
			fmt.Fprintf(b, "  onboard campaign --scenario %s\n", text.Printable(f.File))
		}
	}
	if more := s.Failed - len(s.Failures); more > 0 {
		fmt.Fprintf(b, "\nFurther runs that failed: %d.\n", more)
	}
}
