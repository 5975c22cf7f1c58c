package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

const (
	// These bound the records that wait for JetStream. Logs may fill only
	// logSharePercent of either, which leaves room for interventions.
	maxWaiting         = 200_000
	maxWaitingPerTrain = 20_000
	logSharePercent    = 90
	// checkStreamEvery is how soon a stream that was deleted, or has lost a source, is set up again.
	checkStreamEvery = time.Minute
)

// errUnfitRecord would come at every try, with the train's other records behind it.
var errUnfitRecord = errors.New("the stream can never take it")

// Recorder keeps events in a stream, each once and each train's in order.
type Recorder struct {
	js    jetstream.JetStream
	log   *zap.Logger
	turns turns

	mu sync.Mutex
	// queues has a train while a goroutine sends its records.
	queues          map[string][]record
	waiting         int
	stored, dropped uint64
	full            bool
	trouble         outage

	// streamMade closes when the stream is first known to exist.
	streamMade chan struct{}
	ctx        context.Context
	stop       context.CancelFunc
	senders    sync.WaitGroup
	workers    sync.WaitGroup
}

type record struct {
	subject string
	event   *pb.Event
}

// NewRecorder does not wait for JetStream: records wait for it in memory. The stream
// also collects from the leaf nodes of the given trains. Close it after the service.
func NewRecorder(link bus.Options, leaves []string, log *zap.Logger) (*Recorder, error) {
	for _, id := range leaves {
		if err := wire.CheckTrainID(id); err != nil {
			return nil, err
		}
	}
	js, err := connect(link, "vialibera recorder", log)
	if err != nil {
		return nil, err
	}
	r := &Recorder{
		js: js, log: log, turns: make(turns, maxWrites), queues: map[string][]record{}, streamMade: make(chan struct{}),
		trouble: outage{log: log, begun: "records are not reaching JetStream, and wait in memory; supervision goes on", over: "records reach JetStream again"},
	}
	r.ctx, r.stop = context.WithCancel(context.Background())
	r.workers.Go(func() { r.tendStream(leaves) })
	return r, nil
}

func (r *Recorder) tendStream(leaves []string) {
	trouble := outage{log: r.log, begun: "cannot set up the stream " + streamName + "; is JetStream on? Supervision goes on", over: "the stream is set up"}
	made := sync.OnceFunc(func() { close(r.streamMade) })
	for wait := time.Duration(0); bus.Sleep(r.ctx, wait) == nil; {
		err := briefly(r.ctx, func(ctx context.Context) error { return ensureStream(ctx, r.js, leaves) })
		trouble.note(err)
		if wait = time.Second; err == nil {
			made()
			wait = checkStreamEvery
		}
	}
}

// Record is a server.Config's Sink.
func (r *Recorder) Record(subject string, event *pb.Event) {
	share := logSharePercent
	if _, topic, _ := wire.ParseSubject(subject); topic == wire.TopicIntervention {
		share = 100
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	queue, sending := r.queues[event.TrainId]
	if r.waiting >= maxWaiting*share/100 || len(queue) >= maxWaitingPerTrain*share/100 {
		if !r.full {
			r.log.Error("too many records wait for JetStream, and new ones are dropped", zap.String("train", event.TrainId))
		}
		r.dropped, r.full = r.dropped+1, true
		return
	}
	r.queues[event.TrainId] = append(queue, record{subject, event})
	r.waiting++
	if !sending {
		r.senders.Go(func() { r.send(record{subject, event}) })
	}
}

// send has one record of a train under way at a time, since a later one could
// otherwise overtake one that has to be sent again.
func (r *Recorder) send(next record) {
	select {
	case <-r.streamMade:
	case <-r.ctx.Done():
	}
	for more := true; more && r.ctx.Err() == nil; {
		err := r.turns.do(r.ctx, func(ctx context.Context) error { return r.publish(ctx, next) })
		if next, more = r.advance(next.event.TrainId, err); err != nil && !errors.Is(err, errUnfitRecord) {
			_ = bus.Sleep(r.ctx, time.Second) // What follows looks at the context itself.
		}
	}
}

func (r *Recorder) publish(ctx context.Context, rec record) error {
	e := rec.event
	data, err := proto.Marshal(e)
	if err != nil {
		return fmt.Errorf("%w: %w", errUnfitRecord, err)
	}
	// The time tells apart the refusals of a train, which have no number.
	id := fmt.Sprintf("%s.%d.%d.%d", e.TrainId, e.Session, e.Seq, e.SentUnixUs)
	_, err = r.js.Publish(ctx, recordSubject(rec.subject), data, jetstream.WithMsgID(id), jetstream.WithRetryAttempts(0))
	if errors.Is(err, nats.ErrMaxPayload) || refusedWith(err, errMessageTooLarge) {
		return fmt.Errorf("%w: %w", errUnfitRecord, err)
	}
	return err
}

// advance takes the outcome of sending a train's first record, and returns what to send now.
func (r *Recorder) advance(trainID string, err error) (next record, more bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	queue := r.queues[trainID]
	switch {
	case errors.Is(err, errUnfitRecord):
		r.log.Error("a record is dropped", zap.String("train", trainID), zap.Error(err))
		r.dropped++
	case err != nil:
		r.trouble.note(err)
		return queue[0], true
	default:
		r.trouble.note(nil)
		r.stored++
	}
	queue[0], queue = record{}, queue[1:]
	r.waiting--
	r.full = r.full && r.waiting > 0
	if len(queue) == 0 {
		delete(r.queues, trainID)
		return record{}, false
	}
	r.queues[trainID] = queue
	return queue[0], true
}

func (r *Recorder) counts() (waiting int, stored, dropped uint64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.waiting, r.stored, r.dropped
}

// Close waits a few seconds for the records that are left.
func (r *Recorder) Close() {
	finishes(r.senders.Wait)
	r.stop()
	r.senders.Wait()
	r.workers.Wait()
	r.js.Conn().Close()
	if waiting, _, _ := r.counts(); waiting > 0 {
		r.log.Error("records have not reached JetStream", zap.Int("records", waiting))
	}
}
