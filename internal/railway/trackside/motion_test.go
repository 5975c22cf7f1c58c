package trackside_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

func TestOneStepPassesEachSignalAtItsOwnTime(t *testing.T) {
	// At 10 m/s the train passes them at 100, 300 and 500 s.
	r := newRig(t, signals("1000", "3000, aspect: {0: red, 299: green, 301: red}", "5000, aspect: {0: green, 500: red}"))
	r.step(0, 0, 36)
	in := r.step(600, 6000, 36)
	assert.Equal(t, "A=G B=V C=R", read(in))
	for _, b := range in.Balises {
		assert.InDelta(t, b.PositionM+odometerOffsetM, b.OdometerM, 1e-6)
	}
	assert.Equal(t, codes.Green, r.AsPassed(1).Aspect)
	assert.Equal(t, codes.Red, r.Shown(1).Aspect)
}

func TestExactlyOnABalise(t *testing.T) {
	for _, startKmh := range []float64{0, 50} {
		r := newRig(t, signals("1000", "3000"))
		assert.NotContains(t, read(r.step(0, 1000, startKmh)), "A=")
		assert.Equal(t, "A=V", read(r.step(1, 1001, 50)))
		assert.Empty(t, read(r.step(200, 3000, 0)))
		assert.Empty(t, read(r.step(201, 3000, 0)))
		assert.Equal(t, "B=V", read(r.step(202, 3000.01, 1)))
		assert.Empty(t, read(r.step(203, 3001, 1)))
	}
}

func TestStart(t *testing.T) {
	file := signals("500", "1000, kind: distant", "2200, route: 60", "3000", "4500, aspect: red")
	for _, c := range []struct {
		name        string
		frontM, kmh float64
		want        string
	}{
		{"at rest", 2300, 0, ""},
		{"before every signal", 100, 80, "=V"},
		{"after a distant", 1500, 80, "A=V B=GxVx"},
		{"on the points", 2500, 50, "B=GxVx C=R/V"},
		{"with the tail behind a signal", 3100, 50, "B=GxVx C=R/V D=G"},
		{"with the tail past it", 3200, 50, "C=R/V D=G"},
	} {
		in := newRig(t, file).step(0, c.frontM, c.kmh)
		assert.Equal(t, c.want, read(in), c.name)
		last := len(in.Balises) - 1
		assert.Nil(t, in.Balises[last].Signal, c.name)
		assert.Equal(t, c.frontM+odometerOffsetM, in.Balises[last].OdometerM, c.name)
		for _, b := range in.Balises[:last] {
			assert.Less(t, b.OdometerM, c.frontM+odometerOffsetM, c.name)
		}
	}
}

func TestSignalsGoToRedBehindTheTrain(t *testing.T) {
	r := newRig(t, signals("1000", "3000", "5000"))
	for i, c := range []struct {
		frontM float64
		want   string
	}{{0, "V V V"}, {1001, "R V V"}, {3160, "R R V"}, {3161, "G R V"}, {5200, "V G R"}, {4000, "G R V"}, {900, "V V V"}} {
		r.step(float64(i), c.frontM, 50)
		assert.Equal(t, c.want, r.aspects(), "at %v m", c.frontM)
	}
}

func TestBackwards(t *testing.T) {
	r := newRig(t, coded+signals("1000", "3000, aspect: red"))
	r.step(0, 990, 0)
	assert.Equal(t, "A=G", read(r.step(1, 1001, 5)))
	assert.Empty(t, r.step(2, 999, 5).Balises)
	assert.Empty(t, r.step(3, 1002, 5).Balises, "a position that wanders reads it once")
	assert.Empty(t, r.step(4, 900, 5).Balises)
	assert.Equal(t, "180", r.code())
	assert.Equal(t, 0, r.NextMain())
	assert.Equal(t, "A=G", read(r.step(5, 1002, 5)))
}

