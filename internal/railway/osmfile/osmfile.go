// Package osmfile reads map extracts as a stream: OpenStreetMap's PBF and XML, GeoJSON,
// and the JSON of the Overpass service. The text formats may be packed with gzip or
// bzip2. It keeps only the ways that its caller asks for, so memory does not grow with
// the size of the file.
package osmfile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/base/text"
)

// The limits on a file.
const (
	// MaxPoints bounds the points of the ways that are kept.
	MaxPoints = 4_000_000
	// maxItemBytes bounds a PBF block, as the format does, and an XML element or a JSON feature.
	maxItemBytes = 32 << 20
	maxTags      = 10_000
)

var (
	errTooManyPoints = fmt.Errorf("the railways in it have more points than the limit of %s; cut out a smaller area", text.Grouped(MaxPoints))
	errItemTooLarge  = fmt.Errorf("one item is larger than the limit of %d MB", maxItemBytes>>20)
	errTooManyTags   = fmt.Errorf("one item has more tags than the limit of %s", text.Grouped(maxTags))
	errCutShort      = errors.New("the file ends too soon; was its download cut short?")
)

// Coord is a place in units of 10⁻⁷ degrees, the precision of OpenStreetMap.
type Coord struct{ Lat, Lon int32 }

// Missing stands for a way's node that lies outside the extract.
var Missing = Coord{math.MinInt32, math.MinInt32}

// CoordOf rounds a valid place.
func CoordOf(p geo.Point) Coord {
	return Coord{int32(math.Round(p.Lat * 1e7)), int32(math.Round(p.Lon * 1e7))}
}

// Point returns the place in degrees.
func (c Coord) Point() geo.Point {
	return geo.Point{Lat: float64(c.Lat) / 1e7, Lon: float64(c.Lon) / 1e7}
}

func checkedCoord(lat, lon float64) (Coord, error) {
	p := geo.Point{Lat: lat, Lon: lon}
	if !p.Valid() {
		return Missing, fmt.Errorf("latitude %.10g, longitude %.10g is not on the earth; the map must be in WGS 84 degrees", lat, lon)
	}
	return CoordOf(p), nil
}

// Tag is a key with its value.
type Tag struct{ Key, Value string }

// Tags are those of one node or way. They hold only during the call that is given them,
// and a string that is kept must be cloned, since it may share a whole block's memory.
type Tags []Tag

// Get returns the value of a key, or "".
func (t Tags) Get(key string) string {
	for _, tag := range t {
		if tag.Key == key {
			return tag.Value
		}
	}
	return ""
}

// Handler chooses from a map. It is given every way, and then every node that has tags.
type Handler interface {
	// Way reports whether the way is to be kept.
	Way(tags Tags) (keep bool, err error)
	Node(at Coord, tags Tags) error
}

// Extract is what was kept of a map.
type Extract struct {
	// Shapes are the points of the kept ways, in the order in which they were kept.
	Shapes [][]Coord
	// OpenStreetMap says that the format or the file names that as its source.
	OpenStreetMap bool
	// Copyright is the notice that a GeoJSON file has of its own.
	Copyright string
}

// Load reads the map at path. progress, which may be nil, is told the bytes read so far.
func Load(ctx context.Context, path string, h Handler, progress func(done, total int64)) (*Extract, error) {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("a map must be a file, not a folder or a pipe, since it is read twice")
	}
	var f *os.File
	if err == nil {
		f, err = os.Open(path)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(ctx, io.NewSectionReader(f, 0, info.Size()), h, progress)
}

