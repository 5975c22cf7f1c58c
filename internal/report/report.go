package report

import (
	"encoding/json"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/vialibera/vialibera/supervisor"
)

// Report is a trip as it stood at one moment.
type Report struct {
	Summary Summary
	title   string
	notes   []string
	events  []supervisor.Event
}

// WriteText writes the short version, for a terminal.
func (r *Report) WriteText(w io.Writer) error {
	lines := append([]string{r.title}, r.notes...)
	for _, e := range r.events {
		lines = append(lines, Remark(e))
	}
	_, err := fmt.Fprintf(w, "%s\n%s\n", strings.Join(lines, "\n"), r.Summary)
	return err
}

// WriteHTML writes the full report as one page that needs no network.
func (r *Report) WriteHTML(w io.Writer) error {
	var b strings.Builder
	_ = r.WriteText(&b)
	_, err := fmt.Fprintf(w, "<!doctype html><meta charset=utf-8><pre>%s</pre>", html.EscapeString(b.String()))
	return err
}

// String gives the figures in one line.
func (s Summary) String() string {
	return fmt.Sprintf("%s in %.0f s, %d emergency brakes, %d warnings", Metres(s.DistanceM), s.DurationS, s.EmergencyBrakes, s.Warnings)
}

type lineWriter struct {
	w    io.Writer
	trip string
	err  error
}

func (l *lineWriter) write(v map[string]any) {
	if l.w != nil && l.err == nil {
		l.err = json.NewEncoder(l.w).Encode(v)
	}
}