func TestEvents(t *testing.T) {
	r := newRig(t, signals("1000, kind: distant", "2200, aspect: red, head: high, direction: 1")+`events:
  - {at_s: 10, do: clear, signal: B}
  - {at_m: 200, do: set-route, signal: B, route: 60, direction: 2}
  - {at_s: 30, do: stop, signal: B, for_s: 10}
  - {at_s: 50, do: show, signal: A, aspect: green}
  - {at_m: 600, do: set-route, signal: B, route: straight}
  - {at_m: 600, do: balise-missing, signal: A}`)
	for i, want := range []string{"G R", "V V", "GxVx _V", "G R", "GxVx _V", "V _V", "V V"} {
		r.step(float64(10*i), float64(100*i+1), 36)
		assert.Equal(t, want, r.aspects(), "step %d", i)
	}
	assert.Equal(t, "2", r.Shown(1).Direction)
	assert.True(t, r.BaliseMissing(0))
	assert.Equal(t, "B=V", read(r.step(300, 2300, 36)))
}

func TestClearsAfterTheTrainHasStopped(t *testing.T) {
	for _, file := range []string{
		signals("3000, clears_after_stop_s: 20"),
		signals("3000, aspect: red") + "events: {after_stop_s: 20, do: clear, signal: A}",
	} {
		r := newRig(t, file)
		for _, m := range [][3]float64{{0, 0, 0}, {99, 0, 0}, {200, 2900, 0}, {215, 2901, 5}, {216, 2950, 0}, {235.9, 2950, 0}} {
			r.step(m[0], m[1], m[2])
			assert.Equal(t, "R", r.aspects(), "at %v s", m[0])
		}
		r.step(236, 2950, 0)
		assert.Equal(t, "V", r.aspects())
	}
}

func TestByHand(t *testing.T) {
	r := newRig(t, signals("1000", "3000"))
	r.step(0, 0, 0)
	r.step(100, 0, 0)
	require.NoError(t, r.Apply(line.Event{Do: line.Show, Signal: "B", Aspect: new(codes.RedYellow), ForS: 5}))
	r.step(104, 0, 0)
	assert.Equal(t, "GV R/G", r.aspects())
	require.NoError(t, r.Apply(line.Event{Do: line.Clear, Signal: "B"}))
	assert.Equal(t, "V V", r.aspects())
	require.ErrorContains(t, r.Apply(line.Event{Do: line.Stop, Signal: "BB"}), `unknown signal "BB"; did you mean "B"?`)
	require.ErrorContains(t, r.Apply(line.Event{Do: line.Show, Signal: "B"}), "aspect")
}

func TestResendRecallsWhatWasRead(t *testing.T) {
	r := newRig(t, signals("1000, kind: distant", "2200, route: 60", "5000"))
	r.step(0, 0, 0)
	passed := r.step(100, 2300, 60).Balises
	seq := passed[len(passed)-1].Stamp.Seq
	r.Hear(&supervisor.Decision{NeedsTrack: true})
	in := r.step(100.1, 2302, 60)
	assert.Equal(t, "A=GxVx B=R/V", read(in))
	assert.Equal(t, seq+1, in.Balises[0].Stamp.Seq)
	assert.Equal(t, 2302.0, in.Balises[2].PositionM)
	r.Hear(&supervisor.Decision{NeedsTrack: true})
	assert.Empty(t, r.step(100.2, 2304, 60).Balises, "an answer is on its way")
}

func TestMotionThatIsNotFiniteIsIgnored(t *testing.T) {
	r := newRig(t, signals("1000"))
	r.step(0, 0, 0)
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		assert.Empty(t, r.step(1, bad, 0).Balises)
		assert.Empty(t, r.step(bad, 5000, 0).Balises)
	}
	in := r.step(2, 9e8, 50)
	assert.Equal(t, "A=V", read(in))
	assert.Less(t, len(in.Balises), 100)
}

func TestNewRefusesALineWithoutMeaning(t *testing.T) {
	speeds := []line.Speed{{Kmh: line.RankKmh{100}}}
	for want, l := range map[string]*line.Line{
		"needs a line":         nil,
		"at least one entry":   {},
		"in order of position": {Speeds: speeds, Signals: []line.Signal{{AtM: 2000}, {AtM: 1000}}},
		"signals[0].at_m":      {Speeds: speeds, Signals: []line.Signal{{AtM: math.NaN()}}},
		"lamp has no value":    {Speeds: speeds, Events: []line.Event{{Do: line.FailLamp, Lamp: 99}}},
	} {
		_, err := trackside.New(l, trackside.Options{})
		assert.ErrorContains(t, err, want)
	}
}
