package recording

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// A ten-thousandth of a degree of latitude is 11.12 m.
const (
	gpx10 = `<?xml version="1.0" encoding="ISO-8859-1"?>
<gpx version="1.0" xmlns="http://www.topografix.com/GPX/1/0"><time>2020-01-01T00:00:00Z</time>
<wpt lat="1" lon="1"><time>2020-01-01T00:00:00Z</time></wpt>
<trk><name>Forl` + "\xec" + `</name><trkseg>
<trkpt lat="44.0000" lon="12"><time>2024-03-09T23:59:59Z</time><speed>11.12</speed></trkpt>
<trkpt lat="44.0001" lon="12"><time>2024-03-10T00:00:00Z</time><speed>11.12</speed></trkpt>
<trkpt lat="44.0002" lon="12"><time>2024-03-10T00:00:01Z</time><speed>11.12</speed></trkpt>
</trkseg></trk></gpx>`

	gpx11 = `<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:g="urn:g"><trk><trkseg>
<trkpt lat="44.0000" lon="12"><time>2024-03-09T10:00:00+01:00</time>
 <extensions><g:TrackPointExtension><g:speed>11.12</g:speed></g:TrackPointExtension></extensions></trkpt>
</trkseg><trkseg>
<trkpt lon="12" lat="44.0001"><time> 2024-03-09T09:00:01.000Z </time><extensions><speed>11,12</speed></extensions></trkpt>
</trkseg></trk><trk><trkseg>
<trkpt lat="44.0002" lon="12"><time>2024-03-09T09:00:02Z</time><extensions><g:meta speed="11.12"/></extensions></trkpt>
</trkseg></trk></gpx>`

	zusi = `<Zusi><Info DateiTyp="result"/><result>
<FahrtEintrag FahrtZeit="2001-05-06 08:00:00" FahrtspStrecke="27.7778" FahrtspSignal="-1"/>
<FahrtEintrag FahrtTyp="8" FahrtWeg="-1" FahrtZeit="2001-05-06 08:00:04" Fahrtsp="-1" FahrtspStrecke="-1" FahrtspSignal="-1"/>
<FahrtEintrag FahrtWeg="50" FahrtZeit="2001-05-06 08:00:10" Fahrtsp="10" FahrtspStrecke="27.7778" FahrtspSignal="11.1111"/>
</result></Zusi>`

	sumoGeo = `<fcd-export>
<timestep time="1:00:00:00"><vehicle id="a" x="12.000000" y="44.000000" speed="11.12"/><person id="p" x="1" y="1"/></timestep>
<timestep time="1:00:00:01"><vehicle id="a" x="12.000000" y="44.000100" speed="11.12"/></timestep>
<timestep time="1:00:00:02"><vehicle id="a" x="12.000000" y="44.000200" speed="11.12"/></timestep>
</fcd-export>`
)

func TestEveryMapFormatReadsAlike(t *testing.T) {
	for name, content := range map[string]string{
		"GPX 1.0":           gpx10,
		"GPX 1.1":           gpx11,
		"GPX without speed": strings.ReplaceAll(gpx10, "<speed>11.12</speed>", ""),
		"SUMO in degrees":   sumoGeo,
		"SUMO, no speed":    strings.ReplaceAll(sumoGeo, `speed="11.12"`, ""),
		"CSV":               "Ora;Latitudine;Longitudine\n10:00:00;44,000;12\n10:00:01;44,0001;12\n10:00:02;44,0002;12\n",
		"CSV at 180°":       "time_s,lat,lon\n0,0,179.9999\n1,0,180\n2,0,-179.9999\n",
	} {
		got := read(t, content)
		assert.Equal(t, [][3]float64{{0, 0, 40.03}, {1, 11.12, 40.03}, {2, 22.24, 40.03}}, got.motion(), name)
		assert.Empty(t, got.faults(), name)
	}
}

func TestGPXSpeedIsCheckedAgainstThePositions(t *testing.T) {
	for speed, note := range map[string]string{"40.03": "read as km/h", "0": "not used"} {
		content := "<gpx><trk><trkseg>"
		for s := range 50 {
			content += fmt.Sprintf(`<trkpt lat="44.%04d" lon="12"><time>2024-03-09T09:00:%02dZ</time><speed>%s</speed></trkpt>`, s, s, speed)
		}
		got := read(t, content+"</trkseg></trk></gpx>")
		require.InDelta(t, 40.03, got.topKmh(), 0.01)
		require.Contains(t, got.Notes[0], note)
	}
}

