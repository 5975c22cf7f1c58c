package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/openbve"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/simulation/game"
	"github.com/vialibera/vialibera/internal/simulation/gamebridge"
	"github.com/vialibera/vialibera/internal/ui/cab"
)

type gameFlags struct {
	broker, listen, token string
	line, settings, dir   string
	train                 trainFlag
	params                paramsFlag
	codes, infill         bool
}

func gameCommand() *cobra.Command {
	var f gameFlags
	command := &cobra.Command{
		Use:   "game",
		Short: "Protect the train that you drive in OpenBVE or Open Rails",
		Long: `Start a broker, the service and a cab page, and answer a driving game until stopped
with Ctrl-C. The game's signals are given Italian aspects, and each run leaves a
journal and a report.

The game needs our plugin or script: see docs/openbve.md or docs/openrails.md.
docs/games.md has the settings file, and the messages for any other game.`,
		Example: `  onboard game
  onboard game --line route.csv --train my-train.yaml   # OpenBVE, with the route's limits
  onboard game --codes --listen 0.0.0.0:8270            # RSC codes, and the cab on a tablet`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			options, err := f.load(command.OutOrStdout())
			if err != nil {
				return err
			}
			return f.run(command, options)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.train.path, "train", "", "train `file`, in place of what the game tells and what is assumed")
	flags.StringVar(&f.line, "line", "", "line `file` or OpenBVE CSV route, for the limits and gradients that the game does not tell")
	flags.BoolVar(&f.codes, "codes", false, "put RSC codes in the rails; each lower code needs the RIC key")
	flags.BoolVar(&f.infill, "infill", false, "tell the train at once when the next signal clears")
	flags.StringVar(&f.settings, "settings", "", "settings `file`, which may map the route's own aspects")
	f.params.addTo(command)
	flags.StringVar(&f.dir, "journal-dir", "journals", "`folder` for each run's journal and report")
	flags.StringVar(&f.broker, "broker", bus.DefaultAddress, "`HOST:PORT` that the game connects to, with no credentials")
	flags.StringVar(&f.listen, "listen", driveAddress, "`HOST:PORT` of the cab; if the default is taken, any free port")
	flags.StringVar(&f.token, "token", "", "`secret` of 16 or more characters that opens the cab (or $ONBOARD_TOKEN)")
	completeWith(command, map[string][]string{"broker": nil, "listen": nil, "token": nil})
	cobra.CheckErr(command.MarkFlagDirname("journal-dir"))
	return command
}

func (f *gameFlags) load(out io.Writer) (o gamebridge.Options, err error) {
	if f.dir == "" {
		return o, errors.New("--journal-dir is empty")
	}
	o.Dir, o.Out = f.dir, out
	s := &o.Settings
	if f.settings != "" {
		if *s, err = game.LoadSettings(f.settings); err != nil {
			return o, err
		}
	}
	s.Codes, s.Infill = s.Codes || f.codes, s.Infill || f.infill
	if f.train.path != "" {
		train, err := f.train.load()
		if err != nil {
			return o, err
		}
		s.Train = &train
	}
	if o.Params, err = f.params.load(); err != nil || f.line == "" {
		return o, err
	}
	if !slices.Contains([]string{".csv", ".rw"}, strings.ToLower(filepath.Ext(f.line))) {
		s.Line, err = line.Load(f.line)
		return o, err
	}
	var notes []string
	s.Line, notes, err = openbve.Load(f.line)
	for _, note := range notes {
		fmt.Fprintln(out, "Route:", text.Printable(note))
	}
	return o, err
}

func (f *gameFlags) run(command *cobra.Command, o gamebridge.Options) (err error) {
	ctx, token := command.Context(), cmp.Or(f.token, os.Getenv("ONBOARD_TOKEN"))
	listener, err := cab.Listen(ctx, f.listen, token)
	if err != nil && !command.Flags().Changed("listen") {
		listener, err = cab.Listen(ctx, ":0", token)
	}
	if err != nil {
		return err
	}
	defer listener.Close()
	broker, err := bus.StartBroker(f.broker)
	if err != nil {
		return fmt.Errorf("%w\nis another onboard running? Otherwise choose an address with --broker, and give it to the game too", err)
	}
	defer broker.Close()
	o.NATS = broker.Options()
	conn, err := bus.Connect(o.NATS, "onboard cab")
	if err != nil {
		return err
	}
	defer conn.Close()
	pages, err := cab.New(cab.Options{Conn: conn, Trains: []string{gamebridge.DefaultTrainID}, Params: o.Params})
	if err != nil {
		return err
	}
	defer pages.Close()
	host, err := gamebridge.Start(o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, host.Close()) }()
	fmt.Fprint(o.Out, f.greeting(&o.Settings, broker, listener.URLs()))

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() {
		select {
		case err := <-host.Failed():
			stop(err)
		case <-ctx.Done():
		}
	}()
	if err := listener.Serve(ctx, pages); err != nil || command.Context().Err() != nil {
		return err
	}
	return context.Cause(ctx)
}

// greeting says what is assumed, and where to change it. Its last line says that all is ready.
func (f *gameFlags) greeting(s *game.Settings, broker *bus.Broker, cabURLs []string) string {
	var b strings.Builder
	train, _ := new(trainFlag).load() // Without a file it is the default train.
	if s.Train != nil {
		fmt.Fprintf(&b, "Train: %s, from %s.\n", game.Describe(s.Train), text.Printable(f.train.path))
	} else {
		fmt.Fprintf(&b, "Train: what the game does not tell is assumed: %s.\n       To change that, give a train file with --train.\n", game.Describe(&train))
	}
	if s.Line == nil {
		b.WriteString("Line:  as the game tells it. OpenBVE tells no speed limits, so give its route with --line.\n")
	}
	if !s.Codes {
		b.WriteString("Codes: none, so the rules allow 150 km/h at most. --codes adds them.\n")
	}
	if !broker.Loopback() {
		b.WriteString("The broker is open to the network: anyone who reaches it can release a brake.\n")
	}
	fmt.Fprintf(&b, "Open the cab at %s\nWaiting for a game at %s. Ctrl-C stops.\n", strings.Join(cabURLs, "\n          or at "), broker.URL())
	return b.String()
}
