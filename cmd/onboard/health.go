package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/service/server"
)

func healthCommand() *cobra.Command {
	var (
		monitor string
		ready   bool
	)
	command := &cobra.Command{
		Use:   "health",
		Short: "Check that a running service is healthy",
		Long: `Ask the monitor of an "onboard run --monitor" whether the service is healthy. This is
for a container that has no other tool. The exit status is 1 if it is not, or does not answer.`,
		Example: `  onboard health --monitor 127.0.0.1:9464
  onboard health --ready`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			err := server.Probe(command.Context(), cmp.Or(monitor, os.Getenv("ONBOARD_MONITOR"), "127.0.0.1:9464"), ready)
			if errors.Is(err, server.ErrUnhealthy) {
				return checkFailed("%w", err)
			}
			if err == nil {
				_, err = command.OutOrStdout().Write([]byte("ok\n"))
			}
			return err
		},
	}
	command.Flags().StringVar(&monitor, "monitor", "", "`address` of the service's monitor (default: $ONBOARD_MONITOR, or 127.0.0.1:9464)")
	command.Flags().BoolVar(&ready, "ready", false, "ask whether it is ready to supervise too, as /readyz does")
	completeWith(command, map[string][]string{"monitor": nil})
	return command
}
