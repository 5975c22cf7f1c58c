package linecheck_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// parse takes a line file's heading, and signals A, B, C… such as "2000, head: low".
func parse(t *testing.T, heading string, signals ...string) *line.Line {
	t.Helper()
	if !strings.Contains(heading, "speeds:") {
		heading += "\nspeeds: {at_m: 0, kmh: 140}"
	}
	heading += "\nsignals:"
	for i, s := range signals {
		heading += fmt.Sprintf("\n  - {id: %c, at_m: %s}", 'A'+i, s)
	}
	l, err := line.Parse("line.yaml", []byte(heading))
	require.NoError(t, err)
	return l
}

func summary(findings []linecheck.Finding) string {
	var parts []string
	for _, f := range findings {
		parts = append(parts, strings.TrimSpace(fmt.Sprintf("%s %v %s", map[bool]string{true: "fault", false: "advice"}[f.Fault], f.PositionM, f.Rule)))
	}
	return strings.Join(parts, "; ")
}

func TestCheck(t *testing.T) {
	const station, distant = "stations: {at_m: 1200}", ", kind: distant"
	for name, c := range map[string]struct {
		line *line.Line
		want string
	}{
		"no signals":            {parse(t, ""), ""},
		"least spacing":         {parse(t, station, "1000.1", "1350.1"), ""},
		"under it":              {parse(t, station, "1000", "1349.9"), "fault 1000 short-spacing"},
		"under it to a buffer":  {parse(t, "", "1000", "1200, kind: buffer-stop"), "fault 1000 short-spacing"},
		"a vehicle may be near": {parse(t, "", "1000", "1200, kind: standing-vehicle"), ""},
		"short on open line":    {parse(t, "", "1000", "1500"), "advice 1000 short-spacing"},
		"short twice":           {parse(t, station, "1000", "1500", "2000"), "fault 1500 aspect-sequence"},
		"short twice in 1957":   {parse(t, "edition: 1957", "1000", "1500", "2000"), ""},
		"full warning":          {parse(t, "", "1000"+distant, "2200"), ""},
		"short warning":         {parse(t, "", "1000"+distant, "2199"), "advice 1000 short-spacing"},
		"no room to warn":       {parse(t, "", "1000"+distant, "1349"), "fault 1000 short-spacing"},
		"distant to nowhere":    {parse(t, "", "1000"+distant), "advice 1000 aspect-sequence"},
		"distant at red":        {parse(t, "", "1000, aspect: {0: yellow, 9: red}"+distant, "2200"), "fault 1000 doubtful-signal"},
		"distant with a rappel": {parse(t, "", "1000, rappel: 60"+distant, "2200"), "fault 1000"},
		"red- in 1957":          {parse(t, "edition: 1957", "1000, aspect: red-green"), "fault 1000 short-spacing-1957"},
		"red- in 1961":          {parse(t, "edition: 1961", "1000, aspect: red-yellow-yellow"), ""},
		"100 in 1961":           {parse(t, "edition: 1961", "1000, aspect: yellow-green-alternating"), "fault 1000 short-spacing-1957"},
		"rappel in 1961":        {parse(t, "edition: 1961", "1000, rappel: 60"), "fault 1000 short-spacing-1957"},
		"fast route in 1961":    {parse(t, "edition: 1961", "1000, route: 100"), "advice 1000 short-spacing-1957"},
		"points past the next":  {parse(t, "", "1000, points: {from_m: 1100, to_m: 2100}", "2000"), "fault 1000"},
		"symmetric, high head":  {parse(t, "", "1000, head: high, route: {junctions: {kind: symmetric, kmh: 60}}"), "fault 1000 bracket-signal"},
		"side track, no points": {parse(t, "", "1000, side_track: true"), "advice 1000 exit-speed"},
		"beyond a buffer stop":  {parse(t, "", "1000, kind: buffer-stop", "3000"), "advice 1000 short-track"},
		"beyond the end":        {parse(t, "length_m: 999\n"+station, "1000"), "fault 1000; fault 1200"},
		"short with codes only": {parse(t, "coded: {from_m: 0, to_m: 5000, codes_only: true}", "1000", "1899"), "fault 1000 code-speed"},
		"short under codes":     {parse(t, "coded: {from_m: 0, to_m: 5000}", "1000", "1899"), "advice 1000 code-from-aspect"},
		"long enough for codes": {parse(t, "coded: {from_m: 0, to_m: 5000}", "1000", "1900"), ""},
		"ranks the wrong way":   {parse(t, "speeds: {at_m: 0, kmh: {A: 100, C: 90}}"), "advice 0 line-speed"},
		"green before red":      {parse(t, "", "1000, aspect: green", "3000, aspect: red"), "advice 1000 aspect-sequence"},
		"green before a low":    {parse(t, "", "1000, aspect: green", "3000, head: low"), "advice 1000 aspect-sequence"},
		"yellow before green":   {parse(t, "", "1000, aspect: yellow", "3000, aspect: green"), ""},
		"the same id":           {&line.Line{Speeds: parse(t, "").Speeds, Signals: []line.Signal{{ID: "1"}, {ID: "1", AtM: 2000}}}, "fault 2000"},
	} {
		assert.Equal(t, c.want, summary(linecheck.Check(c.line)), name)
	}
}

