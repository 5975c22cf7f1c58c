package cluster

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/linktest"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func TestAClusterLosesTheNodeThatLeads(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	nodes, urls := s.cluster()
	link, js := s.as("onboard", urls), s.admin(urls)
	var records ledger
	ownerA, _ := join(t, link, longLease)
	ownerB, _ := join(t, link, longLease)
	a, _ := supervise(t, link, ownerA, &records)
	b, _ := supervise(t, link, ownerB, &records)

	var drivers []*driver
	var ofA *driver
	sessions := map[string]uint64{}
	eventually(t, "both processes to have trains", func() bool {
		d := &driver{t: t, conn: js.Conn(), id: fmt.Sprint("r", len(drivers))}
		status := d.step("green")
		requireBrake(t, pb.Brake_BRAKE_RELEASED, status)
		drivers, sessions[d.id] = append(drivers, d), status.Session
		if i := slices.IndexFunc(drivers, heldBy(ownerA)); i >= 0 {
			ofA = drivers[i]
		}
		return ofA != nil && slices.ContainsFunc(drivers, heldBy(ownerB))
	})
	require.Equal(t, 3, awaitRecords(t, js, records.size()).CachedInfo().Config.Replicas)
	var leader *node
	eventually(t, "the bucket's leader", func() bool {
		if stream, err := js.Stream(t.Context(), "KV_"+bucketName); err == nil {
			leader = nodes[stream.CachedInfo().Cluster.Leader]
		}
		return leader != nil
	})

	leader.process.kill()
	for range 5 {
		for _, d := range drivers {
			status := d.step("green")
			requireBrake(t, pb.Brake_BRAKE_RELEASED, status)
			require.Equal(t, sessions[d.id], status.Session)
		}
	}
	requireTripped(t, ofA.step("red"))
	late := &driver{t: t, conn: js.Conn(), id: "late"}
	requireBrake(t, pb.Brake_BRAKE_RELEASED, late.step("green"))

	require.NoError(t, a.Close())
	status := ofA.step("")
	requireTripped(t, status)
	assert.Greater(t, status.Session, sessions[ofA.id])
	assert.Contains(t, b.Trains(), ofA.id)
	require.NoError(t, b.Close())
	records.requireStored(t, js)
}

func heldBy(o *Owner) func(*driver) bool {
	return func(d *driver) bool { return o.sees(d.id).holder == o.self.Load().name }
}

func TestAnUplinkOutageLosesAndDoublesNoRecord(t *testing.T) {
	t.Parallel()
	hubSite, trainSite := newSite(t, "onboard", "admin", "observer", "leaf r1"), newSite(t, "onboard", "simulator r1")
	hub := hubSite.single()
	uplink := linktest.New(t, hub.Leaf)
	leaf := trainSite.leaf(hubSite, "leaf-r1", uplink.URL())
	aboard := linktest.New(t, leaf.Client)
	watched := listen(t, hubSite.connect("observer", hub.Client), wire.Subject(wire.AnyTrain, wire.AllTopics))
	var records ledger
	onboard, recorder := supervise(t, trainSite.as("onboard", aboard.URL()), nil, &records)
	d := &driver{t: t, conn: trainSite.connect("simulator-r1", aboard.URL()), id: "r1"}
	drive := func() {
		before := records.size()
		for range 10 {
			requireBrake(t, pb.Brake_BRAKE_RELEASED, d.step("green"))
		}
		require.Greater(t, records.size(), before)
		eventually(t, "the leaf node to have the records", recorder.idle)
	}
	drive()
	eventually(t, "the train's status at the hub", func() bool { return watched.has(wire.Subject("r1", wire.TopicStatus)) })
	startRecorder(t, hubSite.as("onboard", hub.Client), "r1")
	js := hubSite.admin(hub.Client)
	awaitRecords(t, js, records.size())

	// The link goes dead with records in it, and then the train's server loses power.
	uplink.Cut()
	drive()
	uplink.LeadTo("")
	uplink.Reset()
	uplink.Mend()
	aboard.LeadTo("")
	leaf.process.kill()
	aboard.LeadTo(leaf.start().Client)
	drive()
	requireTripped(t, d.step("red"))
	require.NoError(t, onboard.Close())
	// A backlog this large needs the hub's flow control to cross the uplink too.
	for seq := range uint64(12) {
		e := &pb.Event{TrainId: "r1", Seq: seq, Message: strings.Repeat("x", 512<<10)}
		records.record(recorder, wire.Subject("r1", wire.TopicLog), e)
	}
	eventually(t, "the leaf node to have the last records", recorder.idle)
	require.Less(t, awaitRecords(t, js, 1).CachedInfo().State.Msgs, records.size())

	uplink.LeadTo(hub.Leaf)
	records.requireStored(t, js)
	assert.False(t, watched.has(wire.Subject("r1", wire.TopicStep)), "the train's inputs stay aboard")
}

