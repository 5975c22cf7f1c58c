// Package report tells what happened on a run: where the train was braked and
// why, and how close it came elsewhere.
//
// A Recorder sees only the supervisor's inputs and decisions, so a replay, a
// simulation and the cab all get the same report.
package report

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// Options set up a Recorder. All are optional.
type Options struct {
	// Title names the run.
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
	// RecordedLimits adds a column to the CSV for Source.LimitKmh.
	RecordedLimits bool
	Assumed        Assumed
}

// Assumed names the inputs that were made up to keep the supervisor going, since
// the user's data did not give them. The report does not show them as facts.
type Assumed struct {
	Train, Keys, Reverser, Gradients, Modes bool
	// Params, if set, are the user's own, before any was changed for want of data.
	Params *supervisor.Params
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

// Recorder follows one run in bounded memory. It is not safe for concurrent use.
type Recorder struct {
	params  supervisor.Params
	assumed Assumed
	lines   lineWriter
	rows    rowWriter

	source   Source
	report   Report
	trace    trace
	way      way
	motion   motion
	train    trainData
	episodes episodes
	near     nearWatch
	late     lateWatch
	stopping stopWatch
	withheld withheld

	// equipmentFault is that of the step being recorded.
	equipmentFault bool

	started   bool
	lastS     float64
	totals    Summary
	hasTotals bool
}

// NewRecorder returns a recorder for one run.
func NewRecorder(o Options) *Recorder {
	if o.Params == (supervisor.Params{}) {
		o.Params = supervisor.DefaultParams()
	}
	r := &Recorder{
		params: o.Params, assumed: o.Assumed,
		lines:  lineWriter{w: o.JSON, trip: o.Trip},
		rows:   newRowWriter(o),
		report: Report{title: clip(o.Title), params: *cmp.Or(o.Assumed.Params, &o.Params), assumed: o.Assumed},
	}
	r.report.params.Recorded = o.Params.Recorded
	return r
}

// Record takes one step: the input, and the decision that followed from it.
// It keeps no reference to either.
func (r *Recorder) Record(in *supervisor.Input, d *supervisor.Decision) {
	d = r.withhold(d)
	r.equipmentFault = d.EquipmentFault
	r.keepTime(d.TimeS)
	r.train.read(in.Train, d)
	r.keepFrame(in, d)
	r.way.read(in, d)
	permille := math.NaN()
	if !r.assumed.Gradients {
		permille = r.way.gradientAt(d.PositionM)
	}
	if r.motion.read(in.Odometry, d, permille) {
		s := newSample(d, &r.motion, permille)
		s.brakeGuessed = r.source.Estimated || r.source.BrakeGuessed
		r.trace.add(s)
	}
	r.rows.step(in, d, r.source, &r.motion, permille)
	for i := range d.Events {
		r.event(&d.Events[i])
	}
	r.followEpisodes(d)
	r.watchStops(d)
	if r.source.Unjudged != "" {
		r.late = lateWatch{}
		return
	}
	r.watchNearMisses(d)
	r.watchLateBraking(d)
}

// Source is what a recording says of a step, beyond the supervisor's inputs.
type Source struct {
	// Estimated says that the step lies between two samples.
	Estimated bool
	// BrakeGuessed says of a sample that braking may have begun before it, unseen.
	BrakeGuessed bool
	// LimitKmh is the recording's own limit, or 0.
	LimitKmh float64
	// Doubt, if set, is why the samples may be wrong here. An intervention repeats it.
	Doubt string
	// Unjudged, if set, is why no intervention may be counted here.
	Unjudged string
}

// SetSource describes the steps from here on.
func (r *Recorder) SetSource(s Source) { r.source = s }

func (r *Recorder) keepTime(timeS float64) {
	if !r.started {
		r.started, r.report.startS, r.lastS = true, timeS, timeS
	}
	r.report.Summary.DurationS += max(0, timeS-r.lastS)
	r.lastS = timeS
}

func (r *Recorder) event(e *supervisor.Event) {
	// The trackside makes up a nameless signal behind a run that starts on the move.
	madeUp := e.Kind == supervisor.EventSignal && e.TimeS == r.report.startS && e.Restriction.Origin.Signal == "" && e.PositionM < r.trace.last().positionM
	if madeUp && r.params.Recorded || e.Kind == supervisor.EventMode && r.assumed.Modes {
		return
	}
	item := entry{Event: *e, kind: e.Kind.String()}
	item.Message = clip(e.Message)
	switch e.Kind {
	case supervisor.EventEmergencyBrake:
		r.beginBrake(item)
	case supervisor.EventWarning:
		r.beginWarning(item)
	case supervisor.EventPassedAtStop:
		r.report.Summary.PassedAtStop++
		r.report.passed.add(item)
		r.emit(&item)
	case supervisor.EventRejected:
		item.kind, item.fault = kindDataFault, "rejected"
		r.addFault(item)
	default:
		r.episodes.attach(item)
		r.report.log.add(item)
		r.emit(&item)
	}
}

// emit sends an entry to the streams, which get all that the lists leave out too.
func (r *Recorder) emit(e *entry) {
	r.lines.entry(e, &r.report.clock)
	r.rows.entry(e)
}

// Describe adds a labelled fact to the report's heading, such as "Line" and its
// name, in place of any with that label. The train is described from the inputs.
func (r *Recorder) Describe(label, value string) {
	f := fact{Label: clip(label), Value: clip(value)}
	facts := &r.report.facts
	if i := slices.IndexFunc(*facts, func(old fact) bool { return old.Label == f.Label }); i >= 0 {
		(*facts)[i] = f
	} else if len(*facts) < maxNotes {
		*facts = append(*facts, f)
	}
}

// Note adds a sentence that the reader must know to judge the report, such as
// a default that was assumed.
func (r *Recorder) Note(sentence string) {
	sentence = clip(sentence)
	if len(r.report.notes) < maxNotes && !slices.Contains(r.report.notes, sentence) {
		r.report.notes = append(r.report.notes, sentence)
		r.lines.note(sentence)
	}
}

// Loaded notes that a snapshot was loaded. d is the first decision after it, which
// is yet to be recorded. What was going on before ends there, and the leap is no distance.
func (r *Recorder) Loaded(d *supervisor.Decision) {
	last := r.trace.last()
	r.endEpisode(&r.episodes.brake, &r.report.brakes, last.timeS, last.positionM)
	r.endEpisode(&r.episodes.warning, &r.report.warnings, last.timeS, last.positionM)
	r.endNearMiss()
	r.late, r.stopping, r.motion.odometerM = lateWatch{}, stopWatch{}, d.OdometerM
	e := entry{kind: kindLoaded, Event: supervisor.Event{TimeS: d.TimeS, PositionM: d.PositionM, SpeedKmh: d.SpeedKmh, Message: "the run begins from a snapshot"}}
	if r.started {
		e.Message = "a snapshot is loaded; the train had been at " + text.Metres(last.positionM)
	}
	r.report.loads.add(e)
	r.emit(&e)
}

// Expectation is one thing that a scenario asked of its run, in words.
type Expectation struct {
	Met           bool
	Wanted, Found string
}

// Expectations gives the page a scenario's expectations.
func (r *Recorder) Expectations(all []Expectation) {
	r.report.expectations = list[Expectation]{}
	for _, e := range all {
		r.report.expectations.add(Expectation{e.Met, text.Printable(clip(e.Wanted)), text.Printable(clip(e.Found))})
	}
}

// Fault lists a flaw in the recorded data.
func (r *Recorder) Fault(f Fault) {
	r.addFault(entry{
		Event: supervisor.Event{TimeS: f.TimeS, PositionM: f.PositionM, Message: clip(f.Message)},
		kind:  kindDataFault, fault: clip(f.Kind), line: f.Line,
	})
}

func (r *Recorder) addFault(e entry) {
	r.report.Summary.DataFaults++
	r.report.faults.add(e)
	r.emit(&e)
}

// SetTotals replaces the distance and duration that the steps add up to, for a
// caller that knows better, as where a jump was left out.
func (r *Recorder) SetTotals(distanceM, durationS float64) {
	r.totals, r.hasTotals = Summary{DistanceM: distanceM, DurationS: durationS}, true
}

// Report returns the run so far. Nothing in it changes as the recorder goes
// on, so another goroutine may write it out.
func (r *Recorder) Report() *Report {
	report := r.report.clone()
	report.Summary.DistanceM, report.Summary.MaxSpeedKmh = r.motion.runM, r.motion.topKmh
	if r.hasTotals {
		report.Summary.DistanceM, report.Summary.DurationS = math.Abs(r.totals.DistanceM), r.totals.DurationS
	}
	if c := &r.report.clock; len(c.steps) > 0 {
		report.facts = append(report.facts, fact{"Time", strings.TrimSpace(c.at(r.report.startS) + " to " + c.at(r.lastS) + " " + c.zone)})
	}
	if r.train.model != nil && !r.assumed.Train {
		report.facts = append(report.facts, fact{"Train", r.train.describe()})
	}
	report.trace = trace{samples: slices.Clone(r.trace.samples), stretchM: r.trace.stretchM}
	report.signals, report.stations = r.way.signals(), r.way.stations()
	report.slowdowns = slices.Clone(r.way.line.Slowdowns)
	report.signalsLeftOut = r.way.line.SignalsLeftOut
	r.episodes.addOpen(report)
	r.near.settle(report)
	report.noteMargin(r.near.calm)
	slices.SortStableFunc(report.nearMisses.items, func(a, b entry) int { return cmp.Compare(a.TimeS, b.TimeS) })
	return report
}

// Finish ends the run: it writes the last JSON lines and flushes the CSV. The
// error is the first that either writer gave; the report is whole regardless.
func (r *Recorder) Finish() (*Report, error) {
	r.listWithheldBrake()
	r.endNearMiss()
	r.endLateBraking(r.trace.last(), "when the run ended")
	report := r.Report()
	r.lines.summary(report)
	return report, cmp.Or(r.lines.err, r.rows.flush())
}
