package sumo_test

import (
	"context"
	"encoding/json"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/sumo"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// In the example, the leader stands beyond S4 until after this.
const (
	whileRed = "290"
	redM     = 5500
)

func TestWithoutUsTheRecklessFollowerPassesTheRed(t *testing.T) {
	t.Parallel()
	conn := start(t, example(t))
	var lane, state string
	var speedMS float64
	for lane != "station_0" {
		require.NoError(t, conn.Step())
		conn.SetInt(traci.SpeedMode, "follower", 6)
		conn.String(traci.Lane, "follower", &lane)
		conn.Double(traci.Speed, "follower", &speedMS)
		conn.String(traci.SignalState, "S4", &state)
		require.NoError(t, conn.Flush())
	}
	var nowS float64
	conn.Double(traci.Time, "", &nowS)
	require.NoError(t, conn.Flush())
	assert.Equal(t, "r", state)
	assert.Less(t, nowS, 290.0)
	assert.Greater(t, speedMS, 25.0)
}

func TestWithNoBrakeItPassesTheRedToo(t *testing.T) {
	t.Parallel()
	got := run(t, example(t, "--end", "200"), sumo.Options{Reckless: []string{"follower"}, NoBrake: true})
	assert.Equal(t, 1, got.PassedRed)
	assert.Contains(t, got.told, "signal S4 passed at stop (signal-passed)")
}

// moment is a step of a journal.
type moment struct {
	supervisor.Odometry
	timeS       float64
	braked, cut bool
}

// journal verifies a train's journal, and returns its steps and the gradients that it was told.
func journal(t *testing.T, dir, trainID string) (moments []moment, gradients []float64) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, trainID+"*.journal"))
	require.NoError(t, err)
	require.Len(t, paths, 1)
	open := func() *replay.Reader {
		r, err := replay.Open(paths[0])
		require.NoError(t, err)
		t.Cleanup(func() { _ = r.Close() })
		return r
	}
	result, err := replay.Verify(open())
	require.NoError(t, err)
	require.Empty(t, result.Differences)
	require.Positive(t, result.Matched)
	require.Zero(t, result.Unchecked)
	for r := open(); ; {
		step, err := r.Next()
		if err != nil {
			require.ErrorIs(t, err, io.EOF)
			return moments, gradients
		}
		for _, b := range step.Input.Balises {
			gradients = gradients[:0]
			for _, g := range b.Way.Gradients {
				gradients = append(gradients, g.Permille)
			}
		}
		if o := step.Input.Odometry; o != nil {
			moments = append(moments, moment{*o, step.Input.TimeS, step.Decision.Brake == supervisor.BrakeEmergency, step.Decision.TractionCut})
		}
	}
}

func TestWithUsTheRecklessFollowerIsBrakedInTime(t *testing.T) {
	for name, options := range map[string][]string{"example": nil, "steps of 1 s": {"--step-length", "1"}, "ballistic": {"--step-method.ballistic"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			got := run(t, example(t, append(options, "--end", whileRed)...), sumo.Options{Reckless: []string{"follower"}, JournalDir: dir})
			assert.Equal(t, sumo.Result{Trains: 2, EmergencyBrakes: 1, Warnings: 1}, got.Result)
			assert.Regexp(t, `(?s)EMERGENCY BRAKE.*rearmed`, got.of("follower"))

			journal(t, dir, "leader")
			moments, gradients := journal(t, dir, "follower")
			assert.Equal(t, []float64{0, -6}, gradients)
			var commanded moment
			for i, m := range moments[1:] {
				if m.braked && !commanded.braked {
					commanded = m
				}
				if before := moments[i]; before.cut && !before.braked {
					assert.Less(t, m.SpeedKmh, before.SpeedKmh, "with traction cut")
				}
				switch sinceS := m.timeS - commanded.timeS; {
				case !m.braked:
				case sinceS <= 1:
					assert.Greater(t, m.AccelerationMS2, -0.1, "the brake takes time")
				case sinceS > 10 && m.SpeedKmh > 5:
					assert.InDelta(t, -0.67, m.AccelerationMS2, 0.04, "the type's decel, less the descent")
				}
				if m.OdometerM > redM-200 {
					assert.LessOrEqual(t, m.SpeedKmh, 30.01)
				}
			}
			require.True(t, commanded.braked)
			assert.InDelta(t, redM-5, moments[len(moments)-1].OdometerM, 5, "it waits at the red")
		})
	}
}

