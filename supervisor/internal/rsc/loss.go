package rsc

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// This file implements code-lost and code-trip. While the receiver is on, and the train
// has surely not left its coded zone, the want of a code has these effects:
//
//   - Code 75 that ends where the train may be passing a signal trips it at once, unless SR is armed.
//   - Any other code that has ended for code_loss_s brakes it. So does a first code that is late.
//   - There is no brake on a diverging route that was expected to have no code. Its speed holds.
//   - There is no brake for a train that is on sight or tripped.

// superviseSilence runs at each step in which the receiver is on, there is no code,
// and the train has surely not left its coded zone. A code has ended when AC is
// received, or when it has not been repeated for code_repeat_s; see pickup.refresh.
func (r *Receiver) superviseSilence() {
	// A train on sight is in a section that may be occupied, where no code is to be expected.
	excused := r.Runs.OnSight() || r.Brake.Tripped()
	if r.state == receiving {
		r.becomeInterrupted()
		// A train on sight is tripped at a stop signal by that signal's balise. With codes alone
		// there is no balise, so there the end of 75 trips it even on sight.
		onlyGuard := r.Alone() && r.codeIsOfThisSection() && !r.Brake.Tripped()
		if r.code == codes.Code75 && (!excused || onlyGuard) && r.mayBeAtSignal() {
			r.passEndOf75()
			excused = true
		}
	}
	switch {
	case r.state == uncodedRoute:
		// The time for a first code will run from the end of the route.
		r.lossDeadline = r.firstCodeDue()
	case r.entersUncodedRoute(excused):
		r.becomeUncodedRoute()
	case r.state == lost && r.Brake.Holds(rule.CodeLost, brake.UntilCleared):
		// The brake holds until a code returns or the train stands. It then goes on sight.
		if r.Motion.Standing() {
			r.becomeAwaiting(r.lossDeadline)
			if !excused {
				r.Runs.GoOnSight(rule.CodeLost)
			}
		}
	case excused:
		r.becomeAwaiting(r.firstCodeDue())
	case r.Overdue(r.lossDeadline):
		r.becomeLost()
	}
}

// firstCodeDue allows a first code the time of a decoding, as well as that of a loss.
func (r *Receiver) firstCodeDue() part.Deadline {
	return part.Deadline{AtS: r.Motion.NowS() + r.Params.DecodeHoldS + r.Params.CodeLossS, Running: true}
}

func (r *Receiver) becomeAwaiting(lossDeadline part.Deadline) {
	r.state, r.code, r.lossDeadline = awaiting, codes.AC, lossDeadline
	r.Brake.Clear(rule.CodeLost)
}

// becomeInterrupted begins the time for which a loss is tolerated.
func (r *Receiver) becomeInterrupted() {
	r.state, r.lossDeadline = interrupted, r.After(r.Params.CodeLossS)
	r.logCode(codes.AC)
	// With codes alone, a code that comes back shows that the train is still in the same section.
	// That is not so for a 75 that ended as its signal was passed, so that one is not remembered.
	if r.code != codes.Code75 || r.codeIsOfThisSection() && !r.Runs.Override().Running {
		r.ended = r.code
	}
}

// becomeLost brakes the train.
func (r *Receiver) becomeLost() {
	why := "no code in a coded zone"
	if r.code != codes.AC {
		why = fmt.Sprintf("code %s lost for over %v s", r.code, r.Params.CodeLossS)
	}
	r.state, r.code = lost, codes.AC
	if r.Motion.Standing() {
		r.Runs.GoOnSight(rule.CodeLost)
	}
	r.Brake.Apply(rule.CodeLost, brake.UntilCleared, why)
}

// becomeReceiving ends the brake, the speed limit or the run on sight that the missing code had caused.
// RF is then accepted on the move.
func (r *Receiver) becomeReceiving() {
	r.state = receiving
	r.endSilence()
	if r.code == codes.AC && r.Runs.OnSightBy() == rule.CodeLost {
		r.Runs.EndOnSight()
	}
}

