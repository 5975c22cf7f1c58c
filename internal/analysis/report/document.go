package report

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// maxFigures is how many emergency brakes get a drawing of their own.
const maxFigures = 30

// document is a report in the words of its page.
type document struct {
	Title, Verdict, Closest string
	Braked                  bool
	Scope                   []fact
	Expectations            expectations
	Stops                   []stopRow
	StopsLeftOut, Credit    string
	Facts                   []fact
	Notes                   []string
	Figures                 []figure
	Brakes                  []card
	BrakesLeftOut           string
	Tables                  []table
	Log                     table
	ChartNote               string
	Chart                   chart
}

type expectations struct {
	Rows    []Expectation
	Verdict string
	Failed  bool
}

type figure struct{ Label, Value, Unit, Link string }

// row is one finding. Mark is its name on the chart, such as "W2".
type row struct{ Mark, Place, Time, What, Message, Advice, Doubt, Outcome string }

type card struct {
	row
	Numbers []fact
	Course  []row
	Drawn   bool
}

type table struct {
	ID, Title, Lead, What string
	Count                 string
	Rows                  []row
	LeftOut               string
}

func (r *Report) document() *document {
	d := &document{
		Title: text.Printable(cmp.Or(r.title, "Run")), Verdict: r.verdict(), Closest: r.closestText(),
		Braked: r.Summary.EmergencyBrakes > 0, Figures: r.figures(), Chart: r.chart(), ChartNote: r.chartNote(),
		BrakesLeftOut: leftOut(r.brakes.leftOut), Expectations: r.expectationTable(), Credit: text.Printable(r.route.credit),
	}
	for _, part := range []fact{{"Checked", strings.Join(r.Scope.Checked, "; ")}, {"Not checked", strings.Join(r.Scope.NotChecked, "; ")}} {
		if part.Value != "" {
			d.Scope = append(d.Scope, fact{part.Label, text.Printable(part.Value)})
		}
	}
	for _, f := range r.facts {
		d.Facts = append(d.Facts, fact{text.Printable(f.Label), text.Printable(f.Value)})
	}
	if changed := changedParams(r.params); changed != "" {
		d.Facts = append(d.Facts, fact{"Parameters", changed})
	}
	for _, note := range r.notes {
		d.Notes = append(d.Notes, text.Printable(note))
	}
	for i := range r.brakes.items {
		d.Brakes = append(d.Brakes, r.card(d, i))
	}
	for _, t := range []table{r.warningTable(d), r.nearMissTable(d), r.lateTable(d), r.passedTable(d), r.loadTable(d), r.faultTable(d)} {
		if len(t.Rows) > 0 {
			d.Tables = append(d.Tables, t)
		}
	}
	if d.Stops = r.stopRows(d); r.stops.leftOut > 0 {
		d.StopsLeftOut = text.Count(r.stops.leftOut, "more is", "more are") + " left out."
	}
	d.Log = table{What: "Event", Count: text.Grouped(float64(len(r.log.items) + r.log.leftOut)), LeftOut: leftOut(r.log.leftOut)}
	for i := range r.log.items {
		d.Log.Rows = append(d.Log.Rows, r.courseRow(&r.log.items[i]))
	}
	return d
}

func (r *Report) expectationTable() expectations {
	t, met := expectations{Rows: r.expectations.items}, 0
	for _, e := range t.Rows {
		if e.Met {
			met++
		}
	}
	t.Verdict, t.Failed = fmt.Sprintf("%d of %d met", met, len(t.Rows)), met < len(t.Rows)
	return t
}

func (r *Report) verdict() string {
	s := r.Summary
	switch {
	case len(r.trace.samples) == 0 && s.EmergencyBrakes == 0:
		return "Nothing was recorded."
	case r.Scope.nothingChecked() && s.EmergencyBrakes == 0 && s.Warnings == 0:
		return "Nothing was checked: no limit is known for this run."
	case s.EmergencyBrakes == 0 && s.Warnings == 0:
		return "No emergency brake, and no warning."
	case s.EmergencyBrakes == 0:
		return "No emergency brake; " + text.Count(s.Warnings, "warning", "warnings") + "."
	}
	brake := &r.brakes.items[0]
	place := fmt.Sprintf("at %s, for %s.", text.Metres(brake.PositionM), brake.rule())
	if s.EmergencyBrakes == 1 {
		return "One emergency brake" + strings.Replace(s.doubtful(), "1 ", "", 1) + ", " + place
	}
	return text.Grouped(float64(s.EmergencyBrakes)) + " emergency brakes" + s.doubtful() + "; the first " + place
}

