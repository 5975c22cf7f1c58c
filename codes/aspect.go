// Package codes names signal aspects and RSC codes.
package codes

// Aspect is what a signal shows. The zero value is Dark.
type Aspect uint8

// The aspects.
const (
	Dark Aspect = iota
	Red
	Green
	YellowFlashing
	YellowGreen
	YellowGreenFlashing
	YellowGreenAlternating
	Yellow
	YellowYellow
	RedGreen
	RedYellowFlashing
	RedYellowGreen
	RedYellowGreenFlashing
	RedYellowGreenAlternating
	RedYellow
	RedYellowYellow
)
