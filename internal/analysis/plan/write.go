package plan

import (
	_ "embed" // for the style and the page
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
)

var (
	//go:embed plan.css
	style string
	//go:embed plan.html.tmpl
	pageSource string
	page       = template.Must(template.New("plan").Parse(pageSource))
)

const legendHeight = 84

func level(f linecheck.Finding) string {
	if f.Fault {
		return "fault"
	}
	return "advice"
}

func (p *Plan) findingText(f linecheck.Finding) string {
	sentence := fmt.Sprintf("%s at %s: %s", map[bool]string{true: "Fault", false: "Advice"}[f.Fault], p.line.Where(f.PositionM), f.Message)
	if f.Rule != "" {
		sentence += " (" + f.Rule.String() + ")"
	}
	return text.Printable(fmt.Sprintf("%s. Line %d of the file.", sentence, p.checked.Document.Line(f.Path)))
}

// Verdict says in a sentence what the check found.
func (p *Plan) Verdict() string {
	faults := len(linecheck.Faults(p.checked.Findings))
	return fmt.Sprintf("The check found %s and %s.", text.Count(faults, "fault", "faults"),
		strings.Replace(text.Count(len(p.checked.Findings)-faults, "piece of advice", "pieces of advice"), "no pieces of", "no", 1))
}

func legend() string {
	var c canvas
	const trackY = 34
	x := 4.0
	entry := func(class, name string, draw func(x float64)) {
		c.add(`<g class="%v">`, class)
		draw(x + 12)
		c.add(`</g>`)
		c.text("", x+28, trackY-4, name)
		x += 36 + widthOf(name)
	}
	entry("signal", "main signal", func(x float64) { c.drawSignal(x, trackY, line.Main, codes.Green) })
	entry("signal", "distant", func(x float64) { c.drawSignal(x, trackY, line.Distant, codes.Yellow) })
	entry("signal", "flashing", func(x float64) { c.drawSignal(x, trackY, line.Main, codes.YellowFlashing) })
	entry("signal invented", "invented", func(x float64) { c.drawSignal(x, trackY, line.Main, codes.Green) })
	entry("", "buffer stop", func(x float64) { c.drawSignal(x+6, trackY-8, line.BufferStop, codes.Dark) })
	entry("", "points", func(x float64) { c.drawPoints(x-10, trackY-4, 20) })
	entry("", "station", func(x float64) { c.drawPlatform(x, trackY) })
	entry("", "slowdown", func(x float64) { c.drawSlowdown(x-10, trackY-8, 20) })
	entry("", "infill", func(x float64) { c.drawInfill(x-10, trackY-12, 20) })
	entry("fault", "fault", func(x float64) { c.drawMark(x, trackY-8, true, "n") })
	entry("advice", "advice", func(x float64) { c.drawMark(x, trackY-8, false, "n") })
	c.text("", 4, trackY+24, "Under a signal: P permissive, S starting, ↗60 diverging route, R60 rappel, ▽30 triangle. "+
		"A speed with ? is only assumed. Gradients rise above their line. Point at anything for its details.")
	return c.String()
}

// WriteSVG writes the plan as one picture, with the findings below the strips.
func (p *Plan) WriteSVG(w io.Writer) error {
	const lineHeight, headingHeight = 18, 64
	var body canvas
	body.text("heading", 4, 26, text.Shorten(p.title(), 70))
	body.text("", 4, 48, p.subtitle()+" "+p.Verdict())
	y := float64(headingHeight)
	place := func(class, markup string, height float64) {
		body.add(`<g class="%v" transform="translate(0 %v)">`, class, y)
		body.WriteString(markup + "</g>\n")
		y += height
	}
	place("legend", legend(), legendHeight)
	for _, s := range p.strips() {
		place("strip", s.String(), s.height+12)
	}
	paragraph := func(x float64, words string) {
		for _, row := range wrapped(words, pictureWidth-x-8) {
			y += lineHeight
			body.text("", x, y, row)
		}
		y += 6
	}
	for i, f := range p.checked.Findings {
		body.add(`<g id="finding-%v" class="%v">`, i+1, level(f))
		body.drawMark(14, y+lineHeight-4, f.Fault, i+1)
		paragraph(30, p.findingText(f))
		body.add(`</g>`)
	}
	paragraph(4, text.Printable(p.line.Credit))

	var head canvas
	head.add(`<svg xmlns="http://www.w3.org/2000/svg" class="plan" viewBox="0 0 %[1]v %[2]v" width="%[1]v" height="%[2]v">`, pictureWidth, y+8)
	head.add(`<title>%v</title>`, p.title())
	_, err := fmt.Fprintf(w, "%s<style>\n%s</style>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n", head.String(), style, body.String())
	return err
}

// wrapped breaks a text into rows, since SVG does not.
func wrapped(words string, width float64) []string {
	var rows []string
	for word := range strings.FieldsSeq(words) {
		word = text.Shorten(word, 80)
		if last := len(rows) - 1; last >= 0 && widthOf(rows[last]+" "+word) <= width {
			rows[last] += " " + word
		} else {
			rows = append(rows, word)
		}
	}
	return rows
}

// WriteHTML writes a page that needs no other file: the strips, the findings and a table of the signals.
func (p *Plan) WriteHTML(w io.Writer) error {
	type picture struct {
		Class, Name string
		Height      float64
		// Markup comes from a canvas, which has escaped the users' text in it.
		Markup template.HTML
	}
	type finding struct {
		Number      int
		Level, Text string
	}
	type signal struct{ Name, Kind, Where, Facts string }
	data := struct {
		Title, Subtitle, Verdict, Credit string
		Style                            template.CSS
		Width                            int
		Pictures                         []picture
		Findings                         []finding
		Signals                          []signal
	}{
		Title: text.Printable(p.title()), Subtitle: p.subtitle(), Verdict: p.Verdict(), Credit: text.Printable(p.line.Credit),
		Style: template.CSS(style), Width: pictureWidth,
		Pictures: []picture{{"legend", "Legend", legendHeight, template.HTML(legend())}},
	}
	for _, s := range p.strips() {
		data.Pictures = append(data.Pictures, picture{"strip", "The line " + s.between(s.fromM, s.toM), s.height, template.HTML(s.String())})
	}
	for i, f := range p.checked.Findings {
		data.Findings = append(data.Findings, finding{i + 1, level(f), p.findingText(f)})
	}
	for i := range p.line.Signals {
		s := &p.line.Signals[i]
		data.Signals = append(data.Signals, signal{text.Printable(s.Name()), kindNames[s.Kind], p.line.Where(s.AtM), strings.Join(p.signalFacts(i), "; ")})
	}
	return page.Execute(w, data)
}
