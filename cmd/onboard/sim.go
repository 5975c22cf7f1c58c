package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
)

// scenarioFlags overrule parts of a scenario.
type scenarioFlags struct {
	line, driver string
	train        trainFlag
	params       paramsFlag
	mistakes     []string
	seed         uint64
}

func (f *scenarioFlags) addFilesTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.line, "line", "", "line `file`, in place of the scenario's")
	flags.StringVar(&f.train.path, "train", "", "train `file`, in place of the scenario's")
	flags.StringVar(&f.params.path, "params", "", "parameter `file`, in place of the scenario's")
}

func (f *scenarioFlags) addTo(command *cobra.Command) {
	f.addFilesTo(command)
	flags := command.Flags()
	flags.StringVar(&f.driver, "driver", "", "`kind` of driver: lineside, cab or manual")
	flags.StringSliceVar(&f.mistakes, "mistake", nil, "`name` of a mistake to make everywhere, such as ignores-yellow; may be repeated")
	flags.Uint64Var(&f.seed, "seed", 0, "seed of the faults, in place of the scenario's")
	completeWith(command, map[string][]string{"driver": driver.KindNames(), "mistake": driver.MistakeNames(), "seed": nil})
}

// load returns the scenario that args names, or one of defaults for --line alone.
func (f *scenarioFlags) load(command *cobra.Command, args []string) (s *scenario.Scenario, err error) {
	switch {
	case len(args) > 0:
		if s, err = scenario.Load(args[0]); err != nil {
			return nil, err
		}
	case f.line == "":
		return nil, errors.New("give a scenario file, or a line file with --line")
	default:
		s = new(scenario.Scenario)
	}
	s.Files = append(s.Files, f.line, f.train.path, f.params.path)
	if command.Flags().Changed("seed") {
		s.Seed = f.seed
	}
	if err := errors.Join(f.overruleFiles(s), f.overruleDriver(&s.Driver)); err != nil {
		return nil, err
	}
	return s, s.Check()
}

func (f *scenarioFlags) overruleFiles(s *scenario.Scenario) (err error) {
	if f.line != "" {
		if s.Line, err = line.Load(f.line); err != nil {
			return err
		}
	}
	return errors.Join(f.train.overrule(&s.Train), f.params.overrule(&s.Params))
}

func (f *scenarioFlags) overruleDriver(spec *driver.Spec) (err error) {
	if f.driver != "" {
		if spec.Kind, err = driver.ParseKind(f.driver); err != nil {
			return err
		}
	}
	for _, name := range f.mistakes {
		kind, err := driver.ParseMistake(name)
		if err != nil {
			return err
		}
		spec.Mistakes = append(spec.Mistakes, driver.Mistake{Kind: kind})
	}
	return nil
}

func simCommand() *cobra.Command {
	var source scenarioFlags
	var outputs scenario.Outputs
	var link simNATSFlags
	command := &cobra.Command{
		Use:   "sim [SCENARIO]",
		Short: "Run a scenario: a simulated train, driver and trackside under supervision",
		Long: `Run a scenario at full speed, and tell what happened.

A scenario file names a line, a train and a driver, and may state what it
expects. With --line alone, a lawful driver takes the train from end to end.

With --nats, a running "onboard run" supervises the train. The train and the
trackside can then be two processes, started in any order.

Exit status: 0 done, 1 an expectation failed, 2 bad input or usage.`,
		Example: `  onboard sim examples/scenarios/valdoro.yaml
  onboard sim examples/scenarios/ignores-yellow.yaml --report trip.html
  onboard sim --line examples/lines/valdoro.yaml --train examples/trains/freight.yaml --driver cab
  onboard sim examples/scenarios/valdoro.yaml --nats nats://127.0.0.1:4222`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			s, err := source.load(command, args)
			if err != nil {
				return err
			}
			if err := link.complete(command); err != nil {
				return err
			}
			if link.only == onlyTrackside {
				return link.runTrackside(command, s)
			}
			reporter, err := scenario.NewReporter(s, outputs, command.OutOrStdout())
			if err != nil {
				return err
			}
			defer reporter.Discard()
			result, err := link.run(command, s, reporter)
			if err != nil {
				return err
			}
			if err := reporter.Finish(result); err != nil {
				return err
			}
			if failed := result.Failed(); failed > 0 {
				return checkFailed("%d of %d expectations failed", failed, len(result.Checks))
			}
			return nil
		},
	}
	source.addTo(command)
	link.addTo(command)
	flags := command.Flags()
	flags.BoolVar(&outputs.JSON, "json", false, "print one JSON object a line")
	flags.BoolVarP(&outputs.Verbose, "verbose", "v", false, "also print every signal, code and key as it comes")
	flags.StringVar(&outputs.Report, "report", "", "write the full report to an HTML `file`")
	flags.StringVar(&outputs.CSV, "csv", "", "write the trip to a CSV `file`, a row a step")
	flags.BoolVar(&outputs.DecimalComma, "decimal-comma", false, "write the CSV with semicolons and decimal commas")
	flags.StringVar(&outputs.Journal, "journal", "", "write a journal `file`, for \"onboard verify\" and \"onboard replay\"")
	flags.StringVar(&outputs.Scenario, "save", "", "write the scenario, with these flags applied, as one `file` that needs no other")
	return command
}
