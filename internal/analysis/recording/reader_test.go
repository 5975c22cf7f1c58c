package recording

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// recording is all that a Reader gave.
type recording struct {
	Info
	samples []Sample
}

func readAll(r io.Reader, o Options) (recording, error) {
	content, err := Unpack(r)
	if err != nil {
		return recording{}, err
	}
	reader, err := NewReader(content, o)
	if err != nil {
		return recording{}, err
	}
	return readRun(reader)
}

// tryRuns reads every run of a file.
func tryRuns(content string, o Options) (runs []recording, err error) {
	unpacked, err := Unpack(strings.NewReader(content))
	if err != nil {
		return nil, err
	}
	reader, err := NewReader(unpacked, o)
	for ; err == nil; err = reader.NextRun() {
		run, err := readRun(reader)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	if errors.Is(err, io.EOF) && len(runs) > 0 {
		return runs, nil
	}
	return nil, err
}

func readRuns(t *testing.T, content string) []recording {
	t.Helper()
	runs, err := tryRuns(content, Options{})
	require.NoError(t, err)
	return runs
}

func readRun(reader *Reader) (recording, error) {
	got := recording{Info: reader.Info()}
	for {
		s, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return got, nil
		} else if err != nil {
			return got, err
		}
		got.samples = append(got.samples, s)
	}
}

func read(t *testing.T, content string, columns ...string) recording {
	t.Helper()
	got, err := tryRead(content, columns...)
	require.NoError(t, err)
	return got
}

func tryRead(content string, columns ...string) (recording, error) {
	chosen, err := ParseColumns(columns)
	if err != nil {
		return recording{}, err
	}
	return readAll(strings.NewReader(content), Options{Columns: chosen})
}

func (r recording) last() Sample { return r.samples[len(r.samples)-1] }

func (r recording) topKmh() (kmh float64) {
	for _, s := range r.samples {
		kmh = max(kmh, s.SpeedKmh)
	}
	return kmh
}

func (r recording) faults() (kinds []string) {
	for _, s := range r.samples {
		for _, f := range s.Faults {
			kinds = append(kinds, f.Kind)
		}
	}
	return kinds
}

// motion returns time, position and speed, to the hundredth.
func (r recording) motion() (rows [][3]float64) {
	round := func(x float64) float64 { return math.Round(x*100) / 100 }
	for _, s := range r.samples {
		rows = append(rows, [3]float64{round(s.TimeS), round(s.PositionM), round(s.SpeedKmh)})
	}
	return rows
}

func pack(t *testing.T, content string) string {
	t.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := io.WriteString(w, content)
	require.NoError(t, errors.Join(err, w.Close()))
	return b.String()
}

const twoRows = "time_s,speed_kmh\n0,36\n1,36\n"

func TestGzipReadsLikeThePlainFile(t *testing.T) {
	require.Equal(t, read(t, twoRows), read(t, pack(t, twoRows)))
}

func TestFilesThatAreNoTripsAreNamed(t *testing.T) {
	packed := pack(t, twoRows)
	for content, cause := range map[string]string{
		"":                                     "empty",
		" \n\n":                                "empty",
		"PK\x03\x04rest":                       "save the sheet as CSV",
		"\x0e\x10\x00\x00\x00\x00\x00\x00.FIT": "this is a FIT file",
		`{"time": 1}`:                          "this is JSON",
		"\x00\x01\x02\x03\x04":                 "not text",
		"<html><p>no</p></html>":               `XML of the kind "html"`,
		"hello\n":                              "no columns found",
		pack(t, packed):                        "packed twice",
		packed[:len(packed)-6]:                 "damaged or cut short",
		"<?xml version=\"1.0\"?>":              "no content",
	} {
		_, err := tryRead(content)
		require.ErrorContains(t, err, cause, "%q", content)
	}
}

// endless repeats a text for ever, so that only a limit can end a read.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[(e.read+i)%len(e.text)]
	}
	e.read += len(p)
	return len(p), nil
}

func TestLimitsEndAnEndlessFile(t *testing.T) {
	for _, c := range []struct{ start, rest, cause string }{
		{"", "x", "longer than the limit of 64 KiB"},
		{twoRows, "9", "longer than the limit of 1 MiB"},
		{twoRows, "\n", "longer than the limit of 1 MiB"},
		{twoRows + `2,"`, "3,36\n", "longer than the limit of 1 MiB"},
		{twoRows, "#" + strings.Repeat("x", 5000) + "\n", "no sample in the last 16 MiB"},
		{"$GPGGA,100000,", "9", "longer than the limit of 1 MiB"},
		{"<gpx>", "<a>", "nested deeper than the limit of 64"},
		{"<gpx><!--", "x", "longer than the limit of 1 MiB"},
		{"<gpx><a ", `b="c" `, "longer than the limit of 1 MiB"},
	} {
		rest := &endless{text: c.rest}
		_, err := readAll(io.MultiReader(strings.NewReader(c.start), rest), Options{})
		require.ErrorContains(t, err, c.cause)
		require.Less(t, rest.read, maxIdleBytes+maxRecordBytes)
	}
}

