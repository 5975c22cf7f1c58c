package osmfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// maxXMLDepth is far beyond OpenStreetMap's three levels.
const maxXMLDepth = 32

// xmlScanner holds the node or way that is being read.
type xmlScanner struct {
	*collector
	open []string // the names of the elements that have begun and not ended

	// wanted says that the item is of this pass's kind, and not deleted.
	wanted bool
	id     int64
	at     Coord
	tags   Tags
	ids    []int64
	points []Coord
}

func (c *collector) scanXML(r io.Reader) error {
	c.extract.OpenStreetMap = true
	source := &itemReader{source: r}
	decoder := xml.NewDecoder(source)
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	s := xmlScanner{collector: c}
	for {
		if len(s.open) <= 1 {
			source.nextItem()
		}
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && len(s.open) == 0 {
			return nil
		}
		if err == nil {
			err = s.take(token)
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			if err = errors.New("not valid XML: " + syntax.Msg); strings.Contains(syntax.Msg, "unexpected EOF") {
				err = errCutShort
			}
		} else if errors.Is(err, io.EOF) {
			err = errCutShort
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
}

func (s *xmlScanner) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		if s.open = append(s.open, token.Name.Local); len(s.open) > maxXMLDepth {
			return fmt.Errorf("elements are nested deeper than the limit of %d", maxXMLDepth)
		}
		return s.start(token)
	case xml.EndElement:
		last := len(s.open) - 1
		if last < 0 || s.open[last] != token.Name.Local {
			return fmt.Errorf("not valid XML: </%.40s> ends an element that is not open", token.Name.Local)
		}
		if s.open = s.open[:last]; last == 1 && s.wanted {
			s.wanted = false
			return s.endItem()
		}
	case xml.CharData:
		if len(s.open) == 2 && s.open[1] == "remark" {
			return checkRemark(string(token))
		}
	}
	return nil
}

func (s *xmlScanner) start(e xml.StartElement) (err error) {
	name := e.Name.Local
	switch {
	case len(s.open) == 2 && name == [...]string{waysPass: "way", nodesPass: "node"}[s.pass]:
		// An editor keeps what the user has deleted in the file until it is uploaded.
		s.wanted = attribute(e, "action") != "delete" && attribute(e, "visible") != "false"
		s.tags, s.ids, s.points = s.tags[:0], s.ids[:0], s.points[:0]
		if s.wanted && name == "node" {
			s.id, s.at, err = idAndPlace(e, "id")
		}
	case !s.wanted:
	case name == "tag":
		if s.tags = append(s.tags, Tag{attribute(e, "k"), attribute(e, "v")}); len(s.tags) > maxTags {
			return errTooManyTags
		}
	case name == "nd":
		id, at, err := idAndPlace(e, "ref")
		s.ids, s.points = append(s.ids, id), append(s.points, at)
		return err
	}
	return err
}

func (s *xmlScanner) endItem() error {
	if s.pass == waysPass {
		return s.way(s.tags, s.ids, s.points)
	}
	if s.at == Missing {
		return fmt.Errorf("node %d has no lat and lon", s.id)
	}
	return s.node(s.id, s.at, s.tags)
}

// idAndPlace reads a node, or a way's reference to one. Overpass may give a reference
// its place, and then may leave out the id.
func idAndPlace(e xml.StartElement, idKey string) (int64, Coord, error) {
	idText, latText, lonText := attribute(e, idKey), attribute(e, "lat"), attribute(e, "lon")
	id, err := strconv.ParseInt(idText, 10, 64)
	if err != nil && (idText != "" || latText == "") {
		return 0, Missing, fmt.Errorf("%s is %.40q; it must be a whole number", idKey, idText)
	}
	if latText == "" && lonText == "" {
		return id, Missing, nil
	}
	lat, latErr := strconv.ParseFloat(latText, 64)
	lon, lonErr := strconv.ParseFloat(lonText, 64)
	if cmp.Or(latErr, lonErr) != nil {
		return 0, Missing, fmt.Errorf("lat and lon are %.40q and %.40q; they must be numbers with a decimal point", latText, lonText)
	}
	at, err := checkedCoord(lat, lon)
	return id, at, err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}
