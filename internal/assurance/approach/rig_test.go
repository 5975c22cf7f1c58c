package approach

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/simulation/human"
	"github.com/vialibera/vialibera/internal/simulation/vehicle"
	"github.com/vialibera/vialibera/supervisor"
)

var (
	seedFlag  = flag.Uint64("seed", 1, "the seed of the table and of the search")
	traceFlag = flag.Bool("trace", false, "print the steps of each cell's first false brake, or of its worst arrival")
)

// The layout of every approach. The limit begins, or the main signal stands, at goalM.
const (
	goalM      = 5000
	distantM   = goalM - 1200
	boardM     = goalM - 1000
	approachM  = goalM - 200
	endM       = goalM + 300
	approachMS = 30 / kmhPerMS
)

// goalKind is what a train comes down to.
type goalKind uint8

const (
	redSignal goalKind = iota
	// clearedSignal was warned as at stop, and is found at green.
	clearedSignal
	divergingRoute
	lowerLineSpeed
	slowdown
	goalKinds
)

type goal struct {
	kind goalKind
	// kmh is the speed from goalM on, unless the goal is a signal warned as at stop.
	kmh float64
	// dangerM is how far beyond a red signal its danger point lies, or 0.
	dangerM float64
}

func (g goal) warnedOfStop() bool { return g.kind <= clearedSignal }

func (g goal) String() string {
	return [...]string{
		fmt.Sprintf("red (danger point %.0f m)", g.dangerM), "cleared signal",
		fmt.Sprintf("route %.0f", g.kmh), fmt.Sprintf("line speed %.0f", g.kmh), fmt.Sprintf("slowdown %.0f", g.kmh),
	}[g.kind]
}

func (g goal) layOut(lineKmh, permille float64) *line.Line {
	l := &line.Line{
		LengthM: 2 * goalM, Speeds: []line.Speed{{Kmh: line.RankKmh{lineKmh}}},
		Gradients: []line.Gradient{{AtM: -goalM, Permille: permille}},
	}
	distant, main := line.Signal{ID: "1d", AtM: distantM, Kind: line.Distant}, line.Signal{ID: "1", AtM: goalM}
	switch g.kind {
	case lowerLineSpeed:
		l.Speeds = append(l.Speeds, line.Speed{AtM: goalM, Kmh: line.RankKmh{g.kmh}})
		return l
	case slowdown:
		l.Slowdowns = []line.Slowdown{{FromM: goalM, ToM: 2 * goalM, Kmh: g.kmh}}
		return l
	case redSignal:
		main.Aspect, main.DangerM = line.Fixed(codes.Red), g.dangerM
	case clearedSignal:
		distant.Aspect = line.Fixed(codes.Yellow)
	default:
		main.Route = line.Diverging(g.kmh)
	}
	l.Signals = []line.Signal{distant, main}
	return l
}

// setup is all that is fixed about one approach.
type setup struct {
	stock            *stock
	goal             goal
	odometer         vehicle.Odometer
	hertz            float64
	uneven           bool
	lineKmh          float64
	startM, startKmh float64
	seed             uint64
}

func (s *setup) String() string {
	return fmt.Sprintf("%v; %v from %.1f km/h at %.0f m; %g Hz, odometer %+.1f%%, no acceleration %t",
		s.stock, s.goal, s.startKmh, s.startM, s.hertz, s.odometer.ErrorPercent, s.odometer.NoAcceleration)
}

// rig is a train in closed loop with a supervisor.
type rig struct {
	*setup
	train
	unit   *supervisor.Supervisor
	track  *trackside.Trackside
	sensor *vehicle.Sensor
	random *rand.Rand

	timeS, nextReportS float64
	data               supervisor.Train
	reading            supervisor.Odometry
	input              supervisor.Input
	decision           *supervisor.Decision
	// log has every event so far.
	log   []supervisor.Event
	trace bool
}

func newRig(t *testing.T, s *setup, trace bool) *rig {
	r := &rig{
		setup: s, train: s.stock.steady(s.startM, s.startKmh/kmhPerMS), data: s.stock.data(), trace: trace,
		sensor: vehicle.NewSensor(s.odometer, s.startM, s.seed), random: rand.New(rand.NewPCG(s.seed, 0)),
	}
	var err error
	r.unit, err = supervisor.New(supervisor.DefaultParams())
	require.NoError(t, err)
	r.track, err = trackside.New(s.goal.layOut(s.lineKmh, s.stock.permille), trackside.Options{Train: r.data})
	require.NoError(t, err)
	r.report(&r.data)
	return r
}

func (r *rig) braked() bool { return r.decision.Brake != supervisor.BrakeReleased }

// tick moves the train on by a moment, and has it report if that is due.
func (r *rig) tick(h human.Handles) {
	const longestS = 0.1
	if r.decision.TractionCut {
		h.Power = 0
	}
	dtS := min(longestS, r.nextReportS-r.timeS)
	r.step(h, r.braked(), dtS)
	r.sensor.Turn(r.wheel(), dtS)
	if r.timeS += dtS; r.timeS > r.nextReportS-1e-6 {
		r.report(nil)
	}
}

func (r *rig) report(data *supervisor.Train) {
	r.reading = r.sensor.Read(r.wheel())
	r.input = supervisor.Input{TimeS: r.timeS, Train: data, Odometry: &r.reading, Balises: r.input.Balises[:0]}
	r.track.Step(trackside.Motion{TimeS: r.timeS, FrontM: r.frontM, OdometerM: r.sensor.OdometerM(), SpeedKmh: r.speedMS * kmhPerMS}, &r.input)
	r.decision = r.unit.Step(&r.input)
	r.track.Hear(r.decision)
	r.log = append(r.log, r.decision.Events...)

	stepS := 1 / r.hertz
	if r.uneven {
		stepS *= 1 - r.random.Float64()/2
	}
	r.nextReportS = r.timeS + stepS
	if r.trace {
		r.print()
	}
}

func (r *rig) print() {
	d := r.decision
	fmt.Printf("%7.2f s %7.1f m %6.2f km/h %+5.2f m/s² power %.2f brake %.2f | read %7.1f m %6.2f km/h | permitted %6.1f warning %6.1f emergency %6.1f %s\n",
		r.timeS, r.frontM, r.speedMS*kmhPerMS, r.accelerationMS2, r.traction, r.brake,
		r.reading.OdometerM, r.reading.SpeedKmh, d.PermittedKmh, d.WarningKmh, d.EmergencyKmh, d.Limit.Rule)
	for _, e := range d.Events {
		fmt.Printf("    %s: %s\n", e.Rule, e.Message)
	}
}

// passing returns the speed in km/h at a place, if the train has passed it since it was as before.
func (r *rig) passing(before *train, atM float64) (kmh float64, passed bool) {
	if before.frontM >= atM || r.frontM < atM {
		return 0, false
	}
	share := (atM - before.frontM) / (r.frontM - before.frontM)
	return kmhPerMS * math.Sqrt(before.speedMS*before.speedMS+share*(r.speedMS*r.speedMS-before.speedMS*before.speedMS)), true
}

func between(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }
