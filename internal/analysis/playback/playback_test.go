package playback

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

// collector keeps the reports of a file's runs.
type collector struct {
	options report.Options
	reports []*report.Report
}

func (c *collector) begin(string) (report.Options, error) { return c.options, nil }

func (c *collector) end(r *report.Report) error {
	c.reports = append(c.reports, r)
	return nil
}

// playFirst returns the report of a file's first run.
func playFirst(ctx context.Context, r io.Reader, o Options, out report.Options) (*report.Report, error) {
	c := &collector{options: out}
	err := playAll(ctx, r, o, c)
	return append(c.reports, nil)[0], err
}

func play(t *testing.T, content string, o Options) outcome {
	t.Helper()
	var lines bytes.Buffer
	_, err := playFirst(t.Context(), strings.NewReader(content), o, report.Options{JSON: &lines})
	require.NoError(t, err)
	return parseOutcome(t, lines.Bytes())
}

func parseLine(t testing.TB, text string) *line.Line {
	t.Helper()
	l, err := line.Parse("line.yaml", []byte(text))
	require.NoError(t, err)
	return l
}

const (
	slowStretch = "speeds: [{at_m: 0, kmh: 100}, {at_m: 5000, kmh: 60}, {at_m: 6000, kmh: 100}]\n"
	redAt3200   = "speeds: [{at_m: 0, kmh: 140}]\nsignals: [{id: d, at_m: 2000, kind: distant, aspect: green}, {id: A, at_m: 3200, kind: main, aspect: red}]\n"
)

func TestStartLaysTheTripAlongTheLine(t *testing.T) {
	l, startM := parseLine(t, slowStretch), 5200.0
	for _, content := range []string{"time_s,speed_kmh\n0,72\n10,72\n", "time_s,position_m\n0,100\n10,300\n"} {
		play(t, content, Options{Line: l}).requireBrake(t, "")
		play(t, content, Options{Line: l, StartM: &startM}).requireBrake(t, "line-speed 5200 5200")
	}
}

func TestStopSignalBehindTheStartBindsUpToTheNextMain(t *testing.T) {
	l := parseLine(t, "speeds: {at_m: 0, kmh: 120}\nsignals: [{at_m: 1000, aspect: red}, {at_m: 3000, aspect: green}, {at_m: 6000}]")
	within := play(t, writeTrip("1500@100 2000@100"), Options{Line: l})
	within.requireBrake(t, "override 1500 1500")
	require.Contains(t, within.output, "begins beyond a signal that the line has at stop")
	for _, trip := range []string{"3050@100 4000@100", "4000@100 5000@100"} {
		beyond := play(t, writeTrip(trip), Options{Line: l})
		beyond.requireBrake(t, "")
		require.NotContains(t, beyond.output, "The run")
	}
}

func TestTripThatMeetsNoSignalIsPointedOut(t *testing.T) {
	l := parseLine(t, redAt3200)
	require.Contains(t, play(t, writeTrip("0@50 500@50"), Options{Line: l}).output, "meets no signal")
	require.Contains(t, play(t, writeTrip("120000@20 120500@20"), Options{Line: l}).output, "meets no signal")
	require.NotContains(t, play(t, writeTrip("1900@50 2100@50"), Options{Line: l}).output, "meets no signal")
}

func TestPositionsThatCountDownNeedAStart(t *testing.T) {
	const content = "time_s,km,speed_kmh\n0,50,72\n10,49.8,72\n20,49.6,72\n"
	l, startM := parseLine(t, slowStretch), 0.0
	_, err := playFirst(t.Context(), strings.NewReader(content), Options{Line: l}, report.Options{})
	require.ErrorContains(t, err, "--start")
	play(t, content, Options{Line: l, StartM: &startM}).requireBrake(t, "")
}

