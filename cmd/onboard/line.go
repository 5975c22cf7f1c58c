package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
)

func lineCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "line",
		Short: "Check or draw a line file, or make one from a map or another format",
		RunE: func(*cobra.Command, []string) error {
			return errors.New(`line needs "check", "draw" or "import"; see "onboard line --help"`)
		},
	}
	command.AddCommand(lineCheckCommand(), lineDrawCommand(), lineImportCommand())
	return command
}

func lineCheckCommand() *cobra.Command {
	var trainPath string
	var params paramsFlag
	var asJSON bool
	command := &cobra.Command{
		Use:   "check LINE",
		Short: "Name what breaks the layout rules, and where a train must run below line speed",
		Long: `Check tests a line file against the layout rules, and names each fault with its line.

With --train it also says where and why that train must run below line speed,
and which descents its brake cannot hold. That is advice, not a fault.

Exit status: 0 no fault, 1 a rule is broken, 2 the file cannot be read.`,
		Example: `  onboard line check line.yaml
  onboard line check line.yaml --train freight.yaml --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			result, err := checkLine(args[0], trainPath, params)
			if err != nil {
				return err
			}
			write := result.WriteText
			if asJSON {
				write = result.WriteJSON
			}
			if err := write(command.OutOrStdout()); err != nil {
				return err
			}
			if len(linecheck.Faults(result.Findings)) > 0 {
				return checkFailed("%s breaks the layout rules", text.Printable(args[0]))
			}
			return nil
		},
	}
	command.Flags().StringVar(&trainPath, "train", "", "train `file` to give advice for")
	params.addTo(command)
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return command
}

func checkLine(path, trainPath string, paramsFile paramsFlag) (*linecheck.Result, error) {
	l := new(line.Line)
	doc, err := yamlfile.Load(path, l)
	if err != nil {
		return nil, err
	}
	result := &linecheck.Result{File: path, Document: doc, Line: l, Findings: linecheck.Check(l)}
	params, err := paramsFile.load()
	if err != nil || trainPath == "" {
		return result, err
	}
	train, err := trainfile.LoadTrain(trainPath)
	if err != nil {
		return nil, err
	}
	advice, err := linecheck.Advise(l, train, params)
	result.Findings = linecheck.Sorted(append(result.Findings, advice...))
	return result, err
}
