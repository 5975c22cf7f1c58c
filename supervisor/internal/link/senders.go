package link

import (
	"fmt"
	"math/bits"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

const (
	// maxSenders bounds the senders remembered. The one silent longest makes room.
	maxSenders = 16
	// MaxNameBytes bounds every name in an input.
	MaxNameBytes = 256
)

// Stamp numbers a message. See supervisor.Stamp.
type Stamp struct {
	Source       string
	Session, Seq uint64
}

// Channel tells who sends a message, and what it means to lose one.
type Channel uint8

// Codes and infill come by the Rails and are repeated, so a loss does no harm.
// Balises speak once.
const (
	Train Channel = iota
	Rails
	Balises
)

type sender struct {
	name                    string
	trackside, sendsBalises bool
	session, seq            uint64
	lastS                   float64
	// anew says that a snapshot has been resumed, so its next message may have any number.
	anew bool
	// missing has bit n set while message seq-1-n has not come. One that falls
	// more than 64 behind can no longer be made good.
	missing uint64
	gapEnds part.Deadline
}

// find returns a sender, and whether it was known before.
func (l *Link) find(name string, trackside bool) (*sender, bool) {
	oldest := 0
	for i := range l.senders {
		s := &l.senders[i]
		if s.trackside == trackside && s.name == name {
			return s, true
		}
		if s.lastS < l.senders[oldest].lastS {
			oldest = i
		}
	}
	if len(l.senders) < maxSenders {
		oldest, l.senders = len(l.senders), append(l.senders, sender{})
	}
	l.senders[oldest] = sender{name: name, trackside: trackside}
	return &l.senders[oldest], false
}

// ForgetSenders lets every sender begin at any number. A gap that is still open counts as a loss.
func (l *Link) ForgetSenders() {
	for i := range l.senders {
		l.senders[i].anew = true
	}
}

// Overtaken reports whether a trackside message just admitted came after a later one.
func (l *Link) Overtaken(stamp Stamp) bool {
	if stamp.Seq == 0 {
		return false
	}
	s, _ := l.find(stamp.Source, true)
	return stamp.Seq < s.seq
}

// Admit reports whether a message is new, and notes any gap before it.
func (l *Link) Admit(what string, stamp Stamp, channel Channel) bool {
	if stamp.Seq == 0 {
		return true
	}
	if len(stamp.Source) > MaxNameBytes {
		l.Refuse(what, channel, fmt.Sprintf("the source's name is longer than %d bytes", MaxNameBytes))
		return false
	}
	s, known := l.find(stamp.Source, channel != Train)
	s.lastS = l.Motion.NowS()
	s.sendsBalises = s.sendsBalises || channel == Balises
	switch {
	case !known:
		s.session, s.seq = stamp.Session, stamp.Seq-1
		if channel == Balises && stamp.Seq > 1 {
			l.joinedLate = l.After(l.Params.MessageDelayS)
		}
	case s.anew:
		l.giveUpOn(s)
		s.session, s.seq, s.anew = stamp.Session, stamp.Seq-1, false
	case stamp.Session < s.session:
		l.Reject(what, fmt.Sprintf("it is stale: session %d has given way to %d", stamp.Session, s.session))
		return false
	case stamp.Session > s.session:
		l.giveUpOn(s)
		s.session, s.seq = stamp.Session, 0
	}
	if stamp.Seq <= s.seq {
		return l.admitLate(what, s, stamp.Seq, channel)
	}
	l.advance(s, stamp.Seq)
	return true
}

// admitLate takes a message that was overtaken. Only a balise is still of use.
func (l *Link) admitLate(what string, s *sender, seq uint64, channel Channel) bool {
	bit := uint64(1) << (s.seq - 1 - seq) // 0 for the newest, and beyond the window
	if s.missing&bit == 0 {
		l.Reject(what, fmt.Sprintf("number %d is a duplicate, or stale", seq))
		return false
	}
	s.missing &^= bit
	s.gapEnds.Running = s.missing != 0
	if channel != Balises {
		l.Reject(what, fmt.Sprintf("number %d is stale: %d came before it", seq, s.seq))
	}
	return channel == Balises
}

func (l *Link) advance(s *sender, seq uint64) {
	step := seq - s.seq
	forgotten := uint64(bits.LeadingZeros64(s.missing)) < step
	s.missing, s.seq = s.missing<<step|(1<<(step-1)-1), seq
	if step > 1 {
		l.Noticef(rule.InputLost, "%d missing before message %d of source %q", step-1, seq, s.name)
		if !s.gapEnds.Running {
			s.gapEnds = l.After(l.Params.MessageDelayS)
		}
	}
	if forgotten {
		l.giveUpOn(s)
	}
}

// giveUpOn stops waiting for a sender's missing messages.
func (l *Link) giveUpOn(s *sender) {
	if s.gapEnds.Running && s.sendsBalises {
		l.LoseTrack(fmt.Sprintf("a message of trackside source %q never came", s.name))
	}
	s.missing, s.gapEnds = 0, part.Deadline{}
}