func (r *Report) figures() []figure {
	s := r.Summary
	distance := figure{Label: "Distance", Value: text.Grouped(s.DistanceM), Unit: "m"}
	if s.DistanceM >= 10_000 {
		distance.Value, distance.Unit = string(tenths(s.DistanceM/1000)), "km"
	}
	counted := func(label string, n int, link string, listed bool) figure {
		if !listed {
			link = ""
		}
		return figure{Label: label, Value: text.Grouped(float64(n)), Link: link}
	}
	return []figure{
		distance,
		{Label: "Duration", Value: text.Clock(s.DurationS)},
		{Label: "Top speed", Value: text.Grouped(s.MaxSpeedKmh), Unit: "km/h"},
		counted("Emergency brakes", s.EmergencyBrakes, "brakes", s.EmergencyBrakes > 0),
		counted("Warnings", s.Warnings, "warnings", len(r.warnings.items) > 0),
		counted("Near misses", s.NearMisses, "near-misses", s.NearMisses > 0),
		counted("Late braking", s.LateBrakings, "late-braking", s.LateBrakings > 0),
		counted("Data faults", s.DataFaults, "data-faults", s.DataFaults > 0),
	}
}

func (r *Report) chartNote() string {
	var notes []string
	if r.trace.stretchM > 0 {
		notes = append(notes, "The run is thinned: each "+text.Metres(r.trace.stretchM)+" keeps its highest and lowest speed, and the lowest point of each curve.")
	}
	if r.signalsLeftOut > 0 {
		notes = append(notes, "The last "+text.Count(r.signalsLeftOut, "signal is", "signals are")+" not drawn.")
	}
	return strings.Join(notes, " ")
}

// changedParams lists the parameters that are not at their defaults.
func changedParams(p supervisor.Params) string {
	defaults := supervisor.DefaultParams()
	defaults.Recorded = p.Recorded // It is how the run was run, not a setting of the user's.
	var changed []string
	for field, value := range reflect.ValueOf(p).Fields() {
		if !value.Equal(reflect.ValueOf(defaults).FieldByIndex(field.Index)) {
			changed = append(changed, fmt.Sprintf("%s %v", field.Tag.Get("json"), value))
		}
	}
	return strings.Join(changed, ", ")
}

func leftOut(n int) string {
	if n == 0 {
		return ""
	}
	return text.Count(n, "more is", "more are") + " left out of this page; the JSON lines and the CSV have them all."
}

// timeText gives the time of day if it is known, and else the time since the start.
func (r *Report) timeText(timeS float64) string {
	return cmp.Or(r.clock.at(timeS), text.Clock(timeS-r.startS))
}

func (r *Report) row(e *entry) row {
	return row{
		Place: text.Metres(e.PositionM), Time: r.timeText(e.TimeS), What: e.rule(),
		Message: text.Printable(e.faultPlace() + e.Message), Advice: e.advice.text, Doubt: text.Printable(e.doubt),
	}
}

func (r *Report) courseRow(e *entry) row {
	course := r.row(e)
	course.What, course.Message, course.Advice, course.Doubt = strings.ToLower(e.label()), withRule(e.Message, e.rule()), "", ""
	return course
}

// markedRow is the row of the i-th finding of its kind, which it also puts on the chart.
func (r *Report) markedRow(d *document, letter string, i int, e *entry) row {
	marked := r.row(e)
	marked.Mark = letter + strconv.Itoa(i+1)
	d.Chart.Marks = append(d.Chart.Marks, r.mark(marked.Mark, e))
	return marked
}

func (r *Report) card(d *document, i int) card {
	e := &r.brakes.items[i]
	c := card{row: r.markedRow(d, "E", i, &e.entry), Numbers: numbersOf(&e.entry), Drawn: i < maxFigures && len(r.trace.samples) > 1}
	if len(r.clock.steps) == 0 {
		c.Time += " into the run"
	}
	if e.warned.kind != "" {
		c.Course = append(c.Course, r.courseRow(&e.warned))
	}
	for i := range e.following {
		c.Course = append(c.Course, r.courseRow(&e.following[i]))
	}
	var outcome []string
	if e.warned.kind != "" && e.TimeS > e.warned.TimeS {
		outcome = append(outcome, fmt.Sprintf("The warning came %.1f s sooner.", e.TimeS-e.warned.TimeS))
	}
	if e.rest.set && e.SpeedKmh > r.params.StandstillKmh && !r.params.Recorded {
		outcome = append(outcome, fmt.Sprintf("The train stopped in %s, at %s.", text.Metres(e.rest.positionM-e.PositionM), text.Metres(e.rest.positionM)))
	}
	switch {
	case !e.end.set:
		outcome = append(outcome, "The brake was still commanded at the end.")
	case r.params.Recorded:
		outcome = append(outcome, "A recording does not obey the brake; this episode lasted "+e.extent()+".")
	}
	c.Outcome = strings.Join(outcome, " ")
	return c
}

