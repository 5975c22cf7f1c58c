// Package version names this build.
package version

import "runtime/debug"

const module = "github.com/vialibera/vialibera"

// String returns the module's version, also where another program embeds it.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
