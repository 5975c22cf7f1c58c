package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/analysis/playback"
	"github.com/vialibera/vialibera/internal/service/journal"
)

type verifyFlags struct{ strict, json bool }

func verifyCommand() *cobra.Command {
	var f verifyFlags
	command := &cobra.Command{
		Use:   "verify JOURNAL...",
		Short: "Run a journal again, and compare every decision",
		Long: `Run a journal's inputs through the supervisor again, and compare every decision
and event with what was recorded. Any part of a rotated journal stands for all its
parts in that folder. A journal may be packed with gzip, and "-" is standard input.

The exit status is 1 at the first output that differs, or on damage. It is 2 if any
file is missing or is no journal; the others are still checked. A journal that
was cut short is checked up to the cut. Steps that follow missing ones can be
checked for damage only, and the output says how many there are.`,
		Example: `  onboard verify journals/*.journal
  onboard verify --strict --json r2104.journal`,
		Args: cobra.MinimumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return []string{"journal"}, cobra.ShellCompDirectiveFilterFileExt
		},
		RunE: f.run,
	}
	command.Flags().BoolVar(&f.strict, "strict", false, "also exit 1 if the journal is cut short or lacks any step")
	command.Flags().BoolVar(&f.json, "json", false, "print one JSON object for each journal")
	return command
}

func (f *verifyFlags) run(command *cobra.Command, paths []string) error {
	var failures []error
	unreadable := 0
	done := map[string]bool{}
	for _, path := range paths {
		first := journal.Parts(path)[0]
		if done[first] || command.Context().Err() != nil {
			continue
		}
		v := playback.Verify(path, command.InOrStdin())
		write := v.WriteText
		if f.json {
			write = v.WriteJSON
		}
		if err := write(command.OutOrStdout()); err != nil {
			return err
		}
		if v.Outcome == playback.Unreadable {
			// A part that is not there stands for no other.
			first = path
			unreadable++
		}
		if done[first] = true; v.Fails(f.strict) {
			failures = append(failures, v.Err)
		}
	}
	if err := command.Context().Err(); err != nil || len(failures) == 0 {
		return err
	}
	err := failures[0]
	if len(done) > 1 {
		for _, failure := range failures {
			command.PrintErrln("onboard:", failure)
		}
		err = fmt.Errorf("%d of %d journals did not verify", len(failures), len(done))
	}
	if unreadable > 0 {
		return err
	}
	return checkFailed("%w", err)
}
