package server

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// save returns the answer to ask.snapshot for t1, as it came.
func (r *rig) save() string {
	r.Helper()
	msg, err := r.conn.Request(wire.Subject("t1", wire.TopicSnapshot), []byte("{}"), patience)
	require.NoError(r, err)
	var answer pb.Snapshot
	require.NoError(r, protojson.Unmarshal(msg.Data, &answer))
	require.Empty(r, answer.Error)
	return string(msg.Data)
}

func (r *rig) load(id, save string) *pb.Reply {
	r.Helper()
	reply := r.askFor(id, wire.TopicRestore, save)
	require.Empty(r, reply.Error)
	return reply
}

func TestALoadedSaveCarriesOnWhereverTheClockIsSet(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.underWay("yellow")
	r.stamped(1, 2, 20, 200, 72)
	save := r.save()
	// The train runs on, and is braked for the signal that it was warned of.
	approach := func(id string, fromS float64) (decisions []string) {
		for i := 1.0; i <= 45; i++ {
			reply := r.askFor(id, wire.TopicOdometry,
				fmt.Sprintf(`{"stamp":{"source":"train", "session":1, "seq":%v}, "time_s":%v, "odometer_m":%v, "speed_kmh":72}`, i+2, fromS+i, 200+20*i))
			require.Empty(t, reply.Error)
			d := reply.Status.Decision
			require.Equal(t, fromS+i, d.TimeS)
			decisions = append(decisions, fmt.Sprintf("%v %s %.3f", d.Brake, d.Rule, d.Speeds.PermittedKmh))
		}
		return decisions
	}
	want := approach("t1", 20)
	require.Contains(t, want[0], "RELEASED")
	require.Contains(t, want[44], "EMERGENCY")

	for _, c := range []struct {
		id    string
		fromS float64
	}{{"t1", 20}, {"t1", 0}, {"t1", 86_400}, {"other", 20}, {"other", 7}} {
		requireBrake(t, pb.Brake_BRAKE_RELEASED, r.load(c.id, save))
		assert.Empty(t, r.askFor(c.id, wire.TopicDriver, `{}`).Error, "an input with no time does not set the clock")
		assert.Equal(t, want, approach(c.id, c.fromS), c)
	}
	r.stop()
	assert.Len(t, verifyJournals(t, r.config.JournalDir, "t1"), 1)
	verifyJournals(t, r.config.JournalDir, "other")

	r.start()
	loaded := r.load("t1", save)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, loaded)
	assert.Len(t, loaded.Events, 1, "the train is not braked for the restart first")
	assert.Equal(t, want, approach("t1", 20), "in the next process")
}

func TestASaveKeepsATripAndAnEarlierOneUndoesIt(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	first := r.underWay("green").Status
	before := r.save()
	r.trip()
	after := r.save()

	undone := r.load("t1", before)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, undone)
	assert.Greater(t, undone.Status.Session, first.Session)
	w.event("it undoes a train trip")
	assert.Equal(t, pb.Mode_MODE_TRIPPED, r.load("t2", after).Status.Decision.Mode)

	r.stop()
	r.start()
	assert.Equal(t, pb.Mode_MODE_TRIPPED, r.askFor("t2", wire.TopicDriver, `{}`).Status.Decision.Mode, "a loaded trip is stored as any other")
	assert.NotEqual(t, pb.Mode_MODE_TRIPPED, r.ask(wire.TopicDriver, `{}`).Status.Decision.Mode)
}

func TestASnapshotThatCannotBeUsedLiftsNothing(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.watch("t1")
	r.underWay("green")
	good, err := w.Snapshot(t.Context())
	require.NoError(t, err)
	r.trip()
	refused := [][]byte{nil, good[:len(good)-1], append(slices.Clone(good), 0), bytes.Repeat(good, wire.MaxMessageBytes/len(good)+1)}
	for at := 0; at < len(good); at += 1 + at/16 {
		damaged := slices.Clone(good)
		damaged[at]++
		refused = append(refused, damaged)
	}
	for i, snapshot := range refused {
		reply, err := w.Restore(t.Context(), snapshot)
		require.NoError(t, err)
		require.NotEmpty(t, reply.Error, i)
		require.Equal(t, pb.Mode_MODE_TRIPPED, reply.Status.Decision.Mode, i)
	}
	assert.Contains(t, r.ask(wire.TopicRestore, `{"snapshot":"?"}`).Error, "not a valid Snapshot")
	r.stop()
	verifyJournals(t, r.config.JournalDir, "t1")
}

func TestASaveFollowsTheInputsSentBeforeIt(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(c *Config) { c.JournalDir = "" })
	w := r.watch("t1")
	var c cruise
	for i := range 500 {
		require.NoError(t, w.Publish(c.at(float64(i)/10)))
	}
	snapshot, err := w.Snapshot(t.Context())
	require.NoError(t, err)
	var core supervisor.Supervisor
	require.NoError(t, core.UnmarshalBinary(snapshot))
	assert.Equal(t, 49.9, core.Decision().TimeS)

	r.askFor("t2", wire.TopicSignal, `{"aspect":"yellow"}`)
	_, err = r.watch("t2").Snapshot(t.Context())
	require.ErrorContains(t, err, "waiting for odometry", "the yellow would be in no save")
}

