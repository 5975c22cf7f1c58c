package recording

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// clock reads times of day and dates as seconds from its first day's midnight.
// Only differences matter, so it needs no time zone, and a date such as 01/02
// need not be understood until it changes.
type clock struct {
	// oneColon is minutesSeconds or hoursMinutes, if the user has said which.
	oneColon unit

	dateText string
	// readings are the last date as day-first and as month-first, in days.
	readings [2]float64
	// day is the last date, counted from the first; laps are midnights, or the
	// hours of a clock that shows none, passed since with no new date.
	day, lapsS float64
	lastS      float64
	started    bool
	// coarse says that the last time had no seconds.
	coarse bool
	// stopwatch says that the times have no hours, and so are no times of day.
	stopwatch bool
	// zone names the time zone of the first time, if it has one; zoneS is its offset.
	zone  string
	zoneS float64
	zoned bool
}

var (
	errNotATime = errors.New("is not a time; write seconds, hh:mm:ss, 2024-03-09T18:21:47 or 09/03/2024 18:21:47")
	errOneColon = errors.New("may be hours and minutes, or minutes and seconds; write hh:mm:ss, or pass --column time=:mm:ss or --column time=:hh:mm")

	datePattern = regexp.MustCompile(`^(\d{1,4})[-/. ]+(\d{1,2}|\pL{3,9})[-/. ]+(\d{1,4})$`)
	// monthFirstPattern is for "Feb 25, 2022".
	monthFirstPattern = regexp.MustCompile(`^(\pL{3,9})\.? (\d{1,2}),? (\d{4})$`)
	timePattern       = regexp.MustCompile(`(?i)(?:^|[T ,_]+)(\d{1,4})([:.])(\d\d?)(?:[:.](\d\d?))?(?:[.,:](\d+))? ?([AP]M)? ?(Z|UTC|GMT|CES?T)?(?:([-+]\d\d?):?(\d\d)?)?$`)

	monthNames = [][]string{
		strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec"),
		strings.Fields("gen feb mar apr mag giu lug ago set ott nov dic"),
	}
)

// looksLikeClock tells a time of day or a date from a plain number.
func looksLikeClock(s string) bool {
	if strings.ContainsAny(s, ":/") || strings.Count(s, "-") > 1 {
		return true
	}
	// Italian clocks have points, as in 18.21.47, where thousands have three digits.
	parts := strings.Split(s, ".")
	return len(parts) > 2 && len(parts[1]) != 3
}

// parse reads a time of day, which may follow a date.
func (c *clock) parse(s string) (float64, error) {
	s = strings.ReplaceAll(strings.ReplaceAll(s, "\u202f", " "), "\u00a0", " ")
	at := timePattern.FindStringSubmatchIndex(s)
	if at == nil || datePattern.MatchString(s) && (len(s) == 10 || at[0] > 0) && !strings.Contains(s, ":") {
		// Spreadsheets leave out the time at midnight.
		if c.started && c.setDate(s) {
			return c.day * secondsPerDay, nil
		}
		return 0, errNotATime
	}
	part := func(i int) string {
		if at[2*i] < 0 {
			return ""
		}
		return s[at[2*i]:at[2*i+1]]
	}
	date := s[:at[0]]
	if date != "" && !c.setDate(date) {
		return 0, errNotATime
	}
	third, fraction := part(4), part(5)
	if third != "" && fraction == "" && part(2) == ":" && s[at[8]-1] == '.' {
		third, fraction = "", third // 32:54.4 has minutes, seconds and tenths.
	}
	timeS, lapS, err := c.timeOfDay(part(1), part(3), third, fraction, date != "")
	if err != nil {
		return 0, err
	}
	if half := strings.ToUpper(part(6)); half != "" {
		if timeS = math.Mod(timeS, secondsPerDay/2); half == "PM" {
			timeS += secondsPerDay / 2
		}
	}
	if c.started && c.lastS < lapS && timeS < lapS && (date == "" || timeS < c.lastS) {
		c.lapsS += lapS * math.Round((c.lastS-timeS)/lapS)
	}
	if !c.zoned {
		c.zoned, c.stopwatch = true, lapS < secondsPerDay
		c.zone, c.zoneS = zoneName(part(7), part(8), part(9)), zoneS(part(7), part(8), part(9))
	}
	c.lastS, c.started = timeS, true
	return c.day*secondsPerDay + c.lapsS + timeS - zoneS(part(7), part(8), part(9)), nil
}

