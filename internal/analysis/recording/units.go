package recording

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/internal/base/units"
)

// unit is a size in seconds, metres or km/h. The zero unit is unknown.
type unit struct {
	name string
	size float64
	// spellings are as fold gives them.
	spellings string
}

var (
	seconds      = unit{"seconds", 1, "s sec secs second seconds secondi"}
	milliseconds = unit{"milliseconds", 1e-3, "ms msec millis milliseconds millisecondi"}
	microseconds = unit{"microseconds", 1e-6, "us usec micros microseconds"}
	nanoseconds  = unit{"nanoseconds", 1e-9, "ns nanos nanoseconds"}
	days         = unit{"days", secondsPerDay, "days giorni"}
	// The two ways to read a time with one colon.
	minutesSeconds = unit{"mm:ss", 1, "mmss"}
	hoursMinutes   = unit{"hh:mm", 1, "hhmm"}
	// packedClock is a time of day written as one number, such as 100059.
	packedClock = unit{"hhmmss", 1, "hhmmss"}
	timeUnits   = []unit{
		seconds, milliseconds, microseconds, nanoseconds, days, minutesSeconds, hoursMinutes, packedClock,
		{"minutes", 60, "min mins minutes minuti"}, {"hours", 3600, "h hours ore"},
	}

	metres      = unit{"m", 1, "m mt metre metres meter meters metri"}
	kilometres  = unit{"km", 1000, "km kilometres kilometers chilometri"}
	lengthUnits = []unit{
		metres, kilometres, {"mi", 1609.344, "mi mile miles miglia"}, {"ft", 0.3048, "ft feet"},
		{"yd", 0.9144, "yd yards"}, {"cm", 0.01, "cm"}, {"mm", 0.001, "mm"},
	}

	kmh             = unit{"km/h", 1, "kmh kph kmph kmhr kmperh kmh1 kmora kmorari"}
	metresPerSecond = unit{"m/s", units.KmhPerMS, "ms mps msec ms1 mpers meterspersecond metrespersecond"}
	knots           = unit{"knots", 1.852, "kn kt kts knots nodi"}
	speedUnits      = []unit{kmh, metresPerSecond, {"mph", 1.609344, "mph mih"}, knots}

	degreesE7 = unit{"e7", 1e-7, "e7 1e7 dege7 deg1e7 1e7deg"}
	// degreesMinutes has no one size: see fromDegreesMinutes.
	degreesMinutes = unit{"ddmm", 1, "ddmm dddmm nmea"}
	degreeUnits    = []unit{
		{"degrees", 1, "deg degree degrees gradi dd wgs84 n e ns ew"}, degreesE7, {"e6", 1e-6, "e6 1e6 microdegrees"},
		{"semicircles", 180.0 / (1 << 31), "semicircles"}, degreesMinutes,
	}
)

func findUnit(units []unit, folded string) (unit, bool) {
	for _, u := range units {
		if slices.Contains(strings.Fields(u.spellings), folded) {
			return u, true
		}
	}
	return unit{}, false
}

// timeUnitOf tells the unit of a bare time from its first value and its usual
// step: Unix times have a known size, and a spreadsheet counts days.
func timeUnitOf(first, step float64) unit {
	switch {
	case first > 1e17:
		return nanoseconds
	case first > 1e14:
		return microseconds
	case first > 1e11:
		return milliseconds
	case first < 1e5 && step < 0.0009:
		return days
	}
	return seconds
}

// pace is a stretch of the first rows, in the file's own units: how fast the
// places change, a second, and the mean of the speeds beside them.
type pace struct{ byPlace, bySpeed float64 }

// paces cuts the first rows into stretches long enough to outweigh noise.
func (s *source) paces() []pace {
	const stretchS = 5
	var paces []pace
	var from, last *row
	sum := 0.0
	for i := range s.head {
		r := &s.head[i]
		if !r.hasSpeed {
			continue
		}
		if from != nil {
			sum += (last.speedKmh + r.speedKmh) / 2 * (r.timeS - last.timeS) * s.timeUnit.size
		}
		if last = r; !r.hasPlace {
			continue
		}
		if from != nil {
			spanS := (r.timeS - from.timeS) * s.timeUnit.size
			if spanS <= 0 || spanS < stretchS && (i < len(s.head)-1 || len(paces) > 0) {
				continue
			}
			moved := r.place.minus(from.place)
			if s.degrees {
				moved = metresBetween(from.place, r.place)
			}
			paces = append(paces, pace{moved.length() / spanS, sum / spanS})
		}
		from, sum = r, 0
	}
	return paces
}

