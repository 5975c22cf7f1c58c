package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/base/settings"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/internal/service/server"
)

type runFlags struct {
	config              server.Config
	params              paramsFlag
	cab                 cabFlags
	cluster             clusterFlags
	webSocket           bus.WebSocket
	broker, monitor     string
	journalMaxMB        uint32
	noJournal           bool
	logLevel, logFormat string
}

func runCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run",
		Short: "Supervise a train, or a fleet, over NATS",
		Long: `Supervise trains over NATS until stopped. Inputs come on vialibera.v1.<train>.in.>,
and the brake command goes out on vialibera.v1.<train>.out.status; docs/protocol.md
has the messages. Without --nats, it starts a broker of its own on loopback.

Each flag can also be set in the environment (ONBOARD_TRAIN_ID for --train-id) or in
the YAML file that --config names (train_id). A flag wins, then the environment.`,
		Example: `  onboard run --train-id r2104 --clock sim
  onboard run --nats nats://127.0.0.1:4222 --monitor 127.0.0.1:9464   # any train that speaks
  onboard run --train-id r2104 --listen 127.0.0.1:8270                # with a cab page
  onboard run --config onboard.yaml`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := f.complete(command); err != nil {
				return err
			}
			defer func() { _ = f.config.Log.Sync() }() // A log that nobody reads must not change the exit status.
			return f.run(command.Context())
		},
	}
	flags, c := command.Flags(), &f.config
	flags.SortFlags = false
	flags.StringSliceVar(&c.Trains, "train-id", nil, "`ids` of the trains to supervise (default: any train that speaks)")
	flags.StringVar((*string)(&c.Clock), "clock", string(server.Wall), "`clock`: wall times inputs as they come; sim takes the time from the odometry")
	f.params.addTo(command)
	flags.StringVar(&f.broker, "broker", bus.DefaultAddress, "`address` of the embedded broker, which asks for no credentials")
	flags.StringVar(&f.webSocket.Address, "websocket", "", "let the embedded broker take WebSocket clients at this `address`, such as :4280 on loopback")
	flags.StringSliceVar(&f.webSocket.Origins, "websocket-origin", nil, "`origins` of the web pages that may connect there, such as http://localhost:8080")
	flags.BoolVar(&c.JSONStatus, "json-status", false, "publish each status in JSON too, on out.status.json")
	c.NATS.AddFlags(flags, "`URL` of a NATS server, in place of the embedded one")
	flags.StringVar(&c.JournalDir, "journal-dir", "journals", "`folder` for journals and for each train's last state")
	flags.Uint32Var(&f.journalMaxMB, "journal-max-mb", journal.DefaultMaxBytes>>20, "disk cap in `MiB`, past which the oldest journal files are deleted")
	flags.BoolVar(&f.noJournal, "no-journal", false, "write nothing; a restart then forgets every train, tripped or not")
	flags.IntVar(&c.MaxTrains, "max-trains", server.DefaultMaxTrains, "refuse further trains past this `number`")
	flags.DurationVar(&c.RetireAfter, "retire-after", server.DefaultRetireAfter, "let a train that is not named go after this `time` of silence; on the sim clock, set it aside if its place is needed")
	f.cluster.addTo(flags)
	f.cab.addTo(flags)
	flags.StringVar(&f.monitor, "monitor", "", "serve /healthz, /readyz and /metrics at this `address`")
	flags.StringVar(&f.logLevel, "log-level", "info", "`level`: debug, info, warn or error")
	flags.StringVar(&f.logFormat, "log-format", "text", "`format`: text or json")
	flags.String(settings.FileFlag, "", "YAML `file` of settings")
	completeWith(command, map[string][]string{
		"clock": {string(server.Wall), string(server.Sim)}, "log-level": {"debug", "info", "warn", "error"}, "log-format": {"text", "json"},
		"train-id": nil, "broker": nil, "nats": nil, "listen": nil, "token": nil, "monitor": nil, "max-trains": nil, "retire-after": nil, "journal-max-mb": nil,
		"websocket": nil, "websocket-origin": nil, "lease": nil, "record-from": nil,
	})
	cobra.CheckErr(errors.Join(command.MarkFlagDirname("journal-dir"), command.MarkFlagFilename(settings.FileFlag, "yaml", "yml")))
	return command
}

