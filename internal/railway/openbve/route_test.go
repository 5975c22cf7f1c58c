package openbve_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/openbve"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// load reads a route, beside other files given as name and content.
func load(t *testing.T, route string, others ...string) (*line.Line, string, error) {
	t.Helper()
	dir := t.TempDir()
	files := append([]string{"route.csv", route}, others...)
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o750))
		require.NoError(t, os.WriteFile(path, []byte(files[i+1]), 0o600))
	}
	l, notes, err := openbve.Load(filepath.Join(dir, "route.csv"))
	return l, strings.Join(notes, "\n"), err
}

func speeds(l *line.Line) string {
	var list []string
	for _, s := range l.Speeds {
		list = append(list, fmt.Sprintf("%v:%v", s.AtM, s.Kmh[0]))
	}
	return strings.Join(list, " ")
}

func TestTheExampleRoute(t *testing.T) {
	l, notes, err := openbve.Load(testenv.Root(t, "integrations", "openbve", "example", "prova.csv"))
	require.NoError(t, err)
	assert.Empty(t, notes)
	assert.Equal(t, "0:100 4100:30", speeds(l))
	assert.Equal(t, []line.Gradient{{AtM: 1000, Permille: -5}, {AtM: 1500}}, l.Gradients)
	assert.Equal(t, []line.Station{{Name: "Partenza", AtM: 200}, {Name: "Arrivo", AtM: 4300}}, l.Stations)
	assert.Equal(t, []line.Signal{{AtM: 300}, {AtM: 2500}, {AtM: 3900, Aspect: line.Fixed(codes.Red)}, {AtM: 4400, Kind: line.BufferStop}}, l.Signals)
}

func TestEveryWayOfWritingALimit(t *testing.T) {
	for name, route := range map[string]string{
		"plain":             "With Track\n0, .Limit 100\n500, .Limit 60;1;0",
		"brackets":          "With Track\n0,.limit(100)\n500,.LIMIT (60, 1)",
		"no With":           "0,Track.Limit 100,500,Track.Limit(60;)",
		"a line each":       "with(track)\r\n0\r\n.Limit 100\r\n500,,,\r\n\t.Limit 60,,,\r\n",
		"out of order":      "With Track\n500,.Limit 60\n0,.Limit 100",
		"the last of two":   "With Track\n0,.Limit 100\n500,.Limit 80,.Limit 60",
		"a comment's end":   "With Track\n0,.Limit 100\n;.Limit 10\n500,;slow here,.Limit 60",
		"text after":        "With Track\n0,.Limit 100km/h\n500,.Limit(60) ;curve",
		"units":             "With Track\n0,.Limit 50\n0:250,.Limit 30\nOptions.UnitOfSpeed 2\nOptions.UnitOfLength 1000;2",
		"subs":              "$Sub(1) = 60\n$Sub(2)=.Limit\nWith Track\n0,$Sub(2) 100\n500,.Limit$Chr(32)$Sub(1)",
		"branches":          "With Track\n0,.Limit 100\n$If(0),$If(1),200,.Limit 10,$EndIf(),$ElseIf(0),.Limit 20,$Else(),500,.Limit 60,$EndIf()",
		"dollars in a path": `Structure.Rail(0).Load $stuff\rail(1).csv` + "\nWith Track\n0,.Limit 100,.Marker a(b.png\n500,.Limit 60",
		"UTF-16":            "\xff\xfe" + strings.Join(strings.Split("With Track\n0,.Limit 100\n500,.Limit 60", ""), "\x00") + "\x00",
	} {
		l, notes, err := load(t, route)
		require.NoError(t, err, name)
		assert.Equal(t, "0:100 500:60", speeds(l), name)
		assert.Empty(t, notes, name)
		assert.True(t, openbve.IsRoute("route.csv", []byte(route)), name)
	}
}

func TestIncludesAreFoundAsOnWindowsAndMovedByTheirOffset(t *testing.T) {
	l, notes, err := load(t, "With Track\n0,.Limit 100\n$Include(PARTS\\Curve.txt:1000)\n$include(parts/curve.txt:3000)",
		"parts/curve.txt", "0,.Limit 60\n$Include(parts\\end.txt:200)", "parts/end.txt", "50,.Limit 100")
	require.NoError(t, err)
	assert.Empty(t, notes)
	assert.Equal(t, "0:100 1000:60 1250:100 3000:60 3250:100", speeds(l))
}

