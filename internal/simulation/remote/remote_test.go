package remote

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const patience = 2 * time.Minute

// transcript is output that a test waits for.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (n *transcript) Write(p []byte) (int, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.text.Write(p)
}

func (n *transcript) String() string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.text.String()
}

func (n *transcript) await(t *testing.T, words string) {
	t.Helper()
	require.EventuallyWithT(t, func(c *assert.CollectT) { assert.Contains(c, n.String(), words) }, patience, 10*time.Millisecond)
}

// rig is a broker, and what a test starts on it.
type rig struct {
	*testing.T
	Options
	notes    transcript
	journals string
}

func newRig(t *testing.T, apart bool) *rig {
	t.Parallel()
	broker, err := bus.StartBroker(bus.AnyPort)
	require.NoError(t, err)
	t.Cleanup(broker.Close)
	r := &rig{T: t, journals: t.TempDir()}
	r.Options = Options{NATS: bus.Options{URL: broker.URL()}, TrainID: "r1", Apart: apart, Wait: patience, Notes: &r.notes}
	return r
}

func (r *rig) serve(clock server.Clock, params supervisor.Params) *server.Service {
	s, err := server.Start(server.Config{NATS: r.NATS, Params: params, Clock: clock, JournalDir: r.journals})
	require.NoError(r, err)
	r.Cleanup(func() { assert.NoError(r, s.Close()) })
	return s
}

// track starts a trackside if the train runs apart. What it returns stops it.
func (r *rig) track(s *scenario.Scenario) (stop func()) {
	if !r.Apart {
		return func() {}
	}
	ctx, cancel := context.WithCancel(r.Context())
	track, err := ListenTrackside(ctx, s, r.Options)
	require.NoError(r, err)
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(r, track.Run(ctx)) })
	stop = func() { cancel(); running.Wait(); track.Close() }
	r.Cleanup(stop)
	return stop
}

func bothWays(t *testing.T, test func(r *rig)) {
	t.Parallel()
	for name, apart := range map[string]bool{"together": false, "apart": true} {
		t.Run(name, func(t *testing.T) { test(newRig(t, apart)) })
	}
}

func example(t testing.TB, name string) *scenario.Scenario {
	s, err := scenario.Load(testenv.Root(t, "examples", "scenarios", name+".yaml"))
	require.NoError(t, err)
	s.StepS = 0.5
	return s
}

// shortTrip has a yellow, a red that clears, and codes.
func shortTrip(t testing.TB) *scenario.Scenario {
	s, err := scenario.Load(filepath.Join("testdata", "short.yaml"))
	require.NoError(t, err)
	return s
}

func requireMet(t testing.TB, result scenario.Result, err error) {
	t.Helper()
	require.NoError(t, err)
	require.NotEmpty(t, result.Checks)
	for _, c := range result.Checks {
		assert.True(t, c.Met, "%s; found: %s", c.Wanted, c.Found)
	}
}

// events keeps those of a run.
type events []supervisor.Event

func (all *events) observe(_ *scenario.World, _ *supervisor.Input, d *supervisor.Decision) {
	*all = append(*all, d.Events...)
}

func (all *events) of(kinds ...supervisor.EventKind) (found []string) {
	for _, e := range *all {
		if slices.Contains(kinds, e.Kind) {
			found = append(found, e.Message)
		}
	}
	return found
}

func TestLockstepGivesTheRunOfOneProcess(t *testing.T) {
	r := newRig(t, false)
	r.serve(server.Sim, supervisor.DefaultParams())
	for _, kind := range []driver.Kind{driver.Lineside, driver.Cab} {
		s := example(t, "ignores-yellow")
		s.Driver.Kind = kind
		var here, there events
		want, err := scenario.Run(t.Context(), s, here.observe)
		require.NoError(t, err)
		got, err := Run(t.Context(), s, r.Options, there.observe)
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.Positive(t, got.EmergencyBrakes)
		assert.Equal(t, here, there)
	}
}

