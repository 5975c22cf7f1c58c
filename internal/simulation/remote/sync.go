package remote

import (
	"context"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/vialibera/vialibera/internal/service/wire"
)

// syncSubject is where a train that runs apart asks, after each odometry, whether
// the trackside has sent all that follows from it. Any reply says that it has,
// and an empty one that there was nothing to send.
// It is between two simulators, so it stands outside the service's subjects.
func syncSubject(trainID string) string { return "vialibera.sim.v1." + trainID + ".sync" }

// syncedPrefix begins the subjects of those replies. They are not inboxes, because
// a trackside that may publish to the train's inbox could forge the service's reply.
func syncedPrefix(trainID string) string { return "vialibera.sim.v1." + trainID + ".synced." }

// maySyncTo keeps a train from having the trackside publish where only a trackside may.
func maySyncTo(trainID, subject string) bool {
	return strings.HasPrefix(subject, syncedPrefix(trainID)) || wire.MayReplyTo(subject)
}

// syncer is the train's end.
type syncer struct {
	conn            *nats.Conn
	subject, prefix string
	replies         *nats.Subscription
	asked           uint64
}

func newSyncer(conn *nats.Conn, trainID string, session uint64) (_ *syncer, err error) {
	s := &syncer{conn: conn, subject: syncSubject(trainID), prefix: syncedPrefix(trainID) + strconv.FormatUint(session, 36) + "."}
	s.replies, err = conn.SubscribeSync(s.prefix + "*")
	return s, err
}

// ask waits for the trackside, and reports whether it had anything to send.
func (s *syncer) ask(ctx context.Context) (news bool, err error) {
	s.asked++
	replyTo := s.prefix + strconv.FormatUint(s.asked, 36)
	if err := s.conn.PublishRequest(s.subject, replyTo, nil); err != nil {
		return false, err
	}
	ctx, cancel := context.WithTimeout(ctx, syncFor)
	defer cancel()
	for {
		reply, err := s.replies.NextMsgWithContext(ctx)
		if err != nil {
			return false, err
		}
		// Any other is the late reply to a question that was given up.
		if reply.Subject == replyTo {
			return len(reply.Data) > 0, nil
		}
	}
}
