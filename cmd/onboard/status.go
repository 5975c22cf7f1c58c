package main

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/ui/roster"
)

func statusCommand() *cobra.Command {
	link := bus.Options{URL: "nats://" + bus.DefaultAddress}
	var (
		wait               time.Duration
		onlyBraked, asJSON bool
	)
	command := &cobra.Command{
		Use:   "status",
		Short: "List the running services, their trains, and which are braked",
		Long: `List every "onboard run" on a NATS server, with its trains, the braked ones first.
The exit status is 1 if none answers.`,
		Example: `  onboard status
  onboard status --nats nats://127.0.0.1:4222 --braked`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			if wait <= 0 {
				return errors.New("--wait must be above 0")
			}
			rosters, err := roster.Gather(command.Context(), link, wait)
			switch {
			case err != nil:
				return err
			case len(rosters) == 0:
				return checkFailed("no service answers at %s", bus.Redact(link.URL))
			case !asJSON:
				return roster.Write(command.OutOrStdout(), rosters, onlyBraked)
			}
			for _, r := range rosters {
				err = errors.Join(err, json.NewEncoder(command.OutOrStdout()).Encode(r))
			}
			return err
		},
	}
	flags := command.Flags()
	link.AddFlags(flags, "`URL` of the NATS server")
	flags.BoolVar(&onlyBraked, "braked", false, "list only the trains that are braked")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object for each process, with all its trains")
	flags.DurationVar(&wait, "wait", time.Second, "`time` to wait for answers")
	command.MarkFlagsMutuallyExclusive("braked", "json")
	completeWith(command, map[string][]string{"nats": nil, "wait": nil})
	return command
}