func TestTheBrakeMayBeStrongerThanTheTypesDecel(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run(t, example(t, "--end", "200"), sumo.Options{Reckless: []string{"follower"}, Train: new(trainfile.DefaultTrain()), JournalDir: dir})
	moments, _ := journal(t, dir, "follower")
	hardest := 0.0
	for _, m := range moments {
		hardest = min(hardest, m.AccelerationMS2)
	}
	assert.InDelta(t, -1, hardest, 0.1)
}

func TestLawfulTrainsAreNotBraked(t *testing.T) {
	t.Parallel()
	got := runLawful(t, 2, example(t))
	assert.Equal(t, []string{"green", "yellow-flashing", "yellow", "yellow", "green"}, got.aspects("follower"))
	assert.Contains(t, got.of("follower"), "code 75 acknowledged")
	assert.Equal(t, 2, strings.Count(got.told, "left the simulation"))
}

func TestSUMOsOwnDriverIsBrakedForTheApproachSpeed(t *testing.T) {
	t.Parallel()
	got := run(t, example(t, "--end", "200"), sumo.Options{Driver: sumo.Native})
	assert.Regexp(t, `EMERGENCY BRAKE .*the last 200 m before signal S4`, got.told)
}

func TestJSONAndReports(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "new")
	got := run(t, example(t, "--end", "160"), sumo.Options{Reckless: []string{"follower"}, JSON: true, ReportDir: dir})
	var last map[string]any
	for line := range strings.Lines(got.told) {
		last = nil
		require.NoError(t, json.Unmarshal([]byte(line), &last), line)
	}
	assert.Equal(t, map[string]any{
		"event": "total", "time_s": 160.0, "trains": 2.0, "emergency_brakes": 1.0, "warnings": 1.0, "passed_red": 0.0, "collisions": 0.0,
	}, last)
	assert.Contains(t, got.told, `"trip":"follower"`)
	assert.FileExists(t, filepath.Join(dir, "follower.html"))
	assert.FileExists(t, filepath.Join(dir, "leader.html"))
}

// attach starts SUMO as a user would, and connects so many clients.
func attach(t *testing.T, clients int, args []string) (*exec.Cmd, []*traci.Conn) {
	t.Helper()
	port, err := traci.FreePort(t.Context())
	require.NoError(t, err)
	command := exec.CommandContext(t.Context(), testenv.Sumo(t), append(args, "--remote-port", port, "--num-clients", string(rune('0'+clients)))...)
	require.NoError(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() })
	conns, errs := make([]*traci.Conn, clients), make(chan error)
	for i := range conns {
		// SUMO greets no client until all have connected.
		go func() {
			var err error
			if conns[i], err = traci.Attach(t.Context(), port, patience); err == nil {
				err = conns[i].SetOrder(i + 1)
			}
			errs <- err
		}()
	}
	for range conns {
		require.NoError(t, <-errs)
	}
	return command, conns
}

func TestBesideAnotherClient(t *testing.T) {
	t.Parallel()
	_, conns := attach(t, 2, example(t, "--step-length", "1", "--end", "100"))
	script, ours := conns[0], conns[1]
	speedsMS := make(chan float64, 1)
	go func() {
		defer script.Close()
		var speedMS float64
		for step := 0; step < 160 && script.Step() == nil; step++ {
			if step == 0 {
				script.SetInt(traci.SpeedMode, "follower", 6)
				script.SetString(traci.SignalState, "S1", "r")
			}
			if step == 90 {
				script.SetString(traci.SignalState, "S1", "G")
			}
			script.Double(traci.Speed, "follower", &speedMS)
		}
		speedsMS <- speedMS
	}()
	got, err := tryRun(t, ours, sumo.Options{})
	require.NoError(t, err)
	require.NoError(t, ours.Close())
	assert.Regexp(t, `EMERGENCY BRAKE .*signal S1`, got.told, "a script's red and a script's speed mode both count")
	assert.Zero(t, got.PassedRed)
	assert.Zero(t, <-speedsMS, "a train that is left without supervision stops")
}

