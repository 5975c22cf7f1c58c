package recording

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

// xmlReader walks an XML file within the limits on size and nesting.
type xmlReader struct {
	decoder *xml.Decoder
	meter   *meter
	depth   int
	// last is the row before, once started.
	last    row
	started bool
	// skipped gathers faults for the next row.
	skipped row
	ended   bool
}

func openXML(in io.Reader) (*source, error) {
	x := &xmlReader{meter: &meter{counter: counter{r: in}}}
	x.decoder = xml.NewDecoder(x.meter)
	x.decoder.Entity = xml.HTMLEntity
	// The text is UTF-8 by now, whatever it declares. Another code page could
	// garble a name, but never a number.
	x.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	root, err := x.element()
	if errors.Is(err, io.EOF) || errors.Is(err, errCutShort) {
		return nil, refuse(0, "the XML has no content; %s", knownFormats)
	} else if err != nil {
		return nil, err
	}
	switch strings.ToLower(root.Name.Local) {
	case "gpx":
		return openGPX(x), nil
	case "zusi":
		return openZusi(x), nil
	case "fcd-export":
		return openSUMO(x), nil
	case "trainingcenterdatabase":
		return openTCX(x), nil
	case "kml":
		return openKML(x), nil
	}
	return nil, refuse(x.line(), "this is XML of the kind %s; %s", quote(root.Name.Local), knownFormats)
}

func (x *xmlReader) line() int {
	line, _ := x.decoder.InputPos()
	return line
}

func (x *xmlReader) token() (xml.Token, error) {
	token, err := x.decoder.Token()
	x.meter.sawRecord()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		if strings.HasPrefix(syntax.Msg, "unexpected EOF") {
			return nil, errCutShort
		}
		return nil, refuse(syntax.Line, "the XML is not well formed: %s", quote(syntax.Msg))
	}
	if err != nil && strings.HasPrefix(err.Error(), "xml: ") {
		// The decoder has no type for its other complaints, such as of a version.
		return nil, refuse(x.line(), "the XML cannot be read: %s", quote(err.Error()))
	}
	switch token.(type) {
	case xml.StartElement:
		if x.depth++; x.depth > maxDepth {
			return nil, refuse(x.line(), "elements are nested deeper than the limit of %d", maxDepth)
		}
	case xml.EndElement:
		x.depth--
	}
	return token, x.meter.explain(err, x.line(), "a tag, text or comment")
}

// element returns the next start of an element.
func (x *xmlReader) element() (xml.StartElement, error) {
	for {
		token, err := x.token()
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return start, err
		}
	}
}

// eachInside visits every element inside the one just begun, and reads to that one's
// end. A visit may read on within the element that it is given.
func (x *xmlReader) eachInside(visit func(xml.StartElement) error) error {
	for depth := x.depth; x.depth >= depth; {
		token, err := x.token()
		if start, ok := token.(xml.StartElement); ok && err == nil {
			err = visit(start)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// content reads to the end of the element just begun, and returns the start of its text.
func (x *xmlReader) content() (string, error) {
	const longest = 200
	content := ""
	for depth := x.depth; x.depth >= depth; {
		token, err := x.token()
		if err != nil {
			return "", err
		}
		if data, ok := token.(xml.CharData); ok && len(content) < longest {
			content += strings.TrimSpace(string(data))
		}
	}
	return content, nil
}

// texts reads to the end of the element just begun, and returns the text of the first
// element inside it, at any depth, with each of some names.
func (x *xmlReader) texts(names ...string) ([]string, error) {
	texts := make([]string, len(names))
	return texts, x.eachInside(func(e xml.StartElement) (err error) {
		if i := slices.IndexFunc(names, func(name string) bool { return is(e, name) }); i >= 0 && texts[i] == "" {
			texts[i], err = x.content()
		}
		return err
	})
}

// rows makes a source's reader of one that may meet the end of a file that was
// never closed, as a logger that lost power leaves it. explainEmpty gives the
// refusal for a file with no rows.
func (x *xmlReader) rows(read func() (row, error), explainEmpty func() error) func() (row, error) {
	return func() (row, error) {
		if x.ended {
			return row{}, io.EOF
		}
		r, err := read()
		cut := errors.Is(err, errCutShort)
		switch x.ended = cut || errors.Is(err, io.EOF); {
		case cut && !x.started:
			return r, refuse(x.line(), "the XML is cut short before its first sample")
		case x.ended && !x.started:
			return r, explainEmpty()
		case cut:
			x.skipped.fault(FaultCutShort, x.line(), "the file is cut short; it is read up to here")
			r = row{line: x.line(), vehicle: x.last.vehicle, timeS: x.last.timeS}
		case x.ended && x.skipped.faults != nil:
			r = row{line: x.line(), vehicle: x.last.vehicle, timeS: x.last.timeS}
		case err != nil:
			return r, err
		}
		x.meter.sawSample()
		r.faults, x.skipped.faults = x.skipped.faults, nil
		x.last, x.started = r, true
		return r, nil
	}
}

func is(e xml.StartElement, name string) bool { return strings.EqualFold(e.Name.Local, name) }

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// fields reads the numbers of one sample, and keeps the first error.
type fields struct {
	line int
	err  error
}

// number returns a value, and whether there is one. Programs that write XML by
// hand sometimes use their country's decimal comma.
func (f *fields) number(name, s string) (float64, bool) {
	if s == "" || strings.EqualFold(s, "nan") {
		return 0, false
	}
	value, ok := parseFinite(strings.Replace(s, ",", ".", 1))
	if !ok && f.err == nil {
		f.err = refuse(f.line, "%s is %s, which is not a number", name, quote(s))
	}
	return value, ok
}

func (f *fields) attribute(e xml.StartElement, name string) (float64, bool) {
	return f.number(name, attribute(e, name))
}

// place takes a latitude and a longitude. Receivers give 0, 0 for no fix.
func (f *fields) place(r *row, latitude, longitude string) {
	var hasX, hasY bool
	r.place.y, hasY = f.number("lat", latitude)
	r.place.x, hasX = f.number("lon", longitude)
	if r.hasPlace = hasX && hasY && r.place != (vector{}); !onEarth(r.place) && f.err == nil {
		f.err = refuse(f.line, "%g, %g is not a latitude and longitude in degrees", r.place.y, r.place.x)
	}
}

// speed takes one, unless it is the -1 that phones write where they do not know it.
func (f *fields) speed(r *row, s string) {
	if speed, ok := f.number("speed", s); ok && speed >= 0 {
		r.speedKmh, r.hasSpeed = speed, true
	}
}

func (f *fields) time(c *clock, s string) float64 {
	timeS, err := c.parse(s)
	if err != nil && f.err == nil {
		f.err = refuse(f.line, "%s is not a date and time such as 2024-03-09T18:21:47Z", quote(s))
	}
	return timeS
}
