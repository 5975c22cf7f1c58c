package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/analysis/playback"
	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/service/bus"
)

type replayFlags struct {
	line    string
	mapPath string
	train   trainFlag
	params  paramsFlag
	startM  float64
	columns []string
	vehicle string

	json, decimalComma, failOnBrake bool
	report, csv                     string

	bus     bus.Options
	trainID string
	rate    float64
}

func replayCommand() *cobra.Command {
	var f replayFlags
	command := &cobra.Command{
		Use:   "replay TRIP...",
		Short: "Show where a recording would have been braked, and why",
		Long: `Replay supervises a recording, and tells where the train would have been
braked and why. The format is told from the content: CSV, xlsx, GPX, TCX, KML,
NMEA, an Open Rails log, a Zusi 3 result, SUMO floating-car output or a journal,
plain or packed with gzip. "-" is standard input. Several files run in parallel
and end in one table. Each vehicle in a file is a run of its own.

A CSV needs a time, and a speed, a position or latitude and longitude:

  time_s,position_m,speed_kmh      and optionally code, key, brake, limit

A run is held only to what is given: --train, --line or --map, and the file's own
limits and codes. The last lines say what was checked, and what was not. Flaws
in the data are listed as data faults, and a brake that rests on one says so.

The exit status is 0 however the driver did, unless --fail-on-brake is given.
A damaged journal is reported up to the damage, and the status is then 2.`,
		Example: `  onboard replay trip.csv --line line.yaml --train train.yaml
  onboard replay ride.gpx --map liguria.osm.pbf --report ride.html
  onboard replay log.csv --column time=Zeit:ms --column speed=Tempo:km/h
  onboard replay trips/*.csv --line line.yaml --fail-on-brake
  onboard replay R1.journal --train heavier.yaml`,
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.line, "line", "", "line `file` to lay the recording along")
	flags.StringVar(&f.mapPath, "map", "", "OpenStreetMap `file` whose tracks and speed limits the recording is matched to")
	f.train.addTo(command)
	f.params.addTo(command)
	flags.Var((*units.Position)(&f.startM), "start", "position of the first sample on the line, in `metres` or as 12+345 (default: the file's own, or the line's start)")
	flags.StringArrayVar(&f.columns, "column", nil, "use a CSV column, by heading or number, as `ROLE=COLUMN[:UNIT]`; the roles are\ntime, date, position, speed, latitude, longitude, code, key, brake, limit,\nreverser and vehicle")
	flags.StringVar(&f.vehicle, "vehicle", "", "`id` of the vehicle to replay, in a file that has several")
	flags.BoolVar(&f.json, "json", false, "print one JSON object a line")
	flags.StringVar(&f.report, "report", "", "write an HTML report to `file` (a folder, for several recordings)")
	flags.StringVar(&f.csv, "csv", "", "write every step to a CSV `file` (a folder, for several recordings)")
	flags.BoolVar(&f.decimalComma, "decimal-comma", false, "write that CSV with semicolons and decimal commas")
	flags.BoolVar(&f.failOnBrake, "fail-on-brake", false, "exit 1 if there was an emergency brake")
	f.bus.AddFlags(flags, "play the recording into the service at this NATS `URL`")
	flags.StringVar(&f.trainID, "train-id", "replay", "the train's `id` at that service")
	flags.Float64Var(&f.rate, "rate", 1, "play into the service `N` times as fast as recorded; 0 is flat out")
	completeWith(command, map[string][]string{"start": nil, "column": nil, "vehicle": nil, "nats": nil, "train-id": nil, "rate": nil})
	return command
}

func (f *replayFlags) run(command *cobra.Command, paths []string) error {
	if err := f.check(command, len(paths)); err != nil {
		return err
	}
	options, err := f.load(command)
	if err != nil {
		return err
	}
	jobs, err := playback.Plan(paths, f.report, f.csv, f.line, f.mapPath, f.train.path, f.params.path)
	if err != nil {
		return err
	}
	session := &playback.Session{Options: options, Stdin: command.InOrStdin(), DecimalComma: f.decimalComma}
	if f.json {
		session.JSON = command.OutOrStdout()
	}
	switch {
	case len(jobs) > 1:
		return f.replayMany(command, session, jobs)
	case f.bus.URL != "":
		return f.replayIntoService(command, session, jobs[0])
	}
	return f.replayOne(command, session, jobs[0])
}

