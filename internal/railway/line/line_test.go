package line_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	"github.com/vialibera/vialibera/supervisor"
)

const frozen = "testdata/format-1/every-key.yaml"

var everyKey = &line.Line{
	Name: "Valle Alta", LengthM: 24000, Block: line.Telephone, Dispatcher: true,
	Speeds:    []line.Speed{{Kmh: line.RankKmh{140}}, {AtM: 5000, Kmh: line.RankKmh{90, 95, 100, 130}}, {AtM: 7000, Kmh: line.RankKmh{100, 110}}},
	Gradients: []line.Gradient{{Permille: -5}, {AtM: 3000.5, Permille: 12.5}},
	Stations:  []line.Station{{Name: "Borgo", AtM: 2900}, {Name: "Città Vecchia", AtM: 9400, Unstaffed: true}},
	Coded: []line.CodedZone{
		{ToM: 8000},
		{FromM: 8000, ToM: 12000, FourCodes: true, Pulses: true},
		{FromM: 14000, ToM: 18000, CodesOnly: true, Unannounced: true},
	},
	Slowdowns: []line.Slowdown{
		{FromM: 6000, ToM: 6300, Kmh: 30},
		{FromM: 12500, ToM: 12600, Stop: supervisor.SlowdownStopFirst, Unmarked: true},
		{FromM: 13000, ToM: 13100, Kmh: 20, Stop: supervisor.SlowdownPilot},
	},
	Signals: []line.Signal{
		{ID: "1d", AtM: 1000, Kind: line.Distant, Aspect: line.Fixed(codes.Yellow), Semaphore: true},
		{
			ID: "1", AtM: 2200, Aspect: line.Timeline{{Aspect: codes.Red}, {FromS: 95, Aspect: codes.RedGreen}},
			Points: line.Span{FromM: 2300, ToM: 2500}, Head: line.HeadHigh,
			RappelKmh: 60, TriangleKmh: 30, ReleaseKmh: 10, InfillM: 400, Permissive: true,
		},
		{ID: "2", AtM: 3400, Head: line.HeadLow, HeadOut: true, Direction: "B", SideTrack: true, DangerM: 80, Points: line.Span{FromM: 3450, ToM: 3550}},
		{ID: "3", AtM: 6500, Route: line.Diverging(100), ClearsAfterStopS: 20},
		{ID: "4", AtM: 9000, Head: line.HeadEqual, Route: line.Route{
			Junctions: []line.Junction{{Kind: line.Symmetric, Kmh: 60}, {Kind: line.Trailing, Kmh: 30}}, Uncoded: true,
		}},
		{ID: "5", AtM: 20000, Route: line.Route{Track: line.TrackOccupied}},
		{ID: "wagon", AtM: 20700, Kind: line.StandingVehicle},
		{ID: "6", AtM: 22000, Route: line.Route{Junctions: []line.Junction{{Kmh: 30}}, Track: line.TrackShort}},
		{ID: "end", AtM: 22400, Kind: line.BufferStop},
	},
	Traffic: []line.OtherTrain{{Name: "Merci", AtM: 7000, LengthM: 450, Kmh: 60, DepartS: 30, Stops: []line.Halt{{AtM: 9400, ForS: 120}}}},
	Events: []line.Event{
		{AtS: 200, Do: line.Clear, Signal: "1"},
		{AtM: 4000, Do: line.Stop, Signal: "4", ForS: 60},
		{AfterStopS: 15, Do: line.Show, Signal: "5", Aspect: new(codes.YellowYellow)},
		{AtS: 10, Do: line.SetRoute, Signal: "3", Route: &line.Route{}, Direction: "1"},
		{AtS: 20, Do: line.FailLamp, Signal: "2", Lamp: line.LampOtherHead},
		{AtS: 50, Do: line.Repair, Signal: "2"},
		{Do: line.RemoveBalise, Signal: "1d"},
		{AtM: 5000, Do: line.DropCode, ForS: 0.5},
	},
}

func TestFrozenFileOpens(t *testing.T) {
	l, err := line.Load(frozen)
	require.NoError(t, err)
	assert.Equal(t, everyKey, l)
}

