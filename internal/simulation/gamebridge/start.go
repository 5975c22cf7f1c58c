package gamebridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/simulation/game"
	"github.com/vialibera/vialibera/supervisor"
)

// DefaultTrainID is the id under which our plugins send their frames.
const DefaultTrainID = "game"

// Options set up a Host. All are required.
type Options struct {
	NATS     bus.Options
	Settings game.Settings
	Params   supervisor.Params
	// Dir gets each run's journal and report.
	Dir string
	// Out gets what the player is told.
	Out io.Writer
}

// Host is the service, with the bridge in front of it.
type Host struct {
	service *server.Service
	bridge  bridge
	reports *reports
	lines   chan string

	stop              context.CancelFunc
	reporter, printer sync.WaitGroup
}

// Start returns once games are answered. Close it after use.
func Start(o Options) (*Host, error) {
	const mostWaitingLines = 256
	h := &Host{lines: make(chan string, mostWaitingLines)}
	h.reports = newReports(o.Dir, h.say)
	service, err := server.Start(server.Config{NATS: o.NATS, Params: o.Params, Clock: server.Sim, JournalDir: o.Dir})
	if err != nil {
		return nil, err
	}
	// Writing each message at once saves a hand-over between goroutines.
	conn, err := bus.Connect(o.NATS, "onboard game", nats.WriteBufferSize(1))
	if err != nil {
		return nil, errors.Join(err, service.Close())
	}
	h.service, h.bridge = service, bridge{conn: conn, settings: o.Settings, say: h.say, runEnded: h.reports.ask}
	ctx, stop := context.WithCancel(context.Background())
	h.stop = stop
	h.reporter.Go(func() { h.reports.serve(ctx) })
	h.printer.Go(func() {
		for line := range h.lines {
			fmt.Fprintln(o.Out, line)
		}
	})
	if err := h.bridge.listen(ctx); err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

// say never waits. A Windows console stops taking output while text in it is
// selected, and that must not hold up a frame.
func (h *Host) say(format string, args ...any) {
	select {
	case h.lines <- fmt.Sprintf(format, args...):
	default:
	}
}

// Failed yields an error if the service cannot go on. Close is still due.
func (h *Host) Failed() <-chan error { return h.service.Failed() }

// Close ends every run, and writes the reports that are missing.
func (h *Host) Close() error {
	h.bridge.close()
	h.stop()
	err := h.service.Close()
	h.bridge.conn.Close()
	h.reporter.Wait()
	h.reports.write(true)
	close(h.lines)
	h.printer.Wait()
	return err
}
