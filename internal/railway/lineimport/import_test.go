package lineimport_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/lineimport"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

const (
	track = `{
	"metadata": {"id": "T", "library version": "TTOBench v1.1", "license": "CC0\nspeeds: 1"},
	"stops": {"unit": "m", "values": [0, 4000.0, 9000]},
	"speed limits": {"units": {"position": "m", "velocity": "km/h"}, "values": [[0, 90], [2500, 126]]},
	"gradients": {"units": {"position": "m", "slope": "permil"}, "values": [[0, 0], [1000, -7.5]]}
}`
	trackInOtherUnits = `{"metadata":{"id":"T"},"stops":{"unit":"km","values":[0,4,9]},` +
		`"speed limits":{"units":{"position":"km","velocity":"m\/s"},"values":[[0,25],[2.5,35]]},` +
		`"gradients":{"units":{"position":"km","slope":"permil"},"values":[[0,0],[1e0,-7.5]]}}`
	heading  = "%YAML 1.2\n---\nschema: https://railtoolkit.org/schema/running-path.json\n"
	path2022 = heading + `schema_version: "2022.05"
paths:
  - name: T
    id: one
    points_of_interest: [[3000, station entry signal, front], [4000, Stop 2 platform, front]]
    characteristic_sections:
      - [0, 90, 0]
      - [1000, 90, -7.5]
      - [2500, 126, -7.5]
      - [9000, 10, 3]
`
	path2024 = heading + `schema_version: "2024.07"
paths:
  - id: T
    points_of_interest: [{position: 16000, label: Stop 2 platform, measure: middle}]
    characteristic_sections:
      - {position: 20000, speed: 90}
      - {position: 19000, resistance: -7.5}
      - {position: 17500, speed: 126}
      - {position: 11000, speed: 126}
`
	pathByPosition = heading + `schema_version: 2024.07
paths:
  - id: T
    points_of_interest: [{position: 4500, id: Stop 2 platform, measure: middle}]
    characteristic_sections:
      500.0: {speed: 90, resistance: 0}
      1_500.0: {resistance: -7.5}
      3_000.0: {speed: 126}
      9_500.0: {speed: 126}
`
)

// imported requires a file that loads and has nothing to be said against it.
func imported(t *testing.T, source string, options lineimport.Options) *line.Line {
	t.Helper()
	file, err := lineimport.Import("source", []byte(source), options)
	require.NoError(t, err)
	l, err := line.Parse("line.yaml", file)
	require.NoError(t, err, "%s", file)
	require.Empty(t, linecheck.Check(l), "%s", file)
	return l
}

func TestEveryFormGivesTheSameProfile(t *testing.T) {
	for _, source := range []string{track, trackInOtherUnits, path2022, path2024, pathByPosition} {
		l := imported(t, source, lineimport.Options{})
		assert.Equal(t, "T", l.Name)
		assert.Equal(t, 9000.0, l.LengthM)
		assert.Equal(t, []line.Speed{{Kmh: line.RankKmh{90}}, {AtM: 2500, Kmh: line.RankKmh{126}}}, l.Speeds)
		assert.Equal(t, []line.Gradient{{AtM: 1000, Permille: -7.5}}, l.Gradients)
		station := l.Stations[len(l.Stations)/2]
		assert.Equal(t, 4000.0, station.AtM)
		assert.Contains(t, station.Name, "Stop 2")
	}
}

func TestSignalsLaidOut(t *testing.T) {
	list := func(options lineimport.Options) string {
		var signals []string
		for _, s := range imported(t, track, options).Signals {
			signals = append(signals, fmt.Sprint(s.ID, "@", s.AtM))
		}
		return strings.Join(signals, " ")
	}
	assert.Equal(t, "S1-exit@200 S2-entry-distant@2300 S2-entry@3500 S2-exit@4200 S3-entry-distant@7300 S3-entry@8500", list(lineimport.Options{}))
	assert.Equal(t, "S1-exit@200 B1@1850 S2-entry@3500 S2-exit@4400 B2@5766 B3@7132 S3-entry@8500", list(lineimport.Options{Coded: true}))
	l := imported(t, track, lineimport.Options{Coded: true, Name: "Mine", Edition: line.Edition1957})
	assert.Equal(t, []line.CodedZone{{ToM: 9000}}, l.Coded)
	assert.Equal(t, "Mine", l.Name)
	assert.Equal(t, line.Edition1957, l.Edition)
}

