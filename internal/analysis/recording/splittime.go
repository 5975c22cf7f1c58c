package recording

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
)

// The parts of a time that may each have a column, and their headings as fold gives them.
const (
	partYear = iota
	partMonth
	partDay
	partHour
	partMinute
	partSecond
	partMilli
)

var partNames = [...][]string{
	partYear:   strings.Fields("year yyyy yy anno"),
	partMonth:  strings.Fields("month mon mese"),
	partDay:    strings.Fields("day dd giorno"),
	partHour:   strings.Fields("hour hours hh hr h ora ore"),
	partMinute: strings.Fields("minute minutes min mins mm minuto minuti"),
	partSecond: strings.Fields("second seconds sec secs ss s secondo secondi"),
	partMilli:  strings.Fields("millisecond milliseconds millis msec ms millisecondi"),
}

// laySplitTime finds a time that is spread over columns such as Hour, Minute and
// Second, unless another column has it whole.
func (c Columns) laySplitTime(l *layout, header []string) {
	var at [len(partNames)]int
	for part, names := range partNames {
		at[part] = slices.IndexFunc(header, func(heading string) bool {
			name := strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(fold(heading), "utc"), "gps"), "utc")
			return len(heading) < 20 && !strings.Contains(heading, "/") && slices.Contains(names, name)
		})
	}
	whole := l[roleTime] != nil && !slices.Contains(at[:], l[roleTime].index)
	if chosen := c.choices[roleTime]; at[partMinute] < 0 || at[partHour] < 0 && at[partSecond] < 0 || whole || chosen != nil && chosen.name != "" {
		return
	}
	for r, found := range l {
		if found != nil && slices.Contains(at[:], found.index) && (role(r) != roleDate || at[partMonth] >= 0) {
			l[r] = nil
		}
	}
	gather := func(parts []int) *column {
		var names []string
		for _, i := range parts {
			if i >= 0 {
				names = append(names, header[i])
			}
		}
		return &column{index: slices.Max(parts), name: strings.Join(names, ", "), parts: parts}
	}
	if l[roleTime] = gather(at[partHour:]); at[partMonth] >= 0 && at[partDay] >= 0 {
		l[roleDate] = gather(at[:partHour])
	}
}

// joinParts writes a split date or time as one cell. If a part is no number, that part is returned.
func joinParts(r role, parts []int, cells []string) string {
	texts := make([]string, len(parts))
	for n, i := range parts {
		if i < 0 {
			continue
		}
		if i >= len(cells) {
			return ""
		}
		if texts[n] = cleanCell(cells[i]); r == roleTime && !isData(texts[n]) {
			return texts[n]
		}
		// A spreadsheet or pandas makes 10.0 of 10.
		if whole, fraction, _ := strings.Cut(strings.Replace(texts[n], ",", ".", 1), "."); strings.Trim(fraction, "0") == "" {
			texts[n] = whole
		}
	}
	if r == roleDate {
		return strings.Repeat("20", max(0, (5-len(cmp.Or(texts[0], "2000")))/2)) + cmp.Or(texts[0], "2000") + "-" + texts[1] + "-" + texts[2]
	}
	clock := cmp.Or(texts[0], "0") + ":" + texts[1] + ":" + cmp.Or(texts[2], "0")
	if ms := texts[3]; ms != "" && !strings.ContainsAny(texts[2], ".,") {
		clock += "." + strings.Repeat("0", max(0, 3-len(ms))) + ms
	}
	return clock
}

// packedStamp matches a date and time written without marks, as in 20240309T100059Z.
var packedStamp = regexp.MustCompile(`^((?:19|20)\d\d)([01]\d)([0-3]\d)[T _-]?([0-2]\d)([0-5]\d)([0-6]\d(?:[.,]\d+)?Z?)$`)

// unpackStamp puts the marks back, and leaves any other text as it is.
func unpackStamp(cell string) string {
	if len(cell) < len("20240309100059") {
		return cell
	}
	return packedStamp.ReplaceAllString(cell, "$1-$2-$3 $4:$5:$6")
}

// packedTimeS reads 100059 as 10:00:59, and reports whether the number is such a time.
func packedTimeS(hhmmss float64) (float64, bool) {
	hours, minutes, secondsPart := math.Floor(hhmmss/1e4), math.Mod(math.Floor(hhmmss/100), 100), math.Mod(hhmmss, 100)
	return hours*3600 + minutes*60 + secondsPart, hhmmss >= 0 && hours < 24 && minutes < 60 && secondsPart < 61
}

// looksPacked tells hhmmss from a count of seconds, which would not skip 60 to 99 of every hundred.
func looksPacked(head []row, stepS float64) bool {
	const longestStepS, lateInTheNight = 30, 1e4
	hundreds := 0
	for i, r := range head {
		if _, ok := packedTimeS(r.timeS); !ok {
			return false
		}
		if i > 0 && math.Floor(r.timeS/100) != math.Floor(head[i-1].timeS/100) {
			hundreds++
		}
	}
	return stepS <= longestStepS && (hundreds > 1 || hundreds == 1 && head[0].timeS >= lateInTheNight)
}

// unpackTimes reads the times of the first rows, and of all that follow, as hhmmss.
func (s *source) unpackTimes() error {
	lastS := math.NaN()
	unpack := func(r *row) error {
		timeS, ok := packedTimeS(r.timeS)
		if !ok {
			return refuse(r.line, "%g is not a time of the form hhmmss; if the times are seconds, pass --column time=:s", r.timeS)
		}
		if !math.IsNaN(lastS) {
			timeS += secondsPerDay * math.Round((lastS-timeS)/secondsPerDay)
		}
		r.timeS, lastS = timeS, timeS
		return nil
	}
	for i := range s.head {
		if err := unpack(&s.head[i]); err != nil {
			return err
		}
	}
	read := s.read
	s.read = func() (row, error) {
		r, err := read()
		if err == nil {
			err = unpack(&r)
		}
		return r, err
	}
	s.timeUnit, s.timeOfDay = seconds, true
	return nil
}
