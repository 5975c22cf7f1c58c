package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/vialibera/vialibera/internal/service/wire"
)

// RecordQuery says which records to read.
type RecordQuery struct {
	// TrainID is empty for every train, and Since is zero for all that the stream has.
	TrainID string
	Since   time.Time
	// Follow goes on with new records until the context ends.
	Follow bool
}

// ReadRecords gives each record that a Recorder has stored to use, oldest first, under the
// subject on which it was published.
func ReadRecords(ctx context.Context, conn *nats.Conn, q RecordQuery, use func(subject string, data []byte) error) error {
	consumer, err := openRecords(ctx, conn, q)
	switch {
	case errors.Is(conn.LastError(), nats.ErrPermissionViolation):
		return fmt.Errorf("%w (only the admin role may read the records)", conn.LastError())
	case errors.Is(err, jetstream.ErrStreamNotFound), errors.Is(err, nats.ErrNoResponders), errors.Is(err, jetstream.ErrJetStreamNotEnabled):
		return fmt.Errorf(`this server has no records; "onboard run --record" keeps them, on a server with JetStream: %w`, err)
	case err != nil:
		return fmt.Errorf("cannot read the stream %s: %w", streamName, err)
	case !q.Follow && consumer.CachedInfo().NumPending == 0:
		return nil
	}
	// Without Follow the end is where the stream ends now, however fast records are added.
	left := consumer.CachedInfo().NumPending
	records, err := consumer.Messages()
	if err != nil {
		return err
	}
	defer records.Stop()
	for {
		record, err := records.Next(jetstream.NextContext(ctx))
		if err != nil {
			return err
		}
		trainID, kind, _ := strings.Cut(strings.TrimPrefix(record.Subject(), recordPrefix), ".")
		if err := use(wire.Subject(trainID, wire.Topic("out."+kind)), record.Data()); err != nil {
			return err
		}
		place, err := record.Metadata()
		if left--; err != nil || !q.Follow && (left == 0 || place.NumPending == 0) {
			return err
		}
	}
}

func openRecords(ctx context.Context, conn *nats.Conn, q RecordQuery) (consumer jetstream.Consumer, err error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	config := jetstream.OrderedConsumerConfig{FilterSubjects: []string{recordPrefix + cmp.Or(q.TrainID, wire.AnyTrain) + ".*"}}
	if !q.Since.IsZero() {
		config.DeliverPolicy, config.OptStartTime = jetstream.DeliverByStartTimePolicy, &q.Since
	}
	err = briefly(ctx, func(ctx context.Context) error {
		stream, err := js.Stream(ctx, streamName)
		if err == nil {
			consumer, err = stream.OrderedConsumer(ctx, config)
		}
		return err
	})
	return consumer, err
}