func (r *Receiver) endSilence() {
	r.Signals.EndImposed(rule.CodeLost, r.Motion.FrontM())
	r.Brake.Clear(rule.CodeLost)
}

// mayBeAtSignal is false where the last main signal is well behind, and the next is
// surely further off than the train can run while a loss is tolerated.
func (r *Receiver) mayBeAtSignal() bool {
	next, m := r.Way.NextMain(), &r.Motion
	return next == nil || r.Pending(r.applyDeadline) || m.MaxFrontM()+float64(m.SpeedKmh()/rule.KmhPerMS*r.Params.CodeLossS) >= next.AtM
}

// passEndOf75 implements code-trip. Code 75 gives way to none where the train enters
// an occupied section, so it is tripped at once, unless SR is armed.
func (r *Receiver) passEndOf75() {
	if !r.Pending(r.Runs.Override()) {
		r.Runs.Trip(rule.CodeTrip, "code 75 gave way to none, as it does past a stop signal")
		return
	}
	r.Log(part.Notice, rule.CodeTrip, "code 75 has ended, which SR allows")
	if r.Alone() {
		// No balise will say that the signal is behind the train, so its approach speed ends here.
		r.Signals.ForgetExpected()
	}
	justPassed := r.Pending(r.applyDeadline) && r.changedOdometerM < r.Signals.Passed().MainOdometerM
	r.Runs.UseOverrideOnCode(!r.Alone() && !justPassed)
}

// entersUncodedRoute reports whether there is no code because the train is on a
// diverging route that has none. Only a 120 code, or a signal's reduced speed, tells of one.
func (r *Receiver) entersUncodedRoute(excused bool) bool {
	passed := r.Signals.Passed()
	if r.code != codes.AC {
		return r.code.Plain() == codes.Code120 && (r.Alone() || passed.RouteKmh > 0 && !r.codeIsOfThisSection())
	}
	// A first code may still be being decoded, so wait for it. A train that started
	// beyond the signal cannot tell that the route never had a code.
	sawItBegin := passed.MainOdometerM >= r.Motion.StartOdometerM()
	return passed.RouteKmh > 0 && !r.codedSection && (excused || sawItBegin && r.Overdue(r.lossDeadline))
}

// becomeUncodedRoute keeps the route's speed in force until a code returns.
func (r *Receiver) becomeUncodedRoute() {
	kmh := r.Signals.Passed().RouteKmh
	if r.Alone() {
		kmh = max(r.Signals.Expected().Next(0).Kmh, rule.LowRouteKmh)
		r.Signals.ForgetDemands()
	} else {
		r.Signals.UndoStaleCode()
	}
	r.Signals.Impose(rule.Between(rule.CodeLost, r.Motion.FrontM(), math.Inf(1), kmh, "an uncoded diverging route"))
	r.Noticef(rule.CodeLost, "an uncoded diverging route: %.0f km/h holds until a code returns", kmh)
	if r.code != codes.AC {
		r.askAcknowledgement(codes.AC)
	}
	r.state, r.code, r.ended = uncodedRoute, codes.AC, codes.AC
	r.Brake.Clear(rule.CodeLost)
}

// codeIsOfThisSection is false for a code that began before the last main signal.
func (r *Receiver) codeIsOfThisSection() bool {
	passed := r.Signals.Passed()
	return !passed.AnyMain || r.changedOdometerM >= passed.MainOdometerM
}

// EndRunOnSight is called when a run on sight ends in mid-section. Codes count again.
// If there is none, the train is still in
// the section that it entered at stop, so that is no loss, and it goes on sight.
func (r *Receiver) EndRunOnSight() {
	r.Signals.SetCodeApplied(false)
	if r.state == awaiting || r.state == interrupted || r.state == lost {
		r.Runs.GoOnSight(rule.CodeLost)
	}
}