func freight(percent float64) supervisor.Train {
	return supervisor.Train{MaxKmh: 120, Brakes: braking.Train{LengthM: 600, Kind: braking.FreightG, BrakedPercent: percent}}
}

func express(decelerationMS2 float64) supervisor.Train {
	table := braking.Table{BuildUpS: 3, Bands: []braking.Band{{DecelerationMS2: decelerationMS2}}}
	return supervisor.Train{MaxKmh: 250, Brakes: braking.Train{LengthM: 200, Kv: 1, Kt: 1, Emergency: table}}
}

func timetable(t *testing.T, l *line.Line, train supervisor.Train) []linecheck.Ceiling {
	ceilings, err := linecheck.Timetable(l, train, supervisor.DefaultParams())
	require.NoError(t, err)
	return ceilings
}

func TestCeilingWorkedByHand(t *testing.T) {
	// The approach speed begins 1000 m on, less 25 m of doubt and 28 m for a step. With 8 s
	// of lead and 0.5 m/s², 8v + v² - (35/3.6)² = 947 gives 28.52 m/s, or 102.7 km/h,
	// and the permitted speed is 5 under that.
	ceilings := timetable(t, parse(t, "", "1000, kind: distant", "2200"), express(0.5))
	assert.Equal(t, []linecheck.Ceiling{{FromM: 1000, ToM: 1000, Kmh: 97, Signal: 1, Clearest: true}}, ceilings)
}

func TestWhereATrainLearnsOfAStop(t *testing.T) {
	places := func(l *line.Line) (list []string) {
		for _, c := range timetable(t, l, express(0.1)) {
			if c.Signal == len(l.Signals)-1 {
				list = append(list, fmt.Sprint(c.FromM, " ", c.Code, map[bool]string{true: " reduced"}[c.Reduced]))
			}
		}
		return list
	}
	const nine, four = "coded: {from_m: 500, to_m: 9000}", "coded: {from_m: 500, to_m: 9000, four_codes: true}"
	assert.Equal(t, []string{"3000 AC"}, places(parse(t, "", "1000", "3000", "4200")))
	assert.Equal(t, []string{"1000 AC", "3000 AC reduced"}, places(parse(t, "", "1000", "3000", "4199")))
	assert.Equal(t, []string{"2200 270"}, places(parse(t, four, "1000", "2200", "3400", "4600")))
	assert.Equal(t, []string{"500 AC", "1000 270*", "2200 270"}, places(parse(t, nine, "1000", "2200", "3400", "4600")))
	assert.Empty(t, places(parse(t, "", "1000")))
}

// lowestPermitted runs a supervisor over a clear line at walking pace, and
// returns the lowest speed that it permits within 20 m of a place.
func lowestPermitted(t *testing.T, l *line.Line, train supervisor.Train, atM float64) float64 {
	side, err := trackside.New(l, trackside.Options{Train: train})
	require.NoError(t, err)
	unit, err := supervisor.New(supervisor.DefaultParams())
	require.NoError(t, err)
	lowest := train.MaxKmh
	for m := 0.0; m < atM+20; m += 2 {
		in := supervisor.Input{TimeS: m / 4, Train: &train, Odometry: &supervisor.Odometry{OdometerM: m, SpeedKmh: 14.4}}
		side.Step(trackside.Motion{TimeS: m / 4, FrontM: m, OdometerM: m, SpeedKmh: 14.4}, &in)
		if d := unit.Step(&in); m > atM-20 {
			lowest = min(lowest, d.PermittedKmh)
		}
	}
	return lowest
}

