// Package rsc is the receiver of the codes in the rails (ripetizione segnali continua).
//
// It is a state machine, drawn in docs/architecture.md. Each change of state is made
// by one function, named "become" and the state. loss.go has all that happens when a code ends.
package rsc

import (
	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/special"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

type state uint8

const (
	// off: outside a coded zone, with the RSC key off. Codes are ignored.
	off state = iota
	// awaiting: there is no code, and none in force. One must come by lossDeadline.
	awaiting
	// receiving: a code is in the rails, and in force.
	receiving
	// interrupted: the code has ended, but stays in force until lossDeadline.
	interrupted
	// lost: no code came in time, and the train is braked.
	lost
	// uncodedRoute: the train is on a diverging route that has no code, as it was told to expect.
	uncodedRoute
)

// Receiver is the RSC equipment of one train.
type Receiver struct {
	*part.Common
	Way     *way.Known
	Signals *signals.Memory
	Brake   *brake.Brake
	Runs    *special.Runs

	state  state
	pickup pickup
	// The receiver is on in a zone or by its key, unless it is cut out.
	inZone, byKey, cutOut bool
	// toldOff is set once the driver has been told that a code is ignored.
	toldOff bool

	// code is the one in force. It began at changedS and changedOdometerM, and is
	// not applied to the signals ahead before applyDeadline.
	code                       codes.Code
	changedS, changedOdometerM float64
	applyDeadline              part.Deadline
	// fell says that it is stricter than the code before it.
	fell bool
	// ceilingKmh is the ceiling in force. It is 0 until a code has been applied.
	ceilingKmh float64
	// codedSection says that a code has been received since the last main signal.
	codedSection bool

	lossDeadline part.Deadline
	// ended is the code that gave way to none, and handedOver the last code of a run on
	// sight before a restart. Each is kept until another code is received.
	ended, handedOver codes.Code

	acknowledgement acknowledgement
}

// On reports whether the receiver is on.
func (r *Receiver) On() bool { return r.state != off }

// Code is the one in force.
func (r *Receiver) Code() codes.Code { return r.code }

// Lamp is the code that the cab shows.
func (r *Receiver) Lamp() codes.Code {
	if r.state != receiving {
		return codes.AC
	}
	return r.code
}

// Watch runs the receiver for one step.
func (r *Receiver) Watch() {
	r.pickup.refresh(r.Common)
	r.watchZone()
	switch code := r.pickup.code; {
	case r.state == off:
		if code != codes.AC && !r.toldOff && !r.cutOut && r.Motion.Started() {
			r.toldOff = true
			r.Noticef(rule.CodedZone, "code %s is ignored: no coded zone is announced here, and the RSC key is off", code)
		}
	case code != codes.AC:
		r.receive(code)
	case !r.zoneEnding():
		r.superviseSilence()
	}
	if r.state == receiving && !r.Signals.CodeApplied() && !r.Pending(r.applyDeadline) {
		// A higher ceiling holds at once. A lower one waits for the next signal, since no train could obey it here.
		r.ceilingKmh = max(r.ceilingKmh, r.Params.CeilingKmh(r.code))
		r.Signals.ApplyCode(r.origin(), r.fell, r.Runs.Disregards(r.Way.NextMain()))
	}
}

func (r *Receiver) receive(code codes.Code) {
	r.codedSection = true
	if r.state != receiving || code != r.code {
		r.logCode(code)
	}
	if r.state != receiving {
		r.becomeReceiving()
	}
	if code == r.code {
		return
	}
	if r.Alone() {
		r.inferSection(code)
	}
	r.applyDeadline, r.handedOver = part.Deadline{}, codes.AC
	if code > r.code {
		r.withdrawAcknowledgement(code)
	} else {
		r.askAcknowledgement(code)
		// At a signal it may be the next section's code, with the signal's own message still on its way.
		if next := r.Way.NextMain(); next != nil && r.Motion.MaxFrontM() >= next.AtM {
			r.applyDeadline = r.After(r.Params.MessageDelayS)
		}
	}
	r.fell = code < r.code
	r.code, r.changedS, r.changedOdometerM = code, r.Motion.NowS(), r.pickup.odometerM
	r.Signals.NoteNewCode()
}

func (r *Receiver) origin() rule.Origin {
	return rule.Origin{Code: r.code, PositionM: r.Motion.PlaceOf(r.changedOdometerM)}
}

// LeaveSection settles, at a main signal, which section the code in force belongs to.
func (r *Receiver) LeaveSection(signalOdometerM float64) {
	r.codedSection = false
	if r.state == off {
		return
	}
	if r.changedOdometerM >= signalOdometerM && r.Motion.NowS()-r.changedS <= r.Params.MessageDelayS+rule.TimeSlackS {
		// The next section's code arrived just before this signal's message, so it was stored as
		// information about this signal. Undo that: it is about the signal after.
		r.Signals.UndoNewCode()
		r.applyDeadline = part.Deadline{}
	} else {
		// Until it has had time to change, the code is still that of the section left.
		r.applyDeadline = r.After(r.Params.DecodeHoldS)
	}
	r.Reapply()
	if kmh := r.Signals.Expected().CeilingKmh(); kmh > 0 {
		r.ceilingKmh = min(r.ceilingKmh, kmh)
	}
	if r.state == uncodedRoute {
		r.becomeAwaiting(r.lossDeadline)
	}
}

// Reapply has the code in force applied again after a signal. A code is sent all the time,
// so it is newer than the aspect just passed. That is skipped where the coded zone ends at
// the signal, because the code then says nothing of the signals beyond.
func (r *Receiver) Reapply() { r.Signals.SetCodeApplied(r.zoneEnding()) }
