package trackside_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// Aspects are in Italian shorthand: R red, G yellow, V green, x flashing.

func TestShortSpacing(t *testing.T) {
	// D is at stop, and C stands the spacing before it.
	for _, c := range []struct {
		spacingM             float64
		current, edition1957 string
	}{
		{2000, "V V G R", "V V G R"},
		{1200, "V V G R", "V V G R"},
		{1199, "V Gx G R", "V GxVx G R"},
		{801, "V Gx G R", "V GxVx G R"},
		{800, "V Gx G R", "V GV G R"},
		{600, "V Gx G R", "V GV G R"},
		{599, "V G GG R", "V G G R"},
		{350, "V G GG R", "V G G R"},
	} {
		layout := signals("1000", "3000", "5000.1", fmt.Sprintf("%.1f, aspect: red", 5000.1+c.spacingM))
		for edition, want := range map[string]string{"current": c.current, "1961": c.current, "1957": c.edition1957} {
			assert.Equal(t, want, newRig(t, "edition: "+edition+layout).aspects(), "%v m, edition %s", c.spacingM, edition)
		}
	}
}

func TestAspectSequence(t *testing.T) {
	const e1961, e1957 = "edition: 1961", "edition: 1957"
	for name, c := range map[string]struct{ file, want string }{
		"clear":                       {signals("1000", "3000", "5000"), "V V V"},
		"dark is at stop":             {signals("1000", "3000, aspect: dark"), "G spento"},
		"a distant takes the warning": {signals("1000", "4000, kind: distant", "5200, aspect: red"), "V G R"},
		"a distant warns early":       {signals("1000, kind: distant", "2200", "2900, aspect: red"), "Gx G R"},
		"early past a distant":        {signals("1000", "3000", "3100, kind: distant", "4000, aspect: red"), "Gx V G R"},

		"diverging at 30":              {signals("1000", "3000, route: 30", "5000"), "GV R/V V"},
		"diverging at 60":              {signals("1000", "3000, route: 60", "5000"), "GxVx R/V V"},
		"diverging at 100":             {signals("1000", "3000, route: 100", "5000"), "Gx.Vx. R/V V"},
		"diverging at 130":             {signals("1000", "3000, route: 130", "5000"), "Gx.Vx. R/V V"},
		"diverging to a stop":          {signals("1000", "3000, route: 60", "3700, aspect: red"), "GxVx R/G R"},
		"two signals diverge":          {signals("1000", "3000, route: 60", "5000, route: 30"), "GxVx R/GV R/V"},
		"two junctions take the lower": {signals("1000", "3000, route: {junctions: [100, 30]}"), "GV R/V"},
		"trailing junction":            {signals("1000", "3000, route: {junctions: {kind: trailing, kmh: 30}}"), "GV R/V"},
		"symmetric junction":           {signals("1000", "3000, head: equal, route: {junctions: {kind: symmetric, kmh: 60}}"), "GxVx _V"},
		"early before a reduction":     {signals("1000", "3000", "3900, route: 60"), "Gx GxVx R/V"},

		"high head, straight":   {signals("1000", "3000, head: high"), "V V"},
		"bracket, diverging":    {signals("1000", "3000, head: high, route: 60"), "GxVx _V"},
		"low head alone":        {signals("1000", "3000, head: low"), "GV _V"},
		"low head given green":  {signals("1000", "3000, head: low, aspect: green, rappel: 60"), "GxVx _V"},
		"head out needs a stop": {signals("1000", "3000, head: high, head_out: true"), "G V"},
		"given reduction":       {signals("1000", "3000, aspect: red-green"), "GV R/V"},
		"given with a rappel":   {signals("1000", "3000, aspect: red-yellow, rappel: 100"), "Gx.Vx. R/G"},
		"a rappel alone":        {signals("1000", "3000, rappel: 60"), "V V"},
		"given over its route":  {signals("1000", "3000, aspect: green, route: 30"), "V V"},
		"triangle":              {signals("1000", "3000, triangle: 30"), "GV V"},
		"triangle marked 60":    {signals("1000", "3000, triangle: 60"), "GxVx V"},
		"side track":            {signals("1000", "3000, side_track: true"), "GV V"},
		"semaphore":             {signals("1000, kind: distant", "3000, semaphore: true, route: 100"), "GxVx _V"},
		"semaphore distant":     {signals("1000, kind: distant, semaphore: true", "3000, route: 60"), "GV R/V"},

		"short track":             {signals("1000", "3000, route: {track: short}", "4500, aspect: red"), "G GG R"},
		"short track, exit clear": {signals("1000", "3000, route: {track: short}", "4500"), "V V V"},
		"occupied track":          {signals("1000", "3000, route: {track: occupied}", "4500"), "G GG V"},
		"short dead end":          {signals("1000", "3000, route: 60", "3400, kind: buffer-stop"), "G R/GG R"},
		"long dead end":           {signals("1000", "3000", "4500, kind: buffer-stop"), "V G R"},
		"yellow-yellow is a stop": {signals("1000", "3000", "3700", "4100, aspect: red"), "Gx G GG R"},
		"given yellow-yellow":     {signals("1000", "3000, aspect: red-yellow-yellow, rappel: 100"), "G R/GG"},

		"1961 has no 100":      {e1961 + signals("1000", "3000, route: 100"), "GxVx R/V"},
		"1957 has no red-":     {e1957 + signals("1000", "3000, route: 100"), "GxVx _V"},
		"1957 takes the lower": {e1957 + signals("1000", "3000, route: 60", "3700, aspect: red"), "GV _G R"},
		"1957 short track":     {e1957 + signals("1000", "3000, route: {track: short}", "4500, aspect: red"), "G G R"},

		"out of sequence, as given": {signals("1000, aspect: green", "1100, aspect: red", "3000, kind: distant, aspect: red-green"), "V R R/V"},
		"a train ahead":             {"traffic: {at_m: 5500, length_m: 200}" + signals("1000", "3000", "5000", "7000"), "V G R V"},
		"a train over a signal":     {"traffic: {at_m: 5100, length_m: 200}" + signals("1000", "3000", "5000", "7000"), "G R R V"},
		"onto a train that stands":  {"traffic: {at_m: 3900, length_m: 200}" + signals("1000", "3000, route: {track: occupied}", "4000"), "G GG V"},
	} {
		assert.Equal(t, c.want, newRig(t, c.file).aspects(), name)
	}
}

