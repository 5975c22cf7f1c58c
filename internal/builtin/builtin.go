// Package builtin has the scenarios of the commands that run with no file of the user's.
package builtin

import (
	"embed"

	"github.com/vialibera/vialibera/internal/sim"
)

// The line and the train are copies: only a package in examples could embed the
// originals, and anyone could import that.
//
//go:generate cp ../../examples/lines/valdoro.yaml ../../examples/trains/regional.yaml .
//go:embed *.yaml
var files embed.FS

// Demo returns the run that "onboard demo" tells.
func Demo() (*sim.Scenario, error) { return sim.LoadFS(files, "demo.yaml") }

// Lesson returns the run that "onboard drive" starts with.
func Lesson() (*sim.Scenario, error) { return sim.LoadFS(files, "drive.yaml") }