func TestAnyStopsGetLawfulSignals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		stops, atM := "0", 0.0
		for range 1 + random.IntN(8) {
			atM += 1 + 6000*random.Float64()*random.Float64()
			stops += fmt.Sprint(", ", atM)
		}
		source := strings.NewReplacer("0, 4000.0, 9000", stops, ", [2500, 126]", "", ", [1000, -7.5]", "").Replace(track)
		options := lineimport.Options{Coded: random.IntN(2) == 0, BlockM: 600 + 2000*random.Float64()}
		if options.Coded {
			// A user who asks for shorter blocks gets them, with the check's advice against it.
			options.BlockM = max(options.BlockM, 900)
		}
		imported(t, source, options)
	}
}

func TestRealLines(t *testing.T) {
	for name, want := range map[string]struct{ lengthM, atM, kmh, permille float64 }{
		"ttobench_CH_Fribourg_Bern.json":          {31240.7, 500, 110, -13.5},
		"ttobench_CH_Stadelhofen_Altstetten.json": {5790, 240, 120, -38},
		"railtoolkit-2022-east-saxony.yaml":       {101800, 4683, 45, 11.1},
		"railtoolkit-2024-example.yaml":           {10000, 7500, 80, 15},
	} {
		source, err := os.ReadFile(testenv.Shared(t, "data", "lines", name))
		require.NoError(t, err)
		for _, coded := range []bool{false, true} {
			l := imported(t, string(source), lineimport.Options{Coded: coded})
			assert.Equal(t, want.lengthM, l.LengthM, name)
			assert.Equal(t, want.kmh, l.SpeedAt(want.atM, 0), name)
			assert.Equal(t, want.permille, l.GradientAt(want.atM), name)
			assert.Greater(t, len(l.Signals), 3, name)
		}
	}
}

func TestChoosingAPath(t *testing.T) {
	two := path2022 + "  - {id: two, characteristic_sections: [[0, 50, 0], [700, 50, 0]]}"
	assert.Equal(t, 700.0, imported(t, two, lineimport.Options{Path: "two"}).LengthM)
	for path, want := range map[string]string{"": "there are 2 paths; choose one with --path: one, two", "tow": `did you mean "two"?`} {
		_, err := lineimport.Import("f", []byte(two), lineimport.Options{Path: path})
		assert.ErrorContains(t, err, want)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ source, old, new, want string }{
		{"a: 1", "", "", "f:1: neither a TTOBench track"},
		{"speeds: []", "", "", "a line file already"},
		{track, "km/h", "mph", `f:4: unknown unit "mph"`},
		{track, `"gradients"`, `"gradient"`, `f:5: unknown key "gradient"; did you mean "gradients"?`},
		{track, `"unit": "m", `, "", "f:3: unit is missing"},
		{track, "[0, 4000.0, 9000]", "[]", "f:3: stops needs a list of values"},
		{track, "[0, 4000.0, 9000]", "[0]", "f:3: the line would be 0 m long"},
		{track, "4000.0", "9500", "f:3: positions must rise, but 9000 m follows 9500 m"},
		{track, "9000", "1e300", "f:3: the position is"},
		{track, "126", "0", "f:4: the speed is 0 km/h"},
		{track, "126", "NaN", "f:4: values needs a finite number"},
		{track, "-7.5", "-7,5", "f:5: each of the gradients needs two numbers"},
		{track, "-7.5", "-750", "f:5: the gradient is -750‰"},
		{path2022, "2022.05", "2031.01", `f:4: schema version "2031.01" is not one that is known`},
		{path2022, "running-path", "rolling-stock", "f:3: the schema is"},
		{path2022, "[1000, 90, -7.5]", "[1000, 90]", "f:11: a section needs three numbers"},
		{path2022, "2500", "900", "f:12: positions must all rise or all fall, but 900 follows 1000"},
		{path2024, "resistance", "resistence", `f:10: unknown key "resistence"`},
		{path2024, "position: 19000, ", "", "f:10: position is missing"},
		{path2024, "speed: 90", "resistance: 1", "f:9: the first section has no speed"},
	} {
		_, err := lineimport.Import("f", []byte(strings.Replace(c.source, c.old, c.new, 1)), lineimport.Options{})
		require.ErrorContains(t, err, c.want)
	}
	_, err := lineimport.Import("f", []byte(track), lineimport.Options{BlockM: 599})
	assert.ErrorContains(t, err, "the least is 600 m")
}

func FuzzImport(f *testing.F) {
	for i, source := range []string{track, trackInOtherUnits, path2022, path2024, pathByPosition} {
		f.Add([]byte(source), i%2 == 0)
	}
	f.Fuzz(func(t *testing.T, source []byte, coded bool) {
		file, err := lineimport.Import("source", source, lineimport.Options{Coded: coded})
		if err != nil {
			return
		}
		l, err := line.Parse("line.yaml", file)
		require.NoError(t, err)
		require.Empty(t, linecheck.Faults(linecheck.Check(l)))
	})
}
