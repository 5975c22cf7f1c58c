package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/pflag"

	"github.com/vialibera/vialibera/internal/service/cluster"
	"github.com/vialibera/vialibera/internal/service/server"
)

// clusterFlags give "onboard run" what it needs JetStream for.
type clusterFlags struct {
	share, record bool
	lease         time.Duration
	recordFrom    []string
}

func (f *clusterFlags) addTo(flags *pflag.FlagSet) {
	flags.BoolVar(&f.share, "share", false, "share the trains with other processes that have this flag, through JetStream")
	flags.DurationVar(&f.lease, "lease", cluster.DefaultLease, "with --share, the `time` for which trains stay ours without a word from JetStream")
	flags.BoolVar(&f.record, "record", false, "keep interventions and logs in a JetStream stream")
	flags.StringSliceVar(&f.recordFrom, "record-from", nil, "with --record, `ids` of trains whose leaf nodes the stream also collects from")
}

func (f *clusterFlags) check(c *server.Config) error {
	switch {
	case (f.share || f.record) && c.NATS.URL == "":
		return errors.New("--share and --record need a server with JetStream, given by --nats; the embedded broker has none")
	case f.lease != cluster.DefaultLease && !f.share:
		return errors.New("--lease needs --share")
	case len(f.recordFrom) > 0 && !f.record:
		return errors.New("--record-from needs --record")
	}
	return nil
}

// start completes the configuration. Call stop once the service has closed.
func (f *clusterFlags) start(ctx context.Context, c *server.Config) (stop func(), err error) {
	stopRecorder := func() {}
	if f.record {
		recorder, err := cluster.NewRecorder(c.NATS, f.recordFrom, c.Log)
		if err != nil {
			return nil, err
		}
		c.Sink, c.Metrics, stopRecorder = recorder.Record, append(c.Metrics, recorder.Metrics()...), recorder.Close
	}
	if !f.share {
		return stopRecorder, nil
	}
	owner, err := cluster.Join(ctx, c.NATS, f.lease, c.Log)
	if err != nil {
		stopRecorder()
		return nil, err
	}
	c.Owner, c.Ready, c.Metrics = owner, owner.Ready, append(c.Metrics, owner.Metrics()...)
	return func() {
		owner.Close()
		stopRecorder()
	}, nil
}
