package recording

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/vialibera/vialibera/internal/base/text"
)

// role is what a CSV column holds.
type role int

const (
	roleTime role = iota
	roleDate
	rolePosition
	roleSpeed
	roleLatitude
	roleLongitude
	roleCode
	roleKey
	roleBrake
	roleLimit
	roleReverser
	roleVehicle
	roleCount
)

// roles gives each role's names, as fold gives them, the likeliest first.
var roles = [roleCount]struct {
	name  string
	units []unit
	names string
}{
	roleTime: {"time", timeUnits, "time tempo timestamp datetime dateandtime dataora dataeora dataorario ora orario istante t " +
		"elapsedtime elapsed tempotrascorso secondselapsed simtime simulationtime timeofday clock clocktime " +
		"utc unixtime unixtimestamp unix epoch epochtime ts marcatemporale seconds secondi sec secs"},
	roleDate: {"date", nil, "date data day giorno"},
	rolePosition: {"position", lengthUnits, "position posizione pos progressiva progressivachilometrica progr chainage pk " +
		"kilometrage chilometrica chilometraggio " + distanceNames},
	roleSpeed:     {"speed", speedUnits, "speed velocita velocity vel v spd groundspeed actualspeed currentspeed velocitaeffettiva velocitareale"},
	roleLatitude:  {"latitude", degreeUnits, "latitude latitudine lat"},
	roleLongitude: {"longitude", degreeUnits, "longitude longitudine lon lng long"},
	roleCode:      {"code", nil, "code codice rsccode codicersc"},
	roleKey:       {"key", nil, "key keys tasto tasti pulsante pulsanti button"},
	roleBrake:     {"brake", nil, "brake freno braking frenatura frenata brakeapplied"},
	roleLimit: {"limit", speedUnits, "speedlimit limitevelocita limitedivelocita limit limite linespeed maxspeed speedmax vmax " +
		"velocitamassima velocitalimite vlim allowedspeed permittedspeed"},
	roleReverser: {"reverser", nil, "reverser invertitore inversore reverserposition"},
	roleVehicle:  {"vehicle", nil, "vehicleid trainid trainnumber trainno numerotreno idtreno vehicle train treno veicolo convoglio tripid runid deviceid"},
}

// distanceNames may also head the length of each step, or an app's own sum, so
// latitude and longitude go before them.
const distanceNames = "distance distanza dist odometer odometro odo totaldistance distancetravelled distancetraveled distanzapercorsa spazio spaziopercorso percorso x s"

// qualifiers may stand before or after a name without changing its meaning.
var qualifiers = strings.Fields("gps gnss train treno deltreno vehicle location front utc local locale iso iso8601 01")

// lookalikes repairs what a wrong decoding leaves of "à" (UTF-8 read twice over,
// a spreadsheet's Macintosh or MS-DOS CSV, a letter lost), and spells micro.
var lookalikes = strings.NewReplacer("Ã\u00a0", "a", "itˆ", "ita", "it…", "ita", "it\ufffd", "ita", "µ", "u")

// fold keeps the letters and digits of a name, in lower case and without accents.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(lookalikes.Replace(name)))
}

// column is a CSV column in use.
type column struct {
	index int
	name  string
	unit  unit
	// rank is lower for a likelier name.
	rank int
	// parts has the indexes of a date or a time that is split over columns, with -1 for one that it lacks.
	parts []int
}

// unitAloneRank is the rank of a heading such as "km/h".
const unitAloneRank = 99

