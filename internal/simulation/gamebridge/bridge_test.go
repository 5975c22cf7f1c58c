package gamebridge_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/gamebridge"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// rig is a host, and a game's connection to it over loopback.
type rig struct {
	t    testing.TB
	conn *nats.Conn
	stop func()
}

func start(t testing.TB, dir string, out io.Writer) *rig {
	broker, err := bus.StartBroker(bus.AnyPort)
	require.NoError(t, err)
	host, err := gamebridge.Start(gamebridge.Options{NATS: broker.Options(), Params: supervisor.DefaultParams(), Dir: dir, Out: out})
	require.NoError(t, err)
	conn, err := nats.Connect(broker.URL())
	require.NoError(t, err)
	r := &rig{t: t, conn: conn}
	r.stop = func() {
		if !conn.IsClosed() {
			conn.Close()
			require.NoError(t, host.Close())
			broker.Close()
		}
	}
	t.Cleanup(r.stop)
	return r
}

func (r *rig) request(subject string, data []byte) []byte {
	msg, err := r.conn.Request("vialibera.v1."+subject, data, time.Minute)
	require.NoError(r.t, err)
	return msg.Data
}

func (r *rig) ask(subject, json string) *pb.Reply {
	reply := new(pb.Reply)
	_, err := wire.Unmarshal(r.request(subject, []byte(json)), reply)
	require.NoError(r.t, err)
	return reply
}

// frame is one of a train at 18 km/h, with a red at 20 m.
func frame(timeS, frontM float64) string {
	signals := ""
	if frontM < 20 {
		signals = fmt.Sprintf(`{"distance_m":%v,"stop":true}`, 20-frontM)
	}
	return fmt.Sprintf(`{"odometry":{"time_s":%v,"odometer_m":%v,"speed_kmh":18},"ahead":{"signals":[%s]}}`, timeS, frontM, signals)
}

func (r *rig) passTheRed(id string) {
	assert.Equal(r.t, pb.Brake_BRAKE_RELEASED, r.ask(id+".game.frame", frame(0, 0)).Status.Decision.Brake)
	assert.Equal(r.t, pb.Mode_MODE_TRIPPED, r.ask(id+".game.frame", frame(5, 25)).Status.Decision.Mode)
}

func TestARunLeavesAJournalAndAReport(t *testing.T) {
	dir, out := t.TempDir(), new(bytes.Buffer)
	r := start(t, dir, out)
	r.passTheRed("r1")
	r.stop()
	for _, pattern := range []string{"r1_*.journal", "r1_*.html"} {
		files, err := filepath.Glob(filepath.Join(dir, pattern))
		require.NoError(t, err)
		assert.Len(t, files, 1, pattern)
	}
	assert.Regexp(t, `(?s)\?train=r1.*Assumed.*passed at stop.*a run has ended: .*1 emergency brake`, out.String())
}

func TestAMissingReportIsMadeByTheNextProcess(t *testing.T) {
	dir := t.TempDir()
	r := start(t, dir, io.Discard)
	r.passTheRed(gamebridge.DefaultTrainID)
	r.stop()
	pages, err := filepath.Glob(filepath.Join(dir, "*.html"))
	require.NoError(t, err)
	require.Len(t, pages, 1)
	require.NoError(t, os.Remove(pages[0]))
	start(t, dir, io.Discard).stop()
	assert.FileExists(t, pages[0])
}

func TestAJumpOnTheMoveIsNoWayOutOfABrake(t *testing.T) {
	r := start(t, t.TempDir(), io.Discard)
	r.passTheRed("game")
	assert.Equal(t, pb.Brake_BRAKE_EMERGENCY, r.ask("game.game.frame", frame(5.1, 9000)).Status.Decision.Brake)
	atRest := `{"odometry":{"time_s":6,"odometer_m":15000,"speed_kmh":0}}`
	assert.Equal(t, pb.Brake_BRAKE_RELEASED, r.ask("game.game.frame", atRest).Status.Decision.Brake)
}

func TestATripOutlastsARestartUnlessTheGameIsNew(t *testing.T) {
	for newRun, want := range map[bool]pb.Brake{false: pb.Brake_BRAKE_EMERGENCY, true: pb.Brake_BRAKE_RELEASED} {
		dir := t.TempDir()
		r := start(t, dir, io.Discard)
		r.passTheRed("game")
		r.stop()
		reply := start(t, dir, io.Discard).ask("game.game.frame", fmt.Sprintf(`{"odometry":{"time_s":9,"odometer_m":40,"speed_kmh":0},"new_run":%t}`, newRun))
		assert.Equal(t, want, reply.Status.Decision.Brake)
	}
}

