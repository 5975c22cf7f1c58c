package remote

import (
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// outputs merges what the service publishes with what it replies. A reply has
// only the events of its own request, not those that the trackside brought about.
// It reads on its caller's goroutine: whatever was published before a reply is
// then in hand with it, and a run in lockstep always tells the same story.
type outputs struct {
	published *nats.Subscription
	command   *bus.Command
	// The last event taken. Each comes twice if it is also in a reply.
	session, seq uint64
	// Sessions below trip ended before this run began.
	trip   uint64
	events []supervisor.Event
}

func (o *outputs) listen(conn *nats.Conn, trainID string, command *bus.Command) (err error) {
	o.command = command
	o.published, err = conn.SubscribeSync(wire.Subject(trainID, wire.AllOutputs))
	return err
}

func (o *outputs) takeReply(reply *pb.Reply) {
	if o.trip == 0 {
		o.trip = reply.Status.Session
	}
	o.drain()
	for _, e := range reply.Events {
		o.add(e)
	}
}

// drain takes what has arrived, and does not wait.
func (o *outputs) drain() {
	for waiting, _, _ := o.published.Pending(); waiting > 0; waiting-- {
		msg, err := o.published.NextMsg(0)
		if err != nil {
			continue
		}
		switch m := wire.DecodeOutput(msg.Subject, msg.Data).(type) {
		case *pb.Status:
			o.command.Heard(m, time.Now())
		case *pb.Event:
			o.add(m)
		}
	}
}

func (o *outputs) add(e *pb.Event) {
	// One without a number is in a reply only.
	if e.Seq != 0 {
		if e.Session < o.trip || e.Session < o.session || e.Session == o.session && e.Seq <= o.seq {
			return
		}
		o.session, o.seq = e.Session, e.Seq
	}
	o.events = append(o.events, wire.ToEvent(e))
}

// take returns the events since the last call.
func (o *outputs) take() []supervisor.Event {
	events := o.events
	o.events = nil
	return events
}