func TestWithoutALineOnlyTheTrainsMaximumHolds(t *testing.T) {
	train := trainfile.DefaultTrain()
	train.MaxKmh = 200
	play(t, writeTrip("0@0 wait=5 9000@204 12000@204"), Options{Train: &train}).requireBrake(t, "")
	play(t, writeTrip("0@200 1000@210"), Options{Train: &train}).requireBrake(t, "train-speed 490 520")
	play(t, writeTrip("500@0 wait=3 450@20 400@0 wait=3"), Options{}).requireBrake(t, "")
}

func TestCodesWithoutALine(t *testing.T) {
	train := trainfile.DefaultTrain()
	train.MaxKmh, train.Brakes.BrakedPercent = 200, 200
	for trip, brake := range map[string]string{
		"keys code=270 0@72 500@72 code=180 900@72":                                  "code-acknowledgement 560 580",
		"keys code=270 0@72 500@72 code=180 540@72 RIC 900@72":                       "",
		"code=75 0@25 300@25 code=AC 400@25":                                         "code-trip 300 310",
		"code=75 0@25 200@25 SR 300@25 code=AC 400@25":                               "",
		"code=270 0@170 3000@190":                                                    "code-speed 2200 2300",
		"code=180 0@140 500@140 code=75 1400@140 2700@28 2800@0":                     "",
		"keys code=AC 0@140 500@140 code=270 1000@140 code=AC 9000@190":              "",
		"code=180 0@100 500@100 code=120 1700@60 code=AC 2500@60 9000@120":           "",
		"code=120 0@60 500@60 code=AC 7000@120 code=270 8000@120 code=180 20000@120": "",
	} {
		t.Run(trip, func(t *testing.T) {
			got := play(t, writeTrip(trip), Options{Train: &train})
			got.requireBrake(t, brake)
			require.Contains(t, got.output, "codes are supervised too")
		})
	}
}

func TestRecordedLimitHoldsFromItsSampleToItsSample(t *testing.T) {
	const header = "time_s,position_m,speed_kmh,speed_limit_kmh\n"
	play(t, header+"0,0,72,80\n10,150,36,40\n20,250,36,40\n30,400,72,80\n", Options{}).requireBrake(t, "")
	play(t, header+"0,0,72,80\n10,200,72,40\n", Options{}).requireBrake(t, "line-speed 200 200")
}

func TestRecordedBrakeOverridesTheInferredOne(t *testing.T) {
	l := parseLine(t, slowStretch)
	const run = "4000@100 4500@100 4980@60 5200@60"
	play(t, writeTrip(run), Options{Line: l}).requireBrake(t, "")
	// This file shows the brake at its start, and off while the train slows.
	recorded := rewrite("time_s,position_m,speed_kmh,brake", run, func(timeS, positionM, kmh float64) string {
		return fmt.Sprintf("%.2f,%.2f,%.2f,%t", timeS, positionM, kmh, timeS == 0)
	})
	play(t, recorded, Options{Line: l}).requireBrake(t, "line-speed 4500 4980")
}

func TestJumpOverARedSignal(t *testing.T) {
	l := parseLine(t, redAt3200)
	const start = "time_s,position_m,speed_kmh\n0,2500,36\n1,2510,36\n2,3520,36\n"
	play(t, start+"3,2530,36\n4,2540,36\n", Options{Line: l}).requireBrake(t, "")
	lasting := play(t, start+"3,3530,36\n4,3540,36\n", Options{Line: l})
	lasting.requireBrake(t, "signal-passed 3200 3220")
	require.InDelta(t, 40, lasting.summary.DistanceM, 0)
}

func TestGapNeitherEndsNorStartsAnEpisode(t *testing.T) {
	got := play(t, writeTrip("0@150 500@150 gap 2000@170 resume 2500@170"), Options{Train: new(trainfile.DefaultTrain())})
	require.Len(t, got.brakes, 1)
}

func TestSmallChangeBetweenSparseSamplesIsNoSurge(t *testing.T) {
	// At 100 km/h the emergency curve is at 4 570 m, and earlier for a train that gathers speed.
	const content = "time_s,position_m,speed_kmh\n0,4000,99.9\n10,4277,99.9\n20,4554,100\n"
	play(t, content, Options{Line: parseLine(t, slowStretch)}).requireBrake(t, "")
}

