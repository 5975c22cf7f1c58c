package cluster

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/vialibera/vialibera/internal/service/wire"
)

const (
	streamName = "vialibera-records"
	// Records have subjects of their own. A stream on the live ones would miss what
	// is published during an election, and nobody would know.
	recordPrefix = "vialibera.records.v1."
	// A train's leaf node has the JetStream domain train-<id>, and delivers its
	// records under uplinkPrefix, so that permissions can keep it to its own.
	domainPrefix = "train-"
	uplinkPrefix = "vialibera.uplink.v1."

	streamMaxBytes = 1 << 30
	// duplicateWindow is how long the stream knows a record that is sent again.
	duplicateWindow = 10 * time.Minute
)

// recordSubject turns vialibera.v1.r1.out.log into vialibera.records.v1.r1.log.
func recordSubject(live string) string {
	trainID, topic, _ := wire.ParseSubject(live)
	return recordPrefix + trainID + "." + strings.TrimPrefix(string(topic), "out.")
}

// ensureStream makes the stream if there is none, and has it collect from the leaf
// nodes of these trains too. It changes nothing else that an administrator has set.
func ensureStream(ctx context.Context, js jetstream.JetStream, leaves []string) error {
	stream, err := js.Stream(ctx, streamName)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = replicated(func(replicas int) (jetstream.Stream, error) {
			return js.CreateStream(ctx, jetstream.StreamConfig{
				Name: streamName, Description: "Interventions and logs", Subjects: []string{recordPrefix + ">"},
				Replicas: replicas, MaxBytes: streamMaxBytes, Duplicates: duplicateWindow,
			})
		})
	}
	if err != nil {
		return err
	}
	config := stream.CachedInfo().Config
	had := len(config.Sources)
	for _, id := range leaves {
		api := "$JS." + domainPrefix + id + ".API"
		if !slices.ContainsFunc(config.Sources, func(s *jetstream.StreamSource) bool { return s.External != nil && s.External.APIPrefix == api }) {
			config.Sources = append(config.Sources, &jetstream.StreamSource{
				Name: streamName, FilterSubject: recordPrefix + id + ".*",
				// By default, a stream that has ever dropped a record takes from a new source
				// only what is later than its own last, and the train's backlog would be lost.
				OptStartSeq: 1,
				External:    &jetstream.ExternalStream{APIPrefix: api, DeliverPrefix: uplinkPrefix + id},
			})
		}
	}
	if len(config.Sources) > had {
		_, err = js.UpdateStream(ctx, config)
	}
	return err
}
