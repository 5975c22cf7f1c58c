package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/vialibera/vialibera/internal/service/server"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// The bucket has a key for each process and for each train. Every write names the
// revision that it replaces, which the stream's leader checks. Reads may come from
// a replica that lags, so a read only ever suggests what write to try.
const (
	bucketName    = "vialibera-owners"
	processPrefix = "process."
	trainPrefix   = "train."
	// markerTTL is how long a deleted key leaves a trace, for those who watch.
	markerTTL = time.Hour
)

var errUnfitBucket = errors.New("the bucket " + bucketName + " must have no TTL for its keys, must have one for its markers, and must be on disk")

func openBucket(ctx context.Context, js jetstream.JetStream) (jetstream.KeyValue, error) {
	kv, err := js.KeyValue(ctx, bucketName)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		return replicated(func(replicas int) (jetstream.KeyValue, error) {
			return js.CreateKeyValue(ctx, jetstream.KeyValueConfig{
				Bucket: bucketName, Description: "Which process commands each train", Replicas: replicas, LimitMarkerTTL: markerTTL,
			})
		})
	}
	if err != nil {
		return nil, err
	}
	status, err := kv.Status(ctx)
	if err == nil && (status.TTL() != 0 || status.LimitMarkerTTL() == 0 || status.Config().Storage != jetstream.FileStorage) {
		return nil, errUnfitBucket
	}
	return kv, err
}

// lostRace reports whether a write was refused because the key had changed, or was changing.
func lostRace(err error) bool {
	return errors.Is(err, jetstream.ErrKeyExists) || errors.Is(err, jetstream.ErrKeyRevisionMismatch)
}

// remove deletes a key that is still at a revision.
func remove(ctx context.Context, kv jetstream.KeyValue, key string, revision uint64) error {
	if revision == 0 {
		// The client would take 0 for any revision.
		return fmt.Errorf("no revision of %s is known", key)
	}
	return kv.Purge(ctx, key, jetstream.LastRevision(revision), jetstream.PurgeTTL(markerTTL))
}

// processValue is under a process's key while it may hold trains.
type processValue struct {
	LeaseS float64 `json:"lease_s"`
	// The Offer has no clock until the service starts, nor from an earlier release.
	server.Offer
	// Leaving says that it is stopping. Expects names the stopping processes whose trains it is ready for.
	Leaving bool     `json:"leaving,omitempty"`
	Expects []string `json:"expects,omitempty"`
}

// trainValue is under a train's key while it is held, or its journey is unfinished.
type trainValue struct {
	Holder     string          `json:"holder,omitempty"`
	Checkpoint json.RawMessage `json:"checkpoint,omitempty"`
	// From is the process that wrote this, if it handed the train to the holder.
	From     string          `json:"from,omitempty"`
	Handover json.RawMessage `json:"handover,omitempty"`
}

// trainState is a trainValue, decoded.
type trainState struct {
	holder, from string
	checkpoint   *pb.Checkpoint
	handover     *pb.Handover
}

func encodeTrain(state trainState) (data []byte, err error) {
	value, options := trainValue{Holder: state.holder, From: state.from}, protojson.MarshalOptions{UseProtoNames: true}
	if state.checkpoint != nil {
		value.Checkpoint, err = options.Marshal(state.checkpoint)
	}
	if state.handover != nil && err == nil {
		value.Handover, err = options.Marshal(state.handover)
	}
	if err != nil {
		return nil, err
	}
	return json.Marshal(value)
}

// decodeTrain assumes the worst of a value that it cannot read: that the train was tripped.
func decodeTrain(trainID string, data []byte) trainState {
	var value trainValue
	err := json.Unmarshal(data, &value)
	state, options := trainState{holder: value.Holder, from: value.From}, protojson.UnmarshalOptions{DiscardUnknown: true}
	if h := new(pb.Handover); value.Handover != nil && options.Unmarshal(value.Handover, h) == nil {
		state.handover = h
	}
	if err == nil && value.Checkpoint == nil && value.Holder != "" {
		return state
	}
	state.checkpoint = new(pb.Checkpoint)
	if err != nil || options.Unmarshal(value.Checkpoint, state.checkpoint) != nil {
		state.checkpoint = &pb.Checkpoint{Tripped: true, Emergency: true}
	}
	state.checkpoint.TrainId = trainID
	return state
}

// decodeProcess assumes the longest lease for a value that it cannot read.
func decodeProcess(data []byte) (value processValue, lease time.Duration) {
	if json.Unmarshal(data, &value) != nil || value.LeaseS <= 0 || value.LeaseS > maxLease.Seconds() {
		return processValue{}, maxLease
	}
	return value, time.Duration(value.LeaseS * float64(time.Second))
}
