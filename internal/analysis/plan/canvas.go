package plan

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/vialibera/vialibera/internal/base/text"
)

// canvas collects SVG.
type canvas struct{ strings.Builder }

// add writes markup. Every string among the values is escaped, so users' text stays text.
func (c *canvas) add(format string, values ...any) {
	for i, value := range values {
		switch value := value.(type) {
		case string:
			var escaped strings.Builder
			_ = xml.EscapeText(&escaped, []byte(text.Printable(value))) // A Builder never fails.
			values[i] = escaped.String()
		case float64:
			values[i] = strconv.FormatFloat(math.Round(value*10)/10, 'f', -1, 64)
		}
	}
	fmt.Fprintf(c, format+"\n", values...)
}

// group draws something with a tooltip.
func (c *canvas) group(class, tooltip string, draw func()) {
	c.add(`<g class="%v"><title>%v</title>`, class, tooltip)
	draw()
	c.add(`</g>`)
}

func (c *canvas) rect(class string, x, y, width, height float64) {
	c.add(`<rect class="%v" x="%v" y="%v" width="%v" height="%v"/>`, class, x, y, width, height)
}

func (c *canvas) stroke(class string, x1, y1, x2, y2 float64) {
	c.add(`<path class="%v" d="M%v %vL%v %v"/>`, class, x1, y1, x2, y2)
}

func (c *canvas) text(class string, x, y float64, words string) {
	c.add(`<text class="%v" x="%v" y="%v">%v</text>`, class, x, y, words)
}

// widthOf is a generous guess, since the font is the reader's.
func widthOf(words string) float64 {
	width := 0.0
	for _, r := range words {
		switch {
		case strings.ContainsRune(" .,:;/-()il", r):
			width += 4.5
		case strings.ContainsRune("mwMW‰%", r), utf8.RuneLen(r) > 2:
			width += 12
		default:
			width += 7.6
		}
	}
	return width
}

// labelRows keeps labels from covering each other. They come from left to right, and each
// takes the first row with room. One that finds none is left to its tooltip.
type labelRows struct {
	ys    []float64
	endsX [3]float64
}

func rowsAt(ys ...float64) *labelRows { return &labelRows{ys: ys} }

// room returns the middle and the row of a label that is to be as near to x as the picture's edges allow.
func (r *labelRows) room(x, width float64) (atX, y float64, found bool) {
	const gap = 4
	x = min(max(x, plotLeft-16+width/2), pictureWidth-gap-width/2)
	for i, y := range r.ys {
		if x-width/2 >= r.endsX[i] {
			r.endsX[i] = x + width/2 + gap
			return x, y, true
		}
	}
	return 0, 0, false
}

func (c *canvas) label(rows *labelRows, class string, x float64, words string) {
	const mostRunes = 32
	words = text.Shorten(text.Printable(words), mostRunes)
	if words == "" {
		return
	}
	if x, y, found := rows.room(x, widthOf(words)); found {
		c.text("label "+class, x, y, words)
	}
}
