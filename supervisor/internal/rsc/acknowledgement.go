package rsc

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/brake"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
)

// acknowledgement implements code-acknowledgement: the driver answers each more
// restrictive code with RIC (riconoscimento), or ahead of time with PRE.
type acknowledgement struct {
	code       codes.Code
	dueBy, pre part.Deadline
}

func (r *Receiver) askAcknowledgement(code codes.Code) {
	switch a := &r.acknowledgement; {
	case r.Runs.Disregards(r.Way.NextMain()) || r.Brake.Isolated():
	case r.Pending(a.pre):
		a.pre = part.Deadline{}
		r.Noticef(rule.CodeAcknowledgement, "PRE has acknowledged code %s", code)
	case !a.dueBy.Running:
		a.dueBy, a.code = r.After(r.Params.AcknowledgeS), code
	}
}

// withdrawAcknowledgement lets a pending RIC lapse when a less restrictive code follows.
// If the brake is already on for the want of it, the key is still owed.
func (r *Receiver) withdrawAcknowledgement(code codes.Code) {
	if a := &r.acknowledgement; r.Pending(a.dueBy) && r.code != codes.AC {
		a.dueBy = part.Deadline{}
		r.Noticef(rule.CodeAcknowledgement, "code %s has followed, so RIC is no longer due", code)
	}
}

// PressRIC acknowledges a code. In the step in which time runs out it still counts,
// since it may have been pressed at any time after the step before.
func (r *Receiver) PressRIC() {
	if !r.acknowledgement.dueBy.Running {
		r.RefuseKey("RIC", rule.CodeAcknowledgement, "there is no code to acknowledge")
		return
	}
	r.CancelAcknowledgement()
	r.AcceptKey("RIC", rule.CodeAcknowledgement, "code "+r.acknowledgement.code.String()+" acknowledged")
}

// PressPRE acknowledges the next code ahead of time.
func (r *Receiver) PressPRE() {
	r.acknowledgement.pre = r.After(r.Params.PreS)
	r.AcceptKey("PRE", rule.CodeAcknowledgement, fmt.Sprintf("the next change of code within %.0f s is acknowledged", r.Params.PreS))
}

// WatchAcknowledgement brakes the train if RIC is overdue. The brake holds until it is pressed.
func (r *Receiver) WatchAcknowledgement() {
	a := &r.acknowledgement
	if !r.Overdue(a.dueBy) || r.Brake.Holds(rule.CodeAcknowledgement, brake.UntilCleared) {
		return
	}
	why := fmt.Sprintf("code %s was not acknowledged with RIC within %v s", a.code, r.Params.AcknowledgeS)
	if e := r.Brake.Apply(rule.CodeAcknowledgement, brake.UntilCleared, why); e != nil {
		e.Limit.Origin = rule.Origin{Code: a.code, PositionM: r.Motion.OnLine(r.origin().PositionM)}
	}
	if r.Params.Recorded {
		r.CancelAcknowledgement()
	}
}

// CancelAcknowledgement withdraws the demand for RIC.
func (r *Receiver) CancelAcknowledgement() {
	r.acknowledgement.dueBy = part.Deadline{}
	r.Brake.Clear(rule.CodeAcknowledgement)
}

// AcknowledgementLamps report whether RIC is due, and whether PRE is in effect.
func (r *Receiver) AcknowledgementLamps() (ric, pre bool) {
	return r.acknowledgement.dueBy.Running, r.Pending(r.acknowledgement.pre)
}
