package archtest

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

// faults are what would let the same inputs give different outputs, as they
// show in the compiler's listing for arm64.
var faults = map[string]*regexp.Regexp{
	"a fused multiply-add; write float64(a*b) + c": regexp.MustCompile(`\tFN?M(ADD|SUB)[DS]\t`),
	"a function whose last bits depend on the architecture": regexp.MustCompile(
		`CALL\tmath\.(?i:(arch)?(pow|exp(2|m1)?|log(2|10|1p)?|a?(sin|cos|tan)h?|atan2|sincos|hypot|cbrt|l?gamma|erfc?))\(SB\)`),
	"a goroutine":       regexp.MustCompile(`CALL\truntime\.newproc\(SB\)`),
	"a walk over a map": regexp.MustCompile(`CALL\truntime\.(?i:mapiter)`),
	"input or output":   regexp.MustCompile(`\$?os\.Std(in|out|err)\(SB\)|CALL\truntime\.printlock\(SB\)`),
}

var sourceLine = regexp.MustCompile(`\((\S+\.go:\d+)`)

func goCommand(t *testing.T, env []string, args ...string) string {
	testenv.DependOnSource(t)
	command := exec.CommandContext(t.Context(), "go", args...)
	command.Dir, command.Env = testenv.Root(t), append(os.Environ(), env...)
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return string(output)
}

// findFaults returns the places of each kind of fault.
func findFaults(t *testing.T, packages ...string) map[string][]string {
	listing := goCommand(t, []string{"GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0"},
		append([]string{"build", "-trimpath", "-gcflags=-S"}, packages...)...)
	require.Contains(t, listing, " STEXT ")
	found := map[string][]string{}
	for line := range strings.Lines(listing) {
		// A first look spares most lines the regular expressions.
		if !strings.Contains(line, "(SB)") && !strings.Contains(line, "\tF") {
			continue
		}
		for fault, pattern := range faults {
			if pattern.MatchString(line) {
				found[fault] = slices.Compact(append(found[fault], strings.TrimPrefix(sourceLine.FindString(line), "(")))
			}
		}
	}
	return found
}

func TestTheCoreIsDeterministic(t *testing.T) {
	for fault, places := range findFaults(t, "./codes", "./braking", "./supervisor/...") {
		t.Errorf("%s:\n%s", fault, strings.Join(places, "\n"))
	}
}

func TestEveryKindOfFaultWouldBeFound(t *testing.T) {
	found := findFaults(t, "./internal/testkit/archtest/testdata/impure")
	for fault := range faults {
		assert.NotEmpty(t, found[fault], fault)
	}
}