// timeOfDay returns the seconds that a clock shows, and after how many it starts again.
func (c *clock) timeOfDay(first, second, third, fraction string, dated bool) (timeS, lapS float64, err error) {
	a, b := digits(first), digits(second)
	fractionS, _ := strconv.ParseFloat("0."+fraction, 64)
	c.coarse = false
	switch {
	case b > 59 || digits(third) > 60:
		return 0, 0, errNotATime
	case third != "":
		return a*3600 + b*60 + digits(third) + fractionS, secondsPerDay, nil
	case fraction != "" || c.oneColon == minutesSeconds:
		return a*60 + b + fractionS, 3600, nil
	case dated || c.oneColon == hoursMinutes:
		c.coarse = true
		return a*3600 + b*60, secondsPerDay, nil
	}
	return 0, 0, errOneColon
}

func digits(s string) float64 {
	// The patterns let only digits through, and none are 0.
	n, _ := strconv.Atoi(s)
	return float64(n)
}

func zoneName(name, hours, minutes string) string {
	switch name = strings.ToUpper(name); {
	case hours != "":
		return "UTC" + hours + ":" + cmp.Or(minutes, "00")
	case name == "Z":
		return "UTC"
	}
	return name
}

func zoneS(name, hours, minutes string) float64 {
	switch strings.ToUpper(name) {
	case "CET":
		return 3600
	case "CEST":
		return 7200
	}
	offsetS := math.Abs(digits(hours))*3600 + digits(minutes)*60
	if strings.HasPrefix(hours, "-") {
		return -offsetS
	}
	return offsetS
}

// setDate moves to a date. Where it can be read two ways, the one nearer to the
// last date is meant: a recording goes from one day to the next.
func (c *clock) setDate(s string) bool {
	if s == c.dateText {
		return s != ""
	}
	readings := readDate(s)
	step := math.NaN()
	for i, day := range readings {
		change := day - c.readings[i]
		if c.dateText == "" && !math.IsNaN(day) {
			change = 0
		}
		if math.IsNaN(step) || math.Abs(change) < math.Abs(step) {
			step = change
		}
	}
	if math.IsNaN(step) {
		return false
	}
	c.dateText, c.readings = strings.Clone(s), readings
	if step != 0 {
		c.day, c.lapsS, c.started = c.day+step, 0, false
	}
	return true
}

// readDate returns a date's day number read day-first and month-first, with NaN
// for a reading that is no date.
func readDate(s string) [2]float64 {
	if m := monthFirstPattern.FindStringSubmatch(s); m != nil {
		s = m[2] + " " + m[1] + " " + m[3]
	}
	m := datePattern.FindStringSubmatch(s)
	if m == nil {
		return [2]float64{math.NaN(), math.NaN()}
	}
	a, b, year := digits(m[1]), digits(m[2]), digits(m[3])
	named := 0.0
	for _, names := range monthNames {
		named = max(named, float64(1+slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(strings.ToLower(m[2]), name) })))
	}
	if len(m[1]) == 4 {
		day := dayNumber(a, cmp.Or(named, b), year)
		return [2]float64{day, day}
	}
	if len(m[3]) <= 2 {
		year += 2000
	}
	if named > 0 {
		return [2]float64{dayNumber(year, named, a), dayNumber(year, named, a)}
	}
	return [2]float64{dayNumber(year, b, a), dayNumber(year, a, b)}
}

func dayNumber(year, month, day float64) float64 {
	date := time.Date(int(year), time.Month(month), int(day), 0, 0, 0, 0, time.UTC)
	if date.Day() != int(day) || date.Month() != time.Month(month) {
		return math.NaN()
	}
	return float64(date.Unix() / secondsPerDay)
}
