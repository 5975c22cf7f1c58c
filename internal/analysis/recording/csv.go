package recording

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
)

// csvReader yields the rows under a header.
type csvReader struct {
	*header
	src     *source
	meter   *meter
	rows    *csv.Reader
	numbers [roleCount]numbers
	clock   clock
	export  export
	// rejoins says that rows may have been split at their decimal commas.
	rejoins bool
	// at is the line being read.
	at int
	// last is the row before, once started.
	last    row
	started bool
	// skipped gathers the faults of rows without a time, for the next that has one.
	skipped row
}

func openCSV(in io.Reader, head []byte, columns Columns) (*source, error) {
	h, err := findHeader(head, columns)
	if err != nil {
		return nil, err
	}
	c := &csvReader{header: h, export: findExport(h.names), meter: &meter{counter: counter{r: in}}}
	c.rows = newCSVReader(c.meter, h.separator)
	for r := range c.numbers {
		c.numbers[r] = numbers{mark: h.marks[r], fileMark: h.fileMark, small: role(r) != roleTime && role(r) != rolePosition}
	}
	l := &h.layout
	c.clock.oneColon = l[roleTime].unit
	c.src = &source{read: c.next, headerLine: h.line, timeUnit: l[roleTime].unit, clock: &c.clock}
	c.src.HasKeys, c.src.HasLimits, c.src.HasReverser = l[roleKey] != nil, l[roleLimit] != nil, l[roleReverser] != nil
	if c.rejoins = isOpenRails(h.names) && h.separator == ','; c.rejoins {
		c.numbers[rolePosition].mark = '.'
	}
	if p := l[rolePosition]; p != nil {
		c.src.placeUnit, c.src.placeName = p.unit, "column "+quote(p.name)
		c.src.countsDistance = columns.choices[rolePosition] == nil && isDistance(p)
	}
	if l[roleLatitude] != nil {
		c.src.planar, c.src.degrees, c.src.placeUnit = true, true, metres
	}
	if s := l[roleSpeed]; s != nil {
		c.src.speedUnit, c.src.speedName = s.unit, "column "+quote(s.name)
	}
	if limit := l[roleLimit]; limit != nil && limit.unit.size == 0 {
		if l[roleSpeed] == nil {
			return nil, refuse(h.line, "column %s has no unit; pass --column limit=:km/h, or --column limit= to leave it out", quote(limit.name))
		}
		c.src.limitInSpeedUnit = true
		c.src.note("Column %s is taken for the speed limit, in the unit of the speeds; --column limit= leaves it out.", quote(limit.name))
	}
	c.src.Exported = c.export.is
	c.describe(columns)
	return c.src, nil
}

// lookalikeWords find a column that may be meant for a role, although its heading is not one that is known.
var lookalikeWords = []struct {
	role    role
	pattern *regexp.Regexp
}{
	{roleLimit, regexp.MustCompile(`lim|max|massim|allow|permitt|permess|consent|ceiling|zul`)},
	{roleVehicle, regexp.MustCompile(`^(id|name|nome|unit|run|trip|corsa|service|device|loco\w*|zug\w*)$|(train|treno|vehicle|veicolo|veh|unit|loco)(id|n[a-z]*|code)?$|(device|trip|run|track|obj[a-z]*)id$`)},
	{rolePosition, regexp.MustCompile(`^pos`)}, {roleSpeed, regexp.MustCompile(`^spe`)}, {roleCode, regexp.MustCompile(`^cod`)},
	{roleKey, regexp.MustCompile(`^key`)}, {roleBrake, regexp.MustCompile(`^bra`)}, {roleReverser, regexp.MustCompile(`^rever`)},
}

// describe says which columns are used, and warns of any that look meant but are not.
func (c *csvReader) describe(columns Columns) {
	var used []string
	taken := map[int]bool{}
	for _, column := range c.layout {
		if column != nil {
			used, taken[column.index] = append(used, text.Printable(column.name)), true
		}
	}
	c.src.Format = "CSV (" + strings.Join(used, ", ") + ")"
	if isOpenRails(c.names) && slices.Contains(c.names, "TRAINSPEED") {
		c.src.Format += ", an Open Rails log"
		taken[slices.Index(c.names, "BRAKEPRESSURE")] = true
	}
	for _, l := range lookalikeWords {
		// A file may have several limits, and any of them may be the one that is meant.
		r := l.role
		if c.export.is || columns.choices[r] != nil || c.layout[r] != nil && r != roleLimit || r == rolePosition && c.src.planar {
			continue
		}
		for i, name := range c.names {
			if !taken[i] && l.pattern.MatchString(fold(name)) {
				c.src.note("Column %s is not used; if it is the %s, pass --column %s=%d.", quote(name), roles[r].name, roles[r].name, i+1)
				taken[i] = true
			}
		}
	}
}