func TestGzipThatSwellsIsRefused(t *testing.T) {
	content, err := Unpack(strings.NewReader(strings.Repeat(pack(t, strings.Repeat("0,36\n", 1<<18)), 100)))
	require.NoError(t, err)
	n, err := io.Copy(io.Discard, content)
	require.ErrorContains(t, err, "more than 200 times its size")
	require.LessOrEqual(t, n, int64(packRatioFromBytes))
}

func fuzz(f *testing.F, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(requireSound)
}

// requireSound holds a reader to what Sample promises, whatever it is given.
func requireSound(t *testing.T, content string) {
	t.Helper()
	runs, err := tryRuns(content, Options{})
	if err != nil {
		require.ErrorAs(t, err, new(*Error))
		require.NotContains(t, err.Error(), "\x1b")
		return
	}
	for _, run := range runs {
		requireSoundRun(t, run)
	}
}

func requireSoundRun(t *testing.T, got recording) {
	t.Helper()
	require.NotEmpty(t, got.samples)
	for i, s := range got.samples {
		sum := s.TimeS + s.PositionM + s.DistanceM + s.SpreadKmh + s.ClockS + s.AccelerationMS2
		require.False(t, math.IsNaN(sum) || math.IsInf(sum, 0), "%+v", s)
		require.True(t, s.SpeedKmh >= 0 && s.SpeedKmh <= maxSpeedKmh+1e-6, "%+v", s)
		if i > 0 {
			require.Greater(t, s.TimeS, got.samples[i-1].TimeS)
			require.GreaterOrEqual(t, s.DistanceM, got.samples[i-1].DistanceM)
		}
	}
}

// FuzzMotion reaches the cleaning, which few random texts do: each three bytes
// are a well-formed row.
func FuzzMotion(f *testing.F) {
	f.Add(uint8(0), []byte(strings.Repeat("\x0a\x0a\x24", 20)))
	f.Add(uint8(2), []byte(strings.Repeat("\x05\x0a\x24\x00\xf0\x00", 10)))
	f.Fuzz(func(t *testing.T, form uint8, steps []byte) {
		var points []point
		var p point
		for step := range slices.Chunk(steps[:min(len(steps), 300)/3*3], 3) {
			timeS, alongM := float64(int8(step[0]))/10, float64(int8(step[1]))
			p = point{timeS: p.timeS + timeS*math.Abs(timeS), alongM: p.alongM + alongM*math.Abs(alongM)/10, kmh: 3 * float64(step[2])}
			points = append(points, p)
		}
		forms := append([]string{speeds}, placedForms...)
		requireSound(t, write(forms[int(form)%len(forms)], points))
	})
}

func FuzzCSV(f *testing.F) {
	fuzz(f, "time_s,position_m,speed_kmh,code,key,brake\n0,0,36,270,,0\n1,10,36,75,RIC,1\n1,10,36,,,\n2,900,36,,,\n9,5,0,AC,SR,0\n",
		"Titolo\n\nData;Ora;Km;Velocità\n01/02/2024;23:59:59;1,5;36\n02/02/2024;00:00:00;1,51;36\n",
		"timestamp\tlat\tlon\n2022-02-25T09:32:54.4Z\t50\t4\n2022-02-25T09:32:55Z\t50.0001\t4\n2022-02-25T09:32:56Z\t50.0002\t4\n",
		"t,pos_m\n0,0\n1,5\n2,10\n3,99\n4,20\n5,25\n6,25\n7,24\n8,25\n9,25\n",
		"train,Day,Hour,Minute,Second,position_m,speed_kmh,reverser,vmax\nA,1,9,0,59,0,36,F,80\nB,1,9,0,59,500,-3,R,\nA,1,9,1,0,10,36,F,80\n",
		"TIME,LAT,LON\n235958,450000000,90000000\n235959,450001000,90000000\n0,450002000,90000000\n1,450003000,90000000\n")
}

func FuzzGPX(f *testing.F)  { fuzz(f, gpx10, gpx11) }
func FuzzZusi(f *testing.F) { fuzz(f, zusi) }
func FuzzSUMO(f *testing.F) { fuzz(f, sumoGeo) }
