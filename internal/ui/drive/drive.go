// Package drive lets a person drive a simulated train from the cab page. The
// train is supervised by the real service over a real broker, and the page follows
// it as it would any other.
package drive

import (
	"context"
	"errors"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/ui/cab"
	"github.com/vialibera/vialibera/supervisor"
)

// trainID names the driven train on the bus.
const trainID = "drive"

// Options say what to drive.
type Options struct {
	Scenario *scenario.Scenario
	// BuiltIn says that the scenario is scenario.Lesson's, with the default parameters. The page
	// then describes it, and offers the course.
	BuiltIn bool
	// JournalDir, if set, gets a journal of each run.
	JournalDir string
	// Ready, if set, is called with the broker's address once the page can be opened.
	Ready func(natsURL string)

	// pauseWhen lets a test act at an exact step, however fast the simulator runs.
	pauseWhen func(scenario.Truth, *supervisor.Decision) bool
}

// Run serves the cab on l until ctx ends. The run waits for the page to start it.
func Run(ctx context.Context, l *cab.Listener, o Options) (err error) {
	params, trains := o.Scenario.Params.Data(), []string{trainID}
	supervision, err := server.StartEmbedded(server.Config{Params: params, Clock: server.Sim, Trains: trains, JournalDir: o.JournalDir})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, supervision.Close()) }()

	conn, err := bus.Connect(supervision.NATS, "onboard drive")
	if err != nil {
		return err
	}
	defer conn.Close()
	client, err := bus.NewClient(conn, trainID)
	if err != nil {
		return err
	}
	train, err := newSimulator(o, client)
	if err != nil {
		return err
	}
	page, err := cab.New(cab.Options{Conn: conn, Trains: trains, Simulator: train, Params: params})
	if err != nil {
		return err
	}
	defer page.Close()
	if err := train.begin(ctx); err != nil {
		return err
	}
	train.publish()
	if o.Ready != nil {
		o.Ready(supervision.NATS.URL)
	}

	running, stop := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		train.run(running)
	}()
	err = l.Serve(ctx, page)
	stop()
	<-stopped
	return err
}
