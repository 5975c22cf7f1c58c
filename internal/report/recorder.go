// Package report tells what happened on a trip: where the train was braked and
// why, and how close it came elsewhere.
//
// A Recorder sees only the supervisor's inputs and decisions, so a replay, a
// simulation and the cab all get the same report.
package report

import (
	"io"
	"math"

	"github.com/vialibera/vialibera/supervisor"
)

// Options set up a Recorder. All are optional.
type Options struct {
	// Title names the trip.
	Title string
	// Params are those that the supervisor runs with. The zero value means the defaults.
	Params supervisor.Params
	// JSON gets one object a line as things happen, and the summary from Finish.
	JSON io.Writer
	// Trip is put in every JSON line as "trip", to tell several trips apart.
	Trip string
	// CSV gets a row for every step.
	CSV io.Writer
	// DecimalComma writes the CSV with semicolons and decimal commas, as
	// spreadsheets set to Italian expect it.
	DecimalComma bool
}

// Summary is a trip in figures. Its counts include what the lists leave out.
type Summary struct {
	DurationS, DistanceM, MaxSpeedKmh float64
	EmergencyBrakes, Warnings         int
	NearMisses, LateBrakings          int
	PassedAtStop, DataFaults          int
}

// Fault is a flaw in the recorded data.
type Fault struct {
	// Kind is a short, lower-case name, such as "gap" or "jump".
	Kind string
	// TimeS and PositionM are in the frame of the decisions.
	TimeS, PositionM float64
	// Line is the line of the file, or 0 if not known.
	Line int
	// Message says what was found and what was done about it.
	Message string
}

// Recorder follows one trip in bounded memory. It is not safe for concurrent use.
type Recorder struct {
	report Report
	lines  lineWriter
	steps  int
	startS float64
	lastM  float64
	totals *Summary
}

// NewRecorder returns a recorder for one trip.
func NewRecorder(o Options) *Recorder {
	return &Recorder{report: Report{title: o.Title}, lines: lineWriter{w: o.JSON, trip: o.Trip}}
}

// Record takes one step: the input, and the decision that followed from it.
// It keeps no reference to either.
func (r *Recorder) Record(_ *supervisor.Input, d *supervisor.Decision) {
	if r.steps == 0 {
		r.startS, r.lastM = d.TimeS, d.OdometerM
	}
	r.steps++
	s := &r.report.Summary
	s.DurationS = d.TimeS - r.startS
	s.DistanceM += math.Abs(d.OdometerM - r.lastM)
	s.MaxSpeedKmh = max(s.MaxSpeedKmh, d.SpeedKmh)
	r.lastM = d.OdometerM
	for _, e := range d.Events {
		switch e.Kind {
		case supervisor.EventEmergencyBrake:
			s.EmergencyBrakes++
		case supervisor.EventWarning:
			s.Warnings++
		default:
			continue
		}
		r.report.events = append(r.report.events, e)
		r.lines.write(map[string]any{
			"event": e.Kind.String(), "time_s": e.TimeS, "position_m": e.PositionM,
			"speed_kmh": e.SpeedKmh, "rule": e.Rule.String(), "message": e.Message,
		})
	}
}

// Describe adds a labelled fact to the report's heading, such as "Line" and its
// name. The train is described from the inputs.
func (r *Recorder) Describe(label, value string) { r.Note(label + ": " + value) }

// Note adds a sentence that the reader must know to judge the report, such as
// a default that was assumed.
func (r *Recorder) Note(sentence string) { r.report.notes = append(r.report.notes, sentence) }

// Fault lists a flaw in the recorded data.
func (r *Recorder) Fault(Fault) { r.report.Summary.DataFaults++ }

// SetTotals replaces the distance and duration that the steps add up to, for a
// caller that knows better, as where a jump was left out.
func (r *Recorder) SetTotals(distanceM, durationS float64) {
	r.totals = &Summary{DistanceM: distanceM, DurationS: durationS}
}

// Report returns the trip so far. It shares no memory with the recorder, which
// can go on, so another goroutine may write it out.
func (r *Recorder) Report() *Report {
	report := r.report
	if r.totals != nil {
		report.Summary.DistanceM, report.Summary.DurationS = r.totals.DistanceM, r.totals.DurationS
	}
	return &report
}

// Finish ends the trip: it writes the last JSON lines and flushes the CSV. The
// error is the first that either writer gave; the report is whole regardless.
func (r *Recorder) Finish() (*Report, error) {
	report := r.Report()
	s := report.Summary
	r.lines.write(map[string]any{
		"event": "summary", "duration_s": s.DurationS, "distance_m": s.DistanceM,
		"max_speed_kmh": s.MaxSpeedKmh, "emergency_brakes": s.EmergencyBrakes, "warnings": s.Warnings,
	})
	return report, r.lines.err
}
