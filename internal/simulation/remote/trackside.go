package remote

import (
	"context"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// backlog is how many messages may wait for the trackside. If odometry is dropped
// beyond it, the next still passes every signal between.
const backlog = 4096

// Trackside plays a scenario's line to whichever train sends odometry under the
// id. The odometer is taken to read the position on the line.
type Trackside struct {
	options  Options
	scenario *scenario.Scenario
	conn     *nats.Conn
	client   *bus.Client
	// inbox is one queue for every subscription, so that a sync follows its odometry.
	inbox  chan *nats.Msg
	faults chan error

	line    *trackside.Trackside // nil until the train speaks
	session uint64
	began   time.Time
	stamp   supervisor.Stamp
	motion  trackside.Motion
	input   supervisor.Input
	// news answers a sync: empty unless the last odometry brought something to send.
	news []byte
}

// ListenTrackside returns once a train can find the trackside. Call Run, and Close.
func ListenTrackside(ctx context.Context, s *scenario.Scenario, o Options) (_ *Trackside, err error) {
	o.Apart = true
	if err := o.Check(s); err != nil {
		return nil, err
	}
	t := &Trackside{options: o, scenario: s, inbox: make(chan *nats.Msg, backlog), faults: make(chan error, 8)}
	t.conn, err = o.connect(ctx, "onboard sim: trackside", func(err error) {
		select {
		case t.faults <- err:
		default:
		}
	})
	if err != nil {
		return nil, err
	}
	if err := t.subscribe(); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func (t *Trackside) subscribe() (err error) {
	id := t.options.TrainID
	if t.client, err = bus.NewClient(t.conn, id); err != nil {
		return err
	}
	// Sync comes last: a train that it answers must be heard.
	for _, subject := range []string{wire.Subject(id, wire.TopicOdometry), wire.Subject(id, wire.TopicEnd), wire.Subject(id, wire.TopicStatus), syncSubject(id)} {
		if _, err := t.conn.ChanSubscribe(subject, t.inbox); err != nil {
			return err
		}
	}
	return t.conn.Flush()
}

// Close leaves the bus.
func (t *Trackside) Close() { t.conn.Close() }

// Run follows the train until it ends its run, or ctx ends.
func (t *Trackside) Run(ctx context.Context) error {
	t.options.note("the trackside is ready for train %s", t.options.TrainID)
	for {
		var msg *nats.Msg
		select {
		case <-ctx.Done():
			return nil
		case err := <-t.faults:
			t.options.note("%v", err)
			continue
		case msg = <-t.inbox:
		}
		switch _, topic, _ := wire.ParseSubject(msg.Subject); {
		case msg.Subject == syncSubject(t.options.TrainID):
			if maySyncTo(t.options.TrainID, msg.Reply) {
				_ = msg.Respond(t.news) // If it is lost, the train asks again.
			}
		case topic == wire.TopicStatus:
			if status := new(pb.Status); proto.Unmarshal(msg.Data, status) == nil {
				t.client.Command.Heard(status, time.Now())
			}
		case topic == wire.TopicOdometry:
			if err := t.follow(ctx, msg); err != nil {
				return err
			}
		// An end before any odometry only clears the way for the run to come.
		case t.line != nil:
			t.options.note("train %s has ended its trip at %s", t.options.TrainID, text.Metres(t.motion.FrontM))
			return nil
		}
	}
}

func (t *Trackside) follow(ctx context.Context, msg *nats.Msg) error {
	received, err := wire.DecodeInput(wire.TopicOdometry, msg.Data)
	if err != nil {
		return nil //nolint:nilerr // The service tells the sender what is wrong with it.
	}
	o := received.Input.Odometry
	switch {
	case t.line == nil || t.startsAgain(&received):
		if err := t.begin(); err != nil {
			return err
		}
	case o.Stamp.Seq != 0 && (o.Stamp.Session < t.stamp.Session || o.Stamp.Session == t.stamp.Session && o.Stamp.Seq <= t.stamp.Seq):
		return nil
	}
	timeS, startM := received.Input.TimeS, t.scenario.Start.AtM
	if !received.HasTime {
		timeS = time.Since(t.began).Seconds()
	}
	overstated := t.scenario.Odometer.ErrorPercent / 100
	frontM := o.OdometerM - (o.OdometerM-startM)*overstated/(1+overstated)
	t.stamp, t.motion = o.Stamp, trackside.Motion{TimeS: timeS, FrontM: frontM, OdometerM: o.OdometerM, SpeedKmh: o.SpeedKmh}

	if status, _ := t.client.Command.Status(time.Now()); status != nil {
		t.line.Hear(new(wire.ToDecision(status.Decision)))
	}
	t.input = supervisor.Input{Balises: t.input.Balises[:0]}
	t.line.Step(t.motion, &t.input)
	t.send(ctx, msg.Reply != "")
	return nil
}

// startsAgain tells a new run: its time goes back, or it is second 0 once more
// because no service heard the first.
func (t *Trackside) startsAgain(r *wire.Received) bool {
	stamp := r.Input.Odometry.Stamp
	if stamp.Seq != 0 && stamp.Session <= t.stamp.Session {
		return stamp == t.stamp && stamp.Seq == 1
	}
	if !r.HasTime {
		return stamp.Session > t.stamp.Session
	}
	return r.Input.TimeS < t.motion.TimeS
}

func (t *Trackside) begin() (err error) {
	t.session, t.began = max(newSession(), t.session+1), time.Now()
	t.line, err = scenario.NewTrackHalf(t.scenario, t.session)
	t.options.note("following train %s", t.options.TrainID)
	return err
}

// send drops what the link does not take: the stamps show the service the gap.
func (t *Trackside) send(ctx context.Context, trainWaits bool) {
	in := &t.input
	if t.news = nil; len(in.Balises) == 0 && in.Infill == nil && in.Code == nil && in.Pulses == nil {
		return
	}
	if t.news = []byte("sent"); trainWaits {
		// Only the service's reply proves that the next odometry cannot overtake this.
		_, _ = t.client.ExchangeParts(ctx, in)
	} else {
		_ = t.client.Publish(in)
	}
}
