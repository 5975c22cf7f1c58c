package scmt

import (
	"math"

	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
)

// RejectRepeated implements signal-repeated. A signal that is sent again may come with the
// present odometer reading in place of its own. Taken as new, it would move the signals
// beyond it away by as far as the train has run. So nothing of its balise is used.
func (r *Reader) RejectRepeated(s *signals.Reading, odometerM float64) bool {
	m, last, next := &r.Motion, r.Signals.Passed(), r.Way.Next()
	atM, asked := m.PlaceOf(odometerM), r.Link.TrackLost() || r.restarted && !r.Way.Facts().Given
	announcedHere := next != nil && atM >= next.AtM-m.DoubtAt(odometerM) && (next.ID == "" || s.ID == "" || next.ID == s.ID)
	named := s.ID != "" && (s.ID == last.ID || last.AnyMain && s.ID == last.Main.ID)
	// A stop that a moving train receives may be another signal's, and is then never ignored.
	// Its name proves nothing if it is far on, and was not asked for, and showed proceed before.
	newStop := s.Aspect.Stop() && m.Moving() && (!named || !last.AtStop && !asked && atM >= last.AtM+rule.ShortestSpacingM)
	// A signal that comes with its own reading is for readSignal to know again.
	ownReading := odometerM < m.StartOdometerM() || last.Any && atM <= last.ToM
	if r.cutOut || last.SetBack || announcedHere || newStop || ownReading {
		return false
	}
	// Without a name to go by, the first signal after the way is asked for may be the answer
	// to that. A sender may go on answering, so the same holds for others like it.
	mayBeAnswer := asked && (s.ID == "" || last.ID == "") && math.Abs(odometerM-m.OdometerM()) <= rule.SamePlaceM &&
		(last.Any || r.restarted) && (!r.answered || s.Aspect == r.answer)
	if !named && !mayBeAnswer {
		return false
	}
	r.answered, r.answer = asked, s.Aspect
	r.Link.NoteBalise()
	r.Log(part.Rejected, rule.SignalRepeated, "balise not used: "+part.SignalName(s.ID)+
		" has been passed already, and keeps its place; to give the way again, send it without a signal")
	return true
}
