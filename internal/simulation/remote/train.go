package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// askFor bounds a question to a peer that may not be there.
	askFor = time.Second
	// syncFor outlasts the trackside's own wait for a service that has hung.
	syncFor = 6 * time.Second
	// fewestPoints is for an outlook whose curve is not wanted.
	fewestPoints = 2
)

// train is one run of a scenario's train.
type train struct {
	Options
	conn    *nats.Conn
	client  *bus.Client
	world   *scenario.World
	outputs outputs
	syncer  *syncer // nil unless the train waits for a trackside
	session uint64
	step    time.Duration
	// fault is the broker's last complaint, such as a subject that is denied.
	fault atomic.Pointer[error]

	// lockstep is off on the wall clock, and from a request that fails until the
	// service is heard again.
	lockstep bool
	due      time.Time
	// silentSince is zero while the train has a command that holds.
	silentSince time.Time
	listed      []supervisor.Restriction
}

// Run drives a scenario's train to the end, and tells the service that the run is
// over. The observer, which may be nil, gets the decisions and events that came
// over the bus. If the run fails or ctx ends, the result is the one so far.
func Run(ctx context.Context, s *scenario.Scenario, o Options, observe scenario.Observer) (_ scenario.Result, err error) {
	if err := o.Check(s); err != nil {
		return scenario.Result{}, err
	}
	t := &train{Options: o, session: newSession(), step: time.Duration(s.Step() * float64(time.Second))}
	if t.NoSync {
		t.Rate = cmp.Or(t.Rate, 1)
	}
	// A train apart keeps a trackside of its own, for the driver to look at.
	if t.world, err = scenario.NewWorldSession(s, t.session); err != nil {
		return scenario.Result{}, err
	}
	if t.conn, err = o.connect(ctx, "onboard sim: train", func(err error) { t.fault.Store(&err) }); err != nil {
		return scenario.Result{}, err
	}
	defer t.conn.Close()
	if t.client, err = bus.NewClient(t.conn, o.TrainID); err != nil {
		return scenario.Result{}, err
	}
	if err := t.outputs.listen(t.conn, o.TrainID, &t.client.Command); err != nil {
		return scenario.Result{}, err
	}
	if t.Apart && !t.NoSync {
		if t.syncer, err = newSyncer(t.conn, o.TrainID, t.session); err != nil {
			return scenario.Result{}, err
		}
	}
	t.world.Driver.Consult(lister(func(dst []supervisor.Restriction) []supervisor.Restriction { return t.list(ctx, dst) }))
	if err = t.run(ctx, observe); err != nil && t.fault.Load() != nil {
		err = errors.Join(err, *t.fault.Load())
	}
	return t.world.Result(), err
}

func (t *train) run(ctx context.Context, observe scenario.Observer) (err error) {
	in := t.world.Next()
	if err := t.begin(ctx, in); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, t.end(context.WithoutCancel(ctx))) }()
	if !t.lockstep && t.Rate != 0 && t.Rate != 1 {
		return bus.ErrRealTime
	}
	if !t.lockstep {
		t.note("the service is on the wall clock, so the trip runs in real time")
	}
	for {
		if err := t.settle(ctx); err != nil {
			return err
		}
		d := t.decision(in)
		t.world.Obey(d)
		if observe != nil {
			observe(t.world, in, d)
		}
		over := t.world.Outcome() != scenario.Running
		// Giving up waits for the standstill, which is what the run is then there to show.
		if !t.silentSince.IsZero() && (over || d.SpeedKmh == 0 && time.Since(t.silentSince) > t.Wait) {
			return fmt.Errorf("%w any more; the train has braked by itself, and is at %s doing %.0f km/h", bus.ErrNoService, text.Metres(d.PositionM), d.SpeedKmh)
		}
		if over {
			return nil
		}
		beforeS := in.TimeS
		in = t.world.Next()
		t.step = time.Duration((in.TimeS - beforeS) * float64(time.Second))
		t.send(ctx, in)
	}
}

// begin holds second 0 back until everyone is there, since a train that starts
// on the move cannot wait once it has spoken.
func (t *train) begin(ctx context.Context, in *supervisor.Input) error {
	if _, err := t.sync(ctx); err != nil {
		return err
	}
	err := t.await(ctx, "the service", func() (again bool, err error) {
		// A question starts no trip, and no trackside listens to it. Only "nobody
		// is there" counts: a service may leave it unanswered for a new train.
		asking, cancel := context.WithTimeout(ctx, askFor)
		defer cancel()
		if _, err := t.client.Outlook(asking, 0, fewestPoints); absent(err) {
			return true, err
		}
		err = t.exchange(ctx, in)
		return absent(err), err
	})
	t.lockstep, t.due = t.onSimClock(), time.Now()
	return err
}

func absent(err error) bool {
	return errors.Is(err, bus.ErrNoService) || errors.Is(err, nats.ErrDisconnected)
}

func (t *train) onSimClock() bool {
	status, _ := t.client.Command.Status(time.Now())
	return status.GetClock() == pb.Clock_CLOCK_SIM
}

// own returns the parts of an input that this process sends.
func (t *train) own(in *supervisor.Input) *supervisor.Input {
	if !t.Apart {
		return in
	}
	return &supervisor.Input{TimeS: in.TimeS, Train: in.Train, Odometry: in.Odometry, Driver: in.Driver}
}

