// Package tail prints the messages on the bus, for people or as JSON.
package tail

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/analysis/report"
	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// Options say what to print.
type Options struct {
	// TrainID is empty for every train.
	TrainID string
	// OutputsOnly leaves the inputs alone, for a role that may not read them.
	OutputsOnly bool
	// All prints the routine messages too. JSON always does.
	All, JSON bool
	// Records prints the stored records in place of the live messages: those of the last
	// Since if that is set, and with Follow also those still to come.
	Records, Follow bool
	Since           time.Duration
}

// Run prints to out until the context ends. What befalls the link goes to notes.
func Run(ctx context.Context, server bus.Options, o Options, out, notes io.Writer) error {
	trainID, topic := wire.AnyTrain, wire.AllTopics
	if o.TrainID != "" {
		if err := wire.CheckTrainID(o.TrainID); err != nil {
			return err
		}
		trainID = o.TrainID
	}
	if o.OutputsOnly {
		topic = wire.AllOutputs
	}
	conn, err := bus.Connect(server, "vialibera tail", nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { fmt.Fprintln(notes, "lost the broker; trying again") }),
		nats.ReconnectHandler(func(*nats.Conn) { fmt.Fprintln(notes, "reconnected") }),
		bus.OnFailedReconnect(func(err error) { fmt.Fprintln(notes, "cannot reconnect:", err) }),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // The calls below return these.
	)
	if err != nil {
		return err
	}
	defer conn.Close()
	if o.Records {
		return printRecords(ctx, conn, o, out)
	}
	sub, err := conn.SubscribeSync(wire.Subject(trainID, topic))
	if err != nil {
		return err
	}
	if err := errors.Join(conn.Flush(), conn.LastError()); err != nil {
		return fmt.Errorf("%w (a narrower role needs --train-id or --outputs)", err)
	}
	fmt.Fprintf(notes, "listening to %s at %s\n", sub.Subject, bus.Redact(conn.ConnectedUrl()))

	p := newPrinter(o)
	for {
		msg, err := sub.NextMsgWithContext(ctx)
		switch {
		case ctx.Err() != nil:
			return nil
		case errors.Is(err, nats.ErrSlowConsumer):
			fmt.Fprintln(notes, "messages were skipped: they come faster than they can be printed")
		case err != nil:
			return err
		default:
			if _, err := io.WriteString(out, p.line(msg.Subject, msg.Data, time.Now())); err != nil {
				return err
			}
		}
	}
}

const (
	// routineEvery spaces the routine messages of one subject while nothing changes.
	routineEvery = 2 * time.Second
	maxSubjects  = 50_000
)

type printer struct {
	Options
	shown map[string]shown
}

type shown struct {
	gist string
	at   time.Time
}

func newPrinter(o Options) *printer { return &printer{o, map[string]shown{}} }

// line returns what to print for a message, which may be nothing.
func (p *printer) line(subject string, data []byte, now time.Time) string {
	trainID, topic, _ := wire.ParseSubject(subject)
	if topic == wire.TopicJSONStatus {
		return "" // It repeats the Status just printed.
	}
	m, err := decode(topic, data)
	if p.JSON {
		return jsonLine(subject, m, err, now)
	}
	if err == nil && !p.All && !p.due(subject, m, now) {
		return ""
	}
	var body string
	if err != nil {
		body = "unreadable: " + err.Error()
	} else {
		body = describe(m)
	}
	label := string(topic[strings.LastIndex(string(topic), ".")+1:])
	layout := "15:04:05.000"
	if p.Records {
		layout = time.DateOnly + " " + layout
	}
	return text.Printable(fmt.Sprintf("%s  %s  %-12s  %s", now.Format(layout), trainID, label, body)) + "\n"
}

func decode(topic wire.Topic, data []byte) (proto.Message, error) {
	m := wire.NewMessage(topic)
	switch topic {
	case "game.frame":
		m = new(pb.GameFrame)
	case wire.TopicRestore, "game.restore":
		m = new(pb.Snapshot)
	case wire.TopicSnapshot, "game.save":
		m = new(pb.SnapshotRequest)
	case wire.TopicAskStatus:
		m = new(pb.StatusRequest)
	default:
	}
	if m == nil {
		return nil, fmt.Errorf("no such subject as %.80q", topic)
	}
	_, err := wire.Unmarshal(data, m)
	return m, err
}

