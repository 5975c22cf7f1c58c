package codes

// Colour is the colour of a lamp. Its value is its English name.
type Colour string

// The colours.
const (
	ColourRed    Colour = "red"
	ColourYellow Colour = "yellow"
	ColourGreen  Colour = "green"
)

// Rhythm is how a lamp is lit. Its value is its English name.
type Rhythm string

// The rhythms. An Alternating lamp is lit while a Flashing one is dark.
const (
	Steady      Rhythm = "steady"
	Flashing    Rhythm = "flashing"
	Alternating Rhythm = "alternating"
)

// Lamp is one lit lamp of a signal.
type Lamp struct {
	Colour Colour `json:"colour"`
	Rhythm Rhythm `json:"rhythm"`
}

// Lamps returns the lit lamps from top to bottom: none for Dark, three at most.
func (a Aspect) Lamps() []Lamp {
	var lamps []Lamp
	if a == Red || a.Reduced() {
		lamps = append(lamps, Lamp{ColourRed, Steady})
	}
	switch a.Warning() {
	case Green:
		return append(lamps, Lamp{ColourGreen, Steady})
	case YellowFlashing:
		return append(lamps, Lamp{ColourYellow, Flashing})
	case YellowGreen:
		return append(lamps, Lamp{ColourYellow, Steady}, Lamp{ColourGreen, Steady})
	case YellowGreenFlashing:
		return append(lamps, Lamp{ColourYellow, Flashing}, Lamp{ColourGreen, Flashing})
	case YellowGreenAlternating:
		return append(lamps, Lamp{ColourYellow, Flashing}, Lamp{ColourGreen, Alternating})
	case Yellow:
		return append(lamps, Lamp{ColourYellow, Steady})
	case YellowYellow:
		return append(lamps, Lamp{ColourYellow, Steady}, Lamp{ColourYellow, Steady})
	default:
		return lamps
	}
}