func TestAGradientBeginsWithItsBlock(t *testing.T) {
	l, _, err := load(t, "Options.BlockLength 50\nWith Track\n120,.Pitch 5\n140,.Pitch -12.5\n300,.Pitch")
	require.NoError(t, err)
	assert.Equal(t, []line.Gradient{{AtM: 100, Permille: -12.5}, {AtM: 300}}, l.Gradients)
}

func TestStationsKeepTheirNamesAndStandAtTheirStop(t *testing.T) {
	for written, want := range map[string]string{"Forl\xec": "Forlì", "\x82\xa8\x82\xa8\x92\xac": "おお町", "Roma (Ostiense)": "Roma (Ostiense)"} {
		l, _, err := load(t, "With Track\n100,.Sta "+written+";10.0000;10.0030\n250,.Stop 0;5;5;4\n300,.Stop 0;5;5;8")
		require.NoError(t, err)
		assert.Equal(t, []line.Station{{Name: want, AtM: 250}}, l.Stations)
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	for route, want := range map[string]string{
		"0,.Beacon 1;0;0\n50,.Transponder 0": "route.csv:3 (and 1 more): the beacons of other protection systems",
		"0,.Switch 0;1":                      "only rail 0 is read",
		"0,.Limt 40":                         `".limt" is not known`,
		"0,.Limit $Rnd(40;60)":               "drawn at random",
		"$Sub(1)=$Rnd(0;1),$If($Sub(1)),$Else(),.Pitch 4": "drawn at random",
		"Route.Signal(2).Set 55":                          "Route.Signal",
		"1 200,.Height 1":                                 "is not a track position",
		"With Route,.Limit 40":                            `outside "With Track"`,
		"100,.Limit 0":                                    "sets no limit",
	} {
		_, notes, err := load(t, "With Track\n0,.Limit 100\n"+route)
		require.NoError(t, err, route)
		assert.Contains(t, notes, want)
	}
	_, notes, err := load(t, "With Track\n0,.Limit 100,.FreeObj 0;$Rnd(1;9)")
	require.NoError(t, err)
	assert.Empty(t, notes, "random scenery is no concern")
}

func TestRefusalsGiveTheLineAndTheCause(t *testing.T) {
	for route, want := range map[string]string{
		"With Track\n0,.Limit fast":                                     `route.csv:2: track.limit needs a number, not "fast"`,
		"With Track\n0,.Pitch 300":                                      "route.csv:2: the gradient is 300‰",
		"With Track\n1e12,.Limit 1":                                     "route.csv:2: the track position",
		"\n\n$Include(gone.txt)":                                        `route.csv:3: $Include: there is no file "gone.txt"`,
		"$Include(route.csv)":                                           "does a file include itself",
		"[Railway]\n0\n@Limit(40)":                                      "RW format",
		"time,speed\n0,10":                                              "is not an OpenBVE CSV route",
		"Options.UnitOfSpeed 0\nTrack.Limit 10":                         "route.csv:1: options.unitofspeed is 0",
		"$Sub(0)=xx\n" + strings.Repeat("$Sub(0)=$Sub(0)$Sub(0)\n", 60): "longer than the limit",
	} {
		_, _, err := load(t, route)
		require.ErrorContains(t, err, want)
	}
	assert.False(t, openbve.IsRoute("run.csv", []byte("time,speed,track.id\n0,10,1")))
}

func FuzzLoad(f *testing.F) {
	f.Add("Options.UnitOfLength 1000;1\n$Sub(1)=$Rnd(1;2)\nWith Track\n$If($Sub(1)),1:20,.Limit(60;1),.Pitch 3,.Sta A,.Stop,.Section 0;2,$EndIf(),.Buffer")
	f.Fuzz(func(t *testing.T, route string) {
		if strings.Contains(route, "..") {
			t.Skip("an include must stay in the test's own folder")
		}
		if l, _, err := load(t, route); err == nil {
			data, err := l.Marshal()
			require.NoError(t, err)
			_, err = line.Parse("line.yaml", data)
			require.NoError(t, err)
		}
	})
}
