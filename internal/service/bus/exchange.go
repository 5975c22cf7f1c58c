package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// Exchange is Step with the reply as it came.
func (c *Client) Exchange(ctx context.Context, in *supervisor.Input) (*pb.Reply, error) {
	c.noteOdometry(in)
	return c.exchange(ctx, wire.TopicStep, c.encoder.Step(in))
}

// ExchangeParts is Exchange for a train alone or a trackside alone, which may not
// use in.step. It publishes as Publish does, and the last part is the request.
func (c *Client) ExchangeParts(ctx context.Context, in *supervisor.Input) (*pb.Reply, error) {
	c.noteOdometry(in)
	var lastTopic wire.Topic
	var last proto.Message
	for topic, m := range c.encoder.Messages(in) {
		if last != nil {
			if err := c.send(lastTopic, "", last); err != nil {
				return nil, err
			}
		}
		lastTopic, last = topic, m
	}
	if last == nil {
		return nil, errors.New("the input has nothing to send")
	}
	return c.exchange(ctx, lastTopic, last)
}

func (c *Client) exchange(ctx context.Context, topic wire.Topic, m proto.Message) (*pb.Reply, error) {
	reply := new(pb.Reply)
	if err := c.request(ctx, topic, m, reply); err != nil {
		return nil, err
	}
	if reply.Status.GetTrainId() != c.trainID {
		return nil, fmt.Errorf("the service refused train %s: %s", c.trainID, reply.Error)
	}
	c.Command.Heard(reply.Status, time.Now())
	return reply, nil
}
