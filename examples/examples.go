// Package examples has the example files, for the commands that run without
// any file of the user's.
package examples

import "embed"

// Files has the built-in line with its train and scenarios.
//
//go:embed lines/valdoro.yaml trains/regional.yaml scenarios/valdoro*.yaml
var Files embed.FS
