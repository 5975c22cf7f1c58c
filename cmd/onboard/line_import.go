package main

import (
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/lineimport"
	"github.com/vialibera/vialibera/internal/railway/railmap"
)

type lineImportFlags struct {
	options  lineimport.Options
	edition  string
	from, to string
	via      []string
}

var lineEditions = map[string]line.Edition{"current": line.EditionCurrent, "1961": line.Edition1961, "1957": line.Edition1957}

func lineImportCommand() *cobra.Command {
	var f lineImportFlags
	command := &cobra.Command{
		Use:   "import FILE",
		Short: "Print a line file made from a map, an OpenBVE route or a line profile",
		Long: `Import makes a line file, and prints it on standard output. It tells the format by content:

  a map: OpenStreetMap as PBF, XML or GeoJSON. It finds the path between --from and --to,
    with its speeds, stations, signals and geometry, and marks what it has to invent
  an OpenBVE route (CSV), with its own signals
  a TTOBench track (JSON) or a railtoolkit running path (YAML, schema 2022.05 or 2024.07),
    with speeds, gradients and stops. The signals are invented`,
		Example: `  onboard line import liguria.osm.pbf --from Sanremo --to Albenga > line.yaml
  onboard line import track.json > line.yaml
  onboard line import paths.yaml --path north --coded > line.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			var known bool
			if f.options.Edition, known = lineEditions[strings.ToLower(f.edition)]; !known {
				return yamlfile.Unknown("edition", f.edition, slices.Sorted(maps.Keys(lineEditions)))
			}
			file, notes, err := f.convert(command, args[0])
			if err != nil {
				return err
			}
			for _, note := range notes {
				fmt.Fprintln(command.ErrOrStderr(), text.Printable(note))
			}
			_, err = command.OutOrStdout().Write(file)
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.from, "from", "", "where the line starts on a map: a station's name, or LAT,LON (`place`)")
	flags.StringVar(&f.to, "to", "", "the `place` where it ends")
	flags.StringArrayVar(&f.via, "via", nil, "a `place` that it passes; may be given again, in order")
	flags.BoolVar(&f.options.MappedOnly, "mapped-only", false, "invent no signals where the map has none")
	flags.BoolVar(&f.options.Coded, "coded", false, "lay out automatic block with RSC codes, in place of distant signals")
	flags.Float64Var(&f.options.BlockM, "block-m", 0, fmt.Sprintf("least length of a block section in `metres` (default %d, or %d with --coded)",
		lineimport.DefaultUncodedBlockM, lineimport.DefaultCodedBlockM))
	flags.StringVar(&f.edition, "edition", "current", "`edition` of the signalling rules: current, 1961 or 1957")
	flags.StringVar(&f.options.Name, "name", "", "`name` of the line, in place of the source's")
	flags.StringVar(&f.options.Path, "path", "", "`id` of the path to take from a railtoolkit file with several")
	completeWith(command, map[string][]string{
		"edition": slices.Sorted(maps.Keys(lineEditions)), "block-m": nil, "name": nil, "path": nil, "from": nil, "to": nil, "via": nil,
	})
	return command
}

// convert returns the line file, and the notes that the user should see at once.
func (f *lineImportFlags) convert(command *cobra.Command, path string) (file []byte, notes []string, err error) {
	kind, err := lineimport.KindOf(path)
	switch {
	case err != nil:
		return nil, nil, err
	case kind == lineimport.Map, f.from != "", f.to != "", f.via != nil, f.options.MappedOnly:
		return f.fromMap(command, path, kind)
	case kind == lineimport.Route:
		return lineimport.FromRoute(path, f.options)
	}
	data, err := yamlfile.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	file, err = lineimport.Import(path, data, f.options)
	return file, nil, err
}

func (f *lineImportFlags) fromMap(command *cobra.Command, path string, kind lineimport.Kind) (file []byte, notes []string, err error) {
	switch {
	case kind == lineimport.Profile, kind == lineimport.Route:
		err = errors.New("this is not a map (OpenStreetMap PBF or XML, or GeoJSON), and --from, --to, --via and --mapped-only go with one")
	case f.from == "" || f.to == "":
		err = errors.New("a map needs --from and --to, each a station's name or LAT,LON")
	case f.options.Path != "":
		err = errors.New("--path is for a railtoolkit file; on a map, choose the path with --via")
	default:
		err = f.options.Check()
	}
	if err != nil {
		return nil, nil, &yamlfile.Error{File: path, Err: err}
	}
	// A network is a few large lists without pointers. Collecting often costs little, and keeps
	// a search through all of a large one within the memory that the manual promises.
	defer debug.SetGCPercent(debug.SetGCPercent(30))
	network, err := loadMap(command, path)
	if err != nil {
		return nil, nil, err
	}
	survey, err := network.Route(slices.Concat([]string{f.from}, f.via, []string{f.to})...)
	if err != nil {
		return nil, nil, &yamlfile.Error{File: path, Err: err}
	}
	return lineimport.FromMap(path, survey, f.options)
}

// loadMap reads a map, with a progress bar on a terminal. An interrupt ends it.
func loadMap(command *cobra.Command, path string) (*railmap.Network, error) {
	const steps = 1000
	var bar *progressbar.ProgressBar
	if w := command.ErrOrStderr(); isTerminal(w) {
		bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(w), progressbar.OptionSetDescription("reading the map"),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		// A bar that cannot be drawn is no reason to stop.
		defer func() { _ = bar.Finish() }()
	}
	return railmap.Load(command.Context(), path, func(done, total int64) {
		if bar != nil {
			// It stays short of its end while the tracks are joined.
			_ = bar.Set(int((steps - 10) * done / max(total, 1)))
		}
	})
}
