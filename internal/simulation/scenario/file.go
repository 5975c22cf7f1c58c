package scenario

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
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
func (p *part[T]) load(scenario *yamlfile.Document, key string, open opener) error {
	if p.path == "" {
		return nil
	}
	// A scenario written on Windows must run elsewhere too.
	name, data, err := open(strings.ReplaceAll(p.path, `\`, "/"))
	if err != nil {
		return scenario.Locate(yamlfile.At(errors.New(key+": "+err.Error()), key))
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
		read = append(read, other)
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
	// The line comes first, because the scenario's places are readings of its posts.
	// What is wrong with a line that is written in place is reported with the rest.
	if n, ok := source.Root().Get("line"); ok && n.Decode(&f.Line) == nil {
		if err := f.Line.load(source, "line", open); err != nil {
			return nil, err
		}
		if err := f.Line.value.FromPosts(source.Root()); err != nil {
			return nil, source.Locate(err)
		}
	}
	if err := source.Decode(&f); err != nil {
		return nil, err
	}
	if err := errors.Join(f.Train.load(source, "train", open), f.Params.load(source, "params", open)); err != nil {
		return nil, err
	}
	s := &Scenario{Name: f.Name, Line: f.Line.value, Train: f.Train.value, Params: f.Params.value, Script: f.Script, source: source}
	if err := s.Check(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Scenario) file() *scenarioFile {
	f := &scenarioFile{Name: s.Name, Script: s.Script}
	f.Line.value, f.Train.value, f.Params.value = s.Line, s.Train, s.Params
	return f
}

// Marshal writes the scenario as one file that needs no other, and repeats the
// run exactly.
func (s *Scenario) Marshal() ([]byte, error) { return yamlfile.Marshal(s.Line.InPosts(s.file())) }
