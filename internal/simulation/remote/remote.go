// Package remote runs a scenario against a service over NATS: train and trackside
// together, or each alone.
//
// On the sim clock the train waits for every decision, and for a trackside that
// runs apart, so no message can cross another however fast the run goes. On the
// wall clock, and while the service does not answer, it waits for nothing.
package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
)

const (
	// DefaultWait is the usual Options.Wait.
	DefaultWait = time.Minute
	retryEvery  = 100 * time.Millisecond
	slowestRate = 0.01
)

// Options say where and how a scenario runs.
type Options struct {
	NATS    bus.Options
	TrainID string
	// Apart leaves the trackside to another program.
	Apart bool
	// NoSync is for a trackside apart that does not answer on syncSubject. The
	// train then runs in real time, unless Rate says otherwise.
	NoSync bool
	// Rate is how many times faster than real time the train runs. With 0 it is as
	// fast as the service's clock allows.
	Rate float64
	// Wait bounds each wait for the broker, the service or the trackside.
	Wait time.Duration
	// Notes, if set, is told what is being waited for, and what has been lost.
	Notes io.Writer
}

// Check refuses what cannot be done over NATS.
func (o *Options) Check(s *scenario.Scenario) error {
	f := &s.Faults
	switch {
	case o.Rate != 0 && !(o.Rate >= slowestRate && o.Rate <= math.MaxFloat64):
		return fmt.Errorf("the rate is %v; it must be at least %v, or 0 for the fastest", o.Rate, slowestRate)
	case o.Wait <= 0:
		return fmt.Errorf("the wait is %v; it must be above 0", o.Wait)
	case len(f.Restarts) > 0:
		return errors.New("faults.restarts cannot restart a service in another process; run the scenario without --nats, or restart the service yourself")
	case o.Apart && len(s.Then) > 0:
		return errors.New("a run of several legs needs the train and the trackside in one process; leave out --only")
	case o.Apart && s.Odometer.SlidePercent+s.Odometer.SlipPercent+s.Odometer.JitterS > 0:
		return errors.New("a trackside apart follows the odometer, and could not find a train whose wheels slide or whose readings jitter; leave out --only")
	case o.Apart && (f.LostPercent+f.LatePercent+f.ReorderedPercent+f.DoubledPercent > 0 || len(f.Outages) > 0):
		return errors.New("faults on messages need the train and the trackside in one process; leave out --only")
	}
	return wire.CheckTrainID(o.TrainID)
}

func (o *Options) note(format string, args ...any) {
	if o.Notes != nil {
		fmt.Fprintln(o.Notes, text.Printable(fmt.Sprintf(format, args...)))
	}
}

// connect waits for a broker that is not there yet, but not for one that refuses us.
func (o *Options) connect(ctx context.Context, name string, faults func(error)) (conn *nats.Conn, err error) {
	onFault := nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { faults(err) })
	err = o.await(ctx, "a broker at "+bus.Redact(o.NATS.URL), func() (again bool, err error) {
		conn, err = bus.Connect(o.NATS, name, onFault)
		return errors.Is(err, nats.ErrNoServers), err
	})
	return conn, err
}

// await repeats try for as long as it asks, up to Wait.
func (o *Options) await(ctx context.Context, what string, try func() (again bool, err error)) error {
	deadline := time.Now().Add(o.Wait)
	for first := true; ; first = false {
		again, err := try()
		switch {
		case !again:
			return err
		case ctx.Err() != nil:
			return ctx.Err()
		case time.Now().After(deadline):
			return fmt.Errorf("waited %v for %s: %w", o.Wait, what, err)
		case first:
			o.note("waiting up to %v for %s", o.Wait, what)
		}
		if err := bus.Sleep(ctx, retryEvery); err != nil {
			return err
		}
	}
}

// newSession is higher than that of any earlier run on this machine.
func newSession() uint64 { return uint64(time.Now().UnixMicro()) }
