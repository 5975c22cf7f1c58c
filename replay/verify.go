package replay

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/supervisor"
)

// Result is what Verify found.
type Result struct {
	// Matched counts the steps whose outputs came out as recorded.
	Matched uint64
	// Differences are those of the step after them, where Verify stopped. That
	// step's input had the time TimeS.
	Differences []Difference
	TimeS       float64
	// Unchecked counts the steps that follow missing ones. Their checksums hold,
	// but the state that led to their outputs cannot be had again.
	Unchecked uint64
	// OtherRules says that the journal was recorded under another revision of the
	// rules, so that a difference may be a correction.
	OtherRules bool
}

// Difference is one field of an output that did not come out as recorded.
type Difference struct {
	// Field is named as on the wire, such as "speeds.permitted_kmh" or "events[0].rule".
	Field         string
	Recorded, Now string
}

// Verify runs a journal's inputs through a new supervisor, and compares every
// decision and event exactly, but for the wording of messages. It stops at the first
// step that differs. On damage it returns the result so far, with the error.
func Verify(r *Reader) (Result, error) {
	result := Result{OtherRules: r.Header().RulesRevision != journal.RulesRevision}
	s, err := supervisor.New(r.Header().Params)
	if err != nil {
		return result, fmt.Errorf("the journal's parameters: %w", err)
	}
	var c comparer
	for {
		step, err := r.Next()
		switch {
		case errors.Is(err, io.EOF):
			return result, nil
		case err != nil:
			return result, err
		case r.Missing() > 0:
			result.Unchecked++
			continue
		}
		if err := r.Load().Apply(s); err != nil {
			return result, fmt.Errorf("step %d: %w", result.Matched+1, err)
		}
		if c.decisions(&step.Decision, s.Step(&step.Input)); len(c.found) > 0 {
			result.Differences, result.TimeS = c.found, step.Input.TimeS
			return result, nil
		}
		result.Matched++
	}
}

// comparer compares outputs in their wire form, which is all that a journal keeps
// of them, and has the names that users know.
type comparer struct {
	recorded, now wire.Buffer
	found         []Difference
}

func (c *comparer) decisions(recorded, now *supervisor.Decision) {
	if c.recorded, c.now = c.recorded[:0].Decision(recorded), c.now[:0].Decision(now); !bytes.Equal(c.recorded, c.now) {
		c.messages("", wire.FromDecision(recorded), wire.FromDecision(now))
	}
	for i := range max(len(recorded.Events), len(now.Events)) {
		name := "events[" + strconv.Itoa(i) + "]"
		if i >= len(recorded.Events) || i >= len(now.Events) {
			c.found = append(c.found, Difference{name, describeEvent(recorded.Events, i), describeEvent(now.Events, i)})
			continue
		}
		a, b := wire.FromEvent(&recorded.Events[i]), wire.FromEvent(&now.Events[i])
		a.Message, b.Message = "", ""
		c.messages(name+".", a, b)
	}
}

func describeEvent(events []supervisor.Event, i int) string {
	if i >= len(events) {
		return absent
	}
	return fmt.Sprintf("%s %q", events[i].Kind, events[i].Message)
}

const absent = "absent"

func (c *comparer) messages(prefix string, recorded, now proto.Message) {
	if proto.Equal(recorded, now) {
		return
	}
	a, b := recorded.ProtoReflect(), now.ProtoReflect()
	fields := a.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		name := prefix + field.TextName()
		if field.Message() != nil && a.Has(field) && b.Has(field) {
			c.messages(name+".", a.Get(field).Message().Interface(), b.Get(field).Message().Interface())
		} else if a.Has(field) != b.Has(field) || !a.Get(field).Equal(b.Get(field)) {
			c.found = append(c.found, Difference{name, describeField(a, field), describeField(b, field)})
		}
	}
}

func describeField(m protoreflect.Message, field protoreflect.FieldDescriptor) string {
	value := m.Get(field)
	switch {
	case field.HasPresence() && !m.Has(field):
		return absent
	case field.Message() != nil:
		return "present"
	case field.IsList():
		items := make([]string, value.List().Len())
		for i := range items {
			items[i] = value.List().Get(i).String()
		}
		return fmt.Sprintf("%q", items)
	case field.Kind() == protoreflect.StringKind:
		return strconv.Quote(value.String())
	case field.Enum() != nil && field.Enum().Values().ByNumber(value.Enum()) != nil:
		return string(field.Enum().Values().ByNumber(value.Enum()).Name())
	}
	return value.String()
}
