package supervisor

import (
	"fmt"
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
)

// The rules of reading a signal.
const (
	RuleSignalPassed       Rule = "signal-passed"
	RuleDoubtfulSignal     Rule = "doubtful-signal"
	RuleBracketHeadOut     Rule = "bracket-head-out"
	RuleDirectionIndicator Rule = "direction-indicator"
)

// passed is what is remembered of the signals behind the train.
type passed struct {
	any, anyMain bool
	// id is the last signal's. No other can lie before beyondM.
	id           string
	atM, beyondM float64
	// recalled are the main signals from before the start, which may come in any order.
	recalled []SignalAhead
	// setBack is set while the front is behind that signal again.
	setBack bool

	// main is the last main signal. It is behind the train unless mainAhead is set.
	main          SignalAhead
	mainAhead     bool
	mainOdometerM float64
	// routeKmh is the reduced speed that the last main signal showed, or 0.
	routeKmh  float64
	direction string

	// missingAt runs once the train is surely past the next signal announced.
	missingAt deadline
}

// reading is a signal as the train passes it.
type reading struct {
	Signal
	atM, odometerM float64
	// recalled marks one passed before supervision began.
	recalled bool
	// doubt says what was wrong with a signal that counts as red or yellow.
	doubt string
	// unread marks one whose message never came.
	unread bool
}

// readSignal reports whether the signal is new.
func (s *Supervisor) readSignal(signal Signal, odometerM, atM, doubtM float64) bool {
	p := &s.passed
	// One message with a wild reading must not hide the signals up to that place.
	earlier := atM < p.atM-samePlaceM && p.atM <= s.motion.maxFrontM
	same := atM >= p.atM-samePlaceM && atM <= p.beyondM && (signal.ID == p.id || signal.ID == "" || p.id == "")
	r := reading{Signal: signal, atM: atM, odometerM: odometerM}
	r.recalled = s.motion.started && odometerM < s.motion.startOdometerM && !p.setBack
	if r.recalled && signal.Kind == SignalMain && p.recall(&r, doubtM) && p.any && earlier {
		s.recallEarlier(&r)
		return false
	}
	if p.any && !p.setBack && (earlier || same) {
		s.reject("balise", signalName(signal.ID)+" has been passed already")
		return false
	}
	s.strikeOff(&r.Signal, atM, doubtM)
	s.pass(&r)
	return true
}

// maxRecalled is more main signals than any train is long.
const maxRecalled = 64

// recall notes a main signal from before the start, and reports whether it is new.
func (p *passed) recall(r *reading, doubtM float64) bool {
	known := slices.ContainsFunc(p.recalled, func(old SignalAhead) bool {
		return old.ID == r.ID && math.Abs(old.DistanceM-r.atM) <= doubtM
	})
	if known || len(p.recalled) == maxRecalled {
		return false
	}
	p.recalled = append(p.recalled, SignalAhead{ID: r.ID, DistanceM: r.atM})
	return true
}

// recallEarlier takes a main signal from before the start that comes after later
// ones. Its warning is out of date, but the train may still be in its limits.
func (s *Supervisor) recallEarlier(r *reading) {
	r.resolveDoubt()
	s.logSignal(r)
	p, first, told := &s.passed, len(s.imposed), s.outlook
	s.outlook = outlook{}
	s.imposed = s.appendRouteLimits(s.imposed, r)
	s.outlook = told
	if !p.anyMain || p.mainOdometerM < r.odometerM {
		return
	}
	for i := range s.imposed[first:] {
		l := &s.imposed[first+i]
		l.ToM = min(l.ToM, p.mainOdometerM+s.motion.correctionM)
	}
}

// strikeOff takes a signal off the list of those announced. Any before it are missing.
func (s *Supervisor) strikeOff(signal *Signal, atM, doubtM float64) {
	for len(s.way.signals) > 0 {
		next := s.way.signals[0]
		named := next.ID != "" && signal.ID != ""
		here := math.Abs(next.DistanceM-atM) <= doubtM
		early := next.DistanceM > atM && next.Kind == signal.Kind
		switch {
		case named && next.ID == signal.ID, !named && (here || early) && next.Kind != SignalObstacle:
			s.way.signals = slices.Delete(s.way.signals, 0, 1)
			if signal.Route == (Route{}) {
				signal.Route = next.Route
			}
			return
		case next.DistanceM < atM-samePlaceM:
			s.missSignal()
		default:
			return
		}
	}
}

