package special

// standstill is the train's last stop, which several rules demand to be in the right place.
type standstill struct {
	// ever says that the train has stood, last with its front at atM. inSection
	// says that it has done so since the last main signal.
	ever, inSection bool
	atM             float64
	// The wait at a permissive signal began at sinceS. atSignal says that it began in
	// front of the signal, so that drawing up closer does not begin it again.
	sinceS   float64
	atSignal bool
	// What the dispatcher has answered during this wait.
	authorised, noReply bool
}

// WatchStandstill notes where the train stands, if it does.
func (r *Runs) WatchStandstill() {
	if !r.Motion.Standing() {
		return
	}
	s, frontM := &r.stop, r.Motion.FrontM()
	if !s.inSection || !s.atSignal && frontM > s.atM+r.Params.RollawayM {
		s.sinceS, s.authorised, s.noReply = r.Motion.NowS(), false, false
	}
	s.ever, s.inSection, s.atM = true, true, frontM
	if next := r.Way.NextMain(); next != nil {
		s.atSignal = r.StoodBefore(next.AtM)
	}
	r.Signals.NoteStandstill()
}

// StoodBefore reports whether the train has stopped in front of a signal.
func (r *Runs) StoodBefore(signalM float64) bool {
	return r.stop.inSection && r.justBefore(r.stop.atM, signalM)
}

// StoodAtNextMain reports whether the train has stopped in front of the next main
// signal, or anywhere in this section if that signal's place is not known.
func (r *Runs) StoodAtNextMain() bool {
	next := r.Way.NextMain()
	return r.stop.inSection && (next == nil || r.StoodBefore(next.AtM))
}

// justBefore reports whether a stop with the front at frontM counts as made at placeM.
func (r *Runs) justBefore(frontM, placeM float64) bool {
	return frontM >= placeM-r.Params.StopWithinM-r.Motion.DoubtM()
}
