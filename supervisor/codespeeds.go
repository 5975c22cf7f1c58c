package supervisor

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/codes"
)

// RuleCodeSpeed is what each code demands.
const RuleCodeSpeed Rule = "code-speed"

// rscAlone reports whether codes are all that the train knows of the signals.
func (s *Supervisor) rscAlone() bool {
	return s.rsc.on && (!s.passed.anyMain || s.way.moreSignals) && s.way.nextMain() == nil
}

// reapplyCode lets the code overrule a distant signal: it is repeated, and so newer.
// Where the zone ends at the signal it is not, and says nothing of what follows.
func (s *Supervisor) reapplyCode() { s.rsc.applied = s.zoneEnding() }

// zoneEnding reports whether the train may have left its coded zone already.
func (s *Supervisor) zoneEnding() bool { return s.zoneEndsBy(s.motion.maxFrontM) }

// codedBefore reports whether codes may be heard on the way to a place.
func (s *Supervisor) codedBefore(atM float64) bool {
	if next := s.way.nextMain(); s.rsc.diverted && next != nil && atM <= next.DistanceM {
		return false
	}
	return s.rsc.on || slices.ContainsFunc(s.way.zones, func(zone Span) bool {
		return zone.FromM < atM && zone.ToM > s.motion.minFrontM
	})
}

// zoneEndsBy reports whether the coded zone that the train is in ends by a place.
func (s *Supervisor) zoneEndsBy(atM float64) bool {
	ending := false
	for _, zone := range s.way.zones {
		if s.motion.maxFrontM >= zone.FromM && s.motion.minFrontM < zone.ToM {
			ending = atM >= zone.ToM
		}
	}
	return ending
}

// applyCode writes what the code says of the signals ahead into the outlook.
func (s *Supervisor) applyCode() {
	r, o := &s.rsc, &s.outlook
	r.applied, s.limits.stale = true, true
	o.ceilingKmh = s.params.CeilingKmh(r.code)
	// A lower ceiling waits for the next signal: no train could obey it at once.
	r.ceilingKmh = max(r.ceilingKmh, o.ceilingKmh)
	if s.disregardsNextMain() {
		return
	}
	origin := Origin{Code: r.code, PositionM: r.changedOdometerM + s.motion.correctionM}
	// A 120 code says nothing beyond the next signal, where an infill's news stands.
	byInfill := o.hasInfill && o.next[0].demand != demandStop && r.code.Plain() == codes.Code120
	o.hasInfill, o.codeKmh = byInfill, 0
	if r.code == codes.Code75 {
		if o.next[0].demand != demandStop || o.next[0].rule != RuleNone {
			o.next = [horizon]expectation{{demand: demandStop, origin: origin}}
		}
		o.warnedOfStop, o.lifted = true, false
		return
	}
	s.lift("code " + r.code.String())
	o.warnedOfStop = false
	if !byInfill {
		clear(o.next[:])
	}
	if r.code.Plain() == codes.Code120 {
		o.annulled = false
		o.next[0] = s.expectReduction(origin)
		return
	}
	if o.announcedKmh > 0 && !o.annulled {
		o.annulled = true
		s.noticef(RuleAnnouncementAnnulled, "code %s annuls the %.0f km/h announced", r.code, o.announcedKmh)
	}
	s.expectProceed(origin)
}

// expectReduction is what a 120 code says of the next main signal.
func (s *Supervisor) expectReduction(origin Origin) expectation {
	o := &s.outlook
	switch {
	case origin.Code == codes.Code120Star2:
		o.codeKmh = s.params.Route120Star2Kmh
	case origin.Code == codes.Code120Star:
		o.codeKmh = s.params.Route120StarKmh
	case o.announcedKmh > 0:
		return expectation{demand: demandSpeed, kmh: o.announcedKmh, rule: RuleAnnouncedSpeed, origin: o.warnedAt}
	}
	return expectation{demand: demandSpeed, kmh: max(o.codeKmh, routeLowKmh), rule: RuleCodeSpeed, origin: origin}
}

