package curveplot

import (
	_ "embed"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strings"
	"text/template"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
)

//go:embed curves.svg.tmpl
var svgSource string

var svgTemplate = template.Must(template.New("curves").Funcs(template.FuncMap{"xml": escapeXML}).Parse(svgSource))

func escapeXML(text string) (string, error) {
	var b strings.Builder
	err := xml.EscapeText(&b, []byte(text))
	return b.String(), err
}

// The plot's edges in the picture, which is 960 by 560.
const plotLeft, plotRight, plotTop, plotBottom = 64, 930, 120, 500

// picture is what the template draws. Its numbers are the picture's own units.
type picture struct {
	Title, Train             string
	Left, Right, Top, Bottom float64
	Distances, Speeds        []tick
	Target                   tick
	// SpeedY is the case's speed, on which the marks lie.
	SpeedY float64
	Curves []drawnCurve
}

type tick struct {
	At    float64
	Label string
}

type drawnCurve struct {
	Class, Label, Points string
	LegendX              float64
	// MarkX is where the train meets the curve, or 0 if it does not.
	MarkX float64
}

// scale places distances before the target, and speeds.
type scale struct{ farM, pastM, topKmh float64 }

func (c scale) x(beforeM float64) float64 {
	return tenths(plotLeft + (plotRight-plotLeft)*(c.farM-beforeM)/(c.farM+c.pastM))
}

func (c scale) y(kmh float64) float64 { return tenths(plotBottom - (plotBottom-plotTop)*kmh/c.topKmh) }

func tenths(v float64) float64 { return math.Round(v*10) / 10 }

// roundStep returns the step of 1, 2 or 5 times a power of ten that cuts a span into ten parts at most.
func roundStep(span float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(span/10)))
	for _, step := range []float64{power, 2 * power, 5 * power} {
		if 10*step >= span {
			return step
		}
	}
	return 10 * power
}

// WriteSVG draws speed against distance, with the permitted, warning and
// emergency curves and the bare braking curve behind them.
func (s *Study) WriteSVG(w io.Writer) error {
	// Far enough back to show the ceilings from which the curves come down.
	topKmh := s.SpeedKmh + s.Params.EmergencyOverKmh
	leadS := s.BuildUpS + s.Params.WarningLeadS + s.Params.PermittedLeadS
	farM := max(50, 1.15*s.BrakingM+1.3*leadS*topKmh/units.KmhPerMS)
	stepKmh := roundStep(max(topKmh, 10))
	c := scale{farM: farM, pastM: farM / 16, topKmh: stepKmh * (math.Floor(max(topKmh, 10)/stepKmh) + 1)}

	p := picture{
		Title: s.describeCase(), Train: s.describeTrain(),
		Left: plotLeft, Right: plotRight, Top: plotTop, Bottom: plotBottom,
		Target: tick{c.x(0), "stop"}, SpeedY: c.y(s.SpeedKmh), Curves: s.drawCurves(c),
	}
	if s.TargetKmh > 0 {
		p.Target.Label = fmt.Sprintf("%v km/h", s.TargetKmh)
	}
	for m := 0.0; m <= farM; m += roundStep(farM) {
		p.Distances = append(p.Distances, tick{c.x(m), text.Metres(m)})
	}
	for kmh := 0.0; kmh <= c.topKmh; kmh += stepKmh {
		p.Speeds = append(p.Speeds, tick{c.y(kmh), fmt.Sprint(kmh)})
	}
	return svgTemplate.Execute(w, p)
}

func (s *Study) drawCurves(c scale) []drawnCurve {
	brakingKmh := func(m float64) float64 {
		if m < 0 {
			return math.Inf(1)
		}
		return s.curve.SpeedMS(-m) * units.KmhPerMS
	}
	curves := []struct {
		class, label string
		metM         float64
		kmh          func(beforeM float64) float64
	}{
		{"permitted", "Permitted", 0, func(m float64) float64 { return s.speedsAt(m).PermittedKmh }},
		{"warning", "Warning", s.WarningM, func(m float64) float64 { return s.speedsAt(m).WarningKmh }},
		{"emergency", "Emergency", s.EmergencyM, func(m float64) float64 { return s.speedsAt(m).EmergencyKmh }},
		{"braking", fmt.Sprintf("Full braking, after %.1f s", s.BuildUpS), 0, brakingKmh},
	}
	drawn := make([]drawnCurve, len(curves))
	for i, curve := range curves {
		drawn[i] = drawnCurve{Class: curve.class, Label: curve.label, Points: c.trace(curve.kmh), LegendX: float64(plotLeft + 215*i)}
		if curve.metM > 0 {
			drawn[i].MarkX = c.x(curve.metM)
			drawn[i].Label += " at " + text.Metres(curve.metM)
		}
	}
	return drawn
}

// trace samples a curve about every other unit, at the target exactly, and
// leaves out what is above the plot.
func (c scale) trace(kmh func(beforeM float64) float64) string {
	const samples = 400
	var points []string
	add := func(beforeM float64) {
		if speed := kmh(beforeM); speed <= c.topKmh {
			points = append(points, fmt.Sprintf("%v,%v", c.x(beforeM), c.y(speed)))
		}
	}
	for i := samples; i >= 0; i-- {
		add(c.farM * float64(i) / samples)
	}
	add(-c.pastM)
	return strings.Join(points, " ")
}