func TestSupervisionDoesNotWaitForJetStream(t *testing.T) {
	t.Parallel()
	s := newSite(t, "onboard", "admin")
	url := s.single().Client
	toJetStream := linktest.New(t, url)
	owner, _ := join(t, s.as("onboard", toJetStream.URL()), longLease)
	recorder, _ := startRecorder(t, s.as("onboard", toJetStream.URL()))
	var records ledger
	onboard := startService(t, s.as("onboard", url), owner, recorder, &records)
	js := s.admin(url)
	d := &driver{t: t, conn: js.Conn(), id: "r1"}
	d.step("green")
	eventually(t, "the first records", func() bool { return records.size() > 0 && recorder.idle() })

	toJetStream.Cut()
	for range 20 {
		requireBrake(t, pb.Brake_BRAKE_RELEASED, d.step("green"))
	}
	requireTripped(t, d.step("red"))
	require.False(t, recorder.idle())
	// A record times out and is sent again, and then both copies arrive.
	time.Sleep(requestTimeout + time.Second + 2*retryAfter)
	toJetStream.Mend()
	eventually(t, "the trip to be saved", func() bool { return owner.sees("r1").checkpoint.GetTripped() })
	require.NoError(t, onboard.Close())
	eventually(t, "the records to leave", recorder.idle)
	records.requireStored(t, js)
}

func TestAFullQueueKeepsRoomForInterventionsAndOtherTrains(t *testing.T) {
	t.Parallel()
	broker, err := bus.StartBroker(bus.AnyPort)
	require.NoError(t, err)
	defer broker.Close()
	r, stop := startRecorder(t, bus.Options{URL: broker.URL()})
	for range maxWaitingPerTrain {
		r.Record(wire.Subject("r1", wire.TopicLog), &pb.Event{TrainId: "r1"})
	}
	r.Record(wire.Subject("r1", wire.TopicIntervention), &pb.Event{TrainId: "r1"})
	r.Record(wire.Subject("r2", wire.TopicLog), &pb.Event{TrainId: "r2"})
	waiting, stored, dropped := r.counts()
	assert.Equal(t, []int{18_002, 0, 2_000}, []int{waiting, int(stored), int(dropped)})
	r.stop() // There is no JetStream to wait for.
	stop()
}

func TestTheStreamKeepsItsSettingsAndSources(t *testing.T) {
	t.Parallel()
	s := newSite(t, "admin")
	js := s.admin(s.single().Client)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	require.NoError(t, ensureStream(ctx, js, []string{"r1"}))
	config := awaitRecords(t, js, 0).CachedInfo().Config
	config.MaxAge = 24 * time.Hour
	_, err := js.UpdateStream(ctx, config)
	require.NoError(t, err)

	require.NoError(t, ensureStream(ctx, js, []string{"r2", "r2"}))
	require.NoError(t, ensureStream(ctx, js, []string{"r1"}))
	config = awaitRecords(t, js, 0).CachedInfo().Config
	assert.Equal(t, 24*time.Hour, config.MaxAge)
	assert.Len(t, config.Sources, 2)
}
