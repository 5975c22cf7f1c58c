package main

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/assurance/campaign"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
)

type campaignFlags struct {
	options                     campaign.Options
	train                       trainFlag
	params                      paramsFlag
	linePath, scenarioPath, out string
	asJSON, verbose             bool
}

func campaignCommand() *cobra.Command {
	var f campaignFlags
	command := &cobra.Command{
		Use:   "campaign",
		Short: "Try the two promises on generated lines, trains, drivers and faults",
		Long: `Draw lawful lines, trains, traffic, drivers and faults from a seed, and run them against the
supervisor on all cores. An independent referee judges each run from the true line and the
true motion: no train may get past a limit unbraked, and no lawful driver may be braked.

The same seed always gives the same result. The first ten runs that fail are written as
scenario files, for "campaign --scenario" and "sim". Exit status is 1 if any run fails.

--params changes the supervisor and the drivers; the referee keeps to the rules' own numbers.`,
		Example: `  onboard campaign --runs 1000 --seed 1
  onboard campaign --runs 500 --line my-line.yaml --train my-train.yaml
  onboard campaign --scenario campaign-failures/run-42.yaml`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return f.run(command) },
	}
	flags := command.Flags()
	flags.IntVar(&f.options.Runs, "runs", 1000, "the `number` of runs")
	flags.Uint64Var(&f.options.Seed, "seed", 1, "the first run's seed, a whole `number`")
	flags.IntVar(&f.options.Skip, "skip", 0, "leave out this `number` of runs at the start, to split or resume a campaign")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "print every failure on stderr as it is found")
	flags.StringVar(&f.linePath, "line", "", "run on stretches of this line `file` (default: a new line for each run)")
	flags.StringVar(&f.train.path, "train", "", "train `file` (default: a new train for each run)")
	f.params.addTo(command)
	flags.StringVar(&f.scenarioPath, "scenario", "", "judge this one scenario `file`, and draw nothing")
	flags.StringVar(&f.out, "out", "campaign-failures", "`folder` for the scenarios of failed runs")
	flags.BoolVar(&f.asJSON, "json", false, "print one JSON object: runs, escapes, false_brakes and more")
	for _, other := range []string{"runs", "seed", "skip", "line", "train", "params", "out"} {
		command.MarkFlagsMutuallyExclusive("scenario", other)
	}
	return command
}

func (f *campaignFlags) run(command *cobra.Command) error {
	summary, err := f.judge(command)
	if errors.Is(err, context.Canceled) || summary != nil && command.Context().Err() != nil {
		err = errors.New("interrupted")
		if o := &f.options; f.scenarioPath == "" {
			err = fmt.Errorf("interrupted after %d runs; for the rest, give --skip %d --runs %d", summary.Runs, o.Skip+summary.Runs, o.Runs-summary.Runs)
		}
	} else if err != nil {
		return err
	}
	// What was found is printed even if it cannot be saved.
	if f.scenarioPath == "" {
		err = errors.Join(err, summary.SaveFailures(f.out))
	}
	write := summary.WriteText
	if f.asJSON {
		write = summary.WriteJSON
	}
	if err = errors.Join(err, write(command.OutOrStdout())); err == nil && summary.Failed > 0 {
		return checkFailed("%d of %d runs failed", summary.Failed, summary.Runs)
	}
	return err
}

func (f *campaignFlags) judge(command *cobra.Command) (*campaign.Summary, error) {
	if f.scenarioPath != "" {
		scenario, err := scenario.Load(f.scenarioPath)
		if err != nil {
			return nil, err
		}
		return campaign.Judge(command.Context(), scenario)
	}
	if err := f.load(); err != nil {
		return nil, err
	}
	if w := command.ErrOrStderr(); isTerminal(w) {
		bar := progressbar.NewOptions(f.options.Runs, progressbar.OptionSetWriter(w), progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		// A bar that cannot be drawn is no reason to stop.
		f.options.Progress = func() { _ = bar.Add(1) }
		defer func() { _ = bar.Clear() }()
	}
	if f.verbose {
		var printing sync.Mutex
		f.options.Failed = func(failure *campaign.Failure) {
			printing.Lock()
			defer printing.Unlock()
			command.PrintErrf("%v; driver: %v\n", failure, &failure.Scenario.Driver)
		}
	}
	return campaign.Run(command.Context(), f.options)
}

func (f *campaignFlags) load() (err error) {
	o := &f.options
	if o.Runs < 1 {
		return fmt.Errorf("--runs is %d; it must be 1 or more", o.Runs)
	}
	if o.Skip < 0 {
		return fmt.Errorf("--skip is %d; it must be 0 or more", o.Skip)
	}
	if f.linePath != "" {
		if o.Line, err = campaign.LoadLine(f.linePath); err != nil {
			return err
		}
	}
	return errors.Join(f.train.overrule(&o.Train), f.params.overrule(&o.Params))
}