func TestWrittenFileReadsBack(t *testing.T) {
	require.NoError(t, yamlfile.Validate(everyKey))
	file, err := everyKey.Marshal()
	require.NoError(t, err)
	l, err := line.Parse("written.yaml", file)
	require.NoError(t, err)
	assert.Equal(t, everyKey, l)
}

func TestSharedLinesLoad(t *testing.T) {
	paths, err := filepath.Glob(testenv.Shared(t, "cases") + "/*/line.yaml")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range append(paths, testenv.Shared(t, "data", "lines", "cancello-benevento.yaml")) {
		l, err := line.Load(path)
		require.NoError(t, err)
		assert.NotEmpty(t, l.Signals, path)
	}
}

const speeds = "speeds: [{at_m: 0, kmh: 100}]\n"

func TestWhatIsOnlyUnlawfulLoads(t *testing.T) {
	l, err := line.Parse("l.yaml", []byte(speeds+`edition: 1957
length_m: 1000
signals:
  - {id: A, at_m: 2100, aspect: {50: green, 0: red-yellow-yellow}, rappel: 100}
  - {id: A, at_m: 2000, kind: distant, aspect: red}
  - {at_m: 2200}`))
	require.NoError(t, err)
	assert.Equal(t, line.Distant, l.Signals[0].Kind)
	assert.Equal(t, line.Timeline{{Aspect: codes.RedYellowYellow}, {FromS: 50, Aspect: codes.Green}}, l.Signals[1].Aspect)
	assert.Equal(t, 2, l.SignalIndex("km2.200"))
}

func TestRefusals(t *testing.T) {
	signal := func(keys string) string { return speeds + "signals:\n  - {id: A, at_m: 1000, " + keys + "}\n" }
	event := func(keys string) string {
		return speeds + "signals: [{id: A, at_m: 1000}, {id: Ad, at_m: 1, kind: distant}, {id: Z, at_m: 2000, kind: buffer-stop}, {id: T, at_m: 5}, {id: T, at_m: 6}]\nevents:\n  - {" + keys + "}"
	}
	for file, want := range map[string]string{
		"name: x":                                 ":1: speeds is missing",
		"speeds: []":                              ":1: speeds needs at least one entry",
		"speeds:\n- {at_m: 0, kmh: 0}":            ":2: kmh is 0; it must be from 1 to 600",
		"speeds:\n- {at_m: 0, kmh: {B: 90}}":      ":2: A is missing",
		"speeds:\n- {at_m: 0, kmh: {A: 9, D: 9}}": `:2: unknown key "D"`,
		"speeds:\n- {at_m: 0, kmh: [1, 2, 3]}":    ":2: a speed board has two figures",
		"speeds:\n- {at_m: 0, kmh: 92,5}":         ":2: a comma next to",

		"speeds:\n- {at_m: 9, kmh: 9}\n- {at_m: 1, kmh: 9}":                         ":3: speeds must be in order of position, but 1 m follows 9 m",
		speeds + "gradients:\n- {at_m: 1, permille: 1}\n- {at_m: 1, permille: 2}":   ":4: gradients must be in order",
		speeds + "coded:\n- {from_m: 50, to_m: 200}\n- {from_m: 0, to_m: 100}":      ":3: this coded zone overlaps",
		speeds + "slowdowns:\n- from_m: 50\n  to_m: 50":                             ":4: to_m is 50; it must be beyond from_m",
		speeds + "traffic:\n- {at_m: 500, length_m: 9, stops: {at_m: 1, for_s: 1}}": ":3: this stop at 1 m is behind the train",
		speeds + "block: electrc":                                                   `:2: unknown block "electrc"; did you mean "electric"?`,
		speeds + "edition: 1962":                                                    `did you mean "1961"?`,

		signal("aspect: yelow"):                       `:3: unknown aspect "yelow"; did you mean "yellow"?`,
		signal("aspect: {0: red, 9: gren}"):           `did you mean "green"?`,
		signal("aspect: {0: red, 9,5: green}"):        `a comma next to "9"`,
		signal("aspect: {0: red, 0.0: green}"):        "second 0 is given twice",
		signal("aspect: {-1: red}"):                   "seconds count from 0",
		signal("aspect: {soon: red}"):                 `"soon" is not a number of seconds`,
		signal("aspect: [red]"):                       "aspect needs a word",
		signal("aspect: "):                            "aspect has no value",
		signal("triangle: 45"):                        "it must be 30 or 60",
		signal("points: {from_m: 100, to_m: 300}"):    "points begin at 100 m, before their signal",
		signal("route: 50"):                           "it must be 30, 60, 100 or 130",
		signal("route: left"):                         `route needs "straight"`,
		signal("route: {uncoded: true}"):              "only a diverging route can be uncoded",
		signal("aspect: red, clears_after_stop_s: 5"): "needs a main signal without an aspect",
		signal("kind: buffer-stop, aspect: green"):    "has no aspect",

		event("do: clear, signal: AA"):                  `:4: unknown signal "AA"; did you mean`,
		event("do: claer, signal: A"):                   `did you mean "clear"?`,
		event("do: clear"):                              "signal is missing",
		event("do: clear, signal: T"):                   `more than one signal has the id "T"`,
		event("do: clear, signal: Z"):                   "Z is not a signal",
		event("do: code-drop, signal: Ad"):              "needs a main signal",
		event("do: clear, signal: A, at_s: 1, at_m: 1"): "only one of",
		event("do: show, signal: A"):                    "go together",
		event("do: clear, signal: A, route: 60"):        "go together",
		event("do: stop, signal: A, lamp: red"):         "lamp goes with",
		event("do: clear, signal: A, for_s: 5"):         "for_s does not go with",
	} {
		_, err := line.Parse("l.yaml", []byte(file))
		assert.ErrorContains(t, err, want, file)
	}
}