func TestHalvesAtFullSpeedGiveTheRunOfOneProcess(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"valdoro-mistakes", "passes-red", "thrown-back", "call-on", "high-speed"} {
		t.Run(name, func(t *testing.T) {
			r, s := newRig(t, true), example(t, name)
			r.serve(server.Sim, s.Params.Data())
			r.track(s)
			var here, there events
			want, err := scenario.Run(t.Context(), s, here.observe)
			require.NoError(t, err)
			got, err := Run(t.Context(), s, r.Options, there.observe)
			require.NoError(t, err)
			assert.Equal(t, want, got)
			assert.Equal(t, here.of(supervisor.EventSignal, supervisor.EventCode), there.of(supervisor.EventSignal, supervisor.EventCode))
			assert.Empty(t, there.of(supervisor.EventRejected))
			r.notes.await(t, "train r1 has ended its trip")
		})
	}
}

func TestTheTracksideAllowsForTheOdometersError(t *testing.T) {
	r, s := newRig(t, true), shortTrip(t)
	s.Odometer.ErrorPercent = 2
	r.serve(server.Sim, s.Params.Data())
	r.track(s)
	result, err := Run(t.Context(), s, r.Options, func(w *scenario.World, _ *supervisor.Input, d *supervisor.Decision) {
		if slices.ContainsFunc(d.Events, func(e supervisor.Event) bool { return e.Kind == supervisor.EventSignal }) {
			assert.InDelta(t, w.Train.FrontM, d.PositionM, 1)
		}
	})
	requireMet(t, result, err)
}

func TestAnyStartOrder(t *testing.T) {
	t.Parallel()
	for _, order := range []string{"train track service", "train service track", "track train service", "service train track", "track service train"} {
		t.Run(order, func(t *testing.T) {
			r, s := newRig(t, true), shortTrip(t)
			var running sync.WaitGroup
			var result scenario.Result
			var err error
			for i, part := range strings.Fields(order) {
				switch part {
				case "service":
					r.serve(server.Sim, s.Params.Data())
				case "track":
					r.track(s)
				default:
					running.Go(func() { result, err = Run(t.Context(), s, r.Options, nil) })
					if i < 2 {
						r.notes.await(t, "waiting up to")
					}
				}
			}
			running.Wait()
			requireMet(t, result, err)
		})
	}
}

func TestAWaitEndsWithWhatIsMissing(t *testing.T) {
	r, s := newRig(t, false), shortTrip(t)
	r.Wait = time.Millisecond
	_, err := Run(t.Context(), s, r.Options, nil)
	require.ErrorIs(t, err, bus.ErrNoService)

	r.Apart = true
	_, err = Run(t.Context(), s, r.Options, nil)
	require.ErrorContains(t, err, "--only trackside")

	// Nothing can listen on port 0, while a port that was freed may go to another test.
	r.NATS.URL = "nats://" + bus.AnyPort
	_, err = Run(t.Context(), s, r.Options, nil)
	require.ErrorContains(t, err, "for a broker")
}

func TestTheTrainBrakesWhenTheSupervisorFallsSilent(t *testing.T) {
	r, s := newRig(t, false), shortTrip(t)
	s.Start.Kmh, s.End.AtS = 30, 6
	// A link that is cut leaves no last word, as a service that is closed would.
	direct, link := r.NATS, linktest.New(t, r.NATS.URL)
	r.NATS.URL = link.URL()
	r.serve(server.Sim, s.Params.Data())
	t.Cleanup(link.Mend)
	r.NATS = direct
	var last scenario.Truth
	var cutKmh float64
	result, err := Run(t.Context(), s, r.Options, func(w *scenario.World, _ *supervisor.Input, _ *supervisor.Decision) {
		if last = w.Truth(); last.TimeS == 1 {
			cutKmh = last.SpeedKmh
			link.Cut()
		}
	})
	require.ErrorIs(t, err, bus.ErrNoService)
	assert.Equal(t, 1, result.EmergencyBrakes)
	assert.Less(t, last.SpeedKmh, cutKmh)
	assert.Zero(t, last.Traction)
	assert.Contains(t, r.notes.String(), "fallen silent")
}

