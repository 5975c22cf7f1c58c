package service

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/bus"
	"github.com/vialibera/vialibera/internal/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func percentile(times []time.Duration, p int) float64 {
	slices.Sort(times)
	return float64(times[(len(times)-1)*p/100])
}

// BenchmarkRoundTrip times an input published until its decision is received, with
// the journal on. Turn and turn about, it times a bare echo of the same bytes
// through the same broker.
func BenchmarkRoundTrip(b *testing.B) {
	for _, c := range []struct {
		name          string
		replyTo, hear string
	}{
		{"status", "", wire.Subject("t1", wire.TopicStatus)},
		{"request", "_INBOX.bench", "_INBOX.bench"},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := newRig(b, named("t1"))
			echo := connect(b, r.url).conn
			_, err := echo.Subscribe("echo.in", func(m *nats.Msg) { _ = echo.Publish(cmp.Or(m.Reply, "echo.out"), m.Data) })
			require.NoError(b, err)
			answers := make(chan *nats.Msg, 64)
			for _, subject := range []string{c.hear, "echo.out"} {
				_, err = r.conn.ChanSubscribe(subject, answers)
				require.NoError(b, err)
			}
			require.NoError(b, errors.Join(echo.Flush(), r.conn.Flush()))

			var (
				train        cruise
				encoder      wire.StepEncoder
				status       pb.Status
				ours, theirs []time.Duration
				request      = nats.Msg{Reply: c.replyTo}
				stepSubject  = wire.Subject("t1", wire.TopicStep)
			)
			roundTrip := func(subject string, fits func(*nats.Msg) bool) time.Duration {
				request.Subject = subject
				began := time.Now()
				require.NoError(b, r.conn.PublishMsg(&request))
				for {
					answer := <-answers
					if took := time.Since(began); fits(answer) {
						return took
					}
				}
			}
			for i := 0; b.Loop(); i++ {
				request.Data, err = proto.MarshalOptions{}.MarshalAppend(request.Data[:0], encoder.Step(train.at(float64(i)/10)))
				require.NoError(b, err)
				ours = append(ours, roundTrip(stepSubject, func(m *nats.Msg) bool {
					return c.replyTo != "" || proto.Unmarshal(m.Data, &status) == nil && status.OdometryStamp.GetSeq() == uint64(i+1)
				}))
				theirs = append(theirs, roundTrip("echo.in", func(m *nats.Msg) bool { return bytes.Equal(m.Data, request.Data) }))
			}
			requireBrake(b, pb.Brake_BRAKE_RELEASED, r.ask(wire.TopicStep, "{}"))
			b.ReportMetric(0, "ns/op")
			for _, p := range []int{50, 99} {
				b.ReportMetric(percentile(ours, p)/1e3, fmt.Sprintf("p%d-µs", p))
				b.ReportMetric(percentile(theirs, p)/1e3, fmt.Sprintf("p%d-echo-µs", p))
				b.ReportMetric(percentile(ours, p)/percentile(theirs, p), fmt.Sprintf("p%d-ratio", p))
			}
		})
	}
}

// residentKB is the process's resident memory, now and at its peak.
func (p *process) residentKB() (now, peak float64) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid))
	require.NoError(p.t, err)
	for name, value := range map[string]*float64{"VmRSS:": &now, "VmHWM:": &peak} {
		_, rest, _ := strings.Cut(string(status), name)
		_, err = fmt.Sscan(rest, value)
		require.NoError(p.t, err)
	}
	return now, peak
}

// BenchmarkFleet runs trains at 10 Hz on the wall clock against a real "onboard run"
// with its embedded broker and journals on, a round of all trains to an iteration.
// Use -benchtime 300x for half a minute.
func BenchmarkFleet(b *testing.B) {
	for _, trains := range []int{500, 2500, 5000} {
		b.Run(strconv.Itoa(trains), func(b *testing.B) {
			p := startProcess(b, "--broker", "127.0.0.1:0", "--journal-dir", b.TempDir())
			idleKB, _ := p.residentKB()
			f := newFleetLoad(b, p.NATS, trains)
			// Trains join over some seconds, as a thousand journals cannot be created at once.
			for round := range fleetJoinRounds {
				f.round((round + 1) * trains / fleetJoinRounds)
			}
			// The measure is of a running fleet, once its state files are written.
			for range fleetJoinRounds {
				f.round(trains)
			}
			f.measuredFrom.Store(int64(time.Since(f.began)))
			cpuS, warmUp := p.metric("process_cpu_seconds_total"), f.sent
			for b.Loop() {
				f.round(trains)
			}
			cpuS = p.metric("process_cpu_seconds_total") - cpuS
			for deadline := time.Now().Add(time.Second); f.answered.Load() < f.sent && time.Now().Before(deadline); {
				time.Sleep(time.Millisecond)
			}
			_, peakKB := p.residentKB()

			f.mu.Lock()
			defer f.mu.Unlock()
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(percentile(f.times, 50)/1e6, "p50-ms")
			b.ReportMetric(percentile(f.times, 99)/1e6, "p99-ms")
			b.ReportMetric(float64(f.sent-warmUp)/b.Elapsed().Seconds(), "inputs/s")
			b.ReportMetric(float64(f.sent-f.answered.Load()), "unanswered")
			b.ReportMetric(float64(f.brakes), "braked")
			b.ReportMetric(p.metric("vialibera_journal_steps_dropped_total"), "unjournaled")
			b.ReportMetric((peakKB-idleKB)/float64(trains), "kB/train")
			b.ReportMetric(cpuS*1e6/float64(f.sent-warmUp), "cpu-µs/input")
		})
	}
}

const (
	fleetPeriod     = 100 * time.Millisecond
	fleetJoinRounds = 30
	// Each period's trains speak in this many groups, evenly spaced.
	fleetGroups = 50
)

