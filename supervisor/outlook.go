package supervisor

import (
	"github.com/vialibera/vialibera/codes"
)

// The rules by which the train learns of signals ahead.
const (
	RuleApproachLifted Rule = "approach-lifted"
	RuleEarlyWarning   Rule = "early-warning"
	RuleDeparture      Rule = "departure"
)

// horizon is how many main signals ahead can matter: code 270** speaks for four.
const horizon = 6

// shortestSpacingM is the least that yellow-yellow can stand from a stop.
const shortestSpacingM = 350.0

// demand is what a main signal ahead is known to ask.
type demand uint8

const (
	demandUnknown demand = iota
	demandNone
	demandSpeed
	demandStop
)

// expectation is what the train has been told of one main signal ahead.
type expectation struct {
	demand demand
	kmh    float64
	// rule is RuleNone for a plain warning of stop.
	rule   Rule
	origin Origin
	// direct news is of the signal itself. The rest is the warning of the main
	// signal before, which is void where a distant stands in between.
	direct bool
	// green says that the warning was plain green.
	green bool
	// presumed marks a stop that nobody has warned of.
	presumed bool
	// zoneLeft says that the train has left its coded zone since, so no code will repeat this.
	zoneLeft bool
}

// outlook is what is known of the main signals ahead, nearest first. Newer
// news overwrites older. It is a plain value, so that it can be set back.
type outlook struct {
	next [horizon]expectation

	// The lineside warning of the next main signal.
	warning      codes.Aspect
	warnedAt     Origin
	doubt        string // what was wrong with a distant that counts as yellow
	byDistant    bool
	announcedKmh float64
	annulled     bool
	stoodSince   bool
	warnedOfStop bool
	lifted       bool
	// assumedM is where that signal is taken to be, if it is not announced.
	// fromSignal says that it is a section's length from a signal that was read,
	// or that a lower code has shown to be passed.
	assumedM   float64
	fromSignal bool

	// codeKmh is the speed of a starred 120 code in this section, and ceilingKmh
	// the code's ceiling, which holds from the section's end.
	codeKmh, ceilingKmh float64

	infill    Signal
	hasInfill bool
}

// advance moves on past a main signal.
func (o *outlook) advance(atM float64) {
	next := o.next
	*o = outlook{assumedM: atM}
	copy(o.next[:], next[1:])
}

// takeWarning takes what a signal just passed says of the next main signal.
func (o *outlook) takeWarning(r *reading, p *Params) {
	gapM := p.WarningDistanceM
	switch {
	case r.Aspect.Warning() == codes.YellowYellow:
		gapM = shortestSpacingM
	case o.next[0].rule == RuleEarlyWarning:
		gapM = p.EarlyWarningM
	}
	o.assumedM = r.atM + gapM
	o.warning, o.warnedAt, o.doubt = r.Aspect, r.origin(), r.doubt
	o.announcedKmh = announcedKmh(&r.Signal)
	o.warnedOfStop = r.Aspect.WarnsOfStop()
	o.annulled, o.stoodSince, o.lifted, o.hasInfill = false, false, false, false
	o.expect(0, &r.Signal, r.origin())
}

// announcedKmh is the speed that a signal announces. An arm can say only 30.
func announcedKmh(signal *Signal) float64 {
	if signal.Semaphore {
		return min(signal.Aspect.AnnouncedKmh(), routeLowKmh)
	}
	return signal.Aspect.AnnouncedKmh()
}

// expect takes a signal's warning as news of main signal i.
func (o *outlook) expect(i int, warner *Signal, origin Origin) {
	warning := warner.Aspect.Warning()
	if warning == codes.Green {
		// Green takes nothing from what a code has said of the signals beyond.
		for j := i; j < horizon; j++ {
			if o.next[j].demand != demandNone {
				o.next[j] = expectation{}
			}
		}
		o.next[i].demand, o.next[i].green = demandNone, true
		return
	}
	clear(o.next[i:])
	switch {
	case warning.WarnsOfStop():
		o.next[i] = expectation{demand: demandStop, origin: origin}
	case warning == codes.YellowFlashing:
		o.next[i] = expectation{demand: demandNone}
		o.next[i+1] = expectation{demand: demandStop, rule: RuleEarlyWarning, origin: origin}
	default:
		o.next[i] = expectation{demand: demandSpeed, kmh: announcedKmh(warner), rule: RuleAnnouncedSpeed, origin: origin}
	}
}

// presumeStop takes the next main signal to be at stop until there is news of it.
func (s *Supervisor) presumeStop(rule Rule) {
	o := &s.outlook
	if o.next[0].demand != demandStop {
		o.next = [horizon]expectation{{demand: demandStop, rule: rule, presumed: true}}
	}
	o.byDistant, o.lifted, o.hasInfill = false, false, false
	s.rsc.applied = false
	s.limits.stale = true
}

// lift notes that a code or an infill says that the next main signal is at proceed.
func (s *Supervisor) lift(by string) {
	if o := &s.outlook; o.next[0].demand == demandStop {
		o.lifted = true
		s.event(EventNotice, RuleApproachLifted, by+" lifts the approach")
	}
}