func (e *episode) extent() string {
	lasted := "under a second"
	if seconds := e.end.timeS - e.TimeS; seconds >= 1 {
		lasted = duration(seconds)
	}
	return lasted + ", to " + text.Metres(e.end.positionM)
}

func numbersOf(e *entry) []fact {
	speed := func(v float64) string { return string(tenths(v)) + " km/h" }
	numbers := []fact{{"Speed", speed(e.SpeedKmh)}}
	if e.hasSpeeds() {
		numbers = append(numbers,
			fact{"Permitted", speed(e.Speeds.PermittedKmh)}, fact{"Warning", speed(e.Speeds.WarningKmh)},
			fact{"Emergency", speed(e.Speeds.EmergencyKmh)}, fact{"Limit", e.limitText()})
	}
	signal, aspect, code := e.source()
	if signal != "" {
		numbers = append(numbers, fact{"Signal", text.Printable(signal)})
	}
	at := " at " + text.Metres(e.Restriction.Origin.PositionM)
	if aspect != "" {
		numbers = append(numbers, fact{"Aspect read", aspect + at})
	}
	if code != "" {
		numbers = append(numbers, fact{"Code received", code + at})
	}
	return numbers
}

func (r *Report) warningTable(d *document) table {
	t := table{
		ID: "warnings", Title: "Warnings", What: "Rule", Count: text.Grouped(float64(r.Summary.Warnings)), LeftOut: leftOut(r.warnings.leftOut),
		Lead: "No emergency brake followed these.",
	}
	if led := r.Summary.Warnings - len(r.warnings.items) - r.warnings.leftOut; led > 0 {
		t.Lead += " " + text.Count(led, "more led to one, and is told with it.", "more led to one, and are told with it.")
	}
	for i := range r.warnings.items {
		e := &r.warnings.items[i]
		warning := r.markedRow(d, "W", i, &e.entry)
		warning.Outcome = "The warning still sounded at the end."
		if e.end.set {
			warning.Outcome = "The warning lasted " + e.extent() + "."
		}
		if e.hasSpeeds() && e.leastKmh >= 0 && finite(e.leastKmh) {
			warning.Outcome += fmt.Sprintf(" The train came within %.1f km/h of the emergency brake.", e.leastKmh)
		}
		t.Rows = append(t.Rows, warning)
	}
	return t
}

func (r *Report) fill(d *document, t table, letter string, l list[entry]) table {
	t.Count, t.LeftOut = text.Grouped(float64(len(l.items)+l.leftOut)), leftOut(l.leftOut)
	for i := range l.items {
		t.Rows = append(t.Rows, r.markedRow(d, letter, i, &l.items[i]))
	}
	return t
}

func (r *Report) nearMissTable(d *document) table {
	return r.fill(d, table{
		ID: "near-misses", Title: "Near misses", What: "Rule",
		Lead: "The train ran over the permitted speed and close to the warning, or a code was acknowledged only just in time, and nothing intervened. Each is given at its closest.",
	}, "N", r.nearMisses)
}

func (r *Report) lateTable(d *document) table {
	return r.fill(d, table{
		ID: "late-braking", Title: "Late braking", What: "Rule",
		Lead: fmt.Sprintf("Advice, never an intervention. Braking for a yellow should begin where it comes into sight: %d m before it, "+
			"%d m on a line under %d km/h, and sooner after yellow-flashing.", sightM, slowSightM, slowLineKmh),
	}, "L", r.late)
}

func (r *Report) passedTable(d *document) table {
	return r.fill(d, table{
		ID: "passed-at-stop", Title: "Signals passed at stop", What: "Rule",
		Lead: "Permissive signals, and others passed with the SR key. The onboard unit let each be passed; it cannot know whether the driver had an order.",
	}, "P", r.passed)
}

func (r *Report) loadTable(d *document) table {
	return r.fill(d, table{ID: "loads", Title: "Snapshots loaded", Lead: "The run goes on from a state that was saved earlier."}, "R", r.loads)
}

func (r *Report) faultTable(d *document) table {
	t := r.fill(d, table{
		ID: "data-faults", Title: "Data faults", What: "Kind",
		Lead: "Flaws in the data, not in the driving: " + text.Printable(r.faults.byKind()) + ".",
	}, "F", r.faults.list)
	for i := range t.Rows {
		t.Rows[i].What = text.Printable(r.faults.items[i].fault)
	}
	return t
}