func TestVigilanceIsAssumedWithoutKeys(t *testing.T) {
	params := supervisor.DefaultParams()
	params.Vigilance = true
	play(t, writeTrip("0@72 3000@72"), Options{Params: &params}).requireBrake(t, "")
	play(t, writeTrip("keys 0@72 3000@72"), Options{Params: &params}).requireBrake(t, "vigilance 1200 1210")
}

func TestRSCKey(t *testing.T) {
	plain := parseLine(t, "speeds: [{at_m: 0, kmh: 140}]\n")
	play(t, writeTrip("code=270 0@72 100@72 RSC 500@72 code=AC 900@72"), Options{Line: plain}).requireBrake(t, "code-lost 520 540")
	play(t, writeTrip("code=270 0@72 100@72 RSC 400@72 RSC 500@72 code=AC 900@72"), Options{Line: plain}).requireBrake(t, "")

	unannounced := parseLine(t, "speeds: [{at_m: 0, kmh: 140}]\ncoded: [{from_m: 500, to_m: 4000, unannounced: true}]\n"+
		"signals: [{id: A, at_m: 1000, kind: main, aspect: green}, {id: B, at_m: 2500, kind: main, aspect: yellow}, {id: C, at_m: 3800, kind: main, aspect: {0: red, 140: green}}]\n")
	play(t, writeTrip("0@72 5000@72"), Options{Line: unannounced}).requireBrake(t, "")
}

func TestCancelledContextEndsAReplay(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := playFirst(ctx, strings.NewReader(writeTrip("0@72 100@72")), Options{}, report.Options{})
	require.ErrorIs(t, err, context.Canceled)
}

// journalAt120 records a train allowed 140 km/h doing 120.
func journalAt120(t *testing.T) []byte {
	t.Helper()
	var file bytes.Buffer
	params, train := supervisor.DefaultParams(), trainfile.DefaultTrain()
	writer, err := replay.NewWriter(&file, "R1", params)
	require.NoError(t, err)
	core, err := supervisor.New(params)
	require.NoError(t, err)
	bare := bareLine{lengthM: train.Brakes.LengthM}
	for i := range 100 {
		at := instant{timeS: float64(i) * 0.3, positionM: float64(i) * 10, limitKmh: 140}
		in := supervisor.Input{TimeS: at.timeS, Train: &train, Odometry: &supervisor.Odometry{OdometerM: at.positionM, SpeedKmh: 120}}
		bare.tell(at, &in, false)
		require.NoError(t, writer.Write(&in, core.Step(&in)))
	}
	require.NoError(t, writer.Close())
	return file.Bytes()
}

func TestJournal(t *testing.T) {
	journal := journalAt120(t)
	recorded := play(t, string(journal), Options{})
	recorded.requireBrake(t, "")
	require.InDelta(t, 990, recorded.summary.DistanceM, 0)

	train, params := trainfile.DefaultTrain(), supervisor.DefaultParams()
	train.MaxKmh, params.UncodedKmh = 100, 110
	play(t, string(journal), Options{Train: &train}).requireBrake(t, "train-speed 0 0")
	play(t, string(journal), Options{Params: &params}).requireBrake(t, "code-speed 0 100")

	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(journal)
	require.NoError(t, errors.Join(err, w.Close()))
	require.Equal(t, recorded, play(t, packed.String(), Options{}))

	require.Equal(t, 1, play(t, string(journal[:len(journal)/2]), Options{}).summary.DataFaults)
	journal[len(journal)/2] ^= 1
	r, err := playFirst(t.Context(), bytes.NewReader(journal), Options{}, report.Options{})
	require.ErrorIs(t, err, replay.ErrDamaged)
	require.Equal(t, 1, r.Summary.DataFaults)
	require.InDelta(t, 400, r.Summary.DistanceM, 200)
}

