package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"unicode"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// The names in these structs are a public format: add to them, never change them.

type eventLine struct {
	Event     string `json:"event"`
	Trip      string `json:"trip,omitempty"`
	TimeS     number `json:"time_s"`
	PositionM number `json:"position_m"`
	SpeedKmh  number `json:"speed_kmh,omitempty"`
	Rule      string `json:"rule,omitempty"`
	Message   string `json:"message"`

	Signal string `json:"signal,omitempty"`
	Aspect string `json:"aspect,omitempty"`
	Code   string `json:"code,omitempty"`

	LimitKmh     number `json:"limit_kmh,omitempty"`
	LimitFromM   number `json:"limit_from_m,omitempty"`
	PermittedKmh number `json:"permitted_kmh,omitempty"`
	WarningKmh   number `json:"warning_kmh,omitempty"`
	EmergencyKmh number `json:"emergency_kmh,omitempty"`
	BrakeByM     number `json:"brake_by_m,omitempty"`
	Advice       string `json:"advice,omitempty"`
	Doubt        string `json:"doubt,omitempty"`

	Fault    string `json:"fault,omitempty"`
	FileLine int    `json:"file_line,omitempty"`

	TimeOfDay string `json:"time_of_day,omitempty"`
}

type noteLine struct {
	Event   string `json:"event"`
	Trip    string `json:"trip,omitempty"`
	Message string `json:"message"`
}

type summaryLine struct {
	Event           string `json:"event"`
	Trip            string `json:"trip,omitempty"`
	DurationS       number `json:"duration_s"`
	DistanceM       number `json:"distance_m"`
	MaxSpeedKmh     number `json:"max_speed_kmh"`
	EmergencyBrakes int    `json:"emergency_brakes"`
	Warnings        int    `json:"warnings"`
	NearMisses      int    `json:"near_misses"`
	LateBrakings    int    `json:"late_brakings"`
	PassedAtStop    int    `json:"passed_at_stop"`
	DataFaults      int    `json:"data_faults"`

	LeastMarginKmh number `json:"least_margin_kmh,omitempty"`
	LeastMarginAtM number `json:"least_margin_at_m,omitempty"`

	DoubtfulBrakes int      `json:"doubtful_brakes,omitempty"`
	Checked        []string `json:"checked,omitempty"`
	NotChecked     []string `json:"not_checked,omitempty"`
}

type number = json.Number

// tenths writes a place or a speed, always with its decimal, so that a typed
// reader sees one type in each field.
func tenths(v float64) number { return number(strconv.FormatFloat(text.Rounded(v, 1), 'f', 1, 64)) }

// seconds writes a time to the millisecond, with at least one decimal.
func seconds(v float64) number {
	if v = text.Rounded(v, 3); v == text.Rounded(v, 1) {
		return tenths(v)
	}
	return number(strconv.FormatFloat(v, 'f', -1, 64))
}

// lineWriter writes the JSON lines, and keeps the first error.
type lineWriter struct {
	w    io.Writer
	trip string
	err  error
}

func (l *lineWriter) entry(e *entry, c *clock) {
	if l.w == nil {
		return
	}
	line := eventLine{
		Event: e.kind, Trip: l.trip, TimeS: seconds(e.TimeS), PositionM: tenths(e.PositionM),
		Rule: e.rule(), Message: e.Message, Advice: e.advice.text, Fault: e.fault, FileLine: e.line,
		Doubt: e.doubt, TimeOfDay: c.at(e.TimeS),
	}
	line.Signal, line.Aspect, line.Code = e.source()
	if e.kind != kindDataFault {
		line.SpeedKmh = tenths(e.SpeedKmh)
	}
	if e.hasSpeeds() {
		line.LimitKmh, line.PermittedKmh = tenths(e.Restriction.Kmh), tenths(e.Speeds.PermittedKmh)
		line.WarningKmh, line.EmergencyKmh = tenths(e.Speeds.WarningKmh), tenths(e.Speeds.EmergencyKmh)
		if e.limitAhead() {
			line.LimitFromM = tenths(e.Restriction.FromM)
		}
	}
	if e.advice.hasPlace {
		line.BrakeByM = tenths(e.advice.byM)
	}
	l.write(line)
}

// source names the signal, aspect and code behind an entry; each may be empty.
// Dark and AC are zero values, so they count only where the entry is about them.
func (e *entry) source() (signal, aspect, code string) {
	o := e.Restriction.Origin
	if o.Aspect != codes.Dark || e.Kind == supervisor.EventSignal || e.Kind == supervisor.EventPassedAtStop {
		aspect = o.Aspect.String()
	}
	if o.Code != codes.AC || e.Kind == supervisor.EventCode {
		code = o.Code.String()
	}
	return o.Signal, aspect, code
}

func (l *lineWriter) note(sentence string) { l.write(noteLine{"note", l.trip, sentence}) }

func (l *lineWriter) summary(r *Report) {
	s := r.Summary
	line := summaryLine{
		Event: "summary", Trip: l.trip,
		DurationS: seconds(s.DurationS), DistanceM: tenths(s.DistanceM), MaxSpeedKmh: tenths(s.MaxSpeedKmh),
		EmergencyBrakes: s.EmergencyBrakes, Warnings: s.Warnings, NearMisses: s.NearMisses,
		LateBrakings: s.LateBrakings, PassedAtStop: s.PassedAtStop, DataFaults: s.DataFaults,
		DoubtfulBrakes: s.DoubtfulBrakes, Checked: r.Scope.Checked, NotChecked: r.Scope.NotChecked,
	}
	if r.closest.kind != "" {
		line.LeastMarginKmh, line.LeastMarginAtM = tenths(r.closest.marginKmh()), tenths(r.closest.PositionM)
	}
	l.write(line)
}

func (l *lineWriter) write(line any) {
	if l.w != nil && l.err == nil {
		l.err = WriteJSONLine(l.w, line)
	}
}

// WriteJSONLine sends a line in one Write, so that the lines of parallel runs stay whole.
func WriteJSONLine(w io.Writer, line any) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(line); err != nil {
		return err
	}
	// JSON allows DEL, C1 controls and bidi marks raw, but a terminal would obey them.
	safe := make([]byte, 0, encoded.Len())
	for _, r := range encoded.String() {
		if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			safe = fmt.Appendf(safe, `\u%04x`, r)
		} else {
			safe = append(safe, string(r)...)
		}
	}
	_, err := w.Write(safe)
	return err
}
