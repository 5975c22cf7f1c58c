package supervisor

import (
	"fmt"
	"math/bits"
)

// maxSources bounds the senders remembered; the one silent longest makes room.
const maxSources = 16

// channel tells who may send a message, and what it means to lose one.
type channel uint8

const (
	fromTrain channel = iota
	// fromRails is trackside state that is repeated, so a loss does no harm.
	fromRails
	// fromBalises is said once.
	fromBalises
)

type source struct {
	name         string
	trackside    bool
	sendsBalises bool
	session, seq uint64
	heardS       float64
	// missing has bit n set while message seq-1-n has not come. One that
	// falls more than 64 behind can no longer be made good.
	missing uint64
	gapEnds deadline
}

type sources []source

// find returns the source, and whether it had been heard before.
func (all *sources) find(name string, trackside bool) (*source, bool) {
	oldest := 0
	for i := range *all {
		src := &(*all)[i]
		if src.trackside == trackside && src.name == name {
			return src, true
		}
		if src.heardS < (*all)[oldest].heardS {
			oldest = i
		}
	}
	if len(*all) < maxSources {
		oldest = len(*all)
		*all = append(*all, source{})
	}
	(*all)[oldest] = source{name: name, trackside: trackside}
	return &(*all)[oldest], false
}

// overtaken reports whether a trackside message just admitted came after a later one.
func (all *sources) overtaken(stamp Stamp) bool {
	if stamp.Seq == 0 {
		return false
	}
	src, _ := all.find(stamp.Source, true)
	return stamp.Seq < src.seq
}

// admit reports whether a message is new, and notes any gap before it.
func (s *Supervisor) admit(what string, stamp Stamp, ch channel) bool {
	if stamp.Seq == 0 {
		return true
	}
	if len(stamp.Source) > maxNameBytes {
		s.refuse(what, ch, fmt.Sprintf("the source's name is longer than %d bytes", maxNameBytes))
		return false
	}
	src, known := s.sources.find(stamp.Source, ch != fromTrain)
	src.heardS = s.nowS
	src.sendsBalises = src.sendsBalises || ch == fromBalises
	switch {
	case !known:
		src.session, src.seq = stamp.Session, stamp.Seq-1
		if ch == fromBalises && stamp.Seq > 1 {
			s.link.joinedLate = deadlineAt(s.nowS + s.params.MessageDelayS)
		}
	case stamp.Session < src.session:
		s.reject(what, fmt.Sprintf("it is stale: session %d has given way to %d", stamp.Session, src.session))
		return false
	case stamp.Session > src.session:
		s.giveUpOn(src)
		src.session, src.seq = stamp.Session, 0
	}
	if stamp.Seq <= src.seq {
		return s.admitLate(what, src, stamp.Seq, ch)
	}
	s.advance(src, stamp.Seq)
	return true
}

// admitLate takes a message that was overtaken. Only a balise is still of use.
func (s *Supervisor) admitLate(what string, src *source, seq uint64, ch channel) bool {
	bit := uint64(1) << (src.seq - 1 - seq) // 0 for the newest, and beyond the window
	if src.missing&bit == 0 {
		s.reject(what, fmt.Sprintf("number %d is a duplicate, or stale", seq))
		return false
	}
	src.missing &^= bit
	src.gapEnds.running = src.missing != 0
	if ch != fromBalises {
		s.reject(what, fmt.Sprintf("number %d is stale: %d came before it", seq, src.seq))
	}
	return ch == fromBalises
}

func (s *Supervisor) advance(src *source, seq uint64) {
	step := seq - src.seq
	forgotten := uint64(bits.LeadingZeros64(src.missing)) < step
	src.missing = src.missing<<step | (1<<(step-1) - 1)
	src.seq = seq
	if step > 1 {
		s.noticef(RuleInputLost, "%d missing before message %d of source %q", step-1, seq, src.name)
		if !src.gapEnds.running {
			src.gapEnds = deadlineAt(s.nowS + s.params.MessageDelayS)
		}
	}
	if forgotten {
		s.giveUpOn(src)
	}
}

// giveUpOn stops waiting for a source's missing messages.
func (s *Supervisor) giveUpOn(src *source) {
	if src.gapEnds.running && src.sendsBalises {
		s.loseTrack(fmt.Sprintf("a message of trackside source %q never came", src.name))
	}
	src.missing, src.gapEnds = 0, deadline{}
}

// refuse rejects a faulty message. A balise may have been a stop signal, so to
// refuse one is to lose it.
func (s *Supervisor) refuse(what string, ch channel, cause string) {
	s.reject(what, cause)
	if ch == fromBalises {
		s.loseTrack("a trackside message could not be used: " + cause)
	}
}
