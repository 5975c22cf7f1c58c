package report

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// The columns are a public format: add to their end, never change them.
var (
	stepColumns = []string{
		"time_s", "position_m", "speed_kmh", "permitted_kmh", "warning_kmh", "emergency_kmh", "limit_rule",
		"target_kmh", "target_distance_m", "gradient_permille", "mode", "rsc_code", "brake", "command", "acceleration_ms2", "estimated",
	}
	entryColumns = []string{"event", "rule", "signal", "aspect", "message"}
)

// gravest orders the kinds that a row is named after when its step has several.
var gravest = []string{"emergency_brake", "warning", "passed_at_stop", kindLateBraking, kindNearMiss, "cause", "rearmed", kindDataFault, "signal", "code"}

// rowWriter writes a row for each step. It holds the last one back, to add the
// entries that come to light in it.
type rowWriter struct {
	w            *csv.Writer // nil if no CSV is wanted
	decimalComma bool
	row          []string
	// owed says that row has a step in it.
	owed bool
	// messages are those of the row's entries, and rank the place of its kind in gravest.
	messages []string
	rank     int

	assumed   Assumed
	hasLimits bool
	reverser  supervisor.Reverser
	// acceleration is the last that the train gave, if it gives any.
	acceleration string
	down         supervisor.Keys
	// received is the code in the rails, which during a loss is not the one in force.
	received codes.Code
}

func newRowWriter(o Options) rowWriter {
	if o.CSV == nil {
		return rowWriter{}
	}
	c := rowWriter{w: csv.NewWriter(o.CSV), decimalComma: o.DecimalComma, assumed: o.Assumed, hasLimits: o.RecordedLimits, reverser: supervisor.ReverserForward}
	c.w.UseCRLF = true
	if o.DecimalComma {
		c.w.Comma = ';'
	}
	c.row = append(append(c.row, stepColumns...), entryColumns...)
	if !c.assumed.Keys {
		c.row = append(c.row, "key")
	}
	if c.hasLimits {
		c.row = append(c.row, "speed_limit_kmh")
	}
	if !c.assumed.Reverser {
		c.row = append(c.row, "reverser")
	}
	// Without the byte order mark, Excel reads the file as Windows-1252.
	c.row[0] = "\ufeff" + c.row[0]
	_ = c.w.Write(c.row) // The writer keeps its first error for flush.
	clear(c.row)
	return c
}

func (c *rowWriter) step(in *supervisor.Input, d *supervisor.Decision, source Source, m *motion, permille float64) {
	if c.w == nil {
		return
	}
	if c.owed {
		c.write()
	}
	var targetKmh, targetM, gradient string
	if d.HasTarget {
		targetKmh, targetM = c.number(d.Target.Kmh, 1), c.number(d.TargetDistanceM, 1)
	}
	if finite(permille) {
		gradient = c.number(permille, 1)
	}
	if o := in.Odometry; o != nil && o.HasAcceleration {
		c.acceleration = c.number(o.AccelerationMS2, 3)
	}
	limited := d.PermittedKmh < line.MaxKmh
	copy(c.row, []string{
		c.number(d.TimeS, 3), c.number(d.PositionM, 2), c.number(d.SpeedKmh, 2),
		onlyIf(limited, c.number(d.PermittedKmh, 1)), onlyIf(limited, c.number(d.WarningKmh, 1)), onlyIf(limited, c.number(d.EmergencyKmh, 1)),
		onlyIf(limited, d.Limit.Rule.String()), targetKmh, targetM, gradient, onlyIf(!c.assumed.Modes, d.Mode.String()),
		c.code(d), bit(m.applied), commandNames[commandOf(d)], c.acceleration, bit(source.Estimated),
	})
	// The optional columns follow in the order of the header.
	optional := c.row[:len(stepColumns)+len(entryColumns)]
	if !c.assumed.Keys {
		optional = append(optional, c.pressed(in.Driver).String())
	}
	if c.hasLimits {
		optional = append(optional, onlyIf(source.LimitKmh > 0, c.number(source.LimitKmh, 2)))
	}
	if in.Driver != nil && reverserNames[in.Driver.Reverser] != "" {
		c.reverser = in.Driver.Reverser
	}
	if !c.assumed.Reverser {
		optional = append(optional, reverserNames[c.reverser])
	}
	c.row, c.owed = optional, true
}

var reverserNames = map[supervisor.Reverser]string{
	supervisor.ReverserForward: "forward", supervisor.ReverserNeutral: "neutral", supervisor.ReverserReverse: "reverse",
}

func bit(set bool) string {
	if set {
		return "1"
	}
	return "0"
}

func (c *rowWriter) code(d *supervisor.Decision) string {
	if !d.RSC {
		c.received = codes.AC
		return ""
	}
	for i := range d.Events {
		if e := &d.Events[i]; e.Kind == supervisor.EventCode {
			c.received = e.Restriction.Origin.Code
		}
	}
	return c.received.String()
}

// pressed returns the keys that go down in this step.
func (c *rowWriter) pressed(d *supervisor.Driver) (keys supervisor.Keys) {
	if d != nil {
		keys, c.down = d.Pressed(c.down), d.Hold
	}
	return keys
}

var commandNames = [...]string{commandNone: "", commandWarning: "warning", commandEmergency: "emergency"}

// maxRowMessages keeps a cell far below a spreadsheet's 32 767 characters.
const maxRowMessages = 16

// entry puts e in the row of the step in which it came to light, so that times never go back.
func (c *rowWriter) entry(e *entry) {
	if c.w == nil {
		return
	}
	rank := slices.Index(gravest, e.kind)
	if rank < 0 {
		rank = len(gravest)
	}
	// A second emergency brake repeats the step, so that a filter finds every one.
	if len(c.messages) == maxRowMessages || len(c.messages) > 0 && rank == 0 && c.rank == 0 {
		c.write()
	}
	if len(c.messages) == 0 || rank < c.rank {
		signal, aspect, _ := e.source()
		copy(c.row[len(stepColumns):], []string{e.kind, e.rule(), inert(signal), aspect})
		c.rank = rank
	}
	switch {
	case e.kind == kindNearMiss || e.kind == kindDataFault:
		c.messages = append(c.messages, "at "+text.Metres(e.PositionM)+": "+e.Message)
	case e.advice.text != "" || e.doubt != "":
		c.messages = append(c.messages, e.Message+". "+strings.TrimSpace(e.advice.text+" "+e.doubt))
	default:
		c.messages = append(c.messages, e.Message)
	}
}

func (c *rowWriter) write() {
	if len(c.messages) > 0 {
		c.row[len(stepColumns)+len(entryColumns)-1] = inert(strings.Join(c.messages, " | "))
	}
	_ = c.w.Write(c.row) // The writer keeps its first error for flush.
	clear(c.row[len(stepColumns):])
	c.messages = c.messages[:0]
}

func (c *rowWriter) flush() error {
	if c.w == nil {
		return nil
	}
	if c.owed || len(c.messages) > 0 {
		c.write()
	}
	c.owed = false
	c.w.Flush()
	return c.w.Error()
}

func (c *rowWriter) number(v float64, decimals int) string {
	s := strconv.FormatFloat(text.Rounded(v, decimals), 'f', -1, 64)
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
