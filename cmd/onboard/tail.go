package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/ui/tail"
)

func tailCommand() *cobra.Command {
	server := bus.Options{URL: "nats://" + bus.DefaultAddress}
	var options tail.Options
	command := &cobra.Command{
		Use:   "tail",
		Short: "Print the messages on the bus",
		Long: `Print inputs, statuses, interventions and log records as they pass, until stopped.

Routine messages (status, odometry, codes) are printed when they change, and
otherwise every 2 s. With --json every message is printed, one object a line.

With --records, it prints the interventions and log records that "onboard run --record"
has stored, oldest first, and ends.`,
		Example: `  onboard tail
  onboard tail --train-id r2104 --outputs
  onboard tail --nats nats://127.0.0.1:4222 --json
  onboard tail --records --since 2h --train-id r2104`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			switch {
			case !options.Records && (options.Follow || options.Since != 0):
				return errors.New("--follow and --since need --records")
			case options.Since < 0:
				return errors.New("--since is a time back from now, such as 2h")
			}
			return tail.Run(command.Context(), server, options, command.OutOrStdout(), command.ErrOrStderr())
		},
	}
	flags := command.Flags()
	server.AddFlags(flags, "`URL` of the NATS server")
	flags.StringVar(&options.TrainID, "train-id", "", "print only the train with this `id`")
	flags.BoolVar(&options.OutputsOnly, "outputs", false, "print only what the service sends")
	flags.BoolVar(&options.All, "all", false, "print every routine message too")
	flags.BoolVar(&options.JSON, "json", false, "print every message as JSON")
	flags.BoolVar(&options.Records, "records", false, "print the stored records, in place of the live messages")
	flags.DurationVar(&options.Since, "since", 0, "with --records, only those stored in the last `time`, such as 2h")
	flags.BoolVar(&options.Follow, "follow", false, "with --records, go on printing new ones until stopped")
	completeWith(command, map[string][]string{"nats": nil, "train-id": nil, "since": nil})
	return command
}
