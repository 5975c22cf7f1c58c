package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/simulation/remote"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/supervisor"
)

// The values of --only.
const (
	onlyTrain     = "train"
	onlyTrackside = "trackside"
)

// simNATSFlags run a scenario against a service in another process.
type simNATSFlags struct {
	remote.Options
	only string
}

func (f *simNATSFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	f.NATS.AddFlags(flags, "run against the \"onboard run\" at this `URL`")
	flags.StringVar(&f.TrainID, "train-id", "sim", "with --nats: the train's `id`")
	flags.StringVar(&f.only, "only", "", "with --nats: play one `half`, train or trackside, and leave the other to another process")
	flags.Float64Var(&f.Rate, "rate", 0, "with --nats: run this many `times` faster than real time (default: full speed on the sim clock, 1 on the wall clock)")
	flags.BoolVar(&f.NoSync, "no-sync", false, "with --only train: do not wait for the trackside, which is your own, and run in real time")
	flags.DurationVar(&f.Wait, "timeout", remote.DefaultWait, "with --nats: longest `time` to wait for the broker, the service or the trackside")
	completeWith(command, map[string][]string{"only": {onlyTrain, onlyTrackside}, "nats": nil, "train-id": nil, "rate": nil, "timeout": nil})
}

// complete refuses flags that would be ignored.
func (f *simNATSFlags) complete(command *cobra.Command) error {
	refuse := func(why string, names ...string) error {
		for _, name := range names {
			if command.Flags().Changed(name) {
				return fmt.Errorf("--%s %s", name, why)
			}
		}
		return nil
	}
	f.Apart, f.Notes = f.only != "", command.ErrOrStderr()
	switch {
	case f.NATS.URL == "" && (f.NATS != bus.Options{} || command.Flags().Changed("nats")):
		return errors.New("--nats needs a URL, such as nats://" + bus.DefaultAddress)
	case f.NATS.URL == "":
		return refuse("goes with --nats", "train-id", "only", "rate", "no-sync", "timeout")
	case f.only == onlyTrackside:
		return refuse("is for the train, and this is the trackside", "rate", "no-sync", "json", "verbose", "report", "csv", "journal", "save")
	case f.only != "" && f.only != onlyTrain:
		return fmt.Errorf("--only is %q; it must be %s or %s", f.only, onlyTrain, onlyTrackside)
	case f.NoSync && !f.Apart:
		return errors.New("--no-sync goes with --only train")
	}
	return refuse("does not go with --nats: the service keeps the journal", "journal")
}

// run runs the train, in this process or against the service.
func (f *simNATSFlags) run(command *cobra.Command, s *scenario.Scenario, reporter *scenario.Reporter) (scenario.Result, error) {
	if f.NATS.URL == "" {
		return scenario.Run(command.Context(), s, reporter.Observe)
	}
	result, err := remote.Run(command.Context(), s, f.Options, func(w *scenario.World, in *supervisor.Input, d *supervisor.Decision) {
		reporter.Observe(w, in, d)
		reporter.Flush() // The run may be in real time, with someone watching.
	})
	if err != nil && result.TimeS > 0 {
		// A run in real time cannot be had again in a moment, so what there is of it is told.
		err = errors.Join(fmt.Errorf("the run was cut short: %w", err), reporter.Finish(result))
	}
	return result, err
}

func (f *simNATSFlags) runTrackside(command *cobra.Command, s *scenario.Scenario) error {
	track, err := remote.ListenTrackside(command.Context(), s, f.Options)
	if err != nil {
		return err
	}
	defer track.Close()
	return track.Run(command.Context())
}
