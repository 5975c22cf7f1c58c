package recording

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
)

// sumoReader yields one vehicle of SUMO's floating-car output (--fcd-output).
type sumoReader struct {
	*xmlReader
	src *source
	// vehicle is the one followed; chosen says that the user named it.
	vehicle string
	chosen  bool
	// seen has the first ids met, to offer to the user.
	seen  []string
	timeS float64
}

const mostVehiclesListed = 10

func openSUMO(x *xmlReader, vehicle string) *source {
	s := &sumoReader{xmlReader: x, vehicle: vehicle, chosen: vehicle != ""}
	s.src = &source{
		read: x.rows(s.next, s.explainEmpty), inspect: s.inspect,
		timeUnit: seconds, placeUnit: metres, speedUnit: metresPerSecond,
	}
	return s.src
}

func (s *sumoReader) explainEmpty() error {
	if len(s.seen) == 0 {
		return refuse(0, "there is no vehicle in this SUMO output")
	}
	return refuse(0, "there is no vehicle %s; the file has %s", quote(s.vehicle), s.listSeen())
}

func (s *sumoReader) listSeen() string {
	var ids []string
	for _, id := range s.seen {
		ids = append(ids, quote(id))
	}
	if len(ids) == mostVehiclesListed {
		ids = append(ids, "…")
	}
	return strings.Join(ids, ", ")
}

func (s *sumoReader) next() (row, error) {
	for {
		e, id, err := s.nextVehicle()
		switch {
		case err != nil:
			return row{}, err
		case id == s.vehicle || !s.chosen && !s.started:
			s.vehicle = id
			return s.parse(e)
		case !s.chosen:
			return row{}, s.askWhich()
		}
	}
}

func (s *sumoReader) nextVehicle() (e xml.StartElement, id string, err error) {
	for {
		if e, err = s.element(); err != nil {
			return e, "", err
		}
		if is(e, "timestep") {
			// Other vehicles, or none, may fill the file for a long time.
			s.meter.sawSample()
			timeS, ok := parseSUMOTime(attribute(e, "time"))
			if !ok {
				return e, "", refuse(s.line(), "%s is not a time in seconds or [day:]hh:mm:ss", quote(attribute(e, "time")))
			}
			s.timeS = timeS
		}
		if is(e, "vehicle") {
			id = attribute(e, "id")
			if len(s.seen) < mostVehiclesListed && !slices.Contains(s.seen, id) {
				s.seen = append(s.seen, id)
			}
			return e, id, nil
		}
	}
}

// askWhich reads on a little, to have more than two ids to offer.
func (s *sumoReader) askWhich() error {
	const further = 20_000
	line := s.line()
	for range further {
		if _, _, err := s.nextVehicle(); err != nil || len(s.seen) == mostVehiclesListed {
			break
		}
	}
	return refuse(line, "there are several vehicles (%s); choose one with --vehicle", s.listSeen())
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
	r := row{line: f.line, timeS: s.timeS}
	if !s.started {
		s.src.Format = "SUMO floating-car output, vehicle " + quote(s.vehicle)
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
