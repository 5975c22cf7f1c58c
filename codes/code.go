package codes

import (
	"fmt"
	"strings"
)

// Code is an RSC code (ripetizione segnali continua). It describes the signal
// at the end of the section that the train is in. A lower value is more
// restrictive; the zero value is AC (assenza codice), no code at all.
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

// The carriers. Every code uses 50 Hz; a starred one adds 178 Hz.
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

var codeTable = [...]struct {
	name      string
	plain     Code
	perMinute [2]int // by carrier
}{
	AC:           {"AC", AC, [2]int{0, 0}},
	Code75:       {"75", Code75, [2]int{75, 0}},
	Code120:      {"120", Code120, [2]int{120, 0}},
	Code120Star:  {"120*", Code120, [2]int{120, 75}},
	Code120Star2: {"120**", Code120, [2]int{120, 120}},
	Code180:      {"180", Code180, [2]int{180, 0}},
	Code180Star:  {"180*", Code180, [2]int{180, 75}},
	Code270:      {"270", Code270, [2]int{270, 0}},
	Code270Star:  {"270*", Code270, [2]int{270, 75}},
	Code270Star2: {"270**", Code270, [2]int{270, 120}},
}

// Codes lists AC and the nine codes, most restrictive first.
func Codes() []Code {
	all := make([]Code, len(codeTable))
	for i := range all {
		all[i] = Code(i)
	}
	return all
}

// ParseCode reads a code's name, such as "75", "270**" or "AC", in any letter
// case. Spaces are ignored.
func ParseCode(text string) (Code, error) {
	name := strings.Join(strings.Fields(text), "")
	for c, row := range codeTable {
		if strings.EqualFold(name, row.name) {
			return Code(c), nil
		}
	}
	return AC, fmt.Errorf("unknown code %.40q; the codes are AC, 75, 120, 120*, 120**, 180, 180*, 270, 270* and 270**", text)
}

// Valid reports whether c is AC or one of the nine codes.
func (c Code) Valid() bool { return c <= Code270Star2 }

// String returns the code's name, such as "270**" or "AC".
func (c Code) String() string {
	if !c.Valid() {
		return fmt.Sprintf("Code(%d)", uint8(c))
	}
	return codeTable[c].name
}

// Plain returns c without its stars, which is what four-code (RS4) equipment
// hears. Anything that is not a code is AC.
func (c Code) Plain() Code {
	if !c.Valid() {
		return AC
	}
	return codeTable[c].plain
}

// PerMinute returns how many times a minute c switches a carrier on, or 0 if
// it does not use that carrier.
func (c Code) PerMinute(carrier Carrier) int {
	if !c.Valid() || carrier > Carrier178 {
		return 0
	}
	return codeTable[c].perMinute[carrier]
}

// CodeBefore returns the code of the section that ends at a main signal.
//
// For a signal with a distant after it, next is what the two show together:
// the distant's warning, with red above if the main signal has it. routeKmh is
// the speed to which a reduced aspect reduces. greensBeyond counts the green
// main signals that directly follow a green one.
func CodeBefore(next Aspect, routeKmh float64, greensBeyond int) Code {
	switch {
	case next.Stop():
		return Code75
	case next.Warning() == YellowYellow:
		return Code120
	case next.Reduced() && routeKmh >= 130:
		return Code120Star2
	case next.Reduced() && routeKmh >= 100:
		return Code120Star
	case next.Reduced():
		return Code120
	case next == YellowGreenAlternating:
		return Code180Star
	case next != Green:
		return Code180
	case greensBeyond >= 2:
		return Code270Star2
	case greensBeyond == 1:
		return Code270Star
	default:
		return Code270
	}
}

// MarshalText writes the code's name.
func (c Code) MarshalText() ([]byte, error) {
	if !c.Valid() {
		return nil, fmt.Errorf("%v is not a code", c)
	}
	return []byte(c.String()), nil
}

// UnmarshalText reads what ParseCode reads. On an error the code is AC.
func (c *Code) UnmarshalText(text []byte) (err error) {
	*c, err = ParseCode(string(text))
	return err
}