func (s *Supervisor) takeInfill(in *Infill) {
	if !s.admit("infill", in.Stamp, fromRails) {
		return
	}
	if err := checkInfill(in); err != nil {
		s.reject("infill", err.Error())
		return
	}
	o, signal := &s.outlook, &in.Signal
	next := s.way.nextMain()
	other := next != nil && (next.Kind == SignalObstacle || next.ID != "" && signal.ID != "" && next.ID != signal.ID)
	late := s.passed.anyMain && !s.passed.setBack && (in.HasOdometer && in.OdometerM < s.passed.mainOdometerM || signal.ID != "" && signal.ID == s.passed.id)
	if other || late || signal.Kind != SignalMain {
		s.reject("infill", signalName(signal.ID)+" is not the next main signal")
		return
	}
	if o.hasInfill && o.infill == *signal || s.disregardsNextMain() {
		return
	}
	o.infill, o.hasInfill = *signal, true
	s.limits.stale = true
	origin := Origin{Aspect: signal.Aspect, PositionM: s.motion.frontM}
	if signal.Aspect.Stop() || signal.HeadOut && !s.stoodAtNextMain() {
		if o.next[0].demand != demandStop || o.next[0].presumed {
			o.next = [horizon]expectation{{demand: demandStop, origin: origin}}
		}
		o.lifted = false
		return
	}
	if s.rsc.applied && s.rsc.code == codes.Code75 {
		return // the code holds, whatever the signal shows
	}
	s.lift("infill of " + signal.Aspect.String())
	s.expectByInfill(signal, origin, !s.rsc.on && next != nil && s.codedBefore(next.DistanceM))
}

// expectByInfill takes an infill of proceed. Where codes are to come before the
// signal, it promises no more than they will, since they say less than an aspect.
func (s *Supervisor) expectByInfill(signal *Signal, origin Origin, codesToCome bool) {
	o := &s.outlook
	// The limits that this aspect brings at the signal are supervised in place of
	// the warning's, though not of a code's; see addRouteTargets.
	byCode := s.rsc.applied && s.rsc.code.Plain() == codes.Code120 || o.next[0].origin.Code.Plain() == codes.Code120
	switch {
	case byCode:
	case codesToCome && (signal.Aspect.Reduced() || signal.Head >= HeadLow):
		// A plain 120 asks for what was announced.
		o.next[0] = expectation{demand: demandSpeed, kmh: max(o.announcedKmh, routeLowKmh), rule: RuleCodeSpeed, origin: origin}
	default:
		o.next[0] = expectation{demand: demandNone, direct: true, origin: origin}
	}
	green := signal.Aspect.Warning() == codes.Green
	// Green says nothing against what a code has said of the signal after.
	if !green || o.next[1].origin.Code == codes.AC {
		o.expect(1, signal, origin)
	}
	if codesToCome && !green && o.next[1].demand != demandStop {
		// A 180 takes any warning for one of stop.
		o.next[1] = expectation{}
	}
}

// mainAhead is a main signal ahead, where it is announced or taken to be.
type mainAhead struct {
	SignalAhead
	expectation
	listed bool
	// ownDistant says that its distant signal is yet to come.
	ownDistant bool
	// pastZone says that the codes end by that distant, so its warning will stand.
	pastZone bool
}

// originHere names this signal as the place that the news was about.
func (m *mainAhead) originHere() Origin {
	origin := m.origin
	origin.Signal = m.ID
	return origin
}

// placeMains joins the outlook to the way. It returns the main signals ahead
// that are announced, warned of, or known to follow.
func (s *Supervisor) placeMains(mains *[horizon]mainAhead) []mainAhead {
	n, ownDistant, pastZone := 0, false, false
	for _, signal := range s.way.signals {
		if signal.Kind == SignalDistant {
			ownDistant, pastZone = true, s.rsc.inZone && s.zoneEndsBy(signal.DistanceM+s.motion.doubtM)
			continue
		}
		pastZone = pastZone || ownDistant && s.outlook.next[n].zoneLeft
		mains[n] = mainAhead{SignalAhead: signal, expectation: s.outlook.next[n], listed: true, ownDistant: ownDistant, pastZone: pastZone}
		ownDistant, pastZone = false, false
		if n++; n == horizon || signal.Kind == SignalObstacle {
			return mains[:n]
		}
	}
	wanted := n
	for i := n; i < horizon; i++ {
		if e := &s.outlook.next[i]; e.demand >= demandSpeed && !e.presumed || s.signalsFollow() {
			wanted = i + 1
		}
	}
	for ; n < wanted; n++ {
		mains[n] = mainAhead{expectation: s.outlook.next[n]}
		mains[n].DistanceM = s.assumePlace(mains[:n], &mains[n].expectation)
	}
	return mains[:n]
}

func (s *Supervisor) signalsFollow() bool {
	if s.rscAlone() {
		return true
	}
	return s.way.moreSignals || !s.way.lastSignalListed && (s.passed.any || len(s.way.signals) > 0)
}

// assumePlace puts a main signal that is not announced as near as it can be.
func (s *Supervisor) assumePlace(before []mainAhead, e *expectation) float64 {
	gapM := s.params.WarningDistanceM
	switch {
	case e.rule == RuleEarlyWarning:
		gapM = s.params.EarlyWarningM
	case s.rscAlone(), s.rsc.on && s.way.moreSignals:
		gapM = s.params.SectionM
	}
	frontM := s.motion.maxFrontM
	if s.rscAlone() {
		frontM = s.motion.frontM - s.decodeLagM()
	}
	if len(before) > 0 {
		last := &before[len(before)-1]
		if last.listed {
			return last.DistanceM + gapM
		}
		// However far the train has come, that signal is still ahead of it.
		s.limits.refreshBy(s.motion.frontM + floatingStepM)
		return max(last.DistanceM, frontM) + gapM
	}
	switch {
	case e.demand == demandUnknown || e.presumed:
		return frontM + gapM
	case e.green && s.outlook.fromSignal:
		return max(frontM, s.outlook.assumedM)
	case e.green:
		return frontM
	default:
		return s.outlook.assumedM
	}
}

// floatingStepM is how often places that are taken from the train's own are renewed.
const floatingStepM = 10.0