type fleetLoad struct {
	b       *testing.B
	conn    *nats.Conn
	began   time.Time
	rounds  int
	trains  []loadedTrain
	encoder wire.StepEncoder
	buffer  []byte
	sent    int64

	answered, measuredFrom atomic.Int64
	mu                     sync.Mutex
	times                  []time.Duration
	brakes                 int
}

type loadedTrain struct {
	cruise
	subject string
	// due is when each recent input should have left, so that a sender that runs late counts against the result.
	due      [64]atomic.Int64
	answered uint64
	braked   bool
}

// field returns the value of one field of an encoded message. The load shares the
// processors with the service, so it decodes no more than it needs.
func field(message []byte, wanted protowire.Number) []byte {
	for len(message) > 0 {
		number, kind, size := protowire.ConsumeField(message)
		if size < 0 {
			break
		}
		if number == wanted {
			value := message[protowire.SizeTag(number):size]
			if kind == protowire.BytesType {
				value, _ = protowire.ConsumeBytes(value)
			}
			return value
		}
		message = message[size:]
	}
	return nil
}

func newFleetLoad(b *testing.B, url string, trains int) *fleetLoad {
	f := &fleetLoad{b: b, conn: connect(b, url).conn, trains: make([]loadedTrain, trains)}
	f.measuredFrom.Store(math.MaxInt64)
	for i := range f.trains {
		f.trains[i].subject = wire.Subject(strconv.Itoa(i), wire.TopicStep)
	}
	_, err := f.conn.Subscribe(wire.Subject(wire.AnyTrain, wire.TopicStatus), func(m *nats.Msg) {
		now := time.Since(f.began)
		const trainID, decision, brake, odometryStamp, stampSeq = 1, 4, 1, 7, 3
		i, _ := strconv.Atoi(string(field(m.Data, trainID)))
		seq, _ := protowire.ConsumeVarint(field(field(m.Data, odometryStamp), stampSeq))
		command, _ := protowire.ConsumeVarint(field(field(m.Data, decision), brake))
		t := &f.trains[i]
		if seq <= t.answered {
			return
		}
		f.mu.Lock()
		defer f.mu.Unlock()
		if due := t.due[seq%uint64(len(t.due))].Load(); due >= f.measuredFrom.Load() {
			f.times = append(f.times, now-time.Duration(due))
		}
		if !t.braked && command != uint64(pb.Brake_BRAKE_RELEASED) {
			t.braked = true
			f.brakes++
		}
		t.answered = seq
		f.answered.Add(1)
	})
	require.NoError(b, errors.Join(err, f.conn.Flush()))
	f.began = time.Now()
	return f
}

// round sends one input for each train that has joined.
func (f *fleetLoad) round(joined int) {
	for group := range fleetGroups {
		due := time.Duration(f.rounds)*fleetPeriod + time.Duration(group)*fleetPeriod/fleetGroups
		time.Sleep(due - time.Since(f.began))
		for i := group; i < joined; i += fleetGroups {
			t := &f.trains[i]
			// Trains start at different places, so that they do not all pass a balise at once.
			in := t.at(float64(t.odometry.Stamp.Seq)/10 + float64(i%499)/10)
			t.due[in.Odometry.Stamp.Seq%uint64(len(t.due))].Store(int64(due))
			var err error
			if f.buffer, err = (proto.MarshalOptions{}).MarshalAppend(f.buffer[:0], f.encoder.Step(in)); err == nil {
				err = f.conn.Publish(t.subject, f.buffer)
			}
			if f.sent++; err != nil {
				f.b.Fatal(err)
			}
		}
	}
	f.rounds++
}

// BenchmarkDay plays 24 hours at 10 Hz into a real "onboard run" with its embedded
// broker, and reports its resident memory and its journal's size. Use -benchtime 1x.
func BenchmarkDay(b *testing.B) {
	const stepsPerHour, stepsPerRequest = 36_000, 20
	for b.Loop() {
		p := startProcess(b, "--broker", "127.0.0.1:0", "--clock", "sim", "--journal-dir", b.TempDir())
		client, err := bus.NewClient(connect(b, p.NATS).conn, "t1")
		require.NoError(b, err)
		w := watcher{Client: client, t: b}
		var c cruise
		for i := 1; i <= 24*stepsPerHour; i++ {
			if in := c.at(float64(i) / 10); i%stepsPerRequest == 0 {
				w.requireRunning(in)
			} else if err := w.Publish(in); err != nil {
				b.Fatal(err)
			}
			if hour := i / stepsPerHour; i%stepsPerHour == 0 && (hour == 2 || hour%12 == 0) {
				nowKB, _ := p.residentKB()
				b.ReportMetric(nowKB/1e3, fmt.Sprintf("MB-at-%02dh", hour))
			}
		}
		_, peakKB := p.residentKB()
		b.ReportMetric(peakKB/1e3, "MB-peak")
		b.ReportMetric(p.metric("vialibera_journal_disk_bytes")/1e6, "journal-MB")
		require.Zero(b, p.metric("vialibera_journal_steps_dropped_total"))
	}
}

// BenchmarkInput is the service's own work for one odometry message: decoding, the
// step, the journal and the Status.
func BenchmarkInput(b *testing.B) {
	r := newRig(b)
	t := newTrain(r.service, "t1", nil)
	var c cruise
	var encoder wire.StepEncoder
	m := message{topic: wire.TopicStep}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		m.data, _ = proto.MarshalOptions{}.MarshalAppend(m.data[:0], encoder.Step(c.at(float64(i)/10)))
		t.handle(&m)
	}
	require.Equal(b, "released", t.trip.decision.Brake.String())
	t.shutDown()
}
