package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/simulation/sumo"
	"github.com/vialibera/vialibera/internal/simulation/sumo/traci"
	"github.com/vialibera/vialibera/supervisor"
)

type sumoFlags struct {
	options                 sumo.Options
	params                  paramsFlag
	program, attach, driver string
	train                   string
	trainTypes              []string
	order                   int32
	timeout                 time.Duration
}

func sumoCommand() *cobra.Command {
	var f sumoFlags
	command := &cobra.Command{
		Use:   "sumo {FILE.sumocfg [-- SUMO OPTIONS] | --attach PORT}",
		Short: "Supervise the trains of an Eclipse SUMO simulation",
		Long: `Start Eclipse SUMO, or attach to it, and supervise its trains over TraCI.
Aspects and codes are derived from its rail signals, limits and gradients from its
network, and train data from its vehicle types. Our brake acts on its trains.
Trams and road vehicles are left alone. docs/sumo.md has the details.

Without --nats, a broker and a service run in this process, on loopback.
SUMO itself listens on every interface until its clients have connected.`,
		Example: `  onboard sumo examples/sumo/two-trains.sumocfg
  onboard sumo examples/sumo/two-trains.sumocfg --reckless follower
  onboard sumo examples/sumo/two-trains.sumocfg --reckless follower --no-brake
  onboard sumo my.sumocfg --report-dir reports -- --step-length 0.2 --end 3600
  onboard sumo --attach 8813 --nats nats://127.0.0.1:4222`,
		RunE: func(command *cobra.Command, args []string) error {
			if err := cmp.Or(f.check(command, args), f.load()); err != nil {
				return err
			}
			return f.run(command, args)
		},
	}
	flags, o := command.Flags(), &f.options
	flags.SortFlags = false
	flags.StringVar(&f.program, "sumo", "sumo", "SUMO's `program`")
	flags.StringVar(&f.attach, "attach", "", "`[HOST:]PORT` of a running SUMO; the host is loopback unless given")
	flags.Int32Var(&f.order, "order", 0, "our `place` among several TraCI clients; give us the last")
	flags.DurationVar(&f.timeout, "timeout", time.Minute, "longest `time` to wait for SUMO; 0 for ever, as for a sumo-gui that may be paused")
	flags.StringVar(&f.driver, "driver", "cab", "`kind` of driver: cab keeps under the permitted speed, sumo is SUMO's own, reckless ignores red")
	flags.StringSliceVar(&o.Reckless, "reckless", nil, "`ids` of vehicles whose drivers ignore red")
	flags.BoolVar(&o.NoBrake, "no-brake", false, "report the interventions, but let the trains run as they would without")
	flags.StringVar(&f.train, "train", "", "train `file` for every train (default: from its vehicle type)")
	flags.StringArrayVar(&f.trainTypes, "train-type", nil, "train file for one vehicle type, as `TYPE=FILE`; may be repeated")
	f.params.addTo(command)
	flags.Float64Var(&o.Rate, "rate", 0, "run at most this `factor` faster than real time (default: no limit)")
	flags.BoolVar(&o.JSON, "json", false, "print one JSON object a line")
	flags.BoolVarP(&o.Verbose, "verbose", "v", false, "also print every signal, code and key")
	flags.StringVar(&o.ReportDir, "report-dir", "", "write each trip's HTML report to this `folder`")
	flags.StringVar(&o.JournalDir, "journal-dir", "", "write the journals to this `folder`")
	o.NATS.AddFlags(flags, "`URL` of the broker of a running \"onboard run --clock sim\"")
	completeWith(command, map[string][]string{
		"driver": sumo.DriverNames, "attach": nil, "order": nil, "timeout": nil, "reckless": nil, "rate": nil, "nats": nil,
	})
	return command
}

func (f *sumoFlags) check(command *cobra.Command, args []string) error {
	o, ours := &f.options, len(args)
	if dash := command.ArgsLenAtDash(); dash >= 0 {
		ours = dash
	}
	switch {
	case f.attach != "" && (len(args) > 0 || command.Flags().Changed("sumo")):
		return errors.New("--attach joins a SUMO that is running, so it takes no configuration, program or SUMO options")
	case f.attach == "" && ours != 1:
		return errors.New("give one .sumocfg file, or --attach PORT; options for SUMO go after --")
	case o.NATS.URL != "" && (f.params.path != "" || o.JournalDir != ""):
		return errors.New("with --nats, the parameters and journals are the service's; give --params and --journal-dir to \"onboard run\"")
	case o.NATS.URL == "" && o.NATS != (bus.Options{}):
		return errors.New("credentials and certificates are for a server given by --nats; the embedded broker uses none")
	case o.Rate != 0 && !(o.Rate >= 0.01), f.timeout < 0:
		return errors.New("--rate must be 0.01 or more, and --timeout cannot be negative")
	}
	return nil
}

func (f *sumoFlags) load() (err error) {
	o := &f.options
	if o.Driver, err = sumo.ParseDriver(f.driver); err != nil {
		return err
	}
	if f.train != "" {
		data, err := trainfile.LoadTrain(f.train)
		if err != nil {
			return err
		}
		o.Train = &data
	}
	o.TrainsByType = map[string]supervisor.Train{}
	for _, pair := range f.trainTypes {
		typeID, path, _ := strings.Cut(pair, "=")
		if typeID == "" || path == "" {
			return fmt.Errorf("--train-type %q must be TYPE=FILE", pair)
		}
		if o.TrainsByType[typeID], err = trainfile.LoadTrain(path); err != nil {
			return err
		}
	}
	o.Params, err = f.params.load()
	return err
}

func (f *sumoFlags) run(command *cobra.Command, args []string) (err error) {
	conn, err := f.connect(command, args)
	if err != nil {
		return err
	}
	defer func() {
		if closed := conn.Close(); command.Context().Err() == nil {
			err = cmp.Or(err, closed)
		}
	}()
	if command.Flags().Changed("order") {
		if err := conn.SetOrder(int(f.order)); err != nil {
			return err
		}
	}
	f.options.Out = command.OutOrStdout()
	_, err = sumo.Run(command.Context(), conn, f.options)
	return err
}

func (f *sumoFlags) connect(command *cobra.Command, args []string) (*traci.Conn, error) {
	if f.attach != "" {
		return traci.Attach(command.Context(), f.attach, f.timeout)
	}
	if err := sumo.CheckConfig(args[0]); err != nil {
		return nil, err
	}
	return traci.Start(command.Context(), f.program, sumo.Arguments(args[0], args[1:]), command.ErrOrStderr(), f.timeout)
}
