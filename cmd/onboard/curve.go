package main

import (
	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/analysis/curveplot"
	"github.com/vialibera/vialibera/internal/analysis/report"
)

func curveCommand() *cobra.Command {
	var (
		c       curveplot.Case
		train   trainFlag
		params  paramsFlag
		asJSON  bool
		svgPath string
	)
	command := &cobra.Command{
		Use:   "curve",
		Short: "Show where a train must brake for a stop or a lower speed",
		Long: `Show how far before a target a train at steady speed is warned and emergency-braked,
and how far it runs under full safe braking. The figures have the train's safety factors
in them, but no position doubt, approach speed or release speed.

A descent that the brake cannot hold is refused, with exit status 2.`,
		Example: `  onboard curve --speed 140
  onboard curve --speed 100 --target 30 --gradient -12 --svg curve.svg
  onboard curve --train freight.yaml --speed 80 --json`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) (err error) {
			if c.Train, err = train.load(); err != nil {
				return err
			}
			if c.Params, err = params.load(); err != nil {
				return err
			}
			if !command.Flags().Changed("speed") {
				c.SpeedKmh = c.Train.MaxKmh
			}
			study, err := curveplot.New(c)
			if err != nil {
				return err
			}
			if err := saveSVG(study, svgPath, train.path, params.path); err != nil {
				return err
			}
			if asJSON {
				return study.WriteJSON(command.OutOrStdout())
			}
			return study.WriteTable(command.OutOrStdout())
		},
	}
	train.addTo(command)
	params.addTo(command)
	flags := command.Flags()
	flags.Float64Var(&c.SpeedKmh, "speed", 0, "the train's speed in `km/h` (default: its maximum)")
	flags.Float64Var(&c.TargetKmh, "target", 0, "the speed to brake to in `km/h` (default: a stop)")
	flags.Float64Var(&c.Permille, "gradient", 0, "the gradient in `permille`, negative downhill (default: level)")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object: braking_m, build_up_s, emergency_m, warning_m")
	flags.StringVar(&svgPath, "svg", "", "also draw the curves into this `file`")
	return command
}

func saveSVG(study *curveplot.Study, path string, inputs ...string) error {
	if path == "" {
		return nil
	}
	if err := report.CheckNotInput(path, inputs...); err != nil {
		return err
	}
	file, err := report.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := study.WriteSVG(file); err != nil {
		return err
	}
	return file.Commit()
}