// watchSignals finds announced signals missing. Doubt never does so: the least
// advanced front must be past, for as long as a message may take.
func (s *Supervisor) watchSignals() {
	p := &s.passed
	if s.motion.backwards {
		s.watchSettingBack()
	}
	if len(s.way.signals) == 0 || s.motion.minFrontM <= s.way.signals[0].DistanceM {
		p.missingAt = deadline{}
		return
	}
	if !p.missingAt.running {
		p.missingAt = deadlineAt(s.nowS + s.params.MessageDelayS)
	}
	if p.missingAt.overdue(s.nowS) || s.way.signals[0].Kind == SignalObstacle {
		s.missSignal()
	}
}

// watchSettingBack has signals that the front is behind again read afresh. A main
// signal that it is surely behind is announced again, so that it is approached as at stop.
func (s *Supervisor) watchSettingBack() {
	p, w := &s.passed, &s.way
	if p.any && !p.setBack && s.motion.frontM < p.atM {
		p.setBack = true
		s.presumeStop(RuleDeparture)
	}
	if !p.anyMain || p.mainAhead || s.motion.maxFrontM >= p.main.DistanceM {
		return
	}
	p.mainAhead = true
	if len(w.signals) == 0 || w.signals[0].DistanceM > p.main.DistanceM+s.motion.doubtM {
		w.signals = slices.Insert(w.signals, 0, p.main)
	}
	s.presumeStop(RuleDeparture)
}

func (s *Supervisor) missSignal() {
	next := s.way.signals[0]
	s.way.signals = slices.Delete(s.way.signals, 0, 1)
	if next.Kind == SignalObstacle {
		s.trip(RuleShortTrack, "ran past the end of the track")
		return
	}
	s.pass(&reading{
		Signal: Signal{ID: next.ID, Kind: next.Kind, Route: next.Route},
		atM:    next.DistanceM, odometerM: next.DistanceM - s.motion.correctionM,
		doubt: "missing where it was announced", unread: true,
	})
	// Should its message come after all, it must not be taken for the next signal.
	s.passed.beyondM += s.motion.doubtM
}

func (s *Supervisor) pass(r *reading) {
	r.resolveDoubt()
	s.logSignal(r)
	if r.Kind == SignalDistant {
		s.passDistant(r)
	} else {
		s.passMain(r)
	}
	if r.recalled && s.link.restarted {
		// Nothing tells whether the train has stood still since it passed.
		s.outlook.stoodSince = true
	}
	p := &s.passed
	p.any, p.id, p.atM, p.beyondM = true, r.ID, r.atM, r.atM+samePlaceM
	p.setBack, p.missingAt = false, deadline{}
	s.limits.stale = true
}

// resolveDoubt gives a signal that shows nothing lawful its most restrictive aspect.
func (r *reading) resolveDoubt() {
	distant := r.Kind == SignalDistant
	switch {
	case r.doubt != "":
	case r.Aspect == codes.Dark || !r.Aspect.Valid():
		r.doubt = "dark or incomplete"
	case distant && (r.Aspect.Stop() || r.Aspect.Reduced() || r.Aspect == codes.YellowYellow):
		r.doubt = "showing " + r.Aspect.String() + ", which no distant signal can"
	default:
		return
	}
	r.Aspect = codes.Red
	if distant {
		r.Aspect = codes.Yellow
	}
}

