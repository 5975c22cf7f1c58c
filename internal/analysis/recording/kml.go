package recording

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// kmlReader yields the points of every gx:Track. A track lists all its times, then
// all its places and then its speeds, so each is read whole. A file with no track
// may have a placemark with a time stamp for each point.
type kmlReader struct {
	*xmlReader
	clock clock
	// ready has the rows of the last track, and stamped those of the placemarks.
	ready, stamped []row
	hasTrack       bool
	// end is the error that follows the rows that are ready.
	end error
}

func openKML(x *xmlReader) *source {
	k := &kmlReader{xmlReader: x}
	explainEmpty := func() error {
		return refuse(0, "no point has a time, so this is a plan and not a recording; export the track with its times (gx:Track), or as GPX")
	}
	return &source{
		Info: Info{Format: "KML"}, read: x.rows(k.next, explainEmpty), clock: &k.clock,
		planar: true, degrees: true, dated: true,
		timeUnit: seconds, placeUnit: metres, speedUnit: metresPerSecond, speedName: "the speed",
	}
}

func (k *kmlReader) next() (row, error) {
	for len(k.ready) == 0 && k.end == nil {
		k.end = k.readOn()
		if ended := errors.Is(k.end, io.EOF) || errors.Is(k.end, errCutShort); ended && !k.hasTrack {
			k.ready = k.stamped
		} else if !ended && k.end != nil {
			k.ready = nil
		}
	}
	if len(k.ready) == 0 {
		return row{}, k.end
	}
	r := k.ready[0]
	k.ready = k.ready[1:]
	return r, nil
}

// readOn reads the next placemark, or a track that is not in one.
func (k *kmlReader) readOn() error {
	e, err := k.element()
	switch {
	case err != nil:
		return err
	case is(e, "Track"):
		return k.readTrack()
	case !is(e, "Placemark"):
		return nil
	}
	f := fields{line: k.line()}
	var when, point string
	err = k.eachInside(func(e xml.StartElement) (err error) {
		var texts []string
		switch {
		case is(e, "Track"):
			return k.readTrack()
		case is(e, "TimeStamp"):
			texts, err = k.texts("when")
			when = texts[0]
		case is(e, "Point"):
			texts, err = k.texts("coordinates")
			point = texts[0]
		}
		return err
	})
	// A waypoint may be stamped with a date alone.
	if err != nil || k.hasTrack || !strings.Contains(when, ":") || point == "" {
		return err
	}
	r := row{line: f.line, timeS: f.time(&k.clock, when)}
	f.coordinates(&r, strings.Split(point, ","))
	if k.stamped = append(k.stamped, r); len(k.stamped) > maxHeldRows {
		return k.tooMany()
	}
	k.meter.sawSample()
	return f.err
}

func (k *kmlReader) tooMany() error {
	return refuse(k.line(), "there are more points than the limit of %d for KML; split the track, or export it as GPX", maxHeldRows)
}

func (k *kmlReader) readTrack() error {
	var track []row
	var times, places, speeds int
	inSpeeds, startLine := false, k.line()
	err := k.eachInside(func(e xml.StartElement) error {
		if is(e, "SimpleArrayData") {
			inSpeeds = strings.HasPrefix(fold(attribute(e, "name")), "speed") && speeds == 0
		}
		if !is(e, "when") && !is(e, "coord") && !is(e, "value") {
			return nil
		}
		f := fields{line: k.line()}
		content, err := k.content()
		if err != nil {
			return err
		}
		if k.meter.sawSample(); max(times, places) >= len(track) {
			track = append(track, row{})
		}
		switch {
		case len(k.ready)+len(track) > maxHeldRows:
			return k.tooMany()
		case is(e, "when"):
			track[times].line, track[times].timeS = f.line, f.time(&k.clock, content)
			times++
		case is(e, "coord"):
			f.coordinates(&track[places], strings.Fields(content))
			places++
		case inSpeeds && speeds < len(track):
			f.speed(&track[speeds], content)
			speeds++
		}
		return f.err
	})
	if err == nil && times > 0 && times != places {
		return refuse(startLine, "this track has %d times (when) and %d places (gx:coord), so they cannot be paired", times, places)
	}
	k.ready = append(k.ready, track[:min(times, places)]...)
	k.hasTrack = k.hasTrack || len(k.ready) > 0
	return err
}

// coordinates takes KML's longitude, latitude and height. An empty list is a time with no fix.
func (f *fields) coordinates(r *row, parts []string) {
	if len(parts) >= 2 {
		f.place(r, strings.TrimSpace(parts[1]), strings.TrimSpace(parts[0]))
	}
}
