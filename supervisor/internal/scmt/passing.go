package scmt

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/supervisor/internal/part"
	"github.com/vialibera/vialibera/supervisor/internal/rule"
	"github.com/vialibera/vialibera/supervisor/internal/signals"
	"github.com/vialibera/vialibera/supervisor/internal/way"
)

// This file has what happens as the front passes a signal.

func (r *Reader) pass(s *signals.Reading) {
	r.interpret(s)
	if s.Kind == way.Distant {
		r.Signals.PassDistant(s)
		r.RSC.Reapply()
	} else {
		r.passMain(s)
	}
	if s.BeforeStart && r.restarted {
		r.Signals.AssumeStandstill()
	}
	r.Signals.NotePassed(s)
	r.missingAt = part.Deadline{}
}

// interpret logs a signal. One that shows nothing lawful gets its most restrictive aspect (doubtful-signal).
func (r *Reader) interpret(s *signals.Reading) {
	switch {
	case s.Missing:
	case s.Aspect == codes.Dark || !s.Aspect.Valid():
		s.Defect = "dark or incomplete"
	case s.Kind == way.Distant && (s.Aspect.Stop() || s.Aspect.Reduced() || s.Aspect == codes.YellowYellow):
		s.Defect = "showing " + s.Aspect.String() + ", which no distant signal can"
	}
	name, signal := rule.Name(""), part.SignalName(s.ID)
	message := signal + " shows " + s.Aspect.String()
	if s.Defect != "" {
		if s.Aspect = codes.Red; s.Kind == way.Distant {
			s.Aspect = codes.Yellow
		}
		name, message = rule.DoubtfulSignal, fmt.Sprintf("%s is %s, and counts as %s", signal, s.Defect, s.Aspect)
	}
	if s.Missing {
		message = r.describeMissing(s)
	}
	e := r.Log(part.Signal, name, message)
	e.PositionM = r.Motion.OnLine(s.AtM)
	e.Limit.Origin = rule.Origin{Signal: s.ID, Aspect: s.Aspect, PositionM: e.PositionM}
	if s.Missing {
		e.Limit.Origin.Aspect = codes.Dark
	}
	if s.Direction != "" {
		r.Noticef(rule.DirectionIndicator, "%s indicates route %s", signal, s.Direction)
	}
}

func (r *Reader) passMain(s *signals.Reading) {
	r.RSC.LeaveSection(s.OdometerM)
	r.Signals.NoteMain(s)
	switch {
	case r.Runs.Disregards(&s.Signal):
		r.Runs.PassDisregarded(s)
		r.Signals.AdvanceUnwarned(s)
	case s.Aspect.Stop():
		r.passAtStop(s)
		r.Signals.AdvanceUnwarned(s)
	default:
		r.Runs.PassProceed(s)
		if s.HeadOut && !s.BeforeStart && !r.Runs.StoodBefore(s.AtM) {
			r.Runs.TripAt(rule.BracketHeadOut, s, "passed without stopping first, though one of its heads is out")
		}
		r.Signals.ImposeRoute(s)
		r.Signals.AdvanceWarned(s, r.RSC.Alone())
	}
	r.Runs.LeaveSection(&s.Signal)
}

// passAtStop implements signal-passed.
func (r *Reader) passAtStop(s *signals.Reading) {
	r.Signals.ImposePastStop(s)
	switch {
	case s.BeforeStart:
		r.Runs.GoOnSight(rule.Override)
	case r.Runs.UseOverride(s):
	case s.Missing:
		// Nothing says that the signal was at stop, so this is no fault of the driver's.
		stop := rule.StopAt(rule.SignalPassed, s.AtM, 0, "").Of(s.ID, rule.Origin{})
		r.Runs.Trip(rule.SignalPassed, r.describeMissing(s)).Limit = r.OnLine(stop)
		r.faulty = true
	case s.Defect != "":
		r.Runs.TripAt(rule.SignalPassed, s, "passed, and it is "+s.Defect)
	default:
		r.Runs.TripAt(rule.SignalPassed, s, "passed at stop")
	}
}

func (r *Reader) describeMissing(s *signals.Reading) string {
	return fmt.Sprintf("equipment fault: the balise of %s is missing where it was announced; the last good balise was at %s, %s back",
		part.SignalName(s.ID), part.Metres(r.Motion.OnLine(r.goodM)), part.Metres(r.Motion.FrontM()-r.goodM))
}
