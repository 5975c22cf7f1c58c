package rsc

import (
	"fmt"
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// This file has all of code-lost and code-trip.

// superviseSilence runs at each step in which the receiver is on, there is no code,
// and the train has surely not left its coded zone. A code has ended when AC is
// received, or when it has not been repeated for code_repeat_s; see pickup.refresh.
func (r *Receiver) superviseSilence() {
	// A train on sight is in a section that may be occupied, where no code is to be expected.
	excused := r.Runs.OnSight() || r.Brake.Tripped()
	if r.state == receiving {
		r.becomeInterrupted()
		// Without balises nothing else would trip a train that is on sight, so then the excuse does not count.
		if r.code == codes.Code75 && (!excused || r.Alone() && r.codeIsOfThisSection() && !r.Brake.Tripped()) {
			r.passEndOf75()
			excused = true
		}
	}
	switch {
	case r.state == uncodedRoute:
		r.lossAt = r.firstCodeDue()
	case r.entersUncodedRoute(excused):
		r.becomeUncodedRoute()
	case r.state == lost && r.Brake.Holds(rule.CodeLost, brake.UntilCleared):
		// The brake holds until a code returns or the train stands. It then goes on sight.
		if r.Motion.Standing() {
			r.becomeAwaiting(r.lossAt)
			if !excused {
				r.Runs.GoOnSight(rule.CodeLost)
			}
		}
	case excused:
		r.becomeAwaiting(r.firstCodeDue())
	case r.Overdue(r.lossAt):
		r.becomeLost()
	}
}

// firstCodeDue allows a first code the time of a decoding, as well as that of a loss.
func (r *Receiver) firstCodeDue() part.Deadline {
	return part.Deadline{AtS: r.Motion.NowS() + r.Params.DecodeHoldS + r.Params.CodeLossS, Running: true}
}

func (r *Receiver) becomeAwaiting(lossAt part.Deadline) {
	r.state, r.code, r.lossAt = awaiting, codes.AC, lossAt
	r.Brake.Clear(rule.CodeLost)
}

// becomeInterrupted begins the time for which a loss is tolerated.
func (r *Receiver) becomeInterrupted() {
	r.state, r.lossAt = interrupted, r.After(r.Params.CodeLossS)
	r.logCode(codes.AC)
	// A 75 that ends at its own signal is not one that may return: the next 75 is another signal's.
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

// becomeReceiving ends whatever the want of a code had brought. RF is then accepted on the move.
func (r *Receiver) becomeReceiving() {
	r.state, r.foundS = receiving, r.Motion.NowS()
	r.endSilence()
	if r.code == codes.AC && r.Runs.OnSightBy() == rule.CodeLost {
		r.Runs.EndOnSight()
	}
}

func (r *Receiver) endSilence() {
	r.Signals.EndImposed(rule.CodeLost, r.Motion.FrontM())
	r.Brake.Clear(rule.CodeLost)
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
		// No signal's message will come to end the approach.
		r.Signals.ForgetExpected()
	}
	justPassed := r.Pending(r.applyAt) && r.changedOdometerM < r.Signals.Passed().MainOdometerM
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
	return passed.RouteKmh > 0 && !r.codedSection && (excused || sawItBegin && r.Overdue(r.lossAt))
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

// EndPermissiveRun has codes count again. If there is none, the train is still in
// the section that it entered at stop, so that is no loss, and it goes on sight.
func (r *Receiver) EndPermissiveRun() {
	r.Signals.SetCodeApplied(false)
	if r.state == awaiting || r.state == interrupted || r.state == lost {
		r.Runs.GoOnSight(rule.CodeLost)
	}
}
