package osmfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// feature is one of GeoJSON.
type feature struct {
	ID         any            `json:"id"`
	Properties map[string]any `json:"properties"`
	Geometry   struct {
		Type        string          `json:"type"`
		Coordinates json.RawMessage `json:"coordinates"`
	} `json:"geometry"`
}

// element is a node or a way in the JSON of Overpass.
type element struct {
	Type     string                         `json:"type"`
	ID       int64                          `json:"id"`
	Lat      *float64                       `json:"lat"`
	Lon      *float64                       `json:"lon"`
	Nodes    []int64                        `json:"nodes"`
	Geometry []*struct{ Lat, Lon *float64 } `json:"geometry"`
	Tags     map[string]any                 `json:"tags"`
}

type jsonScanner struct {
	*collector
	source  *itemReader
	decoder *json.Decoder
	// item names what is being read, for errors, since a whole file is often one line.
	item  string
	count int
}

func (c *collector) scanJSON(r io.Reader) error {
	s := jsonScanner{collector: c, source: &itemReader{source: r}}
	s.decoder = json.NewDecoder(s.source)
	var err error
	// Some tools write one feature a line, with no collection around them.
	for err == nil && s.decoder.More() {
		err = s.object()
	}
	if err == nil {
		// More is false after a fault in reading too, such as a wrong checksum.
		if _, err = s.decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		}
	}
	return s.explain(cmp.Or(err, errors.New("something follows the map")))
}

func (s *jsonScanner) explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%s cannot be a JSON %s", cmp.Or(wrong.Field, "a value"), wrong.Value)
	} else if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("not valid JSON: %w", err)
	}
	unread, _ := io.ReadAll(s.decoder.Buffered()) // It is in memory.
	line := 1 + s.source.lines - bytes.Count(bytes.TrimLeft(unread, ", \t\n"), []byte("\n"))
	if s.item == "" {
		return fmt.Errorf("line %d: %w", line, err)
	}
	return fmt.Errorf("near line %d, %s %d: %w", line, s.item, s.count, err)
}

func (s *jsonScanner) expect(delimiter json.Delim) error {
	token, err := s.decoder.Token()
	if err == nil && token != delimiter {
		err = fmt.Errorf("%.40q stands where %q must", fmt.Sprint(token), delimiter.String())
	}
	return err
}

