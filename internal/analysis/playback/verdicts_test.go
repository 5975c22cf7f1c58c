package playback

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// event is a line of "onboard replay --json".
type event struct {
	Event, Rule, Message, Doubt string
	Checked                     []string
	NotChecked                  []string `json:"not_checked"`
	PositionM                   float64  `json:"position_m"`
	DistanceM                   float64  `json:"distance_m"`
	DurationS                   float64  `json:"duration_s"`
	MaxSpeedKmh                 float64  `json:"max_speed_kmh"`
	DataFaults                  int      `json:"data_faults"`
}

// outcome is what a replay printed.
type outcome struct {
	brakes  []event
	summary event
	output  string
}

func parseOutcome(t *testing.T, output []byte) (o outcome) {
	t.Helper()
	for text := range bytes.Lines(output) {
		var e event
		require.NoError(t, json.Unmarshal(text, &e), "%s", text)
		if o.summary = e; e.Event == "emergency_brake" {
			o.brakes = append(o.brakes, e)
		}
	}
	require.Equal(t, "summary", o.summary.Event)
	o.output = string(output)
	return o
}

// replayWithCommand runs the built command, as a user would.
func replayWithCommand(t *testing.T, args ...string) outcome {
	t.Helper()
	command := exec.CommandContext(t.Context(), testenv.Onboard(t), append([]string{"replay", "--json"}, args...)...)
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	require.NoError(t, err, stderr.String())
	return parseOutcome(t, output)
}

// requireBrake checks the first brake against "RULE[|RULE] FROM TO", or "" for none.
func (o outcome) requireBrake(t *testing.T, want string) {
	t.Helper()
	if want == "" {
		require.Empty(t, o.brakes)
		return
	}
	require.NotEmpty(t, o.brakes, "want %s", want)
	fields, first := strings.Fields(want), o.brakes[0]
	placed := first.PositionM >= number(fields[1]) && first.PositionM <= number(fields[2])
	require.True(t, placed && slices.Contains(strings.Split(fields[0], "|"), first.Rule), "want %s, got %+v", want, first)
}

func number(s string) float64 {
	value, err := strconv.ParseFloat(s, 64)
	if err != nil {
		panic(err)
	}
	return value
}

// verdictCase is a trip of testdata/verdicts.yaml.
type verdictCase struct {
	Name, Trip, Brake string
	Brakes            int
	line, train       map[string]any
}

func eachVerdict(t *testing.T, test func(*testing.T, verdictCase)) {
	t.Helper()
	var groups []struct {
		Line, Train map[string]any
		Trips       []verdictCase
	}
	data, err := os.ReadFile("testdata/verdicts.yaml")
	require.NoError(t, err)
	require.NoError(t, yaml.Unmarshal(data, &groups))
	for _, g := range groups {
		line := map[string]any{"speeds": []any{map[string]any{"at_m": 0, "kmh": 140}}}
		train := map[string]any{"length_m": 160, "max_kmh": 140, "rank": "B", "brake": "passenger", "braked_percent": 130}
		maps.Copy(line, g.Line)
		maps.Copy(train, g.Train)
		for _, c := range g.Trips {
			c.line, c.train = line, train
			t.Run(c.Name, func(t *testing.T) {
				t.Parallel()
				test(t, c)
			})
		}
	}
}

func (c verdictCase) options(t *testing.T) Options {
	t.Helper()
	l, err := line.Load(saveYAML(t, c.line))
	require.NoError(t, err)
	train, err := trainfile.LoadTrain(saveYAML(t, c.train))
	require.NoError(t, err)
	return Options{Line: l, Train: &train}
}

func TestVerdicts(t *testing.T) {
	eachVerdict(t, func(t *testing.T, c verdictCase) {
		got := replayWithCommand(t, save(t, "trip.csv", writeTrip(c.Trip)), "--line", saveYAML(t, c.line), "--train", saveYAML(t, c.train))
		got.requireBrake(t, c.Brake)
		if c.Brakes > 0 {
			require.Len(t, got.brakes, c.Brakes)
		}
	})
}

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func saveYAML(t *testing.T, value any) string {
	t.Helper()
	data, err := yaml.Marshal(value)
	require.NoError(t, err)
	return save(t, "file.yaml", string(data))
}

// tripWriter makes a CSV of the words that testdata/verdicts.yaml explains.
type tripWriter struct {
	rows                   strings.Builder
	everyS, sampleS        float64
	timeS, positionM, kmh  float64
	code, key, held        string
	reverser               string
	placed, silent, rough  bool
	hasCodes, hasKeyColumn bool
}

func writeTrip(words string) string {
	w := tripWriter{everyS: 0.5}
	for word := range strings.FieldsSeq(words) {
		w.take(word)
	}
	header := "time_s,position_m,speed_kmh," + map[bool]string{true: "reverser,"}[w.reverser != ""] + map[bool]string{true: "code", false: "a"}[w.hasCodes] +
		"," + map[bool]string{true: "key", false: "b"}[w.hasKeyColumn]
	return header + "\n" + w.rows.String()
}

func (w *tripWriter) take(word string) {
	if position, kmh, ok := strings.Cut(word, "@"); ok {
		if w.placed {
			w.run(math.Abs(number(position)-w.positionM)/(w.kmh+number(kmh))*2*3.6, number(position), number(kmh))
		}
		w.positionM, w.kmh, w.placed = number(position), number(kmh), true
		return
	}
	switch name, value, _ := strings.Cut(word, "="); name {
	case "wait":
		w.run(number(value), w.positionM, 0)
	case "every":
		w.everyS = number(value)
	case "code":
		w.code, w.hasCodes = value, true
	case "gap", "resume":
		w.silent = name == "gap"
	case "reverser":
		w.reverser = value + ","
	case "rough":
		w.rough = true
	case "keys", "hold":
		w.held, w.hasKeyColumn = value, true
	default:
		w.key, w.hasKeyColumn = name, true
	}
}

func (w *tripWriter) run(seconds, toM, toKmh float64) {
	for ; w.sampleS < w.timeS+seconds-1e-9; w.sampleS += w.everyS {
		sinceS := w.sampleS - w.timeS
		kmh := w.kmh + (toKmh-w.kmh)*sinceS/seconds
		positionM := w.positionM + math.Copysign((w.kmh+kmh)/2/3.6*sinceS, toM-w.positionM)
		if w.rough {
			kmh = max(0, math.Round(kmh+math.Sin(7*w.sampleS*w.sampleS)))
		}
		if !w.silent {
			fmt.Fprintf(&w.rows, "%.2f,%.2f,%.2f,%s%s,%s\n", w.sampleS, positionM, kmh, w.reverser, w.code, w.key+w.held)
		}
		w.key = ""
	}
	w.timeS += seconds
}
