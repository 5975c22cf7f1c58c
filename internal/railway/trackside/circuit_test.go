package trackside_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
)

const coded = "coded: {from_m: 0, to_m: 20000}"

func TestCodeFromAspect(t *testing.T) {
	slowdownAt := func(atM int) string { return fmt.Sprintf("\nslowdowns: {from_m: %d, to_m: %d}", atM, atM+100) }
	// The train is before signal A.
	for name, c := range map[string]struct{ file, nine, four string }{
		"green and two more":     {signals("1000", "3000", "5000", "7000", "9000, aspect: red"), "270**", "270"},
		"green and one more":     {signals("1000", "3000", "5000", "7000, aspect: red"), "270*", "270"},
		"green":                  {signals("1000", "3000", "5000, aspect: red"), "270", "270"},
		"green to the end":       {signals("1000, aspect: green"), "270**", "270"},
		"no signal":              {"", "270**", "270"},
		"a low green is none":    {signals("1000, aspect: green", "3000, aspect: green, head: low"), "270", "270"},
		"announces 100":          {signals("1000", "3000, route: 100"), "180*", "180"},
		"announces 130":          {signals("1000", "3000, route: 130"), "180*", "180"},
		"announces 60":           {signals("1000", "3000, route: 60"), "180", "180"},
		"yellow":                 {signals("1000", "3000, aspect: red"), "180", "180"},
		"yellow-flashing":        {signals("1000", "3000", "3700, aspect: red"), "180", "180"},
		"its distant warns":      {signals("1000", "2000, kind: distant", "3200, aspect: red"), "180", "180"},
		"reduces to 130":         {signals("1000, route: 130"), "120**", "120"},
		"reduces to 100":         {signals("1000, route: 100"), "120*", "120"},
		"reduces to 60":          {signals("1000, route: 60"), "120", "120"},
		"given with a rappel":    {signals("1000, aspect: red-yellow, rappel: 100"), "120*", "120"},
		"low head":               {signals("1000, aspect: green, head: low"), "120", "120"},
		"low head at 100":        {signals("1000, aspect: green, head: low, rappel: 100"), "120*", "120"},
		"rappel, no reduction":   {signals("1000, aspect: green, rappel: 100"), "270**", "270"},
		"triangle":               {signals("1000, triangle: 60"), "120", "120"},
		"triangle under 100":     {signals("1000, triangle: 30, route: 100"), "120", "120"},
		"triangle, unannounced":  {signals("1000, aspect: green, triangle: 60"), "270**", "270"},
		"yellow-yellow":          {signals("1000, aspect: red-yellow-yellow, rappel: 100"), "120", "120"},
		"1961 has no 100":        {"\nedition: 1961" + signals("1000, route: 100"), "120", "120"},
		"red":                    {signals("1000, aspect: red"), "75", "75"},
		"red on a low head":      {signals("1000, aspect: red, head: low, rappel: 100"), "75", "75"},
		"dark":                   {signals("1000, aspect: dark"), "75", "75"},
		"buffer stop":            {signals("1000, kind: buffer-stop"), "75", "75"},
		"head out":               {signals("1000, head: high, head_out: true"), "75", "75"},
		"a slowdown next":        {slowdownAt(2000) + signals("1000", "3000"), "180", "180"},
		"a slowdown after that":  {slowdownAt(4000) + signals("1000", "3000", "5000"), "270", "270"},
		"a slowdown further on":  {slowdownAt(6000) + signals("1000", "3000", "5000", "7000"), "270*", "270"},
		"a slowdown, as written": {slowdownAt(2000) + signals("1000, aspect: green"), "270**", "270"},
		"a distant on its mast":  {signals("1000, kind: distant", "1000", "3000, aspect: red"), "180", "180"},
		"behind another train":   {"\ntraffic: {at_m: 800, length_m: 100}" + signals("1000"), "AC", "AC"},
	} {
		for zone, want := range map[string]string{coded: c.nine, "coded: {from_m: 0, to_m: 20000, four_codes: true}": c.four} {
			r := newRig(t, zone+c.file)
			in := r.step(0, 100, 50)
			require.NotNil(t, in.Code, name)
			assert.Equal(t, want, in.Code.Code.String(), "%s, %s", name, zone)
		}
	}
}

func TestCodeIsSentAtOnceAndRepeated(t *testing.T) {
	r := newRig(t, "coded: {from_m: 100, to_m: 3000}"+signals("1000, aspect: {0: red, 10.05: green}", "2000"))
	assert.Nil(t, r.step(0, 99, 10).Code)
	lastS := 0.0
	for tick := 1; tick < 150; tick++ {
		timeS := float64(tick) / 10
		in := r.step(timeS, 100+timeS, 10)
		if tick == 1 || tick == 101 {
			require.NotNil(t, in.Code, "at %v s", timeS)
		}
		if in.Code != nil {
			assert.Equal(t, tick > 100, in.Code.Code != codes.Code75)
			assert.Equal(t, 100+timeS+odometerOffsetM, in.Code.OdometerM)
			lastS = timeS
		}
		require.Less(t, timeS-lastS, 1.0)
	}
	r.step(20, 999.9, 10)
	assert.NotNil(t, r.step(20.1, 1000.1, 10).Code, "a new section has its own code, even if it is the same")
	assert.Nil(t, r.step(99, 3000, 10).Code)
}

