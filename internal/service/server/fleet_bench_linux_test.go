package server

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"net"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// BenchmarkFleet runs trains at 10 Hz on the wall clock against a real "onboard run"
// with journals on, a round of all trains to an iteration. Use -benchtime 300x for
// half a minute.
func BenchmarkFleet(b *testing.B) {
	for _, trains := range []int{500, 2500, 5000, 7500, 10_000} {
		b.Run(fmt.Sprint("embedded/", trains), func(b *testing.B) { benchmarkFleet(b, trains, "--broker", "127.0.0.1:0") })
	}
	b.Run("separate/5000", func(b *testing.B) { benchmarkFleet(b, 5000, "--nats", startBrokerProcess(b).NATS) })
}

func benchmarkFleet(b *testing.B, trains int, brokerFlag, broker string) {
	p := startProcess(b, brokerFlag, broker, "--journal-dir", b.TempDir(), "--max-trains", strconv.Itoa(trains))
	idleKB, _ := p.residentKB()
	// The load shares the processors, so it keeps to one thread, which does not spin.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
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
}

const (
	fleetPeriod     = 100 * time.Millisecond
	fleetJoinRounds = 30
	// Each period's trains speak in this many groups, evenly spaced.
	fleetGroups = 50
)

// fleetLoad shares the processors with the service, so it does no more than it must:
// it speaks NATS's text protocol itself, and decodes three fields of a Status.
type fleetLoad struct {
	b      *testing.B
	conn   net.Conn
	began  time.Time
	rounds int
	trains []loadedTrain
	step   wire.Buffer
	batch  []byte
	sent   int64

	answered, measuredFrom atomic.Int64
	mu                     sync.Mutex
	times                  []time.Duration
	brakes                 int
}

type loadedTrain struct {
	cruise
	publish string
	// due is when each recent input should have left, so that a sender that runs late counts against the result.
	due      [64]atomic.Int64
	answered uint64
	braked   bool
}

// field returns the value of one field of an encoded message.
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
	conn, err := new(net.Dialer).DialContext(b.Context(), "tcp", strings.TrimPrefix(url, "nats://"))
	require.NoError(b, err)
	f := &fleetLoad{b: b, conn: conn, trains: make([]loadedTrain, trains), began: time.Now()}
	f.measuredFrom.Store(math.MaxInt64)
	for i := range f.trains {
		f.trains[i].publish = "PUB " + wire.Subject(strconv.Itoa(i), wire.TopicStep) + " "
	}
	_, err = fmt.Fprintf(conn, "CONNECT {\"verbose\":false}\r\nSUB %s 1\r\n", wire.Subject(wire.AnyTrain, wire.TopicStatus))
	require.NoError(b, err)
	var reader sync.WaitGroup
	reader.Go(f.read)
	b.Cleanup(func() { _ = conn.Close(); reader.Wait() })
	return f
}

// read goes on until the connection ends. What it misses then counts as unanswered.
func (f *fleetLoad) read() {
	in := bufio.NewReaderSize(f.conn, 1<<20)
	for {
		line, err := in.ReadSlice('\n')
		switch {
		case err != nil:
			return
		case bytes.HasPrefix(line, []byte("PING")):
			_, _ = io.WriteString(f.conn, "PONG\r\n")
		case bytes.HasPrefix(line, []byte("MSG ")):
			size, _ := strconv.Atoi(string(line[bytes.LastIndexByte(line, ' ')+1 : len(line)-2]))
			status, err := in.Peek(size)
			if err != nil {
				return
			}
			f.hear(status)
			_, _ = in.Discard(size + 2)
		}
	}
}

func (f *fleetLoad) hear(status []byte) {
	now := time.Since(f.began)
	const trainID, decision, brake, odometryStamp, stampSeq = 1, 4, 1, 7, 3
	i, _ := strconv.Atoi(string(field(status, trainID)))
	seq, _ := protowire.ConsumeVarint(field(field(status, odometryStamp), stampSeq))
	command, _ := protowire.ConsumeVarint(field(field(status, decision), brake))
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
}

// round sends one input for each train that has joined.
func (f *fleetLoad) round(joined int) {
	for group := range fleetGroups {
		due := time.Duration(f.rounds)*fleetPeriod + time.Duration(group)*fleetPeriod/fleetGroups
		time.Sleep(due - time.Since(f.began))
		f.batch = f.batch[:0]
		for i := group; i < joined; i += fleetGroups {
			f.addInput(i, due)
		}
		if _, err := f.conn.Write(f.batch); err != nil {
			f.b.Fatal(err)
		}
	}
	f.rounds++
}

func (f *fleetLoad) addInput(i int, due time.Duration) {
	t := &f.trains[i]
	// Trains start at different places, so that they do not all pass a balise at once.
	in := t.at(float64(t.odometry.Stamp.Seq)/10 + float64(i%499)/10)
	t.due[in.Odometry.Stamp.Seq%uint64(len(t.due))].Store(int64(due))
	var err error
	if f.step, err = f.step[:0].Step(in); err != nil {
		f.b.Fatal(err)
	}
	f.batch = strconv.AppendInt(append(f.batch, t.publish...), int64(len(f.step)), 10)
	f.batch = append(append(append(f.batch, "\r\n"...), f.step...), "\r\n"...)
	f.sent++
}
