package supervisor_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor"
)

// warnedTrain stands under a yellow and code 75, with a line speed of 60.
func warnedTrain(t *testing.T) *player {
	return play(t, "at 1000m 0km/h  distant 1d yellow next=1200m; line 60km/h from 0m; coded 0..9000m; code 75; expect quiet")
}

// goodNews is an input with every part, each of which would lift something.
func goodNews(p *player) *supervisor.Input {
	signal := supervisor.Signal{ID: "1", Aspect: codes.Green}
	span := supervisor.Span{FromM: -1e9, ToM: 1e9}
	balise := p.baliseAt(1000)
	balise.Signal, balise.Way = &supervisor.Signal{ID: "1", Aspect: codes.Green, Route: supervisor.Route{Points: span}}, &supervisor.Way{
		Signals:    []supervisor.SignalAhead{{DistanceM: 3000}},
		Speeds:     []supervisor.LineSpeed{{Kmh: [4]float64{140}}},
		Gradients:  []supervisor.Gradient{{}},
		Slowdowns:  []supervisor.Slowdown{{Span: span}},
		CodedZones: []supervisor.Span{span},
		Stations:   []supervisor.Station{{}},
	}
	return &supervisor.Input{
		TimeS: p.timeS, Train: roundTrain(), Odometry: &supervisor.Odometry{OdometerM: p.odometerM()},
		Balises: []supervisor.Balise{balise}, Infill: &supervisor.Infill{Signal: signal},
		Code: &supervisor.Code{Code: codes.Code270}, Pulses: &supervisor.Pulses{Edges: []codes.Edge{{}}},
		Driver: &supervisor.Driver{Press: supervisor.KeySR},
	}
}

// field finds "Balises.Way.Speeds.Kmh" in an input, by the last entry of each list.
func field(in *supervisor.Input, path string) reflect.Value {
	v := reflect.ValueOf(in)
	for name := range strings.SplitSeq(path, ".") {
		if v.Kind() == reflect.Slice {
			v = v.Index(v.Len() - 1)
		}
		if i, err := strconv.Atoi(name); err == nil {
			v = v.Index(i)
		} else {
			v = reflect.Indirect(v).FieldByName(name)
		}
	}
	return v
}

// refusal sends only the part of goodNews that a path lies in, changed there,
// and returns why it was refused. A refused part must lift nothing.
func refusal(t *testing.T, path string, change func(reflect.Value)) string {
	p := warnedTrain(t)
	all, in := goodNews(p), &supervisor.Input{TimeS: p.timeS}
	change(field(all, path))
	part, _, _ := strings.Cut(path, ".")
	field(in, part).Set(field(all, part))
	before := p.supervisor.AppendRestrictions(nil)
	d := p.supervisor.Step(in)
	for _, e := range d.Events {
		if e.Kind == supervisor.EventRejected && !strings.Contains(e.Message, "passed already") && !strings.Contains(e.Message, "not the next") {
			assert.Subset(t, p.supervisor.AppendRestrictions(nil), before, path)
			assert.False(t, d.OverrideArmed, path)
			assert.Equal(t, part == "Balises", d.Brake == supervisor.BrakeEmergency, "%s: only a balise may have been a stop signal", path)
			return e.Message
		}
	}
	return ""
}

