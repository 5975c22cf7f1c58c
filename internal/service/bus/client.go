package bus

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// ErrNoService says that nothing answered for the train.
var ErrNoService = errors.New("no service answers")

// ErrRealTime refuses to play faster or slower than a service on the wall clock.
var ErrRealTime = errors.New("the service keeps real time, so it would take this pace for an impossible train; leave out --rate, or start it with --clock sim")

// requestTimeout is the longest wait for a reply, whatever the context allows.
const requestTimeout = 5 * time.Second

// Client speaks for one train, or for its trackside. Its Command may be used from
// any goroutine; the rest is for one at a time.
type Client struct {
	// Command is fed by Step, and by Listen.
	Command Command

	conn     *nats.Conn
	trainID  string
	encoder  wire.StepEncoder
	buffer   []byte
	outputs  *nats.Subscription
	inbox    string
	replies  *nats.Subscription
	requests uint64
}

// NewClient returns a client on a connection, which several clients may share.
func NewClient(conn *nats.Conn, trainID string) (*Client, error) {
	if err := wire.CheckTrainID(trainID); err != nil {
		return nil, err
	}
	return &Client{conn: conn, trainID: trainID}, nil
}

// Publish sends each part of an input on its own subject, the odometry last and with
// the input's time. It fails while the link is down.
func (c *Client) Publish(in *supervisor.Input) error {
	c.noteOdometry(in)
	for topic, m := range c.encoder.Messages(in) {
		if err := c.send(topic, "", m); err != nil {
			return err
		}
	}
	return nil
}

// Step sends a whole input as one request, and returns the decision with that
// step's events. What the service refused is among them, as an EventRejected. On
// the wall clock, a reply that had expired when it came is returned with the
// emergency brake; on the sim clock, time has waited for it.
func (c *Client) Step(ctx context.Context, in *supervisor.Input) (*supervisor.Decision, error) {
	reply, err := c.Exchange(ctx, in)
	if err != nil {
		return nil, err
	}
	d := wire.ToDecision(reply.Status.Decision)
	d.Events = wire.ToEvents(reply.Events)
	if _, fresh := c.Command.Status(time.Now()); !fresh && reply.Status.Clock != pb.Clock_CLOCK_SIM {
		brakeForSilence(&d)
	}
	return &d, nil
}

// End says that the journey is over, and waits until the service has taken that in.
// The journal is complete a moment later, and for certain once the service has stopped.
func (c *Client) End(ctx context.Context) error {
	var reply pb.Reply
	if err := c.request(ctx, wire.TopicEnd, &pb.End{}, &reply); err != nil {
		return err
	}
	if reply.Error != "" {
		return fmt.Errorf("the service refused to end train %s: %s", c.trainID, reply.Error)
	}
	return nil
}

// Outlook asks for the restrictions and curves ahead. Zeros take the defaults.
func (c *Client) Outlook(ctx context.Context, distanceM float64, points uint32) (*pb.Outlook, error) {
	outlook := new(pb.Outlook)
	if err := c.request(ctx, wire.TopicOutlook, &pb.OutlookRequest{DistanceM: distanceM, Points: points}, outlook); err != nil {
		return nil, err
	}
	if outlook.Error != "" {
		return nil, fmt.Errorf("no outlook for train %s: %s", c.trainID, outlook.Error)
	}
	return outlook, nil
}

// Snapshot asks for all that the supervisor knows of the train, after the inputs sent so far.
func (c *Client) Snapshot(ctx context.Context) ([]byte, error) {
	var saved pb.Snapshot
	if err := c.request(ctx, wire.TopicSnapshot, &pb.SnapshotRequest{}, &saved); err != nil {
		return nil, err
	}
	if saved.Error != "" {
		return nil, fmt.Errorf("no snapshot of train %s: %s", c.trainID, saved.Error)
	}
	return saved.Snapshot, nil
}

// Restore loads a snapshot. If the service refuses it, the reply's Error says why.
func (c *Client) Restore(ctx context.Context, snapshot []byte) (*pb.Reply, error) {
	return c.exchange(ctx, wire.TopicRestore, &pb.Snapshot{Snapshot: snapshot})
}

// Listen subscribes to the train's outputs, and feeds Command. The functions may be
// nil. They are called in order, on one goroutine; onStatus only for the newest.
func (c *Client) Listen(onStatus func(*pb.Status), onEvent func(supervisor.Event)) (err error) {
	c.outputs, err = c.conn.Subscribe(wire.Subject(c.trainID, wire.AllOutputs), func(msg *nats.Msg) {
		switch m := wire.DecodeOutput(msg.Subject, msg.Data).(type) {
		case *pb.Status:
			if c.Command.Heard(m, time.Now()) && onStatus != nil {
				onStatus(m)
			}
		case *pb.Event:
			if onEvent != nil {
				onEvent(wire.ToEvent(m))
			}
		}
	})
	if err != nil {
		return err
	}
	return c.conn.Flush()
}

// Close ends the client's subscriptions, and leaves the connection open.
func (c *Client) Close() {
	for _, sub := range []*nats.Subscription{c.outputs, c.replies} {
		_ = sub.Unsubscribe() // It fails only for one that is gone, or was never made.
	}
}

func (c *Client) noteOdometry(in *supervisor.Input) {
	if in.Odometry != nil {
		c.Command.Sent(in.Odometry.Stamp, time.Now())
	}
}

func (c *Client) send(topic wire.Topic, replyTo string, m proto.Message) (err error) {
	if c.buffer, err = (proto.MarshalOptions{}).MarshalAppend(c.buffer[:0], m); err != nil {
		return err
	}
	err = c.conn.PublishMsg(&nats.Msg{Subject: wire.Subject(c.trainID, topic), Reply: replyTo, Data: c.buffer})
	if errors.Is(err, nats.ErrReconnectBufExceeded) {
		return nats.ErrDisconnected
	}
	return err
}

// request has its own inbox, _INBOX.<train>.…, so that a broker's permissions can
// keep each train to its own replies.
func (c *Client) request(ctx context.Context, topic wire.Topic, m, reply proto.Message) (err error) {
	if c.replies == nil {
		c.inbox = nats.InboxPrefix + c.trainID + "." + nats.NewInbox()[len(nats.InboxPrefix):] + "."
		if c.replies, err = c.conn.SubscribeSync(c.inbox + "*"); err != nil {
			return err
		}
	}
	c.requests++
	replyTo := c.inbox + strconv.FormatUint(c.requests, 36)
	if err := c.send(topic, replyTo, m); err != nil {
		return err
	}
	wait, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	for {
		msg, err := c.replies.NextMsgWithContext(wait)
		switch {
		case err == nil && msg.Subject == replyTo:
			return proto.Unmarshal(msg.Data, reply)
		case err == nil: // The late reply to a request that was given up.
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, nats.ErrNoResponders) || wait.Err() != nil:
			return fmt.Errorf("%w for train %s at %s; is \"onboard run\" running for it?", ErrNoService, c.trainID, c.conn.ConnectedUrlRedacted())
		default:
			return err
		}
	}
}
