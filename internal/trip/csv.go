package trip

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/text"
	"github.com/vialibera/vialibera/supervisor"
)

// csvReader yields the rows under a header.
type csvReader struct {
	*header
	src     *source
	meter   *meter
	rows    *csv.Reader
	numbers [roleCount]numbers
	clock   clock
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
	c := &csvReader{header: h, meter: &meter{counter: counter{r: in}}}
	c.rows = newCSVReader(c.meter, h.separator)
	for r := range c.numbers {
		c.numbers[r] = numbers{mark: h.marks[r], fileMark: h.fileMark, small: role(r) != roleTime && role(r) != rolePosition}
	}
	l := &h.layout
	c.clock.oneColon = l[roleTime].unit
	c.src = &source{read: c.next, headerLine: h.line, timeUnit: l[roleTime].unit}
	c.src.HasCodes, c.src.HasKeys, c.src.HasLimits = l[roleCode] != nil, l[roleKey] != nil, l[roleLimit] != nil
	if p := l[rolePosition]; p != nil {
		c.src.placeUnit, c.src.placeName = p.unit, "Column "+quote(p.name)
	}
	if l[roleLatitude] != nil {
		c.src.planar, c.src.degrees, c.src.placeUnit = true, true, metres
	}
	if s := l[roleSpeed]; s != nil {
		c.src.speedUnit, c.src.speedName = s.unit, "Column "+quote(s.name)
	}
	if limit := l[roleLimit]; limit != nil && limit.unit.size == 0 {
		return nil, refuse(h.line, "column %s has no unit; pass --column limit=:km/h, or --column limit= to leave it out", quote(limit.name))
	}
	c.describe()
	return c.src, nil
}

// describe says which columns are used, and warns of any that look meant but are not.
func (c *csvReader) describe() {
	var used []string
	taken := map[int]bool{}
	for _, column := range c.layout {
		if column != nil {
			used, taken[column.index] = append(used, text.Printable(column.name)), true
		}
	}
	c.src.Format = "CSV (" + strings.Join(used, ", ") + ")"
	for _, r := range []role{rolePosition, roleSpeed, roleCode, roleKey, roleBrake} {
		if c.layout[r] != nil || r == rolePosition && c.src.planar {
			continue
		}
		for i, name := range c.names {
			if !taken[i] && strings.HasPrefix(fold(name), roles[r].name[:3]) {
				c.src.note("Column %s is not used; if it is the %s, pass --column %s=%d.", quote(name), roles[r].name, roles[r].name, i+1)
				break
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
	r := row{line: c.at, timeS: c.last.timeS, faults: c.skipped.faults}
	c.skipped.faults = nil
	return r, nil
}

// footers begin the rows that people add under a table.
var footers = strings.Fields("tot sum somma media mean average avg max min end fine note nota source fonte export generat")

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
	case filled == 0 || first[0] == '#' && !c.blank(first) || strings.HasPrefix(first, "//"):
		return true
	case isData(timeCell):
		return false
	case strings.EqualFold(timeCell, c.layout[roleTime].name), filled == 1 && !isData(first):
		return true
	}
	return slices.ContainsFunc(footers, func(word string) bool { return strings.HasPrefix(fold(first), word) })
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

// blank reports whether a cell says that it has no value. Receivers write NaN
// without a fix; anywhere else it shows a sum gone wrong, and is refused.
func (c *csvReader) blank(cell string) bool {
	if isData(cell) {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-", "--", "–", "—", "na", "n/a", "#n/a", "#n/d", "n/d", "n.d.", "nd", "null", "none", `\n`:
		return true
	}
	return c.src.planar && strings.EqualFold(cell, "nan")
}

func (c *csvReader) parse(cells []string) (r row, err error) {
	r.line = c.at
	for which, column := range c.layout {
		cell := c.cell(cells, role(which))
		if column == nil || c.blank(cell) {
			continue
		}
		if err := c.parseCell(&r, role(which), cell, cells); err != nil {
			return r, refuse(c.at, "%s in column %s %v", quote(cell), quote(column.name), err)
		}
	}
	if c.src.degrees {
		// Receivers give 0, 0 for no fix.
		r.hasPlace = r.hasPlace && !c.blank(c.cell(cells, roleLatitude)) && r.place != vector{}
	}
	// With the column there, an empty cell is a brake that is off.
	r.HasBrake = c.layout[roleBrake] != nil
	return r, nil
}

var errNotANumber = errors.New("is not a number; correct it, or leave the cell empty")

func (c *csvReader) parseCell(r *row, which role, cell string, cells []string) (err error) {
	switch which {
	case roleDate:
	case roleTime:
		r.timeS, err = c.parseTime(cell, c.cell(cells, roleDate))
	case roleCode:
		r.Code, err = parseCode(cell)
		r.HasCode = true
	case roleKey:
		r.Keys, err = parseKeys(cell)
	case roleBrake:
		r.Brake, err = parseBrake(cell)
	default:
		value, ok := c.numbers[which].parse(cell)
		if !ok && which == rolePosition {
			value, ok = c.parseChainage(cell)
		}
		if !ok {
			return errNotANumber
		}
		return c.setNumber(r, which, value)
	}
	return err
}

func (c *csvReader) setNumber(r *row, which role, value float64) error {
	switch which {
	case rolePosition:
		r.place.x, r.hasPlace = value, true
	case roleLatitude:
		if r.place.y = value; math.Abs(value) > 90 {
			return errors.New("is not a latitude; write decimal degrees, from -90 to 90")
		}
	case roleLongitude:
		if r.place.x, r.hasPlace = value, true; math.Abs(value) > 360 {
			return errors.New("is not a longitude; write decimal degrees, from -180 to 180")
		}
	case roleLimit:
		r.LimitKmh = max(0, min(value*c.layout[roleLimit].unit.size, maxSpeedKmh))
	default:
		return c.setSpeed(r, value)
	}
	return nil
}

func (c *csvReader) setSpeed(r *row, value float64) error {
	const jitter = 0.5
	switch {
	case value >= 0:
	case c.src.planar:
		// Phones write -1 for a speed that they do not know.
		return nil
	case r.hasPlace && (!c.started || r.place.x <= c.last.place.x):
		value = -value
	case value > -jitter:
		value = 0
	default:
		return errors.New("is negative, though the train is not running backwards; correct it, or leave the cell empty")
	}
	r.speedKmh, r.hasSpeed = value, true
	return nil
}

// parseChainage reads kilometres and metres as railways write them: 12+345.
func (c *csvReader) parseChainage(cell string) (float64, bool) {
	km, m, _ := strings.Cut(cell, "+")
	rest, ok := parseFinite(strings.Replace(m, ",", ".", 1))
	if !allDigits(km) || len(km) > 6 || !ok {
		return 0, false
	}
	if c.src.placeUnit.size == 0 {
		c.src.placeUnit = metres
	}
	return (digits(km)*1000 + rest) / c.src.placeUnit.size, true
}

func (c *csvReader) parseTime(cell, date string) (float64, error) {
	if !c.started {
		if c.src.dated = looksLikeClock(cell); c.src.dated {
			c.src.timeUnit = seconds
		}
	}
	if !c.src.dated {
		if value, ok := c.numbers[roleTime].parse(cell); ok {
			return value, nil
		}
		return 0, errNotATime
	}
	// A column called "data" need not hold dates, and the time may have its own.
	if date != "" && len(cell) < len("1/1/24 0:00:00") && (date == c.clock.dateText || c.clock.setDate(date)) {
		cell = date + " " + cell
	}
	timeS, err := c.clock.parse(cell)
	if err == nil && c.clock.coarse && c.started && timeS == c.last.timeS {
		return 0, errors.New("has no seconds, and repeats; format the column to show seconds, and save the file again")
	}
	return timeS, err
}

func parseCode(cell string) (codes.Code, error) {
	// A spreadsheet or pandas makes 270.0 of 270.
	if whole, fraction, found := strings.Cut(strings.Replace(cell, ",", ".", 1), "."); found && strings.Trim(fraction, "0") == "" {
		cell = whole
	}
	if cell == "0" {
		return codes.AC, nil
	}
	code, err := codes.ParseCode(cell)
	if err != nil {
		return code, errors.New("is not a code; write 75, 120, 120*, 120**, 180, 180*, 270, 270*, 270** or AC, or pass --column code= to leave the column out")
	}
	return code, nil
}

func parseKeys(cell string) (keys supervisor.Keys, err error) {
	if cell == "0" {
		return 0, nil
	}
	for label := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune("+ ,;|/", r) }) {
		key, ok := supervisor.ParseKey(label)
		if !ok {
			return 0, errors.New("is not a key; write RIC, PRE, SR, RF, AUTH, RSC, NOREPLY or VIGILANCE, or pass --column key= to leave the column out")
		}
		keys |= key
	}
	return keys, nil
}

func parseBrake(cell string) (bool, error) {
	if cell == "0" || cell == "1" {
		return cell == "1", nil
	}
	if value, ok := parseFinite(strings.Replace(cell, ",", ".", 1)); ok && (value == 0 || value == 1) {
		return value == 1, nil
	}
	switch fold(cell) {
	case "true", "vero", "yes", "y", "si", "on", "x":
		return true, nil
	case "false", "falso", "no", "n", "off":
		return false, nil
	}
	return false, errors.New("is not 0 or 1; correct it, or pass --column brake= to infer the brake from the speed")
}
