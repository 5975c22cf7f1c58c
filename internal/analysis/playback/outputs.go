package playback

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/vialibera/vialibera/internal/analysis/report"
)

// outputs is the sink that writes a job's files. The first run gets the names that the
// user gave, such as ride.html; the next gets ride.run2.html, and so on.
type outputs struct {
	session *Session
	job     Job
	json    io.Writer
	// many says that other files are replayed too.
	many bool
	told func(*report.Report) error

	page, table *report.File
	// name is that of the current run, which is number begun.
	name    string
	begun   int
	results []Result
	// failed says that an error came from an output, and is not the recording's.
	failed bool
}

func (o *outputs) create() (err error) {
	if o.page, err = o.createFile(o.job.Report); err == nil {
		o.table, err = o.createFile(o.job.CSV)
	}
	o.failed = err != nil
	return err
}

func (o *outputs) createFile(path string) (*report.File, error) {
	if path == "" {
		return nil, nil // No file is asked for, and Discard takes nil.
	}
	if o.begun > 1 {
		path = o.numbered(path)
		if err := report.CheckNotInput(path, o.job.inputs...); err != nil {
			return nil, err
		}
	}
	return report.Create(path)
}

func (o *outputs) numbered(path string) string {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return path // A pipe or a device, such as /dev/stdout, takes every run.
	}
	extension := filepath.Ext(path)
	return fmt.Sprintf("%s.run%d%s", strings.TrimSuffix(path, extension), o.begun, extension)
}

func (o *outputs) discard() {
	o.page.Discard()
	o.table.Discard()
}

func (o *outputs) begin(name string) (report.Options, error) {
	if o.begun++; o.begun > 1 {
		if err := o.create(); err != nil {
			return report.Options{}, err
		}
	}
	options := report.Options{Title: o.job.Name(), JSON: o.json, DecimalComma: o.session.DecimalComma}
	if o.many {
		options.Trip = o.job.Path
	}
	if name != "" {
		options.Title, options.Trip = options.Title+": "+name, o.job.Path+": "+name
	}
	if o.name = options.Title; o.table != nil {
		options.CSV = o.table
	}
	return options, nil
}

func (o *outputs) end(r *report.Report) (err error) {
	if o.table != nil {
		err = o.table.Commit()
	}
	if o.page != nil {
		err = errors.Join(err, r.SaveHTML(o.page))
	}
	if err == nil {
		o.results = append(o.results, Result{Name: o.name, Summary: r.Summary, Scope: r.Scope})
		err = o.told(r)
	}
	o.failed = err != nil
	return err
}
