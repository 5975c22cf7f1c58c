package bus

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// at is a time on the receiver's clock, which is decades from the sender's.
func at(seconds float64) time.Time {
	return time.Unix(2e9, 0).Add(time.Duration(seconds * float64(time.Second)))
}

func release(session, seq uint64, sentS float64) *pb.Status {
	return &pb.Status{
		Session: session, Seq: seq, SentUnixUs: int64(sentS * 1e6), ValidForS: 1, Clock: pb.Clock_CLOCK_WALL,
		Decision: &pb.Decision{Brake: pb.Brake_BRAKE_RELEASED},
	}
}

func runs(c *Command, seconds float64) bool {
	d, _ := c.Decision(at(seconds), 0)
	return d.Brake == supervisor.BrakeReleased
}

func TestATrainThatStopsHearingTheCommandBrakes(t *testing.T) {
	var c Command
	assert.False(t, runs(&c, 0))
	c.Heard(release(1, 1, 0), at(0))
	assert.True(t, runs(&c, 0.99))
	d, fresh := c.Decision(at(1.01), 0)
	assert.False(t, fresh)
	assert.Equal(t, []any{supervisor.BrakeEmergency, true, supervisor.RuleInputLost}, []any{d.Brake, d.TractionCut, d.Rule})
}

func TestALateReleaseHasExpired(t *testing.T) {
	var c Command
	c.Heard(release(1, 1, 0), at(0))
	c.Heard(release(1, 2, 0.2), at(5))
	assert.False(t, runs(&c, 5))
	c.Heard(release(1, 3, 5), at(5.01))
	assert.True(t, runs(&c, 5.9))
}

func TestTheOdometryThatAStatusNamesDatesEvenTheFirst(t *testing.T) {
	var c Command
	stamp := supervisor.Stamp{Source: "train", Session: 1, Seq: 7}
	c.Sent(stamp, at(0))
	c.Sent(stamp, at(4.9))
	naming := func(seq uint64, sentS float64) *pb.Status {
		s := release(1, seq, sentS)
		s.OdometryStamp = wire.SetStamp(new(pb.Stamp), stamp)
		return s
	}
	c.Heard(naming(1, 0.01), at(5))
	assert.False(t, runs(&c, 5))
	c.Heard(naming(2, 60), at(60))
	assert.True(t, runs(&c, 60.5), "a paused train sends no odometry, and the repeats still count")
}

func TestDriftIsNotTakenForDelay(t *testing.T) {
	for _, rate := range []float64{0.9999, 1.0001} {
		var c Command
		for i := range 100_000 {
			c.Heard(release(1, uint64(i+1), float64(i)), at(float64(i)*rate))
		}
		assert.True(t, runs(&c, 99_999*rate+0.9))
		assert.False(t, runs(&c, 99_999*rate+1.1))
	}
}

func TestOnlyTheNewestStatusCounts(t *testing.T) {
	var c Command
	assert.True(t, c.Heard(release(5, 2, 0), at(0)))
	assert.False(t, c.Heard(release(5, 2, 0), at(0.1)), "a duplicate")
	assert.False(t, c.Heard(release(5, 1, 0), at(0.1)), "overtaken")
	assert.True(t, c.Heard(release(6, 1, 0), at(0.1)))
	assert.False(t, c.Heard(release(4, 9, 0), at(0.2)), "an earlier session")
	assert.False(t, c.Heard(release(5, 9, 0), at(9)), "the session that gave way")
	assert.True(t, c.Heard(release(3, 1, 0), at(9)), "a service whose clock was set back")
}

func TestOnTheSimClockAStatusAlsoExpiresInSimulatedTime(t *testing.T) {
	var c Command
	s := release(1, 1, 0)
	s.Clock, s.Decision.TimeS = pb.Clock_CLOCK_SIM, 100
	c.Heard(s, at(0))
	for timeS, want := range map[float64]bool{100: true, 101: true, 101.1: false, 0: false, math.NaN(): false} {
		_, fresh := c.Decision(at(0), timeS)
		assert.Equal(t, want, fresh, timeS)
	}
}

func TestAStatusWithNoUsableValidityHasExpired(t *testing.T) {
	for _, validForS := range []float64{0, -1, math.NaN()} {
		var c Command
		s := release(1, 1, 0)
		s.ValidForS = validForS
		c.Heard(s, at(0))
		assert.False(t, runs(&c, 0))
	}
}

func TestAReleaseHeldUpInAnOutageHasExpired(t *testing.T) {
	broker := must(StartBroker(AnyPort))
	t.Cleanup(broker.Close)
	link := linktest.New(t, broker.URL())
	service, train := must(Connect(Options{URL: broker.URL()}, "service")), must(Connect(Options{URL: link.URL()}, "train"))
	defer service.Close()
	defer train.Close()
	client := must(NewClient(train, "t1"))
	heard := make(chan *pb.Status, 2)
	require.NoError(t, client.Listen(func(s *pb.Status) { heard <- s }, nil))
	stamp := supervisor.Stamp{Source: "train", Session: 1, Seq: 1}
	require.NoError(t, client.Publish(&supervisor.Input{Odometry: &supervisor.Odometry{Stamp: stamp}}))

	link.Cut()
	s := release(1, 1, 0)
	s.ValidForS, s.OdometryStamp = 0.2, wire.SetStamp(new(pb.Stamp), stamp)
	require.NoError(t, service.Publish(wire.Subject("t1", wire.TopicStatus), must(proto.Marshal(s))))
	time.Sleep(250 * time.Millisecond)
	link.Mend()
	select {
	case late := <-heard:
		assert.Equal(t, pb.Brake_BRAKE_RELEASED, late.Decision.Brake)
	case <-time.After(30 * time.Second):
		require.FailNow(t, "the release never came")
	}
	d, _ := client.Command.Decision(time.Now(), 0)
	assert.Equal(t, supervisor.BrakeEmergency, d.Brake)
}
