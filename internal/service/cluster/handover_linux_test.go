package cluster

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/replay"
)

func (p *onboard) metric(name string) (value float64) {
	value, err := strconv.ParseFloat(regexp.MustCompile(`\nvialibera_` + regexp.QuoteMeta(name) + ` (\S+)`).FindStringSubmatch(p.get("/metrics"))[1], 64)
	require.NoError(p.t, err)
	return value
}

func (p *onboard) stop() {
	p.signal(syscall.SIGTERM)
	require.NoError(p.t, p.Wait())
}

// traffic runs trains at 72 km/h past a green signal every 100 m. Their balises have no
// stamps, so nothing but the handover itself keeps one from being lost or read twice.
type traffic struct {
	conn   *nats.Conn
	trains int
	// odometries and signals count what each train has sent.
	odometries, signals int

	mu      sync.Mutex
	latest  map[string]*pb.Status
	faults  []string
	longest time.Duration
}

func (f *traffic) receive(msg *nats.Msg) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch m := wire.DecodeOutput(msg.Subject, msg.Data).(type) {
	case *pb.Status:
		if last := f.latest[m.TrainId]; last != nil && last.Session != m.Session {
			f.longest = max(f.longest, time.Duration(m.SentUnixUs-last.SentUnixUs)*time.Microsecond)
		}
		if f.latest[m.TrainId] = m; m.Decision.Brake != pb.Brake_BRAKE_RELEASED {
			f.faults = append(f.faults, fmt.Sprint(m.TrainId, " ", m.Decision.Brake, " ", m.Decision.Rule))
		}
	case *pb.Event:
		if m.Kind == pb.EventKind_EVENT_KIND_REJECTED || m.Kind == pb.EventKind_EVENT_KIND_EMERGENCY_BRAKE {
			f.faults = append(f.faults, m.TrainId+" "+m.Message)
		}
	}
}

func (f *traffic) send(timeS float64) error {
	odometerM := 20 * timeS
	step := &pb.Step{Odometry: &pb.Odometry{TimeS: &timeS, OdometerM: &odometerM, SpeedKmh: new(72.0)}}
	if f.odometries++; f.odometries == 1 {
		step.Train = &pb.Train{LengthM: 160, MaxKmh: 140, Brake: pb.BrakeKind_BRAKE_KIND_PASSENGER, BrakedPercent: 130}
	}
	for ; 100*float64(f.signals) <= odometerM; f.signals++ {
		signal := &pb.Signal{Aspect: pb.Aspect_ASPECT_GREEN, OdometerM: new(100 * float64(f.signals)), NextSignalM: new(100.0)}
		step.Balises = append(step.Balises, &pb.Balise{Message: &pb.Balise_Signal{Signal: signal}})
	}
	data, err := proto.Marshal(step)
	for i := 0; i < f.trains && err == nil; i++ {
		err = f.conn.Publish(wire.Subject(fmt.Sprint("r", i), wire.TopicStep), data)
	}
	return err
}

func (f *traffic) allAt(odometerM float64) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, status := range f.latest {
		if status.Decision.OdometerM < odometerM {
			return false
		}
	}
	return len(f.latest) == f.trains
}

func TestARollingRestartBrakesNoTrain(t *testing.T) {
	for _, clock := range []string{"sim", "wall"} {
		t.Run(clock, func(t *testing.T) { rollingRestart(t, clock) })
	}
}

func rollingRestart(t *testing.T, clock string) {
	s := newSite(t, "onboard", "admin")
	url, dir := s.single().Client, t.TempDir()
	// A loaded machine may hold up the test's own odometry. VIALIBERA_STRICT is for one that is not.
	params := filepath.Join(dir, "params.yaml")
	strict := os.Getenv("VIALIBERA_STRICT") != ""
	require.NoError(t, os.WriteFile(params, []byte(map[bool]string{true: "{}", false: "odometry_timeout_s: 60"}[strict]), 0o600))
	start := func(n int) *onboard {
		return s.likeCompose(url, "--clock", clock, "--params", params, "--journal-dir", filepath.Join(dir, strconv.Itoa(n)))
	}
	processes := []*onboard{start(0), start(1), start(2)}
	f := &traffic{conn: s.connect("admin", url), trains: 200, latest: map[string]*pb.Status{}}
	if clock == "wall" && !strict {
		f.trains = 20
	}
	sub, err := f.conn.Subscribe(wire.Subject(wire.AnyTrain, wire.AllOutputs), f.receive)
	require.NoError(t, err)
	require.NoError(t, sub.SetPendingLimits(-1, -1))

	stop, began, lastS := make(chan struct{}), time.Now(), 0.0
	var sender sync.WaitGroup
	sender.Go(func() {
		for ticks := time.Tick(100 * time.Millisecond); ; lastS = time.Since(began).Seconds() {
			assert.NoError(t, f.send(lastS))
			select {
			case <-stop:
				return
			case <-ticks:
			}
		}
	})
	stopSending := sync.OnceFunc(func() { close(stop); sender.Wait() })
	defer stopSending()
	eventually(t, "every train to run", func() bool { return f.allAt(20) })

	for n, p := range processes {
		p.stop()
		assert.NotContains(t, p.log(), "Violation")
		processes[n] = start(n)
	}
	stopSending()
	eventually(t, "the last odometry", func() bool { return f.allAt(20 * lastS) })
	require.NoError(t, sub.Unsubscribe())
	f.mu.Lock()
	defer f.mu.Unlock()
	require.Empty(t, f.faults)
	t.Logf("the longest time without a status in a handover was %v", f.longest)
	if strict {
		assert.Less(t, f.longest, time.Second)
	}
	for _, p := range processes {
		p.signal(syscall.SIGTERM)
	}
	for _, p := range processes {
		require.NoError(t, p.Wait())
	}
	for id, got := range verifyAll(t, dir) {
		assert.Equal(t, [2]int{f.odometries, f.signals}, got, "train %s has each input in one journal", id)
	}
}

