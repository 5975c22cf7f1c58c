package railmap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/geo"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/osmfile"
)

// maxFeatures bounds the signals, boards, stations and crossings of a map together.
const maxFeatures = 500_000

const openStreetMapCredit = "© OpenStreetMap contributors, ODbL 1.0 (openstreetmap.org/copyright)"

// Load reads the railways of the map at path. progress, which may be nil, is told how
// many of the bytes to be read are done.
func Load(ctx context.Context, path string, progress func(done, total int64)) (*Network, error) {
	n, err := build(func(h osmfile.Handler) (*osmfile.Extract, error) { return osmfile.Load(ctx, path, h, progress) })
	if err != nil {
		return nil, errors.New(text.Printable(path + ": " + err.Error()))
	}
	return n, nil
}

// Parse reads the railways of a map that is in memory.
func Parse(content string) (*Network, error) {
	return build(func(h osmfile.Handler) (*osmfile.Extract, error) {
		return osmfile.Read(context.Background(), io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))), h, nil)
	})
}

func build(read func(osmfile.Handler) (*osmfile.Extract, error)) (*Network, error) {
	p := newPicker()
	extract, err := read(p)
	if err == nil && !p.sawRailway && p.sawPlainLine && !extract.OpenStreetMap {
		// With no railway tag anywhere, the file is a railway's own network, and all track.
		p = newPicker()
		p.takePlainLines = true
		extract, err = read(p)
	}
	if err != nil {
		return nil, err
	}
	n := p.network
	if n.credit = text.Shorten(text.Printable(extract.Copyright), 300); extract.OpenStreetMap || strings.Contains(strings.ToLower(n.credit), "openstreetmap") {
		n.credit = openStreetMapCredit
	}
	var shapes [][]osmfile.Coord
	for i, shape := range extract.Shapes {
		if s, isStation := p.stationAreas[i]; !isStation {
			shapes = append(shapes, shape)
		} else if s.at, isStation = middle(shape); isStation {
			n.stations = append(n.stations, s)
		}
	}
	if err := n.join(shapes); err != nil {
		return nil, err
	}
	switch {
	case len(n.segments) > 0:
		return n, nil
	case len(shapes) > 0:
		return nil, errors.New(`its railways have no coordinates; export the ways with their nodes (in Overpass, "out geom;" or "(._;>;); out;")`)
	default:
		return nil, errors.New("it has no railway track: no way is tagged railway=rail")
	}
}

func middle(outline []osmfile.Coord) (geo.Point, bool) {
	outline = slices.DeleteFunc(outline, func(c osmfile.Coord) bool { return c == osmfile.Missing })
	var mean geo.Point
	for i, c := range outline {
		mean = geo.Between(mean, c.Point(), 1/float64(i+1))
	}
	return mean, len(outline) > 0
}

// picker takes from a map what belongs to the railway.
type picker struct {
	network *Network
	kept    int
	// stationAreas are stations that are drawn as an outline, by their index among the kept ways.
	stationAreas map[int]station

	takePlainLines, sawPlainLine, sawRailway bool
}

func newPicker() *picker {
	return &picker{network: &Network{masts: map[osmfile.Coord]mast{}, diamonds: map[osmfile.Coord]bool{}}, stationAreas: map[int]station{}}
}

func (p *picker) Way(tags osmfile.Tags) (bool, error) {
	t, isTrack := readTrack(tags)
	p.sawRailway = p.sawRailway || tags.Get("railway") != ""
	if !isTrack && (p.takePlainLines || !p.sawPlainLine) && isPlainLine(tags) {
		p.sawPlainLine, isTrack = true, p.takePlainLines
		t.readUse(tags)
	}
	if isTrack {
		p.network.tracks = append(p.network.tracks, t)
	} else if s, isStation := readStation(tags); isStation {
		p.stationAreas[p.kept] = s
	} else {
		return false, nil
	}
	p.kept++
	return true, p.checkCount()
}

func (p *picker) Node(at osmfile.Coord, tags osmfile.Tags) error {
	n := p.network
	switch cmp.Or(tags.Get("railway"), tags.Get("public_transport")) {
	case "":
		return nil
	case "signal":
		if m, found := readMast(tags); found {
			n.masts[at] = m
		}
	case "railway_crossing":
		n.diamonds[at] = true
	default:
		if s, found := readStation(tags); found {
			s.at = at.Point()
			n.stations = append(n.stations, s)
		}
	}
	return p.checkCount()
}

func (p *picker) checkCount() error {
	if n := p.network; len(n.masts)+len(n.diamonds)+len(n.stations)+len(p.stationAreas) > maxFeatures {
		return fmt.Errorf("it has more signals and stations than the limit of %s; cut out a smaller area", text.Grouped(maxFeatures))
	}
	return nil
}