func TestCodeBeyondASignal(t *testing.T) {
	for name, c := range map[string]struct{ file, before, beyond string }{
		"occupied section":      {coded + "\ntraffic: {at_m: 2500, length_m: 100}" + signals("1000", "3000"), "75", "AC"},
		"no route set":          {coded + "\nevents: {do: stop, signal: A}" + signals("1000", "3000"), "75", "AC"},
		"red as written":        {coded + signals("1000, aspect: red", "3000, aspect: red"), "75", "75"},
		"red with codes only":   {"coded: {from_m: 0, to_m: 9000, codes_only: true}" + signals("1000, aspect: red", "3000"), "75", "AC"},
		"uncoded route":         {coded + signals("1000, route: {junctions: 100, uncoded: true}", "3000"), "120", "AC"},
		"dropped in a section":  {coded + "\nevents: {do: code-drop, signal: B}" + signals("1000", "3000"), "270**", "AC"},
		"dropped at a place":    {coded + "\nevents: {do: code-drop, at_m: 950}" + signals("1000"), "270**", "AC"},
		"dropped for some time": {coded + "\nevents: {do: code-drop, for_s: 5}" + signals("1000"), "AC", "270**"},
	} {
		r := newRig(t, c.file)
		r.step(0, 900, 30)
		assert.Equal(t, c.before, r.code(), name)
		r.step(20, 1100, 30)
		assert.Equal(t, c.beyond, r.code(), name)
	}
}

func TestCodeFollowsATrainAhead(t *testing.T) {
	// At 10 m/s, with 100 s at a stop, its tail passes A at 130 s and B at 330 s.
	r := newRig(t, coded+"\nlength_m: 6000\ntraffic: {at_m: 800, length_m: 100, kmh: 36, stops: {at_m: 900, for_s: 100}}"+signals("1000", "3000", "5000"))
	for _, c := range []struct {
		timeS       float64
		code, shown string
		tailM       float64
	}{
		{0, "AC", "V V V", 700}, {60, "AC", "V V V", 800}, {129, "AC", "R V V", 990}, {131, "75", "R V V", 1010},
		{329, "75", "R R V", 2990}, {331, "180", "G R V", 3010}, {531, "270", "V G R", 5010},
	} {
		r.step(c.timeS, 100, 0)
		assert.Equal(t, c.code, r.code(), "at %v s", c.timeS)
		assert.Equal(t, c.shown, r.aspects(), "at %v s", c.timeS)
		assert.InDelta(t, c.tailM, r.ObstacleM(), 1e-6)
		assert.InDelta(t, c.tailM+100, r.AppendTraffic(nil)[0].ToM, 1e-6)
	}
	r.step(631, 100, 0)
	assert.Equal(t, "270**", r.code())
	assert.Empty(t, r.AppendTraffic(nil))
}

func TestHeadOutGivesItsCodeAfterTheStop(t *testing.T) {
	r := newRig(t, coded+signals("1000, head: high, head_out: true"))
	r.step(0, 100, 0)
	assert.Equal(t, "75", r.code())
	r.step(90, 950, 0)
	assert.Equal(t, "270**", r.code())
}

func TestPulsesTakeThePlaceOfCodes(t *testing.T) {
	r := newRig(t, "coded: {from_m: 0, to_m: 5000, pulses: true}"+signals("1000, route: 100"))
	var switchedOn [2]int
	for tick := range 601 {
		in := r.step(float64(tick)/10, 100, 0)
		require.Nil(t, in.Code)
		for i := 0; in.Pulses != nil && i < len(in.Pulses.Edges); i++ {
			if edge := in.Pulses.Edges[i]; edge.On {
				switchedOn[edge.Carrier]++
			}
		}
	}
	assert.InDelta(t, 120, switchedOn[codes.Carrier50], 1)
	assert.InDelta(t, 75, switchedOn[codes.Carrier178], 1)
}

func TestInfill(t *testing.T) {
	r := newRig(t, signals("1000, infill_m: 400, aspect: {0: red, 10.05: red-green}, rappel: 60"))
	assert.Nil(t, r.step(0, 599, 30).Infill)
	assert.Equal(t, codes.Red, r.step(10, 600, 30).Infill.Signal.Aspect)
	infill := r.step(10.1, 601, 30).Infill
	assert.Equal(t, codes.RedGreen, infill.Signal.Aspect)
	assert.Equal(t, 60.0, infill.Signal.Route.SpeedKmh)
	assert.Equal(t, 601.0+odometerOffsetM, infill.OdometerM)
	assert.Nil(t, r.step(10.2, 602, 30).Infill)
	assert.Nil(t, r.step(60, 1001, 30).Infill)
}
