package recording

import (
	"encoding/xml"
	"math"
	"strings"
)

// gpxReader yields the points of every track and segment, in the file's order.
type gpxReader struct {
	*xmlReader
	clock clock
	// Why points have been skipped.
	untimed, unfixed bool
}

func openGPX(x *xmlReader) *source {
	g := &gpxReader{xmlReader: x}
	return &source{
		Info: Info{Format: "GPX"}, read: x.rows(g.next, g.explainEmpty),
		planar: true, degrees: true, dated: true,
		timeUnit: seconds, placeUnit: metres, speedUnit: metresPerSecond, speedName: "the speed",
	}
}

func (g *gpxReader) explainEmpty() error {
	if g.untimed {
		return refuse(0, "the track points have no times, so this is a plan and not a recording; export the track with its times")
	}
	if g.unfixed {
		return refuse(0, "every track point is marked <fix>none</fix>, so the receiver never knew its position")
	}
	return refuse(0, "there are no track points (trkpt); export the recorded track, not a route or waypoints")
}

func (g *gpxReader) next() (row, error) {
	for {
		e, err := g.element()
		if err != nil {
			return row{}, err
		}
		if !is(e, "trkpt") {
			continue
		}
		f := fields{line: g.line()}
		p, err := g.children()
		if err != nil {
			return row{}, err
		}
		if p.time == "" {
			g.untimed = true
			g.skipped.fault(FaultMissing, f.line, "a point has no time; skipped")
			continue
		}
		if strings.EqualFold(p.fix, "none") {
			g.unfixed = true
			g.skipped.fault(FaultMissing, f.line, "the receiver had no fix; skipped")
			continue
		}
		r := row{line: f.line, timeS: f.time(&g.clock, p.time)}
		latitude, hasLatitude := f.attribute(e, "lat")
		longitude, hasLongitude := f.attribute(e, "lon")
		if math.Abs(latitude) > 90 || math.Abs(longitude) > 360 {
			return r, refuse(f.line, "%g, %g is not a latitude and longitude in degrees", latitude, longitude)
		}
		r.place = vector{longitude, latitude}
		r.hasPlace = hasLatitude && hasLongitude && r.place != vector{}
		if speed, ok := f.number("speed", p.speed); ok && speed >= 0 {
			r.speedKmh, r.hasSpeed = speed, true
		}
		return r, f.err
	}
}

// trackPoint has the text of a track point's children.
type trackPoint struct{ time, speed, fix string }

// children reads to the end of a point. GPX 1.0 has the speed as a child; 1.1
// leaves it to extensions, at any depth and in any name space.
func (g *gpxReader) children() (p trackPoint, err error) {
	const longest = 200
	var into *string
	for depth := g.depth; g.depth >= depth; {
		token, err := g.token()
		if err != nil {
			return p, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			into = nil
			switch {
			case is(t, "time") && g.depth == depth+1 && p.time == "":
				into = &p.time
			case is(t, "fix") && g.depth == depth+1 && p.fix == "":
				into = &p.fix
			case is(t, "speed") && p.speed == "":
				into = &p.speed
			case p.speed == "":
				p.speed = attribute(t, "speed")
			}
		case xml.EndElement:
			into = nil
		case xml.CharData:
			if into != nil && len(*into) < longest {
				*into += strings.TrimSpace(string(t))
			}
		}
	}
	return p, nil
}
