package trackside_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

func TestMain(m *testing.M) {
	// The same cases on every run, unless -rapid.seed asks for others.
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func whole(t *rapid.T, low, high int, label string) float64 {
	return float64(rapid.IntRange(low, high).Draw(t, label))
}

// drawLine has routes, traffic and events, at times that are no whole seconds.
func drawLine(t *rapid.T) *line.Line {
	l := &line.Line{
		Edition: line.Edition(whole(t, 0, 2, "edition")), Speeds: []line.Speed{{Kmh: line.RankKmh{140}}},
		Coded: []line.CodedZone{{FromM: whole(t, 0, 3000, "zone"), ToM: 30_000}},
	}
	routes := []line.Route{{}, {}, {}, line.Diverging(30), line.Diverging(60), line.Diverging(130), {Track: line.TrackShort}}
	atM := 0.0
	for i := range rapid.IntRange(1, 10).Draw(t, "signals") {
		atM += whole(t, 350, 2500, "spacing")
		s := line.Signal{ID: fmt.Sprint(i), AtM: atM, Route: rapid.SampledFrom(routes).Draw(t, "route"), Head: line.Head(whole(t, 0, 2, "head"))}
		e := line.Event{Signal: s.ID, AtS: whole(t, 0, 600, "event") + 0.37}
		switch whole(t, 0, 6, "variety") {
		case 0:
			s = line.Signal{ID: s.ID, AtM: atM, Kind: line.Distant}
		case 1:
			s.Aspect = line.Timeline{{FromS: e.AtS, Aspect: rapid.SampledFrom(codes.Aspects()).Draw(t, "aspect")}}
		case 2:
			e.Do, e.ForS = line.Stop, 100
		case 3:
			e.Do, e.Lamp = line.FailLamp, line.Lamp(whole(t, 0, 7, "lamp"))
		case 4:
			e.Do, e.Route = line.SetRoute, new(rapid.SampledFrom(routes).Draw(t, "new route"))
		}
		l.Signals = append(l.Signals, s)
		if e.Do != line.Clear {
			l.Events = append(l.Events, e)
		}
	}
	for range rapid.IntRange(0, 2).Draw(t, "traffic") {
		l.Traffic = append(l.Traffic, line.OtherTrain{AtM: whole(t, 500, 9000, "other") + 0.123, LengthM: 300, Kmh: whole(t, 0, 120, "kmh")})
	}
	return l
}

func TestStepSizeChangesNothing(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		l := drawLine(rt)
		run := func(stepS float64) (signals []string, r *rig) {
			r = rigOn(t, l)
			lastM, seq := 0.0, uint64(0)
			for timeS := 0.0; timeS <= 800; timeS += stepS {
				in := r.step(timeS, 31*timeS, 0)
				signals = append(signals, strings.Fields(read(in))...)
				for _, b := range in.Balises {
					seq++
					require.Equal(rt, seq, b.Stamp.Seq)
					require.InDelta(rt, lastM+500, b.PositionM, 500, "in order, and at least every kilometre")
					lastM = b.PositionM
				}
			}
			return signals, r
		}
		fine, fineRig := run(2)
		coarse, coarseRig := run(400)
		require.Len(rt, fine, len(l.Signals))
		require.Equal(rt, fine, coarse)
		require.Equal(rt, fineRig.aspects(), coarseRig.aspects())
	})
}

func TestEachSignalWarnsTrulyAtAllTimes(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		l := drawLine(rt)
		r := rigOn(t, l)
		for timeS := 0.0; timeS < 800; timeS += 20 {
			r.step(timeS, 10*timeS, 36)
			for i := 1; i < len(l.Signals); i++ {
				before, s := r.Shown(i-1).Aspect, r.Shown(i)
				if s.Kind == supervisor.SignalDistant || len(l.Signals[i-1].Aspect) > 0 || before.Stop() || before.WarnsOfStop() {
					continue
				}
				require.False(rt, s.Aspect.Stop() || s.Aspect.Warning() == codes.YellowYellow, r.aspects())
				if s.Aspect.Reduced() || s.Head == supervisor.HeadLow {
					require.Positive(rt, before.AnnouncedKmh(), r.aspects())
				}
			}
			// One that has been told every change agrees with one that starts here.
			fresh := rigOn(t, l)
			fresh.step(timeS, 10*timeS, 36)
			require.Equal(rt, fresh.aspects(), r.aspects())
		}
	})
}

