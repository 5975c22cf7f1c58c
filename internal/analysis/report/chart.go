package report

import (
	"slices"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// chart is what the page's script draws; page/journey.js has the same types.
type chart struct {
	// The samples, a column for each figure.
	PositionM    []float64 `json:"positionM"`
	TimeS        []float64 `json:"timeS"`
	SpeedKmh     []float64 `json:"speedKmh"`
	PermittedKmh []float64 `json:"permittedKmh"`
	WarningKmh   []float64 `json:"warningKmh"`
	EmergencyKmh []float64 `json:"emergencyKmh"`
	// ClockS is the time of day, in seconds since midnight, if it is known.
	ClockS []float64 `json:"clockS,omitempty"`
	// NoLimitKmh is the permitted speed where no limit is known.
	NoLimitKmh float64 `json:"noLimitKmh"`

	Bands     map[string][]change     `json:"bands"`
	Signals   []drawnSignal           `json:"signals,omitempty"`
	Stations  []drawnStation          `json:"stations,omitempty"`
	Stretches []stretch               `json:"stretches,omitempty"`
	Route     *route                  `json:"route,omitempty"`
	Marks     []mark                  `json:"marks,omitempty"`
	Lamps     map[string][]codes.Lamp `json:"lamps"`
	// Codes are in order, the most restrictive first.
	Codes []codes.Code `json:"codes"`
}

// change is a band's value from a sample on; empty is none.
type change struct {
	Sample int    `json:"i"`
	Value  string `json:"v"`
}

type drawnSignal struct {
	ID        string  `json:"id"`
	PositionM float64 `json:"positionM"`
	Kind      string  `json:"kind"`
	// Aspect is empty if the train never learnt it.
	Aspect     string `json:"aspect,omitempty"`
	Passed     bool   `json:"passed,omitempty"`
	Permissive bool   `json:"permissive,omitempty"`
	LowHead    bool   `json:"lowHead,omitempty"`
}

// stretch is a set of points or a slowdown.
type stretch struct {
	Kind  string  `json:"kind"`
	FromM float64 `json:"fromM"`
	ToM   float64 `json:"toM"`
	// Kmh is 0 where no speed is given.
	Kmh float64 `json:"kmh,omitempty"`
}

func (c *chart) addStretch(kind string, fromM, toM, kmh float64) {
	c.Stretches = append(c.Stretches, stretch{kind, text.Rounded(fromM, 1), text.Rounded(toM, 1), text.Rounded(kmh, 1)})
}

type drawnStation struct {
	Name      string  `json:"name"`
	PositionM float64 `json:"positionM"`
}

type mark struct {
	Name      string  `json:"name"`
	Kind      string  `json:"kind"`
	Text      string  `json:"text"`
	PositionM float64 `json:"positionM"`
	TimeS     float64 `json:"timeS"`
	SpeedKmh  float64 `json:"speedKmh"`
	// FromM and ToM take in all that bears on the mark.
	FromM    float64      `json:"fromM"`
	ToM      float64      `json:"toM"`
	BrakeByM *float64     `json:"brakeByM,omitempty"`
	Curve    [][2]float64 `json:"curve,omitempty"`
}

// bandValues gives each band's value at a sample.
var bandValues = map[string]func(*sample) string{
	"rule":    func(s *sample) string { return onlyIf(s.permittedKmh < line.MaxKmh, s.limitRule.String()) },
	"mode":    func(s *sample) string { return s.mode.String() },
	"command": func(s *sample) string { return commandNames[s.command] },
	"braking": func(s *sample) string { return onlyIf(s.braking, "braking") },
	"code":    func(s *sample) string { return onlyIf(s.rsc, s.code.String()) },
	"gradient": func(s *sample) string {
		return onlyIf(s.knowsGradient, string(tenths(float64(s.permille))))
	},
}

func onlyIf(condition bool, value string) string {
	if condition {
		return value
	}
	return ""
}

func (r *Report) chart() chart {
	run := r.trace.samples
	column := func(figure func(*sample) float64) []float64 {
		values := make([]float64, len(run))
		for i := range run {
			values[i] = text.Rounded(figure(&run[i]), 1)
		}
		return values
	}
	c := chart{
		PositionM:    column(func(s *sample) float64 { return s.positionM }),
		TimeS:        column(func(s *sample) float64 { return s.timeS - r.startS }),
		SpeedKmh:     column(func(s *sample) float64 { return float64(s.speedKmh) }),
		PermittedKmh: column(func(s *sample) float64 { return float64(s.permittedKmh) }),
		WarningKmh:   column(func(s *sample) float64 { return float64(s.warningKmh) }),
		EmergencyKmh: column(func(s *sample) float64 { return float64(s.emergencyKmh) }),
		Bands:        map[string][]change{}, Lamps: map[string][]codes.Lamp{}, Codes: codes.Codes(),
		NoLimitKmh: line.MaxKmh,
	}
	for name, valueOf := range bandValues {
		c.Bands[name] = changesOf(run, valueOf)
	}
	if r.assumed.Modes {
		c.Bands["mode"] = []change{}
	}
	if len(r.clock.steps) > 0 {
		c.ClockS = column(func(s *sample) float64 { return r.clock.secondsAt(s.timeS) })
	}
	if len(r.route.Points) > 1 && !r.frame.turned {
		c.Route = &r.route
	}
	for _, s := range r.signals {
		c.addSignal(s)
	}
	for _, s := range r.slowdowns {
		c.addStretch("slowdown", s.Span.FromM, s.Span.ToM, s.Kmh)
	}
	for _, s := range r.stations {
		c.Stations = append(c.Stations, drawnStation{text.Printable(s.name), text.Rounded(s.positionM, 1)})
	}
	return c
}

func changesOf(run []sample, valueOf func(*sample) string) []change {
	changes := []change{}
	for i := range run {
		if value := valueOf(&run[i]); i == 0 || value != changes[len(changes)-1].Value {
			changes = append(changes, change{i, value})
		}
	}
	return changes
}

func (c *chart) addSignal(s signal) {
	// The trackside makes up a nameless signal behind a run that starts on the move.
	if s.id == "" && len(c.PositionM) > 0 && s.positionM < c.PositionM[0] {
		return
	}
	if s.points != (supervisor.Span{}) {
		c.addStretch("points", s.positionM+s.points.FromM, s.positionM+s.points.ToM, 0)
	}
	drawn := drawnSignal{
		ID: text.Printable(s.id), PositionM: text.Rounded(s.positionM, 1), Kind: "main",
		Passed: s.sighting == passed, Permissive: s.permissive, LowHead: s.lowHead,
	}
	switch s.kind {
	case supervisor.SignalDistant:
		drawn.Kind = "distant"
	case supervisor.SignalObstacle:
		drawn.Kind = "obstacle"
	default:
	}
	if s.sighting != announced {
		if !s.aspect.Valid() {
			s.aspect = codes.Dark
		}
		drawn.Aspect = s.aspect.String()
		c.Lamps[drawn.Aspect] = append([]codes.Lamp{}, s.aspect.Lamps()...)
	}
	c.Signals = append(c.Signals, drawn)
}

// contextM bounds how far from a mark its cause or its target is still shown with it.
const contextM = 4000

func (r *Report) mark(name string, e *entry) mark {
	place := func(positionM float64) float64 { return text.Rounded(positionM+r.frame.offsetAt(e.TimeS), 1) }
	m := mark{
		Name: name, Kind: e.kind, Text: e.label() + ": " + withRule(e.Message, e.rule()),
		PositionM: place(e.PositionM), TimeS: text.Rounded(e.TimeS-r.startS, 1), SpeedKmh: text.Rounded(e.SpeedKmh, 1),
	}
	bearing := []float64{e.PositionM}
	switch {
	case e.Restriction.Rule == supervisor.RuleNone:
	case e.limitAhead():
		bearing = append(bearing, e.Restriction.FromM)
	case e.Restriction.ToM < e.PositionM+contextM/4:
		bearing = append(bearing, e.Restriction.ToM)
	}
	if newsOf(e.Restriction.Origin) != "" {
		bearing = append(bearing, e.Restriction.Origin.PositionM)
	}
	bearing = slices.DeleteFunc(bearing, func(atM float64) bool { return atM < e.PositionM-contextM || atM > e.PositionM+contextM })
	if e.advice.hasPlace {
		m.BrakeByM = new(place(e.advice.byM))
		bearing = append(bearing, e.advice.byM)
	}
	m.FromM, m.ToM = place(slices.Min(bearing)), place(slices.Max(bearing))
	for _, p := range e.advice.curve {
		m.Curve = append(m.Curve, [2]float64{place(p.positionM), text.Rounded(p.kmh, 1)})
	}
	return m
}
