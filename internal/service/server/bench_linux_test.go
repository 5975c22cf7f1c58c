package server

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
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
	require.Equal(b, "released", t.journey.decision.Brake.String())
	t.shutDown()
}
