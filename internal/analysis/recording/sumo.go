package recording

import (
	"encoding/xml"
	"math"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
)

// sumoReader yields the vehicles of SUMO's floating-car output (--fcd-output).
type sumoReader struct {
	*xmlReader
	src   *source
	timeS float64
}

func openSUMO(x *xmlReader) *source {
	s := &sumoReader{xmlReader: x}
	explainEmpty := func() error { return refuse(0, "there is no vehicle in this SUMO output") }
	s.src = &source{
		Info: Info{Format: "SUMO floating-car output"}, read: x.rows(s.next, explainEmpty), inspect: s.inspect,
		timeUnit: seconds, placeUnit: metres, speedUnit: metresPerSecond,
	}
	return s.src
}

func (s *sumoReader) next() (row, error) {
	for {
		e, err := s.element()
		switch {
		case err != nil:
			return row{}, err
		case is(e, "vehicle"):
			return s.parse(e)
		case is(e, "timestep"):
			// Steps with no vehicle may fill the file for a long time.
			s.meter.sawSample()
			timeS, ok := parseSUMOTime(attribute(e, "time"))
			if !ok {
				return row{}, refuse(s.line(), "%s is not a time in seconds or [day:]hh:mm:ss", quote(attribute(e, "time")))
			}
			s.timeS = timeS
		}
	}
}

// parseSUMOTime reads seconds, or what --human-readable-time writes.
func parseSUMOTime(s string) (timeS float64, ok bool) {
	parts := strings.Split(s, ":")
	sizes := []float64{secondsPerDay, 3600, 60, 1}
	if len(parts) > len(sizes) {
		return 0, false
	}
	for i, part := range parts {
		value, ok := parseFinite(strings.Replace(part, ",", ".", 1))
		if !ok {
			return 0, false
		}
		timeS += value * sizes[len(sizes)-len(parts)+i]
	}
	return timeS, true
}

// parse takes the odometer if there is one, and else the place on the map.
// SUMO's "pos" and "distance" start again on each lane or edge.
func (s *sumoReader) parse(e xml.StartElement) (row, error) {
	f := fields{line: s.line()}
	r := row{line: f.line, vehicle: text.Shorten(attribute(e, "id"), 100), timeS: s.timeS}
	if !s.started {
		s.src.planar = attribute(e, "odometer") == ""
	}
	if s.src.planar {
		var hasX, hasY bool
		r.place.x, hasX = f.attribute(e, "x")
		r.place.y, hasY = f.attribute(e, "y")
		r.hasPlace = hasX && hasY
	} else {
		r.place.x, r.hasPlace = f.attribute(e, "odometer")
	}
	speed, ok := f.attribute(e, "speed")
	r.speedKmh, r.hasSpeed = math.Abs(speed), ok
	return r, f.err
}

// inspect notices --fcd-output.geo, which puts degrees in x and y: they stay in
// range, and no step of a vehicle is then anywhere near one.
func (s *sumoReader) inspect(head []row) {
	const longestStep = 0.05
	s.src.degrees = s.src.planar
	for i, r := range head {
		if r.hasPlace && (math.Abs(r.place.x) > 180 || math.Abs(r.place.y) > 90 ||
			i > 0 && head[i-1].hasPlace && r.place.minus(head[i-1].place).length() > longestStep) {
			s.src.degrees = false
		}
	}
}
