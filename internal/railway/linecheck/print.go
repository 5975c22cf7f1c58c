package linecheck

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// Result is the findings on a line file, ready to be printed.
type Result struct {
	File     string
	Document *yamlfile.Document
	Line     *line.Line
	Findings []Finding
}

func (f *Finding) level() string {
	if f.Fault {
		return "fault"
	}
	return "advice"
}

// WriteText writes a finding a line, as compilers do, and then a summary.
func (r *Result) WriteText(w io.Writer) error {
	var b strings.Builder
	for _, f := range r.Findings {
		entry := fmt.Sprintf("%s:%d: %s at %.0f m: %s", r.File, r.Document.Line(f.Path), f.level(), f.PositionM, f.Message)
		if f.Rule != "" {
			entry += " (" + f.Rule.String() + ")"
		}
		b.WriteString(text.Printable(entry) + "\n")
	}
	faults := len(Faults(r.Findings))
	fmt.Fprintf(&b, "%s: %.1f km, %s, %s", text.Printable(r.File), r.Line.EndM()/1000,
		text.Count(len(r.Line.Signals), "signal", "signals"), text.Count(faults, "fault", "faults"))
	if advice := len(r.Findings) - faults; advice > 0 {
		fmt.Fprintf(&b, ", %s of advice", text.Count(advice, "piece", "pieces"))
	}
	_, err := fmt.Fprintln(w, b.String())
	return err
}

// WriteJSON writes the result as one object.
func (r *Result) WriteJSON(w io.Writer) error {
	type finding struct {
		Line      int             `json:"file_line"`
		PositionM float64         `json:"position_m"`
		Rule      supervisor.Rule `json:"rule,omitempty"`
		Kmh       *float64        `json:"max_kmh,omitempty"`
		Message   string          `json:"message"`
	}
	lists := map[bool][]finding{true: {}, false: {}}
	for _, f := range r.Findings {
		lists[f.Fault] = append(lists[f.Fault], finding{r.Document.Line(f.Path), f.PositionM, f.Rule, f.Kmh, f.Message})
	}
	return json.NewEncoder(w).Encode(struct {
		File    string    `json:"file"`
		LengthM float64   `json:"length_m"`
		Signals int       `json:"signals"`
		Faults  []finding `json:"faults"`
		Advice  []finding `json:"advice"`
	}{r.File, r.Line.EndM(), len(r.Line.Signals), lists[true], lists[false]})
}
