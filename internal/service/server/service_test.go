package server

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	broker "github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

func TestThreeLinesOfJSONAreEnough(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	r.ask(wire.TopicTrain, trainJSON)
	r.ask(wire.TopicSignal, `{"aspect":"yellow", "next_signal_m":1200}`)
	first := r.odometry(36000, 5000, 100)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, first)
	assert.Equal(t, 6000.0, first.Status.Decision.Target.GetFromM(), "the signal stands at the first reading")
	assert.Equal(t, "Regionale", first.Status.TrainName)
	for _, e := range first.Events {
		assert.NotEqual(t, pb.EventKind_EVENT_KIND_WARNING, e.Kind, e.Message)
	}

	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, r.odometry(36030, 5833, 100))
	w.status("the brake", braked)
	brake := w.event("the last 200 m")
	assert.Equal(t, supervisor.EventEmergencyBrake, brake.Kind)
	assert.Equal(t, supervisor.RuleApproachSpeed, brake.Rule)
	r.stop()
	assert.False(t, verifyJournals(t, r.config.JournalDir, "t1")[0].cut)
}

func TestLockstepDecidesAsTheCoreDoes(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	client, err := bus.NewClient(r.conn, "t1")
	require.NoError(t, err)
	core, err := supervisor.New(r.config.Params)
	require.NoError(t, err)
	var c cruise
	const steps = 300
	for i := range steps {
		in := c.at(float64(i) / 2)
		if i == 250 {
			in.Balises = []supervisor.Balise{{OdometerM: in.Odometry.OdometerM, Signal: &supervisor.Signal{ID: "dark"}}}
		}
		want := *core.Step(in)
		if len(want.Events) == 0 {
			want.Events = nil
		}
		if len(want.Causes) == 0 {
			want.Causes = nil
		}
		got, err := client.Step(t.Context(), in)
		require.NoError(t, err)
		require.Equal(t, &want, got)
		require.Equal(t, i >= 250, got.Mode == supervisor.ModeTripped)
	}
	require.NoError(t, client.End(t.Context()))
	r.stop()
	assert.EqualValues(t, steps, verifyJournals(t, r.config.JournalDir, "t1")[0].Matched)
}

func TestTracksideMessagesAheadOfTheFirstOdometryKeepTheirOrder(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.ask(wire.TopicTrain, trainJSON)
	r.ask(wire.TopicSignal, `{"stamp":{"seq":1}, "aspect":"green", "next_signal_m":1200, "way":{"coded_zones":[{"from_m":-500, "to_m":9000}]}}`)
	r.ask(wire.TopicCode, `{"stamp":{"seq":2}, "code":"270"}`)
	reply := r.odometry(500, 0, 72)
	assert.Empty(t, reply.Error)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, reply)
	assert.Equal(t, pb.RscCode_RSC_CODE_270, reply.Status.Decision.Code, "the code is not 500 s old")
}

func TestWaitingForTheFirstOdometryIsBounded(t *testing.T) {
	t.Parallel()
	for topic, want := range map[wire.Topic]pb.Brake{wire.TopicCode: pb.Brake_BRAKE_RELEASED, wire.TopicLine: pb.Brake_BRAKE_EMERGENCY} {
		r := newRig(t)
		r.ask(wire.TopicTrain, trainJSON)
		for range maxRecentMessages + 1 {
			require.NoError(t, r.conn.Publish(wire.Subject("t1", topic), []byte("{}")))
		}
		requireBrake(t, want, r.odometry(0, 0, 10))
	}
}