// object reads a collection, an answer of Overpass, or one feature.
func (s *jsonScanner) object() error {
	if err := s.expect('{'); err != nil {
		return err
	}
	var own feature
	for s.decoder.More() {
		s.source.nextItem()
		key, err := s.decoder.Token()
		if err != nil {
			return err
		}
		switch key {
		case "features":
			err = eachItem(s, "feature", s.feature)
		case "elements":
			s.extract.OpenStreetMap = true
			err = eachItem(s, "element", s.element)
		case "properties":
			err = s.decoder.Decode(&own.Properties)
		case "geometry":
			err = s.decoder.Decode(&own.Geometry)
		default:
			err = s.member(key)
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(s.expect('}'), s.feature(&own))
}

func (s *jsonScanner) member(key json.Token) error {
	var raw json.RawMessage
	if err := s.decoder.Decode(&raw); err != nil {
		return err
	}
	var value string
	_ = json.Unmarshal(raw, &value) // Only texts are of interest.
	switch key {
	case "remark":
		return checkRemark(value)
	case "copyright", "attribution", "license":
		s.extract.Copyright = cmp.Or(s.extract.Copyright, value)
	}
	return nil
}

func eachItem[T any](s *jsonScanner, name string, take func(*T) error) error {
	if err := s.expect('['); err != nil {
		return err
	}
	for s.item, s.count = name, 1; s.decoder.More(); s.count++ {
		s.source.nextItem()
		var item T
		if err := s.decoder.Decode(&item); err != nil {
			return err
		}
		if err := take(&item); err != nil {
			return err
		}
	}
	s.item = ""
	return s.expect(']')
}

func (s *jsonScanner) feature(f *feature) error {
	kind := f.Geometry.Type
	if (kind == "Point") != (s.pass == nodesPass) {
		return nil
	}
	tags, err := tagsOf(f.Properties)
	if err != nil {
		return err
	}
	id, _ := f.ID.(string)
	if strings.HasPrefix(id, "way/") || tags.Get("@id") != "" || tags.Get("osm_id") != "" {
		s.extract.OpenStreetMap = true
	}
	// A Number also takes a figure in quotes, and does not turn a null into 0.
	lines := make([][][]json.Number, 1)
	switch kind {
	case "Point":
		lines[0] = make([][]json.Number, 1)
		err = json.Unmarshal(f.Geometry.Coordinates, &lines[0][0])
	case "LineString":
		err = json.Unmarshal(f.Geometry.Coordinates, &lines[0])
	case "MultiLineString":
		err = json.Unmarshal(f.Geometry.Coordinates, &lines)
	case "Polygon":
		// Its outline, marked as OpenStreetMap marks one.
		err = json.Unmarshal(f.Geometry.Coordinates, &lines)
		lines, tags = lines[:min(1, len(lines))], append(tags, Tag{"area", "yes"})
	default:
		return nil
	}
	if err != nil {
		return fmt.Errorf("the coordinates are not those of a %s", kind)
	}
	for _, positions := range lines {
		points, err := pointsOf(positions)
		switch {
		case err != nil:
		case kind != "Point":
			err = s.way(tags, nil, points)
		case len(tags) > 0:
			err = s.handler.Node(points[0], tags)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var errNoPosition = errors.New("a position needs a longitude and a latitude, as numbers")

func pointsOf(positions [][]json.Number) ([]Coord, error) {
	points := make([]Coord, len(positions))
	for i, position := range positions {
		if len(position) < 2 {
			return nil, errNoPosition
		}
		lon, lonErr := position[0].Float64()
		lat, latErr := position[1].Float64()
		if cmp.Or(lonErr, latErr) != nil {
			return nil, errNoPosition
		}
		var err error
		if points[i], err = checkedCoord(lat, lon); err != nil {
			return nil, err
		}
	}
	return points, nil
}

func (s *jsonScanner) element(e *element) error {
	tags, err := tagsOf(e.Tags)
	switch {
	case err != nil:
		return err
	case e.Type == "node" && s.pass == nodesPass:
		if e.Lat == nil || e.Lon == nil {
			return fmt.Errorf("node %d has no lat and lon", e.ID)
		}
		at, err := checkedCoord(*e.Lat, *e.Lon)
		if err != nil {
			return err
		}
		return s.node(e.ID, at, tags)
	case e.Type == "way" && s.pass == waysPass:
		points := slices.Repeat([]Coord{Missing}, len(e.Geometry))
		for i, p := range e.Geometry {
			if p != nil && p.Lat != nil && p.Lon != nil && err == nil {
				points[i], err = checkedCoord(*p.Lat, *p.Lon)
			}
		}
		if err != nil {
			return err
		}
		return s.way(tags, e.Nodes, points)
	}
	return nil
}

// packedTag is one of those that QGIS and ogr2ogr put together in other_tags.
var packedTag = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"`)

// tagsOf finds the tags among a feature's properties, or one level down in "tags".
func tagsOf(properties map[string]any) (Tags, error) {
	if inner, ok := properties["tags"].(map[string]any); ok {
		maps.Copy(properties, inner)
	}
	var tags Tags
	for key, value := range properties {
		switch value := value.(type) {
		case string:
			tags = append(tags, Tag{key, strings.TrimSpace(value)})
		case float64, bool:
			tags = append(tags, Tag{key, fmt.Sprint(value)})
		}
	}
	for _, packed := range packedTag.FindAllStringSubmatch(tags.Get("other_tags"), maxTags) {
		tags = append(tags, Tag{packed[1], packed[2]})
	}
	if len(tags) > maxTags {
		return nil, errTooManyTags
	}
	return tags, nil
}
