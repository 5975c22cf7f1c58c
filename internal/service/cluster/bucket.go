package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/encoding/protojson"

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
}

// trainValue is under a train's key while it is held, or its journey is unfinished.
type trainValue struct {
	Holder     string          `json:"holder,omitempty"`
	Checkpoint json.RawMessage `json:"checkpoint,omitempty"`
}

func encodeTrain(holder string, c *pb.Checkpoint) (data []byte, err error) {
	value := trainValue{Holder: holder}
	if c != nil {
		if value.Checkpoint, err = (protojson.MarshalOptions{UseProtoNames: true}).Marshal(c); err != nil {
			return nil, err
		}
	}
	return json.Marshal(value)
}

// decodeTrain assumes the worst of a value that it cannot read: that the train was tripped.
func decodeTrain(trainID string, data []byte) (holder string, c *pb.Checkpoint) {
	var value trainValue
	err := json.Unmarshal(data, &value)
	if err == nil && value.Checkpoint == nil && value.Holder != "" {
		return value.Holder, nil
	}
	c = new(pb.Checkpoint)
	if err != nil || (protojson.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(value.Checkpoint, c) != nil {
		c = &pb.Checkpoint{Tripped: true, Emergency: true}
	}
	c.TrainId = trainID
	return value.Holder, c
}

// decodeLease assumes the longest lease for a value that it cannot read.
func decodeLease(data []byte) time.Duration {
	var value processValue
	if json.Unmarshal(data, &value) != nil || value.LeaseS <= 0 || value.LeaseS > maxLease.Seconds() {
		return maxLease
	}
	return time.Duration(value.LeaseS * float64(time.Second))
}