func TestBadInputIsReportedAndLiftsNothing(t *testing.T) {
	t.Parallel()
	const same, lost = false, true
	for _, c := range []struct {
		topic       wire.Topic
		body, cause string
		brakes      bool
	}{
		{wire.TopicOdometry, "", "needs both", same},
		{wire.TopicOdometry, "\xff\xfe junk", "neither a JSON object nor", same},
		{wire.TopicOdometry, `{"time_s":11, "odometer_m":20}`, "needs both", same},
		{wire.TopicOdometry, `{"odometer_m":20, "speed_kmh":0}`, "needs time_s", same},
		{wire.TopicOdometry, `{"time_s":1e300, "odometer_m":0, "speed_kmh":0}`, "time_s is 1e+300", same},
		{wire.TopicOdometry, `{"time_s":"NaN", "odometer_m":0, "speed_kmh":0}`, "time_s is NaN", same},
		{wire.TopicOdometry, `{"time_s":10, "odometer_m":0, "speed_kmh":"NaN"}`, "NaN", same},
		{wire.TopicOdometry, `{"time_s":10, "odometer_m":"Infinity", "speed_kmh":0}`, "Inf", same},
		{wire.TopicOdometry, `{"time_s":9.9, "odometer_m":0, "speed_kmh":0}`, "stale", same},
		{wire.TopicOdometry, `{"time_s":2, "odometer_m":0, "speed_kmh":0}`, "stale", lost},
		{wire.TopicOdometry, `{"stamp":{"source":"train", "session":1, "seq":1}, "time_s":99, "odometer_m":0, "speed_kmh":0}`, "duplicate", same},
		{wire.TopicOdometry, `{"stamp":{"source":"train", "session":0, "seq":9}, "time_s":99, "odometer_m":0, "speed_kmh":0}`, "stale", same},
		{wire.TopicStep, `{"time_s":9.9, "infill":{"aspect":"green"}}`, "stale", same},
		{wire.TopicStep, `{"odometry":{"time_s":9.9, "odometer_m":0, "speed_kmh":72}, "infill":{"aspect":"green"}}`, "stale", same},
		{wire.TopicStep, `{"time_s":9.9, "balises":[{"signal":{"aspect":"green"}}]}`, "stale", lost},
		{wire.TopicStep, `{"balises":[{}]}`, "neither signal nor line", lost},
		{wire.TopicInfill, `{"aspect":"gren"}`, `counts as dark (did you mean "green"?)`, same},
		{wire.TopicInfill, `{"aspect":"red", "aspect":"green"}`, "duplicate", same},
		{wire.TopicTrain, `{"length_m":-10, "max_kmh":200, "brake":"passenger", "braked_percent":200}`, "length", same},
		{wire.TopicDriver, `{"press":["boom"]}`, "it is one of ric", same},
		{wire.TopicSignal, `{"aspetc":"green"}`, `did you mean "aspect"`, lost},
		{wire.TopicSignal, `{"aspect":"green", "next_signal_m":"NaN"}`, "NaN", lost},
		{wire.TopicSignal, `{"aspect":"blue", "odometer_m":20}`, "counts as dark", lost},
		{wire.TopicLine, `{"way":` + strings.Repeat(" ", wire.MaxMessageBytes) + `{}}`, "the limit is", lost},
		{"in.track.signl", `{"aspect":"red"}`, "no such subject", lost},
		{"in.train.speed", `{}`, "no such subject", same},
	} {
		t.Run(fmt.Sprintf("%s %.50s", c.topic, c.body), func(t *testing.T) {
			r := newRig(t)
			w := r.watch("t1")
			before := r.underWay("yellow").Status.Decision
			reply := r.askFor("t1", c.topic, c.body)
			after := reply.Status.Decision
			assert.Contains(t, reply.Error, c.cause)
			assert.Equal(t, supervisor.EventRejected, w.event(c.cause).Kind)
			assert.Equal(t, c.brakes, braked(reply.Status))
			assert.LessOrEqual(t, after.Speeds.PermittedKmh, before.Speeds.PermittedKmh)
			assert.Equal(t, []float64{10, 72}, []float64{after.TimeS, after.SpeedKmh})
			r.stop()
			verifyJournals(t, r.config.JournalDir, "t1")
		})
	}
}

func TestOdometryThatKeepsBeingRefusedIsNoPause(t *testing.T) {
	t.Parallel()
	for _, body := range []string{"junk", `{"time_s":10, "odometer_m":0, "speed_kmh":-1}`, `{"time_s":9.99, "odometer_m":0, "speed_kmh":72}`} {
		r := newRig(t, func(c *Config) { c.Params.OdometryTimeoutS = 0.1 })
		r.underWay("green")
		eventually(t, "the brake", func() bool { return braked(r.askFor("t1", wire.TopicOdometry, body).Status) })
	}
}

