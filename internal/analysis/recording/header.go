package recording

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// separators are tried in this order. A space stands for any run of them.
var separators = []rune{',', ';', '\t', '|', ' '}

// maxHeaderRow bounds the title above a header.
const maxHeaderRow = 200

// ownYAML finds a key of a line, train or scenario file, given as a recording by mistake.
var ownYAML = regexp.MustCompile(`(?m)^(speeds|signals|max_kmh|line):`)

// header is the row of a CSV file that names its columns.
type header struct {
	separator rune
	// line is where the header is, and lastLine where the rows above the data end.
	line, lastLine int
	names          []string
	layout         layout
	err            error
	// fileMark and marks are the decimal marks that the first rows prove.
	fileMark byte
	marks    [roleCount]byte
}

func newCSVReader(r io.Reader, separator rune) *csv.Reader {
	c := csv.NewReader(r)
	c.Comma, c.FieldsPerRecord, c.LazyQuotes, c.ReuseRecord = separator, -1, true, true
	// With tabs, trimming would swallow empty cells.
	c.TrimLeadingSpace = separator != '\t'
	return c
}

// cleanCell takes off spaces, and what spreadsheets add to keep a cell as text.
func cleanCell(cell string) string {
	cell = strings.TrimSpace(cell)
	if cell != "" && (cell[0] == '\'' || cell[0] == '=' || cell[0] == '"') {
		cell = strings.Trim(strings.TrimPrefix(cell, "="), `'" `)
	}
	return cell
}

// findHeader returns the first row, under any separator, that names a time and
// some motion. Failing that it says what the likeliest row lacks.
func findHeader(head []byte, columns Columns) (*header, error) {
	var best *header
	for _, separator := range separators {
		h := scanForHeader(head, separator, columns, maxHeaderRow)
		if h != nil && (best == nil || h.beats(best)) {
			best = h
		}
	}
	switch {
	case (best == nil || !best.complete()) && ownYAML.Match(head):
		return nil, refuse(0, `this looks like a line, train or scenario file; those go with --line, --train or "onboard sim"`)
	case (best == nil || !best.complete()) && hasLateHeader(head, columns):
		return nil, refuse(0, "the header comes after the first %d rows, which is the limit; delete the rows above it", maxHeaderRow)
	case (best == nil || best.layout.count() == 0 && !isData(best.names[0])) && bytes.Count(head, []byte("\n")) > 0 && len(head) == headBytes:
		return nil, refuse(0, "no header in the first %d rows and %d KiB, which are the limits; %s", maxHeaderRow, headBytes>>10, knownFormats)
	case best == nil:
		return nil, refuse(0, "no header in the first %d KiB; %s", headBytes>>10, knownFormats)
	case best.layout.count() == 0 && len(head) == headBytes && bytes.IndexByte(head, '\n') < 0:
		return nil, refuse(1, "the header is longer than the limit of %d KiB", headBytes>>10)
	case best.layout.count() == 0 && len(best.names) < 2:
		return nil, refuse(best.line, "no columns found; %s", knownFormats)
	case best.err != nil:
		return nil, refuse(best.line, "%v", best.err)
	case best.layout.count() == 0 && isData(best.names[0]):
		return nil, refuse(best.line, "there is no header; add one such as time_s,position_m,speed_kmh, or number the columns, as in --column time=1:s --column speed=3:km/h")
	case best.layout[roleTime] == nil:
		return nil, refuse(best.line, "no time column among %s; name it time_s, or pass --column time=NAME", best.list())
	case !best.layout.hasMotion():
		return nil, refuse(best.line, "no speed, position, or latitude and longitude among %s; name them speed_kmh and position_m, or pass --column speed=NAME:km/h", best.list())
	}
	return best, nil
}

// hasLateHeader reports whether a header follows a title that is longer than the limit.
func hasLateHeader(head []byte, columns Columns) bool {
	const mostRows = 2000
	return slices.ContainsFunc(separators[:3], func(separator rune) bool {
		h := scanForHeader(head, separator, columns, mostRows)
		return h != nil && h.complete()
	})
}

func (h *header) complete() bool { return h.layout[roleTime] != nil && h.layout.hasMotion() }

