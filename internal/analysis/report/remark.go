package report

import (
	"fmt"
	"strings"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/supervisor"
)

// labels are loud for what the driver must not miss, and quiet for the rest.
var labels = map[supervisor.EventKind]string{
	supervisor.EventEmergencyBrake: "EMERGENCY BRAKE",
	supervisor.EventWarning:        "WARNING",
	supervisor.EventRearmed:        "rearmed",
	supervisor.EventCause:          "further cause",
	supervisor.EventSignal:         "signal",
	supervisor.EventCode:           "code",
	supervisor.EventPassedAtStop:   "passed at stop",
	supervisor.EventMode:           "mode",
	supervisor.EventKeyAccepted:    "key",
	supervisor.EventKeyRefused:     "key refused",
	supervisor.EventRejected:       "input rejected",
	supervisor.EventNotice:         "notice",
}

// Remark words an event as an instructor would, in one line that is safe to
// print on a terminal:
//
//	3 100 m  EMERGENCY BRAKE  37 km/h, limit 30: the last 200 m before signal 1 (approach-speed)
func Remark(e supervisor.Event) string {
	return fmt.Sprintf("%s  %s  %s", text.Metres(e.PositionM), label(e.Kind), withRule(e.Message, e.Rule.String()))
}

// AlignedRemark is Remark with the place and the label padded, so that the
// lines of a running log form columns.
func AlignedRemark(e supervisor.Event) string {
	return aligned(e.PositionM, label(e.Kind), withRule(e.Message, e.Rule.String()))
}

// remarkIndent puts a further line under an aligned remark's message.
var remarkIndent = strings.Repeat(" ", len(aligned(0, "", "")))

func aligned(positionM float64, label, message string) string {
	return fmt.Sprintf("%9s  %-15s  %s", text.Metres(positionM), label, message)
}

func label(kind supervisor.EventKind) string {
	if name, ok := labels[kind]; ok {
		return name
	}
	return kind.String()
}

func withRule(message, rule string) string {
	message = text.Printable(message)
	if rule == "" {
		return message
	}
	return message + " (" + rule + ")"
}