func (s *Supervisor) logSignal(r *reading) {
	rule, message := RuleNone, fmt.Sprintf("%s shows %s", signalName(r.ID), r.Aspect)
	if r.doubt != "" {
		rule, message = RuleDoubtfulSignal, fmt.Sprintf("%s is %s, and counts as %s", signalName(r.ID), r.doubt, r.Aspect)
	}
	e := s.event(EventSignal, rule, message)
	e.PositionM = s.onLine(r.atM)
	e.Restriction.Origin = Origin{Signal: r.ID, Aspect: r.Aspect, PositionM: e.PositionM}
	if r.Direction != "" {
		s.noticef(RuleDirectionIndicator, "%s indicates route %s", signalName(r.ID), r.Direction)
	}
}

func (r *reading) origin() Origin { return Origin{Signal: r.ID, Aspect: r.Aspect, PositionM: r.atM} }

func (s *Supervisor) passDistant(r *reading) {
	o := &s.outlook
	// Only a code or an infill lifts what a distant signal has said.
	if !o.byDistant || strictness(r.Aspect) > strictness(o.warning) {
		o.takeWarning(r, &s.params)
		o.byDistant = true
	}
	s.reapplyCode()
}

// strictness orders the warnings.
func strictness(a codes.Aspect) int {
	return slices.Index([]codes.Aspect{
		codes.Green, codes.YellowFlashing, codes.YellowGreenAlternating, codes.YellowGreenFlashing,
		codes.YellowGreen, codes.Yellow, codes.YellowYellow,
	}, a.Warning())
}

func (s *Supervisor) passMain(r *reading) {
	s.leaveSection(r)
	s.endOpenLimits(r.atM)
	p := &s.passed
	p.anyMain, p.mainOdometerM, p.direction, p.routeKmh = true, r.odometerM, r.Direction, 0
	p.main, p.mainAhead = SignalAhead{ID: r.ID, DistanceM: r.atM, Route: r.Route}, false

	disregarded := s.permissive.running && r.Route.Permissive
	switch {
	case disregarded:
		s.disregard(r)
	case r.Aspect.Stop():
		s.passAtStop(r)
	default:
		s.passAtProceed(r)
	}
	s.outlook.advance(r.atM)
	s.permissive.leaveSignal(r)
	if disregarded || r.Aspect.Stop() {
		s.presumeStop(RuleDeparture)
		s.outlook.warnedOfStop = true
		if r.unread {
			// It may have announced any speed.
			s.outlook.announcedKmh = routeLowKmh
		}
		return
	}
	told := s.outlook.next
	s.outlook.takeWarning(r, &s.params)
	if s.rscAlone() {
		s.outlook.assumedM, s.outlook.fromSignal = min(s.outlook.assumedM, r.atM+s.params.SectionM), true
	}
	// With a distant still to come, green says nothing against what a code has said.
	if r.Aspect.Warning() == codes.Green && told[0].origin.Code != codes.AC && s.way.distantIsNext() {
		s.outlook.next = told
	}
}

func (s *Supervisor) passAtProceed(r *reading) {
	if s.override.spentOnCode {
		s.override.armed = deadline{}
	}
	s.endOnSightAt(r)
	if r.HeadOut && !r.recalled && !s.stoodBefore(r.atM) {
		s.tripAt(RuleBracketHeadOut, r, "passed without stopping first, though one of its heads is out")
	}
	s.imposed = s.appendRouteLimits(s.imposed, r)
	s.logRoute(r)
	s.passed.routeKmh, _ = s.reducedSpeed(r)
	if r.Aspect.Warning() == codes.YellowYellow {
		s.passed.routeKmh = routeLowKmh
	}
}

func (s *Supervisor) passAtStop(r *reading) {
	s.imposed = appendLimitsPastStop(s.imposed, r)
	switch {
	case r.recalled:
		s.goOnSight(RuleOverride)
	case s.useOverride(r):
	case r.doubt != "":
		s.tripAt(RuleSignalPassed, r, "passed, and it is "+r.doubt)
	default:
		s.tripAt(RuleSignalPassed, r, "passed at stop")
	}
}

// tripAt trips the train at a signal.
func (s *Supervisor) tripAt(rule Rule, r *reading, what string) {
	e := s.trip(rule, signalName(r.ID)+" "+what)
	e.Restriction = s.shown(Restriction{Rule: rule, FromM: r.atM, ToM: r.atM, Stop: true, Origin: r.origin()})
}
