package rsc

import (
	"cmp"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
)

// This file is for a train that has codes alone, and no balise to say where a signal is.

// Alone reports whether codes are all that the train knows of the signals.
func (r *Receiver) Alone() bool {
	return r.On() && (r.Way.Facts().MoreSignals || !r.Signals.Passed().AnyMain) && r.Way.NextMain() == nil
}

// inferSection works out from a change of code whether a new section has begun.
func (r *Receiver) inferSection(code codes.Code) {
	m, ended := &r.Motion, r.ended
	r.ended = codes.AC
	// Only a different code can show that a run on sight has reached a signal. Under 75 that signal may be anywhere.
	if code > codes.Code75 && code != ended && code != r.handedOver {
		r.Runs.EndOnSight()
	}
	signalM, _ := r.Signals.Expected().Assumed()
	reached := r.code != codes.AC && m.MaxFrontM() >= signalM
	// A higher code is the same signal clearing, since only after a 120 can the next section lawfully have one.
	cleared := r.code != codes.AC && code > r.code && (r.code.Plain() != codes.Code120 || !reached)
	if cleared || code == ended {
		return
	}
	status := r.Status()
	beganM := m.PlaceOf(r.pickup.odometerM) - status.DecodeLagM()
	if passed := r.Signals.Passed(); passed.AnyMain {
		// No section begins before the last signal that was read.
		beganM = max(beganM, min(passed.Main.AtM, m.FrontM()))
	}
	if reached {
		// The last section has run its length, so the train has passed its signal, and is in any reduced speed that it showed.
		if next := r.Signals.Expected().Next(0); next.Demand == signals.Reduce {
			l := rule.Between(rule.CodeSpeed, signalM, beganM+r.Params.SectionM, next.Kmh, "the diverging route")
			l.Origin = next.Origin
			r.Signals.Impose(l)
		}
		r.ceilingKmh = min(r.ceilingKmh, r.Params.CeilingKmh(r.code))
	}
	r.Signals.AssumeNext(beganM+r.Params.SectionM, code < r.code)
}

// RegainSignals is called at the first list of signals after codes alone. If a whole
// section lies ahead, a 180 that is still being decoded may be that of the section just left.
func (r *Receiver) RegainSignals() {
	next, status := r.Way.NextMain(), r.Status()
	if next != nil && r.pickup.decoding && r.code == codes.Code180 && next.AtM+status.DecodeLagM() >= r.Motion.MinFrontM()+r.Params.SectionM {
		r.Signals.AdvanceUnseen(next.AtM)
		r.applyDeadline = r.After(r.Params.DecodeHoldS)
	}
}

// DecodeLagM is how far the train may run before it has decoded a change of code.
func (s *Status) DecodeLagM() float64 {
	if !s.decoding {
		return 0
	}
	return float64(s.Motion.SpeedKmh() / rule.KmhPerMS * s.Params.DecodeHoldS)
}

// LastCode is the code that a run on sight is under, for a successor to know.
func (r *Receiver) LastCode() codes.Code { return cmp.Or(r.code, r.ended, r.handedOver) }

// Restart takes the LastCode of a supervisor that has died.
func (r *Receiver) Restart(lastCode codes.Code) {
	if lastCode.Valid() {
		r.handedOver = lastCode
	}
}
