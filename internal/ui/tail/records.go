package tail

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/cluster"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// printRecords prints what "onboard run --record" has stored, each with the time at which
// it was published.
func printRecords(ctx context.Context, conn *nats.Conn, o Options, out io.Writer) error {
	query := cluster.RecordQuery{TrainID: o.TrainID, Follow: o.Follow}
	if o.Since > 0 {
		query.Since = time.Now().Add(-o.Since)
	}
	p := newPrinter(o)
	err := cluster.ReadRecords(ctx, conn, query, func(subject string, data []byte) error {
		var event pb.Event
		_ = proto.Unmarshal(data, &event) // The printer says so of a record that cannot be read.
		_, err := io.WriteString(out, p.line(subject, data, time.UnixMicro(event.SentUnixUs)))
		return err
	})
	if o.Follow && errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}
