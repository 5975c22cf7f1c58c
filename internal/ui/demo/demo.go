// Package demo runs the built-in trip over a real broker and a real service, and
// tells it to a newcomer.
package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/simulation/remote"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
)

const (
	trainID = "demo"
	// defaultLimit leaves time to write the files within half a minute.
	defaultLimit = 23 * time.Second
	// mostPassages is more than the story has, so the trip never waits for its reader.
	mostPassages = 256
)

// ErrUnexpected is in the chain of an error for a trip that did not go as its
// scenario expects, or a journal that did not verify.
var ErrUnexpected = errors.New("the demo did not go as it should")

// Options say where the demo goes. Dir and Out are required.
type Options struct {
	// Dir gets demo.journal and demo.html, and is made if need be.
	Dir string
	Out io.Writer
	// Paced pauses after each passage, for a person who reads along.
	Paced bool
	// Colour uses a terminal's bold and colours.
	Colour bool
	// Command is how the reader runs onboard, for the hints at the end.
	Command string
	// Limit cuts the trip short on a machine too slow to finish it.
	Limit time.Duration
}

// Run tells the story, and leaves the journal and the report. If ctx ends first,
// they hold the trip so far.
func Run(ctx context.Context, o Options) error {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(o.Limit, defaultLimit))
	defer cancel()
	s, err := scenario.Demo()
	if err != nil {
		return err
	}
	files, err := prepare(o.Dir)
	if err != nil {
		return err
	}
	defer files.discard()
	broker, err := bus.StartBroker(bus.AnyPort)
	if err != nil {
		return err
	}
	defer broker.Close()

	p := newPrinter(o)
	p.open(s, broker.URL())
	passages := make(chan passage, mostPassages)
	var result scenario.Result
	var kept outcome
	var tripErr error
	go func() {
		defer close(passages)
		story := story{tell: func(p passage) { passages <- p }}
		result, tripErr = runTrip(ctx, s, broker.URL(), files.journals, story.observe)
		if ctx.Err() != nil && errors.Is(tripErr, ctx.Err()) {
			tripErr = nil
		}
		if tripErr == nil {
			kept, tripErr = files.keep(s, &result)
		}
	}()
	for passage := range passages {
		p.tell(ctx, passage)
	}
	if tripErr != nil {
		return tripErr
	}
	p.close(&result, &kept)
	return unexpected(&result)
}

// runTrip has the service, the trackside and the train each on a connection of its own.
func runTrip(ctx context.Context, s *scenario.Scenario, url, journals string, observe scenario.Observer) (_ scenario.Result, err error) {
	nats := bus.Options{URL: url}
	supervision, err := server.Start(server.Config{
		NATS: nats, Params: s.Params.Data(), Clock: server.Sim, Trains: []string{trainID}, JournalDir: journals,
	})
	if err != nil {
		return scenario.Result{}, err
	}
	defer func() { err = cmp.Or(supervision.Close(), err) }()

	link := remote.Options{NATS: nats, TrainID: trainID, Apart: true, Wait: remote.DefaultWait}
	track, err := remote.ListenTrackside(ctx, s, link)
	if err != nil {
		return scenario.Result{}, err
	}
	defer track.Close()
	ctx, stop := context.WithCancel(ctx)
	var following sync.WaitGroup
	var trackErr error
	following.Go(func() { trackErr = track.Run(ctx) })
	result, err := remote.Run(ctx, s, link, observe)
	stop()
	following.Wait()
	return result, cmp.Or(trackErr, err)
}

func unexpected(result *scenario.Result) error {
	for _, c := range result.Checks {
		if !c.Met && result.Outcome != scenario.Running {
			return fmt.Errorf("%w: expected %s; found: %s", ErrUnexpected, c.Wanted, c.Found)
		}
	}
	return nil
}