// trigger acts when something is told.
type trigger struct {
	on string
	do func()
}

func (w *trigger) Write(p []byte) (int, error) {
	if w.do != nil && strings.Contains(string(p), w.on) {
		w.do()
		w.do = nil
	}
	return len(p), nil
}

func atFirstSignal(do func()) sumo.Options {
	return sumo.Options{Params: supervisor.DefaultParams(), Verbose: true, Out: &trigger{"signal S1", do}}
}

func TestSUMODying(t *testing.T) {
	t.Parallel()
	command, conns := attach(t, 1, example(t))
	defer conns[0].Close()
	o := atFirstSignal(func() { assert.NoError(t, command.Process.Kill()) })
	o.JournalDir, o.ReportDir = t.TempDir(), t.TempDir()
	_, err := sumo.Run(t.Context(), conns[0], o)
	require.ErrorIs(t, err, traci.ErrGone)
	moments, _ := journal(t, o.JournalDir, "follower")
	assert.Greater(t, moments[len(moments)-1].OdometerM, 1500.0)
	assert.FileExists(t, filepath.Join(o.ReportDir, "follower.html"))
}

func TestAnInterruptEndsInGoodOrder(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	conn := start(t, example(t))
	result, err := sumo.Run(ctx, conn, atFirstSignal(cancel))
	require.NoError(t, err)
	assert.Equal(t, sumo.Result{Trains: 2}, result)
	require.NoError(t, conn.Close())
}

func TestWithARunningService(t *testing.T) {
	serve := func(t *testing.T, clock server.Clock) (bus.Options, *server.Service) {
		t.Parallel()
		broker, err := bus.StartBroker(bus.AnyPort)
		require.NoError(t, err)
		t.Cleanup(broker.Close)
		nats := bus.Options{URL: broker.URL()}
		s, err := server.Start(server.Config{NATS: nats, Params: supervisor.DefaultParams(), Clock: clock})
		require.NoError(t, err)
		return nats, s
	}
	t.Run("sim clock", func(t *testing.T) {
		nats, s := serve(t, server.Sim)
		defer s.Close()
		for range 2 {
			got := run(t, example(t, "--step-length", "1", "--end", "160"), sumo.Options{NATS: nats, Reckless: []string{"follower"}})
			assert.Equal(t, 1, got.EmergencyBrakes)
		}
	})
	t.Run("wall clock", func(t *testing.T) {
		nats, s := serve(t, server.Wall)
		defer s.Close()
		_, err := tryRun(t, start(t, example(t)), sumo.Options{NATS: nats})
		require.ErrorContains(t, err, "--clock sim")
	})
	t.Run("that stops", func(t *testing.T) {
		nats, s := serve(t, server.Sim)
		o := atFirstSignal(func() { assert.NoError(t, s.Close()) })
		o.NATS = nats
		_, err := sumo.Run(t.Context(), start(t, example(t)), o)
		require.ErrorIs(t, err, bus.ErrNoService)
	})
}

func TestWhatCannotBeSupervisedIsRefused(t *testing.T) {
	for want, c := range map[string]struct {
		options []string
		sumo.Options
	}{
		"--step-length 0.2":          {options: []string{"--step-length", "2"}},
		"without --mesosim":          {options: []string{"--mesosim"}},
		`["folower"], but no such`:   {[]string{"--end", "1"}, sumo.Options{Reckless: []string{"folower"}}},
		`["merce"], but no train of`: {[]string{"--end", "1"}, sumo.Options{TrainsByType: map[string]supervisor.Train{"merce": trainfile.DefaultTrain()}}},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			_, err := tryRun(t, start(t, example(t, c.options...)), c.Options)
			require.ErrorContains(t, err, want)
		})
	}
}

func TestTrainIDsAreValidAndApart(t *testing.T) {
	assert.Equal(t, "IC_500-a", sumo.TrainID("IC_500-a"))
	seen := map[string]bool{}
	for _, id := range []string{"ic_1", "ic.1", "ic:1", "*", ">", "", "città", "\xff", strings.Repeat("x", 65), strings.Repeat("x", 66)} {
		trainID := sumo.TrainID(id)
		require.NoError(t, wire.CheckTrainID(trainID))
		assert.False(t, seen[trainID], id)
		seen[trainID] = true
	}
}
