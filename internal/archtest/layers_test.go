package archtest

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	module = "github.com/vialibera/vialibera/"
	schema = "proto/vialibera/v1"
)

var core = []string{"codes", "braking", "supervisor"}

// pure are the standard packages that the core may use. None of them gives it
// a file, a clock, a lock, a random number or the order of a map.
var pure = strings.Fields("cmp errors fmt iter math math/bits reflect slices sort strconv strings unicode unicode/utf8")

// mayImport lists what a package may use of ours. One that is not here may use
// any package but a command.
var mayImport = map[string][]string{
	"codes":      {},
	"braking":    {},
	"supervisor": {"codes", "braking"},
	schema:       {},
	"replay":     append([]string{schema, "internal/journal", "internal/wire"}, core...),
	// The referee must not share a mistake with what it judges.
	"internal/audit": {"codes"},
}

// brokerless run the same in a simulator's own process, a replay and the service.
var brokerless = []string{"replay", "internal/wire", "internal/journal", "internal/trackside", "internal/train", "internal/report"}

// graph maps each of our packages to one of its lists in "go list", such as
// Imports. Ours are named without the module.
func graph(t *testing.T, list string) map[string][]string {
	edges := map[string][]string{}
	output := goCommand(t, nil, "list", "-f", "{{.ImportPath}} {{join ."+list+` " "}}`, "./...")
	for line := range strings.Lines(output) {
		if strings.HasPrefix(line, module) {
			fields := strings.Fields(strings.ReplaceAll(line, module, ""))
			edges[fields[0]] = fields[1:]
		}
	}
	return edges
}

func TestImportsRunOneWay(t *testing.T) {
	imports := graph(t, "Imports")
	for name, allowed := range mayImport {
		require.Contains(t, imports, name)
		for _, imported := range imports[name] {
			if _, ours := imports[imported]; ours {
				assert.Contains(t, allowed, imported, "%s imports it", name)
			} else if slices.Contains(core, name) {
				assert.Contains(t, pure, imported, "%s imports it", name)
			}
		}
	}
}

func TestTheBrokerStaysAtTheEdge(t *testing.T) {
	dependencies := graph(t, "Deps")
	require.Contains(t, dependencies["cmd/onboard"], "github.com/nats-io/nats.go")
	for _, name := range brokerless {
		require.Contains(t, dependencies, name)
		assert.False(t, slices.Contains(dependencies[name], "github.com/nats-io/nats.go"), "%s depends on NATS", name)
	}
}

func TestTheCommandHoldsNoTestCode(t *testing.T) {
	dependencies := graph(t, "Deps")["cmd/onboard"]
	require.Contains(t, dependencies, "supervisor")
	for _, name := range []string{"internal/testenv", "internal/browsertest", "github.com/stretchr/testify/require", "pgregory.net/rapid"} {
		assert.False(t, slices.Contains(dependencies, name), "onboard depends on %s", name)
	}
}
