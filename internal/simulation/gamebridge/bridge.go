// Package gamebridge answers driving games on NATS. It puts each frame through
// package game, gives the result to the service as one step, and returns the reply.
package gamebridge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/simulation/game"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// The topics. proto/vialibera/v1/game.proto gives each one's messages.
const (
	topicFrame   wire.Topic = "game.frame"
	topicSave    wire.Topic = "game.save"
	topicRestore wire.Topic = "game.restore"
	allTopics    wire.Topic = "game.>"
)

// mostTrains bounds the trains that are in a game at one time.
const mostTrains = 16

// bridge takes every message through one subscription, so that a save falls between two frames.
type bridge struct {
	conn     *nats.Conn
	settings game.Settings
	// say tells the player something, and runEnded asks for the reports. Neither blocks.
	say      func(format string, args ...any)
	runEnded func()

	mu     sync.Mutex
	trains map[string]*train
	closed bool
	// lastRefusal keeps a fault that comes with every frame from being said more than once.
	lastRefusal string
}

// train is one train id in a game.
type train struct {
	id         string
	client     *bus.Client
	translator *game.Translator
	// running says that the service has had a step or a saved game from us.
	running bool
}

func (b *bridge) listen(ctx context.Context) error {
	b.trains = map[string]*train{}
	_, err := b.conn.Subscribe(wire.Subject(wire.AnyTrain, allTopics), func(msg *nats.Msg) { b.receive(ctx, msg) })
	if err != nil {
		return err
	}
	return b.conn.Flush()
}

// close waits for the message in hand, and takes no more.
func (b *bridge) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
}

func (b *bridge) receive(ctx context.Context, msg *nats.Msg) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.closed {
		return
	}
	id, topic, _ := wire.ParseSubject(msg.Subject)
	answer, err := b.answer(ctx, id, topic, msg.Data)
	switch {
	case err == nil:
	case topic == topicSave:
		answer = &pb.Snapshot{Error: err.Error()}
	default:
		refusal := fmt.Sprintf("%.80s is refused: %v", topic, err)
		answer = &pb.Reply{Error: refusal}
		if refusal != b.lastRefusal && ctx.Err() == nil {
			b.lastRefusal = refusal
			b.say("%s", refusal)
		}
	}
	if data, err := wire.Marshal(answer, wire.MayBeJSON(msg.Data)); err == nil && wire.MayReplyTo(msg.Reply) {
		_ = msg.Respond(data) // A game that gets no answer brakes.
	}
}

func (b *bridge) answer(ctx context.Context, id string, topic wire.Topic, data []byte) (proto.Message, error) {
	t, err := b.train(id)
	if err != nil {
		return nil, err
	}
	defer func() {
		if !t.running {
			t.client.Close()
			delete(b.trains, id)
		}
	}()
	switch topic {
	case topicFrame:
		return b.frame(ctx, t, data)
	case topicSave:
		return t.save(ctx)
	case topicRestore:
		return b.restore(ctx, t, data)
	default:
		return nil, errors.New("no such subject; a game uses game.frame, game.save and game.restore")
	}
}

func (b *bridge) train(id string) (*train, error) {
	if t, ok := b.trains[id]; ok {
		return t, nil
	}
	if len(b.trains) >= mostTrains {
		return nil, fmt.Errorf("%d trains are in a game already, which is the limit", mostTrains)
	}
	client, err := bus.NewClient(b.conn, id)
	if err != nil {
		return nil, err
	}
	// A session from the clock is above those of any earlier process.
	b.trains[id] = &train{id: id, client: client, translator: game.New(b.settings, uint64(time.Now().UnixMicro()))}
	return b.trains[id], nil
}

func (b *bridge) frame(ctx context.Context, t *train, data []byte) (*pb.Reply, error) {
	frame := new(pb.GameFrame)
	notes, err := wire.Unmarshal(data, frame)
	if err != nil {
		return nil, err
	}
	if frame.End {
		return &pb.Reply{}, b.end(ctx, t)
	}
	step, err := t.translator.Translate(frame)
	if err != nil {
		return nil, err
	}
	if !t.running && frame.NewRun {
		// The service may remember a run that an earlier process left braked. This is another game.
		if err := t.client.End(ctx); err != nil {
			return nil, err
		}
	}
	reply, err := t.client.Exchange(ctx, &step.Input)
	if err != nil {
		return nil, err
	}
	if step.NewRun {
		b.runBegan(t)
	}
	t.running = true
	for _, e := range reply.Events {
		if event := wire.ToEvent(e); event.Kind == supervisor.EventEmergencyBrake || event.Kind == supervisor.EventRearmed {
			b.say("%s", report.Remark(event))
		}
	}
	d := wire.ToDecision(reply.Status.Decision)
	for _, notice := range slices.Concat(step.Notices, t.translator.Hear(&d)) {
		b.say("%s", notice)
		reply.Events = append(reply.Events, &pb.Event{
			TrainId: t.id, Kind: pb.EventKind_EVENT_KIND_NOTICE, Message: notice,
			TimeS: d.TimeS, PositionM: d.PositionM, SpeedKmh: d.SpeedKmh,
		})
	}
	if len(notes) > 0 && reply.Error == "" {
		reply.Error = notes[0]
	}
	return reply, nil
}

func (b *bridge) runBegan(t *train) {
	b.runEnded()
	if t.id == DefaultTrainID {
		b.say("a run has begun")
		return
	}
	b.say("a run of train %s has begun; for its cab, add ?train=%[1]s to the address", t.id)
}

func (b *bridge) end(ctx context.Context, t *train) error {
	if !t.running {
		return nil
	}
	t.running = false
	defer b.runEnded()
	return t.client.End(ctx)
}
