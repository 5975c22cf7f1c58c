// Package wire turns the supervisor's inputs and decisions into protobuf
// messages and back, and names the subjects that they travel on.
package wire

import (
	"fmt"
	"strings"

	"github.com/vialibera/vialibera/supervisor"
)

// Topic is the part of a subject after the train id.
type Topic string

// The topics. proto/vialibera/v1/step.proto gives each one's message.
const (
	TopicTrain        Topic = "in.train.data"
	TopicOdometry     Topic = "in.train.odometry"
	TopicDriver       Topic = "in.train.driver"
	TopicEnd          Topic = "in.train.end"
	TopicRestore      Topic = "in.train.restore"
	TopicSignal       Topic = "in.track.signal"
	TopicLine         Topic = "in.track.line"
	TopicInfill       Topic = "in.track.infill"
	TopicCode         Topic = "in.track.code"
	TopicPulses       Topic = "in.track.pulses"
	TopicStep         Topic = "in.step"
	TopicOutlook      Topic = "ask.outlook"
	TopicSnapshot     Topic = "ask.snapshot"
	TopicAskStatus    Topic = "ask.status"
	TopicJSONStatus   Topic = "out.status.json"
	TopicStatus       Topic = "out.status"
	TopicIntervention Topic = "out.intervention"
	TopicLog          Topic = "out.log"
)

// Wildcards, for subscribing.
const (
	AnyTrain           = "*"
	AllTopics    Topic = ">"
	AllInputs    Topic = "in.>"
	AllQuestions Topic = "ask.*"
	AllOutputs   Topic = "out.>"
)

const (
	prefix        = "vialibera.v1."
	maxTrainIDLen = 64
	// A broker refuses a protocol line over its limit, by default 4096 bytes, and
	// the client then closes for good. The sender's own broker may allow more.
	maxReplyLen = 512
)

// Subject returns the subject of a train's topic.
func Subject(trainID string, topic Topic) string { return prefix + trainID + "." + string(topic) }

// ParseSubject splits a subject. It checks neither the train id nor the topic.
func ParseSubject(subject string) (trainID string, topic Topic, ok bool) {
	rest, ours := strings.CutPrefix(subject, prefix)
	trainID, tail, split := strings.Cut(rest, ".")
	return trainID, Topic(tail), ours && split
}

// CheckTrainID refuses an id that would not stay one word in a subject or a file name.
func CheckTrainID(id string) error {
	foreign := func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && r != '-' && r != '_'
	}
	if id == "" || len(id) > maxTrainIDLen || strings.ContainsFunc(id, foreign) {
		return fmt.Errorf("train id %.80q must be 1 to %d letters, digits, - or _", id, maxTrainIDLen)
	}
	return nil
}

// MayReplyTo reports whether a reply subject is an inbox. A broker does not check
// a sender's permissions on its reply subject, so answering any other would let
// the sender publish with the service's: on inputs, outputs or JetStream's API.
func MayReplyTo(subject string) bool {
	return strings.HasPrefix(subject, "_") && len(subject) <= maxReplyLen && !strings.ContainsAny(subject, "*>")
}

// CarriesBalises reports whether a message lost on this topic may have held a
// signal or a limit that will not be repeated. An input topic that we do not know
// may be a misspelling of one that does.
func (t Topic) CarriesBalises() bool {
	switch t {
	case TopicInfill, TopicCode, TopicPulses:
		return false
	default:
		return t == TopicStep || strings.HasPrefix(string(t), "in.track.")
	}
}

// IsQuestion reports whether a message on this topic only asks, and changes nothing.
func (t Topic) IsQuestion() bool { return strings.HasPrefix(string(t), "ask.") }

// EventTopic returns the topic on which events of a kind are published.
func EventTopic(kind supervisor.EventKind) Topic {
	switch kind {
	case supervisor.EventEmergencyBrake, supervisor.EventWarning, supervisor.EventRearmed:
		return TopicIntervention
	default:
		return TopicLog
	}
}