func TestASaveHoldsWhatTheGameHasSeen(t *testing.T) {
	r := start(t, t.TempDir(), io.Discard)
	assert.Contains(t, string(r.request("a.game.save", []byte("{}"))), "no frame yet")
	r.ask("a.game.frame", frame(0, 0))
	saved := string(r.request("a.game.save", []byte("{}")))
	assert.Contains(t, r.ask("b.game.restore", `{"snapshot":"AAAAAAAA"}`).Error, "damaged")
	require.Empty(t, r.ask("b.game.restore", saved).Error)
	reply := r.ask("b.game.frame", frame(5, 25))
	assert.True(t, slices.ContainsFunc(reply.Events, func(e *pb.Event) bool { return e.Message == "signal 1 passed at stop" }), reply.Events)
}

func TestWhatCannotBeUsedIsAnsweredWithNoStatus(t *testing.T) {
	r := start(t, t.TempDir(), io.Discard)
	r.ask("a.game.frame", frame(0, 0))
	for subject, want := range map[string]string{"a.game.frame": `did you mean "ahead"`, "a.game.frames": "no such subject", "a!.game.frame": "train id"} {
		reply := r.ask(subject, `{"ahed":{}}`)
		assert.Contains(t, reply.Error, want)
		assert.Nil(t, reply.Status)
	}
	// Nothing was lost, and a frame may be binary.
	data, err := proto.Marshal(&pb.GameFrame{Odometry: &pb.Odometry{TimeS: new(5.0), OdometerM: new(25.0), SpeedKmh: new(18.0)}})
	require.NoError(t, err)
	reply := new(pb.Reply)
	require.NoError(t, proto.Unmarshal(r.request("a.game.frame", data), reply))
	assert.Equal(t, pb.Mode_MODE_TRIPPED, reply.Status.Decision.Mode)

	for i := range 15 {
		require.Empty(t, r.ask(fmt.Sprint(i, ".game.frame"), frame(0, 0)).Error)
	}
	assert.Contains(t, r.ask("more.game.frame", frame(0, 0)).Error, "16 trains")
	r.ask("a.game.frame", `{"end":true}`)
	assert.Empty(t, r.ask("more.game.frame", frame(0, 0)).Error)
}

// BenchmarkFrame times the round trip of a JSON frame over loopback, sent 60 times a second as
// a game does. Each lists eight signals and eight speeds, and the run is journalled.
//
//	go test ./internal/simulation/gamebridge -run '^$' -bench Frame -benchtime 3600x
func BenchmarkFrame(b *testing.B) {
	const hz, ms, spacingM = 60, 30.0, 1400
	r := start(b, b.TempDir(), io.Discard)
	ticks := time.NewTicker(time.Second / hz)
	defer ticks.Stop()
	var times []time.Duration
	for i := 0; b.Loop(); i++ {
		frontM := 1000 + ms*float64(i)/hz
		var signals, speeds []string
		for n := int(frontM/spacingM) + 1; len(signals) < 8; n++ {
			signals = append(signals, fmt.Sprintf(`{"distance_m":%.3f,"shows":"4"}`, float64(n)*spacingM-frontM))
			speeds = append(speeds, fmt.Sprintf(`{"distance_m":%.3f,"kmh":%d}`, float64(n)*spacingM-frontM, 120+10*(n%2)))
		}
		data := fmt.Appendf(nil, `{"odometry":{"time_s":%.3f,"odometer_m":%.3f,"speed_kmh":108},"train":{"length_m":160},"ahead":{"signals":[%s],"speeds":[%s]}}`,
			float64(i)/hz, frontM, strings.Join(signals, ","), strings.Join(speeds, ","))
		<-ticks.C
		began := time.Now()
		reply := r.request("game.game.frame", data)
		times = append(times, time.Since(began))
		require.Contains(b, string(reply), "BRAKE_RELEASED")
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op") // That would be the pace of the frames.
	b.ReportMetric(float64(times[len(times)/2].Microseconds()), "p50-µs")
	b.ReportMetric(float64(times[len(times)*99/100].Microseconds()), "p99-µs")
}
