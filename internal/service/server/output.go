package server

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	statusValidFor = time.Second
	// A sender in lockstep has its reply, so others get a Status only this often.
	lockstepStatusEvery = 20 * time.Millisecond
	reportsPerSecond    = 20
	// maxErrorCauses bounds the error of one reply.
	maxErrorCauses = 4
)

// output is what a train has yet to say, and what it last said.
type output struct {
	events    []*pb.Event
	errors    []string
	ended     bool
	statusSeq uint64
	eventSeq  uint64
	statusAt  instant
	published command
}

// command is the part of a decision whose change cannot wait.
type command struct {
	brake                                        supervisor.Brake
	tractionCut, warning, acknowledge, vigilance bool
	needsTrain, needsTrack                       bool
}

func commandOf(d *supervisor.Decision) command {
	return command{d.Brake, d.TractionCut, d.Warning, d.AcknowledgeDue, d.VigilanceDue, d.NeedsTrain, d.NeedsTrack}
}

func (o *output) reset() {
	o.ended, o.statusSeq, o.eventSeq, o.statusAt = false, 0, 0, -quietFor
}

func (o *output) pending() bool { return len(o.events) > 0 }

// reportLimit keeps a flood of bad input from becoming a flood of log records.
type reportLimit struct {
	since      instant
	reported   int
	suppressed int
}

func (l *reportLimit) allow(now instant) bool {
	if now-l.since >= time.Second {
		l.since, l.reported = now, 0
	}
	if l.reported == reportsPerSecond {
		l.suppressed++
		return false
	}
	l.reported++
	return true
}

func (t *train) summariseReports(now instant) {
	if l := &t.reports; l.suppressed > 0 && now-l.since >= time.Second-tickEvery {
		t.notice(fmt.Sprintf("%d more inputs were rejected", l.suppressed))
		l.suppressed = 0
	}
}

func (t *train) reject(why string)  { t.addOwnEvent(supervisor.EventRejected, why) }
func (t *train) notice(text string) { t.addOwnEvent(supervisor.EventNotice, text) }

func (t *train) addOwnEvent(kind supervisor.EventKind, text string) {
	d := t.journey.decision
	t.addEvent(&supervisor.Event{Kind: kind, TimeS: d.TimeS, PositionM: d.PositionM, SpeedKmh: d.SpeedKmh, Message: text})
}

func (t *train) addEvent(e *supervisor.Event) {
	m := wire.FromEvent(e)
	m.TrainId, m.Session = t.id, t.journey.session
	t.out.events = append(t.out.events, m)
	if e.Kind == supervisor.EventRejected {
		t.service.metrics.rejected.Inc()
		if len(t.out.errors) < maxErrorCauses {
			t.out.errors = append(t.out.errors, m.Message)
		}
		if !t.reports.allow(t.service.now()) {
			return // Without a number it goes in the reply only.
		}
	}
	t.out.eventSeq++
	m.Seq = t.out.eventSeq
}

// nextStatus numbers a Status.
func (t *train) nextStatus(now instant) wire.Status {
	j := t.journey
	t.out.statusSeq++
	status := wire.Status{
		TrainID: t.id, Session: j.session, Seq: t.out.statusSeq, Decision: j.decision, Ended: t.out.ended, Train: j.train,
		SentUnixUS: t.service.unixUS(now), ValidForS: statusValidFor.Seconds(), OdometryStamp: j.odometry.stamp, Clock: pb.Clock_CLOCK_WALL,
	}
	if t.lease != nil {
		status.ValidForS = min(status.ValidForS, max(t.lease.Remaining(), 0).Seconds())
	}
	if t.service.config.Clock == Sim {
		status.Clock = pb.Clock_CLOCK_SIM
	}
	return status
}

var buffers = sync.Pool{New: func() any { return new(wire.Buffer) }}

// respond answers m if it is a request, and publishes the Status and the events.
func (t *train) respond(m *message, now instant) {
	s, o := t.service, &t.out
	buffer := buffers.Get().(*wire.Buffer)
	defer buffers.Put(buffer)
	status, command := t.nextStatus(now), commandOf(t.journey.decision)
	reply, encoded := (*buffer)[:0].Reply(&status)
	*buffer = reply

	answered := m != nil && wire.MayReplyTo(m.replyTo)
	switch {
	case answered && !o.pending() && !wire.MayBeJSON(m.data):
		s.publish(m.replyTo, reply, nil)
	case answered:
		for _, e := range o.events {
			e.SentUnixUs = status.SentUnixUS
		}
		s.answer(m, &pb.Reply{Status: wire.FromStatus(&status), Events: o.events, Error: strings.Join(o.errors, "; ")})
	case m != nil && m.replyTo != "":
		t.reject(fmt.Sprintf("no reply goes to %.80q: a reply subject must begin with _", m.replyTo))
	}
	// An unchanged Status is published less often when the sender has it in a reply, or
	// when the input was refused, so that neither floods every listener.
	throttled := answered || len(o.errors) > 0
	changed := command != o.published || len(o.events) > len(o.errors)
	if !throttled || changed || now-o.statusAt >= lockstepStatusEvery {
		s.publish(t.statusSubject, encoded, nil)
		o.statusAt, o.published = now, command
		if s.config.JSONStatus {
			data, err := wire.Marshal(wire.FromStatus(&status), true)
			s.publish(wire.Subject(t.id, wire.TopicJSONStatus), data, err)
		}
	}
	for _, e := range o.events {
		if e.Seq != 0 {
			s.publishEvent(e, now)
		}
	}
	o.events, o.errors = nil, nil
	t.journey.record()
}

// answer replies in the form that the request had.
func (s *Service) answer(m *message, reply proto.Message) {
	if wire.MayReplyTo(m.replyTo) {
		data, err := wire.Marshal(reply, wire.IsJSON(m.data))
		s.publish(m.replyTo, data, err)
	}
}

// refuseMessage answers with an error alone, in the message that the sender expects.
func (s *Service) refuseMessage(m *message, why string) {
	switch m.topic {
	case wire.TopicOutlook:
		s.answer(m, &pb.Outlook{Error: why})
	case wire.TopicSnapshot:
		s.answer(m, &pb.Snapshot{Error: why})
	default:
		s.answer(m, &pb.Reply{Error: why})
	}
}

func (s *Service) refuseForLoad(m *message, why string) {
	if !m.topic.IsQuestion() {
		s.metrics.flooded.Inc()
	}
	s.refuseMessage(m, why)
}

func (s *Service) publishEvent(e *pb.Event, now instant) {
	kind := supervisor.EventKind(e.Kind)
	topic := wire.EventTopic(kind)
	subject := wire.Subject(e.TrainId, topic)
	e.SentUnixUs = s.unixUS(now)
	data, err := proto.Marshal(e)
	s.publish(subject, data, err)
	if s.config.Sink != nil {
		s.config.Sink(subject, e)
	}

	level := zap.DebugLevel
	switch {
	case topic == wire.TopicIntervention:
		s.metrics.interventions.WithLabelValues(kind.String(), e.Rule).Inc()
		level = zap.InfoLevel
	case kind == supervisor.EventRejected:
		level = zap.WarnLevel
	}
	if entry := s.log.Check(level, kind.String()); entry != nil {
		rule := zap.Skip()
		if e.Rule != "" {
			rule = zap.String("rule", e.Rule)
		}
		entry.Write(zap.String("train", e.TrainId), rule, zap.Float64("position_m", math.Round(e.PositionM)), zap.String("why", e.Message))
	}
}

// publish takes the error of encoding the data too.
func (s *Service) publish(subject string, data []byte, err error) {
	if err != nil {
		s.log.Error("cannot encode an output", zap.String("subject", subject), zap.Error(err))
		s.metrics.unsent.Inc()
		return
	}
	s.outbox.publish(subject, data)
}
