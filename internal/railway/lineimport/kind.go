package lineimport

import (
	"io"
	"os"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/openbve"
	"github.com/vialibera/vialibera/internal/railway/osmfile"
)

// Kind is what a file to be imported holds.
type Kind uint8

// The kinds.
const (
	// Unopened is a pipe, which can be read only once, or a file that is not there.
	Unopened Kind = iota
	// Profile is whatever is left for [Import] to read or refuse.
	Profile
	Map
	// Route is an OpenBVE route.
	Route
)

// KindOf tells a file's kind from its start. For one that is known and holds no line,
// such as a GPX trace, the error says what it is.
func KindOf(path string) (Kind, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return Unopened, nil // The reader that opens it gives the cause.
	}
	file, err := os.Open(path)
	if err != nil {
		return Unopened, err
	}
	defer file.Close()
	switch isMap, err := osmfile.IsMap(file); {
	case err != nil:
		return Unopened, &yamlfile.Error{File: path, Err: err}
	case isMap:
		return Map, nil
	}
	const headBytes = 1 << 20
	head, err := io.ReadAll(io.NewSectionReader(file, 0, headBytes))
	if openbve.IsRoute(path, head) {
		return Route, err
	}
	return Profile, err
}
