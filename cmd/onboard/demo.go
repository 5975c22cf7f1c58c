package main

import (
	"errors"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/ui/demo"
)

func demoCommand() *cobra.Command {
	var o demo.Options
	command := &cobra.Command{
		Use:   "demo",
		Short: "See a train protected, in half a minute",
		Long: `Run a train over a built-in line, and tell what happens: a lawful approach, routes
at 30, 60 and 100 km/h, codes, a mistake, the brake and the rearm. A broker, the
service, the trackside and the train all run in this process, and talk over NATS on
loopback.

It leaves demo.journal and demo.html, in place of those of an earlier run. On a
terminal it pauses to be read; into a pipe or a file it does not.`,
		Example: `  onboard demo
  onboard demo --out /tmp/demo`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			o.Out, o.Command = command.OutOrStdout(), invocation()
			o.Paced = isTerminal(o.Out)
			// The old Windows console prints escape codes as text.
			o.Colour = o.Paced && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
			err := demo.Run(command.Context(), o)
			if errors.Is(err, demo.ErrUnexpected) {
				return checkFailed("%w", err)
			}
			return err
		},
	}
	command.Flags().StringVar(&o.Dir, "out", "vialibera-demo", "`folder` for the journal and the report")
	cobra.CheckErr(command.MarkFlagDirname("out"))
	return command
}

// invocation is how this program was started, so that a hint can be typed as it stands.
func invocation() string {
	if strings.Contains(os.Args[0], "go-build") {
		return "go run ./cmd/onboard"
	}
	return os.Args[0]
}