// recognise reports whether a heading names a role, and in which unit.
func recognise(r role, heading string) (column, bool) {
	const longest = 80
	if heading == "" || len(heading) > longest || isData(heading) {
		return column{}, false
	}
	folded := fold(heading)
	for rank, name := range strings.Fields(roles[r].names) {
		before, after, found := strings.Cut(folded, name)
		// The qualifiers are names of vehicles too: "GPS train" is none, nor is "train front".
		if !found || before != "" && !slices.Contains(qualifiers, before) || r == roleVehicle && before+after != "" {
			continue
		}
		if u, ok := parseSuffix(roles[r].units, after); ok && (len(name) > 1 || before == "" && loneLetter(heading)) {
			if u.size == 0 {
				u, _ = findUnit(roles[r].units, name)
			}
			// A stated unit counts for more than a qualifier, and that for more than the name.
			rank += 100 * min(len(before), 1)
			if u.size == 0 {
				rank += 200
			}
			return column{name: heading, unit: u, rank: rank}, true
		}
	}
	// A unit alone can be name enough.
	if u, ok := findUnit(roles[r].units, folded); ok && (r == roleSpeed && (folded != "ms" || strings.Contains(heading, "/")) ||
		r == rolePosition && (u == kilometres || u == metres)) {
		return column{name: heading, unit: u, rank: unitAloneRank}, true
	}
	// A bracket may show a pattern, as in "Data (gg/mm/aaaa)". After a speed or a
	// position it is more likely to change the meaning, as in "Speed (max)".
	if i := strings.IndexAny(heading, "(["); i > 0 && r != roleSpeed && r != rolePosition && r != roleLimit && r != roleVehicle {
		found, ok := recognise(r, heading[:i])
		found.name, found.rank = heading, found.rank+300
		return found, ok
	}
	return column{}, false
}

// loneLetter tells "v (km/h)" and "t_s" from words that begin with that letter.
func loneLetter(heading string) bool {
	letters := []rune(strings.TrimLeft(heading, "# "))
	return len(letters) == 1 || len(letters) > 1 && !unicode.IsLetter(letters[1])
}

// parseSuffix reads what follows a name: a qualifier, a unit, both or nothing.
func parseSuffix(units []unit, suffix string) (unit, bool) {
	if suffix == "" || slices.Contains(qualifiers, suffix) {
		return unit{}, true
	}
	for _, lead := range append([]string{"", "in"}, qualifiers...) {
		if rest, ok := strings.CutPrefix(suffix, lead); ok {
			if u, ok := findUnit(units, rest); ok {
				return u, true
			}
		}
	}
	return unit{}, false
}

// Columns are the user's choices of CSV columns.
type Columns struct{ choices [roleCount]*choice }

// choice names a column by heading or number. With a unit alone it means the
// column that would be found anyway, and with neither it means none.
type choice struct {
	name string
	unit unit
}

// ParseColumns reads choices of the form ROLE=COLUMN[:UNIT].
func ParseColumns(specs []string) (Columns, error) {
	var c Columns
	names := make([]string, roleCount)
	for r := range roles {
		names[r] = roles[r].name
	}
	for _, spec := range specs {
		name, value, ok := strings.Cut(spec, "=")
		if !ok {
			return c, fmt.Errorf("%s is not ROLE=COLUMN[:UNIT], such as speed=Vel:km/h", quote(spec))
		}
		r := slices.Index(names, fold(name))
		if r < 0 {
			return c, fmt.Errorf("%s is not a role; did you mean %q? The roles are %s", quote(name), text.Nearest(name, names), strings.Join(names, ", "))
		}
		c.choices[r] = &choice{name: value}
		// A heading may have colons of its own, and so may a unit.
		for i, char := range value {
			if u, ok := findUnit(roles[r].units, fold(value[i:])); ok && char == ':' {
				c.choices[r] = &choice{name: value[:i], unit: u}
				break
			}
		}
		if strings.HasPrefix(c.choices[r].name, ":") {
			return c, fmt.Errorf("%s is not a unit of %s%s", quote(value[1:]), names[r], unitList(roles[r].units))
		}
	}
	return c, nil
}

func unitList(units []unit) string {
	if len(units) == 0 {
		return ""
	}
	var names []string
	for _, u := range units {
		names = append(names, u.name)
	}
	return "; the units are " + strings.Join(names, ", ")
}

// numbered reports whether the time is chosen by number, as a file with no header needs.
func (c Columns) numbered() bool {
	if c.choices[roleTime] == nil {
		return false
	}
	_, err := strconv.Atoi(c.choices[roleTime].name)
	return err == nil
}

// layout has the column of each role, or nil.
type layout [roleCount]*column