// verifyAll verifies the journals of several processes, and counts each train's odometries and balises.
func verifyAll(t *testing.T, dir string) map[string][2]int {
	paths, err := filepath.Glob(filepath.Join(dir, "*", "*.journal"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	counts := map[string][2]int{}
	for _, path := range paths {
		r, err := replay.Open(path)
		require.NoError(t, err)
		result, err := replay.Verify(r)
		require.NoError(t, err)
		require.Empty(t, result.Differences, path)
		require.False(t, r.Cut() || r.Missing() > 0, path)
		require.NoError(t, r.Close())

		r, err = replay.Open(path)
		require.NoError(t, err)
		count := counts[r.Header().TrainID]
		for step, err := r.Next(); err == nil; step, err = r.Next() {
			if count[1] += len(step.Input.Balises); step.Input.Odometry != nil {
				count[0]++
			}
		}
		counts[r.Header().TrainID] = count
		require.NoError(t, r.Close())
	}
	return counts
}

func TestAHandoverAnswersEachRequestOnceAndKeepsATrip(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	conn := s.connect("admin", url)
	first := s.likeCompose(url, "--train-id", "idle,left,lockstep,tripped")
	tripped, left, lockstep := &driver{t: t, conn: conn, id: "tripped"}, &driver{t: t, conn: conn, id: "left"}, &driver{t: t, conn: conn, id: "lockstep"}
	left.step("green")
	tripped.step("green")
	requireTripped(t, tripped.step("red"))
	session := lockstep.step("green").Session
	second := s.likeCompose(url, "--train-id", "idle,lockstep,tripped")
	idle, ofLeft := listen(t, conn, wire.Subject("idle", wire.TopicStatus)), listen(t, conn, wire.Subject("left", wire.TopicStatus))
	replies, err := conn.SubscribeSync("_INBOX.lockstep.*")
	require.NoError(t, err)

	first.signal(syscall.SIGTERM)
	for seq, after := 2, 0; after < 20; seq++ {
		// The train creeps, so that it reaches no signal however long the handover takes.
		timeS := 1 + float64(seq)/1e4
		odometry, err := proto.Marshal(&pb.Odometry{TimeS: &timeS, OdometerM: new(20 * timeS), SpeedKmh: new(72.0)})
		require.NoError(t, err)
		inbox := fmt.Sprint("_INBOX.lockstep.", seq)
		require.NoError(t, conn.PublishRequest(wire.Subject("lockstep", wire.TopicOdometry), inbox, odometry))
		msg, err := replies.NextMsg(patience)
		require.NoError(t, err)
		require.Equal(t, inbox, msg.Subject)
		var reply pb.Reply
		require.NoError(t, proto.Unmarshal(msg.Data, &reply))
		requireBrake(t, pb.Brake_BRAKE_RELEASED, reply.Status)
		if reply.Status.Session > session {
			after++
		}
	}
	require.NoError(t, first.Wait())
	requireTripped(t, tripped.step(""))
	eventually(t, "three handovers", func() bool { return second.metric("handovers_total") == 3 })
	eventually(t, "the brake of the train that nobody takes", func() bool {
		all := ofLeft.statuses(t)
		return len(all) > 0 && all[len(all)-1].Ended
	})
	for _, status := range idle.statuses(t) {
		requireBrake(t, pb.Brake_BRAKE_HELD, status)
	}
}

func TestAFullSharedFleetSaysSo(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	conn := s.connect("admin", url)
	a, b := s.likeCompose(url, "--max-trains", "1"), s.likeCompose(url, "--max-trains", "1")
	for _, id := range []string{"r1", "r2"} {
		eventually(t, "a place for "+id, func() bool { return ask(t, conn, id, wire.TopicTrain, trainJSON).Status != nil })
	}
	refusal := ask(t, conn, "r3", wire.TopicTrain, trainJSON)
	assert.Nil(t, refusal.Status)
	assert.Contains(t, refusal.Error, "limit of 1 trains, and no process that shares the fleet has taken this one")
	eventually(t, "the log", func() bool { return strings.Contains(a.log()+b.log(), `"train":"r3"`) })
	const refused = `inputs_dropped_total{reason="train_refused"}`
	assert.Positive(t, a.metric(refused)+b.metric(refused))
}

func TestAProcessWithAnotherClockIsRefusedUnlessTheOthersAreDead(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	first := s.likeCompose(url)
	output, err := s.command("onboard", url, "run", "--share", "--no-journal", "--clock", "wall").CombinedOutput()
	require.Error(t, err)
	assert.Regexp(t, "this process has --clock wall, and .* with --clock sim", string(output))
	first.kill()
	s.likeCompose(url, "--clock", "wall")
}

func TestAProcessThatSharesLeavesATrainToOneThatDoesNot(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	alone := s.likeSystemd(url, "--train-id", "r1")
	d := &driver{t: t, conn: s.connect("admin", url), id: "r1"}
	d.step("green")
	requireTripped(t, d.step("red"))
	sharing := s.likeCompose(url, "--train-id", "r1")
	sharing.awaitLog("another service commands the train already")
	alone.stop()
	requireTripped(t, d.step(""))
}