func TestEveryNumberIsBounded(t *testing.T) {
	const far = 1e9
	for path, bounds := range map[string][2]float64{
		"TimeS":                              {-1e12, 1e12},
		"Train.MaxKmh":                       {1, 1000},
		"Odometry.OdometerM":                 {-far, far},
		"Odometry.SpeedKmh":                  {0, 1000},
		"Odometry.AccelerationMS2":           {-20, 20},
		"Balises.OdometerM":                  {-far, far},
		"Balises.PositionM":                  {-far, far},
		"Balises.Signal.Route.Points.FromM":  {-far, far},
		"Balises.Signal.Route.Points.ToM":    {-far, far},
		"Balises.Signal.Route.SpeedKmh":      {0, 1000},
		"Balises.Signal.Route.TriangleKmh":   {0, 1000},
		"Balises.Signal.Route.ReleaseKmh":    {0, 1000},
		"Balises.Signal.Route.DangerM":       {0, far},
		"Balises.Way.Signals.DistanceM":      {0, far},
		"Balises.Way.Signals.Route.SpeedKmh": {0, 1000},
		"Balises.Way.Speeds.DistanceM":       {-far, far},
		"Balises.Way.Speeds.Kmh.0":           {1, 1000},
		"Balises.Way.Speeds.Kmh.3":           {0, 1000},
		"Balises.Way.Gradients.DistanceM":    {-far, far},
		"Balises.Way.Gradients.Permille":     {-250, 250},
		"Balises.Way.Slowdowns.Span.ToM":     {-far, far},
		"Balises.Way.Slowdowns.Kmh":          {0, 1000},
		"Balises.Way.CodedZones.ToM":         {-far, far},
		"Balises.Way.Stations.DistanceM":     {-far, far},
		"Infill.OdometerM":                   {-far, far},
		"Infill.Signal.Route.SpeedKmh":       {0, 1000},
		"Code.OdometerM":                     {-far, far},
		"Pulses.Edges.TimeS":                 {-1e12, 1e12},
	} {
		try := func(value float64) string { return refusal(t, path, func(v reflect.Value) { v.SetFloat(value) }) }
		for _, good := range bounds {
			assert.Empty(t, try(good), "%s = %v", path, good)
		}
		for _, bad := range []float64{bounds[0] - 0.5, bounds[1] + 0.5, math.NaN()} {
			assert.Contains(t, try(bad), fmt.Sprint(bad), path)
			if path != "TimeS" && path != "Code.OdometerM" {
				assert.Regexp(t, fmt.Sprintf("must be from %.0f to %.0f$", bounds[0], bounds[1]), try(bad), path)
			}
		}
	}
}

func TestEveryChoiceIsChecked(t *testing.T) {
	for path, highest := range map[string]uint64{
		"Train.Rank":                 uint64(supervisor.RankP),
		"Balises.Signal.Kind":        uint64(supervisor.SignalDistant),
		"Balises.Way.Block":          uint64(supervisor.BlockElectric),
		"Balises.Way.Signals.Kind":   uint64(supervisor.SignalObstacle),
		"Balises.Way.Slowdowns.Stop": uint64(supervisor.SlowdownPilot),
		"Driver.Press":               255,
		"Driver.Hold":                255,
		"Driver.Cab":                 uint64(supervisor.CabOff),
		"Driver.Reverser":            uint64(supervisor.ReverserReverse),
		"Driver.Exclusion":           uint64(supervisor.ExclusionRSC),
		"Driver.Selection":           uint64(supervisor.SelectionIsolated),
	} {
		assert.Empty(t, refusal(t, path, func(v reflect.Value) { v.SetUint(highest) }), path)
		assert.Contains(t, refusal(t, path, func(v reflect.Value) { v.SetUint(highest + 1) }), "is not one that is known", path)
	}
}

func TestEveryNameIsBounded(t *testing.T) {
	for _, path := range []string{
		"Train.Name", "Balises.Signal.ID", "Balises.Signal.Direction", "Balises.Way.Signals.ID", "Balises.Way.Stations.Name",
		"Balises.Stamp", "Code.Stamp", "Pulses.Stamp",
	} {
		try := func(size int) string {
			return refusal(t, path, func(v reflect.Value) {
				if name := strings.Repeat("x", size); v.Kind() == reflect.String {
					v.SetString(name)
				} else {
					v.Set(reflect.ValueOf(supervisor.Stamp{Source: name, Seq: 1}))
				}
			})
		}
		assert.Empty(t, try(256), path)
		assert.Contains(t, try(257), "256", path)
	}
}

