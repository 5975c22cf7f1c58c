package main

import (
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
otherwise every 2 s. With --json every message is printed, one object a line.`,
		Example: `  onboard tail
  onboard tail --train-id r2104 --outputs
  onboard tail --nats nats://127.0.0.1:4222 --json`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			return tail.Run(command.Context(), server, options, command.OutOrStdout(), command.ErrOrStderr())
		},
	}
	flags := command.Flags()
	server.AddFlags(flags, "`URL` of the NATS server")
	flags.StringVar(&options.TrainID, "train-id", "", "print only the train with this `id`")
	flags.BoolVar(&options.OutputsOnly, "outputs", false, "print only what the service sends")
	flags.BoolVar(&options.All, "all", false, "print every routine message too")
	flags.BoolVar(&options.JSON, "json", false, "print every message as JSON")
	completeWith(command, map[string][]string{"nats": nil, "train-id": nil})
	return command
}