func TestStatusRepeatsWhileTheSimClockIsPaused(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	paused := r.underWay("green").Status
	later := w.status("a repeat past the odometry timeout", func(s *pb.Status) bool { return s.SentUnixUs > paused.SentUnixUs+1_500_000 })
	assert.True(t, released(later))
	assert.Equal(t, 10.0, later.Decision.TimeS)
}

func TestSilenceOnTheWallClockBrakes(t *testing.T) {
	t.Parallel()
	r := newRig(t, onWallClock)
	w := r.watch("t1")
	// One message cannot go stale behind another.
	requireBrake(t, pb.Brake_BRAKE_RELEASED, r.ask(wire.TopicStep, `{"train":%s, "odometry":{"odometer_m":0, "speed_kmh":72},
		"balises":[{"signal":{"aspect":"green", "next_signal_m":1200}}]}`, trainJSON))
	assert.Equal(t, "input-lost", w.status("the brake", braked).Decision.Rule)
	r.stop()
	verifyJournals(t, r.config.JournalDir, "t1")
}

func TestANamedTrainIsHeldBeforeItSpeaks(t *testing.T) {
	t.Parallel()
	r := newRig(t, named("t1"), onWallClock)
	status := r.watch("t1").status("a status", anyStatus)
	assert.Equal(t, pb.Brake_BRAKE_HELD, status.Decision.Brake)
	assert.True(t, status.Decision.NeedsTrain)

	stranger, err := bus.NewClient(r.conn, "t2")
	require.NoError(t, err)
	_, err = stranger.Step(t.Context(), &supervisor.Input{})
	require.ErrorIs(t, err, bus.ErrNoService)
	r.stop()
	left, err := os.ReadDir(r.config.JournalDir)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestOnlyInboxesAreAnswered(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	r.underWay("green")
	for _, target := range []string{wire.Subject("t2", wire.TopicStatus), wire.Subject("t2", wire.TopicDriver), "$KV.owners.t2"} {
		victim, err := r.conn.SubscribeSync(target)
		require.NoError(t, err)
		for _, subject := range []string{wire.Subject("t1", wire.TopicOutlook), wire.Subject("no!", wire.TopicStep), wire.Subject("t1", wire.TopicStep)} {
			require.NoError(t, r.conn.PublishRequest(subject, target, []byte("{}")))
		}
		w.event(fmt.Sprintf("no reply goes to %q", target))
		_, err = w.Outlook(t.Context(), 0, 0)
		require.NoError(t, err)
		pending, _, err := victim.Pending()
		require.NoError(t, err)
		assert.Zero(t, pending, target)
	}
}

func TestOutlook(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	_, err := w.Outlook(t.Context(), 0, 0)
	require.ErrorContains(t, err, "no such train")
	assert.Empty(t, r.service.Trains())

	r.underWay("yellow")
	outlook, err := w.Outlook(t.Context(), 1100, 12)
	require.NoError(t, err)
	assert.Equal(t, 130.0, outlook.Train.BrakedPercent)
	assert.NotEmpty(t, outlook.Restrictions)
	require.Len(t, outlook.Curve, 12)
	assert.Greater(t, outlook.Curve[0].Speeds.PermittedKmh, 72.0)
	assert.Equal(t, 1100.0, outlook.Curve[11].PositionM)
	assert.LessOrEqual(t, outlook.Curve[11].Speeds.PermittedKmh, 30.0)
	_, err = w.Outlook(t.Context(), 0, 1e6)
	require.ErrorContains(t, err, "points is 1000000")
}

func TestShutdownLeavesTheTrainBraked(t *testing.T) {
	t.Parallel()
	r := newRig(t, named("t1"))
	w := r.watch("t1")
	before := r.underWay("green").Status
	r.stop()
	assert.True(t, braked(w.status("the last status", ended)))

	r.start()
	after := w.status("the next session", func(s *pb.Status) bool { return s.Session > before.Session })
	assert.True(t, braked(after))
	assert.Equal(t, "Regionale", after.TrainName)
	requireBrake(t, pb.Brake_BRAKE_EMERGENCY, r.stamped(1, 2, 11, 20, 70))
	r.stamped(1, 3, 31, 220, 0)
	rearmed := r.ask(wire.TopicDriver, `{"press":["RF"]}`)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, rearmed)
	assert.Equal(t, pb.Mode_MODE_ON_SIGHT, rearmed.Status.Decision.Mode)
	r.stop()
	assert.Len(t, verifyJournals(t, r.config.JournalDir, "t1"), 2)
}