// FuzzLine holds that the supervisor accepts every message from any line that loads.
func FuzzLine(f *testing.F) {
	frozen, err := os.ReadFile("../line/testdata/format-1/every-key.yaml")
	require.NoError(f, err)
	f.Add(frozen, uint16(0), uint8(20))
	f.Add([]byte("speeds: {at_m: 5, kmh: 9}\n"+coded+signals("0", "0, kind: distant", "7, kind: buffer-stop")), uint16(3), uint8(200))
	f.Fuzz(func(t *testing.T, file []byte, startM uint16, stepS uint8) {
		l, err := line.Parse("line.yaml", file)
		if err != nil {
			return
		}
		r := rigOn(t, l)
		params := supervisor.DefaultParams()
		params.Recorded = true
		unit, err := supervisor.New(params)
		require.NoError(t, err)
		for tick := range 60 {
			timeS := float64(tick) * float64(stepS)
			frontM := float64(startM) + 25*timeS
			in := r.step(timeS, frontM, 90)
			in.TimeS, in.Train = timeS, new(trainfile.DefaultTrain())
			in.Odometry = &supervisor.Odometry{OdometerM: frontM + odometerOffsetM, SpeedKmh: 90}
			for _, e := range unit.Step(in).Events {
				if e.Kind == supervisor.EventRejected {
					require.NotRegexp(t, "must be|limit is|out of order|not one that", e.Message)
				}
			}
		}
	})
}

// longLine has automatic block, a gradient every 200 m and a train ahead.
func longLine(km int) *line.Line {
	l := &line.Line{
		Coded:   []line.CodedZone{{ToM: float64(1000 * km)}},
		Traffic: []line.OtherTrain{{AtM: 6000, LengthM: 300, Kmh: 144}},
	}
	for m := 0; m < 1000*km; m += 200 {
		l.Gradients = append(l.Gradients, line.Gradient{AtM: float64(m), Permille: float64(m%7 - 3)})
		if m%1400 == 0 {
			l.Speeds = append(l.Speeds, line.Speed{AtM: float64(m), Kmh: line.RankKmh{float64(150 + m%3)}})
			l.Signals = append(l.Signals, line.Signal{ID: fmt.Sprint(m), AtM: float64(m + 100), InfillM: 300})
		}
	}
	return l
}

// ticker steps at 10 Hz and 144 km/h.
type ticker struct {
	*rig
	motion trackside.Motion
	in     supervisor.Input
}

func (k *ticker) tick() {
	k.motion = trackside.Motion{TimeS: k.motion.TimeS + 0.1, FrontM: k.motion.FrontM + 4, OdometerM: k.motion.FrontM + 4, SpeedKmh: 144}
	k.in.Balises, k.in.Code, k.in.Infill = k.in.Balises[:0], nil, nil
	k.Step(k.motion, &k.in)
}

func TestRunningDoesNotAllocate(t *testing.T) {
	k := ticker{rig: rigOn(t, longLine(100))}
	// AllocsPerRun runs once to warm up: 20 km, and then 20 km counted.
	require.Zero(t, testing.AllocsPerRun(1, func() {
		for range 5000 {
			k.tick()
		}
	}))
}

// BenchmarkStep includes the balises passed.
func BenchmarkStep(b *testing.B) {
	for _, km := range []int{20, 1000} {
		b.Run(fmt.Sprint(km, "km"), func(b *testing.B) {
			l := longLine(km)
			k := ticker{rig: rigOn(b, l)}
			b.ReportAllocs()
			for b.Loop() {
				if k.tick(); k.motion.FrontM > float64(1000*km) {
					b.StopTimer()
					k.rig, k.motion = rigOn(b, l), trackside.Motion{}
					b.StartTimer()
				}
			}
		})
	}
}

func BenchmarkNew(b *testing.B) {
	l := longLine(1000)
	for b.Loop() {
		rigOn(b, l)
	}
}
