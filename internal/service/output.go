package service

import (
	"fmt"
	"math"
	"strings"
	"time"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/wire"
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

// output is what a train has yet to say, and the buffers that it says it with.
type output struct {
	events    []*pb.Event
	errors    []string
	ended     bool
	statusSeq uint64
	eventSeq  uint64
	statusAt  instant
	published command

	status   pb.Status
	stamp    pb.Stamp
	reply    pb.Reply
	decision wire.DecisionEncoder
	buffer   []byte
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
	d := t.trip.decision
	t.addEvent(&supervisor.Event{Kind: kind, TimeS: d.TimeS, PositionM: d.PositionM, SpeedKmh: d.SpeedKmh, Message: text})
}

func (t *train) addEvent(e *supervisor.Event) {
	m := wire.FromEvent(e)
	m.TrainId, m.Session = t.id, t.trip.session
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

// fillStatus returns the next Status, which is valid until the next call.
func (t *train) fillStatus(now instant) *pb.Status {
	o, p := &t.out, t.trip
	m := &o.status
	o.statusSeq++
	m.TrainId, m.Session, m.Seq, m.Ended = t.id, p.session, o.statusSeq, o.ended
	m.Decision = o.decision.Decision(p.decision)
	m.SentUnixUs, m.ValidForS = t.service.unixUS(now), statusValidFor.Seconds()
	if t.lease != nil {
		m.ValidForS = min(m.ValidForS, max(t.lease.Remaining(), 0).Seconds())
	}
	m.OdometryStamp, m.Clock = wire.SetStamp(&o.stamp, p.odometry.stamp), pb.Clock_CLOCK_WALL
	if t.service.config.Clock == Sim {
		m.Clock = pb.Clock_CLOCK_SIM
	}
	m.TrainName, m.TrainMaxKmh, m.TrainLengthM = p.train.GetName(), p.train.GetMaxKmh(), p.train.GetLengthM()
	return m
}

// respond answers m if it is a request, and publishes the Status and the events.
func (t *train) respond(m *message, now instant) {
	s, o := t.service, &t.out
	status, command := t.fillStatus(now), commandOf(t.trip.decision)
	for _, e := range o.events {
		e.SentUnixUs = status.SentUnixUs
	}
	answered := m != nil && wire.MayReplyTo(m.replyTo)
	if answered {
		o.reply.Status, o.reply.Events, o.reply.Error = status, o.events, strings.Join(o.errors, "; ")
		t.send(m.replyTo, &o.reply, wire.IsJSON(m.data))
	} else if m != nil && m.replyTo != "" {
		t.reject(fmt.Sprintf("no reply goes to %.80q: a reply subject must begin with _", m.replyTo))
	}
	// Bad input is no reason to wake every listener either.
	sparing := answered || len(o.errors) > 0
	changed := command != o.published || len(o.events) > len(o.errors)
	if !sparing || changed || now-o.statusAt >= lockstepStatusEvery {
		t.send(t.statusSubject, status, false)
		o.statusAt, o.published = now, command
	}
	for _, e := range o.events {
		if e.Seq != 0 {
			s.publishEvent(e, now)
		}
	}
	o.events, o.errors, o.reply.Events = nil, nil, nil
	if m != nil {
		s.metrics.decisionTime.Observe((s.now() - m.arrived).Seconds())
	}
}

// maxKeptBuffer keeps one long reply from costing its train memory for good.
const maxKeptBuffer = 4 << 10

func (t *train) send(subject string, m proto.Message, asJSON bool) {
	var data []byte
	var err error
	if asJSON {
		data, err = wire.Marshal(m, true)
	} else if data, err = (proto.MarshalOptions{}).MarshalAppend(t.out.buffer[:0], m); cap(data) <= maxKeptBuffer {
		t.out.buffer = data
	}
	t.service.publish(subject, data, err)
}

// answer replies for no train in particular.
func (s *Service) answer(m *message, reply proto.Message) {
	if wire.MayReplyTo(m.replyTo) {
		data, err := wire.Marshal(reply, wire.IsJSON(m.data))
		s.publish(m.replyTo, data, err)
	}
}

func (s *Service) refuseForLoad(m *message, why string) {
	if m.topic == wire.TopicOutlook {
		s.answer(m, &pb.Outlook{Error: why})
		return
	}
	s.metrics.flooded.Inc()
	if m.replyTo != "" {
		s.answer(m, &pb.Reply{Error: why})
	}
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

func (s *Service) publish(subject string, data []byte, encodingErr error) {
	if encodingErr != nil {
		s.log.Error("cannot encode an output", zap.String("subject", subject), zap.Error(encodingErr))
	}
	if encodingErr != nil || s.conn.Publish(subject, data) != nil {
		s.metrics.unsent.Inc()
	}
}