func TestARestartStartsAfreshOnlyWhereNothingIsAtStake(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		before func(*rig)
		want   pb.Mode
	}{
		"at rest": {func(r *rig) { r.stamped(1, 2, 30, 200, 0) }, pb.Mode_MODE_STANDBY},
		"ended":   {func(r *rig) { r.trip(); r.ask(wire.TopicEnd, `{}`) }, pb.Mode_MODE_STANDBY},
		"tripped": {func(r *rig) { r.trip(); r.stamped(1, 3, 30, 200, 0) }, pb.Mode_MODE_TRIPPED},
		"state file damaged": {func(r *rig) {
			r.stop()
			require.NoError(r, os.WriteFile(filepath.Join(r.config.JournalDir, "t1.state"), []byte("junk"), 0o600))
		}, pb.Mode_MODE_TRIPPED},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.underWay("green")
			c.before(r)
			r.stop()
			r.start()
			assert.Equal(t, c.want.String(), r.stamped(2, 1, 0, 0, 0).Status.Decision.Mode.String())
		})
	}
}

func TestANewSessionThatStartsAgainBeginsANewJourney(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	first := r.underWay("green").Status
	r.stamped(1, 2, 50, 800, 72)
	reconnected := r.stamped(2, 1, 51, 820, 72)
	assert.Equal(t, first.Session, reconnected.Status.Session, "a sender that carries on is on the same journey")

	r.ask(wire.TopicInfill, `{"aspect":"green"}`)
	r.ask(wire.TopicTrain, `{"name":"Merci", "length_m":400, "max_kmh":100, "brake":"freight-p", "braked_percent":100}`)
	r.ask(wire.TopicSignal, `{"aspect":"yellow", "next_signal_m":1200, "odometer_m":0}`)
	again := r.stamped(3, 1, 0, 0, 40)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, again)
	assert.Greater(t, again.Status.Session, first.Session)
	assert.Equal(t, "Merci", again.Status.TrainName)
	assert.Equal(t, 1000.0, again.Status.Decision.Target.GetFromM(), "the yellow was for this journey, and the infill was not")

	late := r.stamped(2, 2, 52, 840, 72)
	assert.Contains(t, late.Error, "stale")
	assert.Equal(t, 1.0, r.stamped(3, 2, 1, 11, 40).Status.Decision.TimeS)
	r.stop()
	assert.Len(t, verifyJournals(t, r.config.JournalDir, "t1"), 2)
}

func TestStartingAgainIsNoWayOutOfATripOnTheMove(t *testing.T) {
	t.Parallel()
	for kmh, want := range map[float64]pb.Mode{72: pb.Mode_MODE_TRIPPED, 0: pb.Mode_MODE_STANDBY} {
		r := newRig(t)
		r.underWay("green")
		r.trip()
		assert.Equal(t, want, r.stamped(2, 1, 0, 0, kmh).Status.Decision.Mode)
	}
}

func TestAStaleEndDoesNotEndTheJourney(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.underWay("green")
	assert.False(t, r.ask(wire.TopicEnd, `{"stamp":{"source":"train", "session":0, "seq":5}}`).Status.Ended)
	assert.True(t, r.ask(wire.TopicEnd, `{"stamp":{"source":"train", "session":1, "seq":2}}`).Status.Ended)
}

func TestAnOutageBrakesATrainWhoseBalisesCouldNotShowAGap(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(c *Config) { c.JournalDir = "" })
	r.stop()
	link := linktest.New(t, r.url)
	r.config.NATS.URL = link.URL()
	r.start()
	unstamped, stamped := r.watch("t1"), r.watch("t2")
	r.underWay("green")
	var c cruise
	_, err := stamped.Step(t.Context(), c.at(0))
	require.NoError(t, err)

	link.Reset()
	brake := unstamped.status("the brake", braked)
	assert.Equal(t, "input-lost", brake.Decision.Rule)
	assert.True(t, released(stamped.status("a later status", func(s *pb.Status) bool { return s.SentUnixUs > brake.SentUnixUs })))
}

