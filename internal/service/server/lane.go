package server

import (
	"sync"
	"time"

	"github.com/vialibera/vialibera/internal/service/wire"
)

const (
	// All trains share the goroutine that receives inputs. One train may use a third of
	// its time, plus a burst of inlineCredit; past that, its messages are queued.
	inlineShare  = 3
	inlineCredit = time.Millisecond
	// Longer messages could keep other trains waiting while they are decoded.
	inlineBinaryBytes = 16 << 10
	inlineJSONBytes   = 2 << 10

	maxQueuedMessages = 16 << 10
	maxQueuedBytes    = 4 << 20
	// A train with a backlog this long rests as long as it works, to leave the
	// processors to the others.
	floodMessages = 64
	floodBytes    = wire.MaxMessageBytes
	longestRest   = 50 * time.Millisecond
)

// message is an input or a question, not yet decoded.
type message struct {
	topic   wire.Topic
	data    []byte
	replyTo string
	arrived instant
	// tries counts the times that a full fleet has put it off.
	tries int
}

func (m *message) size() int { return len(m.data) + len(m.topic) + len(m.replyTo) }

func (m *message) light() bool {
	return !m.topic.IsQuestion() && m.topic != wire.TopicRestore &&
		(len(m.data) <= inlineJSONBytes || len(m.data) <= inlineBinaryBytes && !wire.MayBeJSON(m.data))
}

// lane lets one goroutine at a time handle a train's messages, in order.
type lane struct {
	mu sync.Mutex
	// taken is set while a goroutine handles messages, and until a claim is settled.
	taken  bool
	closed bool
	// paidUntil is when the train's share will have covered the time that it has used.
	paidUntil instant
	// newestInHand is when the message last taken from the queue came.
	newestInHand instant
	queue        []message
	bytes        int
	questions    int
	dropped      drops
}

// drops are the messages that found the queue full.
type drops struct {
	count   int
	balises bool
}

// offer handles a message at once, queues it, or drops it. It returns false if the
// train has left the fleet.
func (t *train) offer(m *message) bool {
	l := &t.lane
	l.mu.Lock()
	if l.closed {
		l.mu.Unlock()
		return false
	}
	if !l.taken && l.paidUntil-m.arrived < inlineCredit && m.light() {
		l.taken = true
		l.mu.Unlock()
		done := t.handleTimed(m)
		l.mu.Lock()
		// The time charged is capped, because it may include a wait for a processor,
		// which says nothing of what this train costs.
		l.paidUntil = min(max(l.paidUntil, m.arrived)+inlineShare*(done-m.arrived), done+2*inlineCredit)
		t.handOn()
		l.mu.Unlock()
		return true
	}
	refusal := l.push(m)
	if !l.taken {
		t.handOn()
	}
	l.mu.Unlock()
	if refusal != "" {
		t.service.refuseForLoad(m, refusal)
	}
	return true
}

func (t *train) handleTimed(m *message) (done instant) {
	t.handle(m)
	if done = t.service.now(); !m.topic.IsQuestion() {
		t.service.metrics.decisionTime.Observe((done - m.arrived).Seconds())
	}
	return done
}

// maxQuestions keeps those who only ask from crowding out a train's inputs.
const maxQuestions = 8

func (l *lane) push(m *message) (refusal string) {
	switch {
	case m.topic.IsQuestion() && l.questions >= maxQuestions:
		return "too many questions are being asked of this train"
	case m.topic.IsQuestion():
	case len(l.queue) >= maxQueuedMessages || l.bytes+m.size() > maxQueuedBytes:
		l.dropped.count++
		l.dropped.balises = l.dropped.balises || m.topic.CarriesBalises()
		return "this train's inputs come faster than they can be handled"
	}
	l.queue = append(l.queue, *m)
	l.count(m)
	return ""
}

func (l *lane) count(m *message) {
	if l.bytes += m.size(); m.topic.IsQuestion() {
		l.questions++
	}
}

// holdsFromBefore reports whether a message that came before an instant may be unhandled.
func (l *lane) holdsFromBefore(at instant) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.taken && !l.closed && l.newestInHand <= at
}

// handOn frees the lane, or gives it to a goroutine if messages wait. The lane is locked.
func (t *train) handOn() {
	l := &t.lane
	if l.taken = len(l.queue) > 0 && !l.closed; l.taken {
		t.service.workers.Go(t.drain)
	}
}

func (t *train) drain() {
	var owed time.Duration
	for {
		m, flooded, ok := t.lane.pop()
		if !ok {
			return
		}
		began := t.service.now()
		done := t.handleTimed(&m)
		if !flooded {
			continue
		}
		if owed += done - began; owed > time.Millisecond {
			time.Sleep(min(owed, longestRest))
			owed = 0
		}
	}
}

func (l *lane) pop() (m message, flooded, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.queue) == 0 || l.closed {
		l.queue, l.taken = nil, false
		return m, false, false
	}
	m, l.queue[0], l.queue = l.queue[0], message{}, l.queue[1:]
	l.bytes, l.newestInHand = l.bytes-m.size(), m.arrived
	if m.topic.IsQuestion() {
		l.questions--
	}
	return m, len(l.queue) >= floodMessages || l.bytes >= floodBytes, true
}

func (l *lane) takeDrops() drops {
	l.mu.Lock()
	defer l.mu.Unlock()
	d := l.dropped
	l.dropped = drops{}
	return d
}

func (t *train) busy() bool {
	t.lane.mu.Lock()
	defer t.lane.mu.Unlock()
	return t.lane.taken
}

// close refuses further messages. Unless forced, it does so only if none is in hand.
func (l *lane) close(force bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = l.closed || force || !l.taken
	return l.closed
}