func repeat(count int) func(reflect.Value) {
	return func(list reflect.Value) {
		for list.Len() < count {
			list.Set(reflect.Append(list, list.Index(0)))
		}
	}
}

func TestEveryListIsBoundedAndInOrder(t *testing.T) {
	assert.Empty(t, refusal(t, "Pulses.Edges", repeat(4096)))
	assert.Contains(t, refusal(t, "Pulses.Edges", repeat(4097)), "the limit is 4096")
	assert.Empty(t, refusal(t, "Balises.Way.Stations", repeat(1024)))
	for _, list := range []string{"Signals", "Speeds", "Gradients", "Slowdowns", "CodedZones", "Stations"} {
		assert.Contains(t, refusal(t, "Balises.Way."+list, repeat(1025)), "the limit is 1024", list)
	}
	for _, way := range []string{
		"ahead signal 1 3000m; ahead signal 2 2000m", "line 60km/h from 3000m; line 60km/h from 2000m",
		"gradient 0‰ from 3000m; gradient 0‰ from 2000m", "slowdown 3000..4000m; slowdown 2000..4000m",
		"coded 3000..4000m; coded 2000..4000m", "station A 3000m; station B 2000m",
	} {
		play(t, `at 0m 30km/h  %s; expect emergency input-lost; expect log rejected "out of order: 2000 m follows 3000 m$"`, way)
	}
	play(t, `at 0m 30km/h  slowdown 300..200m speed=-1; expect emergency input-lost; expect log rejected "ends at 200 m, before its start at 300 m$"`)
	play(t, `at 0m 30km/h  odometry speed=-1; expect log rejected "^odometry not used: the speed is -1; it must be from 0 to 1000$"`)
	play(t, `at 0m 30km/h
		odometry slips=2e9; expect log rejected "it must be from -1000000000 to 1000000000$"`)
}

func TestABrakedPercentageServesUpTo200(t *testing.T) {
	play(t, `train percent=130 max=200
		at 0m 0km/h  expect released
		train percent=130 max=201; expect log rejected "needs its own table"
		train percent=20; expect log rejected "braked_percent"`)
	train := roundTrain()
	require.NoError(t, train.Validate())
	train.Brakes.LengthM = 0
	require.Error(t, train.Validate())
}

func TestTheSupervisorKeepsItsOwnCopyOfTheTrain(t *testing.T) {
	_, known := play(t, "train none\n at 0m 0km/h  expect held modes").supervisor.Train()
	assert.False(t, known)

	p := play(t, "at 0m 0km/h  expect released")
	p.train.Brakes.Emergency.Bands[0].DecelerationMS2, p.train.Brakes.Service.Bands[0].DecelerationMS2 = 3, 3
	train, known := p.supervisor.Train()
	assert.True(t, known)
	assert.Equal(t, *roundTrain(), train)
}

func TestLineDataCannotPileUp(t *testing.T) {
	for _, oneMore := range []*supervisor.Way{
		{Speeds: []supervisor.LineSpeed{{Kmh: [4]float64{200}}}}, {Gradients: []supervisor.Gradient{{}}},
		{Slowdowns: []supervisor.Slowdown{{}}}, {Signals: []supervisor.SignalAhead{{DistanceM: 100}}},
	} {
		// Each balise lays 1 024 speeds where later ones do not replace them. With the level, that is 16 384 entries.
		p := play(t, "at 0m 0km/h  expect released")
		speeds := slices.Repeat([]supervisor.LineSpeed{{Kmh: [4]float64{200}}}, 1024)
		in := &supervisor.Input{TimeS: p.timeS}
		for i := range 19 {
			in.Balises = append(in.Balises, p.baliseAt(float64(i)))
			if i < 16 {
				in.Balises[i].Way = &supervisor.Way{Speeds: speeds}
			}
		}
		in.Balises[0].Way.Speeds = speeds[1:]
		in.Balises[17].Way = oneMore
		d := p.supervisor.Step(in)
		assert.Equal(t, supervisor.RuleInputLost, d.Rule)
		assert.Equal(t, 1, strings.Count(describe(d.Events), "balise not used: over 16384 entries"))
	}
}

