package game_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/game"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

func plain(t *testing.T, lineKmh float64, lights ...light) *world {
	return newWorld(t, game.Settings{}, lineKmh, lights...)
}

func parse(t *testing.T, frame string) *pb.GameFrame {
	m := new(pb.GameFrame)
	_, err := wire.Unmarshal([]byte(frame), m)
	require.NoError(t, err)
	return m
}

func (w *world) said(words string) bool { return strings.Contains(strings.Join(w.log, "\n"), words) }

func TestAspectsFollowFromTheSignalsBeyond(t *testing.T) {
	w := plain(t, 100, light{atM: 300}, light{atM: 1700}, light{atM: 3100, kmh: 60}, light{atM: 4500}, light{atM: 5900},
		light{atM: 6400}, light{atM: 6700, stop: true}).start(80)
	w.drive(byTheCab, 9000)
	assert.Equal(t, []string{"green", "yellow-green-flashing", "red-green", "green", "yellow-flashing", "yellow"}, w.aspects)
	assert.Empty(t, w.brakes, w.story())
}

func TestAnAspectOfTheGamesOwnIsOnlyMadeStricter(t *testing.T) {
	settings := game.Settings{Aspects: game.Aspects{"2": {Aspect: codes.YellowGreenFlashing}, "5": {Stop: true}}}
	for signals, want := range map[string]codes.Aspect{
		`{"aspect":"green"}, {"distance_m":1500, "stop":true}`:  codes.Yellow,
		`{"aspect":"yellow"}, {"distance_m":1500}`:              codes.Yellow,
		`{"aspect":"red-green"}, {"distance_m":1500, "kmh":30}`: codes.RedYellowGreen,
		`{"shows":"2"}, {"distance_m":1500, "aspect":"R/V"}`:    codes.YellowGreenFlashing,
		`{}, {"distance_m":1500, "shows":"5"}`:                  codes.Yellow,
		`{}, {"distance_m":1500, "aspect":"purple"}`:            codes.Yellow,
		`{}, {"distance_m":700, "distant":true, "stop":true}`:   codes.Green,
	} {
		step, err := game.New(settings, 0).Translate(parse(t, `{"odometry":{"time_s":0,"odometer_m":0,"speed_kmh":0},"ahead":{"signals":[`+signals+`]}}`))
		require.NoError(t, err)
		assert.Equal(t, want, step.Input.Infill.Signal.Aspect, signals)
	}
}

func TestEachMistakeIsBrakedByItsRule(t *testing.T) {
	for rule, play := range map[string]func() *world{
		"approach-speed": func() *world { return plain(t, 100, light{atM: 300}, light{atM: 1800, stop: true}).start(98) },
		"announced-speed": func() *world {
			return plain(t, 100, light{atM: 300}, light{atM: 1800, kmh: 60}, light{atM: 3000}).start(98)
		},
		"line-speed": func() *world {
			return plain(t, 100, light{atM: 300}, light{atM: 1800, kmh: 80}, light{atM: 3300}).start(98)
		},
		"signal-passed": func() *world { return plain(t, 100, light{atM: 300, stop: true}).start(20) },
	} {
		w := play()
		w.drive(holding(w.kmh()), 4000)
		assert.Equal(t, []string{rule}, w.brakes, w.story())
	}
}

func TestAWarningOfStopHoldsUnlessTheDriverCouldNotHaveSeenIt(t *testing.T) {
	for _, c := range []struct {
		name         string
		redM, clearM float64
		infill, free bool
	}{
		{name: "after the yellow", redM: 1800, clearM: 500},
		{name: "with infill", redM: 1800, clearM: 500, infill: true, free: true},
		{name: "far down a long block", redM: 6000, clearM: 3000, free: true},
		{name: "near the end of a long block", redM: 6000, clearM: 5000},
	} {
		w := newWorld(t, game.Settings{Infill: c.infill}, 100, light{atM: 300}, light{atM: c.redM, stop: true}, light{atM: 9000}).start(80)
		w.drive(holding(80), c.clearM)
		w.lights[1].stop = false
		w.drive(holding(80), 7000)
		assert.Equal(t, c.free, len(w.brakes) == 0, "%s\n%s", c.name, w.story())
	}
}

