package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The sample's killed mutants include ones that loop for ever and that panic.
func TestOnlyTheWeakSpotsSurvive(t *testing.T) {
	var out strings.Builder
	err := run(t.Context(), &out, []string{"./testdata/sample"}, options{only: regexp.MustCompile(""), jobs: 2, minPercent: 95})

	require.ErrorIs(t, err, errTooFewKilled)
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	require.Equal(t, []string{
		"sample/sample.go:22:42: survived: `kmh > 30`: > becomes >=",
		"sample/sample.go:25:40: survived: `a + b`: + becomes -",
	}, lines[:len(lines)-1])
	require.Contains(t, lines[len(lines)-1], "sample: killed 33 of 35 mutants")
}
