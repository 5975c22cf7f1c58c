package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/analysis/plan"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
)

// planWriters go by the extension of the output file.
var planWriters = map[string]func(*plan.Plan, io.Writer) error{
	".html": (*plan.Plan).WriteHTML, ".htm": (*plan.Plan).WriteHTML, ".svg": (*plan.Plan).WriteSVG,
}

func lineDrawCommand() *cobra.Command {
	var out, trainPath string
	var params paramsFlag
	command := &cobra.Command{
		Use:   "draw LINE --out FILE",
		Short: "Draw a line as a signalling plan",
		Long: `Draw shows a line file's signals, points, stations, slowdowns, codes, speeds and gradients,
and marks what "onboard line check" finds. A line with faults is drawn too, with exit status 0.

A name that ends in .html gives a page with a table of the signals, and one in .svg a picture.`,
		Example: `  onboard line draw line.yaml --out plan.html
  onboard line draw line.yaml --train freight.yaml --out plan.svg`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			write, known := planWriters[strings.ToLower(filepath.Ext(out))]
			if !known {
				return errors.New("line draw needs --out with a name that ends in .html or .svg")
			}
			checked, err := checkLine(args[0], trainPath, params)
			if err != nil {
				return err
			}
			p, err := plan.New(checked)
			if err != nil {
				return err
			}
			if err := report.CheckNotInput(out, args[0], trainPath, params.path); err != nil {
				return err
			}
			file, err := report.Create(out)
			if err != nil {
				return err
			}
			defer file.Discard()
			if err := write(p, file); err != nil {
				return err
			}
			if err := file.Commit(); err != nil {
				return err
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "Wrote %s. %s\n", text.Printable(out), p.Verdict())
			return err
		},
	}
	command.Flags().StringVar(&out, "out", "", "the `file` to write: NAME.html or NAME.svg")
	command.Flags().StringVar(&trainPath, "train", "", "train `file` to give advice for")
	params.addTo(command)
	return command
}
