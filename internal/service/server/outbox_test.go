package server

import (
	"fmt"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func TestOutputsAreHeldOnlyBrieflyAndKeepTheirOrder(t *testing.T) {
	t.Parallel()
	conn := connect(t, startBroker(t)).conn
	heard, err := conn.SubscribeSync("*")
	require.NoError(t, err)
	o := outbox{conn: conn, unsent: prometheus.NewCounter(prometheus.CounterOpts{Name: "unsent"})}
	sent := func() uint64 { return conn.Stats().OutMsgs }

	o.publish("a", []byte("1"))
	o.hold(0)
	reused := []byte("22")
	o.publish("b", reused)
	reused[0] = '3'
	o.publish("c", reused[:1])
	o.hold(longestHold - 1)
	assert.EqualValues(t, 1, sent())
	o.hold(longestHold)
	o.publish("d", nil)
	assert.EqualValues(t, 3, sent())
	o.release()
	o.publish("e", []byte("5"))

	for _, want := range []string{"a 1", "b 22", "c 3", "d ", "e 5"} {
		m, err := heard.NextMsg(patience)
		require.NoError(t, err)
		assert.Equal(t, want, m.Subject+" "+string(m.Data))
	}
}

func TestEveryInputOfABurstIsAnswered(t *testing.T) {
	t.Parallel()
	const trains = 2 * longBacklog
	r := newRig(t)
	replies, err := r.conn.SubscribeSync("_INBOX.burst")
	require.NoError(t, err)
	for i := range trains {
		require.NoError(t, r.conn.PublishRequest(wire.Subject(fmt.Sprint(i), wire.TopicTrain), replies.Subject, []byte(trainJSON)))
	}
	answered := map[string]bool{}
	for range trains {
		m, err := replies.NextMsg(patience)
		require.NoError(t, err)
		var reply pb.Reply
		_, err = wire.Unmarshal(m.Data, &reply)
		require.NoError(t, err)
		answered[reply.Status.GetTrainId()] = true
	}
	assert.Len(t, answered, trains)
}
