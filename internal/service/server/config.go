// Package server supervises trains over NATS: it feeds each train's inputs to a
// supervisor of its own, publishes the decisions, and journals both.
//
// An input is handled on the goroutine that received it, which is what keeps a
// round trip short. A train that takes more than its share of that goroutine is
// moved to one of its own (lane.go).
package server

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// Clock is where the supervisors' time comes from.
type Clock string

// The clocks.
const (
	// Wall times inputs as they come, and ticks when none does.
	Wall Clock = "wall"
	// Sim takes the time from the odometry.
	Sim Clock = "sim"
)

// Defaults for a Config's zeros.
const (
	DefaultMaxTrains   = 5000
	DefaultRetireAfter = 10 * time.Minute
)

// Config is what a Service runs with. NATS and Params are required.
type Config struct {
	NATS   bus.Options
	Params supervisor.Params
	Clock  Clock

	// Trains are the ids to supervise. With none, any train that speaks is, up to
	// MaxTrains, until it ends or has been silent for RetireAfter. On the sim clock silence
	// is a pause, so the train is then only set aside, and only if its place is needed.
	Trains      []string
	MaxTrains   int
	RetireAfter time.Duration

	// JournalDir gets the journals and checkpoints. Without it nothing is written.
	JournalDir      string
	JournalMaxBytes int64

	// JSONStatus publishes each Status in JSON too.
	JSONStatus bool

	Log *zap.Logger
	// Owner, if set, shares the trains with other processes.
	Owner Owner
	// Sink, if set, is given every intervention and log record after it is published,
	// also while the link is down. It must not block, and may keep but not change the event.
	Sink func(subject string, event *pb.Event)
	// Ready, if set, can fail the readiness probe, and Metrics are served with our own.
	Ready   func() error
	Metrics []prometheus.Collector
}

func (c *Config) complete() error {
	c.Clock = cmp.Or(Clock(strings.ToLower(string(c.Clock))), Wall)
	c.MaxTrains = cmp.Or(c.MaxTrains, DefaultMaxTrains)
	c.RetireAfter = cmp.Or(c.RetireAfter, DefaultRetireAfter)
	c.JournalMaxBytes = cmp.Or(c.JournalMaxBytes, journal.DefaultMaxBytes)
	c.Log = cmp.Or(c.Log, zap.NewNop())
	c.Trains = slices.Compact(slices.Sorted(slices.Values(c.Trains)))
	for _, id := range c.Trains {
		if err := wire.CheckTrainID(id); err != nil {
			return err
		}
	}
	switch {
	case c.Clock != Wall && c.Clock != Sim:
		return fmt.Errorf("the clock is %q; it must be %s or %s", c.Clock, Wall, Sim)
	case c.MaxTrains < max(len(c.Trains), 1):
		return fmt.Errorf("the limit on trains, %d, is too low; %d are named", c.MaxTrains, len(c.Trains))
	case c.RetireAfter < 0:
		return errors.New("the time after which a silent train is retired must be positive")
	}
	return c.Params.Validate()
}
