package scmt

import (
	"cmp"
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file matches the signals that are read with those that were announced (linking).

// readSignal passes a signal, and reports whether it was new.
func (r *Reader) readSignal(s *signals.Reading, b Balise) bool {
	m, last := &r.Motion, r.Signals.Passed()
	s.AtM, s.OdometerM = b.AtM, b.OdometerM
	s.BeforeStart = m.Started() && b.OdometerM < m.StartOdometerM() && !last.SetBack
	// If the last signal lies ahead of the train, its message had a wild reading. That must not hide the signals up to there.
	earlier := s.AtM < last.AtM-rule.SamePlaceM && last.AtM <= m.MaxFrontM()
	same := s.AtM >= last.AtM-rule.SamePlaceM && s.AtM <= last.ToM && (s.ID == last.ID || s.ID == "" || last.ID == "")
	switch {
	case s.BeforeStart && s.Kind == way.Main && r.Signals.NoteBeforeStart(s, b.DoubtM) && last.Any && earlier:
		r.interpret(s)
		r.Signals.ImposeEarlierRoute(s)
		return false
	case last.Any && !last.SetBack && (earlier || same):
		r.Log(part.Rejected, rule.SignalRepeated, "balise not used: "+part.SignalName(s.ID)+" has been passed already")
		return false
	}
	r.strikeOff(s, b.DoubtM)
	r.pass(s)
	return true
}

// strikeOff takes a signal off the list of those announced. Any before it are missing.
func (r *Reader) strikeOff(s *signals.Reading, doubtM float64) {
	for next := r.Way.Next(); next != nil; next = r.Way.Next() {
		named := next.ID != "" && s.ID != ""
		here := math.Abs(next.AtM-s.AtM) <= doubtM
		early := next.AtM > s.AtM && next.Kind == s.Kind
		switch {
		case named && next.ID == s.ID, !named && (here || early) && next.Kind != way.Obstacle:
			s.Route = cmp.Or(s.Route, r.Way.RemoveNext().Route)
			return
		case next.AtM < s.AtM-rule.SamePlaceM:
			r.missSignal()
		default:
			return
		}
	}
}

// Watch finds announced signals missing. The odometry error alone never does so: the
// front must be surely past, and for as long as a message may take.
func (r *Reader) Watch() {
	if r.Motion.Backwards() {
		r.Signals.WatchSettingBack()
	}
	next := r.Way.Next()
	if r.faulty = r.EquipmentFault(); next == nil || r.Motion.MinFrontM() <= next.AtM {
		r.missingAt = part.Deadline{}
		return
	}
	if !r.missingAt.Running {
		r.missingAt = r.After(r.Params.MessageDelayS)
	}
	if r.Overdue(r.missingAt) || next.Kind == way.Obstacle {
		r.missSignal()
	}
}

func (r *Reader) missSignal() {
	next := r.Way.RemoveNext()
	if next.Kind == way.Obstacle {
		r.Runs.Trip(rule.ShortTrack, "ran past the end of the track")
		return
	}
	r.pass(&signals.Reading{Signal: next, OdometerM: r.Motion.OdometerAt(next.AtM), Missing: true, Defect: "missing where it was announced"})
}
