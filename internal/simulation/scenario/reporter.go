package scenario

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

// journalTrainID names the train in a simulation's journal.
const journalTrainID = "sim"

// Outputs says how a run is reported. The files are paths, and all are optional.
type Outputs struct {
	JSON, Verbose, DecimalComma bool
	Report, CSV, Scenario       string
	// Journal gets the first supervisor's steps. One that a restart brings gets
	// its own file, with a number before the extension.
	Journal string
}

// check refuses files that would replace an input, or each other.
func (o *Outputs) check(inputs []string) error {
	taken := map[string]bool{}
	for _, path := range []string{o.Report, o.CSV, o.Scenario, o.Journal} {
		if path == "" {
			continue
		}
		if taken[filepath.Clean(path)] {
			return fmt.Errorf("%s is named for two outputs", path)
		}
		taken[filepath.Clean(path)] = true
		if err := report.CheckNotInput(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

// Reporter writes a run to a terminal and to files. A file takes its name only
// when the run is finished.
type Reporter struct {
	outputs  Outputs
	params   supervisor.Params
	out      *bufio.Writer
	recorder *report.Recorder
	// page is saved by the report; the other files are only committed.
	page     *report.File
	files    []*report.File
	journal  *replay.Writer
	journals int
	err      error
}

// NewReporter creates the files, so that a bad path is known before the run.
// Defer Discard.
func NewReporter(s *Scenario, outputs Outputs, out io.Writer) (*Reporter, error) {
	if err := outputs.check(s.Files); err != nil {
		return nil, err
	}
	t := &Reporter{outputs: outputs, params: s.Params.Data(), out: bufio.NewWriter(out)}
	options := report.Options{Title: cmp.Or(s.Name, s.Line.Name, "Simulated trip"), Params: t.params, DecimalComma: outputs.DecimalComma}
	if outputs.JSON {
		options.JSON = t.out
	}
	if outputs.Report != "" {
		t.page, t.err = report.Create(outputs.Report)
	}
	if outputs.CSV != "" {
		options.CSV = t.create(outputs.CSV)
	}
	if outputs.Scenario != "" {
		data, err := s.Marshal()
		if t.fail(err); err == nil {
			_, err = t.create(outputs.Scenario).Write(data)
			t.fail(err)
		}
	}
	t.startJournal()
	if t.err != nil {
		t.Discard()
		return nil, t.err
	}
	t.recorder = report.NewRecorder(options)
	t.recorder.ShowLine(s.Line)
	if s.Line.Name != "" {
		t.recorder.Describe("Line", s.Line.Name)
	}
	t.recorder.Describe("Driver", s.Driver.String())
	return t, nil
}

func (t *Reporter) fail(err error) { t.err = cmp.Or(t.err, err) }

func (t *Reporter) create(path string) io.Writer {
	file, err := report.Create(path)
	if t.fail(err); err != nil {
		return io.Discard
	}
	t.files = append(t.files, file)
	return file
}

func (t *Reporter) startJournal() {
	path := t.outputs.Journal
	if path == "" {
		return
	}
	if t.journals++; t.journals > 1 {
		extension := filepath.Ext(path)
		path = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, extension), t.journals, extension)
	}
	var err error
	t.journal, err = replay.NewWriter(t.create(path), journalTrainID, t.params)
	t.fail(err)
}

// Observe is an Observer, and needs no World.
func (t *Reporter) Observe(_ *World, in *supervisor.Input, d *supervisor.Decision) {
	t.recorder.Record(in, d)
	if in.Restart != nil && t.journal != nil {
		t.fail(t.journal.Close())
		t.startJournal()
	}
	if t.journal != nil {
		t.fail(t.journal.Write(in, d))
	}
	if t.outputs.Verbose && !t.outputs.JSON {
		for _, e := range d.Events {
			fmt.Fprintf(t.out, "%8s %s\n", text.Clock(e.TimeS), report.AlignedRemark(e))
		}
	}
}

// Flush prints what has been told so far.
func (t *Reporter) Flush() { t.fail(t.out.Flush()) }

// Finish tells the result, and gives the files their names if all of them are whole.
func (t *Reporter) Finish(result Result) error {
	if t.outputs.JSON {
		t.writeJSON(&result)
	}
	t.recorder.Describe("End", result.Ending())
	t.recorder.Expectations(result.Expectations())
	story, err := t.recorder.Finish()
	t.fail(err)
	if !t.outputs.JSON {
		if t.outputs.Verbose {
			fmt.Fprintln(t.out)
		}
		t.fail(story.WriteText(t.out))
		t.writeChecks(result.Checks)
	}
	if t.journal != nil {
		t.fail(t.journal.Close())
	}
	errs := []error{t.err, t.out.Flush()}
	if t.page != nil {
		errs = append(errs, story.SaveHTML(t.page))
	}
	if t.err == nil {
		for _, file := range t.files {
			errs = append(errs, file.Commit())
		}
	}
	return errors.Join(errs...)
}

// Expectations returns the checks as a report shows them.
func (r *Result) Expectations() (all []report.Expectation) {
	for _, c := range r.Checks {
		all = append(all, report.Expectation{Met: c.Met, Wanted: c.Wanted, Found: c.Found})
	}
	return all
}

// Discard drops the files of a run that was not finished.
func (t *Reporter) Discard() {
	t.page.Discard()
	for _, file := range t.files {
		file.Discard()
	}
}

func (t *Reporter) writeChecks(checks []Check) {
	if len(checks) > 0 {
		fmt.Fprintln(t.out, "\nExpectations")
	}
	for _, c := range checks {
		words := "  ok      " + c.Wanted
		if !c.Met {
			words = fmt.Sprintf("  FAILED  %s; found: %s", c.Wanted, c.Found)
			if c.Line > 0 {
				words += fmt.Sprintf(" (line %d)", c.Line)
			}
		}
		fmt.Fprintln(t.out, text.Printable(words))
	}
}

// writeJSON writes the lines that come just before the recorder's summary.
func (t *Reporter) writeJSON(result *Result) {
	encoder := json.NewEncoder(t.out)
	for _, c := range result.Checks {
		t.fail(encoder.Encode(struct {
			Event  string `json:"event"`
			Met    bool   `json:"met"`
			Wanted string `json:"wanted"`
			Found  string `json:"found"`
			Line   int    `json:"file_line,omitempty"`
		}{"expectation", c.Met, c.Wanted, c.Found, c.Line}))
	}
	t.fail(encoder.Encode(struct {
		Event     string  `json:"event"`
		Outcome   string  `json:"outcome"`
		TimeS     float64 `json:"time_s"`
		PositionM float64 `json:"position_m"`
	}{"end", result.Outcome.String(), math.Round(result.TimeS*10) / 10, math.Round(result.FrontM*10) / 10}))
}
