package server

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

const (
	defaultOutlookM, maxOutlookM           = 4000, 100_000
	defaultOutlookPoints, maxOutlookPoints = 100, 1000
	maxQuestionBytes                       = 256
)

// receiveQuestion never admits a train: asking changes nothing.
func (s *Service) receiveQuestion(msg *nats.Msg) {
	id, topic, _ := wire.ParseSubject(msg.Subject)
	m := message{topic: topic, data: msg.Data, replyTo: msg.Reply, arrived: s.now()}
	switch {
	case !wire.MayReplyTo(m.replyTo):
	case topic == wire.TopicOutlook:
		s.routeQuestion(id, &m)
	default:
		// Questions have a subscription of their own, and could overtake the inputs sent before them.
		_ = s.conn.Barrier(func() { s.routeQuestion(id, &m) }) // It fails only on a closed connection.
	}
}

func (s *Service) routeQuestion(id string, m *message) {
	switch t := s.fleet.find(id); {
	case t != nil && len(m.data) > maxQuestionBytes:
		s.refuseMessage(m, fmt.Sprintf("the request has %d bytes; the limit is %d", len(m.data), maxQuestionBytes))
	case t != nil && t.offer(m):
	case s.config.Owner != nil:
		if !s.keepForArrival(id, m) {
			s.routeQuestion(id, m)
		}
	case s.conflict() == nil:
		s.refuseMessage(m, errNoJourney.Error())
	}
}

var errNoJourney = errors.New("no such train is supervised")

func (t *train) answerQuestion(m *message) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.holds() {
		return
	}
	t.noteHandled(m)
	answer, err := t.answerTo(m)
	if err != nil {
		t.service.refuseMessage(m, strings.ToValidUTF8(err.Error(), "\uFFFD"))
		return
	}
	t.service.answer(m, answer)
}

func (t *train) answerTo(m *message) (proto.Message, error) {
	now := t.service.now()
	if t.journey == nil && !t.named {
		return nil, errNoJourney
	}
	if t.journey == nil {
		t.resume(now)
		t.respond(nil, now)
	}
	switch m.topic {
	case wire.TopicOutlook:
		return t.outlook(m.data)
	case wire.TopicSnapshot:
		return t.snapshot(m.data)
	case wire.TopicAskStatus:
		if _, err := wire.Unmarshal(m.data, new(pb.StatusRequest)); err != nil {
			return nil, err
		}
		return &pb.Reply{Status: wire.FromStatus(new(t.nextStatus(now)))}, nil
	default:
		return nil, errors.New("no such subject; questions go to ask.{outlook,status,snapshot}")
	}
}

func (t *train) outlook(question []byte) (*pb.Outlook, error) {
	var request pb.OutlookRequest
	if _, err := wire.Unmarshal(question, &request); err != nil {
		return nil, err
	}
	distanceM, points := cmp.Or(request.DistanceM, defaultOutlookM), cmp.Or(request.Points, defaultOutlookPoints)
	switch {
	case !(distanceM > 0 && distanceM <= maxOutlookM):
		return nil, fmt.Errorf("distance_m is %v; it must be above 0 and at most %d", distanceM, maxOutlookM)
	case points < 2 || points > maxOutlookPoints:
		return nil, fmt.Errorf("points is %d; it must be from 2 to %d", points, maxOutlookPoints)
	}
	j := t.journey
	outlook := &pb.Outlook{Status: wire.FromStatus(new(t.nextStatus(t.service.now()))), Train: j.train}
	if !j.begun {
		return outlook, nil
	}
	for _, r := range j.supervisor.AppendRestrictions(nil) {
		outlook.Restrictions = append(outlook.Restrictions, wire.FromRestriction(r))
	}
	for i := range points {
		atM := j.decision.PositionM + distanceM*float64(i)/float64(points-1)
		outlook.Curve = append(outlook.Curve, &pb.CurvePoint{PositionM: atM, Speeds: wire.FromSpeeds(j.supervisor.SpeedsAt(atM))})
	}
	return outlook, nil
}