func startService(t *testing.T, clock server.Clock) *bus.Client {
	t.Helper()
	running, err := server.StartEmbedded(server.Config{Params: supervisor.DefaultParams(), Clock: clock, Trains: []string{"R1"}})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, running.Close()) })
	conn, err := bus.Connect(running.NATS, "test")
	require.NoError(t, err)
	t.Cleanup(conn.Close)
	client, err := bus.NewClient(conn, "R1")
	require.NoError(t, err)
	return client
}

func TestServiceGivesTheSameBrakes(t *testing.T) {
	client, l := startService(t, server.Sim), parseLine(t, slowStretch)
	content := writeTrip("4000@100 4200@108 4400@95 5100@95")
	here := play(t, content, Options{Line: l})
	require.Len(t, here.brakes, 2)
	// The second trip finds the service ready for it.
	for _, rate := range []float64{0, 1000} {
		s := &Service{Client: client, Rate: rate}
		require.Equal(t, here.brakes, play(t, content, Options{Line: l, Service: s}).brakes)
		require.NoError(t, s.End(t.Context()))
	}
}

func TestServiceOnTheWallClockTakesRealSpeedOnly(t *testing.T) {
	o := Options{Service: &Service{Client: startService(t, server.Wall), Rate: 10}}
	_, err := playFirst(t.Context(), strings.NewReader(writeTrip("0@72 100@72")), o, report.Options{})
	require.ErrorContains(t, err, "--clock sim")
}

// longTrip writes a run at 90 km/h and 10 Hz, as it is read.
type longTrip struct {
	rows, row int
	pending   []byte
	// atRow is called with each row's number.
	atRow func(int)
}

func (l *longTrip) Read(p []byte) (int, error) {
	if l.row == 0 {
		l.pending = []byte("time_s,position_m,speed_kmh\n")
	}
	for ; len(l.pending) < len(p) && l.row < l.rows; l.row++ {
		l.pending = fmt.Appendf(l.pending, "%d.%d,%d.%d,90\n", l.row/10, l.row%10, l.row*25/10, l.row*25%10)
		l.atRow(l.row)
	}
	if len(l.pending) == 0 {
		return 0, io.EOF
	}
	n := copy(p, l.pending)
	l.pending = append(l.pending[:0], l.pending[n:]...)
	return n, nil
}

// playLong replays a trip on a coded line with a signal every 1 350 m, writes its
// report, and returns the memory that was in use at its last row.
func playLong(tb testing.TB, l *line.Line, km int) (liveMB float64) {
	tb.Helper()
	content := &longTrip{rows: km*400 + 1}
	content.atRow = func(row int) {
		if row == content.rows-1 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			liveMB = float64(stats.HeapAlloc) / 1e6
		}
	}
	r, err := playFirst(tb.Context(), content, Options{Line: l}, report.Options{JSON: io.Discard})
	require.NoError(tb, err)
	require.NoError(tb, r.WriteHTML(io.Discard))
	require.InDelta(tb, km*1000, r.Summary.DistanceM, 0.01)
	require.Zero(tb, r.Summary.EmergencyBrakes)
	return liveMB
}

func longLine(tb testing.TB) *line.Line {
	tb.Helper()
	var text strings.Builder
	text.WriteString("speeds: [{at_m: 0, kmh: 140}]\ncoded: [{from_m: 0, to_m: 1001000}]\nsignals:\n")
	for atM := 1000; atM < 1_005_000; atM += 1350 {
		fmt.Fprintf(&text, "- {id: S%d, at_m: %[1]d, kind: main}\n", atM)
	}
	return parseLine(tb, text.String())
}

func TestMemoryDoesNotGrowWithTheTrip(t *testing.T) {
	l := longLine(t)
	// Keeping the 72 000 more samples would take over 7 MB.
	require.Less(t, playLong(t, l, 200)-playLong(t, l, 20), 5.0)
}

func BenchmarkReplay(b *testing.B) {
	l := longLine(b)
	for _, km := range []int{100, 1000} {
		b.Run(fmt.Sprintf("%dkm", km), func(b *testing.B) {
			liveMB := 0.0
			for b.Loop() {
				liveMB = playLong(b, l, km)
			}
			b.ReportMetric(liveMB, "live-MB")
		})
	}
}
