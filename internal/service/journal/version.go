package journal

import (
	"runtime/debug"
	"sync"
)

const module = "github.com/vialibera/vialibera"

// ProgramVersion returns the module's version, also where another program embeds it.
func ProgramVersion() string { return programVersion() }

// programVersion is kept, since reading it costs more than all the rest of starting a journal.
var programVersion = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
})
