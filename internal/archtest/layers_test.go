package archtest

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testenv"
)

const (
	module = "github.com/vialibera/vialibera/"
	schema = "proto/vialibera/v1"
)

var core = []string{"codes", "braking", "supervisor"}

// pure are the standard packages that the core may use. None of them gives it
// a file, a clock, a lock, a random number or the order of a map.
var pure = strings.Fields("cmp errors fmt iter math math/bits reflect slices sort strconv strings unicode unicode/utf8")

// mayImport lists what a package may use of ours. The others are held to the rows
// of the table in docs/architecture.md.
var mayImport = map[string][]string{
	"codes":      {},
	"braking":    {},
	"supervisor": {"codes", "braking"},
	schema:       {},
	"replay":     append([]string{schema, "internal/journal", "internal/wire"}, core...),
	// The referee must not share a mistake with what it judges.
	"internal/audit": {"codes"},
}

// brokerless, and all that they import, run the same in a simulator's own process,
// a replay and the service.
var brokerless = []string{
	"replay", "internal/wire", "internal/journal", "internal/settings", "internal/lineimport", "internal/trip",
	"internal/report", "internal/curves", "internal/sim", "internal/builtin", "internal/campaign",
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

// documentedRows gives each package under internal its row in the manual's table.
func documentedRows(t *testing.T) map[string]int {
	page, err := os.ReadFile(testenv.Root(t, "docs", "architecture.md"))
	require.NoError(t, err)
	_, table, found := strings.Cut(string(page), "| Under `internal/` | Job |\n|---|---|\n")
	require.True(t, found)
	table, _, _ = strings.Cut(table, "\n\n")
	rows := map[string]int{}
	for row, line := range strings.Split(table, "\n") {
		for name := range strings.SplitSeq(strings.Split(line, "|")[1], ",") {
			rows[strings.Trim(name, " `")] = row
		}
	}
	return rows
}

func TestInternalPackagesKeepToTheDocumentedLayers(t *testing.T) {
	rows, imports := documentedRows(t), graph(t, "Imports")
	for name := range rows {
		assert.Contains(t, imports, "internal/"+name, "docs/architecture.md names it")
	}
	// A package within another belongs to that one's row.
	folder := func(name string) (string, bool) {
		name, internal := strings.CutPrefix(name, "internal/")
		name, _, _ = strings.Cut(name, "/")
		return name, internal
	}
	for name, list := range imports {
		own, internal := folder(name)
		if !internal || !assert.Contains(t, rows, own, "docs/architecture.md must give it a row") {
			continue
		}
		for _, imported := range list {
			if other, internal := folder(imported); internal {
				assert.LessOrEqual(t, rows[other], rows[own], "%s imports %s, from a later row", name, imported)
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
	for _, name := range []string{"internal/testenv", "internal/browsertest", "internal/linktest", "github.com/stretchr/testify/require", "pgregory.net/rapid"} {
		assert.False(t, slices.Contains(dependencies, name), "onboard depends on %s", name)
	}
}