func get(t testing.TB, url string) (int, string) {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: patience}
	response, err := client.Get(url)
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.StatusCode, string(body)
}

func TestMonitor(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	monitor, err := ListenMonitor(t.Context(), ":0")
	require.NoError(t, err)
	defer monitor.Close()
	monitor.Serve(r.service)
	assert.Contains(t, monitor.URL(), "127.0.0.1")

	w := r.watch("t1")
	r.underWay("green")
	r.trip()
	r.ask(wire.TopicCode, "junk")
	w.event("neither a JSON object")
	_, metrics := get(t, monitor.URL()+"/metrics")
	for _, line := range []string{
		`vialibera_interventions_total{kind="emergency_brake",rule="signal-passed"} 1`, `vialibera_interventions_total{kind="emergency_brake",rule="line-speed"} 0`,
		"vialibera_trains 1", "vialibera_inputs_total 5",
		"vialibera_inputs_rejected_total 1", "vialibera_step_seconds_count", "vialibera_input_age_seconds_count", `vialibera_inputs_dropped_total{reason="flood"} 0`,
	} {
		assert.Contains(t, metrics, line)
	}
	for _, path := range []string{"/healthz", "/readyz"} {
		code, _ := get(t, monitor.URL()+path)
		assert.Equal(t, http.StatusOK, code, path)
	}
}

// stuckWriter is a pipe that nobody reads until it is opened.
type stuckWriter struct {
	opened chan struct{}
	strings.Builder
}

func (w *stuckWriter) Write(p []byte) (int, error) {
	<-w.opened
	return w.Builder.Write(p)
}

func TestALogThatIsNotReadDelaysNothing(t *testing.T) {
	t.Parallel()
	out := &stuckWriter{opened: make(chan struct{})}
	log, err := NewLogger(out, "info", "json")
	require.NoError(t, err)
	for range 50 {
		log.Info(strings.Repeat("x", 100<<10))
	}
	close(out.opened)
	eventually(t, "the log", func() bool { return log.Sync() == nil })
	assert.Contains(t, out.String(), "log lines were dropped")
	assert.Less(t, out.Len(), 3*maxLogQueueBytes)
}

func TestStartRefusesABadConfig(t *testing.T) {
	t.Parallel()
	for cause, config := range map[string]Config{
		`train id "a.b"`:      {Trains: []string{"a.b"}},
		"must be wall or sim": {Clock: "gps"},
		"too low":             {Trains: []string{"a", "b"}, MaxTrains: 1},
		"must be positive":    {RetireAfter: -time.Second},
		"approach_kmh":        {},
	} {
		_, err := Start(config)
		require.ErrorContains(t, err, cause)
	}
}

func TestARoleWrittenForAnEarlierReleaseStillSupervises(t *testing.T) {
	t.Parallel()
	role := func(name string, subscribe ...string) *broker.User {
		return &broker.User{Username: name, Password: "p", Permissions: &broker.Permissions{Subscribe: &broker.SubjectPermission{Allow: subscribe}}}
	}
	b, err := broker.NewServer(&broker.Options{Host: "127.0.0.1", Port: broker.RANDOM_PORT, NoSigs: true, Users: []*broker.User{
		role("test", ">"), role("earlier", "vialibera.v1.*.in.>", "vialibera.v1.*.ask.outlook"), role("deaf", "vialibera.v1.*.ask.outlook"),
	}})
	require.NoError(t, err)
	b.Start()
	t.Cleanup(func() { b.Shutdown(); b.WaitForShutdown() })
	require.True(t, b.ReadyForConnections(patience))
	as := func(name string) string { return "nats://" + name + ":p@" + b.Addr().String() }
	r := connect(t, as("test"))
	r.config = Config{NATS: bus.Options{URL: as("deaf")}, Params: supervisor.DefaultParams(), Clock: Sim}
	_, err = Start(r.config)
	require.ErrorContains(t, err, "Permissions Violation")

	r.config.NATS.URL = as("earlier")
	r.start()
	r.underWay("green")
	_, err = r.watch("t1").Outlook(t.Context(), 0, 0)
	require.NoError(t, err)
	require.NoError(t, r.service.readiness())
}
