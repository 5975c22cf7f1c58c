package recording

import (
	"encoding/xml"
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
		Info: Info{Format: "GPX"}, read: x.rows(g.next, g.explainEmpty), clock: &g.clock,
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
		f.place(&r, attribute(e, "lat"), attribute(e, "lon"))
		f.speed(&r, p.speed)
		return r, f.err
	}
}

// trackPoint has the text of a track point's children.
type trackPoint struct{ time, speed, fix string }

// children reads to the end of a point. GPX 1.0 has the speed as a child; 1.1
// leaves it to extensions, at any depth and in any name space.
func (g *gpxReader) children() (p trackPoint, err error) {
	depth := g.depth
	err = g.eachInside(func(e xml.StartElement) (err error) {
		switch child := g.depth == depth+1; {
		case is(e, "time") && child && p.time == "":
			p.time, err = g.content()
		case is(e, "fix") && child && p.fix == "":
			p.fix, err = g.content()
		case is(e, "speed") && p.speed == "":
			p.speed, err = g.content()
		case p.speed == "":
			p.speed = attribute(e, "speed")
		}
		return err
	})
	return p, err
}
