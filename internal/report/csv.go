package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/internal/text"
	"github.com/vialibera/vialibera/supervisor"
)

// The columns are a public format: add to their end, never change them.
var (
	stepColumns = []string{
		"time_s", "position_m", "speed_kmh", "permitted_kmh", "warning_kmh", "emergency_kmh", "limit_rule",
		"target_kmh", "target_distance_m", "gradient_permille", "mode", "rsc_code", "brake", "command",
	}
	entryColumns = []string{"event", "rule", "signal", "aspect", "message"}
)

// rowWriter writes a row for each step, or one for each entry of a step that has any.
type rowWriter struct {
	w            *csv.Writer // nil if no CSV is wanted
	decimalComma bool
	// row begins with the last step's cells; owed says that they are not written yet.
	row  []string
	owed bool
}

func newRowWriter(w io.Writer, decimalComma bool) rowWriter {
	if w == nil {
		return rowWriter{}
	}
	c := rowWriter{w: csv.NewWriter(w), decimalComma: decimalComma}
	c.w.UseCRLF = true
	if decimalComma {
		c.w.Comma = ';'
	}
	c.row = append(append(c.row, stepColumns...), entryColumns...)
	// Without the byte order mark, Excel reads the file as Windows-1252.
	c.row[0] = "\ufeff" + c.row[0]
	c.write()
	clear(c.row)
	return c
}

func (c *rowWriter) step(d *supervisor.Decision, m *motion, permille float64) {
	if c.w == nil {
		return
	}
	c.settle()
	var targetKmh, targetM, gradient, code string
	if d.HasTarget {
		targetKmh, targetM = c.number(d.Target.Kmh, 1), c.number(d.TargetDistanceM, 1)
	}
	if finite(permille) {
		gradient = c.number(permille, 1)
	}
	if d.RSC {
		code = d.Code.String()
	}
	brake := "0"
	if m.applied {
		brake = "1"
	}
	copy(c.row, []string{
		c.number(d.TimeS, 3), c.number(d.PositionM, 2), c.number(d.SpeedKmh, 2),
		c.number(d.PermittedKmh, 1), c.number(d.WarningKmh, 1), c.number(d.EmergencyKmh, 1), d.Limit.Rule.String(),
		targetKmh, targetM, gradient, d.Mode.String(), code, brake, commandNames[commandOf(d)],
	})
	c.owed = true
}

var commandNames = [...]string{commandNone: "", commandWarning: "warning", commandEmergency: "emergency"}

// entry writes e beside the step in which it came to light, so that times never go back.
func (c *rowWriter) entry(e *entry) {
	if c.w == nil {
		return
	}
	signal, aspect, _ := e.source()
	message := e.Message
	if e.kind == kindNearMiss || e.kind == kindDataFault {
		message = "at " + Metres(e.PositionM) + ": " + message
	} else if e.advice.text != "" {
		message = e.Message + ". " + e.advice.text
	}
	cells := c.row[len(stepColumns):]
	copy(cells, []string{e.kind, e.rule(), inert(signal), aspect, inert(message)})
	c.write()
	clear(cells)
}

func (c *rowWriter) settle() {
	if c.owed {
		c.write()
	}
}

func (c *rowWriter) write() {
	_ = c.w.Write(c.row) // The writer keeps its first error for flush.
	c.owed = false
}

func (c *rowWriter) flush() error {
	if c.w == nil {
		return nil
	}
	c.settle()
	c.w.Flush()
	return c.w.Error()
}

func (c *rowWriter) number(v float64, decimals int) string {
	s := strconv.FormatFloat(rounded(v, decimals), 'f', -1, 64)
	if c.decimalComma {
		return strings.Replace(s, ".", ",", 1)
	}
	return s
}

// formulaStart matches where a spreadsheet could see a formula begin: at the
// start of a cell, or after a separator that it splits at if set to another locale.
var formulaStart = regexp.MustCompile(`(^[\s\p{Z}"]*|[,;]"*)([=+\-@＝＋－＠])`)

// inert makes a user's text a cell that no spreadsheet will run.
func inert(s string) string { return formulaStart.ReplaceAllString(text.Printable(s), "$1'$2") }
