package trainfile

import (
	"reflect"
	"strings"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/supervisor"
)

// Params is a parameter file. A scenario may hold one, as a *Params. Its keys
// come from the tags of supervisor.Params, and those left out keep their defaults.
type Params supervisor.Params

// LoadParams reads a parameter file.
func LoadParams(path string) (supervisor.Params, error) {
	var p Params
	if _, err := yamlfile.Load(path, &p); err != nil {
		return supervisor.Params{}, err
	}
	return p.Data(), nil
}

// Data returns the parameters as the supervisor takes them: the defaults for nil.
func (p *Params) Data() supervisor.Params {
	if p == nil {
		return supervisor.DefaultParams()
	}
	return supervisor.Params(*p)
}

type paramKeys Params

// UnmarshalFile reads the keys over the defaults.
func (p *Params) UnmarshalFile(n yamlfile.Node) error {
	*p = Params(supervisor.DefaultParams())
	return n.Decode((*paramKeys)(p))
}

// MarshalFile writes only what differs from the defaults.
func (p Params) MarshalFile() any {
	pairs := yamlfile.Pairs{}
	defaults := reflect.ValueOf(supervisor.DefaultParams())
	for field, value := range reflect.ValueOf(p).Fields() {
		if !value.Equal(defaults.FieldByIndex(field.Index)) {
			pairs = append(pairs, yamlfile.Pair{Key: field.Tag.Get("json"), Value: value.Interface()})
		}
	}
	return pairs
}

// Validate applies the supervisor's own rules.
func (p Params) Validate() error {
	return atFirstWord(supervisor.Params(p).Validate())
}

// atFirstWord ties an error of the core, which begins with the name of the key
// at fault, to that key's line.
func atFirstWord(err error) error {
	if err == nil {
		return nil
	}
	key, _, _ := strings.Cut(err.Error(), " ")
	return yamlfile.At(err, key)
}