func (h *header) beats(other *header) bool {
	switch {
	case h.complete() != other.complete():
		return h.complete()
	case h.separator == ' ' && len(other.names) > 1:
		// Any title has spaces, and so have many headings.
		return false
	case h.layout.count() != other.layout.count():
		return h.layout.count() > other.layout.count()
	}
	return h.separator != ' ' && len(h.names) > len(other.names)
}

func (h *header) list() string {
	const most = 12
	var names []string
	for _, name := range h.names[:min(len(h.names), most)] {
		names = append(names, quote(name))
	}
	if len(h.names) > most {
		names = append(names, fmt.Sprintf("and %d more", len(h.names)-most))
	}
	return strings.Join(names, ", ")
}

// isData reports whether a cell begins as a number or a time does.
func isData(cell string) bool {
	cell = strings.TrimLeft(cell, "+-.,−")
	return cell != "" && cell[0] >= '0' && cell[0] <= '9'
}

// scanForHeader returns the likeliest header under one separator, or nil.
func scanForHeader(head []byte, separator rune, columns Columns, mostRows int) *header {
	const mostColumns = 2000
	rows := newCSVReader(bytes.NewReader(head), separator)
	var best *header
	for range mostRows {
		cells, err := rows.Read()
		if err != nil {
			break
		}
		h := &header{separator: separator}
		h.line, _ = rows.FieldPos(0)
		h.lastLine = h.line
		for _, cell := range cells[:min(len(cells), mostColumns)] {
			h.names = append(h.names, cleanCell(cell))
		}
		if strings.Join(h.names, "") == "" {
			continue
		}
		h.layout, h.err = columns.lay(h.names)
		if h.complete() && isData(h.names[h.layout[roleTime].index]) && columns.numbered() {
			h.withoutNames(columns)
		}
		switch {
		case h.complete():
			// A title may name the columns in passing, so data must follow.
			if h.survey(head) {
				return h
			}
			if best == nil || !best.complete() {
				best = h
			}
		case best == nil || !best.complete() && (h.layout.count() > best.layout.count() || len(best.names) < 2 && len(h.names) > 1):
			best = h
		}
	}
	return best
}

// withoutNames makes the header's row the first row of data.
func (h *header) withoutNames(columns Columns) {
	h.lastLine--
	for r, c := range h.layout {
		if columns.choices[r] == nil {
			h.layout[r] = nil
		} else if c != nil {
			c.name = fmt.Sprintf("column %d", c.index+1)
		}
	}
}

// survey reads the rows under the header, for a row of units and for decimal
// marks. It reports whether data follows before another header does.
func (h *header) survey(head []byte) bool {
	rows := newCSVReader(bytes.NewReader(head), h.separator)
	hasData, mixed := false, false
	for {
		cells, err := rows.Read()
		if err != nil || rows.InputOffset() == headBytes {
			break
		}
		line, _ := rows.FieldPos(0)
		if line <= h.lastLine {
			continue
		}
		if !hasData && !isData(h.cell(cells, roleTime)) {
			if other, _ := (Columns{}).lay(cells); other[roleTime] != nil && other.count() > h.layout.count() {
				return false
			}
			if h.takeUnits(cells) {
				h.lastLine = line
			}
			continue
		}
		hasData = true
		for _, r := range []role{roleTime, rolePosition, roleSpeed} {
			cell := spacing.Replace(h.cell(cells, r))
			if mark := decimalMark(cell); mark != 0 && h.marks[r] == 0 && isData(cell) && !looksLikeClock(cell) {
				mixed = mixed || h.fileMark != 0 && h.fileMark != mark
				h.marks[r], h.fileMark = mark, mark
			}
		}
	}
	if mixed {
		h.fileMark = 0
	}
	return hasData
}

// takeUnits reports whether a row holds the columns' units, and takes them.
func (h *header) takeUnits(cells []string) bool {
	took := false
	for r, c := range h.layout {
		if u, ok := findUnit(roles[r].units, fold(h.cell(cells, role(r)))); ok {
			if took = true; c.unit.size == 0 {
				c.unit = u
			}
		}
	}
	return took
}

// cell returns a role's cell, or "" if there is none.
func (h *header) cell(cells []string, r role) string {
	if c := h.layout[r]; c != nil && c.parts != nil {
		return joinParts(r, c.parts, cells)
	} else if c != nil && c.index < len(cells) {
		return cleanCell(cells[c.index])
	}
	return ""
}