func (f *replayFlags) check(command *cobra.Command, recordings int) error {
	const farthestM, slowest = 1e7, 0.01
	changed, remote := command.Flags().Changed, f.bus.URL != ""
	switch {
	case !(math.Abs(f.startM) <= farthestM):
		return fmt.Errorf("--start is %v; it must be within %.0f m of 0", f.startM, farthestM)
	case f.mapPath != "" && (f.line != "" || changed("start")):
		return errors.New("--map finds the line and the start by itself; leave out --line and --start")
	case f.rate != 0 && !(f.rate >= slowest):
		return fmt.Errorf("--rate is %v; it must be %v or more, or 0 for flat out", f.rate, slowest)
	case !remote && (changed("rate") || changed("train-id")):
		return errors.New("--rate and --train-id go with --nats")
	case remote && recordings > 1:
		return errors.New("--nats plays one recording at a time")
	case remote && f.params.path != "":
		return errors.New(`with --nats the service's parameters hold; give --params to "onboard run"`)
	}
	return nil
}

func (f *replayFlags) load(command *cobra.Command) (o playback.Options, err error) {
	o.Reading.Vehicle = f.vehicle
	if o.Reading.Columns, err = recording.ParseColumns(f.columns); err != nil {
		return o, fmt.Errorf("--column: %w", err)
	}
	if command.Flags().Changed("start") {
		o.StartM = &f.startM
	}
	if f.line != "" {
		if o.Line, err = line.Load(f.line); err != nil {
			return o, err
		}
	}
	if f.train.path != "" {
		train, err := f.train.load()
		if err != nil {
			return o, err
		}
		o.Train = &train
	}
	if f.params.path != "" {
		params, err := f.params.load()
		if err != nil {
			return o, err
		}
		o.Params = &params
	}
	if f.mapPath != "" {
		o.Map, err = loadMap(command, f.mapPath)
	}
	return o, err
}

func (f *replayFlags) replayOne(command *cobra.Command, session *playback.Session, job playback.Job) error {
	out, gap := command.OutOrStdout(), ""
	results, err := session.EachRun(command.Context(), job, func(r *report.Report) error {
		if f.json {
			return nil
		}
		_, err := io.WriteString(out, gap)
		gap = "\n"
		return errors.Join(err, r.WriteText(out))
	})
	if err == nil && len(results) > 1 && !f.json {
		fmt.Fprintln(out)
		err = playback.WriteTable(out, results)
	}
	return cmp.Or(err, f.verdict(results))
}

func (f *replayFlags) replayIntoService(command *cobra.Command, session *playback.Session, job playback.Job) error {
	conn, err := bus.Connect(f.bus, "onboard replay")
	if err != nil {
		return err
	}
	defer conn.Close()
	client, err := bus.NewClient(conn, f.trainID)
	if err != nil {
		return err
	}
	defer client.Close()
	session.Service = &playback.Service{Client: client, Rate: f.rate}
	if !f.json && f.rate > 0 {
		// The report comes at the end, which may be hours away.
		command.PrintErrf("Playing into %s as train %s.\n", bus.Redact(f.bus.URL), f.trainID)
		session.Service.Live = command.ErrOrStderr()
	}
	err = f.replayOne(command, session, job)
	if errors.Is(err, bus.ErrNoService) {
		return fmt.Errorf("%w (--train-id names the train)", err)
	}
	return cmp.Or(err, session.Service.End(command.Context()))
}

func (f *replayFlags) replayMany(command *cobra.Command, session *playback.Session, jobs []playback.Job) error {
	bar := readingBar(command.ErrOrStderr(), jobs)
	if bar != nil {
		// A bar that cannot be drawn, or that a growing file overruns, loses no recording.
		session.Progress = func(bytes int) { _ = bar.Add(bytes) }
	}
	results, err := session.Many(command.Context(), jobs)
	if bar != nil {
		_ = bar.Finish()
	}
	if err == nil && !f.json {
		err = playback.WriteTable(command.OutOrStdout(), results)
	}
	failed := 0
	for _, r := range results {
		if r.Err != nil {
			failed++
			command.PrintErrln("onboard:", r.Err)
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d recordings could not be replayed in full", failed, len(jobs))
	}
	return cmp.Or(err, f.verdict(results))
}

func (f *replayFlags) verdict(results []playback.Result) error {
	brakes := 0
	for _, r := range results {
		brakes += r.Summary.EmergencyBrakes
	}
	if f.failOnBrake && brakes > 0 {
		return checkFailed("emergency brakes: %d", brakes)
	}
	return nil
}

// readingBar returns a bar over the recordings' bytes, or nil if w is no terminal.
func readingBar(w io.Writer, jobs []playback.Job) *progressbar.ProgressBar {
	if !isTerminal(w) {
		return nil
	}
	total := int64(0)
	for _, job := range jobs {
		info, err := os.Stat(job.Path)
		if job.Path == playback.Stdin || err == nil && !info.Mode().IsRegular() {
			total = -1 // Not known, which draws a spinner.
			break
		}
		if err == nil {
			total += info.Size()
		}
	}
	return progressbar.NewOptions64(cmp.Or(total, -1), progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(fmt.Sprintf("%d recordings", len(jobs))),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
}