func TestTheTripGoesOnAfterTheServiceRestarts(t *testing.T) {
	bothWays(t, func(r *rig) {
		s := shortTrip(r)
		first := r.serve(server.Sim, s.Params.Data())
		r.track(s)
		var told events
		var asked, onSight bool
		result, err := Run(r.Context(), s, r.Options, func(w *scenario.World, in *supervisor.Input, d *supervisor.Decision) {
			told.observe(w, in, d)
			if in.TimeS == 20 {
				require.NoError(r, first.Close())
				r.serve(server.Sim, s.Params.Data())
			}
			asked = asked || in.TimeS > 20 && d.NeedsTrack
			onSight = onSight || d.Mode == supervisor.ModeOnSight
		})
		require.NoError(r, err)
		assert.Equal(r, scenario.Arrived, result.Outcome)
		assert.Equal(r, []string{"the supervisor was restarted"}, told.of(supervisor.EventEmergencyBrake))
		assert.True(r, asked && onSight)
		yellows := slices.DeleteFunc(told.of(supervisor.EventSignal), func(m string) bool { return !strings.Contains(m, "1d shows yellow") })
		assert.Len(r, yellows, 1, "the new supervisor has the signal from the old one, and does not read it twice")
		assert.Contains(r, strings.Join(told.of(supervisor.EventRejected), "\n"), "1d", "the trackside recalls the signal behind the train")
	})
}

func TestSimTimeWaitsForATracksideThatRestarts(t *testing.T) {
	t.Parallel()
	for name, atM := range map[string]float64{"before the red": 500, "past the red that cleared": 1350} {
		t.Run(name, func(t *testing.T) {
			r, s := newRig(t, true), shortTrip(t)
			r.serve(server.Sim, s.Params.Data())
			stop := r.track(s)
			var once sync.Once
			var restarting sync.WaitGroup
			result, err := Run(t.Context(), s, r.Options, func(w *scenario.World, _ *supervisor.Input, _ *supervisor.Decision) {
				if w.Train.FrontM < atM {
					return
				}
				once.Do(func() {
					stop()
					restarting.Go(func() {
						r.notes.await(t, "for the trackside")
						r.track(s)
					})
				})
			})
			restarting.Wait()
			requireMet(t, result, err)
		})
	}
}

func TestTheWallClockIsRealTime(t *testing.T) {
	bothWays(t, func(r *rig) {
		s := shortTrip(r)
		s.Start.AtM, s.StepS, s.End.AtS = 80, 0.1, 3
		params := s.Params.Data()
		params.OdometryTimeoutS = 60 // The machine may be busy.
		r.serve(server.Wall, params)
		r.track(s)
		var told events
		var lateS float64
		began := time.Now()
		result, err := Run(r.Context(), s, r.Options, func(w *scenario.World, in *supervisor.Input, d *supervisor.Decision) {
			told.observe(w, in, d)
			lateS = max(lateS, time.Since(began).Seconds()-in.TimeS)
			assert.Equal(r, in.TimeS, d.TimeS)
		})
		assert.GreaterOrEqual(r, time.Since(began), 3*time.Second)
		assert.Equal(r, scenario.TimeUp, result.Outcome)
		// A machine that stalls for a second brakes the train, as it must. If the service
		// wakes first, the train may instead make up the time and end before the news comes.
		if !strings.Contains(r.notes.String(), "fallen silent") {
			require.NoError(r, err)
			if lateS < 1 {
				assert.Contains(r, told.of(supervisor.EventSignal), "signal 1d shows yellow")
			}
		}

		r.Rate = 10
		r.Apart = false
		_, err = Run(r.Context(), s, r.Options, nil)
		require.ErrorContains(r, err, "keeps real time")
	})
}

