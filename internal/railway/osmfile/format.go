package osmfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
)

type format uint8

const (
	formatOther format = iota
	formatPBF
	formatXML
	formatJSON
)

// headBytes is how much of a file is looked at to tell its format.
const headBytes = 64 << 10

// IsMap tells from the start of a file whether it is a map. For a file that users
// mistake for one, such as a GPX trace, the error says what it is.
func IsMap(r io.Reader) (bool, error) {
	_, format, err := open(bufio.NewReaderSize(r, headBytes))
	return format != formatOther, err
}

// open returns the content unpacked and, if it is text, as UTF-8.
func open(r *bufio.Reader) (*bufio.Reader, format, error) {
	head, err := peek(r)
	switch {
	case err != nil:
		return nil, formatOther, err
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		unpacked, err := gzip.NewReader(r)
		if err != nil {
			return nil, formatOther, fmt.Errorf("it cannot be unpacked: %w", err)
		}
		r = bufio.NewReaderSize(unpacked, headBytes)
	case bytes.HasPrefix(head, []byte("BZh")):
		r = bufio.NewReaderSize(bzip2.NewReader(r), headBytes)
	}
	if head, err = peek(r); err != nil {
		return nil, formatOther, err
	}
	if len(head) > 4 && bytes.HasPrefix(head[4:], []byte("\x0a\x09OSMHeader")) {
		return r, formatPBF, nil
	}
	for _, kind := range binaryKinds {
		if bytes.HasPrefix(head, []byte(kind.magic)) {
			return nil, formatOther, errors.New("this is " + kind.is)
		}
	}
	r = bufio.NewReaderSize(text.NewReader(r), headBytes)
	if head, err = peek(r); err != nil {
		return nil, formatOther, err
	}
	format, err := textFormat(bytes.TrimSpace(head))
	return r, format, err
}

func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(headBytes)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errCutShort
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case len(head) == 0:
		return nil, errors.New("the file is empty")
	}
	return head, nil
}

const (
	replayIt  = `; it is a journey and not a line, so give it to "onboard replay"`
	convertIt = "; convert it to GeoJSON, or take the extract as .osm.pbf"
	unpackIt  = "; unpack it first"
)

var binaryKinds = []struct{ magic, is string }{
	{"PK\x03\x04", "a zip archive or a spreadsheet; if it holds a map, unpack it first"},
	{"\xfd7zXZ", "packed with xz" + unpackIt},
	{"\x28\xb5\x2f\xfd", "packed with zstd" + unpackIt},
	{"7z\xbc\xaf", "a 7z archive" + unpackIt},
	{"\xff\xe0\x04o5", `an o5m map; convert it with "osmium cat" to .osm.pbf`},
	{"\x00\x00\x27\x0a", "a shapefile" + convertIt},
	{"SQLite format 3", "a GeoPackage or another SQLite database" + convertIt},
	{"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"},
}

// xmlKinds go by the name of the root element.
var xmlKinds = map[string]string{
	"gpx":                    "a GPX trace" + replayIt,
	"trainingcenterdatabase": "a TCX trace" + replayIt,
	"zusi":                   `a Zusi file; a Zusi recording goes to "onboard replay", and its routes are not read`,
	"kml":                    `a KML file; a recorded track goes to "onboard replay", and a drawn one must be converted to GeoJSON`,
	"net":                    `a SUMO network; "onboard sumo" runs it by its .sumocfg file`,
	"configuration":          `a SUMO configuration; run it with "onboard sumo"`,
	"sumoconfiguration":      `a SUMO configuration; run it with "onboard sumo"`,
	"routes":                 `a SUMO route file; "onboard sumo" runs it by its .sumocfg file`,
	"railml":                 "a railML file, which is not read",
	"osmchange":              "a list of changes to OpenStreetMap, not an extract",
	"html":                   "a web page; the download may have failed, so open it in a browser",
}

var (
	xmlComment = regexp.MustCompile(`(?s)<!--.*?(-->|$)`)
	xmlRoot    = regexp.MustCompile(`<(?:[\w.-]+:)?(\pL[\w.-]*)`)
	jsonMap    = regexp.MustCompile(`"(features|elements)"\s*:\s*\[|"type"\s*:\s*"(Feature|FeatureCollection)"`)
	nmea       = regexp.MustCompile(`(?m)^\$G[A-Z]{4},`)
)

func textFormat(head []byte) (format, error) {
	switch {
	case bytes.HasPrefix(head, []byte("{")) && jsonMap.Match(head):
		return formatJSON, nil
	case jsonMap.Match(head) && !bytes.HasPrefix(head, []byte("<")):
		return formatOther, errors.New(`this looks like GeoJSON with something around it; the file must begin with "{"`)
	case nmea.Match(head):
		return formatOther, errors.New("this is an NMEA log" + replayIt)
	case !bytes.HasPrefix(head, []byte("<")):
		return formatOther, nil
	}
	root := xmlRoot.FindSubmatch(xmlComment.ReplaceAll(head, nil))
	if root == nil {
		return formatOther, errors.New("this XML has no element near its start")
	}
	name := strings.ToLower(string(root[1]))
	if name == "osm" {
		return formatXML, nil
	}
	if is, known := xmlKinds[name]; known {
		return formatOther, errors.New("this is " + is)
	}
	return formatOther, fmt.Errorf("this is XML that begins with <%.40s>; an OpenStreetMap extract begins with <osm>", root[1])
}

// itemReader refuses an item that is too large before a parser has it all in memory.
// It also counts lines, for errors.
type itemReader struct {
	source    io.Reader
	itemBytes int
	lines     int
}

func (r *itemReader) Read(p []byte) (int, error) {
	if r.itemBytes > maxItemBytes {
		return 0, errItemTooLarge
	}
	n, err := r.source.Read(p)
	r.itemBytes += n
	r.lines += bytes.Count(p[:n], []byte("\n"))
	return n, err
}

func (r *itemReader) nextItem() { r.itemBytes = 0 }

// checkRemark refuses an answer that Overpass broke off, which looks like a whole one.
func checkRemark(remark string) error {
	if remark = strings.TrimSpace(remark); strings.HasPrefix(remark, "runtime error") {
		return fmt.Errorf("the extract is incomplete, since Overpass reported %.200q", remark)
	}
	return nil
}
