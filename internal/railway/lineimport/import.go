// Package lineimport makes a line file from a profile in another format or from a path
// through a map, and lays out lawful signals on it.
package lineimport

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/openbve"
)

// Options choose what is read, and how it is signalled.
type Options struct {
	// Path is the id or name of the path to take from a file with several.
	Path string
	// Name replaces the source's name for the line.
	Name    string
	Edition line.Edition
	// Coded lays out automatic block with RSC codes over the whole line.
	Coded bool
	// BlockM is the least length of a block section on the open line; 0 takes
	// the default.
	BlockM float64
	// MappedOnly invents no signals between those of a map.
	MappedOnly bool
}

// The lengths of block sections.
const (
	DefaultCodedBlockM   = 1350
	DefaultUncodedBlockM = 4000
	leastBlockM          = line.ShortSpacingM
)

// profile is a line without signals, and what to say about its source.
type profile struct {
	line.Line
	notes []string
}

// Check refuses options that no source could meet.
func (o Options) Check() error {
	if m := o.BlockM; m != 0 && !(m >= leastBlockM && m <= math.MaxInt32) {
		return fmt.Errorf("a block section of %v m is not possible; the least is %d m", m, leastBlockM)
	}
	return nil
}

// Import returns the line file for a TTOBench track or a railtoolkit running
// path, which it tells apart by content. The name is for errors and the heading.
func Import(name string, data []byte, options Options) ([]byte, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	if isTable(data) {
		return nil, &yamlfile.Error{File: name, Err: errors.New(`this is a table, such as a CSV recording; a recording goes to "onboard replay"`)}
	}
	doc, err := yamlfile.Open(name, data)
	if err != nil {
		return nil, err
	}
	p, err := read(doc.Root(), options.Path)
	if err != nil {
		return nil, doc.Locate(err)
	}
	layOutSignals(&p.Line, options)
	return p.file(name, " The signals are invented.", options)
}

// FromRoute returns the line file for an OpenBVE route, and the notes in its heading.
func FromRoute(path string, options Options) (file []byte, notes []string, err error) {
	if options.Coded || options.BlockM != 0 || options.Path != "" {
		return nil, nil, errors.New("an OpenBVE route has one track with its own signals, so --coded, --block-m and --path do not go with it")
	}
	l, notes, err := openbve.Load(path)
	if err != nil {
		return nil, nil, err
	}
	file, err = (&profile{Line: *l, notes: notes}).file(path, "", options)
	return file, notes, err
}

// file writes the line under a heading that names its source.
func (p *profile) file(source, remark string, options Options) ([]byte, error) {
	p.Name, p.Edition = cmp.Or(options.Name, p.Name), cmp.Or(options.Edition, p.Edition)
	if err := yamlfile.Validate(&p.Line); err != nil {
		return nil, fmt.Errorf("%s gives no valid line: %w", source, err)
	}
	body, err := p.Marshal()
	if err != nil {
		return nil, err
	}
	var heading strings.Builder
	for _, note := range append([]string{"Imported from " + filepath.Base(source) + "." + remark}, p.notes...) {
		heading.WriteString("# " + text.Printable(note) + "\n")
	}
	fmt.Fprintf(&heading, "format: %d\n", yamlfile.Format)
	return append([]byte(heading.String()), body...), nil
}

// tableStart is a row of headings, and a row that begins with a figure.
var tableStart = regexp.MustCompile(`^(#.*\n)*[^\n:#{[]*[,;\t][^\n:]*\n"?-?\d[^\n]*[,;\t]`)

func isTable(data []byte) bool { return tableStart.Match(data) }

func read(root yamlfile.Node, path string) (*profile, error) {
	has := func(key string) bool {
		_, ok := root.Get(key)
		return ok
	}
	switch {
	case has("paths"), has("schema"):
		return readRailtoolkit(root, path)
	case (has("speed limits") || has("stops")) && path != "":
		return nil, errors.New("a TTOBench track has no paths to choose from")
	case has("speed limits"), has("stops"):
		return readTTOBench(root)
	case has("speeds"):
		return nil, errors.New(`this is a line file already; try "onboard line check"`)
	case has("max_kmh"):
		return nil, errors.New("this is a train file, which goes with --train")
	case has("line"):
		return nil, errors.New(`this is a scenario; run it with "onboard sim"`)
	default:
		return nil, errors.New(`neither a TTOBench track (with "speed limits"), a railtoolkit running path (with "paths"), an OpenBVE route nor a map`)
	}
}

// need returns the value that a chain of keys leads to.
func need(n yamlfile.Node, keys ...string) (yamlfile.Node, error) {
	for _, key := range keys {
		inner, ok := n.Get(key)
		if !ok {
			return n, n.Errorf("%s is missing", key)
		}
		n = inner
	}
	return n, nil
}

func textOf(n yamlfile.Node, key string) string {
	if value, ok := n.Get(key); ok {
		return value.Text()
	}
	return ""
}

// rounded drops the noise that a change of unit leaves.
func rounded(value float64) float64 { return math.Round(value*1000) / 1000 }

// maxLengthM is what a line file allows.
const maxLengthM = 10_000_000

// setLength ends the line; at is the entry that gives the length.
func (p *profile) setLength(at yamlfile.Node, lengthM float64) error {
	if !(lengthM >= 1 && lengthM <= maxLengthM) {
		return at.Errorf("the line would be %v m long; it must be from 1 to %d m", lengthM, maxLengthM)
	}
	p.LengthM = lengthM
	return nil
}

// addSpeed adds a speed unless it is the one in force.
func (p *profile) addSpeed(at yamlfile.Node, atM, kmh float64) error {
	speed := line.Speed{AtM: atM, Kmh: line.RankKmh{rounded(kmh)}}
	if speed.Kmh.Validate() != nil {
		return at.Errorf("the speed is %v km/h, which no line has", kmh)
	}
	if n := len(p.Speeds); n == 0 || p.Speeds[n-1].Kmh != speed.Kmh {
		p.Speeds = append(p.Speeds, speed)
	}
	return nil
}

// addGradient adds a gradient unless it is the one in force.
func (p *profile) addGradient(at yamlfile.Node, atM, permille float64) error {
	const steepest = 100
	if math.Abs(permille) > steepest {
		return at.Errorf("the gradient is %v‰; it must be within ±%d", permille, steepest)
	}
	if permille = rounded(permille); p.GradientAt(atM) != permille {
		p.Gradients = append(p.Gradients, line.Gradient{AtM: atM, Permille: permille})
	}
	return nil
}
