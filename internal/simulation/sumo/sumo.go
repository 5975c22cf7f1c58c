// Package sumo supervises the trains of an Eclipse SUMO simulation. It is their
// trackside, their odometer, their driver's hand on the keys and their brake, and
// reaches their supervisors over NATS like any other simulator.
package sumo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
	"github.com/vialibera/vialibera/supervisor"
)

// longestStepS is the supervisor's patience with odometry.
const longestStepS = 1

var unbounded = math.Inf(1)

// trueWords all switch one of SUMO's options on, and it tells an option as it was written.
var trueWords = []string{"true", "t", "1", "yes", "on", "x"}

// Options say how trains are supervised, and what is told. Params and Out are required.
type Options struct {
	// NATS is the broker of a running service. Without a URL, a broker and a service
	// run in this process, with Params and JournalDir.
	NATS       bus.Options
	Params     supervisor.Params
	JournalDir string

	// Train replaces the data that a vehicle's type gives. TrainsByType does so for
	// one type, and overrules its parameters too.
	Train        *supervisor.Train
	TrainsByType map[string]supervisor.Train
	// Driver is for vehicles whose parameters name none. Reckless overrules both, by vehicle id.
	Driver   Driver
	Reckless []string
	// NoBrake reports what the supervisors decide, and lets the trains run as they would without.
	NoBrake bool
	// Rate is how many times faster than real time SUMO may run; 0 is no limit.
	Rate float64

	Out           io.Writer
	JSON, Verbose bool
	// ReportDir gets an HTML report for each journey.
	ReportDir string
}

// Result counts what happened to all the trains. PassedRed and Collisions are
// SUMO's own account, the latter of trains and not of pairs.
type Result struct {
	Trains          int `json:"trains"`
	EmergencyBrakes int `json:"emergency_brakes"`
	Warnings        int `json:"warnings"`
	PassedRed       int `json:"passed_red"`
	Collisions      int `json:"collisions"`
}

// Run supervises until the simulation is over or ctx ends. It leaves conn open.
func Run(ctx context.Context, conn *traci.Conn, o Options) (_ Result, err error) {
	b := &bridge{options: &o, sumo: conn, byID: map[string]*sumoVehicle{}, claimed: map[string][]claim{}}
	if b.reporter, err = newReporter(&o); err != nil {
		return Result{}, err
	}
	if err := b.survey(); err != nil {
		return Result{}, err
	}
	if o.NATS.URL == "" {
		own, startErr := server.StartEmbedded(server.Config{Params: o.Params, Clock: server.Sim, JournalDir: o.JournalDir})
		if startErr != nil {
			return Result{}, startErr
		}
		defer func() { err = cmp.Or(err, own.Close()) }()
		o.NATS.URL = own.NATS.URL
	}
	if b.nats, err = bus.Connect(o.NATS, "onboard sumo"); err != nil {
		return Result{}, err
	}
	defer b.nats.Close()

	b.reporter.open(conn.Version, len(b.network.signals))
	err = b.run(ctx)
	err = cmp.Or(err, b.finish(context.WithoutCancel(ctx), "still running at the end"))
	if ctx.Err() != nil && (errors.Is(err, traci.ErrGone) || errors.Is(err, ctx.Err())) {
		err = nil // A terminal's interrupt reaches SUMO too.
	}
	if err == nil {
		err = b.reporter.close(b.nowS)
	}
	return b.reporter.result, err
}

// survey reads what holds for the whole simulation.
func (b *bridge) survey() (err error) {
	var meso string
	b.sumo.Double(traci.StepLength, "", &b.stepS)
	b.sumo.Double(traci.EndTime, "", &b.endS)
	b.sumo.String(traci.Option, "mesosim", &meso)
	switch err := b.sumo.Flush(); {
	case err != nil:
		return err
	case slices.Contains(trueWords, strings.ToLower(meso)):
		return errors.New("a mesoscopic simulation has no speeds or positions to supervise; run SUMO without --mesosim")
	case b.stepS <= 0 || b.stepS > longestStepS:
		return fmt.Errorf("SUMO's step is %v s, and a train cannot be supervised with more than %d s; give SUMO --step-length 0.2", b.stepS, longestStepS)
	}
	b.network, err = readNetwork(b.sumo)
	return err
}

func (b *bridge) run(ctx context.Context) error {
	began := time.Now()
	for ctx.Err() == nil {
		if more, err := b.step(ctx); err != nil || !more {
			return err
		}
		if b.options.Rate > 0 {
			due := began.Add(time.Duration(float64(b.steps) * b.stepS / b.options.Rate * float64(time.Second)))
			_ = bus.SleepUntil(ctx, due) // The loop looks at the context itself.
		}
	}
	return nil
}
