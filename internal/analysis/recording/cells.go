package recording

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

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
	// A spreadsheet may give the id only on a vehicle's first row.
	r.line, r.vehicle = c.at, c.last.vehicle
	if id := c.cell(cells, roleVehicle); !c.blank(id) && id != r.vehicle {
		r.vehicle = cleanID(id)
	}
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
		if err := c.toDegrees(&r); err != nil {
			return r, err
		}
	}
	// With the column there, an empty cell is a brake that is off.
	r.HasBrake = c.layout[roleBrake] != nil
	return r, nil
}

// invisible matches what tools leave in a text that the eye does not see: colour codes and control characters.
var invisible = regexp.MustCompile(`\x1b\[[\d;]*m|[\p{Cc}\p{Cf}]`)

// cleanID keeps one vehicle from being split in two by how its id was saved.
func cleanID(id string) string {
	return text.Shorten(strings.Join(strings.Fields(norm.NFC.String(invisible.ReplaceAllString(id, ""))), " "), 100)
}

var errNotANumber = errors.New("is not a number; correct it, or leave the cell empty")

func (c *csvReader) parseCell(r *row, which role, cell string, cells []string) (err error) {
	switch which {
	case roleDate, roleVehicle:
	case roleReverser:
		r.Reverser, err = parseReverser(cell)
	case roleTime:
		r.timeS, err = c.parseTime(unpackStamp(cell), c.cell(cells, roleDate))
	case roleCode:
		r.Code, err = parseCode(cell)
		r.HasCode = true
	case roleKey:
		r.Keys, err = parseKeys(cell)
	case roleBrake:
		r.Brake, err = parseBrake(cell)
	default:
		value, ok := c.parseNumber(which, cell)
		if !ok {
			return errNotANumber
		}
		return c.setNumber(r, which, value)
	}
	return err
}

// parseNumber reads a number, which may have its unit after it.
func (c *csvReader) parseNumber(which role, cell string) (float64, bool) {
	if value, ok := c.numbers[which].parse(cell); ok {
		return value, true
	}
	end := strings.LastIndexAny(cell, "0123456789") + 1
	own, hasUnit := findUnit(roles[which].units, fold(cell[end:]))
	value, ok := c.numbers[which].parse(cell[:end])
	switch {
	case which == rolePosition && !hasUnit:
		return c.parseChainage(cell)
	case which == roleLatitude || which == roleLongitude:
		side := fold(cell[end:])
		if side == "s" || side == "w" {
			value = -value
		}
		return value, ok && slices.Contains([]string{"", "n", "s", "e", "w"}, side)
	}
	column := map[role]*unit{roleTime: &c.src.timeUnit, rolePosition: &c.src.placeUnit, roleSpeed: &c.src.speedUnit}[which]
	if !ok || !hasUnit || column == nil {
		return 0, false
	}
	if column.size == 0 {
		*column = own
	}
	return value * own.size / column.size, true
}

func (c *csvReader) setNumber(r *row, which role, value float64) error {
	switch which {
	case rolePosition:
		r.place.x, r.hasPlace = value, true
	case roleLatitude:
		r.place.y = value
	case roleLongitude:
		r.place.x, r.hasPlace = value, true
	case roleLimit:
		r.LimitKmh = max(0, value*cmp.Or(c.layout[roleLimit].unit.size, 1))
	default:
		return c.setSpeed(r, value)
	}
	return nil
}

// toDegrees converts a row's coordinates. Whole numbers that are too large for any other
// form are degrees times 10⁷, as u-blox receivers give them.
func (c *csvReader) toDegrees(r *row) error {
	if !r.hasPlace {
		return nil
	}
	written, latitude := r.place, c.layout[roleLatitude]
	if latitude.unit.size == 0 {
		latitude.unit = cmp.Or(c.layout[roleLongitude].unit, degreeUnits[0])
		if latitude.unit.size == 1 && !onEarth(written.times(1e-6)) {
			latitude.unit = degreesE7
			c.src.note("Latitude and longitude are read as degrees times 10⁷.")
		}
	}
	if r.place = written.times(latitude.unit.size); latitude.unit == degreesMinutes {
		r.place = vector{fromDegreesMinutes(written.x), fromDegreesMinutes(written.y)}
	}
	if !onEarth(r.place) {
		return refuse(c.at, "%.12g, %.12g is not a latitude and longitude in degrees; if they are in another form, "+
			"pass --column latitude=:e7 (or e6, semicircles, or ddmm for degrees and minutes)", written.y, written.x)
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
	case value > -jitter && (!r.hasPlace || c.started && r.place.x >= c.last.place.x):
		value = 0
	case value == -1 && c.layout[rolePosition] == nil && c.last.Reverser != supervisor.ReverserReverse && c.last.speedKmh > 0:
		// So do other loggers. A train that is running forwards cannot be in reverse at once.
		return nil
	case c.layout[rolePosition] == nil, c.src.countsDistance, !r.hasPlace, !c.started, r.vehicle != c.last.vehicle, r.place.x <= c.last.place.x:
		// A reverser column is read later, and has the last word.
		value, r.Reverser = -value, supervisor.ReverserReverse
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
		if value, ok := c.parseNumber(roleTime, cell); ok {
			return value, nil
		}
		return 0, errNotATime
	}
	// A column called "data" need not hold dates, and the time may have its own.
	if date != "" && len(cell) < len("1/1/24 0:00:00") && (date == c.clock.dateText || c.clock.setDate(date)) {
		cell = date + " " + cell
	}
	timeS, err := c.clock.parse(cell)
	if err == nil && c.clock.coarse && c.started && timeS == c.last.timeS && c.layout[roleVehicle] == nil {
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

func parseReverser(cell string) (supervisor.Reverser, error) {
	value, isNumber := parseFinite(strings.NewReplacer(",", ".", "−", "-").Replace(cell))
	among := func(words string) bool { return slices.Contains(strings.Fields(words), fold(cell)) }
	switch {
	case isNumber && value > 0, among("f fw fwd forward forwards a av avanti"):
		return supervisor.ReverserForward, nil
	case isNumber && value < 0, among("r b rev reverse back backward backwards i indietro"):
		return supervisor.ReverserReverse, nil
	case isNumber, among("n neutral folle neutro"):
		return supervisor.ReverserNeutral, nil
	}
	return 0, errors.New("is not a position of the reverser; write F, N or R, or 1, 0 or -1, or pass --column reverser= to leave the column out")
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
