package recording

import (
	"bufio"
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// nmeaStart finds a sentence of a satellite receiver, at the start of a line or after a logger's own prefix.
var nmeaStart = regexp.MustCompile(`\$[A-Z]{2}(RMC|GGA|GLL),[\d.]*,`)

// nmeaReader yields a row for each time in a log of NMEA 0183 sentences. A receiver
// writes several sentences about one instant, and they are taken together.
type nmeaReader struct {
	meter *meter
	lines *bufio.Reader
	at    int
	// epoch is the row being gathered, if open; skipped has the faults for the next.
	epoch, skipped row
	open, started  bool
	// day counts from the first sentence; firstDay is that one's date, if hasDate.
	day, firstDay, lastOfDayS float64
	hasDate                   bool
}

func openNMEA(in io.Reader) *source {
	n := &nmeaReader{meter: &meter{counter: counter{r: in}}}
	n.lines = bufio.NewReader(n.meter)
	return &source{
		Info: Info{Format: "NMEA 0183"}, read: n.next, planar: true, degrees: true, dated: true, clock: &clock{zone: "UTC"},
		timeUnit: seconds, placeUnit: metres, speedUnit: knots,
	}
}

func (n *nmeaReader) next() (row, error) {
	for {
		line, err := n.lines.ReadString('\n')
		n.at++
		n.meter.sawRecord()
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return row{}, n.meter.explain(err, n.at, "a line")
		case line != "":
			if done, ok := n.take(n.fields(line)); ok {
				return done, nil
			}
		case n.open:
			n.open = false
			n.epoch.absorb(&n.skipped)
			return n.epoch, nil
		case !n.started:
			return row{}, refuse(0, "no sentence has a valid fix (RMC, GGA or GLL); the receiver never knew its position, or every checksum is wrong")
		default:
			return row{}, io.EOF
		}
	}
}

// fields returns those of a line's sentence, or none. The first is its type, without the talker.
func (n *nmeaReader) fields(line string) []string {
	_, sentence, _ := strings.Cut(line, "$")
	body, checksum, checked := strings.Cut(strings.TrimSpace(sentence), "*")
	fields := strings.Split(body, ",")
	if len(fields[0]) != len("GPRMC") || nmeaLayouts[fields[0][2:]] == nil {
		return nil
	}
	sum := byte(0)
	for i := range len(body) {
		sum ^= body[i]
	}
	// The checksum is optional, but a line that the file's end cuts off may stop in mid-number.
	if want, err := strconv.ParseUint(checksum[:min(len(checksum), 2)], 16, 8); checked && (err != nil || byte(want) != sum) {
		n.skipped.fault(FaultMissing, n.at, "the checksum is wrong; the sentence is skipped")
		return nil
	}
	fields[0] = fields[0][2:]
	if len(fields) <= nmeaLayouts[fields[0]].last {
		n.skipped.fault(FaultCutShort, n.at, "the sentence is cut short; skipped")
		return nil
	}
	return fields
}

// nmeaLayout has the indexes of a sentence's fields, with 0 for one that it lacks.
// The longitude and both hemispheres follow the latitude.
type nmeaLayout struct{ time, status, latitude, knots, date, last int }

var nmeaLayouts = map[string]*nmeaLayout{
	"RMC": {time: 1, status: 2, latitude: 3, knots: 7, date: 9, last: 9},
	"GGA": {time: 1, status: 6, latitude: 2, last: 6},
	"GLL": {time: 5, status: 6, latitude: 1, last: 6},
	"VTG": {knots: 5, last: 6},
}

// take adds a sentence to its instant. It returns the instant before, once a new one begins.
func (n *nmeaReader) take(fields []string) (done row, isDone bool) {
	if fields == nil {
		return done, false
	}
	l := nmeaLayouts[fields[0]]
	if l.time > 0 {
		place, placed := nmeaPlace(fields[l.latitude:])
		number, isNumber := parseFinite(fields[l.time])
		ofDayS, timed := packedTimeS(number)
		if status := fields[l.status]; status == "V" || status == "0" || status == "" || !placed || !isNumber || !timed {
			n.skipped.fault(FaultMissing, n.at, "the receiver had no fix; skipped")
			done, isDone, n.open = n.epoch, n.open, false
			return done, isDone
		}
		if !n.open || ofDayS != n.lastOfDayS {
			done, isDone = n.epoch, n.open
			n.begin(ofDayS, place)
		}
		if l.date > 0 {
			n.setDate(fields[l.date])
		}
		n.epoch.timeS = n.day*secondsPerDay + ofDayS
	}
	if speed, ok := parseFinite(fields[l.knots]); ok && speed >= 0 && !n.epoch.hasSpeed {
		n.epoch.speedKmh, n.epoch.hasSpeed = speed, true
	}
	return done, isDone
}

func (n *nmeaReader) begin(ofDayS float64, place vector) {
	if n.started {
		n.day += math.Round((n.lastOfDayS - ofDayS) / secondsPerDay)
	}
	n.epoch, n.skipped = row{line: n.at, place: place, hasPlace: true, faults: n.skipped.faults}, row{}
	n.open, n.started, n.lastOfDayS = true, true, ofDayS
	n.meter.sawSample()
}

func (n *nmeaReader) setDate(ddmmyy string) {
	if len(ddmmyy) != len("ddmmyy") || !allDigits(ddmmyy) {
		return
	}
	day := dayNumber(2000+digits(ddmmyy[4:]), digits(ddmmyy[2:4]), digits(ddmmyy[:2]))
	if math.IsNaN(day) {
		return
	}
	// A receiver that has just started may give a date years out, and then correct it.
	if !n.hasDate || math.Abs(day-n.firstDay-n.day)*secondsPerDay > maxDurationS {
		n.firstDay, n.hasDate = day-n.day, true
	}
	n.day = day - n.firstDay
}

// nmeaPlace reads a latitude, N or S, a longitude, and E or W.
func nmeaPlace(fields []string) (vector, bool) {
	latitude, hasLatitude := parseFinite(fields[0])
	longitude, hasLongitude := parseFinite(fields[2])
	place := vector{fromDegreesMinutes(longitude), fromDegreesMinutes(latitude)}
	if fields[1] == "S" {
		place.y = -place.y
	}
	if fields[3] == "W" {
		place.x = -place.x
	}
	return place, hasLatitude && hasLongitude && onEarth(place) && place != vector{}
}

// fromDegreesMinutes reads 4530.5 as 45 degrees and 30.5 minutes.
func fromDegreesMinutes(v float64) float64 { return math.Trunc(v/100) + math.Mod(v, 100)/60 }

func onEarth(degrees vector) bool { return math.Abs(degrees.y) <= 90 && math.Abs(degrees.x) <= 360 }
