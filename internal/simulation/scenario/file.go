package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
)

// scenarioFile is a scenario as it is written.
type scenarioFile struct {
	Name   string                 `yaml:"name,omitempty"`
	Line   part[line.Line]        `yaml:"line" required:"true"`
	Train  part[trainfile.Train]  `yaml:"train,omitempty"`
	Params part[trainfile.Params] `yaml:"params,omitempty"`
	Script Script                 `yaml:",inline"`
	Then   []legFile              `yaml:"then,omitempty"`
}

// part is a value that is written in place, or in a file of its own.
type part[T any] struct {
	path  string
	value *T
}

// UnmarshalFile reads a path, or the value.
func (p *part[T]) UnmarshalFile(n yamlfile.Node) error {
	if n.IsScalar() {
		if p.path = n.Text(); p.path == "" {
			return n.Errorf("the path is empty")
		}
		return nil
	}
	p.value = new(T)
	return n.Decode(p.value)
}

// MarshalFile always writes the value.
func (p part[T]) MarshalFile() any { return p.value }

// Validate checks a value that was built in Go.
func (p part[T]) Validate() error { return yamlfile.Validate(p.value) }

// opener reads a file that a scenario names, and returns its name for errors.
type opener func(path string) (name string, data []byte, err error)

// load reads the part's own file, if it has one. Faults in that file are told
// with its name; a file that cannot be read is the scenario's fault.
func (p *part[T]) load(scenario *yamlfile.Document, open opener, path ...any) error {
	if p.path == "" {
		return nil
	}
	// A scenario written on Windows must run elsewhere too.
	name, data, err := open(strings.ReplaceAll(p.path, `\`, "/"))
	if err != nil {
		return scenario.Locate(yamlfile.At(errors.New(fmt.Sprint(path[len(path)-1], ": ", err)), path...))
	}
	p.value = new(T)
	_, err = yamlfile.Parse(name, data, p.value)
	return err
}

// Load reads a scenario file. Paths in it are relative to its folder.
func Load(name string) (*Scenario, error) {
	data, err := yamlfile.ReadFile(name)
	if err != nil {
		return nil, err
	}
	read := []string{name}
	s, err := parse(name, data, func(other string) (string, []byte, error) {
		if other = filepath.FromSlash(other); !filepath.IsAbs(other) {
			other = filepath.Join(filepath.Dir(name), other)
		}
		if !slices.Contains(read, other) {
			read = append(read, other)
		}
		data, err := yamlfile.ReadFile(other)
		return other, data, err
	})
	if err == nil {
		s.Files = read
	}
	return s, err
}

// LoadFS is Load for an embedded folder.
func LoadFS(folder fs.FS, name string) (*Scenario, error) {
	data, err := fs.ReadFile(folder, name)
	if err != nil {
		return nil, err
	}
	return parse(name, data, func(other string) (string, []byte, error) {
		other = path.Join(path.Dir(name), other)
		data, err := fs.ReadFile(folder, other)
		return other, data, err
	})
}

// Parse reads a scenario that names no other file. The name is for errors.
func Parse(name string, data []byte) (*Scenario, error) {
	return parse(name, data, func(string) (string, []byte, error) {
		return "", nil, errors.New("it must be written in place here, not named by a path")
	})
}

func parse(name string, data []byte, open opener) (*Scenario, error) {
	var f scenarioFile
	source, err := yamlfile.Open(name, data)
	if err != nil {
		return nil, err
	}
	if err := readPosts(source, open); err != nil {
		return nil, err
	}
	if err := source.Decode(&f); err != nil {
		return nil, err
	}
	errs := []error{f.Line.load(source, open, "line"), f.Train.load(source, open, "train"), f.Params.load(source, open, "params")}
	s := &Scenario{Name: f.Name, Line: f.Line.value, Train: f.Train.value, Params: f.Params.value, Script: f.Script, source: source}
	for i, leg := range f.Then[:min(len(f.Then), mostLegs+1)] {
		errs = append(errs, leg.Line.load(source, open, "then", i, "line"), leg.Train.load(source, open, "then", i, "train"))
		s.Then = append(s.Then, Leg{Line: leg.Line.value, Train: leg.Train.value, LegScript: leg.Script})
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	return s, nil
}

// readPosts turns the places of each leg from readings of its line's posts into
// metres. A line that cannot be read is passed over, and reported with the rest.
func readPosts(source *yamlfile.Document, open opener) error {
	lineOf := func(n yamlfile.Node) *line.Line {
		var p part[line.Line]
		if n, ok := n.Get("line"); !ok || n.Decode(&p) != nil || p.load(source, open, "line") != nil {
			return nil
		}
		return p.value
	}
	first := lineOf(source.Root())
	if first == nil {
		return nil
	}
	if legs, ok := source.Root().Get("then"); ok && legs.IsList() {
		on := first
		for _, leg := range legs.Items()[:min(len(legs.Items()), mostLegs)] {
			var turns bool
			if n, ok := leg.Get("change_ends"); ok && n.Decode(&turns) == nil && turns {
				on = new(line.Line) // The way back has no posts, unless its own line gives them.
			}
			on = cmp.Or(lineOf(leg), on)
			err := on.FromPosts(leg)
			if err == nil && first.HasPosts() {
				// A place is converted once, so this keeps the first line's posts away from it.
				err = leg.ConvertPositions(func(atM float64, _ string) (float64, error) { return atM, nil })
			}
			if err != nil {
				return source.Locate(err)
			}
		}
	}
	if err := first.FromPosts(source.Root()); err != nil {
		return source.Locate(err)
	}
	return nil
}

func (s *Scenario) file() *scenarioFile {
	f := &scenarioFile{Name: s.Name, Script: s.Script}
	f.Line.value, f.Train.value, f.Params.value = s.Line, s.Train, s.Params
	on := s.Line
	for _, leg := range s.Then {
		if on = cmp.Or(leg.Line, on); leg.Line == nil && leg.ChangeEnds {
			on = new(line.Line) // The way back has no posts.
		}
		f.Then = append(f.Then, legFile{Line: part[line.Line]{value: leg.Line}, Train: part[trainfile.Train]{value: leg.Train}, Script: leg.LegScript, on: on})
	}
	return f
}

// Marshal writes the scenario as one file that needs no other, and repeats the
// run exactly.
func (s *Scenario) Marshal() ([]byte, error) { return yamlfile.Marshal(s.Line.InPosts(s.file())) }