func TestASignalThrownBackIsSupervisedAtOnce(t *testing.T) {
	for _, leftM := range []float64{1200, 300, 20} {
		w := plain(t, 100, light{atM: 300}, light{atM: 1800}, light{atM: 3300}).start(90)
		w.drive(holding(90), 1800-leftM)
		w.lights[1].stop = true
		w.drive(holding(90), 1800)
		assert.True(t, w.braked(), "%v m\n%s", leftM, w.story())
	}

	w := plain(t, 100, light{atM: 4}, light{atM: 1800}).start(0)
	w.lights[0].stop = true
	w.step(0)
	w.drive(holding(10), 50)
	assert.Equal(t, []string{"signal-passed"}, w.brakes, "a train that stands close to it did not put it back")
}

func TestAChangeOfRouteLeavesNoSignalBehind(t *testing.T) {
	for name, lights := range map[string][]light{
		"nearer":            {{atM: 300}, {atM: 1500}, {atM: 3100}},
		"farther":           {{atM: 300}, {atM: 2600}, {atM: 4200}},
		"only the red goes": {{atM: 300}, {atM: 3300}},
	} {
		w := plain(t, 100, light{atM: 300}, light{atM: 1800, stop: true}, light{atM: 3300}).start(80)
		w.drive(holding(80), 600)
		w.lights = lights
		w.drive(holding(80), 5000)
		assert.Empty(t, w.brakes, "%s\n%s", name, w.story())
		assert.Len(t, w.aspects, len(lights), name)
	}
}

func TestARedThatDropsOutOfTheListStillTrips(t *testing.T) {
	w := plain(t, 100, light{atM: 400, stop: true}).start(25)
	w.drive(holding(25), 100)
	w.lights = nil
	w.drive(holding(25), 410)
	assert.Equal(t, []string{"signal-passed"}, w.brakes)
}

func TestFramesWithoutListsPassSignalsByTheOdometer(t *testing.T) {
	w := plain(t, 100, light{atM: 100}, light{atM: 300, stop: true}).start(25)
	for w.frontM < 305 {
		w.frontM, w.clockS = w.frontM+w.ms/10, w.clockS+0.1
		frame := w.frame()
		frame.Ahead = nil
		w.send(frame)
	}
	assert.Equal(t, []string{"yellow", "red"}, w.aspects)
	assert.Equal(t, supervisor.ModeTripped, w.decision.Mode)
}

func TestWithNoRoomForAWarningTheTrainIsHeldAndToldWhy(t *testing.T) {
	var lights []light
	for atM := 300.0; atM < 6000; atM += 300 {
		lights = append(lights, light{atM: atM})
	}
	for why, q := range map[string]quirks{"too close together": {frameS: 0.1}, "far enough ahead": {frameS: 0.1, sightM: 450}} {
		w := plain(t, 140, lights...)
		w.quirks = q
		w.start(0).drive(byTheCab, 4000)
		assert.Less(t, w.kmh(), 90.0)
		assert.True(t, w.said(why), w.story())
		assert.Empty(t, w.brakes)
	}
	w := plain(t, 140, light{atM: 300}).start(0)
	w.drive(byTheCab, 4000)
	assert.Greater(t, w.kmh(), 130.0, "a route with no more signals has no ceiling")
}

func TestAShortSightIsLearnt(t *testing.T) {
	for _, codes := range []bool{false, true} {
		w := newWorld(t, game.Settings{Codes: codes}, 140, light{atM: 300}, light{atM: 1000}, light{atM: 5000, stop: true})
		w.sightM = 600
		w.start(0).drive(byTheCab, 6000)
		assert.Empty(t, w.brakes, w.story())
		assert.InDelta(t, 4980, w.frontM, 20)
	}
}