// completeWith has the shell offer these words, and no file names, for each flag.
func completeWith(command *cobra.Command, words map[string][]string) {
	for flag, choices := range words {
		cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
	}
}

func (f *runFlags) complete(command *cobra.Command) (err error) {
	flags, c := command.Flags(), &f.config
	// A container image sets ONBOARD_BROKER for every use, also for those that give --nats.
	brokerIsPreset := !flags.Changed("broker") && os.Getenv("ONBOARD_BROKER") != ""
	if err := settings.Apply(flags); err != nil {
		return err
	}
	switch {
	case flags.Changed("train-id") && len(c.Trains) == 0:
		return errors.New("--train-id is empty; leave it out to supervise any train that speaks")
	case c.NATS.URL != "" && flags.Changed("broker") && !brokerIsPreset:
		return errors.New("--broker is the embedded broker's address, and --nats is in place of that broker; give one of them")
	case c.NATS.URL != "" && f.webSocket.Address != "":
		return errors.New("--websocket is a port of the embedded broker; a server given by --nats has its own setting for that")
	case f.webSocket.Address == "" && len(f.webSocket.Origins) > 0:
		return errors.New("--websocket-origin needs --websocket")
	case c.NATS.URL == "" && c.NATS != (bus.Options{}):
		return errors.New("credentials and certificates are for a server given by --nats; the embedded broker uses none")
	case f.journalMaxMB == 0 || c.MaxTrains <= 0 || c.RetireAfter <= 0:
		return errors.New("--journal-max-mb, --max-trains and --retire-after must be above 0")
	case f.noJournal:
		c.JournalDir = ""
	case c.JournalDir == "":
		return errors.New("--journal-dir is empty; use --no-journal to write nothing")
	}
	if err := f.cluster.check(c); err != nil {
		return err
	}
	c.JournalMaxBytes = int64(f.journalMaxMB) << 20
	if c.Log, err = server.NewLogger(command.ErrOrStderr(), f.logLevel, f.logFormat); err != nil {
		return err
	}
	c.Params, err = f.params.load()
	return err
}

func (f *runFlags) run(ctx context.Context) (err error) {
	c, log := f.config, f.config.Log
	// By default, a log whose reader has gone would end the process at its next line.
	signal.Ignore(syscall.SIGPIPE)
	if c.NATS.URL == "" {
		broker, err := bus.StartBrokerWith(f.broker, f.webSocket)
		if errors.Is(err, bus.ErrCannotListen) {
			return fmt.Errorf("%w\nchoose another address with --broker or --websocket, or join a running server with --nats", err)
		}
		if err != nil {
			return err
		}
		defer broker.Close()
		if c.NATS = broker.Options(); !broker.Loopback() {
			log.Warn("the embedded broker is open to the network: anyone who reaches it can release a brake")
		}
		if url := broker.WebSocketURL(); url != "" {
			log.Info("the WebSocket port is open", zap.String("url", url), zap.Strings("origins", f.webSocket.Origins))
		}
	}
	monitor, err := server.ListenMonitor(ctx, f.monitor)
	if err != nil {
		return err
	}
	defer monitor.Close()
	stopCab, err := f.cab.start(ctx, c)
	if err != nil {
		return err
	}
	defer stopCab()
	stopCluster, err := f.cluster.start(ctx, &c)
	if err != nil {
		return err
	}
	defer stopCluster()
	s, err := server.Start(c)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	monitor.Serve(s)

	trains := zap.Strings("trains", c.Trains)
	if len(c.Trains) == 0 {
		trains = zap.String("trains", fmt.Sprintf("any, up to %d", c.MaxTrains))
	}
	log.Info("ready", zap.String("nats", bus.Redact(c.NATS.URL)), trains, zap.String("clock", string(c.Clock)),
		zap.String("journals", cmp.Or(c.JournalDir, "off")), zap.String("monitor", cmp.Or(monitor.URL(), "off")), zap.String("version", journal.ProgramVersion()))
	select {
	case <-ctx.Done():
		log.Info("stopping; every train that is not handed over is braked")
		return nil
	case err := <-s.Failed():
		return err
	}
}
