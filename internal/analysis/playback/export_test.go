package playback

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/analysis/report"
)

func export(t *testing.T, content string, o Options) (outcome, string) {
	t.Helper()
	var lines, rows bytes.Buffer
	_, err := playFirst(t.Context(), strings.NewReader(content), o, report.Options{JSON: &lines, CSV: &rows})
	require.NoError(t, err)
	return parseOutcome(t, lines.Bytes()), rows.String()
}

func requireSameAgain(t *testing.T, content string, o Options) {
	t.Helper()
	first, rows := export(t, content, o)
	again := play(t, rows, o)
	require.Zero(t, again.summary.DataFaults, again.output)
	require.Len(t, again.brakes, len(first.brakes), "%+v", first.brakes)
	for i, brake := range first.brakes {
		require.Equal(t, brake.Rule, again.brakes[i].Rule)
		require.InDelta(t, brake.PositionM, again.brakes[i].PositionM, 20)
	}
}

func TestExportReplaysToTheSameVerdict(t *testing.T) {
	eachVerdict(t, func(t *testing.T, c verdictCase) {
		requireSameAgain(t, writeTrip(c.Trip), c.options(t))
		requireSameAgain(t, writeTrip("every=20 "+c.Trip), c.options(t))
	})
}

func TestExportKeepsTheRecordingsOwnLimitsAndCodes(t *testing.T) {
	requireSameAgain(t, "time_s,position_m,speed_kmh,speed_limit_kmh\n0,0,72,80\n10,200,72,40\n", Options{})
	requireSameAgain(t, writeTrip("keys code=270 0@72 500@72 code=AC 900@72 code=270 1200@72 code=180 1500@72"), Options{})
}

func TestExportClaimsNoKeysThatWereAssumed(t *testing.T) {
	_, rows := export(t, writeTrip("0@72 3000@72"), Options{})
	coded := parseLine(t, "speeds: {at_m: 0, kmh: 100}\ncoded: {from_m: 0, to_m: 9000}\n"+
		"signals: [{at_m: 1000, aspect: green}, {at_m: 2500, aspect: yellow}, {at_m: 4000, aspect: red}]")
	got := play(t, rows, Options{Line: coded})
	got.requireBrake(t, "")
	require.Contains(t, got.output, "code 75")
}
