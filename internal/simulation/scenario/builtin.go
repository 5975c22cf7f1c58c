package scenario

import (
	"embed"
)

// The line and the train are copies: only a package in examples could embed the
// originals, and anyone could import that.
//
//go:generate cp ../../../examples/lines/valdoro.yaml ../../../examples/trains/regional.yaml builtin
//go:embed builtin/*.yaml
var builtin embed.FS

// Demo returns the run that "onboard demo" tells.
func Demo() (*Scenario, error) { return LoadFS(builtin, "builtin/demo.yaml") }

// Lesson returns the run that "onboard drive" starts with.
func Lesson() (*Scenario, error) { return LoadFS(builtin, "builtin/drive.yaml") }
