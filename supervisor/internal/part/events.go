package part

import (
	"fmt"
	"math"
	"strconv"

	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// EventKind has the values of supervisor.EventKind, which explains them.
type EventKind uint8

// The kinds of event.
const (
	EmergencyBrake EventKind = iota + 1
	Warning
	Rearmed
	Cause
	Signal
	Code
	PassedAtStop
	Mode
	KeyAccepted
	KeyRefused
	Rejected
	Notice
)

// Event is one thing that happened. Its positions are on the line.
type Event struct {
	Kind                       EventKind
	Rule                       rule.Name
	TimeS, PositionM, SpeedKmh float64
	Limit                      rule.Limit
	Speeds                     rule.Speeds
	Message                    string
}

// Log reports something at the train's place. The pointer is valid until the next event.
func (c *Common) Log(kind EventKind, name rule.Name, message string) *Event {
	m := &c.Motion
	c.Events = append(c.Events, Event{
		Kind: kind, Rule: name, Message: message, TimeS: m.InputTimeS(), PositionM: m.OnLine(m.FrontM()), SpeedKmh: m.SpeedKmh(),
	})
	return &c.Events[len(c.Events)-1]
}

// Noticef reports something that a rule did.
func (c *Common) Noticef(name rule.Name, format string, args ...any) {
	c.Log(Notice, name, fmt.Sprintf(format, args...))
}

// Reject reports an input that was not used.
func (c *Common) Reject(what, cause string) { c.Log(Rejected, "", what+" not used: "+cause) }

// AcceptKey reports what a key did.
func (c *Common) AcceptKey(key string, name rule.Name, what string) {
	c.Log(KeyAccepted, name, key+": "+what)
}

// RefuseKey reports why a key did nothing.
func (c *Common) RefuseKey(key string, name rule.Name, why string) {
	c.Log(KeyRefused, name, key+" refused: "+why)
}

// OnLine returns a limit with its places converted to positions on the line.
func (c *Common) OnLine(l rule.Limit) rule.Limit {
	l.FromM, l.ToM, l.Origin = c.Motion.OnLine(l.FromM), c.Motion.OnLine(l.ToM), c.OriginOnLine(l.Origin)
	return l
}

// OriginOnLine does the same for an origin.
func (c *Common) OriginOnLine(o rule.Origin) rule.Origin {
	if o.Told() {
		o.PositionM = c.Motion.OnLine(o.PositionM)
	}
	return o
}

// SignalName names a signal in a message.
func SignalName(id string) string {
	if id == "" {
		return "the signal"
	}
	return "signal " + id
}

// Metres writes a distance with its thousands apart: "3 100 m".
func Metres(m float64) string {
	text := strconv.FormatFloat(math.Abs(m), 'f', 0, 64)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + " " + text[i:]
	}
	if m <= -1 {
		text = "-" + text
	}
	return text + " m"
}
