package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const surfaceFile = "testdata/surface.txt"

var update = flag.Bool("update", false, "record new commands and flags in "+surfaceFile)

// surface has a line for each command, and for each flag with its type and default.
func surface(command *cobra.Command) []string {
	lines := []string{command.CommandPath()}
	command.LocalFlags().VisitAll(func(f *pflag.Flag) {
		name := "--" + f.Name
		if f.Shorthand != "" {
			name += " -" + f.Shorthand
		}
		lines = append(lines, fmt.Sprintf("%s %s %s=%s", command.CommandPath(), name, f.Value.Type(), f.DefValue))
	})
	for _, child := range command.Commands() {
		lines = append(lines, surface(child)...)
	}
	return lines
}

// An addition fails too: until it is recorded, nothing guards it.
func TestSurfaceIsAsRecorded(t *testing.T) {
	content, err := os.ReadFile(surfaceFile)
	require.NoError(t, err)
	recorded := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	now := surface(rootCommand())
	slices.Sort(now)
	for _, line := range recorded {
		assert.True(t, slices.Contains(now, line), "users' scripts rely on %q, which has gone or changed", line)
	}
	if *update && !t.Failed() {
		require.NoError(t, os.WriteFile(surfaceFile, []byte(strings.Join(now, "\n")+"\n"), 0o666))
		return
	}
	for _, line := range now {
		assert.True(t, slices.Contains(recorded, line), "%q is new; record it with: go test ./cmd/onboard -run Surface -update", line)
	}
}
