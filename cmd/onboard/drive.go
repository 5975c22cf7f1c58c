package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/ui/cab"
	"github.com/vialibera/vialibera/internal/ui/drive"
)

// driveAddress is the same every time, so that a page left open finds the next run.
const driveAddress = "127.0.0.1:8270"

func driveCommand() *cobra.Command {
	var scenario scenarioFlags
	var address, token, journals string
	var noJournal bool
	command := &cobra.Command{
		Use:   "drive [SCENARIO]",
		Short: "Drive a supervised train from a cab in the browser",
		Long: `Start a broker, the service and a simulated train, and print the address of its cab.
It runs until stopped with Ctrl-C.

Without a scenario you get the built-in line, on the move towards a yellow. Touch
nothing and you will be braked, and told why. The page also offers a course of
short lessons. A scenario with a briefing is a lesson too, judged by its expect.

Each run leaves a journal, which "onboard replay" makes a report of.

On any address but loopback the cab needs a token, which is made up if you give none.`,
		Example: `  onboard drive
  onboard drive examples/scenarios/valdoro.yaml
  onboard drive --line examples/lines/valdoro.yaml --train examples/trains/freight.yaml
  onboard drive --listen 0.0.0.0:8270   # for a tablet on the same network`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			options, err := driveOptions(command, &scenario, args)
			if err != nil {
				return err
			}
			ctx, token := command.Context(), cmp.Or(token, os.Getenv("ONBOARD_TOKEN"))
			listener, err := cab.Listen(ctx, address, token)
			if err != nil && !command.Flags().Changed("listen") {
				listener, err = cab.Listen(ctx, ":0", token)
			}
			if err != nil {
				return err
			}
			defer listener.Close()
			if !noJournal {
				if options.JournalDir, err = newJournalFolder(journals); err != nil && command.Flags().Changed("journal-dir") {
					return err
				} else if err != nil {
					fmt.Fprintf(command.ErrOrStderr(), "No journal is kept: %v\n", err)
				}
			}
			options.Ready = func(natsURL string) {
				if options.JournalDir != "" {
					fmt.Fprintf(command.OutOrStdout(), "Each run leaves a journal in %s\n", options.JournalDir)
				}
				fmt.Fprintf(command.OutOrStdout(), "Open the cab at %s\nWatch its messages with: onboard tail --nats %s\nCtrl-C stops.\n",
					strings.Join(listener.URLs(), "\n          or at "), natsURL)
			}
			return drive.Run(ctx, listener, options)
		},
	}
	flags := command.Flags()
	flags.StringVar(&address, "listen", driveAddress, "`HOST:PORT` of the cab; if the default is taken, any free port")
	flags.StringVar(&token, "token", "", "`secret` of 16 or more characters that opens the cab (or $ONBOARD_TOKEN)")
	flags.StringVar(&journals, "journal-dir", "vialibera-drive", "`folder` in which a new folder gets the journals")
	flags.BoolVar(&noJournal, "no-journal", false, "write nothing")
	scenario.addFilesTo(command)
	return command
}

// newJournalFolder makes a folder named by the time. In one that was used before, the service
// would take up the last train where it stood, and two commands at once would exclude each other.
func newJournalFolder(parent string) (string, error) {
	if err := os.MkdirAll(parent, 0o750); err != nil {
		return "", err
	}
	return os.MkdirTemp(parent, time.Now().Format("2006-01-02-1504-"))
}

func driveOptions(command *cobra.Command, f *scenarioFlags, args []string) (o drive.Options, err error) {
	var s *scenario.Scenario
	if len(args) > 0 || f.line != "" {
		s, err = f.load(command, args)
	} else if s, err = scenario.Lesson(); err == nil {
		// Other parameters could make the figures in the greeting and the lessons untrue.
		o.BuiltIn = f.params.path == ""
		err = f.overruleFiles(s)
	}
	o.Scenario = s
	return o, err
}