func TestRouteData(t *testing.T) {
	for file, want := range map[string]float64{
		signals("1000"):                                0,
		signals("1000, route: 130"):                    130,
		signals("1000, rappel: 60, aspect: red-green"): 60,
		signals("1000, rappel: 100, route: 60"):        60,
		signals("1000, semaphore: true, route: 60"):    0,
		"edition: 1961" + signals("1000, route: 60"):   0,
		"edition: 1961" + signals("1000, rappel: 60"):  60,
	} {
		assert.Equal(t, want, newRig(t, file).Shown(0).Route.SpeedKmh, file)
	}
}

func failed(t *testing.T, kind string, aspect codes.Aspect, lamps ...line.Lamp) codes.Aspect {
	r := newRig(t, signals(fmt.Sprintf("1000, kind: %s, aspect: %v", kind, aspect)))
	for _, lamp := range lamps {
		require.NoError(t, r.Apply(line.Event{Do: line.FailLamp, Signal: "A", Lamp: lamp}))
	}
	return r.Shown(0).Aspect
}

func TestLampFailure(t *testing.T) {
	for _, c := range []struct {
		kind       string
		lamp       line.Lamp
		shown, got codes.Aspect
	}{
		{"main", line.LampRed, codes.RedGreen, codes.Dark},
		{"main", line.LampRed, codes.Red, codes.Dark},
		{"main", line.LampRed, codes.Green, codes.Green},
		{"main", line.LampYellow, codes.YellowGreen, codes.Red},
		{"main", line.LampYellow, codes.YellowYellow, codes.Red},
		{"main", line.LampYellow, codes.RedGreen, codes.RedGreen},
		{"main", line.LampGreen, codes.Green, codes.Yellow},
		{"main", line.LampGreen, codes.RedYellowGreenFlashing, codes.RedYellow},
		{"main", line.LampFlasher, codes.YellowFlashing, codes.Yellow},
		{"main", line.LampFlasher, codes.YellowGreenAlternating, codes.YellowGreen},
		{"main", line.LampAll, codes.Green, codes.Dark},
		{"distant", line.LampYellow, codes.YellowGreen, codes.Dark},
		// In the paired-light head, clear is the upper green with the lower dark.
		{"main", line.LampLower, codes.Green, codes.Green},
		{"main", line.LampLower, codes.YellowGreen, codes.Yellow},
		{"main", line.LampUpper, codes.YellowGreen, codes.Dark},
	} {
		assert.Equal(t, c.got, failed(t, c.kind, c.shown, c.lamp), "%+v", c)
	}
}

func TestNoFailureAllowsMore(t *testing.T) {
	// What each warning lets the train do at the next signal; 200 stands for clear.
	allows := map[codes.Aspect]int{
		codes.Green: 200, codes.YellowFlashing: 199, codes.YellowGreenAlternating: 100,
		codes.YellowGreenFlashing: 60, codes.YellowGreen: 30, codes.Yellow: 2, codes.YellowYellow: 1,
	}
	for _, aspect := range codes.Aspects() {
		for first := range line.LampOtherHead {
			for second := range first + 1 {
				got := failed(t, "main", aspect, first, second)
				assert.LessOrEqual(t, allows[got.Warning()], allows[aspect.Warning()], "%v became %v", aspect, got)
				assert.True(t, got.Stop() || got.Reduced() == aspect.Reduced(), "%v became %v", aspect, got)
			}
		}
	}
}

func TestFailureIsWarnedOf(t *testing.T) {
	r := newRig(t, signals("1000", "3000", "3700, route: 60")+`events:
  - {at_s: 10, do: lamp-failure, signal: C, lamp: red, for_s: 10}
  - {at_s: 30, do: lamp-failure, signal: B, lamp: green}
  - {at_s: 40, do: repair, signal: B}`)
	for i, want := range []string{"Gx GxVx R/V", "Gx G spento", "Gx GxVx R/V", "Gx G R/V", "Gx GxVx R/V"} {
		r.step(float64(10*i), 0, 0)
		assert.Equal(t, want, r.aspects(), "at %d s", 10*i)
	}
}
