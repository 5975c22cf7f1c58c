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
var pure = strings.Fields("cmp encoding encoding/binary encoding/json errors fmt hash/crc32 iter math math/bits reflect slices sort strconv strings unicode unicode/utf8")

// mayImport lists what a package may use of ours. The others are held to their layers.
var mayImport = map[string][]string{
	"codes":      {},
	"braking":    {},
	"supervisor": {"codes", "braking"},
	schema:       {},
	"replay":     append([]string{schema, "internal/service/journal", "internal/service/wire"}, core...),
	// These drivers must know nothing of the curves that they are to stay clear of.
	"internal/simulation/human": {},
	// The referee must not share a mistake with what it judges.
	"internal/assurance/referee": {"codes"},
}

// brokerless, and all that they import, run the same in a simulator's own process,
// a replay and the service.
var brokerless = []string{
	"replay", "internal/service/wire", "internal/service/journal", "internal/base/settings", "internal/railway/lineimport", "internal/analysis/recording",
	"internal/analysis/report", "internal/analysis/curveplot", "internal/simulation/scenario", "internal/assurance/campaign",
}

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
	for name := range mayImport {
		require.Contains(t, imports, name)
	}
	// The supervisor's parts count as the supervisor.
	whole := func(name string) string { return strings.Split(name, "/internal/")[0] }
	for name, list := range imports {
		allowed, listed := mayImport[whole(name)]
		for _, imported := range list {
			if _, ours := imports[imported]; ours && listed && whole(imported) != whole(name) {
				assert.Contains(t, allowed, imported, "%s imports it", name)
			} else if !ours && slices.Contains(core, whole(name)) {
				assert.Contains(t, pure, imported, "%s imports it", name)
			}
		}
	}
}

// layers are the folders of internal. A package may import those of its own
// folder and of the folders before it.
var layers = []string{"base", "railway", "service", "analysis", "simulation", "assurance", "ui", "testkit"}

func layerOf(name string) (layer int, internal bool) {
	name, internal = strings.CutPrefix(name, "internal/")
	folder, _, _ := strings.Cut(name, "/")
	return slices.Index(layers, folder), internal
}

func TestInternalPackagesKeepToTheirLayers(t *testing.T) {
	for name, list := range graph(t, "Imports") {
		own, internal := layerOf(name)
		if !internal || !assert.NotEqual(t, -1, own, "%s is in none of the folders %v", name, layers) {
			continue
		}
		for _, imported := range list {
			if other, internal := layerOf(imported); internal {
				assert.LessOrEqual(t, other, own, "%s imports %s, from a later layer", name, imported)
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
	for _, name := range []string{"internal/testkit/testenv", "internal/testkit/browsertest", "internal/testkit/linktest", "github.com/stretchr/testify/require", "pgregory.net/rapid"} {
		assert.False(t, slices.Contains(dependencies, name), "onboard depends on %s", name)
	}
}