func TestALoadIsNoPauseOnTheWallClockNorWithUnusableOdometry(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(c *Config) { c.Params.OdometryTimeoutS = 0.2 })
	r.underWay("green")
	save := r.save()
	r.load("t1", save)
	eventually(t, "the brake", func() bool {
		return braked(r.ask(wire.TopicOdometry, `{"time_s":11, "odometer_m":0, "speed_kmh":-1}`).Status)
	})

	wall := newRig(t, onWallClock)
	w := wall.watch("t1")
	requireBrake(t, pb.Brake_BRAKE_RELEASED, wall.load("t1", save))
	w.event("keeps the parameters that it was saved with")
	assert.Equal(t, "input-lost", w.status("the brake", braked).Decision.Rule)
	wall.stop()
	verifyJournals(t, wall.config.JournalDir, "t1")
}

// slowWay has a limit of 20 km/h from 600 m on, which no later message repeats.
const slowWay = `{"way":{"slowdowns":[{"from_m":600, "to_m":900, "kmh":20}]}}`

func (r *rig) knowsTheSlowdown(id string) bool {
	outlook, err := r.watch(id).Outlook(r.Context(), 0, 0)
	require.NoError(r, err)
	return slices.ContainsFunc(outlook.Restrictions, func(x *pb.Restriction) bool { return x.Kmh == 20 && x.GetFromM() > 500 && x.GetFromM() <= 600 })
}

func TestARestartKeepsTheLimitsUnlessTheOdometerStartsAgain(t *testing.T) {
	t.Parallel()
	for odometerM, want := range map[float64]bool{150: true, -500: false} {
		r := newRig(t)
		r.underWay("green")
		require.Empty(t, r.ask(wire.TopicLine, slowWay).Error)
		r.stop()
		r.start()
		reply := r.odometry(3, odometerM, 0)
		requireBrake(t, pb.Brake_BRAKE_EMERGENCY, reply)
		assert.Empty(t, reply.Error)
		assert.False(t, reply.Status.Decision.NeedsTrain)
		assert.Equal(t, want, r.knowsTheSlowdown("t1"))
		r.odometry(4, odometerM, 0)
		assert.Equal(t, pb.Mode_MODE_ON_SIGHT, r.ask(wire.TopicDriver, `{"press":["RF"]}`).Status.Decision.Mode)
		r.stop()
		assert.Len(t, verifyJournals(t, r.config.JournalDir, "t1"), 2)
	}
}

func TestAPauseOnTheSimClockOutlastsTheTimeToRetire(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(c *Config) { c.RetireAfter = time.Nanosecond })
	w := r.watch("t1")
	paused := r.underWay("yellow").Status
	later := w.status("a later status", func(s *pb.Status) bool { return s.Ended || s.SentUnixUs > paused.SentUnixUs+1_000_000 })
	assert.True(t, released(later))
	assert.Equal(t, paused.Session, r.stamped(1, 2, 11, 20, 72).Status.Session)
}

func TestAPausedTrainThatIsSetAsideLosesNothing(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(c *Config) { c.RetireAfter, c.MaxTrains = time.Nanosecond, 1 })
	setAside := func() {
		eventually(t, "t1 to be set aside", func() bool { return len(r.service.Trains()) == 0 })
	}
	r.ask(wire.TopicTrain, trainJSON)
	r.ask(wire.TopicSignal, `{"aspect":"yellow", "next_signal_m":1200}`)
	setAside()
	assert.Equal(t, 6000.0, r.stamped(1, 1, 10, 5000, 72).Status.Decision.Target.GetFromM(), "the signal was still waiting for its place")
	setAside()
	r.stop()
	r.start()
	back := r.stamped(1, 2, 11, 5020, 72)
	requireBrake(t, pb.Brake_BRAKE_RELEASED, back)
	assert.Equal(t, 6000.0, back.Status.Decision.Target.GetFromM())
	setAside()
	assert.Contains(t, r.stamped(1, 2, 11, 5020, 72).Error, "duplicate")
	setAside()
	assert.Equal(t, "input-lost", r.stamped(1, 200, 31, 5420, 72).Status.Decision.Rule, "it was not paused all that time")
	r.stop()
	verifyJournals(t, r.config.JournalDir, "t1")
}

func TestTheMessagesHandledBeforeAHandoverAreLeftOut(t *testing.T) {
	key, same := message{topic: wire.TopicDriver, data: []byte("RIC")}, message{topic: wire.TopicOdometry, data: []byte("at rest")}
	request, unseen := message{topic: same.topic, data: same.data, replyTo: "_1"}, message{topic: wire.TopicCode}
	kept := []message{same, key, same, request, same, key}
	for i := range kept {
		kept[i].arrived = instant(i + 1)
	}
	left, last := unhandled(slices.Clone(kept), []uint64{unseen.fingerprint(), key.fingerprint(), same.fingerprint(), same.fingerprint()})
	assert.Equal(t, kept[3:], left)
	assert.Equal(t, kept[2].arrived, last)
}
