package game

import (
	"math"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/supervisor"
)

// sent is what the supervisor has been told, so that it is told again only on a change.
type sent struct {
	// Any says that a balise has been sent in this run, at BaliseM.
	Any     bool
	BaliseM float64
	WayDue  bool
	// UnseenM is where a signal not yet in sight was announced, if HasUnseen.
	UnseenM   float64
	HasUnseen bool
	// HasSpeeds says that line speeds have been given. Only another speed can end one.
	HasSpeeds  bool
	LookAheadM float64

	// Next is the next main signal as the train knows of it. Its ID is empty if the
	// train knows nothing.
	Next supervisor.Signal
	// WarnedOf is the signal that the train has been warned is at stop, or 0.
	WarnedOf int

	Code     codes.Code
	CodeDueS float64
}

// send adds to an input what an Italian trackside would send in this frame.
func (t *Translator) send(in *supervisor.Input) {
	s, m, told := &t.Run.Signals, &t.Run.Motion, &t.Run.Sent
	if s.Changed {
		if err := s.deriveAspects(); err != nil {
			in.Lost = "the game's signals make no line: " + err.Error()
		}
		s.Changed, told.WayDue = false, true
	}
	if !told.Any {
		t.recall(in)
	}
	for s.reached(m) {
		t.pass(in)
	}
	if m.MovedM < 0 {
		// The supervisor takes the next signal for a stop once the train has set back.
		told.Next = supervisor.Signal{}
	}
	if t.wayIsStale() {
		// A balise a little behind the last one is taken for a late message, and not used.
		const lateFromM, lateToM = 0.4, 10
		if backM := told.BaliseM - m.FrontM; told.Any && backM > lateFromM && backM < lateToM {
			t.sendCode(in)
			return
		}
		t.sendBalise(in, m.FrontM, nil)
	}
	t.sendInfill(in)
	t.sendCode(in)
}

// recall tells a new supervisor of the signals behind the front that still bind the
// train: the last, and the one before if the tail has not passed the last.
func (t *Translator) recall(in *supervisor.Input) {
	// A signal counts as passed before the run if it lies behind the run's first reading.
	const justBehindM = 0.1
	s, frontM := &t.Run.Signals, t.Run.Motion.FrontM
	behind := s.Known[max(s.Next-2, 0):s.Next]
	if len(behind) == 2 && (behind[0].Aspect.Stop() || behind[1].AtM < frontM-t.Cab.Train.Brakes.LengthM) {
		behind = behind[1:]
	}
	for i := range behind {
		in.Balises = append(in.Balises, supervisor.Balise{OdometerM: min(behind[i].AtM, frontM-justBehindM), Signal: new(behind[i].shown())})
	}
}

// pass sends the next signal's balise, with what the signal showed before the front reached it.
func (t *Translator) pass(in *supervisor.Input) {
	s, m, told := &t.Run.Signals, &t.Run.Motion, &t.Run.Sent
	passed := &s.Known[s.Next]
	s.Next++
	// The balise lies within this frame's run, whatever the jitter made of the signal's place.
	passed.AtM = min(max(passed.AtM, m.FrontM-m.MovedM), m.FrontM)
	if !told.Any {
		// Behind the first reading of a run, a red would not trip the train.
		passed.AtM = m.FrontM
	}
	t.sendBalise(in, passed.AtM, new(passed.shown()))
	told.Next, told.WarnedOf, told.CodeDueS = supervisor.Signal{}, 0, m.TimeS
	ahead := s.ahead()
	switch {
	case len(ahead) == 0, passed.Aspect.Stop():
	case passed.Aspect.Warning() == codes.YellowFlashing && ahead[0].Aspect.AnnouncedKmh() > 0:
		// This aspect would have the train slow as for a stop, where the game's own
		// lights ask only for a route's speed. The infill says which it is.
	default:
		told.Next = ahead[0].shown()
		if passed.Aspect.WarnsOfStop() {
			told.WarnedOf = ahead[0].ID
		}
	}
}

// sendInfill tells the train what the next signal shows, if it could not know: at
// the start of a run, after a change of route, and when a signal changes after its warning.
func (t *Translator) sendInfill(in *supervisor.Input) {
	s, m, told := &t.Run.Signals, &t.Run.Motion, &t.Run.Sent
	if len(s.ahead()) == 0 || m.MovedM < 0 {
		return
	}
	next := &s.ahead()[0]
	shown, stands := next.shown(), t.warningStands()
	switch {
	case !stands && next.Aspect.Stop():
		told.WarnedOf = next.ID
	case !stands:
		told.WarnedOf = 0
	case told.WarnedOf == next.ID && !next.Aspect.Stop():
		// The rule approach-speed: a warning of stop holds although the signal has cleared.
		return
	}
	if shown != told.Next || t.settings.Infill && len(in.Balises) > 0 {
		told.Next, in.Infill = shown, &supervisor.Infill{Signal: shown}
	}
}

// warningStands reports whether the train has passed the place where it is warned of
// the next signal. That is the signal before, unless the block is long enough to have
// a distant signal: a stop that clears before the distant is never shown to the driver.
func (t *Translator) warningStands() bool {
	const longBlockM = 2000
	s := &t.Run.Signals
	next := &s.Known[s.Next]
	switch {
	case t.settings.Infill, s.DistantFirst:
		return false
	case s.Next == 0:
		// The run began in this block, so no signal has warned the train.
		return false
	case next.AtM-s.Known[s.Next-1].AtM <= longBlockM:
		return true
	default:
		return next.AtM-t.Run.Motion.FrontM <= line.FullSpacingM
	}
}

func (t *Translator) sendCode(in *supervisor.Input) {
	const repeatS = 0.5
	if !t.settings.Codes {
		return
	}
	m, told := &t.Run.Motion, &t.Run.Sent
	if code := t.Run.Signals.code(!told.HasUnseen); code != told.Code || m.TimeS >= told.CodeDueS {
		told.Code, told.CodeDueS = code, m.TimeS+repeatS
		in.Code = &supervisor.Code{Code: code, OdometerM: m.FrontM, HasOdometer: true}
	}
}

// wayIsStale reports whether the way must be sent again.
func (t *Translator) wayIsStale() bool {
	// A game's odometer is exact, so frequent balises keep the confidence interval small.
	const everyM = 200
	const movedM, movedShare, unseenShare = 1.5, 0.01, 0.03
	frontM, told := t.Run.Motion.FrontM, &t.Run.Sent
	if !told.Any || told.WayDue || math.Abs(frontM-told.BaliseM) >= everyM {
		return true
	}
	for _, s := range t.announced() {
		if math.Abs(s.AtM-s.SentM) > movedM+movedShare*max(s.AtM-frontM, 0) {
			return true
		}
	}
	unseenM, hasUnseen := t.unseen()
	return hasUnseen != told.HasUnseen || hasUnseen && math.Abs(unseenM-told.UnseenM) > unseenShare*(unseenM-frontM)
}
