package codes

// Code is an RSC code. A lower value is more restrictive; the zero value is AC.
type Code uint8

// The codes, most restrictive first.
const (
	AC Code = iota
	Code75
	Code120
	Code120Star
	Code120Star2
	Code180
	Code180Star
	Code270
	Code270Star
	Code270Star2
)

// Carrier is one of the two frequencies in the rails.
type Carrier uint8

// The carriers.
const (
	Carrier50 Carrier = iota
	Carrier178
)

// Edge is a carrier going on or off.
type Edge struct {
	TimeS   float64
	Carrier Carrier
	On      bool
}
