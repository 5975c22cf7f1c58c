package report

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/supervisor"
)

func ignoresYellow() drive {
	return drive{line: yellowLine, run: []float64{0, 90, 2900, 90}, options: Options{Title: "trip.csv"}}
}

func TestRemark(t *testing.T) {
	e := supervisor.Event{Kind: supervisor.EventEmergencyBrake, PositionM: 3100.2, Rule: supervisor.RuleApproachSpeed, Message: "37 km/h, limit 30"}
	assert.Equal(t, "3 100 m  EMERGENCY BRAKE  37 km/h, limit 30 (approach-speed)", Remark(e))
	e = supervisor.Event{Kind: supervisor.EventSignal, PositionM: 20, Message: "signal \x1b[2J shows red"}
	assert.Equal(t, `     20 m  signal           signal \x1b[2J shows red`, AlignedRemark(e))
}

func TestDuration(t *testing.T) {
	for s, want := range map[float64]string{7: "7 s", 59.6: "1 min 00 s", 7190: "2 h 00 min"} {
		assert.Equal(t, want, duration(s))
	}
}

func TestJSONLinesKeepTheirShape(t *testing.T) {
	out := ignoresYellow().record(t)
	assert.Regexp(t, `(?m)^\{"event":"emergency_brake","time_s":\d+\.\d,"position_m":\d+\.\d,"speed_kmh":90\.0,"rule":"approach-speed","message":"[^"]+",`+
		`"signal":"1","aspect":"yellow","limit_kmh":30\.0,"limit_from_m":3000\.0,"permitted_kmh":[\d.]+,"warning_kmh":[\d.]+,"emergency_kmh":[\d.]+,`+
		`"brake_by_m":[\d.]+,"advice":"[^"]+"\}$`, out.json.String())
	assert.True(t, strings.HasSuffix(out.json.String(), `{"event":"summary","duration_s":116.0,"distance_m":2900.0,"max_speed_kmh":90.0,`+
		`"emergency_brakes":1,"warnings":1,"near_misses":0,"late_brakings":1,"passed_at_stop":0,"data_faults":0,`+
		`"least_margin_kmh":25.0,"least_margin_at_m":0.0}`+"\n"), out.json.String())
	assert.Less(t, out.only(t, "warning")["position_m"], out.only(t, "emergency_brake")["position_m"])
}

func TestShortVersion(t *testing.T) {
	assert.Regexp(t, `^trip.csv
Train  Regionale: 160 m, 140 km/h, rank B, passenger brake, 130% braked

  2 \d{3} m  WARNING          90 km/h, limit 30 .* \(approach-speed\)
  2 \d{3} m  EMERGENCY BRAKE  90 km/h, limit 30 .* \(approach-speed\)
                            Braking should have begun by .*
  2 \d{3} m  late braking     90 km/h: had not braked when the emergency brake came, .* \(late-braking\)

2 900 m in 1 min 56 s, top speed 90 km/h: 1 emergency brake, 1 warning, 1 late braking.
Elsewhere the train came closest at 0 m: 25.0 km/h short of the emergency brake \(line-speed\).
$`, textOf(t, ignoresYellow().record(t).Report))
}

func readCSV(t *testing.T, b *bytes.Buffer, separator rune) []map[string]string {
	t.Helper()
	content, marked := strings.CutPrefix(b.String(), "\ufeff")
	require.True(t, marked)
	reader := csv.NewReader(strings.NewReader(content))
	reader.Comma = separator
	records, err := reader.ReadAll()
	require.NoError(t, err)
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestCSVHasEveryStepAndEvent(t *testing.T) {
	out := ignoresYellow().record(t)
	rows := readCSV(t, &out.csv, ',')
	assert.Len(t, rows, 1161)
	for _, line := range out.lines(t, "") {
		if message, ok := line["message"].(string); ok {
			assert.Contains(t, out.csv.String(), message)
		}
	}
	brakes := slices.DeleteFunc(rows, func(row map[string]string) bool { return row["event"] != "emergency_brake" })
	require.Len(t, brakes, 1, "the brake names its row, though late braking is found in the same step")
	assert.Subset(t, brakes[0], map[string]string{"speed_kmh": "90", "command": "emergency", "rule": "approach-speed", "signal": "1", "mode": "scmt"})
	assert.Contains(t, brakes[0]["message"], "Braking should have begun by")

	italian := ignoresYellow()
	italian.options.DecimalComma = true
	assert.Subset(t, readCSV(t, &italian.record(t).csv, ';')[9], map[string]string{"speed_kmh": "90", "permitted_kmh": "110"})
	assert.Contains(t, italian.record(t).csv.String(), "\r\n0,1;2,5;90;")
}

func TestInert(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "+39": "'+39", "-2": "'-2", "@SUM(1)": "'@SUM(1)", " =1": " '=1", "\t=1": `\t=1`, "＝1": "'＝1",
		"a;=1": "a;'=1", `a,"=1`: `a,"'=1`, "signal 1, -5 m": "signal 1, -5 m", "yellow-green": "yellow-green",
	} {
		assert.Equal(t, want, inert(cell))
	}
}

func TestNamesStayText(t *testing.T) {
	out := faultRidden().record(t)
	var page bytes.Buffer
	require.NoError(t, out.WriteHTML(&page))
	for name, written := range map[string]string{"text": textOf(t, out.Report), "json": out.json.String(), "csv": out.csv.String(), "html": page.String()} {
		assert.Contains(t, written, "onerror", name)
		assert.False(t, strings.ContainsFunc(written, func(r rune) bool {
			return r != '\n' && r != '\r' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r))
		}), name)
	}
	assert.NotContains(t, page.String(), "<img")
	assert.Equal(t, hostile, out.only(t, "summary")["trip"], "JSON gives the name back as it was")
	assert.NotRegexp(t, `(?m)(^|[,;])"*[=+@]`, out.csv.String())
}

func TestShortVersionShowsEachKindOfFault(t *testing.T) {
	written := textOf(t, faultRidden().record(t).Report)
	assert.Contains(t, written, "a jump of 2 900 m")
	assert.Contains(t, written, "Not shown: 1 222 data faults.")
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrorsAreReturned(t *testing.T) {
	for _, o := range []Options{{JSON: fullDisk{}}, {CSV: fullDisk{}}} {
		report, err := NewRecorder(o).Finish()
		require.ErrorIs(t, err, errFull)
		require.ErrorIs(t, report.WriteHTML(fullDisk{}), errFull)
		require.ErrorIs(t, report.WriteText(fullDisk{}), errFull)
	}
}

func TestFileReplacesOnlyWhenWhole(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "trip.html")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	for _, commit := range []bool{false, true} {
		f, err := Create(path)
		require.NoError(t, err)
		_, err = io.WriteString(f, "new")
		require.NoError(t, err)
		want := "old"
		if commit {
			want = "new"
			require.NoError(t, f.Commit())
		}
		f.Discard()
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, want, string(content))
		files, err := os.ReadDir(dir)
		require.NoError(t, err)
		assert.Len(t, files, 1, "no draft is left")
	}

	if info, err := os.Stat(path); assert.NoError(t, err) && runtime.GOOS != "windows" {
		assert.Equal(t, os.FileMode(0o600), info.Mode())
	}

	absent := filepath.Join(dir, "absent", "trip.html")
	_, err := Create(absent)
	require.ErrorIs(t, err, os.ErrNotExist)
	require.ErrorContains(t, err, "cannot write "+absent+":")
	_, err = Create(dir)
	require.ErrorContains(t, err, "is a directory")
}
