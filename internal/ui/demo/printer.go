package demo

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
)

const (
	width = 79
	// The story is told in about 21 s at this pace.
	perLetter    = 12 * time.Millisecond
	openingPause = 2500 * time.Millisecond
)

var colours = map[tone]string{heading: "1", warning: "33", alarm: "1;31", relief: "32"}

// printer sets the story on a terminal.
type printer struct {
	Options
	// due is when the next passage may come. It counts from the start, so a slow
	// machine shortens the pauses and does not lengthen the demo.
	due time.Time
}

func newPrinter(o Options) *printer { return &printer{Options: o, due: time.Now()} }

func (p *printer) open(s *scenario.Scenario, url string) {
	p.line(heading, "Vialibera: Italian-style train protection")
	p.paragraph(plain, "", fmt.Sprintf("A simulated train runs %.0f km, sped up. Train and trackside report over NATS (%s) to the "+
		"supervisor, which works out how fast the train may go and brakes it if the driver will not. This is what the supervisor sends back.",
		s.Line.EndM()/1000, url))
	p.due = p.due.Add(openingPause)
}

func (p *printer) tell(ctx context.Context, at passage) {
	if p.Paced {
		_ = bus.SleepUntil(ctx, p.due) // The run ends with the context, and says so.
		p.due = p.due.Add(time.Duration(len(at.words)) * perLetter)
	}
	if at.tone == heading {
		p.heading(at.words)
		return
	}
	p.paragraph(at.tone, fmt.Sprintf("%9s %4.0f km/h  ", text.Metres(at.positionM), at.speedKmh), at.words)
}

func (p *printer) close(result *scenario.Result, kept *outcome) {
	p.heading("The record")
	if result.Outcome == scenario.Running {
		p.paragraph(warning, "  ", "The trip was cut short here: the demo was interrupted, or its time ran out.")
	}
	p.paragraph(plain, "  ", kept.summary.String())
	p.table([][2]string{
		{text.Printable(kept.pagePath), "the trip as a chart: open it in a browser"},
		{text.Printable(kept.journalPath), fmt.Sprintf("all %d decisions; run again, they all match", kept.steps)},
	})
	p.heading("Try next")
	onboard := cmp.Or(p.Command, "onboard")
	p.table([][2]string{
		{onboard + " drive", "drive it yourself, in a browser"},
		{onboard + " explain approach-speed", "the rule that braked the train"},
		{onboard + " replay " + quoted(kept.journalPath), "this trip, or your own CSV or GPX"},
		{onboard + " run --help", "connect your own simulator"},
	})
}

func (p *printer) heading(words string) {
	fmt.Fprintln(p.Out)
	p.line(heading, words)
}

func (p *printer) line(t tone, words string) { fmt.Fprintln(p.Out, p.coloured(t, words)) }

func (p *printer) coloured(t tone, words string) string {
	if colour := colours[t]; p.Colour && colour != "" {
		return "\x1b[" + colour + "m" + words + "\x1b[0m"
	}
	return words
}

// paragraph wraps words beside a margin, which only its first line shows.
func (p *printer) paragraph(t tone, margin, words string) {
	marginWidth := utf8.RuneCountInString(margin)
	for _, line := range wrap(text.Printable(words), width-marginWidth) {
		fmt.Fprintln(p.Out, margin+p.coloured(t, line))
		margin = strings.Repeat(" ", marginWidth)
	}
}

// wrap breaks no line inside a figure, such as "1 000 m".
func wrap(words string, width int) (lines []string) {
	var units []string
	for _, word := range strings.Fields(words) {
		last := len(units) - 1
		if last >= 0 && endsInDigit(units[last]) && continuesFigure(word) {
			units[last] += " " + word
		} else {
			units = append(units, word)
		}
	}
	for _, unit := range units {
		last := len(lines) - 1
		if last >= 0 && utf8.RuneCountInString(lines[last]+unit) < width {
			lines[last] += " " + unit
		} else {
			lines = append(lines, unit)
		}
	}
	return lines
}

func endsInDigit(word string) bool { return strings.TrimRight(word, "0123456789") != word }

func continuesFigure(word string) bool {
	word = strings.TrimRight(word, `.,:"`)
	return word == "m" || word == "km/h" || len(word) == 3 && strings.Trim(word, "0123456789") == ""
}

// table puts each meaning beside its name, or below it where there is no room.
func (p *printer) table(rows [][2]string) {
	nameWidth, meaningWidth := 0, 0
	for _, row := range rows {
		nameWidth, meaningWidth = max(nameWidth, utf8.RuneCountInString(row[0])), max(meaningWidth, len(row[1]))
	}
	for _, row := range rows {
		if nameWidth+meaningWidth+4 > width {
			fmt.Fprintf(p.Out, "  %s\n      %s\n", row[0], row[1])
		} else {
			fmt.Fprintf(p.Out, "  %-*s  %s\n", nameWidth, row[0], row[1])
		}
	}
}

// quoted makes a path one word for a shell.
func quoted(path string) string {
	if path = text.Printable(path); strings.ContainsAny(path, " \"'$&;()<>|*?`#!") {
		return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	return path
}
