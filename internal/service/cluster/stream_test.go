package cluster

import (
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func logAndWait(t *testing.T, r *Recorder, trainID string, messages ...string) {
	t.Helper()
	for _, message := range messages {
		r.Record(wire.Subject(trainID, wire.TopicLog), &pb.Event{TrainId: trainID, Seq: uint64(len(message)), Message: message})
	}
	eventually(t, "the records to leave", r.idle)
}

// messagesUpTo waits for a record, and returns the messages of all that the stream then holds.
func messagesUpTo(t *testing.T, js jetstream.JetStream, last string) (messages []string) {
	t.Helper()
	eventually(t, "the record "+last, func() bool {
		stream := awaitRecords(t, js, 1)
		messages = nil
		for seq := stream.CachedInfo().State.FirstSeq; seq <= stream.CachedInfo().State.LastSeq; seq++ {
			var msg *jetstream.RawStreamMsg
			eventuallyWorks(t, func() (err error) { msg, err = stream.GetMsg(t.Context(), seq); return err })
			var e pb.Event
			require.NoError(t, proto.Unmarshal(msg.Data, &e))
			messages = append(messages, e.Message)
		}
		return messages[len(messages)-1] == last
	})
	return messages
}

func TestAHubThatHasDroppedOldRecordsCollectsANewTrainsBacklog(t *testing.T) {
	t.Parallel()
	hubSite, trainSite := newSite(t, "onboard", "admin", "leaf r1"), newSite(t, "onboard")
	hub := hubSite.single()
	leaf := trainSite.leaf(hubSite, "leaf-r1", hub.Leaf)
	aboard, _ := startRecorder(t, trainSite.as("onboard", leaf.Client))
	logAndWait(t, aboard, "r1", "backlog")

	// The hub's newest record is later than the train's, and its oldest has made room.
	atHub, _ := startRecorder(t, hubSite.as("onboard", hub.Client))
	logAndWait(t, atHub, "r2", "oldest", "newest here")
	js := hubSite.admin(hub.Client)
	eventuallyWorks(t, func() error { return awaitRecords(t, js, 1).Purge(t.Context(), jetstream.WithPurgeSequence(2)) })

	startRecorder(t, hubSite.as("onboard", hub.Client), "r1")
	logAndWait(t, aboard, "r1", "live")
	require.Equal(t, []string{"newest here", "backlog", "live"}, messagesUpTo(t, js, "live"))
}

func TestARecordThatCanNeverBeStoredHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	js := s.admin(url)
	eventuallyWorks(t, func() error {
		_, err := js.CreateStream(t.Context(), jetstream.StreamConfig{Name: streamName, Subjects: []string{recordPrefix + ">"}, MaxMsgSize: 1024})
		return err
	})
	r, _ := startRecorder(t, s.as("onboard", url))
	logAndWait(t, r, "r1", strings.Repeat("x", 2<<10), strings.Repeat("x", 2<<20), "not UTF-8: \xff", "fit")
	assert.Equal(t, []string{"fit"}, messagesUpTo(t, js, "fit"))
	_, stored, dropped := r.counts()
	assert.Equal(t, []uint64{1, 3}, []uint64{stored, dropped})
}
