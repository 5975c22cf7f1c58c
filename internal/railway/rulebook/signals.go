package rulebook

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
)

// aspectRows and codeRows are the tables of docs/rules.md. Each says what it tells of the next main signal.
var aspectRows = []struct {
	Aspect codes.Aspect
	Says   string
}{
	{codes.Green, "is clear"},
	{codes.YellowFlashing, "is clear, but a stop or a reduction follows soon after it"},
	{codes.YellowGreen, "is to be passed at 30"},
	{codes.YellowGreenFlashing, "is to be passed at 60"},
	{codes.YellowGreenAlternating, "is to be passed at 100"},
	{codes.Yellow, "is at stop"},
	{codes.YellowYellow, "is at stop, and as little as 350 m away or on a short or occupied track; only a station's entry signal shows this"},
}

type codeRow struct {
	Code           codes.Code
	Signal, Demand string
}

var codeRows = []codeRow{
	{codes.AC, "unknown: there is no code (assenza codice)", "`code-trip` or `code-lost`"},
	{codes.Code75, "is at stop", "as at stop"},
	{codes.Code120, "reduces speed, or is `yellow-yellow`", "the announced speed there, or 30"},
	{codes.Code120Star, "reduces to 100", "{route_120_star_kmh} there"},
	{codes.Code120Star2, "reduces to 130", "{route_120_star2_kmh} there"},
	{codes.Code180, "warns of anything but 100", "as at stop, at the signal after"},
	{codes.Code180Star, "announces 100", "{route_120_star_kmh} at the signal after"},
	{codes.Code270, "is green", "a ceiling of {ceiling_270_kmh}"},
	{codes.Code270Star, "is the first of two greens", "a ceiling of {ceiling_270_star_kmh}"},
	{codes.Code270Star2, "is the first of three greens", "a ceiling of {ceiling_270_star2_kmh}"},
}

func aspectTerm(aspect codes.Aspect) Term {
	term := Term{Name: aspect.String(), Group: "Aspects", Italian: aspect.Italian()}
	switch {
	case aspect == codes.Dark:
		term.Meaning, term.Rules = "A signal that is unlit. A main signal then means stop, and a distant warns of stop.", []string{"doubtful-signal"}
	case aspect.Stop():
		term.Meaning, term.Rules = "Stop before this signal.", []string{"signal-passed", "override"}
	case aspect.Reduced():
		term.Meaning, term.Rules = "Go on, at a reduced speed from this signal. ", []string{"confirmed-speed"}
	default:
		term.Meaning = "Go on. "
	}
	for _, row := range aspectRows {
		if row.Aspect == aspect.Warning() {
			term.Meaning += "The next main signal " + row.Says + "."
		}
	}
	switch warning := aspect.Warning(); {
	case warning == codes.YellowYellow:
		term.Rules = append(term.Rules, "short-track")
	case warning == codes.Yellow:
		term.Rules = append(term.Rules, "stop-curve", "approach-speed", "release-speed")
	case warning == codes.YellowFlashing:
		term.Rules = append(term.Rules, "early-warning")
	case warning.AnnouncedKmh() > 0:
		term.Rules = append(term.Rules, "announced-speed")
	}
	return term
}

func codeTerm(code codes.Code) Term {
	term := Term{Name: code.String(), Group: "Codes", Rules: []string{"code-speed", "code-acknowledgement"}}
	if code == codes.AC {
		term.Italian, term.Rules = "assenza codice", []string{"code-lost", "code-trip"}
		term.Meaning = "There is no code in the rails, so RSC knows nothing of the next signal."
		return term
	}
	_, defaults := readParameters()
	for _, row := range codeRows {
		if row.Code == code {
			term.Meaning = defaults.Replace(fmt.Sprintf("An RSC code. The next main signal %s. Supervised: %s.", row.Signal, row.Demand))
		}
	}
	return term
}