func (c *csvReader) next() (row, error) {
	for {
		cells, err := c.rows.Read()
		if err != nil {
			return c.end(c.meter.explain(err, c.at+1, "a row, or a run of empty lines,"))
		}
		c.meter.sawRecord()
		if c.rejoins {
			cells = rejoinOpenRails(cells, c.names)
		}
		if c.at, _ = c.rows.FieldPos(0); c.at <= c.lastLine || c.isFiller(cells) {
			continue
		}
		if err := c.checkShape(cells); errors.Is(err, errCutShort) {
			c.skipped.fault(FaultCutShort, c.at, "the last row is cut short; skipped")
			continue
		} else if err != nil {
			return row{}, err
		}
		if c.blank(c.cell(cells, roleTime)) {
			c.skipped.fault(FaultMissing, c.at, "no time; the row is skipped")
			continue
		}
		r, err := c.parse(cells)
		if err != nil {
			return row{}, err
		}
		c.export.mark(&r, cells)
		c.meter.sawSample()
		r.faults, c.skipped.faults = c.skipped.faults, nil
		c.last, c.started = r, true
		return r, nil
	}
}

// end hands on the faults of the last rows, on a row that holds nothing else.
func (c *csvReader) end(err error) (row, error) {
	if !errors.Is(err, io.EOF) || !c.started || c.skipped.faults == nil {
		return row{}, err
	}
	r := row{line: c.at, vehicle: c.last.vehicle, timeS: c.last.timeS, faults: c.skipped.faults}
	c.skipped.faults = nil
	return r, nil
}

// footers begin the rows that people add under a table.
var footers = strings.Fields("tot sum somma media mean average avg max min end fine note nota source fonte export generat")

// totals label a row that may have a number even under the time.
var totals = strings.Fields("total totals totale totali sum somma average mean media")

// isFiller reports whether a row is empty, a comment, a footer, or the header again.
func (c *csvReader) isFiller(cells []string) bool {
	timeCell := c.cell(cells, roleTime)
	filled, first := 0, ""
	for _, cell := range cells {
		if cell = cleanCell(cell); cell != "" {
			if filled++; filled == 1 {
				first = cell
			}
		}
	}
	switch {
	case filled == 0 || c.isComment(first), !isData(first) && slices.Contains(totals, fold(first)):
		return true
	case isData(timeCell):
		return false
	case !c.started && !slices.ContainsFunc(cells, func(cell string) bool { return isData(cleanCell(cell)) }):
		// A header may go on for more rows.
		return true
	case timeCell != "" && slices.ContainsFunc(c.names, func(name string) bool { return strings.EqualFold(timeCell, name) }), filled == 1 && !isData(first):
		return true
	}
	return slices.ContainsFunc(footers, func(word string) bool { return strings.HasPrefix(fold(first), word) })
}

// isComment tells a comment from a spreadsheet's #N/A, #REF! or #NAME?.
func (c *csvReader) isComment(first string) bool {
	broken := !strings.Contains(first, " ") && strings.ContainsAny(first, "!?")
	return first[0] == '#' && !broken && !c.blank(first) || strings.HasPrefix(first, "//") || first == "\x1a"
}

var errCutShort = errors.New("cut short")

// checkShape catches rows whose cells have slipped from under their headings.
func (c *csvReader) checkShape(cells []string) error {
	for i, cell := range cells {
		if _, rest, broken := strings.Cut(cell, "\n"); broken && strings.Count(rest, string(c.separator)) >= len(c.names)-1 {
			return refuse(c.at, "a quotation mark opens a cell that takes in the rows below; close or remove it")
		}
		if i >= len(c.names) && cleanCell(cell) != "" {
			return refuse(c.at, "%d cells under %d headings; if numbers have decimal commas, separate the cells with semicolons", len(cells), len(c.names))
		}
	}
	for _, column := range c.layout[:roleCode] {
		if column == nil || column.index < len(cells) {
			continue
		}
		// Only the end of the file shows whether a logger was stopped in mid-row.
		if c.meter.ended && c.meter.lastByte != '\n' && c.started {
			return errCutShort
		}
		return refuse(c.at, "%d cells under %d headings, so column %s is missing; complete or delete the row", len(cells), len(c.names), quote(column.name))
	}
	return nil
}
