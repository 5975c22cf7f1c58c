// Package link implements input-lost: it watches the health of the inputs, and
// brakes a train that the supervisor can no longer follow.
package link

import (
	"fmt"

	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
)

// Link is the health of the inputs.
type Link struct {
	*part.Common
	Signals *signals.Memory
	Brake   *brake.Brake

	senders []sender
	// trackLost is set from the loss of a trackside message until the way is given again.
	trackLost bool
	// joinedLate runs from a first balise whose number is above 1. Earlier ones may
	// have been lost, so the way is asked for. The next balise ends the request, once
	// any that were already on their way have had time to come.
	joinedLate part.Deadline
	// toldSlide is set while a wheel slide that has been logged goes on.
	toldSlide bool
}

// Watch brakes the train if a message or the odometry is overdue.
func (l *Link) Watch() {
	for i := range l.senders {
		if s := &l.senders[i]; l.Overdue(s.gapEnds) {
			l.giveUpOn(s)
		}
	}
	m := &l.Motion
	if m.Started() && m.SilentS() > l.Params.OdometryTimeoutS+rule.TimeSlackS && !l.Brake.Holds(rule.InputLost, brake.UntilCleared) {
		l.Brake.Apply(rule.InputLost, brake.UntilCleared, fmt.Sprintf("no odometry for %.1f s", m.SilentS()))
	}
}

// NoteOdometry notes a reading, and what was impossible about it, if anything.
func (l *Link) NoteOdometry(fault string) {
	if slippery := l.Motion.Slippery(); slippery != l.toldSlide {
		if l.toldSlide = slippery; slippery {
			l.Noticef(rule.PositionDoubt, "the speed dipped as it does when wheels slide: speed and position are less sure, so the brake may come sooner")
		}
	}
	l.Brake.Clear(rule.InputLost)
	if fault != "" {
		l.LoseTrack("odometry that no train could produce: " + fault)
	}
}

// RejectStaleOdometry rejects a reading from the past. Where time comes with the
// odometry, no timeout would ever notice a clock that has gone back, so this does.
func (l *Link) RejectStaleOdometry(timeS float64) {
	nowS := l.Motion.InputTimeS()
	l.Reject("odometry", fmt.Sprintf("it is stale: its time is %v s, and it is now %v s", timeS, nowS))
	if !(nowS-timeS <= l.Params.OdometryTimeoutS) {
		l.Brake.Apply(rule.InputLost, brake.UntilCleared, "the odometry's clock has gone back")
	}
}

// Refuse rejects a faulty message. A balise may have been a stop signal, so to refuse one is to lose it.
func (l *Link) Refuse(what string, channel Channel, cause string) {
	l.Reject(what, cause)
	if channel == Balises {
		l.LoseTrack("a trackside message could not be used: " + cause)
	}
}

// LoseTrack stops the train, because what is known of the line may be wrong. The
// known limits stay, and the next main signal is taken to be at stop.
func (l *Link) LoseTrack(why string) {
	l.trackLost = true
	l.Signals.PresumeStop(rule.InputLost)
	l.Brake.Apply(rule.InputLost, brake.UntilStandstill, why)
}

// NoteBalise notes that a sound balise has come.
func (l *Link) NoteBalise() { l.joinedLate.Running = l.Pending(l.joinedLate) }

// RegainTrack notes that the trackside has given the way again.
func (l *Link) RegainTrack() { l.trackLost = false }

// TrackLost reports whether a trackside message has been lost since the way was last given.
func (l *Link) TrackLost() bool { return l.trackLost }

// NeedsTrack reports whether the trackside should give the way again.
func (l *Link) NeedsTrack() bool { return l.trackLost || l.joinedLate.Running }
