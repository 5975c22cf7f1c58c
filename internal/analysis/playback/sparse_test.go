package playback

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

const doubted = `"fault":"sparse"`

// thin keeps a trip's first and last rows, those with a key, and every nth from an offset.
func thin(content string, nth, offset int) string {
	rows := strings.Split(strings.TrimSpace(content), "\n")
	var kept strings.Builder
	for i, row := range rows {
		if i <= 1 || i == len(rows)-1 || i%nth == offset || !strings.HasSuffix(row, ",") {
			kept.WriteString(row + "\n")
		}
	}
	return kept.String()
}

func TestSparseSamplesBlameNoLawfulDriverAndHideNoOther(t *testing.T) {
	eachVerdict(t, func(t *testing.T, c verdictCase) {
		if strings.Contains(c.Trip, "every=") || strings.Contains(c.Trip, "gap") {
			return
		}
		o, content := c.options(t), writeTrip(c.Trip)
		// Rows are half a second apart.
		for nth, offset := range map[int]int{20: 10, 40: 37, 60: 28} {
			switch got := play(t, thin(content, nth, offset), o); {
			case c.Brake == "":
				assert.Empty(t, got.brakes, "every %d rows", nth)
			case len(got.brakes) > 0:
			case strings.Contains(c.Trip, "code=") || strings.Contains(c.Trip, "wait="):
				assert.Contains(t, got.output, "a short stop or change of code may be missed")
			default:
				assert.Contains(t, got.output, doubted, "every %d rows", nth)
			}
		}
	})
}

func TestStopBetweenSparseSamples(t *testing.T) {
	const speeds = "speeds: {at_m: 0, kmh: 100}\n"
	const distant = speeds + "signals: [{at_m: 100, kind: distant}, "
	for name, c := range map[string]struct{ line, rolls string }{
		"before a slowdown":       {speeds + "slowdowns: {from_m: 1000, to_m: 1100, kmh: 30, stop: first}", "slowdown-stop 950 1030"},
		"until the signal clears": {distant + "{at_m: 1000, aspect: {0: red, 150: green}}, {at_m: 4000}]", "signal-passed 1000 1005"},
		"for the signal to clear": {distant + "{at_m: 1000, clears_after_stop_s: 5}, {at_m: 4000}]", "signal-passed 1000 1005"},
	} {
		t.Run(name, func(t *testing.T) {
			o := Options{Line: parseLine(t, c.line)}
			stops, doubts := writeTrip("0@25 960@25 990@0 wait=7 1030@25 1500@25"), 0
			play(t, stops, o).requireBrake(t, "")
			for offset := 0; offset < 60; offset += 4 {
				got := play(t, thin(stops, 60, offset), o)
				assert.Empty(t, got.brakes, "from row %d", offset)
				doubts += strings.Count(got.output, doubted)
			}
			assert.Positive(t, doubts)
			play(t, writeTrip("every=30 0@25 1500@25"), o).requireBrake(t, c.rolls)
		})
	}
}

func TestSparseOverspeedIsNotExcused(t *testing.T) {
	o := Options{Line: parseLine(t, "speeds: [{at_m: 0, kmh: 140}, {at_m: 1500, kmh: 60}, {at_m: 1700, kmh: 140}]")}
	// The distance leaves time for a dip, but for none as deep as 60 km/h.
	play(t, "time_s,position_m,speed_kmh\n0,1000,130\n30,2020,130\n", o).requireBrake(t, "line-speed 1000 1500")
	play(t, writeTrip("every=30 2000@130 6000@160"), o).requireBrake(t, "line-speed|train-speed 3850 3950")

	peak := play(t, "time_s,position_m,speed_kmh\n0,3000,135\n30,4290,135\n", o)
	assert.Contains(t, peak.output, "the distance gives a mean of 155 km/h, and the brake comes at 145")
}

func TestSparseSamplesBringNoFalseAdvice(t *testing.T) {
	o := Options{Line: parseLine(t, "speeds: {at_m: 0, kmh: 140}\nsignals: [{at_m: 2000, kind: distant, aspect: yellow}, {at_m: 3200, aspect: red}]")}
	const late = `"event":"late_braking"`
	for _, start := range []string{"0@100 1850@100", "0@60 1000@60 1850@110"} {
		inTime := writeTrip(start + " 2950@28 3100@28 3170@0")
		for offset := 0; offset < 60; offset += 4 {
			assert.NotContains(t, play(t, thin(inTime, 60, offset), o).output, late, "%s, from row %d", start, offset)
		}
	}
	// A brake that is still building up has taken off little by the second sample.
	const justBegun = "time_s,position_m,speed_kmh\n0,1009,110\n30,1918,107.1\n60,2632,64\n90,2992,28\n"
	assert.NotContains(t, play(t, justBegun, o).output, late)
	assert.Contains(t, play(t, writeTrip("every=10 0@100 2300@100 2950@28"), o).output, late)
}

func TestALossOfCodeInOneDistantSampleIsListed(t *testing.T) {
	const content = "time_s,position_m,speed_kmh,rsc_code\n0,0,90,270\n4,100,90,270\n8,200,90,270\n12,300,90,AC\n16,400,90,270\n20,500,90,270\n"
	got := play(t, content, Options{Line: parseLine(t, "speeds: {at_m: 0, kmh: 100}\n")})
	assert.Empty(t, got.brakes)
	assert.Contains(t, got.output, "how long there was no code")
}