func TestAJumpBeginsANewRun(t *testing.T) {
	for name, jump := range map[string]func(w *world){
		"to a station":       func(w *world) { w.frontM, w.ms, w.clockS = 5000, 0, w.clockS+400 },
		"on the move":        func(w *world) { w.frontM = 5000 },
		"to an early save":   func(w *world) { w.frontM, w.clockS = 100, 3 },
		"to a halt close by": func(w *world) { w.frontM, w.ms = w.frontM+3, 0 },
	} {
		w := plain(t, 100, light{atM: 300}, light{atM: 1800}, light{atM: 3300, stop: true}, light{atM: 5600}, light{atM: 7000, stop: true}).start(80)
		w.drive(holding(80), 1000)
		jump(w)
		passedRed := w.frontM > 3300
		w.drive(byTheGame, 9000)
		assert.Equal(t, 2, w.runs, name)
		assert.Empty(t, w.brakes, "%s\n%s", name, w.story())
		assert.Equal(t, passedRed, w.said("went past signal 3, which was at stop"), name)
		w.drive(holding(20), 9000)
		assert.Equal(t, []string{"signal-passed"}, w.brakes, name)
	}
}

func TestASpeedSetOutrightLiftsNothing(t *testing.T) {
	w := plain(t, 140, light{atM: 300, kmh: 60}, light{atM: 2000, stop: true}).start(55)
	w.drive(holding(55), 500)
	w.ms = 0
	w.drive(holding(55), 900)
	require.Empty(t, w.brakes, w.story())
	w.ms = 90 / 3.6
	w.step(0)
	assert.Equal(t, []string{"confirmed-speed"}, w.brakes, w.story())
	w.ms = 0
	w.drive(holding(0), 3000)
	assert.True(t, w.braked(), "a collision does not rearm")
}

func TestAnOdometerThatJittersDoesNotReverse(t *testing.T) {
	w := plain(t, 100, light{atM: 300}, light{atM: 1800}).start(60)
	for i := range 6000 {
		w.frontM, w.clockS = w.frontM+w.ms/60, w.clockS+1.0/60
		frame := w.frame()
		*frame.Odometry.OdometerM += min(float64(i)/10, 1) * (w.dice.Float64() - 0.5)
		frame.Driver = nil
		w.send(frame)
	}
	assert.Equal(t, 1, w.runs, w.story())
	assert.Empty(t, w.brakes, w.story())
}

func TestAClockThatIsSetOrAnOdometerInWholeMetresIsNoJump(t *testing.T) {
	w := plain(t, 100, light{atM: 300}, light{atM: 1800, stop: true}).start(20)
	for i := range 6000 {
		w.frontM, w.clockS = w.frontM+w.ms/60, w.clockS+1.0/60
		if i%1000 == 500 {
			w.clockS += []float64{3600, -1800}[i/1000%2]
		}
		frame := w.frame()
		*frame.Odometry.OdometerM = math.Round(w.frontM)
		w.send(frame)
	}
	assert.Equal(t, 1, w.runs, w.story())
	assert.Empty(t, w.brakes)
	assert.InDelta(t, 100, w.decision.TimeS, 2)
}

func TestSettingBackPutsASignalAheadAgain(t *testing.T) {
	for _, red := range []bool{false, true} {
		w := plain(t, 100, light{atM: 300}, light{atM: 1800}, light{atM: 3300})
		w.jitterM = 2
		w.start(20).drive(holding(20), 340)
		w.drive(holding(-10), 500)
		w.backwards = true
		w.drive(holding(20), 200)
		w.drive(holding(-10), 0)
		w.backwards, w.lights[0].stop = false, red
		require.Empty(t, w.brakes, w.story())
		if red {
			w.drive(holding(20), 1000)
			assert.Equal(t, []string{"signal-passed"}, w.brakes, w.story())
		} else {
			w.drive(holding(90), 2500)
			assert.Empty(t, w.brakes, w.story())
		}
	}
}