// expectProceed takes a 180 or 270 code.
func (s *Supervisor) expectProceed(origin Origin) {
	next := &s.outlook.next
	next[0] = expectation{demand: demandNone, direct: true}
	switch origin.Code {
	case codes.Code180:
		next[1] = expectation{demand: demandStop, rule: RuleCodeSpeed, origin: origin}
	case codes.Code180Star:
		next[1] = expectation{demand: demandSpeed, kmh: s.params.Route120StarKmh, rule: RuleCodeSpeed, origin: origin}
	default:
		greens := 1 + int(origin.Code-codes.Code270)
		for i := range greens + 1 {
			next[i] = expectation{demand: demandNone, direct: i < greens, green: true}
		}
	}
}

// leaveSection settles, at a main signal, which section the code belongs to.
func (s *Supervisor) leaveSection(signal *reading) {
	r := &s.rsc
	r.heardSinceMain = false
	if !r.on {
		return
	}
	if r.changedOdometerM >= signal.odometerM && s.nowS-r.changedS <= s.params.MessageDelayS+timeSlackS {
		// The next section's code overtook this signal's message.
		s.outlook, r.applyAt = r.before, deadline{}
	} else {
		// Until it has had time to change, the code is still that of the section left.
		r.applyAt = deadlineAt(s.nowS + s.params.DecodeHoldS)
	}
	s.reapplyCode()
	if s.outlook.ceilingKmh > 0 {
		r.ceilingKmh = min(r.ceilingKmh, s.outlook.ceilingKmh)
	}
	r.diverted = false
}

// passUnseenSignal takes a change of code, without signal data, for the start of
// a section. Where the last one had run its length, the train has passed its
// signal, and is in any reduced speed that it showed.
func (s *Supervisor) passUnseenSignal(code codes.Code) {
	r, o := &s.rsc, &s.outlook
	frontM := r.heardOdometerM + s.motion.correctionM - s.decodeLagM()
	if s.passed.anyMain {
		// No section begins before the last signal that was read.
		frontM = max(frontM, min(s.passed.main.DistanceM, s.motion.frontM))
	}
	// Only after a 120 can the next section lawfully have a higher code.
	cleared := r.code != codes.AC && code > r.code && (r.code.Plain() != codes.Code120 || s.motion.maxFrontM < o.assumedM)
	returned := code == r.lost
	if r.lost = codes.AC; cleared || returned {
		return // the signal is where it was
	}
	if r.code != codes.AC && s.motion.maxFrontM >= o.assumedM {
		if e := &o.next[0]; e.demand == demandSpeed {
			l := between(RuleCodeSpeed, o.assumedM, frontM+s.params.SectionM, e.kmh, "the diverging route")
			l.Origin = e.origin
			s.imposed = append(s.imposed, l)
		}
		r.ceilingKmh = min(r.ceilingKmh, s.params.CeilingKmh(r.code))
	}
	o.assumedM, o.fromSignal = frontM+s.params.SectionM, code < r.code
}

// regainSignals takes the first list of signals after codes alone. With a whole
// section ahead, a 180 that still stands may be that of the section just left.
func (s *Supervisor) regainSignals() {
	r, next := &s.rsc, s.way.nextMain()
	if next != nil && r.decoding && r.code == codes.Code180 && next.DistanceM+s.decodeLagM() >= s.motion.minFrontM+s.params.SectionM {
		s.outlook.advance(next.DistanceM)
		r.applied, r.applyAt = false, deadlineAt(s.nowS+s.params.DecodeHoldS)
	}
}

// decodeLagM is how far the train may run before it has decoded a change of code.
func (s *Supervisor) decodeLagM() float64 {
	if !s.rsc.decoding {
		return 0
	}
	return float64(s.motion.speedKmh / kmhPerMS * s.params.DecodeHoldS)
}