func (t *train) exchange(ctx context.Context, in *supervisor.Input) error {
	exchange := t.client.Exchange
	if t.Apart {
		exchange = t.client.ExchangeParts
	}
	reply, err := exchange(ctx, t.own(in))
	if err == nil {
		t.outputs.takeReply(reply)
	}
	return err
}

func (t *train) send(ctx context.Context, in *supervisor.Input) {
	if !t.lockstep {
		_ = t.client.Publish(t.own(in)) // While the link is down the command expires.
	} else if t.exchange(ctx, in) != nil {
		t.lockstep, t.due = false, time.Now()
	}
}

// settle returns when a step has had its effects: the trackside's messages in
// lockstep, and its share of real time if it has one.
func (t *train) settle(ctx context.Context) error {
	rate := 1.0
	if t.lockstep {
		news, err := t.sync(ctx)
		if err != nil {
			return err
		}
		if news {
			t.refresh(ctx)
		}
		if rate = t.Rate; rate == 0 {
			return ctx.Err()
		}
		// Sim time has waited too, so there is nothing to make up.
		if time.Since(t.due) > askFor {
			t.due = time.Now()
		}
	}
	t.due = t.due.Add(time.Duration(float64(t.step) / rate))
	return bus.SleepUntil(ctx, t.due)
}

// sync waits for the trackside, and reports whether it sent anything in this step.
func (t *train) sync(ctx context.Context) (news bool, err error) {
	if t.syncer == nil {
		return false, nil
	}
	err = t.await(ctx, "the trackside", func() (again bool, err error) {
		if news, err = t.syncer.ask(ctx); err != nil {
			return true, fmt.Errorf("nothing answers on %s; start \"onboard sim --only trackside\", or give --no-sync for a trackside of your own", t.syncer.subject)
		}
		return false, nil
	})
	return news, err
}

// refresh asks for the decision that has taken the trackside's news in, so that a
// brake comes in the same step as it does in one process.
func (t *train) refresh(ctx context.Context) {
	// If the service has gone, the next step finds that out.
	if outlook, err := t.client.Outlook(ctx, 0, fewestPoints); err == nil {
		t.client.Command.Heard(outlook.Status, time.Now())
		t.outputs.drain()
	}
}

// decision returns what the train obeys in this step, with the events since the last.
func (t *train) decision(in *supervisor.Input) *supervisor.Decision {
	if !t.lockstep {
		t.outputs.drain()
	}
	now, truth := time.Now(), t.world.Motion()
	status, _ := t.client.Command.Status(now)
	d, holds := t.client.Command.Decision(now, in.TimeS)
	if t.lockstep {
		// Time has waited for the reply, so it cannot have expired.
		d, holds = wire.ToDecision(status.GetDecision()), true
	}
	// A service that has just started does not know where the train is.
	informed := holds && status.GetOdometryStamp().GetSession() == t.session && !status.GetEnded()
	if !informed {
		d.PositionM, d.OdometerM, d.SpeedKmh = truth.FrontM, truth.OdometerM, truth.SpeedKmh
	}
	d.Events = t.outputs.take()
	t.watchSilence(&d, holds && !status.GetEnded(), now)
	if !t.lockstep {
		restate(&d, in.TimeS)
		t.lockstep = informed && t.onSimClock()
	}
	return &d
}

// watchSilence tells of a brake that no supervisor is there to tell of.
func (t *train) watchSilence(d *supervisor.Decision, commanded bool, now time.Time) {
	switch {
	case commanded && !t.silentSince.IsZero():
		t.silentSince = time.Time{}
		t.note("the service answers again")
	case !commanded && t.silentSince.IsZero():
		t.silentSince = now
		t.note("the service has fallen silent; the train brakes by itself, and waits up to %v for it", t.Wait)
		d.Events = append(d.Events, supervisor.Event{
			Kind: supervisor.EventEmergencyBrake, Rule: supervisor.RuleInputLost, TimeS: d.TimeS, PositionM: d.PositionM, SpeedKmh: d.SpeedKmh,
			Message: "the supervisor has fallen silent, and the train brakes by itself",
		})
	}
}

// restate puts a decision on the run's clock. The wall clock counts from the
// service's start, and a restarted service tells of its brake with no place.
func restate(d *supervisor.Decision, timeS float64) {
	d.TimeS = timeS
	for i := range d.Events {
		e := &d.Events[i]
		if e.TimeS = timeS; e.PositionM == 0 && e.SpeedKmh == 0 {
			e.PositionM, e.SpeedKmh = d.PositionM, d.SpeedKmh
		}
	}
}

// end tells the trackside too, even if no service is left to hear it.
func (t *train) end(ctx context.Context) error {
	if !t.silentSince.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, askFor)
		defer cancel()
	}
	return t.client.End(ctx)
}

type lister func([]supervisor.Restriction) []supervisor.Restriction

func (l lister) AppendRestrictions(dst []supervisor.Restriction) []supervisor.Restriction {
	return l(dst)
}

// list gives a cab driver the restrictions ahead: the last known, if asking
// would hold up a train that runs in real time.
func (t *train) list(ctx context.Context, dst []supervisor.Restriction) []supervisor.Restriction {
	if !t.lockstep {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, t.step/2)
		defer cancel()
	}
	if outlook, err := t.client.Outlook(ctx, 0, fewestPoints); err == nil {
		t.listed = t.listed[:0]
		for _, r := range outlook.Restrictions {
			t.listed = append(t.listed, wire.ToRestriction(r))
		}
	}
	return append(dst, t.listed...)
}
