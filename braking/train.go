// Package braking has the brake model and its curves.
package braking

// Kind is the brake position. The zero value is not valid.
type Kind uint8

// The brake positions.
const (
	Passenger Kind = iota + 1
	FreightP
	FreightG
)

// Band is a deceleration that holds from a speed up to the next band's.
type Band struct {
	FromKmh         float64
	DecelerationMS2 float64
}

// Table is a train's own brake, in place of the conversion from braked percentage.
type Table struct {
	// Bands begin at 0 km/h and rise in speed.
	Bands    []Band
	BuildUpS float64
}

// Train is what the brake model needs to know. A zero factor takes its default.
type Train struct {
	LengthM       float64
	Kind          Kind
	BrakedPercent float64
	// RotatingMassPercent counts if HasRotatingMass.
	RotatingMassPercent float64
	HasRotatingMass     bool
	Kv, Kr, Kt          float64
	// Emergency replaces BrakedPercent if it has bands. Service then does the
	// same for the service brake, which is otherwise derived from Emergency.
	Emergency, Service Table
}