func TestAGameWithNoReverserMayReverse(t *testing.T) {
	w := plain(t, 100)
	for i := range 300 {
		w.frontM, w.ms, w.clockS = -0.3*float64(i), 3, 0.1*float64(i)
		frame := w.frame()
		frame.Driver = nil
		w.send(frame)
	}
	assert.Empty(t, w.brakes)
}

func TestSRPassesARed(t *testing.T) {
	w := plain(t, 100, light{atM: 100, stop: true}, light{atM: 900}, light{atM: 2400}).start(0)
	w.press(pb.Key_KEY_SR)
	w.drive(byTheCabPastReds, 2000)
	assert.Empty(t, w.brakes, w.story())
	assert.Greater(t, w.kmh(), 60.0)
}

func byTheCabPastReds(w *world) float64 { return towards(w, w.decision.PermittedKmh-4) }

func TestCodesDescribeTheNextSignal(t *testing.T) {
	w := newWorld(t, game.Settings{Codes: true}, 100, light{atM: 300}, light{atM: 1700}, light{atM: 3100, kmh: 60}, light{atM: 4500}, light{atM: 5900, stop: true}).start(60)
	var seen []string
	for _, atM := range []float64{200, 1000, 2500, 4000, 5000} {
		w.drive(byTheCab, atM)
		seen = append(seen, w.decision.Code.String())
	}
	assert.Equal(t, []string{"270", "180", "120", "180", "75"}, seen)
	assert.Empty(t, w.brakes, w.story())
}

func TestALineFileAddsItsLimitsAndBufferStops(t *testing.T) {
	l, err := line.Parse("line.yaml", []byte(`
speeds: [{at_m: 0, kmh: 120}, {at_m: 2000, kmh: 50}]
signals: [{at_m: 1000, kind: main, aspect: red}, {at_m: 3000, kind: buffer-stop}]`))
	require.NoError(t, err)
	for kmh, rule := range map[float64]string{95: "line-speed", 25: "short-track"} {
		w := newWorld(t, game.Settings{Line: l}, 100).start(kmh)
		w.drive(holding(kmh), 3100)
		assert.Equal(t, []string{rule}, w.brakes, w.story())
		assert.InDelta(t, map[string]float64{"line-speed": 2000, "short-track": 2950}[rule], w.frontM, 150)
	}
}

func TestWhatIsAssumedOfTheTrainIsSaidOnce(t *testing.T) {
	for train, want := range map[string]string{
		`{}`:                              "160 m long, for 140 km/h, with a passenger brake of 130%. Assumed: its length, top speed, brake. To change",
		`{"length_m":700, "max_kmh":100}`: "700 m long, for 100 km/h, with a freight-g brake of 70%. Assumed: its brake.",
		`{"length_m":300, "max_kmh":300}`: "for 200 km/h",
	} {
		translator := game.New(game.Settings{}, 0)
		frame := parse(t, `{"odometry":{"time_s":0,"odometer_m":0,"speed_kmh":0},"train":`+train+`}`)
		step, err := translator.Translate(frame)
		require.NoError(t, err)
		require.Len(t, step.Notices, 1)
		assert.Contains(t, step.Notices[0], want)
		step, err = translator.Translate(frame)
		require.NoError(t, err)
		assert.Empty(t, step.Notices)
		assert.Nil(t, step.Input.Train)
	}
}

