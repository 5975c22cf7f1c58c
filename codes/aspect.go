// Package codes names Italian signal aspects and the RSC track codes that
// repeat them in the cab, and turns codes into carrier pulses and back.
//
// It does no I/O and reads no clock.
package codes

import (
	"fmt"
	"strings"
)

// Aspect is what a signal shows. The zero value is Dark.
type Aspect uint8

// The aspects. Each one from Green to YellowYellow warns of the next main
// signal. With red above it, it also reduces the speed from this signal on.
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

// redAbove is the distance from a warning to the same one with red above it.
const redAbove = RedGreen - Green

var aspectNames = [...]struct{ english, italian string }{
	Dark:                      {"dark", "spento"},
	Red:                       {"red", "R"},
	Green:                     {"green", "V"},
	YellowFlashing:            {"yellow-flashing", "Gx"},
	YellowGreen:               {"yellow-green", "GV"},
	YellowGreenFlashing:       {"yellow-green-flashing", "GxVx"},
	YellowGreenAlternating:    {"yellow-green-alternating", "Gx.Vx."},
	Yellow:                    {"yellow", "G"},
	YellowYellow:              {"yellow-yellow", "GG"},
	RedGreen:                  {"red-green", "R/V"},
	RedYellowFlashing:         {"red-yellow-flashing", "R/Gx"},
	RedYellowGreen:            {"red-yellow-green", "R/GV"},
	RedYellowGreenFlashing:    {"red-yellow-green-flashing", "R/GxVx"},
	RedYellowGreenAlternating: {"red-yellow-green-alternating", "R/Gx.Vx."},
	RedYellow:                 {"red-yellow", "R/G"},
	RedYellowYellow:           {"red-yellow-yellow", "R/GG"},
}

// Aspects lists the 15 aspects and Dark, in the order of their values.
func Aspects() []Aspect {
	all := make([]Aspect, len(aspectNames))
	for i := range all {
		all[i] = Aspect(i)
	}
	return all
}

// ParseAspect reads an English name ("red-yellow-green"), the Italian one ("rosso su giallo-verde")
// or the shorthand ("R/GV"), in any letter case. Spaces and underscores may stand for
// hyphens, and the shorthand's slash and last dot are optional. The dot in
// the middle is not: "GxVx" announces 60 km/h and "Gx.Vx." announces 100.
func ParseAspect(text string) (Aspect, error) {
	english := italianWords.Replace(strings.ToLower(strings.Join(strings.FieldsFunc(text, isWordBreak), "-")))
	italian := bareShorthand(text)
	for a, name := range aspectNames {
		if strings.EqualFold(english, name.english) || strings.EqualFold(italian, bareShorthand(name.italian)) {
			return Aspect(a), nil
		}
	}
	return Dark, fmt.Errorf("unknown aspect %.40q", text)
}

// italianWords turn the name that the cab gives an aspect in Italian into the English one.
var italianWords = strings.NewReplacer(
	"doppio-giallo", "yellow-yellow", "rosso", "red", "giallo", "yellow", "verde", "green", "-su-", "-",
	"lampeggianti-insieme", "flashing", "lampeggiante", "flashing",
	// The English word begins with the Italian one, so it is listed first to be left whole.
	"alternating", "alternating", "alternati", "alternating",
)

func isWordBreak(r rune) bool { return strings.ContainsRune("-_ \t\u00a0", r) }

// bareShorthand drops the parts of the Italian shorthand that people write
// differently. It keeps a slash that does not follow the red, because on some
// plans "Gx/Vx" is the alternating aspect and on others the simultaneous one.
func bareShorthand(text string) string {
	text = strings.ToUpper(strings.Join(strings.Fields(text), ""))
	if rest, ok := strings.CutPrefix(text, "R/"); ok && rest != "" {
		text = "R" + rest
	}
	if strings.HasSuffix(text, ".VX.") {
		return strings.TrimSuffix(text, ".")
	}
	return text
}

// Valid reports whether a is one of the named aspects.
func (a Aspect) Valid() bool { return a <= RedYellowYellow }

// String returns the English name, such as "red-yellow-green".
func (a Aspect) String() string {
	if !a.Valid() {
		return fmt.Sprintf("Aspect(%d)", uint8(a))
	}
	return aspectNames[a].english
}

// Italian returns the Italian shorthand, such as "R/GV": R is red, G yellow
// (giallo), V green (verde) and x flashing. Dark is "spento".
func (a Aspect) Italian() string {
	if !a.Valid() {
		return a.String()
	}
	return aspectNames[a].italian
}

// Stop reports whether a train must stop at a main signal that shows a: red,
// dark, or anything that is not an aspect.
func (a Aspect) Stop() bool { return a <= Red || !a.Valid() }

// Reduced reports whether a has red above a warning, and so imposes a reduced
// speed from the signal itself.
func (a Aspect) Reduced() bool { return a >= RedGreen && a.Valid() }

// Warning returns a without the red above it: what it says of the next main
// signal. Any other aspect is returned as it is.
func (a Aspect) Warning() Aspect {
	if a.Reduced() {
		return a - redAbove
	}
	return a
}

// WithRed returns a with red above it. A stop aspect, or one that has the red
// already, is returned as it is.
func (a Aspect) WithRed() Aspect {
	if a.Stop() {
		return a
	}
	return a.Warning() + redAbove
}

// Transit reports whether a is one of the five aspects from Green to
// YellowGreenAlternating, which promise that the next main signal is at
// proceed. With red above, it is not; ask a.Warning() to disregard the red.
func (a Aspect) Transit() bool { return a >= Green && a <= YellowGreenAlternating }

// WarnsOfStop reports whether a says that the next main signal is at stop.
func (a Aspect) WarnsOfStop() bool {
	warning := a.Warning()
	return warning == Yellow || warning == YellowYellow
}

// AnnouncedKmh returns the speed at which a says to pass the next main signal:
// 30, 60 or 100, or 0 if it announces none.
func (a Aspect) AnnouncedKmh() float64 {
	switch a.Warning() {
	case YellowGreen:
		return 30
	case YellowGreenFlashing:
		return 60
	case YellowGreenAlternating:
		return 100
	default:
		return 0
	}
}

// MarshalText writes the English name.
func (a Aspect) MarshalText() ([]byte, error) {
	if !a.Valid() {
		return nil, fmt.Errorf("%v is not an aspect", a)
	}
	return []byte(a.String()), nil
}

// UnmarshalText reads what ParseAspect reads. On an error the aspect is Dark.
func (a *Aspect) UnmarshalText(text []byte) (err error) {
	*a, err = ParseAspect(string(text))
	return err
}