func TestRateSlowsTheSimClock(t *testing.T) {
	r, s := newRig(t, false), shortTrip(t)
	s.End.AtS, r.Rate = 10, 20
	r.serve(server.Sim, s.Params.Data())
	began := time.Now()
	_, err := Run(t.Context(), s, r.Options, nil)
	require.NoError(t, err)
	assert.GreaterOrEqual(t, time.Since(began), 500*time.Millisecond)
}

func TestTheTracksideServesAnotherProgramsTrain(t *testing.T) {
	r, s := newRig(t, true), shortTrip(t)
	r.serve(server.Sim, s.Params.Data())
	r.track(s)
	conn, err := bus.Connect(r.NATS, "test")
	require.NoError(t, err)
	defer conn.Close()
	ask := func(subject, body string) []byte {
		msg, err := conn.Request(subject, []byte(body), patience)
		require.NoError(t, err)
		return msg.Data
	}
	ask(wire.Subject("r1", wire.TopicTrain), `{"length_m":160, "max_kmh":140, "brake":"passenger", "braked_percent":130}`)
	var reply pb.Reply
	for second := range 7 {
		data := ask(wire.Subject("r1", wire.TopicOdometry), fmt.Sprintf(`{"time_s":%d, "odometer_m":%d, "speed_kmh":90}`, second, 25*second))
		_, err := wire.Unmarshal(data, &reply)
		require.NoError(t, err)
		ask(syncSubject("r1"), "")
	}
	d := wire.ToDecision(reply.Status.Decision)
	assert.Equal(t, supervisor.BrakeReleased, d.Brake)
	assert.Equal(t, "1", d.Target.Origin.Signal)
}

func TestTheTracksideRepliesOnlyWhereATrainMayListen(t *testing.T) {
	r := newRig(t, true)
	r.track(shortTrip(t))
	conn, err := bus.Connect(r.NATS, "test", nats.NoEcho())
	require.NoError(t, err)
	defer conn.Close()
	replies, err := conn.SubscribeSync(">")
	require.NoError(t, err)
	own := syncedPrefix("r1") + "1"
	for _, replyTo := range []string{wire.Subject("r2", wire.TopicSignal), syncedPrefix("r2") + "1", own} {
		require.NoError(t, conn.PublishRequest(syncSubject("r1"), replyTo, nil))
	}
	first, err := replies.NextMsg(patience)
	require.NoError(t, err)
	assert.Equal(t, own, first.Subject)
}

func TestWithoutSyncTheTrainWaitsForNoTrackside(t *testing.T) {
	r, s := newRig(t, true), shortTrip(t)
	r.NoSync, r.Rate, s.End.AtS = true, 100, 10
	r.serve(server.Sim, s.Params.Data())
	result, err := Run(t.Context(), s, r.Options, nil)
	require.NoError(t, err)
	assert.Equal(t, 1, result.EmergencyBrakes, "nothing but the bus tells the supervisor of the line")
}

func TestWhatCannotCrossTheBusIsRefused(t *testing.T) {
	for want, change := range map[string]func(*scenario.Scenario, *Options){
		"faults.restarts": func(s *scenario.Scenario, _ *Options) { s.Faults.Restarts = []scenario.Moment{{AtS: 1}} },
		"in one process":  func(s *scenario.Scenario, o *Options) { s.Faults.LostPercent, o.Apart = 1, true },
		"the rate is -1":  func(_ *scenario.Scenario, o *Options) { o.Rate = -1 },
		"the wait is 0s":  func(_ *scenario.Scenario, o *Options) { o.Wait = 0 },
		"train id":        func(_ *scenario.Scenario, o *Options) { o.TrainID = "a.b" },
	} {
		s, o := shortTrip(t), Options{TrainID: "r1", Wait: time.Second}
		require.NoError(t, o.Check(s))
		change(s, &o)
		require.ErrorContains(t, o.Check(s), want)
	}
}