func TestTheSourceSilentLongestMakesRoom(t *testing.T) {
	script := "at 0m 0km/h\n"
	for i := range 16 {
		script += fmt.Sprintf("after 0.5s  balise stamp=s%d/1/1\n", i)
	}
	play(t, `%s after 0.5s  balise stamp=s0/1/1; expect log rejected "duplicate"
		after 0.5s  balise stamp=new/1/1
		balise stamp=s0/1/1; balise stamp=s2/1/1; balise stamp=new/1/1; expect log rejected times=3
		balise stamp=s1/1/1; expect no log rejected`, script)
}

func TestARepeatedEdgeKeepsNoCodeAlive(t *testing.T) {
	p := play(t, "at 0m 0km/h  coded -100..9000m; pulses 270\n after 4s  expect code 270")
	edges := p.in.Pulses.Edges
	p.sending = ""
	for range 3 {
		p.timeS += tickS
		p.fillOdometry()
		p.in.Pulses = &supervisor.Pulses{Edges: edges[len(edges)-1:]}
		p.step()
	}
	assert.Equal(t, codes.AC, p.decision.Code)
}

func TestPulsesAreTimedByTheirSendersClock(t *testing.T) {
	p := play(t, "at 0m 0km/h  coded -100..9000m; pulses 270\n after 4s  expect code 270")
	p.sending = ""
	for senderS := 4.0; senderS < 8; senderS += tickS / 2 {
		p.timeS += tickS
		p.fillOdometry()
		p.in.Pulses = &supervisor.Pulses{Edges: p.encoder.Append(nil, codes.Code270, senderS, senderS+tickS/2)}
		p.step()
	}
	assert.Equal(t, codes.Code270, p.decision.Code)
}

// unchecked are the fields of an input for which every value has a safe meaning.
var unchecked = []string{
	"Lost", "Restart.OnSightCode", "Code.Code", "Pulses.Edges.Carrier",
	"Balises.Signal.Aspect", "Balises.Signal.Head", "Infill.Signal.Aspect", "Infill.Signal.Head",
	// These count only with a flag, or only without a table.
	"Train.Brakes.Kind", "Train.Brakes.BrakedPercent",
}

// TestEveryFieldOfAnInputIsChecked gives each field in turn a value that cannot be used, so
// that a new field fails here until it is checked or listed above.
func TestEveryFieldOfAnInputIsChecked(t *testing.T) {
	var walk func(path string, kind reflect.Type)
	walk = func(path string, kind reflect.Type) {
		var spoil func(reflect.Value)
		switch k := kind.Kind(); {
		case slices.Contains(unchecked, path), k == reflect.Bool:
		case kind == reflect.TypeFor[supervisor.Stamp]():
			spoil = func(v reflect.Value) {
				v.Set(reflect.ValueOf(supervisor.Stamp{Source: strings.Repeat("x", 257), Seq: 1}))
			}
		case k == reflect.Pointer, k == reflect.Slice:
			walk(path, kind.Elem())
		case k == reflect.Array:
			walk(path+".0", kind.Elem())
		case k == reflect.Struct:
			for f := range kind.Fields() {
				walk(strings.TrimPrefix(path+"."+f.Name, "."), f.Type)
			}
		case k == reflect.String:
			spoil = func(v reflect.Value) { v.SetString(strings.Repeat("x", 257)) }
		case k == reflect.Float64:
			spoil = func(v reflect.Value) { v.SetFloat(math.NaN()) }
		default:
			spoil = func(v reflect.Value) { v.SetUint(math.MaxUint64) }
		}
		if spoil != nil {
			assert.NotEmpty(t, refusal(t, path, spoil), "%s is not checked", path)
		}
	}
	walk("", reflect.TypeFor[supervisor.Input]())
}