func (p *printer) due(subject string, m proto.Message, now time.Time) bool {
	gist, routine := gistOf(m)
	if !routine {
		return true
	}
	if last, ok := p.shown[subject]; ok && last.gist == gist && now.Sub(last.at) < routineEvery {
		return false
	}
	if len(p.shown) >= maxSubjects {
		clear(p.shown)
	}
	p.shown[subject] = shown{gist, now}
	return true
}

// gistOf returns the part of a routine message whose change is worth a line.
func gistOf(m proto.Message) (gist string, routine bool) {
	switch m := m.(type) {
	case *pb.Status:
		return fmt.Sprint(m.Session, state(m), m.Decision.GetTarget().GetRule(), m.Decision.GetTarget().GetKmh()), true
	case *pb.Code:
		return m.Code.String(), true
	case *pb.Step:
		return m.Code.GetCode().String(), m.Train == nil && len(m.Balises) == 0 && m.Driver == nil
	case *pb.Infill:
		return m.Aspect.String(), true
	case *pb.Odometry, *pb.Pulses, *pb.OutlookRequest, *pb.SnapshotRequest, *pb.StatusRequest, *pb.GameFrame:
		return "", true
	}
	return "", false
}

func describe(m proto.Message) string {
	switch m := m.(type) {
	case *pb.Snapshot:
		return fmt.Sprintf("a snapshot of %d bytes", len(m.Snapshot))
	case *pb.Event:
		return report.Remark(wire.ToEvent(m))
	case *pb.Status:
		d := wire.ToDecision(m.Decision)
		line := fmt.Sprintf("%s  %.0f km/h, permitted %.0f", text.Metres(d.PositionM), d.SpeedKmh, d.PermittedKmh)
		if d.HasTarget {
			line += fmt.Sprintf(", %.0f in %s", d.Target.Kmh, text.Metres(d.TargetDistanceM))
		}
		return line + "  " + state(m)
	}
	const longest = 300
	return text.Shorten(string(compactJSON(m)), longest)
}

func state(m *pb.Status) string {
	d := wire.ToDecision(m.Decision)
	words := []string{d.Mode.String(), "brake " + d.Brake.String()}
	if d.Brake == supervisor.BrakeEmergency {
		words[1] = "EMERGENCY BRAKE"
	}
	if d.Rule != supervisor.RuleNone {
		words[1] += " (" + d.Rule.String() + ")"
	}
	for _, sign := range []struct {
		lit  bool
		word string
	}{
		{d.Warning, "WARNING"}, {d.RSC, "code " + d.Code.String()}, {d.AcknowledgeDue, "RIC due"}, {d.CanRearm, "RF will rearm"},
		{d.NeedsTrain, "needs train data"}, {d.NeedsTrack, "needs trackside data"}, {m.Ended, "ended"},
	} {
		if sign.lit {
			words = append(words, sign.word)
		}
	}
	return strings.Join(words, ", ")
}

// compactJSON takes out the spaces that protojson scatters to keep its output from being relied on.
func compactJSON(m proto.Message) []byte {
	var compact bytes.Buffer
	data, err := wire.Marshal(m, true)
	if err != nil || json.Compact(&compact, data) != nil {
		return []byte("null")
	}
	return compact.Bytes()
}

func jsonLine(subject string, m proto.Message, cause error, now time.Time) string {
	record := struct {
		Received time.Time       `json:"received"`
		Subject  string          `json:"subject"`
		Message  json.RawMessage `json:"message,omitempty"`
		Error    string          `json:"error,omitempty"`
	}{Received: now.UTC(), Subject: subject}
	if cause != nil {
		record.Error = cause.Error()
	} else {
		record.Message = compactJSON(m)
	}
	line, _ := json.Marshal(record) // Every field can be encoded.
	return string(line) + "\n"
}