func TestABadFrameIsRefusedAndChangesNothing(t *testing.T) {
	w := plain(t, 100, light{atM: 300, stop: true}).start(20)
	before, err := w.translator.Save()
	require.NoError(t, err)
	for frame, want := range map[string]string{
		`{"odometry":{"odometer_m":1,"speed_kmh":1}}`:                "time_s",
		`{"odometry":{"time_s":1,"speed_kmh":1}}`:                    "odometer_m",
		`{"odometry":{"time_s":1,"odometer_m":"NaN","speed_kmh":1}}`: "odometer_m is NaN",
		`{"ahead":{"signals":[{"distance_m":"Infinity"}]}}`:          "distance_m is +Inf",
		`{"ahead":{"speeds":[{"distance_m":5}]}}`:                    "a speed's kmh is 0",
		`{"train":{"length_m":-4}}`:                                  "--train",
	} {
		_, err := w.translator.Translate(parse(t, frame))
		require.ErrorContains(t, err, want)
	}
	after, err := w.translator.Save()
	require.NoError(t, err)
	assert.JSONEq(t, string(before), string(after))
}

func TestARestoredTranslatorGoesOnAsTheSavedOne(t *testing.T) {
	w := plain(t, 100, light{atM: 300}, light{atM: 1800, kmh: 80}, light{atM: 2500, stop: true})
	w.jitterM = 2
	w.start(70).drive(byTheCab, 1500)
	saved, err := w.translator.Save()
	require.NoError(t, err)
	restored, err := w.translator.Restore(saved)
	require.NoError(t, err)
	for range 1000 {
		w.frontM, w.clockS = w.frontM+w.ms*w.frameS, w.clockS+w.frameS
		frame := w.frame()
		want, _ := w.translator.Translate(frame)
		got, _ := restored.Translate(frame)
		require.Equal(t, want, got)
	}
	_, err = w.translator.Restore([]byte(`{"Format":99}`))
	assert.ErrorContains(t, err, "format 99")
}

func TestASettingsFile(t *testing.T) {
	load := func(content string) (game.Settings, error) {
		path := filepath.Join(t.TempDir(), "game.yaml")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		return game.LoadSettings(path)
	}
	s, err := load("codes: true\naspects:\n  1: 25\n  2: G\n  Restricted: stop\n  3: red\n  4: clear\n")
	require.NoError(t, err)
	assert.Equal(t, game.Settings{Codes: true, Aspects: game.Aspects{
		"1": {Kmh: 25}, "2": {Aspect: codes.Yellow}, "restricted": {Stop: true}, "3": {Stop: true}, "4": {},
	}}, s)
	_, err = load("aspects:\n  1: clear\n  2: amber\n")
	assert.ErrorContains(t, err, `game.yaml:3: "amber" is not`)
}

// No sequence of frames may make the translator send what the supervisor refuses.
func FuzzFrames(f *testing.F) {
	f.Add(`{"odometry":{"time_s":0,"odometer_m":0,"speed_kmh":50},"ahead":{"signals":[{"distance_m":9},{"distance_m":20,"kmh":80}],"speeds":[{"kmh":90},{"distance_m":4,"kmh":60}]}}
{"odometry":{"time_s":1,"odometer_m":14,"speed_kmh":50},"ahead":{"sight_m":30,"signals":[{"distance_m":6,"stop":true}],"gradients":[{"permille":-4}]}}
{"odometry":{"time_s":2,"odometer_m":2,"speed_kmh":40}}`)
	f.Fuzz(func(t *testing.T, frames string) {
		translator := game.New(game.Settings{Codes: true}, 0)
		core, _ := supervisor.New(supervisor.DefaultParams())
		for row := range strings.Lines(frames) {
			frame := new(pb.GameFrame)
			if _, err := wire.Unmarshal([]byte(row), frame); err != nil {
				continue
			}
			step, err := translator.Translate(frame)
			if err != nil {
				continue
			}
			if step.NewRun {
				core, _ = supervisor.New(supervisor.DefaultParams())
			}
			for _, e := range core.Step(&step.Input).Events {
				require.False(t, e.Kind == supervisor.EventRejected && strings.Contains(e.Message, "balise"), e.Message)
			}
			_, err = translator.Save()
			require.NoError(t, err)
		}
	})
}