// Read goes through a map twice. A file lists its nodes before the ways that use them,
// so the first pass picks the ways, and the second finds where their nodes are.
func Read(ctx context.Context, file *io.SectionReader, h Handler, progress func(done, total int64)) (*Extract, error) {
	c := &collector{handler: h}
	counter := &countingReader{ctx: ctx, total: 2 * file.Size(), progress: progress}
	for _, c.pass = range []pass{waysPass, nodesPass} {
		if c.pass == nodesPass {
			c.listWantedNodes()
		}
		counter.source = io.NewSectionReader(file, 0, file.Size())
		err := c.scan(bufio.NewReaderSize(counter, headBytes))
		if errors.Is(err, io.ErrUnexpectedEOF) {
			err = errCutShort
		}
		if err != nil {
			return nil, err
		}
	}
	return c.finish(), nil
}

type countingReader struct {
	ctx         context.Context
	source      io.Reader
	done, total int64
	progress    func(done, total int64)
}

func (r *countingReader) Read(p []byte) (int, error) {
	if r.ctx.Err() != nil {
		return 0, errors.New("reading was interrupted")
	}
	n, err := r.source.Read(p)
	if r.done += int64(n); r.progress != nil {
		r.progress(r.done, r.total)
	}
	return n, err
}

type pass uint8

const (
	waysPass pass = iota
	nodesPass
)

// collector takes what the reader of each format finds.
type collector struct {
	handler Handler
	pass    pass
	extract Extract

	// The points of all kept ways, end to end. A point is Missing until its node is found.
	ids     []int64
	points  []Coord
	wayEnds []int

	wanted   []int64 // sorted
	wantedAt []Coord
	cursor   int // where in wanted the last node's id belongs
}

func (c *collector) scan(r *bufio.Reader) error {
	content, format, err := open(r)
	switch {
	case err != nil:
		return err
	case format == formatPBF:
		return c.scanPBF(content)
	case format == formatXML:
		return c.scanXML(content)
	case format == formatJSON:
		return c.scanJSON(content)
	default:
		return errors.New("this is not a map: OpenStreetMap PBF or XML, or GeoJSON, is needed")
	}
}

// way offers the handler a way whose points have an id each, or a place, or both.
func (c *collector) way(tags Tags, ids []int64, points []Coord) error {
	keep, err := c.handler.Way(tags)
	if !keep || err != nil {
		return err
	}
	count := max(len(ids), len(points))
	if len(c.points)+count > MaxPoints || len(c.wayEnds) == MaxPoints/2 {
		return errTooManyPoints
	}
	for i := range count {
		id, at := int64(0), Missing
		if i < len(ids) {
			id = ids[i]
		}
		if i < len(points) {
			at = points[i]
		}
		c.ids, c.points = append(c.ids, id), append(c.points, at)
	}
	c.wayEnds = append(c.wayEnds, len(c.points))
	return nil
}

func (c *collector) listWantedNodes() {
	for i, at := range c.points {
		if at == Missing {
			c.wanted = append(c.wanted, c.ids[i])
		}
	}
	slices.Sort(c.wanted)
	c.wanted = slices.Compact(c.wanted)
	c.wantedAt = slices.Repeat([]Coord{Missing}, len(c.wanted))
}

// node takes each of the tens of millions of nodes in an extract. They mostly come in
// order of id, so the place of one in the wanted list is mostly that of the one before.
func (c *collector) node(id int64, at Coord, tags Tags) error {
	if c.cursor > 0 && c.wanted[c.cursor-1] >= id || c.cursor < len(c.wanted) && c.wanted[c.cursor] < id {
		c.cursor, _ = slices.BinarySearch(c.wanted, id)
	}
	if c.cursor < len(c.wanted) && c.wanted[c.cursor] == id {
		c.wantedAt[c.cursor] = at
	}
	if len(tags) == 0 {
		return nil
	}
	return c.handler.Node(at, tags)
}

func (c *collector) finish() *Extract {
	for i, at := range c.points {
		if at == Missing {
			found, _ := slices.BinarySearch(c.wanted, c.ids[i])
			c.points[i] = c.wantedAt[found]
		}
	}
	extract, start := c.extract, 0
	for _, end := range c.wayEnds {
		extract.Shapes, start = append(extract.Shapes, c.points[start:end:end]), end
	}
	return &extract
}