// lay finds the columns in a header. The error is the first thing wrong with
// it; the layout is filled in regardless, to show how near a header it is.
func (c Columns) lay(header []string) (l layout, err error) {
	for r := range roleCount {
		found, findErr := c.find(r, header)
		if l[r] = found; err == nil {
			err = findErr
		}
	}
	// A column that the user gave to one role is not also found for another.
	for r, chosen := range c.choices {
		for other := range l {
			if chosen != nil && l[r] != nil && c.choices[other] == nil && l[other] != nil && l[other].index == l[r].index {
				l[other] = nil
			}
		}
	}
	// With a y beside it, x is a map coordinate.
	if p := l[rolePosition]; p != nil && c.choices[rolePosition] == nil && fold(p.name)[0] == 'x' &&
		slices.ContainsFunc(header, func(heading string) bool { return fold(heading) == "y"+fold(p.name)[1:] }) {
		l[rolePosition] = nil
	}
	c.laySplitTime(&l, header)
	if isOpenRails(header) {
		c.layOpenRails(&l, header)
	}
	if l[roleTime] == nil {
		l[roleTime], l[roleDate] = l[roleDate], nil
	}
	if l[roleLatitude] == nil || l[roleLongitude] == nil {
		l[roleLatitude], l[roleLongitude] = nil, nil
	} else if p := l[rolePosition]; p != nil && c.choices[rolePosition] == nil && (p.unit.size == 0 || isDistance(p) || p.rank == unitAloneRank) {
		l[rolePosition] = nil
	} else if p != nil {
		l[roleLatitude], l[roleLongitude] = nil, nil
	}
	return l, err
}

func isDistance(position *column) bool {
	return position.rank != unitAloneRank && position.rank%100 >= len(strings.Fields(roles[rolePosition].names))-len(strings.Fields(distanceNames))
}

func (c Columns) find(r role, header []string) (*column, error) {
	chosen := c.choices[r]
	switch {
	case chosen != nil && chosen.name != "":
		return chosen.find(r, header)
	case chosen != nil && chosen.unit.size == 0:
		return nil, nil // The user chose to have no such column.
	}
	var best, twin *column
	for i, heading := range header {
		found, ok := recognise(r, heading)
		switch found.index = i; {
		case ok && (best == nil || found.rank < best.rank):
			best, twin = &found, nil
		case ok && found.rank == best.rank && found.unit == best.unit:
			twin = &found
		}
	}
	if best != nil && chosen != nil {
		best.unit = chosen.unit
	}
	if twin != nil {
		return best, fmt.Errorf("columns %d and %d are both called %s; choose one, as in --column %s=%d",
			best.index+1, twin.index+1, quote(best.name), roles[r].name, best.index+1)
	}
	return best, nil
}

func (c *choice) find(r role, header []string) (*column, error) {
	index := slices.Index(header, c.name)
	if number, err := strconv.Atoi(c.name); err == nil && number >= 1 && number <= len(header) {
		index = number - 1
	} else if index < 0 {
		index = slices.IndexFunc(header, func(heading string) bool { return fold(heading) == fold(c.name) })
	}
	if index < 0 {
		return nil, fmt.Errorf("--column %s: there is no column %s; the nearest is %s",
			roles[r].name, quote(c.name), quote(text.Nearest(c.name, header)))
	}
	found := column{index: index, name: header[index], unit: c.unit}
	if found.unit.size == 0 {
		found.unit = trailingUnit(roles[r].units, found.name)
	}
	return &found, nil
}

// trailingUnit finds the unit at the end of any heading, as in "Geschw. [km/h]".
func trailingUnit(units []unit, heading string) unit {
	for i, char := range heading {
		if !unicode.IsLetter(char) {
			if u, ok := findUnit(units, fold(heading[i:])); ok {
				return u
			}
		}
	}
	return unit{}
}

func (l *layout) count() (n int) {
	for _, c := range l {
		if c != nil {
			n++
		}
	}
	return n
}

func (l *layout) hasMotion() bool {
	return l[rolePosition] != nil || l[roleSpeed] != nil || l[roleLatitude] != nil
}