func TestLookups(t *testing.T) {
	l := everyKey
	assert.Equal(t, 140.0, l.SpeedAt(-50, supervisor.RankP))
	assert.Equal(t, 95.0, l.SpeedAt(5000, supervisor.RankB))
	assert.Equal(t, 110.0, l.SpeedAt(9000, supervisor.RankP), "a missing rank takes the next lower")
	assert.Equal(t, []float64{0, -5, 12.5}, []float64{l.GradientAt(-1), l.GradientAt(3000), l.GradientAt(3000.5)})
	assert.Same(t, &l.Coded[1], l.ZoneAt(8000))
	assert.Nil(t, l.ZoneAt(12000))
	assert.Equal(t, []float64{8000, 14000, math.Inf(1)}, []float64{l.BorderAfterM(0), l.BorderAfterM(12000), l.BorderAfterM(18000)})
	assert.Equal(t, 24000.0, l.EndM())
	assert.Equal(t, 23400.0, (&line.Line{Signals: l.Signals}).EndM())
}

func TestWithLeavesTheLineAsItWas(t *testing.T) {
	more, err := everyKey.With(nil, []line.Event{{Do: line.Stop, Signal: "6"}})
	require.NoError(t, err)
	assert.Len(t, more.Events, len(everyKey.Events)+1)
	_, err = everyKey.With(nil, []line.Event{{Do: line.Stop, Signal: "wagn"}})
	assert.ErrorContains(t, err, `events[0].signal: unknown signal "wagn"`)
}

func FuzzParse(f *testing.F) {
	file, err := os.ReadFile(frozen)
	require.NoError(f, err)
	f.Add(file)
	f.Add([]byte(postedLine))
	f.Add([]byte(speeds + "signals: {at_m: 1, aspect: {0: R, 5: V}, route: 60}"))
	f.Fuzz(func(t *testing.T, file []byte) {
		l, err := line.Parse("l.yaml", file)
		if err != nil {
			return
		}
		require.NoError(t, yamlfile.Validate(l))
		written, err := l.Marshal()
		require.NoError(t, err)
		again, err := line.Parse("again.yaml", written)
		require.NoError(t, err, "%s", written)
		rewritten, err := again.Marshal()
		require.NoError(t, err)
		require.Equal(t, string(written), string(rewritten))
	})
}

func TestAspectsSecondMayHaveAThousandsMark(t *testing.T) {
	_, err := line.Parse("f.yaml", []byte("speeds: {at_m: 0, kmh: 100}\nsignals: {at_m: 900, aspect: {0: red, 1.200: green}}"))
	require.ErrorContains(t, err, "f.yaml:2: an aspect's second has 1.200, whose point")
}