func TestGPXPointsWithoutAFixAreNoPositions(t *testing.T) {
	content := "<gpx><trk><trkseg>"
	for s := range 50 {
		north, fix := s, "3d"
		if s >= 20 && s < 23 {
			north, fix = 19, "none" // In a tunnel, the receiver repeats its last position.
		}
		content += fmt.Sprintf(`<trkpt lat="44.%04d" lon="12"><time>2024-03-09T09:00:%02dZ</time><fix>%s</fix></trkpt>`, north, s, fix)
	}
	got := read(t, content+"</trkseg></trk></gpx>")
	require.Len(t, got.samples, 47)
	require.Contains(t, got.faults(), FaultMissing)
	for _, sample := range got.samples {
		require.InDelta(t, 40.03, sample.SpeedKmh, 0.01)
	}
}

func TestXMLCutShortIsReadUpToTheCut(t *testing.T) {
	got := read(t, gpx10[:strings.LastIndex(gpx10, "<speed>")])
	require.Len(t, got.samples, 2)
	require.Equal(t, []string{FaultCutShort}, got.faults())
}

func TestXMLRefusals(t *testing.T) {
	for content, want := range map[string]string{
		`<gpx><trk><trkseg><trkpt lat="1" lon="1"/></trkseg></trk></gpx>`:            "have no times",
		`<gpx><trkpt><time>2024-03-09T09:00:00Z</time><fix>none</fix></trkpt></gpx>`: "never knew its position",
		`<gpx><rte><rtept lat="1" lon="1"/></rte></gpx>`:                             "no track points",
		strings.Replace(gpx10, "44.0001", "north", 1):                                `line 6: lat is "north"`,
		strings.Replace(gpx10, "2024-03-10T00:00:00Z", "noon", 1):                    `line 6: "noon" is not a date`,
		strings.Replace(gpx10, "</speed>", "</sped>", 1):                             "line 5: the XML is not well formed",
		`<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>`:                             "not well formed",
		`<?xml version="0"?><gpx/>`:                                                  "cannot be read",
		`<Zusi><Fahrplan/></Zusi>`:                                                   "no entries",
		`<fcd-export><timestep time="0"/></fcd-export>`:                              "no vehicle",
	} {
		_, err := tryRead(content)
		assert.ErrorContains(t, err, want)
	}
}

func TestZusiLeavesOutZerosAndEvents(t *testing.T) {
	got := read(t, zusi)
	require.Equal(t, [][3]float64{{0, 0, 0}, {10, 50, 36}}, got.motion())
	require.Equal(t, []float64{100, 40}, []float64{got.samples[0].LimitKmh, got.samples[1].LimitKmh})
}

func TestOutputOfRealSUMO(t *testing.T) {
	sumo, dir := testenv.Sumo(t), t.TempDir()
	run := func(program string, args ...string) {
		command := exec.CommandContext(t.Context(), program, append(args, "--xml-validation", "never")...)
		command.Dir = dir
		output, err := command.CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	for name, content := range map[string]string{
		"n.nod.xml": `<nodes><node id="a" x="12" y="44"/><node id="b" x="12.01" y="44"/><node id="c" x="12.02" y="44.001"/></nodes>`,
		"n.edg.xml": `<edges><edge id="ab" from="a" to="b" allow="rail" speed="25"/><edge id="bc" from="b" to="c" allow="rail" speed="25"/></edges>`,
		"r.rou.xml": `<routes><vType id="t" vClass="rail" length="100" accel="0.8" sigma="0" speedDev="0"/><route id="r" edges="ab bc"/>
			<vehicle id="R1" type="t" route="r" depart="0"/><vehicle id="R2" type="t" route="r" depart="40"/></routes>`,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	run(filepath.Join(filepath.Dir(sumo), "netconvert"), "-n", "n.nod.xml", "-e", "n.edg.xml", "--proj.utm", "-o", "n.net.xml")
	for _, options := range []string{"--fcd-output.distance", "--fcd-output.geo -H", "--fcd-output.attributes speed,odometer", "--step-length 0.1"} {
		run(sumo, append(strings.Fields(options), "-n", "n.net.xml", "-r", "r.rou.xml", "--fcd-output", "fcd.xml.gz")...)
		content, err := os.ReadFile(filepath.Join(dir, "fcd.xml.gz"))
		require.NoError(t, err)

		got, err := readAll(strings.NewReader(string(content)), Options{Vehicle: "R2"})
		require.NoError(t, err)
		assert.InDelta(t, 40, got.samples[0].TimeS, 0, options)
		assert.InDelta(t, 90, got.topKmh(), 0.01, options)
		// The edges are 802 and 810 m, and the train starts 100 m in.
		assert.InDelta(t, 1500, got.last().DistanceM, 25, options)
		assert.Empty(t, got.faults(), options)

		both := readRuns(t, string(content))
		require.Len(t, both, 2)
		assert.Equal(t, got.samples, both[1].samples, options)
		_, err = readAll(strings.NewReader(string(content)), Options{Vehicle: "R3"})
		require.ErrorContains(t, err, `no vehicle "R3"; the file has "R1", "R2"`)
	}
}
