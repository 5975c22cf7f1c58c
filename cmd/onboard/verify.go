package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/journal"
	"github.com/vialibera/vialibera/internal/text"
	"github.com/vialibera/vialibera/internal/trip"
	"github.com/vialibera/vialibera/replay"
)

func verifyCommand() *cobra.Command {
	var strict bool
	command := &cobra.Command{
		Use:   "verify JOURNAL...",
		Short: "Run a journal again, and compare every decision",
		Long: `Run a journal's inputs through the supervisor again, and compare every decision
and event with what was recorded. Any part of a rotated journal stands for all its
parts in that folder. A file ending in .gz is unpacked, and "-" is standard input.

The exit status is 1 at the first output that differs, or on damage. A journal that
was cut short is checked up to the cut. Steps that follow missing ones can be
checked for damage only, and the output says how many there are.`,
		Example: `  onboard verify journals/*.journal
  onboard verify --strict trip.journal`,
		Args: cobra.MinimumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return []string{"journal"}, cobra.ShellCompDirectiveFilterFileExt
		},
		RunE: func(command *cobra.Command, paths []string) error {
			var failures []error
			done := map[string]bool{}
			for _, path := range paths {
				if first := journal.Parts(path)[0]; !done[first] && command.Context().Err() == nil {
					done[first] = true
					failures = append(failures, verifyJournal(command, path, strict))
				}
			}
			return errors.Join(append(failures, command.Context().Err())...)
		},
	}
	command.Flags().BoolVar(&strict, "strict", false, "also exit 1 if the journal is cut short or lacks any step")
	return command
}

func verifyJournal(command *cobra.Command, path string, strict bool) error {
	var stream io.Reader
	switch {
	case path == "-":
		stream = command.InOrStdin()
	case strings.HasSuffix(path, ".gz"):
		file, err := os.Open(path)
		if err != nil {
			return journalError(err)
		}
		defer func() { _ = file.Close() }() // Nothing was written.
		stream = file
	}
	r, err := openJournal(path, stream)
	if err != nil {
		return journalError(err)
	}
	defer r.Close()

	result, err := replay.Verify(r)
	name := text.Printable(path)
	printVerdict(command.OutOrStdout(), name, r, result)
	switch {
	case err != nil:
		return journalError(err)
	case len(result.Differences) > 0 && result.OtherRules:
		return checkFailed("%s: intact, but this release's rules decide differently from those that it was recorded under", name)
	case len(result.Differences) > 0:
		return checkFailed("%s: the outputs differ, under the same revision of the rules", name)
	case strict && (r.Cut() || r.Missing() > 0):
		return checkFailed("%s: the journal is not whole", name)
	}
	return nil
}

// openJournal reads stream, which may be packed, or without one the parts at path.
func openJournal(path string, stream io.Reader) (*replay.Reader, error) {
	if stream == nil {
		return replay.Open(path)
	}
	content, err := trip.Unpack(stream)
	var r *replay.Reader
	if err == nil {
		r, err = replay.NewReader(content)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func journalError(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%s: %w", failed.Path, failed.Err)
	}
	if errors.Is(err, replay.ErrDamaged) {
		return checkFailed("%s", text.Printable(err.Error()))
	}
	return errors.New(text.Printable(err.Error()))
}

func printVerdict(w io.Writer, name string, r *replay.Reader, result replay.Result) {
	h := r.Header()
	fmt.Fprintf(w, "%s: %d steps match (train %s, recorded by %s)\n", name, result.Matched, text.Printable(h.TrainID), text.Printable(h.ProductVersion))
	if result.OtherRules {
		fmt.Fprintf(w, "  recorded under revision %d of the rules; this release has revision %d\n", h.RulesRevision, journal.RulesRevision)
	}
	if len(result.Differences) > 0 {
		fmt.Fprintf(w, "  step %d, at %.3f s, DIFFERS:\n", result.Matched+1, result.TimeS)
		for _, d := range result.Differences {
			fmt.Fprintf(w, "    %s: recorded %s, now %s\n", d.Field, d.Recorded, d.Now)
		}
		return
	}
	if r.Missing() > 0 {
		fmt.Fprintf(w, "  NOT CHECKED: %d steps are missing (a part was deleted, or the disk was full or slow),\n"+
			"  so the %d that follow were checked for damage only\n", r.Missing(), result.Unchecked)
	}
	if r.Cut() {
		fmt.Fprintln(w, "  cut short there: it is still being written, its writer was killed, or its last part is elsewhere")
	}
}