// entersUncodedRoute reports whether the code has ended because the diverging
// route that it announced has none.
func (s *Supervisor) entersUncodedRoute(excused bool) bool {
	r, p := &s.rsc, &s.passed
	if r.code == codes.AC {
		// A first code may yet be decoded. Only a train that saw the route begin can tell that none is lost.
		sawItBegin := p.mainOdometerM >= s.motion.startOdometerM
		return p.routeKmh > 0 && !r.heardSinceMain && (excused || sawItBegin && r.lossAt.overdue(s.nowS))
	}
	return r.code.Plain() == codes.Code120 && (s.rscAlone() || p.routeKmh > 0 && r.changedOdometerM < p.mainOdometerM)
}

func (s *Supervisor) beginDiversion() {
	r, o := &s.rsc, &s.outlook
	kmh := s.passed.routeKmh
	if s.rscAlone() {
		kmh = max(o.next[0].kmh, routeLowKmh)
		clear(o.next[:])
	} else if o.next[0].origin.Code != codes.AC {
		// The code ran on past its signal, and was taken for news of the next.
		o.codeKmh = 0
		o.expect(0, &Signal{Aspect: o.warning}, o.warnedAt)
		o.warnedOfStop, o.lifted = o.warning.WarnsOfStop(), false
	}
	l := between(RuleCodeLost, s.motion.frontM, math.Inf(1), kmh, "an uncoded diverging route")
	s.imposed = append(s.imposed, l)
	s.noticef(RuleCodeLost, "an uncoded diverging route: %.0f km/h holds until a code returns", kmh)
	if r.code != codes.AC {
		s.askAcknowledgement(codes.AC)
	}
	r.diverted, r.code, r.lost, s.limits.stale = true, codes.AC, codes.AC, true
	s.clear(RuleCodeLost)
}

func (s *Supervisor) endDiversion() {
	s.rsc.diverted = false
	for i := range s.imposed {
		if l := &s.imposed[i]; l.Rule == RuleCodeLost {
			l.ToM = min(l.ToM, s.motion.frontM)
		}
	}
}

// awaitsFirstCode reports whether a supervisor started on the move in a coded
// zone has yet to decode anything.
func (s *Supervisor) awaitsFirstCode() bool {
	return s.rsc.on && s.rsc.ceilingKmh == 0 && s.startingFor(s.params.DecodeHoldS+s.params.CodeLossS)
}

func (s *Supervisor) addCodeLimits(mains []mainAhead) {
	r, p := &s.rsc, &s.params
	uncoded := everywhere(RuleCodeSpeed, p.UncodedKmh, "the ceiling without a coded line and working RSC")
	uncoded.advisory = s.awaitsFirstCode()
	if r.code == codes.AC || r.ceilingKmh == 0 {
		s.add(uncoded)
		return
	}
	for _, zone := range s.way.zones {
		if r.inZone && zone.ToM > s.motion.minFrontM {
			uncoded.FromM = zone.ToM
			s.add(uncoded)
			break
		}
	}
	ceiling := everywhere(RuleCodeSpeed, r.ceilingKmh, "the RSC ceiling")
	ceiling.Origin = Origin{Code: r.code, PositionM: r.changedOdometerM + s.motion.correctionM}
	s.add(ceiling)

	// Each section may bring the next lower code, whose ceiling holds from its end.
	code := r.code
	for i := range min(len(mains), 3) {
		if kmh := s.params.CeilingKmh(code); kmh < ceiling.Kmh {
			ceiling.FromM, ceiling.Kmh = mains[i].DistanceM, kmh
			if i > 0 {
				ceiling.Rule, ceiling.why, ceiling.unsure = RuleBrakingCeiling, "this train could not obey the next lower code", true
			} else if !mains[i].listed {
				ceiling.FromM = s.outlook.assumedM
			}
			s.add(ceiling)
		}
		code = max(code-1, codes.Code270)
	}
}
