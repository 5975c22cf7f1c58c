package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/service/journal"
	vialiberav1 "github.com/vialibera/vialibera/proto/vialibera/v1"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version of this build and of its formats",
		Long: `Print the version of this build, of the wire protocol and of the journal's format.
Two builds with the same rules revision decide alike on the same inputs.`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(command.OutOrStdout(), versionText())
			return err
		},
	}
}

func versionText() string {
	return fmt.Sprintf(`onboard %s
built with      %s for %s/%s
wire protocol   %s
journal format  %d
rules revision  %d
`, journal.ProgramVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH,
		vialiberav1.File_vialibera_v1_step_proto.Package(), journal.FormatVersion, journal.RulesRevision)
}