func TestCeilingsAreWhatTheSupervisorPermitsOnAClearLine(t *testing.T) {
	const profile = "speeds: {at_m: 0, kmh: 250}\ngradients: [{at_m: 0, permille: 5}, {at_m: 4000, permille: -12}]\n"
	blocks := []string{"1000", "2400", "3800", "5200", "6000", "7400", "8800"}
	for name, c := range map[string]struct {
		line  *line.Line
		train supervisor.Train
	}{
		"distants":   {parse(t, profile, "1000", "3500, kind: distant", "4700", "5400", "8000, kind: distant", "9200"), freight(60)},
		"blocks":     {parse(t, profile, blocks...), freight(60)},
		"four codes": {parse(t, profile+"coded: {from_m: 0, to_m: 20000, four_codes: true}", blocks...), express(0.4)},
		"codes only": {parse(t, profile+"coded: {from_m: 0, to_m: 20000, four_codes: true, codes_only: true}", "1000", "2400", "3800", "5200", "6600"), express(0.4)},
		"nine codes": {parse(t, profile+"coded: {from_m: 0, to_m: 20000}", blocks...), express(0.4)},
	} {
		lowest := map[float64]float64{}
		for _, ceiling := range timetable(t, c.line, c.train) {
			if kmh, has := lowest[ceiling.FromM]; ceiling.Clearest && ceiling.FromM > 0 && (!has || ceiling.Kmh < kmh) {
				lowest[ceiling.FromM] = ceiling.Kmh
			}
		}
		require.NotEmpty(t, lowest, name)
		for atM, kmh := range lowest {
			permitted := lowestPermitted(t, c.line, c.train, atM)
			assert.LessOrEqual(t, kmh, permitted, "%s at %v m", name, atM)
			assert.Greater(t, kmh, 0.92*permitted, "%s at %v m", name, atM)
		}
	}
}

func advise(t *testing.T, l *line.Line, train supervisor.Train) []linecheck.Finding {
	findings, err := linecheck.Advise(l, train, supervisor.DefaultParams())
	require.NoError(t, err)
	return findings
}

func TestAdviceOnDescents(t *testing.T) {
	// At 30% the safe deceleration is 0.27 m/s², which 29‰ outweighs.
	l := parse(t, "speeds: {at_m: 0, kmh: 40}\ngradients: [{at_m: 1000, permille: -29}, {at_m: 1500, permille: -35}, {at_m: 2000, permille: 0}]")
	findings := advise(t, l, freight(30))
	require.Equal(t, "advice 1000 braking-ceiling", summary(findings))
	assert.Zero(t, *findings[0].Kmh)
	assert.Contains(t, findings[0].Message, "cannot hold the train on -35‰, up to 2600 m")
	assert.Empty(t, advise(t, l, freight(100)))
}

func TestAdviceOnTopSpeed(t *testing.T) {
	l := parse(t, `speeds: [{at_m: 0, kmh: 150}, {at_m: 1000, kmh: 240}]
length_m: 9000
coded: [{from_m: 3000, to_m: 5000, four_codes: true}, {from_m: 5000, to_m: 9000}]`)
	train := express(1)
	assert.Equal(t, "advice 1000 code-speed; advice 3000 code-speed", summary(advise(t, l, train)))
	train.FourCodes = true
	assert.Equal(t, "advice 1000 code-speed; advice 3000 code-speed; advice 5000 four-code-equipment", summary(advise(t, l, train)))
	assert.Equal(t, "advice 0 train-speed", summary(advise(t, l, freight(100))))
}

func TestAdviceOnADivergingRouteIntoAShortSection(t *testing.T) {
	l := parse(t, "speeds: {at_m: 0, kmh: 100}", "1000", "4000, route: 100", "4600")
	findings := advise(t, l, express(0.7))
	require.Equal(t, "advice 4000 braking-ceiling", summary(findings))
	assert.Contains(t, findings[0].Message, "diverging route leaves 600 m to stop at signal C")
	assert.Equal(t, codes.AC, timetable(t, l, express(0.7))[0].Code)
}

func TestTimetableRefusesABadTrain(t *testing.T) {
	_, err := linecheck.Timetable(parse(t, ""), supervisor.Train{}, supervisor.DefaultParams())
	assert.Error(t, err)
}
