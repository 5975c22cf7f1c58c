package osmfile_test

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/vialibera/vialibera/internal/railway/osmfile"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// railways keeps the ways that have a railway tag, and notes the nodes.
type railways struct {
	nodes []string
	kinds map[string]int
}

func (r *railways) Way(tags osmfile.Tags) (bool, error) { return tags.Get("railway") != "", nil }

func (r *railways) Node(at osmfile.Coord, tags osmfile.Tags) error {
	r.nodes = append(r.nodes, fmt.Sprint(tags.Get("name"), at))
	r.kinds[tags.Get("railway")]++
	return nil
}

func read(ctx context.Context, file string) (*osmfile.Extract, *railways, error) {
	r := &railways{kinds: map[string]int{}}
	extract, err := osmfile.Read(ctx, io.NewSectionReader(strings.NewReader(file), 0, int64(len(file))), r, nil)
	return extract, r, err
}

// Each of these has a railway through two nodes, of which the first is named, and a road.
const (
	xmlMap = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- <gpx> -->
<osm>
<way id="1"><nd ref="7"/><nd ref="-3"/><tag k="railway" v="rail"/></way>
<way id="2"><nd ref="7"/><nd ref="8"/><tag k="highway" v="path"/></way>
<way id="3" action="delete"><nd ref="7"/><tag k="railway" v="rail"/></way>
<node id="7" lat="45.5" lon="-9.25"><tag k="name" v="Cant&#249;"/></node>
<node id="-3" lat="45.6" lon="-9.2"/>
<relation id="1"><member type="way" ref="1"><nd lat="1" lon="1"/></member><tag k="railway" v="rail"/></relation>
</osm>`
	xmlWithGeometry = `<osm><node id="7" lat="45.5" lon="-9.25"><tag k="name" v="Cantù"/></node>
<way id="1"><nd ref="7" lat="45.5" lon="-9.25"/><nd lat="45.6" lon="-9.2"/><tag k="railway" v="rail"/></way></osm>`
	pointFeature = `{"type":"Feature","properties":{"name":"Cantù"},"geometry":{"type":"Point","coordinates":[-9.25,45.5,300]}}`
	lineFeature  = `{"geometry":{"coordinates":[[[-9.25,45.5],[-9.2,45.6]]],"type":"MultiLineString"},"properties":{"tags":{"railway":"rail"}},"type":"Feature"}`
	geoJSON      = `{"type":"FeatureCollection","features":[` + "\n" + pointFeature + ",\n" + lineFeature + `,{"properties":null,"geometry":null}]}`
	overpassJSON = `{"elements":[{"type":"way","id":1,"nodes":[7,3],"tags":{"railway":"rail"}},
{"type":"node","id":7,"lat":45.5,"lon":-9.25,"tags":{"name":"Cantù"}},{"type":"node","id":3,"lat":45.6,"lon":-9.2}]}`
)

func field(number protowire.Number, parts ...[]byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, number, protowire.BytesType), bytes.Join(parts, nil))
}

func number(field protowire.Number, value uint64) []byte {
	return protowire.AppendVarint(protowire.AppendTag(nil, field, protowire.VarintType), value)
}

func signed(values ...int64) (packed []byte) {
	for _, value := range values {
		packed = protowire.AppendVarint(packed, protowire.EncodeZigZag(value))
	}
	return packed
}

func block(kind string, blob []byte) string {
	header := append(field(1, []byte(kind)), number(3, uint64(len(blob)))...)
	return string(binary.BigEndian.AppendUint32(nil, uint32(len(header)))) + string(header) + string(blob)
}

func packed(newWriter func(io.Writer) io.WriteCloser, content string) string {
	var b strings.Builder
	w := newWriter(&b)
	_, _ = io.WriteString(w, content) // A Builder never fails.
	_ = w.Close()
	return b.String()
}

func gzipped(content string) string {
	return packed(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) }, content)
}

func pbfHeader(feature string) string { return block("OSMHeader", field(1, field(4, []byte(feature)))) }

// pbfData has one dense node and one plain one, in steps of 0.001° from 45° north.
func pbfData(nameIndex byte) []byte {
	var table [][]byte
	for _, s := range []string{"", "name", "Cantù", "railway", "rail"} {
		table = append(table, field(1, []byte(s)))
	}
	return bytes.Join([][]byte{
		field(1, table...),
		field(2, field(2, field(1, signed(7)), field(8, signed(500)), field(9, signed(-9250)), field(10, []byte{1, nameIndex, 0}))),
		field(2, field(1, number(1, protowire.EncodeZigZag(3)), number(8, protowire.EncodeZigZag(600)), number(9, protowire.EncodeZigZag(-9200)))),
		field(2, field(3, number(1, 1), field(2, []byte{3}), field(3, []byte{4}), field(8, signed(7, -4)))),
		number(17, 1_000_000), number(19, 45_000_000_000),
	}, nil)
}

var (
	rawPBF  = pbfHeader("DenseNodes") + block("OSMData", field(1, pbfData(2)))
	zlibPBF = pbfHeader("DenseNodes") + block("OSMData", field(3,
		[]byte(packed(func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) }, string(pbfData(2))))))
)

func TestEveryFormatGivesTheSameMap(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(geoJSON)
	require.NoError(t, err)
	for name, file := range map[string]string{
		"XML": xmlMap, "XML with geometry": xmlWithGeometry, "Latin-1": strings.Replace(xmlMap, "&#249;", "\xf9", 1), "gzip": gzipped(xmlMap),
		"GeoJSON": geoJSON, "UTF-16": utf16, "a feature a line": pointFeature + "\n" + lineFeature, "Overpass": overpassJSON,
		"QGIS": strings.Replace(geoJSON, `"tags":{"railway":"rail"}`, `"other_tags":"\"a\"=>\"b\",\"railway\"=>\"rail\""`, 1),
		"PBF":  zlibPBF, "raw PBF": rawPBF,
	} {
		extract, found, err := read(t.Context(), file)
		require.NoError(t, err, name)
		assert.Equal(t, [][]osmfile.Coord{{{Lat: 455000000, Lon: -92500000}, {Lat: 456000000, Lon: -92000000}}}, extract.Shapes, name)
		assert.Equal(t, []string{"Cantù{455000000 -92500000}"}, found.nodes, name)
	}
}

func TestANodeOutsideTheExtractIsMissing(t *testing.T) {
	extract, _, err := read(t.Context(), strings.Replace(xmlMap, `id="-3"`, `id="4"`, 1))
	require.NoError(t, err)
	assert.Equal(t, osmfile.Missing, extract.Shapes[0][1])
}

func TestAFileThatIsCutShortIsNeverTakenAsWhole(t *testing.T) {
	for _, file := range []string{xmlMap, geoJSON, overpassJSON, gzipped(xmlMap), gzipped(geoJSON), zlibPBF} {
		for size := len(file) - 1; size > 70; size -= 7 {
			_, _, err := read(t.Context(), file[:size])
			require.ErrorContains(t, err, "cut short", "%q", file[:size])
		}
	}
}

func TestRefusals(t *testing.T) {
	change := func(file, from, to string) string { return strings.Replace(file, from, to, 1) }
	for want, file := range map[string]string{
		"the file is empty":                 "",
		"this is not a map":                 "speeds: []",
		"a GPX trace":                       gzipped(`<gpx:gpx/>`),
		"a web page":                        "<!DOCTYPE html><HTML>",
		"begins with <svg>":                 "<svg/>",
		"an NMEA log":                       "$GPRMC,1",
		"a zip archive":                     "PK\x03\x04",
		"line 8: lat and lon are \"45,6\"":  change(xmlMap, "45.6", "45,6"),
		"line 8: node -3 has no lat":        change(xmlMap, ` lat="45.6" lon="-9.2"`, ""),
		"line 4: ref is \"x\"":              change(xmlMap, `"-3"`, `"x"`),
		"line 4: not valid XML":             change(xmlMap, "</way>", "</node>"),
		"nested deeper than the limit":      "<osm>" + strings.Repeat("<a>", 40),
		"more tags than the limit":          "<osm><way>" + strings.Repeat("<tag/>", 10_001),
		"incomplete, since Overpass":        "<osm><remark> runtime error: Query timed out</remark></osm>",
		"Overpass reported \"runtime":       `{"elements":[],"remark":"runtime error: out of memory"}`,
		"line 3, feature 2: latitude 5000":  change(geoJSON, "45.6", "5000"),
		"line 3, feature 2: not valid JSON": change(geoJSON, "45.6", "45..6"),
		"not those of a MultiLineString":    change(geoJSON, "45.6", `"north"`),
		"a position needs a longitude":      change(geoJSON, "45.6", "null"),
		"with something around it":          "// Liguria\n" + geoJSON,
		"a history file":                    pbfHeader("HistoricalInformation"),
		"block 2: it is damaged":            pbfHeader("DenseNodes") + block("OSMData", field(1, pbfData(99))),
		"block 2: it is not packed with":    pbfHeader("DenseNodes") + block("OSMData", field(7, []byte("zstd"))),
		"larger than the limit of 32 MB":    "\x00\x00\x00\x10" + string(field(1, []byte("OSMHeader"))) + string(number(3, 1<<26)),
	} {
		_, _, err := read(t.Context(), file)
		assert.ErrorContains(t, err, want)
	}
}

func TestReadingCanBeInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := read(ctx, xmlMap)
	require.ErrorContains(t, err, "interrupted")
}

func TestARealPBF(t *testing.T) {
	found := &railways{kinds: map[string]int{}}
	var done, total int64
	extract, err := osmfile.Load(t.Context(), testenv.Shared(t, "data", "maps", "de-cologne.osm.pbf"), found, func(d, t int64) { done, total = d, t })
	require.NoError(t, err)
	assert.Equal(t, []int{8358, 3657, 2636}, []int{len(extract.Shapes), found.kinds["switch"], found.kinds["signal"]})
	assert.Equal(t, total, done)
}

func FuzzRead(f *testing.F) {
	for _, file := range []string{xmlMap, xmlWithGeometry, geoJSON, overpassJSON, rawPBF, zlibPBF} {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		extract, _, err := read(t.Context(), file)
		if err != nil {
			return
		}
		for _, shape := range extract.Shapes {
			for _, c := range shape {
				require.True(t, c == osmfile.Missing || c.Point().Valid())
			}
		}
	})
}
