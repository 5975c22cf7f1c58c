package demo

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/replay"
)

// files are what the demo leaves. Those of an earlier run stand until the new ones are whole.
type files struct {
	journalPath, pagePath string
	page                  *report.File
	// journals is the service's own folder, which goes afterwards.
	journals string
}

// outcome is what was read back from the journal.
type outcome struct {
	journalPath, pagePath string
	steps                 uint64
	summary               report.Summary
}

func prepare(dir string) (_ *files, err error) {
	f := &files{journalPath: filepath.Join(dir, "demo.journal"), pagePath: filepath.Join(dir, "demo.html")}
	if err = os.MkdirAll(dir, 0o750); err == nil {
		f.page, err = report.Create(f.pagePath)
	}
	if err == nil {
		f.journals, err = os.MkdirTemp(dir, ".journals")
	}
	if err != nil {
		f.page.Discard()
		return nil, fmt.Errorf("the demo cannot leave its files: %w; choose another folder with --out", err)
	}
	return f, nil
}

func (f *files) discard() {
	f.page.Discard()
	_ = os.RemoveAll(f.journals) // What cannot be removed does no harm.
}

// keep takes the service's journal, verifies it, and makes the report from it.
func (f *files) keep(s *scenario.Scenario, result *scenario.Result) (kept outcome, err error) {
	entries, err := os.ReadDir(f.journals)
	if err != nil {
		return kept, err
	}
	i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) == ".journal" })
	if i < 0 {
		return kept, errors.New("the demo stopped before the service had written a journal")
	}
	if err := os.Rename(filepath.Join(f.journals, entries[i].Name()), f.journalPath); err != nil {
		return kept, err
	}
	kept = outcome{journalPath: f.journalPath, pagePath: f.pagePath}
	if kept.steps, err = verify(f.journalPath); err != nil {
		return kept, err
	}
	recorder := report.NewRecorder(report.Options{Title: s.Name, Params: s.Params.Data()})
	recorder.ShowLine(s.Line)
	recorder.Describe("Line", s.Line.Name)
	recorder.Describe("Driver", s.Driver.String())
	recorder.Describe("End", result.Ending())
	if err := record(f.journalPath, recorder); err != nil {
		return kept, err
	}
	recorder.Expectations(result.Expectations())
	trip, err := recorder.Finish()
	kept.summary = trip.Summary
	return kept, errors.Join(err, trip.SaveHTML(f.page))
}

func verify(path string) (steps uint64, err error) {
	journal, err := replay.Open(path)
	if err != nil {
		return 0, err
	}
	defer journal.Close()
	result, err := replay.Verify(journal)
	if err == nil && (len(result.Differences) > 0 || journal.Cut() || journal.Missing() > 0) {
		err = fmt.Errorf("%w: %s does not verify; \"onboard verify --strict\" says why", ErrUnexpected, path)
	}
	return result.Matched, err
}

func record(path string, recorder *report.Recorder) error {
	journal, err := replay.Open(path)
	if err != nil {
		return err
	}
	defer journal.Close()
	for {
		step, err := journal.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		recorder.Record(&step.Input, &step.Decision)
	}
}
