package server

import (
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/wire"
)

const (
	// The subscription's own queue only ever fills if the whole process falls behind.
	pendingMessages = 256 << 10
	pendingBytes    = 64 << 20
)

// subscribe takes all of a train's inputs through one subscription, because two
// would reorder them.
func (s *Service) subscribe() error {
	ids := s.config.Trains
	if len(ids) == 0 {
		ids = []string{wire.AnyTrain}
	}
	if err := s.watchRivals(ids); err != nil {
		return err
	}
	// Inputs come first, so that an answered question means that they are being received.
	if err := s.listenToAll(ids, wire.AllInputs, s.receive); err != nil {
		return err
	}
	err := s.listenToAll(ids, wire.AllQuestions, s.receiveQuestion)
	if isDenialOf(err, wire.AllQuestions) {
		err = s.listenToAll(ids, wire.TopicOutlook, s.receiveQuestion)
	}
	return err
}

func (s *Service) listenToAll(ids []string, topic wire.Topic, handler nats.MsgHandler) error {
	for _, id := range ids {
		if err := s.listen(id, topic, handler); err != nil {
			return err
		}
	}
	if err := s.conn.Flush(); err != nil {
		return err
	}
	// The broker's refusal of a subscription is not the error of any call.
	if err := s.conn.LastError(); isDenialOf(err, topic) {
		return err
	}
	return nil
}

func isDenialOf(err error, subscription wire.Topic) bool {
	return errors.Is(err, nats.ErrPermissionViolation) && strings.Contains(err.Error(), "Subscription") && strings.Contains(err.Error(), "."+string(subscription)+`"`)
}

func (s *Service) listen(trainID string, topic wire.Topic, handler nats.MsgHandler) error {
	sub, err := s.conn.Subscribe(wire.Subject(trainID, topic), handler)
	if err != nil {
		return err
	}
	s.inputs = append(s.inputs, sub)
	return sub.SetPendingLimits(pendingMessages, pendingBytes)
}

// settle returns once every message that the broker has sent so far has been given to its train.
func (s *Service) settle() error {
	if err := s.conn.FlushTimeout(settleFor); err != nil {
		return err
	}
	// A question waits behind a barrier of its own, which the second one here follows.
	for range 2 {
		passed := make(chan struct{})
		if err := s.conn.Barrier(func() { close(passed) }); err != nil {
			return err
		}
		select {
		case <-passed:
		case <-time.After(settleFor):
			return errors.New("the service is too far behind its inputs")
		}
	}
	return nil
}

func (s *Service) disconnected(_ *nats.Conn, err error) {
	if !s.closing.Load() {
		s.losses.Add(1)
		s.log.Error("lost the broker; trains brake as their commands expire", zap.Error(err))
	}
}

func (s *Service) reconnectFailed(err error) {
	s.log.Error("cannot reconnect to the broker; trying again", zap.Error(err))
}

func (s *Service) reconnected(conn *nats.Conn) {
	s.denied.Store(nil)
	s.metrics.reconnects.Inc()
	s.log.Info("reconnected to the broker", zap.String("url", bus.Redact(conn.ConnectedUrl())))
}

func (s *Service) linkFault(_ *nats.Conn, sub *nats.Subscription, err error) {
	switch {
	case errors.Is(err, nats.ErrSlowConsumer) && strings.HasSuffix(sub.Subject, string(wire.AllInputs)):
		s.losses.Add(1)
		s.metrics.overruns.Inc()
	// A role that was written for an earlier release has neither, and can do without them.
	case isDenialOf(err, wire.AllOutputs), isDenialOf(err, wire.AllQuestions):
		s.log.Warn("without out.> a second service goes unnoticed, and without ask.* only outlooks are answered", zap.Error(err))
		return
	// Any sender can name an inbox that is denied to us, so that says nothing of our health.
	case errors.Is(err, nats.ErrPermissionViolation) && !strings.Contains(err.Error(), `to "_`):
		s.denied.Store(&denial{err, s.now()})
	}
	s.log.Error("fault on the link to the broker", zap.Error(err))
}

func (s *Service) closed(conn *nats.Conn) {
	if !s.stopping.Load() {
		s.failed <- errors.Join(errors.New("the broker has closed the connection for good"), conn.LastError())
	}
}