// speedRatio returns the file's speed for one of its lengths a second, or 0 if
// the train does not move, and the number of stretches that this rests on.
func speedRatio(paces []pace) (ratio float64, stretches int) {
	top := 0.0
	var ratios, speeds []float64
	for _, p := range paces {
		if p.byPlace > 0 && p.bySpeed > 0 {
			speeds = append(speeds, p.bySpeed)
		}
	}
	if slices.Sort(speeds); len(speeds) > 0 {
		top = speeds[len(speeds)*9/10]
	}
	for _, p := range paces {
		if p.byPlace > 0 && p.bySpeed > top/3 {
			ratios = append(ratios, p.bySpeed/p.byPlace)
		}
	}
	if len(ratios) == 0 {
		return 0, 0
	}
	return median(ratios), len(ratios)
}

func fits(ratio float64, place, speed unit) bool {
	const tolerance = 0.06
	return math.Abs(ratio*speed.size/(place.size*units.KmhPerMS)-1) < tolerance
}

// settleUnits checks positions and speeds against each other, which gives the
// unit of one that has none.
func (s *source) settleUnits() error {
	paces := s.paces()
	if s.placeUnit.size > 0 && s.speedsAreBlank(paces) {
		s.noSpeeds = true
		s.noteVehicle(capitalised(s.speedName) + " is 0 throughout the start although the train moves, so it is not used.")
	}
	ratio, stretches := speedRatio(paces)
	needPlace, needSpeed := s.hasPlaces && s.placeUnit.size == 0, !s.noSpeeds && s.speedUnit.size == 0
	if !needPlace && !needSpeed {
		return s.checkUnits(ratio, stretches)
	}
	places, speeds := []unit{s.placeUnit}, []unit{s.speedUnit}
	if needSpeed {
		speeds = speedUnits
	}
	if needPlace {
		places = lengthUnits[:4]
	}
	if needPlace && needSpeed {
		// Miles with mph would fit whatever kilometres with km/h fit.
		places, speeds = lengthUnits[:2], speedUnits[:2]
	}
	for _, place := range places {
		for _, speed := range speeds {
			if fits(ratio, place, speed) {
				s.adopt(place, speed)
				return nil
			}
		}
	}
	why := "nothing to check it by"
	if ratio > 0 {
		why = "no usual one makes times, positions and speeds agree"
	}
	if needSpeed {
		return refuse(s.headerLine, "%s has no unit, and %s; name the column speed_kmh or speed_ms, or pass --column speed=:km/h (or m/s, mph)", s.speedName, why)
	}
	return refuse(s.headerLine, "%s has no unit, and %s; name the column position_m or position_km, or pass --column position=:m (or km, mi)", s.placeName, why)
}

func (s *source) adopt(place, speed unit) {
	if s.placeUnit.size == 0 {
		s.note("%s has no unit; it is read as %s, which agrees with the speeds.", capitalised(s.placeName), place.name)
	}
	if s.speedUnit.size == 0 {
		s.note("%s has no unit; it is read as %s, which agrees with the positions.", capitalised(s.speedName), speed.name)
	}
	s.placeUnit, s.speedUnit = place, speed
}

// speedsAreBlank notices a logger that writes 0 for a speed that it does not have.
func (s *source) speedsAreBlank(paces []pace) bool {
	const movingMS, enough = 5, 4
	moving := 0
	for _, p := range paces {
		if p.bySpeed > 0 {
			return false
		}
		if p.byPlace*s.placeUnit.size > movingMS {
			moving++
		}
	}
	return moving >= enough
}

// checkUnits catches a speed in another unit than the one stated.
func (s *source) checkUnits(ratio float64, stretches int) error {
	const enough = 6
	if s.noSpeeds || stretches < enough || fits(ratio, s.placeUnit, s.speedUnit) || s.speedName == "" {
		return nil
	}
	for _, u := range speedUnits {
		switch {
		case !fits(ratio, s.placeUnit, u):
		case s.headerLine == 0:
			// The unit was the format's, and some loggers write their own.
			s.note("%s is read as %s, not %s, since that agrees with the positions.", capitalised(s.speedName), u.name, s.speedUnit.name)
			s.speedUnit = u
			return nil
		default:
			return refuse(s.headerLine, "%s is said to be in %s, but the positions agree with %s; pass --column speed=:%s, or --column position= to go by the speeds alone",
				s.speedName, s.speedUnit.name, u.name, u.name)
		}
	}
	const grossly = 5
	if off := ratio * s.speedUnit.size / (s.placeUnit.size * units.KmhPerMS); off > grossly || off < 1.0/grossly {
		return refuse(s.headerLine, "the speeds are %s times what times and positions give, so a unit is wrong; state the units, as in --column time=:ms or --column position=:km", threeFigures(off))
	}
	return nil
}

// capitalised begins a sentence with one of our own ASCII words.
func capitalised(name string) string {
	first := min(len(name), 1)
	return strings.ToUpper(name[:first]) + name[first:]
}

// threeFigures writes at least that many, and a large ratio without an exponent.
func threeFigures(ratio float64) string {
	if ratio >= 100 {
		return strconv.FormatFloat(ratio, 'f', 0, 64)
	}
	return strconv.FormatFloat(ratio, 'g', 3, 64)
}
