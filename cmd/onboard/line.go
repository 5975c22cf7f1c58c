package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/linecheck"
	"github.com/vialibera/vialibera/internal/railway/lineimport"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
)

func lineCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "line",
		Short: "Check a line file, or make one from another format",
		RunE: func(*cobra.Command, []string) error {
			return errors.New(`line needs "check" or "import"; see "onboard line --help"`)
		},
	}
	command.AddCommand(lineCheckCommand(), lineImportCommand())
	return command
}

func lineCheckCommand() *cobra.Command {
	var trainPath string
	var params paramsFlag
	var asJSON bool
	command := &cobra.Command{
		Use:   "check LINE",
		Short: "Name what breaks the layout rules, and where a train must run below line speed",
		Long: `Check holds a line file against the layout rules, and names each fault with its line.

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

func lineImportCommand() *cobra.Command {
	var options lineimport.Options
	var edition string
	editions := map[string]line.Edition{"current": line.EditionCurrent, "1961": line.Edition1961, "1957": line.Edition1957}
	command := &cobra.Command{
		Use:   "import FILE",
		Short: "Print a line file made from a TTOBench track or a railtoolkit running path",
		Long: `Import reads speeds, gradients and stops from a TTOBench track (JSON) or a
railtoolkit running path (YAML, schema 2022.05 or 2024.07), and lays out lawful
signals on them. The signals are invented. The line file goes to standard output.`,
		Example: `  onboard line import track.json > line.yaml
  onboard line import paths.yaml --path north --coded > line.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			var known bool
			if options.Edition, known = editions[strings.ToLower(edition)]; !known {
				return yamlfile.Unknown("edition", edition, slices.Sorted(maps.Keys(editions)))
			}
			data, err := yamlfile.ReadFile(args[0])
			if err != nil {
				return err
			}
			file, err := lineimport.Import(args[0], data, options)
			if err != nil {
				return err
			}
			_, err = command.OutOrStdout().Write(file)
			return err
		},
	}
	flags := command.Flags()
	flags.BoolVar(&options.Coded, "coded", false, "lay out automatic block with RSC codes, in place of distant signals")
	flags.Float64Var(&options.BlockM, "block-m", 0, fmt.Sprintf("least length of a block section in `metres` (default %d, or %d with --coded)",
		lineimport.DefaultUncodedBlockM, lineimport.DefaultCodedBlockM))
	flags.StringVar(&edition, "edition", "current", "`edition` of the signalling rules: current, 1961 or 1957")
	flags.StringVar(&options.Name, "name", "", "`name` of the line, in place of the source's")
	flags.StringVar(&options.Path, "path", "", "`id` of the path to take from a railtoolkit file with several")
	completeWith(command, map[string][]string{"edition": slices.Sorted(maps.Keys(editions)), "block-m": nil, "name": nil, "path": nil})
	return command
}
